//! From any text to the lower-case ASCII words that may stand in a name.

use unicode_normalization::UnicodeNormalization as _;

/// Chinese particles, which also mark where words end.
const PARTICLES: &str = "的了是在和与及或就都也把被对为从这那个们中如下图所示";

/// The words of `text`, transliterated.
pub(crate) fn split(text: &str) -> Vec<String> {
    let mut latin = String::new();
    // Most Chinese words have two characters, and a syllable alone says little.
    let (mut syllables, mut was_wide) = (0, false);
    for character in text.nfc() {
        let (is_han, is_wide) = (('\u{4e00}'..='\u{9fff}').contains(&character), character >= '\u{3000}');
        if is_wide != was_wide || (is_han && syllables % 2 == 0) || (!is_han && syllables > 0) {
            latin.push(' ');
        }
        (syllables, was_wide) = (if is_han { syllables + 1 } else { 0 }, is_wide);
        match character {
            '\'' | '’' => {}
            _ if character.is_alphanumeric() || unicode_normalization::char::is_combining_mark(character) => {
                latin.extend(
                    deunicode::deunicode_char(character)
                        .unwrap_or_default()
                        .chars()
                        .filter(char::is_ascii_alphanumeric),
                );
            }
            _ => latin.push(' '),
        }
    }
    latin.split_whitespace().map(str::to_ascii_lowercase).collect()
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
