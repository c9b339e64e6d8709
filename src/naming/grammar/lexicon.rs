//! Which words are everyday English, and which are names of people.

use std::sync::LazyLock;

use foldhash::HashSet;

use super::{Class, class};

/// The regular endings, each with what the plain form has in its place.
const INFLECTIONS: [(&str, &str); 9] =
    [("", ""), ("s", ""), ("es", ""), ("ies", "y"), ("ied", "y"), ("ed", ""), ("ed", "e"), ("ing", ""), ("ing", "e")];

fn entries(list: &'static str) -> HashSet<&'static str> {
    let words: Vec<&str> =
        list.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_ascii_whitespace).collect();
    // A set that knows its size from the start need not grow, which the hook would notice.
    HashSet::from_iter(words)
}

pub(in crate::naming) fn is_everyday(word: &str) -> bool {
    static WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| entries(include_str!("everyday_words.txt")));
    // "James" is no plural of "jam".
    let inflections = if is_personal_name(word) { &INFLECTIONS[..1] } else { &INFLECTIONS };
    let has_plain_form = |(ending, plain): &(&str, &str)| {
        word.strip_suffix(ending).is_some_and(|stem| WORDS.contains(format!("{stem}{plain}").as_str()))
    };
    class(word) != Class::Word || ["up", "out", "tv"].contains(&word) || inflections.iter().any(has_plain_form)
}

/// A word may be both, as "rose" is.
pub(in crate::naming) fn is_personal_name(word: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str>> = LazyLock::new(|| entries(include_str!("personal_names.txt")));
    NAMES.contains(word)
}
