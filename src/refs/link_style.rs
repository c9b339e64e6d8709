//! How a link spells a name.

use serde::{Deserialize, Serialize};

/// Which characters a link can hold as they are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum LinkStyle {
    /// Anything, percent-encoded.
    Url,
    /// Anything, percent-encoded but for spaces and parentheses: `<a b.png>`.
    Bracketed,
    /// A file name as it is, so none with quotes or markup.
    Raw,
    /// A file name as it is, so none with quotes, markup or spaces.
    Word,
}

/// What becomes of a link if its path has `--` in it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum DoubleHyphen {
    Works,
    /// It is in front matter, and no other renderer than Pandoc is known to read that.
    BreaksInPandoc,
    /// A namer's name does without it, but a person's may have it.
    MayBreak,
    Breaks,
}

impl LinkStyle {
    /// `name` as such a link has to spell it. `None` if it cannot.
    pub(super) fn spell(self, name: &str) -> Option<String> {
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
