//! Finds the files whose names tie them to some images, directly or through one another.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::tie_strength::{self, Tie, Ties};
use crate::base::{RepoPath, paths};
use crate::refs::resolve::Tree;
use crate::refs::version_marks::{self, SEPARATORS};

/// Two files of which the `relative` may have its name from the `original`, as `x@2x.png` has from `x.png`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct TiedPair<'a> {
    pub(super) relative: &'a str,
    pub(super) original: &'a str,
    pub(super) tie: Tie,
}

/// All files that names tie to some images. Starting from any of them gives the same files, so a family does not depend on
/// which member a run has selected.
#[derive(Serialize, Deserialize)]
pub(crate) struct TiedFiles<'a> {
    /// Those that are tied to the images, and are not among them.
    #[serde(borrow)]
    pub(crate) others: Vec<&'a str>,
    pub(super) tied_pairs: Vec<TiedPair<'a>>,
}

impl<'a> TiedFiles<'a> {
    pub(crate) fn of(tree: &Tree<'a>, images: &[&'a str]) -> Self {
        let all = tied_pairs(tree, images);
        let mut neighbours: HashMap<&str, Vec<&'a str>> = HashMap::new();
        for pair in &all {
            neighbours.entry(pair.relative).or_default().push(pair.original);
            neighbours.entry(pair.original).or_default().push(pair.relative);
        }
        let (mut reached, mut pending): (HashSet<&str>, Vec<&str>) =
            (images.iter().copied().collect(), images.to_vec());
        let mut others = Vec::new();
        while let Some(file) = pending.pop() {
            for other in neighbours.remove(file).unwrap_or_default() {
                if reached.insert(other) {
                    pending.push(other);
                    others.push(other);
                }
            }
        }
        Self { others, tied_pairs: all.into_iter().filter(|pair| reached.contains(pair.relative)).collect() }
    }
}

/// The ties among the files whose names start like those of the `images`.
fn tied_pairs<'a>(tree: &Tree<'a>, images: &[&'a str]) -> Vec<TiedPair<'a>> {
    let starts: HashSet<&str> = images.iter().flat_map(|image| first_words(image)).collect();
    let files = tree.files.iter().map(RepoPath::as_str);
    let alike: Vec<&'a str> = files.filter(|file| first_words(file).any(|word| starts.contains(word))).collect();
    let mut by_stem: HashMap<&str, HashMap<Vec<&str>, Vec<&'a str>>> = HashMap::new();
    for file in &alike {
        let folders = by_stem.entry(version_marks::unmarked(paths::stem(file))).or_default();
        folders.entry(tie_strength::plain_folder(file)).or_default().push(file);
    }
    let ties = Ties::new(tree);
    let of_file = |relative: &&'a str| {
        let mut folders =
            vec![tie_strength::plain_folder(relative), tie_strength::plain_folder(paths::folder(relative))];
        folders.dedup();
        let namesakes = stems_within(relative).into_iter().filter_map(|stem| by_stem.get(stem));
        let originals =
            namesakes.flat_map(|by_folder| folders.iter().filter_map(|folder| by_folder.get(folder))).flatten();
        let pair = |original: &&'a str| Some(TiedPair { relative, original, tie: ties.between(relative, original)? });
        originals.filter_map(pair).collect::<Vec<_>>()
    };
    alike.par_iter().flat_map_iter(of_file).collect()
}

/// The first word of a file's name, and the second if the first is one like `thumb`.
fn first_words(file: &str) -> impl Iterator<Item = &str> {
    let mut words = paths::name(file).split(SEPARATORS);
    let first = words.next().unwrap_or_default();
    let second = if tie_strength::is_prefix(first) { words.next() } else { None };
    std::iter::once(first).chain(second)
}

/// The stems that a file's name may be made from, without their marks.
fn stems_within(file: &str) -> Vec<&str> {
    let (name, stem) = (paths::name(file), paths::stem(file));
    let starts = name.match_indices(SEPARATORS).map(|(at, _)| &name[..at]);
    let end = stem.split_once(['-', '_']).map(|(_, rest)| rest);
    let mut stems: Vec<&str> = starts.chain([stem]).chain(end).map(version_marks::unmarked).collect();
    stems.sort_unstable();
    stems.dedup();
    stems
}
