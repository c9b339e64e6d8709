//! The small words of the language that a page is written in. They are listed in `small_words.tsv`.
//!
//! Languages in Latin letters share spellings: "die" is an article in German and a noun in English. So a page gets one of
//! them, beside English. Words in other letters mean the same on any page, except that Japanese shares Chinese characters.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::Class;
use super::lexicon::is_everyday;
use crate::naming::ideographs;

/// The languages in Latin letters. Where a page fits two equally, the first is taken.
const LATIN: [&str; 13] = ["es", "fr", "de", "pt", "it", "nl", "sv", "da", "pl", "cs", "ro", "tr", "id"];
const OTHER_LETTERS: [&str; 3] = ["cyrillic", "greek", "ko"];
/// The words of a page that are enough to tell its language.
const SAMPLE: usize = 600;

/// What a row of the table says of its words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum RowKind {
    Small(Class),
    Negation,
    /// Only verbs end like this.
    VerbEnding,
    /// Korean writes it onto the noun before it.
    Particle,
    Vague,
    Counter,
}

struct Row {
    language: &'static str,
    kind: RowKind,
    words: Vec<&'static str>,
}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| include_str!("small_words.tsv").lines().filter_map(row).collect());

fn row(line: &'static str) -> Option<Row> {
    let [language, kind, words] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
    let kind = match kind {
        "article" => RowKind::Small(Class::Article),
        "link" => RowKind::Small(Class::Link),
        "subject" => RowKind::Small(Class::Subject),
        "auxiliary" => RowKind::Small(Class::Auxiliary),
        "stop" => RowKind::Small(Class::Stop),
        "negation" => RowKind::Negation,
        "verb-ending" => RowKind::VerbEnding,
        "particle" => RowKind::Particle,
        "vague" => RowKind::Vague,
        "counter" => RowKind::Counter,
        _ => return None,
    };
    Some(Row { language, kind, words: words.split(' ').collect() })
}

/// The languages that have `word` as a small word or a negation, each with what it is there.
fn meanings(word: &str) -> &'static [(&'static str, RowKind)] {
    type Meanings = HashMap<&'static str, Vec<(&'static str, RowKind)>>;
    static MEANINGS: LazyLock<Meanings> = LazyLock::new(|| {
        let mut meanings = Meanings::new();
        for row in ROWS.iter().filter(|row| matches!(row.kind, RowKind::Small(_) | RowKind::Negation)) {
            for word in &row.words {
                meanings.entry(word).or_default().push((row.language, row.kind));
            }
        }
        meanings
    });
    MEANINGS.get(word).map_or(&[], Vec::as_slice)
}

/// A word of the table in its own letters, with the grammar by which it is transliterated.
pub(in crate::naming) struct ListedWord {
    pub(in crate::naming) word: &'static str,
    pub(in crate::naming) grammar: Grammar,
    pub(in crate::naming) is_cyrillic: bool,
}

fn listed(kind: RowKind) -> impl Iterator<Item = ListedWord> {
    ROWS.iter().filter(move |row| row.kind == kind).flat_map(|row| {
        let grammar = Grammar { latin: Some(row.language), is_japanese: false };
        row.words.iter().map(move |word| ListedWord { word, grammar, is_cyrillic: row.language == "cyrillic" })
    })
}

pub(in crate::naming) fn foreign_vague_words() -> impl Iterator<Item = ListedWord> {
    listed(RowKind::Vague)
}

pub(in crate::naming) fn foreign_counters() -> impl Iterator<Item = ListedWord> {
    listed(RowKind::Counter)
}

/// Whether `word` is an article or a link in any language, and no English word.
pub(super) fn opens_a_phrase(word: &str) -> bool {
    let opens = |(_, kind): &(&str, RowKind)| matches!(kind, RowKind::Small(Class::Article | Class::Link));
    word.len() > 1 && meanings(word).iter().any(opens) && !is_everyday(word)
}

/// Whether `word` is a negation in any language, and no English word.
pub(super) fn denies(word: &str) -> bool {
    let is_listed = meanings(word).iter().any(|(_, kind)| *kind == RowKind::Negation);
    (is_listed && !is_everyday(word)) || ideographs::is_japanese_negation(word)
}

/// How the words of a page are read. The default is English.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Grammar {
    /// Its language in Latin letters, where that is not English.
    latin: Option<&'static str>,
    pub(crate) is_japanese: bool,
}

