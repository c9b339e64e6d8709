//! What the builtin namer takes a text apart into: clauses, and their tokens.

use crate::naming::grammar::Class;

/// How many words a phrase may spell. A name is one phrase or two.
pub(super) const MOST_WORDS_IN_PHRASE: usize = 6;

/// A word, or several that are written as one, such as `one-to-one`. A name never cuts one.
#[derive(Clone, Debug)]
pub(super) struct Token {
    /// In lower case and transliterated.
    pub(super) words: Vec<String>,
    /// The `words` in their own letters.
    pub(super) own: Vec<String>,
    pub(super) class: Class,
    pub(super) is_verb: bool,
    pub(super) is_capitalised: bool,
    pub(super) is_negation: bool,
    pub(super) is_decimal: bool,
    /// The number of the emphasised stretch that it stands in.
    pub(super) stress: Option<usize>,
}

impl Token {
    pub(super) fn last(&self) -> &str {
        self.words.last().map_or("", String::as_str)
    }

    pub(super) fn is_number(&self) -> bool {
        self.words.iter().all(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// Whether a name has it, if it stands inside a phrase.
    pub(super) fn is_spelled(&self) -> bool {
        // "Is" only carries the tense, but "isn't" carries the negation too.
        self.class != Class::Article && (self.class != Class::Auxiliary || self.is_negation)
    }

    /// Whether the English vocabulary can tell anything about it. The pinyin "shi" is no rare English word.
    pub(super) fn is_latin(&self) -> bool {
        self.own.iter().all(|word| word.chars().all(|letter| letter < '\u{250}'))
    }
}

/// What stands between two marks of punctuation.
#[derive(Default)]
pub(super) struct Clause {
    pub(super) tokens: Vec<Token>,
    /// Whether it is a title or a label, which has no verb but perhaps its first word.
    pub(super) is_title: bool,
    /// Whether a colon or a dash leads from it to the rest of its title.
    pub(super) is_continued: bool,
}
