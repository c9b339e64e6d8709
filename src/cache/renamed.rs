//! The names that images had before, as far as their verdicts tell.

use std::collections::{BTreeSet, HashSet};

use rayon::prelude::*;

use super::{Cache, Known, Opinion};
use crate::base::key::Key;

/// Bytes that were found to need another name.
pub(crate) struct Rejected {
    pub(crate) name: String,
    pub(crate) sha256: String,
    known: Known,
}

impl Rejected {
    /// Whether somebody has given these bytes `name`, or accepted it.
    pub(crate) fn may_be_called(&self, name: &str) -> bool {
        self.known.givers_of(name).next().is_some() || self.known.verdicts_on(name, Opinion::Accepts).next().is_some()
    }
}

impl Cache {
    /// Every time that one of `names` was rejected. It reads the whole cache.
    pub(crate) fn rejected(&self, names: &HashSet<&Key>) -> Vec<Rejected> {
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
        hashes.par_iter().flat_map_iter(of_image).collect()
    }
}