impl Grammar {
    /// The grammar whose small words `text` has most of. They tell even from one heading, which statistics of letters do not.
    pub(crate) fn of(text: &str) -> Self {
        let lower = text[..text.floor_char_boundary(SAMPLE * 10)].to_lowercase();
        let sample: Vec<&str> = lower.split(|letter: char| !letter.is_alphanumeric()).take(SAMPLE).collect();
        let count = |is_wanted: &dyn Fn(&str) -> bool| sample.iter().filter(|word| is_wanted(word)).count();
        let english = count(&|word| super::class(word) != Class::Word);
        // A language fits by its small words, then by those that English lacks, and then by its links.
        let fit = |language: &'static str| {
            let is_small = |word: &str| meanings(word).iter().any(|(known, _)| *known == language);
            // "Door sensor" is no Dutch, and "Vitamin E" no Italian.
            let is_proof = |word: &str| is_small(word) && (!word.is_ascii() || (word.len() > 1 && !is_everyday(word)));
            // In a heading, "da" is more likely Portuguese for "of the" than German for "there".
            let joins = |word: &str| meanings(word).contains(&(language, RowKind::Small(Class::Link)));
            let proofs = count(&is_proof);
            (proofs > 0).then(|| ([count(&is_small), proofs, count(&joins)], language))
        };
        // The last of several that fit equally would win, so they are tried from the back.
        let best = LATIN.into_iter().rev().filter_map(fit).max_by_key(|(counts, _)| *counts);
        let latin = best.filter(|([small, ..], _)| *small > english).map(|(_, language)| language);
        Self { latin, is_japanese: ideographs::is_japanese(text) }
    }

    /// For one `text` of a page. A Japanese caption stays Japanese on a page in another language.
    pub(crate) fn for_text(self, text: &str) -> Self {
        Self { is_japanese: self.is_japanese || ideographs::is_japanese(text), ..self }
    }

    pub(crate) fn is_english(self) -> bool {
        self.latin.is_none()
    }

    /// German writes `ü` as `ue` where it has no dots, and every noun with a capital.
    pub(crate) fn is_german(self) -> bool {
        self.latin == Some("de")
    }

    /// Whether what stands before an apostrophe is a word of its own, as in "l'écran" and "dell'utente".
    pub(crate) fn is_elided(self, start: &str) -> bool {
        matches!(self.latin, Some("fr" | "it")) && self.kind(start).is_some()
    }

    fn speaks(self, language: &str) -> bool {
        let of_ideographs = if self.is_japanese { "ja" } else { "zh" };
        self.latin == Some(language) || language == of_ideographs || OTHER_LETTERS.contains(&language)
    }

    fn kind(self, word: &str) -> Option<RowKind> {
        if ideographs::is_japanese_negation(word) {
            return Some(RowKind::Negation);
        }
        meanings(word).iter().find(|(language, _)| self.speaks(language)).map(|(_, kind)| *kind)
    }

    fn endings(self, kind: RowKind) -> impl Iterator<Item = &'static str> {
        ROWS.iter().filter(move |row| row.kind == kind && self.speaks(row.language)).flat_map(|row| &row.words).copied()
    }

    /// The class of a `word` in lower case and in its own letters.
    pub(crate) fn class(self, word: &str) -> Class {
        match self.kind(word) {
            Some(RowKind::Small(class)) => class,
            Some(_) => Class::Turn,
            None if ideographs::is_japanese_grammar(word) => Class::Stop,
            None => super::class(word),
        }
    }

    pub(crate) fn is_negation(self, word: &str) -> bool {
        self.kind(word).map_or_else(|| super::is_negation(word), |kind| kind == RowKind::Negation)
    }

    pub(crate) fn has_verb_ending(self, word: &str) -> bool {
        self.endings(RowKind::VerbEnding).any(|ending| word.len() > ending.len() + 1 && word.ends_with(ending))
    }

    /// `word` without the Korean particle at its end. One syllable before it may be the start of a longer noun.
    pub(crate) fn without_particle(self, word: &str) -> &str {
        if word.is_ascii() || self.has_verb_ending(word) {
            return word;
        }
        let bare = self.endings(RowKind::Particle).find_map(|particle| word.strip_suffix(particle));
        bare.filter(|bare| bare.chars().count() > 1 || self.kind(bare).is_some()).unwrap_or(word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_of_the_table_is_read() {
        let lines = include_str!("small_words.tsv").lines().filter(|line| !line.starts_with('#'));
        assert_eq!(lines.count(), ROWS.len());
    }

    #[test]
    fn one_heading_tells_its_language() {
        for (text, language) in [
            ("Einstellungen für den Drucker", Some("de")),
            ("Paramètres du réseau", Some("fr")),
            ("Verificare che viene mostrato", Some("it")),
            ("Configuração da rede", Some("pt")),
            ("Door sensor", None),
            ("Vitamin E", None),
            ("A trip to the Rio de Janeiro carnival", None),
        ] {
            assert_eq!(Grammar::of(text).latin, language, "{text}");
        }
    }
}
