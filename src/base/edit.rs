//! Replaces stretches of a text in its own encoding, and changes no other byte.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::text::Encoding;

/// A stretch of a text, and what takes its place.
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
