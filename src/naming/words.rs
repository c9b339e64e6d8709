//! From any text to the lower-case ASCII words that may stand in a name.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization as _;

/// Chinese particles, which also mark where words end.
const PARTICLES: &str = "的了是在和与及或就都也把被对为从这那个们中如下图所示";

/// A word, transliterated, with its place in the text.
pub(super) struct Word {
    pub(super) latin: String,
    pub(super) range: Range<usize>,
}

/// The words of `text`, transliterated.
pub(crate) fn split(text: &str) -> Vec<String> {
    located(&text.nfc().collect::<String>()).into_iter().map(|word| word.latin).collect()
}

/// The words of a text whose letters are composed.
pub(super) fn located(text: &str) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    // Most Chinese words have two characters, and a syllable alone says little.
    let (mut syllables, mut was_wide, mut goes_on) = (0, false, false);
    for (at, character) in text.char_indices() {
        let (is_han, is_wide) = (('\u{4e00}'..='\u{9fff}').contains(&character), character >= '\u{3000}');
        goes_on &= is_wide == was_wide && if is_han { syllables % 2 == 1 } else { syllables == 0 };
        (syllables, was_wide) = (if is_han { syllables + 1 } else { 0 }, is_wide);
        if !is_letter(character) {
            goes_on &= is_apostrophe(character);
            continue;
        } else if !std::mem::replace(&mut goes_on, true) {
            words.push(Word { latin: String::new(), range: at..at });
        }
        if let Some(word) = words.last_mut() {
            let latin = deunicode::deunicode_char(character).unwrap_or_default().chars();
            word.latin.extend(latin.filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()));
            word.range.end = at + character.len_utf8();
        }
    }
    words.retain(|word| !word.latin.is_empty());
    words
}

/// The words of `text` in their own letters.
pub(super) fn split_native(text: &str) -> Vec<String> {
    let text: String = text.replace(is_apostrophe, "").to_lowercase().nfc().collect();
    text.split(|character| !is_letter(character)).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

pub(super) fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || unicode_normalization::char::is_combining_mark(character)
}

fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’')
}

pub(super) fn is_particle(character: char) -> bool {
    PARTICLES.contains(character)
}

/// What the forms of a word have in common: `install` and `installation`, `board` and `boards`.
pub(crate) fn root(word: &str) -> &str {
    let bare = ["ing", "ed", "es", "e", "s"].iter().find_map(|ending| word.strip_suffix(ending));
    let bare = bare.filter(|_| word.len() > 3).unwrap_or(word);
    &bare[..bare.floor_char_boundary(6)]
}
