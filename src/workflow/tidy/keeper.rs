//! Which of several identical images stays.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::base::paths;
use crate::naming::Generic;

/// What people and file managers put after the name of a copy.
const COPY_WORDS: [&str; 8] = ["copy", "kopie", "copie", "copia", "副本", "old", "bak", "backup"];

/// The one of the `copies` with the best name. Each comes with its number of links.
pub(super) fn best<'c>(copies: &[(&'c str, usize)]) -> Option<&'c str> {
    let stems: HashSet<&str> = copies.iter().map(|(path, _)| paths::stem(path)).collect();
    let rank = |(path, links): &&(&'c str, usize)| {
        let is_derived = is_named_as_a_copy(paths::stem(path), &stems);
        let words = paths::stem(path).split(|letter: char| !letter.is_alphabetic()).filter(|word| word.len() > 1);
        // A name that says something wins. Between two such names, the one in use does, so that few links change.
        (
            Generic::of_file(path).is_some(),
            is_derived,
            *links == 0,
            Reverse(words.count().min(2)),
            Reverse(*links),
            path.len(),
            *path,
        )
    };
    copies.iter().min_by_key(rank).map(|(path, _)| *path)
}

/// Whether `stem` is like `login (1)` or `login-old`, while `login` is among the `stems`.
fn is_named_as_a_copy(stem: &str, stems: &HashSet<&str>) -> bool {
    let is_mark = |mark: &str| {
        let mut words = mark.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
        words.all(|word| COPY_WORDS.contains(&word.to_lowercase().as_str()))
    };
    stem.char_indices().any(|(end, _)| stems.contains(&stem[..end]) && is_mark(&stem[end..]))
}
