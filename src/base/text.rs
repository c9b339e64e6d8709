//! Text in the encodings that people save it in, decoded so that it encodes back to the same bytes.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use serde::{Deserialize, Serialize};

use super::paths;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Encoding {
    /// UTF-8, perhaps with stray bytes.
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    /// Only with its mark, as PowerShell writes it.
    Utf32,
    Legacy(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// The encodings that `bytes` may be in, likeliest first. None for a binary file.
    pub(crate) fn candidates(bytes: &[u8]) -> Vec<Self> {
        if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) {
            return vec![Self::Utf32];
        }
        if let Some(wide) = utf16(bytes) {
            return vec![wide];
        }
        if is_binary(bytes) {
            return Vec::new();
        }
        if as_utf8(bytes).is_some() {
            return vec![Self::Utf8];
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&bytes[..bytes.len().min(1 << 16)], false);
        let guess = Self::Legacy(detector.guess(None, Utf8Detection::Deny));
        use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
        let common = [WINDOWS_1252, WINDOWS_1251, WINDOWS_1250, GBK, SHIFT_JIS, BIG5, EUC_KR].map(Self::Legacy);
        [guess, Self::Utf8].into_iter().chain(common).collect()
    }

    /// A byte-order mark stays in the text.
    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let encoding = match self {
            Self::Utf8 => {
                return as_utf8(bytes).unwrap_or_else(|| paths::from_bytes(bytes).into());
            }
            Self::Utf16 { big_endian: true } => encoding_rs::UTF_16BE,
            Self::Utf16 { big_endian: false } => encoding_rs::UTF_16LE,
            Self::Utf32 => {
                let character =
                    |unit: &[u8; 4]| char::from_u32(u32::from_le_bytes(*unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
                return bytes.as_chunks().0.iter().map(character).collect();
            }
            Self::Legacy(encoding) => encoding,
        };
        encoding.decode_without_bom_handling(bytes).0
    }

    /// `None` if the encoding lacks one of the characters.
    pub(crate) fn encode(self, text: &str) -> Option<Cow<'_, [u8]>> {
        match self {
            Self::Utf8 => Some(paths::to_bytes(text)),
            Self::Utf16 { big_endian: true } => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Self::Utf16 { big_endian: false } => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Self::Utf32 => Some(text.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect()),
            Self::Legacy(encoding) => {
                let (bytes, _, lossy) = encoding.encode(text);
                (!lossy).then_some(bytes)
            }
        }
    }
}

/// Quicker than the standard library where much of the text is not ASCII.
pub(crate) fn as_utf8(bytes: &[u8]) -> Option<Cow<'_, str>> {
    encoding_rs::UTF_8.decode_without_bom_handling_and_without_replacement(bytes)
}

/// Whether it is no text. It judges by the first bytes, so a file's start is enough.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(8000)];
    // One stray NUL does not stop a page from being rendered.
    let is_odd = |byte: &&u8| matches!(**byte, 0..=8 | 14..=26 | 28..=31);
    memchr::memchr(0, start).is_some()
        && utf16(start).is_none()
        && start.iter().filter(is_odd).count() > 1 + start.len() / 100
}

/// Whether ASCII takes more than a byte in it.
pub(crate) fn is_wide(bytes: &[u8]) -> bool {
    utf16(bytes).is_some()
}

/// UTF-16 shows by its mark, or by the NUL in every other byte of ASCII.
fn utf16(bytes: &[u8]) -> Option<Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| start.chunks_exact(2).filter(|unit| unit[side] == 0).count();
    let is_high =
        |side: usize| zeros(side) >= 4 && zeros(side) * 10 > start.len() && zeros(1 - side) * 10 < zeros(side);
    let is_unmarked = |side: usize| memchr::memchr(0, start).is_some() && is_high(side);
    // A byte-order mark wins over the position of the NULs, which is only a guess.
    if bytes.starts_with(&[0xFE, 0xFF]) {
        Some(Encoding::Utf16 { big_endian: true })
    } else if bytes.starts_with(&[0xFF, 0xFE]) {
        Some(Encoding::Utf16 { big_endian: false })
    } else if is_unmarked(0) {
        Some(Encoding::Utf16 { big_endian: true })
    } else if is_unmarked(1) {
        Some(Encoding::Utf16 { big_endian: false })
    } else {
        None
    }
}

/// A text file that is only read: its likeliest decoding, without a byte-order mark.
pub(crate) fn read(bytes: &[u8]) -> Option<String> {
    Some(Encoding::candidates(bytes).first()?.decode(bytes).trim_start_matches('\u{feff}').to_owned())
}

/// At most `most` characters of `text`, with runs of white space made one space.
pub(crate) fn squeeze(text: &str, most: usize) -> String {
    text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars())).skip(1).take(most).collect()
}

/// `text` with the line ends of old Macs made `\n`. Every offset stays the same.
pub(crate) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if !text.contains('\n') && text.contains('\r') { text.replace('\r', "\n").into() } else { text.into() }
}

/// Gives the line of each offset in `text`. They have to come in order.
pub(crate) fn line_counter(text: &str) -> impl FnMut(usize) -> usize {
    let (mut line, mut counted) = (1, 0);
    move |at| {
        line += newlines(&text.as_bytes()[counted..at]);
        counted = at;
        line
    }
}

pub(crate) fn newlines(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}
