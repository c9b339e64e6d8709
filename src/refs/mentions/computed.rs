//! Names that a program puts together: `` `frame${n}.png` ``, `f"ui/btn_{state}.png"`, `"icons/" + name + ".png"`.
//!
//! Nothing says what the program fills in, so such a name may reach every image that it fits.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use aho_corasick::AhoCorasick;

use super::{Doubt, Meaning, Mention, prose, stems};
use crate::base::pattern::patterns;
use crate::base::{lock, paths};
use crate::refs::extract::{Document, Zone};
use crate::refs::format::Format;
use crate::refs::marks::SEPARATORS;
use crate::refs::resolve::Tree;

/// How far a name is followed back from its extension, in bytes.
const REACH: usize = 160;

patterns! {
    /// What stands for a part of a name, in the usual languages. The last is an expression between two strings.
    GAP = concat!(
        r"[$#]?\{\{?[^{}\n]*\}\}?|\$\([^()\n]*\)|\$[A-Za-z_0-9]+|<[%?][^<>\n]*>|\\\([^()\n]*\)|\(?\\d[+*]?\)?",
        r"|%(?:\([a-z_]+\))?(?:0[1-9])?[sdi]|%@",
        r#"|["'] *[+.~,&%](?:[^"'\n]|[(\[]["'][^"'\n]*["'])+?[+.~,&] *["']"#
    );
    /// A macro of LaTeX. Elsewhere a backslash parts folders.
    MACRO = r"\\[a-z]+";
    /// An expression before the only string, as in `name + "_icon.png"`.
    LEADING = r#"[A-Za-z0-9_)\]] *[+~&] *["']([-_@][^"']*)$"#;
}

/// What every gap is replaced with. No name has it.
const HOLE: &str = "\0";

/// The stem of a computed name, with a [`HOLE`] for each gap, and the last folder that is written before it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Template {
    folder: Option<String>,
    stem: String,
    extension: String,
}

pub(super) struct Computed<'a> {
    tree: &'a Tree<'a>,
    images: &'a [&'a str],
    extensions: Option<AhoCorasick>,
    reached: Mutex<HashMap<Template, Arc<[usize]>>>,
}

impl<'a> Computed<'a> {
    pub(super) fn new(tree: &'a Tree<'a>, images: &'a [&'a str]) -> Self {
        let mut extensions: Vec<&str> = images.iter().map(|image| paths::last_extension(image)).collect();
        extensions.retain(|extension| !extension.is_empty());
        extensions.sort_unstable();
        extensions.dedup();
        Self { tree, images, extensions: AhoCorasick::new(extensions).ok(), reached: Mutex::default() }
    }

    pub(super) fn may_match(&self, page: &str, bytes: &[u8]) -> bool {
        self.found(page, bytes).next().is_some()
    }

    pub(super) fn mentions<'d>(&self, page: &str, text: &str, document: impl Fn() -> &'d Document<'d>) -> Vec<Mention> {
        let is_live = |mention: &Mention| {
            document().zone(mention.range.start) != Zone::Inert && !prose::is_word(document(), &mention.range)
        };
        self.found(page, text.as_bytes()).filter(is_live).collect()
    }

    /// The computed names in `bytes` that fit an image. The range of each is that of its extension.
    fn found<'s>(&'s self, page: &'s str, bytes: &'s [u8]) -> impl Iterator<Item = Mention> + 's {
        let is_searched = !stems::is_generated(page) && !paths::name(page).starts_with(".git");
        let extensions = self.extensions.iter().filter(move |_| is_searched).flat_map(move |all| all.find_iter(bytes));
        extensions.filter_map(move |extension| {
            let template = Template::before(page, bytes, extension.range())?;
            let doubt = if template.is_open() { Doubt::ComputedWholly } else { Doubt::Computed };
            let is_placeless = template.folder.is_none();
            let images = Some(self.reached_by(template)).filter(|images| !images.is_empty())?;
            Some(Mention { is_placeless, ..Mention::new(images, extension.range(), Meaning::Unclear(doubt)) })
        })
    }

    fn reached_by(&self, template: Template) -> Arc<[usize]> {
        let find = |template: &Template| {
            let fitting = self.images.iter().enumerate().filter(|(_, image)| template.fits(image, self.tree));
            fitting.map(|(number, _)| number).collect()
        };
        Arc::clone(lock(&self.reached).entry(template).or_insert_with_key(find))
    }
}

