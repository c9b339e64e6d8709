//! Which of several identical images stays.

use std::cmp::Reverse;

use crate::base::paths;
use crate::naming::Generic;

/// What people and file managers put after the name of a copy.
const COPY_WORDS: [&str; 8] = ["copy", "kopie", "copie", "copia", "副本", "old", "bak", "backup"];

/// The one of the `copies` with the best name. Each comes with its number of links.
pub(super) fn best<'c>(copies: &[(&'c str, usize)]) -> Option<&'c str> {
    let rank = |(path, links): &&(&'c str, usize)| {
        let is_derived = copies.iter().any(|(other, _)| is_named_as_copy_of(path, other));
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

/// Whether `path` is called like `login (1).png` or `login-old.png`, and `original` like `login.png`.
fn is_named_as_copy_of(path: &str, original: &str) -> bool {
    let Some(mark) = paths::stem(path).strip_prefix(paths::stem(original)).filter(|mark| !mark.is_empty()) else {
        return false;
    };
    let mut words = mark.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    words.all(|word| COPY_WORDS.contains(&word.to_lowercase().as_str()))
}
