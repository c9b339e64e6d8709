//! The small words of English, such as articles and links, by class. `languages` has those of other languages.

mod languages;
mod lexicon;

use std::collections::HashMap;
use std::sync::LazyLock;

pub(crate) use languages::Grammar;
pub(super) use languages::{ListedWord, foreign_counters, foreign_vague_words};
pub(super) use lexicon::{is_everyday, is_personal_name};

/// What a word does in a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    /// It is no small word, and so carries meaning.
    Word,
    /// It opens a noun phrase, and a name does without it.
    Article,
    /// It joins two phrases into one.
    Link,
    /// A verb follows it.
    Subject,
    /// A form of "be" or "have".
    Auxiliary,
    /// In a title it turns the meaning around, as "without" and "before" do.
    Turn,
    /// It is no part of any phrase.
    Stop,
}

const ARTICLES: &[&str] = &[
    "a", "an", "the", "this", "these", "those", "your", "our", "my", "their", "its", "his", "her", "each", "every",
    "any", "some", "another",
];
const LINKS: &[&str] = &[
    "of", "to", "and", "for", "with", "in", "on", "by", "from", "vs", "versus", "or", "at", "per", "via", "into",
    "over", "between", "across", "as", "against", "under",
];
const SUBJECTS: &[&str] = &[
    "i", "you", "we", "they", "he", "she", "it", "who", "which", "will", "would", "can", "could", "should", "may",
    "might", "must", "shall", "cannot", "cant", "dont", "doesnt", "didnt", "wont", "please", "lets", "youll", "ill",
    "id",
];
const AUXILIARIES: &[&str] = &[
    "is", "are", "was", "were", "be", "been", "being", "am", "has", "have", "had", "having", "youre", "im", "ive",
    "weve", "youve", "isnt", "arent", "thats", "theres", "heres",
];
const TURNS: &[&str] = &["no", "not", "without", "before", "after", "all", "more"];
const STOPS: &[&str] = &[
    "that",
    "but",
    "so",
    "if",
    "then",
    "than",
    "when",
    "where",
    "what",
    "how",
    "why",
    "whom",
    "whose",
    "there",
    "here",
    "also",
    "just",
    "only",
    "very",
    "about",
    "such",
    "both",
    "most",
    "too",
    "now",
    "once",
    "while",
    "during",
    "within",
    "through",
    "itself",
    "yourself",
    "do",
    "does",
    "did",
    "us",
    "me",
    "them",
    "him",
    "because",
    "since",
    "until",
    "however",
    "therefore",
    "thus",
    "hence",
    "either",
    "whether",
    "though",
    "although",
    "again",
    "still",
    "even",
    "already",
    "always",
    "never",
    "often",
    "etc",
    "eg",
    "ie",
    "like",
    "below",
    "above",
    "following",
    "something",
    "anything",
    "everything",
    "using",
    "shown",
    "showing",
    "shows",
    "much",
    "many",
    "onto",
    "upon",
    "towards",
];

pub(crate) fn class(word: &str) -> Class {
    static CLASSES: LazyLock<HashMap<&str, Class>> = LazyLock::new(|| {
        let lists = [
            (ARTICLES, Class::Article),
            (LINKS, Class::Link),
            (SUBJECTS, Class::Subject),
            (AUXILIARIES, Class::Auxiliary),
            (TURNS, Class::Turn),
            (STOPS, Class::Stop),
        ];
        lists.into_iter().flat_map(|(words, class)| words.iter().map(move |word| (*word, class))).collect()
    });
    CLASSES.get(word).copied().unwrap_or(Class::Word)
}

/// Whether a name that is cut short may end with the word, in any language.
pub(super) fn may_end_a_name(word: &str) -> bool {
    class(word) == Class::Word && !languages::opens_a_phrase(word)
}

pub(super) fn is_in(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

fn is_negation(word: &str) -> bool {
    is_in("no not without never cannot cant dont doesnt didnt wont isnt arent wasnt couldnt", word)
}

/// Whether the word is a negation in any language. A name that is too long gives up its start rather than lose one.
pub(super) fn may_deny(word: &str) -> bool {
    is_negation(word) || languages::denies(word)
}
