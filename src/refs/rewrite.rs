//! Writes a new name in place of an old one, and changes no other byte.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::text::Encoding;

/// Which characters a link can hold as they are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Style {
    /// Anything, percent-encoded.
    Url,
    /// The same, but spaces and parentheses stay: `<a b.png>`.
    Bracketed,
    /// A file name as it is, so none with quotes or markup.
    Raw,
    /// The same, and none with spaces.
    Word,
}

impl Style {
    /// `name` as such a link has to spell it. `None` if it cannot.
    pub(crate) fn spell(self, name: &str) -> Option<String> {
        let mut spelled = String::new();
        for character in name.chars() {
            let is_safe = character.is_alphanumeric()
                || "-_.~@".contains(character)
                || !(character.is_ascii() || character.is_whitespace());
            let is_spacing = character == ' ' || character == '\u{202f}' || "()+".contains(character);
            if is_safe || (is_spacing && matches!(self, Self::Bracketed | Self::Raw)) {
                spelled.push(character);
            } else if matches!(self, Self::Url | Self::Bracketed) {
                spelled.extend(character.to_string().bytes().map(percent_encoding::percent_encode_byte));
            } else {
                return None;
            }
        }
        Some(spelled)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edit {
    /// In the decoded text.
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

/// Applies edits that are in order and do not overlap. `None` if they do not fit these bytes.
pub(crate) fn rewrite(bytes: &[u8], encoding: Encoding, edits: &[Edit]) -> Option<Vec<u8>> {
    let old = encoding.decode(bytes);
    let (mut new, mut copied) = (String::with_capacity(old.len()), 0);
    for edit in edits {
        new.extend([old.get(copied..edit.range.start)?, &edit.text]);
        copied = edit.range.end;
    }
    new.push_str(old.get(copied..)?);
    encoding.encode(&new).map(|bytes| bytes.into_owned())
}
