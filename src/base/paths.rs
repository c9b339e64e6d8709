//! The parts of paths inside a workspace, which are borrowed from a [`RepoPath`](super::RepoPath) or written in a page.
//!
//! Bytes that are not UTF-8 are carried as private-use characters, so every path survives the round trip.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

/// A byte that is not UTF-8 is carried as the character with this number plus its own.
const FIRST_ESCAPE: u32 = 0x10_FE00;
/// Editors open an image that holds its own source by the mark before its extension.
const EDITOR_MARKS: [&str; 10] =
    ["drawio", "dio", "excalidraw", "tldr", "tldraw", "bpmn", "puml", "plantuml", "mmd", "inkscape"];

fn escaped_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(FIRST_ESCAPE)?).ok().filter(|byte| !byte.is_ascii())
}

/// The text for any bytes. [`to_bytes`] gives them back.
pub(crate) fn from_bytes(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().filter_map(|byte| char::from_u32(FIRST_ESCAPE + u32::from(*byte))));
    }
    text
}

pub(crate) fn to_bytes(text: &str) -> Cow<'_, [u8]> {
    if is_utf8(text) {
        return text.as_bytes().into();
    }
    let bytes =
        |character: char| escaped_byte(character).map_or_else(|| character.to_string().into_bytes(), |byte| vec![byte]);
    text.chars().flat_map(bytes).collect()
}

/// Whether the original bytes were valid UTF-8.
pub(crate) fn is_utf8(text: &str) -> bool {
    text.is_ascii() || text.chars().all(|character| escaped_byte(character).is_none())
}

pub(crate) fn to_os(path: &str) -> PathBuf {
    use bstr::ByteSlice as _;
    to_bytes(path).to_path_lossy().into_owned()
}

/// A name or a whole path, with its separators as they are.
pub(crate) fn from_os_str(text: impl AsRef<OsStr>) -> String {
    from_bytes(text.as_ref().as_encoded_bytes())
}

pub(crate) fn from_os(path: &Path) -> String {
    let parts = path.components().map(from_os_str);
    parts.collect::<Vec<_>>().join("/")
}

/// `path` made absolute, with links resolved in all but its last part. That part need not exist.
pub(crate) fn absolute(cwd: &Path, path: &Path) -> PathBuf {
    let joined = cwd.join(path);
    match (joined.components().next_back(), joined.parent()) {
        (Some(Component::Normal(name)), Some(parent)) if !joined.is_dir() => {
            dunce::canonicalize(parent).unwrap_or_else(|_| parent.to_owned()).join(name)
        }
        _ => dunce::canonicalize(&joined).unwrap_or(joined),
    }
}

/// For text as short as a name, a plain loop is several times quicker than `rfind`.
fn last(text: &str, wanted: u8) -> Option<usize> {
    text.bytes().rposition(|byte| byte == wanted)
}

pub(crate) fn folder(path: &str) -> &str {
    last(path, b'/').map_or("", |slash| &path[..slash])
}

pub(crate) fn name(path: &str) -> &str {
    last(path, b'/').map_or(path, |slash| &path[slash + 1..])
}

/// The file name without its extension.
pub(crate) fn stem(path: &str) -> &str {
    without_extension(name(path))
}

pub(crate) fn without_extension(path: &str) -> &str {
    &path[..path.len() - extension(path).len()]
}

/// `a.drawio.png` becomes `a.drawio`, where [`without_extension`] gives `a`.
pub(crate) fn without_last_extension(path: &str) -> &str {
    &path[..path.len() - last_extension(path).len()]
}

/// Whether their last extensions are the same, in any case.
pub(crate) fn share_extension(one: &str, other: &str) -> bool {
    last_extension(one).eq_ignore_ascii_case(last_extension(other))
}

