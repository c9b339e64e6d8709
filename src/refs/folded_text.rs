//! One spelling for all: undoes percent-encoding, entities, escapes, letter case and Unicode composition.

use crate::base::key::{Key, push_folded};

/// Stands for what joins two lines, and folds to nothing.
const JOINT: char = '\u{1}';
/// Most bytes stand for themselves, so they are checked a block at a time, which vectorises.
const BLOCK: usize = 32;

/// Folded text that knows where each part of it came from.
pub(super) struct Folded {
    pub(super) text: String,
    /// Offsets in the folded and in the source text, wherever the distance between the two changes.
    offsets: Vec<(usize, usize)>,
}

impl Folded {
    pub(super) fn new(source: &str) -> Self {
        let mut folded = Self { text: String::with_capacity(source.len()), offsets: vec![(0, 0)] };
        let mut at = 0;
        while at < source.len() {
            let plain = plain_length(&source.as_bytes()[at..]);
            let start = folded.text.len();
            folded.text.push_str(&source[at..at + plain]);
            folded.text[start..].make_ascii_lowercase();
            at += plain;
            if let Some((character, length)) = unit(&source[at..]) {
                let start = folded.text.len();
                if character != JOINT {
                    push_folded(character, &mut folded.text);
                }
                at += length;
                if folded.text.len() - start != length {
                    folded.offsets.push((folded.text.len(), at));
                }
            }
        }
        folded
    }

    /// The source offset of an offset in the folded text.
    pub(super) fn source(&self, offset: usize) -> usize {
        let (folded, source) = self.offsets[self.offsets.partition_point(|(folded, _)| *folded <= offset) - 1];
        source + (offset - folded)
    }
}

/// `text` with its percent-encoding, entities and escapes undone, and its letters as they are.
pub(super) fn unescaped(text: &str) -> String {
    let mut rest = text;
    let next = || {
        let (character, length) = unit(rest)?;
        rest = &rest[length..];
        Some(character)
    };
    std::iter::from_fn(next).collect()
}

/// Whether `text` holds one of `names` in any spelling, whatever it means there.
pub(crate) fn spells_any(text: &str, names: &[&str]) -> bool {
    let folded = Folded::new(text).text;
    names.iter().any(|name| folded.contains(Key::of(name).as_str()))
}

/// Whether a character can continue a file name, so that a match beside it is part of a longer name.
pub(super) fn continues_name(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '-')
        || unicode_normalization::char::is_combining_mark(character)
}

/// If the line that ends at `end` is cut in the middle of a word, with gettext's quotes or a backslash, how many bytes
/// before that offset and how many from it on are no part of the word.
fn joint_at(bytes: &[u8], end: usize) -> Option<(usize, usize)> {
    let before = 1 + usize::from(bytes[..end].ends_with(b"\r"));
    let mark = *bytes.get(end.checked_sub(before)?).filter(|mark| b"\"'\\".contains(mark))?;
    let indent = bytes[end + 1..].iter().take_while(|byte| b" \t".contains(byte)).count();
    if mark == b'\\' {
        Some((before, 1 + indent))
    } else {
        (bytes.get(end + 1 + indent) == Some(&mark)).then_some((before, 2 + indent))
    }
}

/// `text`, just as long, with its wrapped lines joined, if it has any. `at_spaces` joins all others too, as YAML does.
pub(super) fn unwrapped(text: &str, at_spaces: bool) -> Option<String> {
    let (bytes, mut joined) = (text.as_bytes(), None::<Vec<u8>>);
    for end in memchr::memchr_iter(b'\n', bytes) {
        if let Some((before, after)) = joint_at(bytes, end) {
            joined.get_or_insert_with(|| bytes.to_vec())[end - before..end + after].fill(JOINT as u8);
        } else if at_spaces {
            let start = end - usize::from(bytes[..end].ends_with(b"\r"));
            let indent = bytes[end + 1..].iter().take_while(|byte| b" \t".contains(byte)).count();
            let gap = &mut joined.get_or_insert_with(|| bytes.to_vec())[start..=end + indent];
            gap.fill(JOINT as u8);
            gap[0] = b' ';
        }
    }
    String::from_utf8(joined?).ok()
}

/// Where an ASCII letter, a digit or a dot is spelled in some other way, or a word is cut by a line end.
pub(super) fn hiding_places(bytes: &[u8]) -> Vec<usize> {
    const KELVIN: char = '\u{212a}';
    let may_hide = |byte: u8, next: u8| {
        let is_mark = (byte == b'"') | (byte == b'\'');
        let starts_unit = (byte == b'%') | (byte == b'&') | (byte == b'\\') | (byte == JOINT as u8);
        // The last is how the Kelvin sign starts.
        starts_unit | (is_mark & ((next == b'\n') | (next == b'\r'))) | ((byte == 0xE2) & (next == 0x84))
    };
    let hides = |at: &usize| {
        let spelled = bytes[*at..bytes.len().min(at + 12)].utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let is_joint = |end: usize| bytes.get(end) == Some(&b'\n') && joint_at(bytes, end).is_some();
        let is_hidden =
            |character: char| character.is_ascii_alphanumeric() || ['.', KELVIN, JOINT].contains(&character);
        unit(spelled).is_some_and(|(character, _)| is_hidden(character)) || is_joint(at + 1) || is_joint(at + 2)
    };
    let mut places = Vec::new();
    for start in (0..bytes.len()).step_by(BLOCK) {
        let whole = bytes[start..].first_chunk::<{ BLOCK + 1 }>();
        if whole.is_none_or(|block| (0..BLOCK).fold(false, |any, at| any | may_hide(block[at], block[at + 1]))) {
            let suspects = (start..bytes.len().min(start + BLOCK))
                .filter(|at| may_hide(bytes[*at], bytes.get(at + 1).copied().unwrap_or(0)));
            places.extend(suspects.filter(hides));
        }
    }
    places
}

/// How many leading bytes stand for themselves.
fn plain_length(bytes: &[u8]) -> usize {
    let is_special = |byte: u8| {
        (byte >= 0x80) | (byte == b'%') | (byte == b'&') | (byte == b'\\') | (byte == b'+') | (byte == JOINT as u8)
    };
    let blocks =
        bytes.chunks_exact(BLOCK).take_while(|block| !block.iter().fold(false, |any, byte| any | is_special(*byte)));
    let whole = BLOCK * blocks.count();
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

/// The number that has this many hexadecimal `digits` from the offset `start` on.
fn hex(text: &str, start: usize, digits: usize) -> Option<u32> {
    let digits =
        text.get(start..start + digits).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    u32::from_str_radix(digits, 16).ok()
}

fn percent(text: &str) -> Option<(char, usize)> {
    let byte = |n: usize| if text.as_bytes().get(3 * n) == Some(&b'%') { hex(text, 3 * n + 1, 2) } else { None };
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
    match (characters.next(), characters.next()) {
        (Some(character), None) => Some((character, length)),
        _ => None,
    }
}

/// Markdown's backslash before punctuation, a shell's before a space, and JSON's `\uXXXX`.
fn escape(text: &str) -> Option<(char, usize)> {
    let next = *text.as_bytes().get(1)?;
    if next.is_ascii_punctuation() || next == b' ' {
        return Some((char::from(next), 2));
    }
    let code_unit = |n: usize| if text.get(6 * n..)?.starts_with("\\u") { hex(text, 6 * n + 2, 4) } else { None };
    let character = char::decode_utf16((0..2).map_while(code_unit).map(|unit| unit as u16)).next()?.ok()?;
    Some((character, 6 * character.len_utf16()))
}
