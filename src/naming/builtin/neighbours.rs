//! Names neighbours together, so that each gets what sets it apart instead of a number.

use std::collections::{HashMap, HashSet};

use super::Ranking;
use super::ranking::Ranked;

/// How much worse than its best a name may be, if it tells an image from its neighbours.
const SACRIFICE: f32 = 4.0;
/// In a larger run, each image is compared with this many others.
const MOST_RIVALS: usize = 20;

/// A stem for each of the images of one folder, in which `is_taken` tells the stems that files have already.
pub(crate) fn tell_apart(rankings: &[&Ranking], is_taken: impl Fn(&str) -> bool) -> Vec<Option<String>> {
    // The images that would get the same name, by that name.
    let mut alike: HashMap<&str, Vec<usize>> = HashMap::new();
    for (position, ranking) in rankings.iter().enumerate() {
        if let Some(best) = ranking.stems().next() {
            alike.entry(best).or_default().push(position);
        }
    }
    let mut given: HashSet<&str> = alike.keys().copied().collect();
    let mut stems = Vec::new();
    for (position, ranking) in rankings.iter().enumerate() {
        let Some(best) = ranking.names.first() else {
            stems.push(None);
            continue;
        };
        let others = alike[best.stem.as_str()].iter().filter(|other| **other != position);
        let rivals: Vec<&Ranking> = others.take(MOST_RIVALS).map(|other| rankings[*other]).collect();
        // A word is the image's own if its best name lacks it, and it is far less likely for most of its rivals.
        let is_own = |root: &String| {
            let chance = |ranking: &Ranking| ranking.roots.get(root).copied().unwrap_or_default();
            let sharers = rivals.iter().filter(|rival| 2.0 * chance(rival) >= chance(ranking)).count();
            !best.roots.contains(root) && 2 * sharers < rivals.len().max(1)
        };
        let sets_apart = |name: &&Ranked| {
            let is_free = !given.contains(name.stem.as_str()) && !is_taken(&name.stem);
            is_free && name.score >= best.score - SACRIFICE && name.roots.iter().any(is_own)
        };
        let clashes = !rivals.is_empty() || is_taken(&best.stem);
        let name = if clashes { ranking.names.iter().find(sets_apart).unwrap_or(best) } else { best };
        given.insert(&name.stem);
        stems.push(Some(name.stem.clone()));
    }
    stems
}
