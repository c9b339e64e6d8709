//! Regular expressions that are written in the source, and compiled when first used.

use regex::{Captures, Regex};

/// Declares a static for each `NAME = "pattern";`.
macro_rules! patterns {
    ($($(#[$doc:meta])* $name:ident = $source:expr;)*) => {
        $($(#[$doc])* static $name: std::sync::LazyLock<regex::Regex> =
            std::sync::LazyLock::new(|| regex::Regex::new($source).expect("a pattern in the source is valid"));)*
    };
}
pub(crate) use patterns;

/// The first group that took part in the first match.
pub(crate) fn capture<'t>(pattern: &Regex, text: &'t str) -> Option<&'t str> {
    group(&pattern.captures(text)?, 1)
}

/// The first group that took part in a match, from the one numbered `first`.
pub(crate) fn group<'t>(parts: &Captures<'t>, first: usize) -> Option<&'t str> {
    parts.iter().skip(first).flatten().next().map(|found| found.as_str())
}
