//! Names and paths as they are compared.

use serde::{Deserialize, Serialize};
use unicode_normalization::char::decompose_canonical;

use super::paths;

/// A name or a path in one letter case and one Unicode form. It can be compared, and opens no file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Key(String);

impl Key {
    pub(crate) fn of(path: &str) -> Self {
        if path.is_ascii() && memchr::memchr2(b'\\', b'+', path.as_bytes()).is_none() {
            return Self(path.to_ascii_lowercase());
        }
        let mut key = String::with_capacity(path.len());
        for character in path.chars() {
            push_folded(character, &mut key);
        }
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

    /// Goes down to `name`, which is one of a key's [`names`](Self::names).
    pub(crate) fn push(&mut self, name: &str) {
        self.0.extend([if self.is_empty() { "" } else { "/" }, name]);
    }

    /// Goes up to its folder.
    pub(crate) fn pop(&mut self) {
        self.0.truncate(paths::folder(&self.0).len());
    }

    /// The names of its folders and of its file, from the root down.
    pub(crate) fn names(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.split('/').filter(|part| !part.is_empty())
    }

    /// Its names as keys of their own.
    pub(crate) fn parts(&self) -> impl DoubleEndedIterator<Item = Self> {
        self.names().map(|name| Self(name.to_owned()))
    }

    /// Whether its last names are those of `ending`.
    pub(crate) fn ends_in(&self, ending: &Self) -> bool {
        self.0.strip_suffix(&ending.0).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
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
