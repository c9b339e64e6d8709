//! From any text to the lower-case words that may stand in a name.

use unicode_normalization::UnicodeNormalization as _;

use super::grammar::{Class, Grammar};
use super::ideographs;

/// A word in lower case.
#[derive(Clone, Debug)]
pub(super) struct Word {
    /// Transliterated. A Japanese word has its own letters here too: how its kanji are read depends on the word, and
    /// transliteration would give the Chinese reading.
    pub(super) latin: String,
    /// In its own letters.
    pub(super) own: String,
}

/// The words of `text` in ASCII. Chinese characters are taken for Chinese.
pub(crate) fn split(text: &str) -> Vec<String> {
    read(text, Grammar::default()).into_iter().map(|word| word.latin).collect()
}

/// The words of a `text` in the language of `grammar`.
pub(super) fn read(text: &str, grammar: Grammar) -> Vec<Word> {
    let text = lower_case(text);
    let mut found: Vec<String> = Vec::new();
    for written in text.split(|character| !is_letter(character) && !is_apostrophe(character)) {
        let elision = written.split_once(is_apostrophe).filter(|(start, _)| grammar.is_elided(start));
        found.extend(elision.map(|(start, _)| start.to_owned()));
        let letters: Vec<char> =
            elision.map_or(written, |(_, rest)| rest).chars().filter(|letter| !is_apostrophe(*letter)).collect();
        for run in letters.chunk_by(|a, b| ideographs::is_unspaced(*a) == ideographs::is_unspaced(*b)) {
            let text: String = run.iter().collect();
            if ideographs::is_unspaced(run[0]) {
                let words = ideographs::words(&text, |word| grammar.class(word) != Class::Word);
                found.extend(words.into_iter().map(str::to_owned));
            } else {
                found.push(grammar.without_particle(&text).to_owned());
            }
        }
    }
    let words = found.into_iter().map(|own| Word { latin: transliterated(&own, grammar), own });
    words.filter(|word| !word.latin.is_empty()).collect()
}

/// Unicode lowers the Turkish `İ` to an `i` with a second dot.
fn lower_case(text: &str) -> String {
    text.nfc().map(|letter| if letter == 'İ' { 'I' } else { letter }).collect::<String>().to_lowercase().nfc().collect()
}

fn transliterated(word: &str, grammar: Grammar) -> String {
    if word.is_ascii() || (grammar.is_japanese && word.starts_with(ideographs::is_unspaced)) {
        return word.to_owned();
    } else if let Some(reading) = ideographs::irregular_reading(word) {
        return reading.to_owned();
    }
    let spelled = |letter: char| match letter {
        'ä' if grammar.is_german() => "ae",
        'ö' if grammar.is_german() => "oe",
        'ü' if grammar.is_german() => "ue",
        _ => ideographs::reading(letter).or_else(|| deunicode::deunicode_char(letter)).unwrap_or_default(),
    };
    // Pinyin has a `ü` of its own.
    let letters =
        word.chars().flat_map(|letter| spelled(letter).chars()).map(|letter| if letter == 'ü' { 'u' } else { letter });
    letters.filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

/// The words of `text` in their own letters. What is written without spaces stays one.
pub(super) fn split_native(text: &str) -> Vec<String> {
    let text = lower_case(&text.replace(is_apostrophe, ""));
    text.split(|character| !is_letter(character)).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// `words` in their own letters, with a hyphen where their language would have a space.
pub(super) fn join_native<'w>(words: impl Iterator<Item = &'w str>) -> String {
    let mut joined = String::new();
    for word in words {
        // A Japanese particle clings to any word: `dockerの設定`.
        let goes_on = (joined.ends_with(ideographs::is_unspaced) && word.starts_with(ideographs::is_unspaced))
            || word.starts_with(ideographs::is_hiragana);
        joined.extend([if joined.is_empty() || goes_on { "" } else { "-" }, word]);
    }
    joined
}

pub(super) fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || unicode_normalization::char::is_combining_mark(character)
}

fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’')
}

/// What the forms of a word have in common: `install` and `installation`, `board` and `boards`.
pub(crate) fn root(word: &str) -> &str {
    let bare = ["ing", "ed", "es", "e", "s"].iter().find_map(|ending| word.strip_suffix(ending));
    let bare = if word.len() > 3 { bare.unwrap_or(word) } else { word };
    // Six letters are enough to tell words apart.
    &bare[..bare.char_indices().nth(6).map_or(bare.len(), |(end, _)| end)]
}
