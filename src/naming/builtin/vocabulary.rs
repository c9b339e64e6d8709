//! How common English words are used, as counted in public pages. It stands in for lists of verbs and filler words.

use std::collections::HashMap;
use std::sync::LazyLock;

/// All from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    /// How many projects use it.
    pub(super) spread: f32,
    /// How much likelier it is in a heading than in a sentence.
    pub(super) title: f32,
    /// How often it is a verb.
    pub(super) verb: f32,
    /// How often a noun phrase that has it ends with it.
    pub(super) head: f32,
}

pub(crate) struct Vocabulary(HashMap<&'static str, Usage>);

impl Vocabulary {
    pub(super) fn fitted() -> &'static Self {
        static FITTED: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary::parse(include_str!("vocabulary.tsv")));
        &FITTED
    }

    /// Each row is a word, and the four parts of its usage as a digit each.
    pub(crate) fn parse(table: &'static str) -> Self {
        let row = |row: &'static str| {
            let (word, digits) = row.split_once('\t')?;
            let digits: [u8; 4] = digits.as_bytes().try_into().ok()?;
            let [spread, title, verb, head] = digits.map(|digit| f32::from(digit.saturating_sub(b'0')) / 9.0);
            Some((word, Usage { spread, title, verb, head }))
        };
        Self(table.lines().filter_map(row).collect())
    }

    pub(super) fn knows(&self, word: &str) -> bool {
        self.0.contains_key(word)
    }

    /// A rare word is most likely a term, unless its ending tells otherwise.
    pub(super) fn usage(&self, word: &str) -> Usage {
        let rare = if word.len() > 5 && word.ends_with("ed") {
            Usage { spread: 0.0, title: 0.3, verb: 0.8, head: 0.1 }
        } else {
            Usage { spread: 0.0, title: 0.6, verb: 0.3, head: 0.6 }
        };
        self.0.get(word).copied().unwrap_or(rare)
    }
}
