//! Reads what is written out of a computed name, and where its gaps are.

use std::ops::Range;

use crate::base::paths;
use crate::base::pattern::patterns;
use crate::picture::is_image_path;
use crate::refs::format::Format;
use crate::refs::version_marks::SEPARATORS;

/// How far a name is followed from its extension or its start, in bytes.
const REACH: usize = 160;
/// What every gap is replaced with. No name has it.
const HOLE: &str = "\0";

patterns! {
    /// What stands for a part of a name, in the usual languages. The last is an expression between two strings.
    GAP = concat!(
        r"(?:[$#]?\{\{?[^{}\n]*\}\}?|\$\([^()\n]*\)|\$[A-Za-z_0-9]+|<[%?][^<>\n]*>|\\\([^()\n]*\)|\(?\\d[+*]?\)?",
        r"|%(?:\([a-z_]+\))?(?:0[1-9])?[sdi]|%@",
        r#"|["'] *[+.~,&%](?:[^"'\n]|[(\[]["'][^"'\n]*["'])+?[+.~,&] *["'])+"#
    );
    /// A macro of LaTeX, or its parameter. Elsewhere a backslash parts folders.
    MACRO = r"(?:\\[a-z]+|#[1-9])+";
    /// An expression before the only string, as in `name + "_icon.png"`.
    LEADING = r#"[A-Za-z0-9_)\]] *[+~&] *["']([-_@][^"']*)$"#;
    /// The rest of a path whose gaps are all understood.
    WHOLE_REST = r"^\x00[\x00A-Za-z0-9_@.-]*(?:/|\.[A-Za-z][A-Za-z0-9]{1,4}(?:[^A-Za-z0-9(]|$))";
    EXTENSION = r"\.[A-Za-z]{3,4}";
}

/// What a template is compared with, in lower case.
pub(super) struct NameParts {
    folder: String,
    pub(super) stem: String,
    extension: String,
}

impl NameParts {
    pub(super) fn of(image: &str) -> Self {
        let image = image.to_lowercase();
        let folder = paths::folder(&image).rsplit(['/', ' ']).next().unwrap_or_default().to_owned();
        let stem = paths::without_last_extension(paths::name(&image)).to_owned();
        Self { folder, stem, extension: paths::last_extension(&image).to_owned() }
    }
}

/// A computed name, in lower case.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ComputedName {
    /// The last one that is written before it.
    pub(super) folder: Option<String>,
    /// It has a [`HOLE`] for each gap.
    stem: String,
    pub(super) extension: Option<String>,
}

impl ComputedName {
    /// The computed name that ends in the `extension`, if one does.
    pub(super) fn before(page: &str, bytes: &[u8], extension: Range<usize>) -> Option<Self> {
        let before = &bytes[extension.start.saturating_sub(REACH)..extension.start];
        if bytes.get(extension.end).is_some_and(u8::is_ascii_alphanumeric) || !may_end_in_a_gap(before) {
            return None;
        }
        let line = with_holes(page, before.rsplit(|byte| *byte == b'\n').next()?);
        let line = LEADING.replace(&line, format!("\"{HOLE}$1"));
        let path = last_path(&line);
        let template = Self::new(path, Some(&String::from_utf8_lossy(&bytes[extension])));
        // In `${base}logo.png` the gap is a folder.
        let after_folder = template.stem.strip_prefix(HOLE).filter(|rest| rest.starts_with(char::is_alphanumeric));
        let template = Self { stem: after_folder.unwrap_or(&template.stem).to_owned(), ..template };
        let is_placed = template.folder.is_some() && !path.starts_with("http") && !path.starts_with("//");
        (template.stem.contains(HOLE) && (is_placed || !template.is_open())).then_some(template)
    }

    /// The computed name with this written `start`, unless its gaps are all understood. Anything may follow that start.
    pub(super) fn after(page: &str, bytes: &[u8], start: Range<usize>) -> Option<Self> {
        let after = &bytes[start.end..bytes.len().min(start.end + REACH)];
        let rest = with_holes(page, after.split(|byte| *byte == b'\n').next()?);
        if WHOLE_REST.is_match(&rest) {
            return None;
        }
        let line = String::from_utf8_lossy(&bytes[start.start.saturating_sub(REACH)..start.end]);
        let path = last_path(&line).rsplit([' ', '\t', '\n']).next()?;
        let extension =
            EXTENSION.find_iter(&rest).map(|found| found.as_str()).find(|found| is_image_path(&format!("a{found}")));
        let opens_string = line[..line.len() - path.len()].ends_with(['"', '\'', '`']);
        // Outside a string it is a word of a script, and not the `img{` of a style sheet.
        let is_word = extension.is_some() && (path.contains('/') || !after.starts_with(b"{"));
        (opens_string || is_word).then(|| Self::new(&format!("{path}{HOLE}"), extension))
    }

    fn new(path: &str, extension: Option<&str>) -> Self {
        let path = path.to_lowercase();
        let (folders, stem) = path.rsplit_once(['/', '\\']).unwrap_or(("", &path));
        let folder = folders.trim_end_matches('\\').rsplit(['/', '\\', ' ']).next();
        let folder = folder.filter(|folder| folder.starts_with(char::is_alphanumeric) && !folder.contains([':', '\0']));
        Self { folder: folder.map(str::to_owned), stem: stem.to_owned(), extension: extension.map(str::to_lowercase) }
    }