impl Template {
    /// The computed name that ends in the `extension`, if one does.
    fn before(page: &str, bytes: &[u8], extension: Range<usize>) -> Option<Self> {
        let before = &bytes[extension.start.saturating_sub(REACH)..extension.start];
        if bytes.get(extension.end).is_some_and(u8::is_ascii_alphanumeric) || !may_end_in_a_gap(before) {
            return None;
        }
        let line = String::from_utf8_lossy(before.rsplit(|byte| *byte == b'\n').next()?);
        // A macro's braces hold the whole path, and are no gap.
        let gaps = if Format::of(page) == Format::Latex { &MACRO } else { &GAP };
        let line = gaps.replace_all(&line, HOLE);
        let line = LEADING.replace(&line, format!("\"{HOLE}$1"));
        let path = line.rsplit(|character: char| "\"'`=,;()<>[]{}|".contains(character)).next()?;
        let (folders, stem) = path.rsplit_once('/').unwrap_or(("", path));
        let folder = folders
            .rsplit(['/', ' '])
            .next()
            .filter(|folder| folder.starts_with(char::is_alphanumeric) && !folder.contains(HOLE));
        let extension = String::from_utf8_lossy(&bytes[extension]).into_owned();
        let template = Self { folder: folder.map(str::to_lowercase), stem: stem.to_owned(), extension };
        // In `${base}logo.png` the gap is a folder.
        let starts_with_folder = stem.strip_prefix(HOLE).is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        let has_gap = stem.contains(HOLE) && !starts_with_folder && !path.contains("//");
        (has_gap && (template.folder.is_some() || !template.is_open())).then_some(template)
    }

    /// Whether next to nothing of the stem is written out.
    fn is_open(&self) -> bool {
        self.stem.chars().filter(|character| character.is_alphanumeric()).count() < 2
    }

    fn fits(&self, image: &str, tree: &Tree<'_>) -> bool {
        let is_there = self.folder.as_ref().is_none_or(|folder| {
            paths::folder(image).rsplit(['/', ' ']).next().is_some_and(|own| own.to_lowercase() == *folder)
        });
        let Some(stem) = paths::name(image).strip_suffix(&self.extension).filter(|_| is_there) else { return false };
        // `${name}_thumb.png` derives a relative from its original, and goes on doing so when both are renamed.
        let mark = self.stem.strip_prefix(HOLE).filter(|mark| mark.starts_with(SEPARATORS) && !mark.contains(HOLE));
        let original = mark.and_then(|mark| stem.strip_suffix(mark)).map(|stem| paths::with_stem(image, stem));
        // Without quotes, the words of a command come before the name.
        let mut starts =
            self.stem.match_indices(' ').map(|(at, _)| &self.stem[at + 1..]).filter(|rest| !rest.starts_with(HOLE));
        !original.is_some_and(|original| tree.has(&original))
            && (fills(&self.stem, stem) || starts.any(|rest| rest.contains(HOLE) && fills(rest, stem)))
    }
}

/// A quick test that spares the usual link, in which only the letters of a name stand between a `/` and the extension.
fn may_end_in_a_gap(before: &[u8]) -> bool {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"-_.@ ".contains(byte);
    let Some(at) = before.iter().rposition(|byte| !is_letter(byte)) else { return false };
    match before[at] {
        b'"' | b'\'' => before[..at].trim_ascii_end().last().is_some_and(|byte| b"+.~,&".contains(byte)),
        b'%' => !before[at + 1..].starts_with(b"2"),
        other => b"})>$\\+*".contains(&other),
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
