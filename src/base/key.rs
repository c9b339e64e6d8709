//! Names and paths as they are compared.

use unicode_normalization::char::decompose_canonical;

/// A file's name or path as it is compared: in one case and one Unicode form.
pub(crate) fn key(name: &str) -> String {
    let mut key = String::with_capacity(name.len());
    name.chars().for_each(|character| push_folded(character, &mut key));
    key
}

/// Appends `character` as a key spells it.
pub(crate) fn push_folded(character: char, text: &mut String) {
    match character {
        '\\' => text.push('/'),
        '+' | '\u{a0}' | '\u{202f}' => text.push(' '),
        _ if character.is_ascii() => text.push(character.to_ascii_lowercase()),
        _ => decompose_canonical(character, |part| text.extend(part.to_lowercase())),
    }
}