    /// Whether next to nothing of the stem is written out.
    pub(super) fn is_open(&self) -> bool {
        self.stem.chars().filter(|character| character.is_alphanumeric()).count() < 2
    }

    /// The mark and the extension, if all before them is one gap: `_thumb.png` for `${name}_thumb.png`.
    pub(super) fn ending(&self) -> Option<String> {
        let mark = self.stem.strip_prefix(HOLE).filter(|mark| mark.starts_with(SEPARATORS) && !mark.contains(HOLE))?;
        Some([mark, self.extension.as_ref()?].concat())
    }

    /// The stems that it may stand for. Without quotes, the words of a command come before the name.
    pub(super) fn readings(&self) -> impl Iterator<Item = &str> {
        let later = self.stem.match_indices(' ').map(|(at, _)| &self.stem[at + 1..]);
        std::iter::once(self.stem.as_str()).chain(later.filter(|rest| !rest.starts_with(HOLE) && rest.contains(HOLE)))
    }

    /// Whether it fits `name` in one of its readings.
    pub(super) fn fits(&self, reading: &str, name: &NameParts) -> bool {
        // With no extension to go by, the gap has to start a word or a number: `"user" + id` is not `username.png`.
        let start = written_start(reading);
        let starts_word = || start.ends_with(SEPARATORS) || name.stem[start.len()..].starts_with(char::is_numeric);
        self.folder.as_ref().is_none_or(|folder| *folder == name.folder)
            && fills(reading, &name.stem)
            && self.extension.as_ref().map_or_else(starts_word, |extension| *extension == name.extension)
    }
}

/// What a template's stem has before its first gap.
pub(super) fn written_start(stem: &str) -> &str {
    stem.split(HOLE).next().unwrap_or(stem)
}

/// Each run of three or more letters of a name after which a gap opens, as `frame` in `frame%u` and in `"frame" + n`.
pub(super) fn words_before_gaps(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let marks = memchr::memchr3_iter(b'{', b'$', b'%', bytes).chain(memchr::memchr3_iter(b'"', b'\'', b'\\', bytes));
    marks.filter(|at| opens_gap(&bytes[*at..])).filter_map(|at| {
        // Some open with two characters: `#{n}`, `<%= n %>`.
        let end = at - usize::from(bytes[..at].ends_with(b"#") || bytes[..at].ends_with(b"<"));
        let length = bytes[..end].iter().rev().take_while(|byte| is_letter(byte) && **byte != b' ').count();
        // `\figure{…}` is a macro, and `$color{…}` a variable.
        let is_keyword = bytes[at] == b'{' && matches!(bytes[..end - length].last(), Some(b'\\' | b'$'));
        (length >= 3 && !is_keyword).then_some(end - length..end)
    })
}

fn opens_gap(bytes: &[u8]) -> bool {
    match bytes {
        [b'"' | b'\'', after @ ..] => match after.trim_ascii_start() {
            // PHP and Lua join with dots, and `"frame".length` joins nothing.
            [b'.', method @ ..] => {
                method.starts_with(b"concat") || !method.first().is_some_and(u8::is_ascii_alphabetic)
            }
            rest => rest.first().is_some_and(|byte| b"+~&$".contains(byte)),
        },
        // `%20` and `%E4` are letters of a URL.
        [b'%', first, second, ..] => !(matches!(first, b'2'..=b'9' | b'A'..=b'F') && second.is_ascii_hexdigit()),
        [b'\\', after @ ..] => [&b"arabic{"[..], b"the"].iter().any(|counter| after.starts_with(counter)),
        _ => true,
    }
}

fn with_holes(page: &str, line: &[u8]) -> String {
    // A macro's braces hold the whole path, and are no gap.
    let gaps = if Format::of(page) == Format::Latex { &MACRO } else { &GAP };
    gaps.replace_all(&String::from_utf8_lossy(line), HOLE).into_owned()
}

/// The path that `line` ends in, with any words before it.
fn last_path(line: &str) -> &str {
    line.rsplit(|character: char| "\"'`=,;()<>[]{}|".contains(character)).next().unwrap_or(line)
}

fn is_letter(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"-_.@ ".contains(byte)
}

/// A quick test that spares the usual link, in which only the letters of a name stand between a `/` and the extension.
fn may_end_in_a_gap(before: &[u8]) -> bool {
    let Some(at) = before.iter().rposition(|byte| !is_letter(byte)) else { return false };
    match before[at] {
        b'"' | b'\'' => before[..at].trim_ascii_end().last().is_some_and(|byte| b"+.~,&".contains(byte)),
        b'%' => !before[at + 1..].starts_with(b"2"),
        other => b"})>$\\+*#".contains(&other),
    }
}

/// Whether `stem` is `template` with some letters in each of its holes.
fn fills(template: &str, stem: &str) -> bool {
    let mut parts = template.split(HOLE).peekable();
    let Some(mut rest) = parts.next().and_then(|first| stem.strip_prefix(first)) else { return false };
    while let Some(part) = parts.next() {
        let Some(after_hole) = rest.strip_prefix(|_: char| true) else { return false };
        if parts.peek().is_none() {
            return after_hole.ends_with(part);
        }
        let Some((_, after)) = after_hole.split_once(part) else { return false };
        rest = after;
    }
    rest.is_empty()
}