/// The extension with its dot, or nothing. An editor's mark before it is part of it, as in `.drawio.png`.
pub(crate) fn extension(path: &str) -> &str {
    let name = name(path);
    let outer = last_extension(name);
    let inner = last_extension(&name[..name.len() - outer.len()]);
    let is_mark = inner.get(1..).is_some_and(|inner| EDITOR_MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(inner)));
    if is_mark { &name[name.len() - outer.len() - inner.len()..] } else { outer }
}

/// The last dot and what follows it, or nothing.
pub(crate) fn last_extension(path: &str) -> &str {
    let mark = path.bytes().rposition(|byte| byte == b'.' || byte == b'/');
    let dot = mark.filter(|at| path[*at..].starts_with('.') && *at > 0 && !path[..*at].ends_with('/'));
    dot.map_or("", |dot| &path[dot..])
}

/// Whether the last extension is one of the space-separated `known`, in any case.
pub(crate) fn has_extension(path: &str, known: &str) -> bool {
    let is_listed = |found: &str| {
        known.as_bytes().split(|byte| *byte == b' ').any(|one| one.eq_ignore_ascii_case(found.as_bytes()))
    };
    last_extension(path).get(1..).is_some_and(is_listed)
}

pub(crate) fn join(folder: &str, rest: &str) -> String {
    if folder.is_empty() { rest.to_owned() } else { [folder, "/", rest].concat() }
}

/// The same path with another stem.
pub(crate) fn with_stem(path: &str, stem: &str) -> String {
    join(folder(path), &format!("{stem}{}", extension(path)))
}

pub(crate) fn with_extension(path: &str, extension: &str) -> String {
    [without_extension(path), extension].concat()
}

/// Whether the sorted `files` have `path`.
pub(crate) fn is_among<Path: AsRef<str>>(files: &[Path], path: &str) -> bool {
    files.binary_search_by(|file| file.as_ref().cmp(path)).is_ok()
}

/// The way from one folder to another, such as `../img`.
pub(crate) fn route(from: &str, to: &str) -> String {
    let (mut shared, mut climb) = (from, String::new());
    while !is_within(to, shared) {
        shared = folder(shared);
        climb.push_str("../");
    }
    climb + to[shared.len()..].trim_start_matches('/')
}

/// The folders that hold `path`, nearest first, down to the root.
pub(crate) fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder(path)), |current| (!current.is_empty()).then(|| folder(current)))
}

/// Whether `path` is `folder` or lies below it.
pub(crate) fn is_within(path: &str, folder: &str) -> bool {
    folder.is_empty() || path.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// Whether `path` is or lies below one of the `named` paths. If none is named, every path is meant.
pub(crate) fn is_within_any<Path: AsRef<str>>(path: &str, named: &[Path]) -> bool {
    named.is_empty() || named.iter().any(|named| is_within(path, named.as_ref()))
}

/// Those of the sorted `files` whose path starts with `start`.
pub(crate) fn starting_with<'f, Path: AsRef<str>>(files: &'f [Path], start: &str) -> &'f [Path] {
    let rest = &files[files.partition_point(|path| path.as_ref() < start)..];
    &rest[..rest.partition_point(|path| path.as_ref().starts_with(start))]
}

/// Those of the sorted `files` that lie in `folder`, at any depth.
pub(crate) fn below<'f, Path: AsRef<str>>(files: &'f [Path], folder: &str) -> &'f [Path] {
    starting_with(files, &if folder.is_empty() { String::new() } else { format!("{folder}/") })
}

/// Whether Windows refuses `character` in a file name.
pub(crate) fn is_forbidden(character: char) -> bool {
    character.is_control() || "<>:\"/\\|?*".contains(character)
}

/// Text that is safe to print: control characters and stray bytes are spelled out.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match escaped_byte(character) {
            Some(byte) => shown.push_str(&format!("\\x{byte:02x}")),
            None if character.is_control() || reorders => shown.extend(character.escape_default()),
            None => shown.push(character),
        }
    }
    // GitHub's runner obeys `##[command]` anywhere in a line.
    shown.replace("##[", "## [")
}
