//! The names that images had before, as far as their verdicts tell.

use std::collections::{BTreeSet, HashMap, HashSet};

use rayon::prelude::*;

use super::{Cache, ImageEntries, Opinion};
use crate::base::key::Key;
use crate::base::paths;

/// Bytes that were found to need another name.
pub(crate) struct Rejected {
    pub(crate) name: String,
    pub(crate) sha256: String,
    known: ImageEntries,
}

/// Rejected names, to be looked up by the name that the image has now. They are indexed by the first letters of each
/// name that their bytes have got since, so that a lookup need not compare them all.
pub(crate) struct Rejections {
    all: Vec<Rejected>,
    by_start: HashMap<String, BTreeSet<usize>>,
}

impl Rejections {
    fn new(all: Vec<Rejected>) -> Self {
        let mut by_start: HashMap<String, BTreeSet<usize>> = HashMap::new();
        for (number, rejected) in all.iter().enumerate() {
            for entry in rejected.known.entries() {
                let judged = entry.verdicts.iter().filter(|verdict| verdict.opinion == Opinion::Accepts);
                for stem in
                    entry.given.iter().map(String::as_str).chain(judged.map(|verdict| paths::stem(&verdict.name)))
                {
                    by_start.entry(start(stem)).or_default().insert(number);
                }
            }
        }
        Self { all, by_start }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Those whose bytes somebody has given `name`, or has accepted it for.
    pub(crate) fn now_called<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Rejected> {
        let candidates =
            self.by_start.get(&start(paths::stem(name))).into_iter().flatten().map(|number| &self.all[*number]);
        candidates.filter(move |Rejected { known, name: old, .. }| {
            let is_given =
                known.givers_of(name).next().is_some() || known.verdicts_on(name, Opinion::Accepts).next().is_some();
            is_given && paths::share_extension(name, old)
        })
    }
}

/// The first letters of a stem, which neither a number after a clash nor a cut to the longest name changes.
fn start(stem: &str) -> String {
    stem.chars().filter(|character| character.is_alphabetic()).take(16).collect()
}

impl Cache {
    /// Every time that one of `names` was rejected. It reads the whole cache.
    pub(crate) fn rejected(&self, names: &HashSet<Key>) -> Rejections {
        let hashes: BTreeSet<String> = self.list().into_iter().filter_map(|stored| Some(stored.key?.sha256)).collect();
        let of_image = |sha256: &String| {
            let known = self.known(sha256);
            let verdicts = known.entries().iter().flat_map(|entry| &entry.verdicts);
            let found: BTreeSet<&String> = verdicts
                .filter(|verdict| verdict.opinion == Opinion::Rejects && names.contains(&Key::of(&verdict.name)))
                .map(|verdict| &verdict.name)
                .collect();
            let rejected =
                |name: &String| Rejected { name: name.clone(), sha256: sha256.clone(), known: known.clone() };
            found.into_iter().map(rejected).collect::<Vec<_>>()
        };
        Rejections::new(hashes.par_iter().flat_map_iter(of_image).collect())
    }
}
