//! Names and paths as they are compared.

use unicode_normalization::char::decompose_canonical;

use super::paths;

/// A name or a path in one letter case and one Unicode form. It can be compared, and opens no file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key(String);

impl Key {
    pub(crate) fn of(path: &str) -> Self {
        if path.is_ascii() && memchr::memchr2(b'\\', b'+', path.as_bytes()).is_none() {
            return Self(path.to_ascii_lowercase());
        }
        let mut key = String::with_capacity(path.len());
        path.chars().for_each(|character| push_folded(character, &mut key));
        Self(key)
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn join(&self, rest: &Self) -> Self {
        Self(paths::join(&self.0, &rest.0))
    }

    pub(crate) fn folder(&self) -> Self {
        Self(paths::folder(&self.0).to_owned())
    }

    /// Its names, from the root.
    pub(crate) fn parts(&self) -> impl DoubleEndedIterator<Item = Self> {
        self.0.split('/').filter(|part| !part.is_empty()).map(|part| Self(part.to_owned()))
    }

    pub(crate) fn is_within(&self, folder: &Self) -> bool {
        paths::is_within(&self.0, &folder.0)
    }
}

impl FromIterator<Self> for Key {
    fn from_iter<Parts: IntoIterator<Item = Self>>(parts: Parts) -> Self {
        parts.into_iter().fold(Self::default(), |path, part| path.join(&part))
    }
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
