//! How common English words are used, as counted in public pages. It stands in for lists of verbs and filler words.

use std::collections::HashMap;
use std::sync::LazyLock;

/// How pages use a word. Each share is from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct WordUsage {
    /// How many projects use it.
    pub(super) spread: f32,
    /// How much likelier it is in a heading than in a sentence.
    pub(super) title: f32,
    /// How often it is a verb.
    pub(super) verb: f32,
    /// How often a noun phrase that has it ends with it.
    pub(super) head: f32,
}

pub(crate) struct Vocabulary {
    usage: HashMap<&'static str, WordUsage>,
    /// By root, for the pictures of how many repositories a small model has used a word.
    habits: HashMap<&'static str, f32>,
}

impl Vocabulary {
    pub(super) fn fitted() -> &'static Self {
        static FITTED: LazyLock<Vocabulary> =
            LazyLock::new(|| Vocabulary::parse(include_str!("vocabulary.tsv"), include_str!("habits.tsv")));
        &FITTED
    }

    /// A row of `usage` is a word, and the four parts of its usage as a digit each. One of `habits` is a root and a count.
    pub(crate) fn parse(usage: &'static str, habits: &'static str) -> Self {
        let row = |row: &'static str| {
            let (word, digits) = row.split_once('\t')?;
            let digits: [u8; 4] = digits.as_bytes().try_into().ok()?;
            let [spread, title, verb, head] = digits.map(|digit| f32::from(digit.saturating_sub(b'0')) / 9.0);
            Some((word, WordUsage { spread, title, verb, head }))
        };
        let habit =
            |row: &'static str| row.split_once('\t').and_then(|(root, count)| Some((root, count.parse().ok()?)));
        Self { usage: usage.lines().filter_map(row).collect(), habits: habits.lines().filter_map(habit).collect() }
    }

    /// How readily a small model says this of any picture, as it does "screen" or "foreground". From 0 to about 1.5.
    pub(super) fn habit(&self, root: &str) -> f32 {
        self.habits.get(root).map_or(0.0, |count| (count / 2.0).ln() / 2.0)
    }

    pub(super) fn knows(&self, word: &str) -> bool {
        self.usage.contains_key(word)
    }

    /// A rare word is most likely a term, unless its ending tells otherwise.
    pub(super) fn usage(&self, word: &str) -> WordUsage {
        let rare = if word.len() > 5 && word.ends_with("ed") {
            WordUsage { spread: 0.0, title: 0.3, verb: 0.8, head: 0.1 }
        } else {
            WordUsage { spread: 0.0, title: 0.6, verb: 0.3, head: 0.6 }
        };
        self.usage.get(word).copied().unwrap_or(rare)
    }
}
