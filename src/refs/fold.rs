//! One spelling for all: undoes percent-encoding, entities, escapes, letter case and Unicode composition.

use crate::base::key::{key, push_folded};

/// Folded text that knows where each part of it came from.
pub(super) struct Folded {
    pub(super) text: String,
    /// Offsets in the folded and in the source text, wherever the distance between the two changes.
    marks: Vec<(usize, usize)>,
}

impl Folded {
    pub(super) fn new(source: &str) -> Self {
        let mut folded = Self { text: String::with_capacity(source.len()), marks: vec![(0, 0)] };
        let mut at = 0;
        while at < source.len() {
            let plain = plain_length(&source.as_bytes()[at..]);
            let start = folded.text.len();
            folded.text.push_str(&source[at..at + plain]);
            folded.text[start..].make_ascii_lowercase();
            at += plain;
            if let Some((character, length)) = unit(&source[at..]) {
                let start = folded.text.len();
                push_folded(character, &mut folded.text);
                at += length;
                if folded.text.len() - start != length {
                    folded.marks.push((folded.text.len(), at));
                }
            }
        }
        folded
    }

    /// The source offset of an offset in the folded text.
    pub(super) fn source(&self, offset: usize) -> usize {
        let (folded, source) = self.marks[self.marks.partition_point(|(folded, _)| *folded <= offset) - 1];
        source + (offset - folded)
    }
}

/// Whether `text` holds one of `names` in any spelling, whatever it means there.
pub(crate) fn spells_any(text: &str, names: &[&str]) -> bool {
    let folded = Folded::new(text).text;
    names.iter().any(|name| folded.contains(&key(name)))
}

/// How many leading bytes stand for themselves. Most do, so they are checked a block at a time, which vectorises.
fn plain_length(bytes: &[u8]) -> usize {
    let is_special = |byte: u8| (byte >= 0x80) | (byte == b'%') | (byte == b'&') | (byte == b'\\') | (byte == b'+');
    let blocks =
        bytes.chunks_exact(32).take_while(|block| !block.iter().fold(false, |any, byte| any | is_special(*byte)));
    let whole = 32 * blocks.count();
    whole + bytes[whole..].iter().take_while(|byte| !is_special(**byte)).count()
}

/// The character that `text` starts with, however it is spelled, and the length of that spelling.
fn unit(text: &str) -> Option<(char, usize)> {
    let first = text.chars().next()?;
    let spelled = match first {
        '%' => percent(text),
        '&' => entity(text),
        '\\' => escape(text),
        _ => None,
    };
    spelled.or(Some((first, first.len_utf8())))
}

fn hex(text: &str, start: usize, digits: usize) -> Option<u32> {
    let digits =
        text.get(start..start + digits).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    u32::from_str_radix(digits, 16).ok()
}

fn percent(text: &str) -> Option<(char, usize)> {
    let byte = |n: usize| (text.as_bytes().get(3 * n) == Some(&b'%')).then(|| hex(text, 3 * n + 1, 2)).flatten();
    let bytes: Vec<u8> = (0..4).map_while(byte).map(|byte| byte as u8).collect();
    match bytes.utf8_chunks().next()?.valid().chars().next() {
        Some(character) => Some((character, 3 * character.len_utf8())),
        // Old pages percent-encode Latin-1.
        None => Some((char::from(bytes[0]), 3)),
    }
}

fn entity(text: &str) -> Option<(char, usize)> {
    let length = text.bytes().take(12).position(|byte| byte == b';')? + 1;
    let decoded = html_escape::decode_html_entities(&text[..length]);
    let mut characters = decoded.chars();
    characters.next().filter(|_| characters.next().is_none()).map(|character| (character, length))
}

/// Markdown's backslash before punctuation, a shell's before a space, and JSON's `\uXXXX`.
fn escape(text: &str) -> Option<(char, usize)> {
    let next = *text.as_bytes().get(1)?;
    if next.is_ascii_punctuation() || next == b' ' {
        return Some((char::from(next), 2));
    }
    let code_unit = |n: usize| text.get(6 * n..)?.starts_with("\\u").then(|| hex(text, 6 * n + 2, 4)).flatten();
    let character = char::decode_utf16((0..2).map_while(code_unit).map(|unit| unit as u16)).next()?.ok()?;
    Some((character, 6 * character.len_utf16()))
}
