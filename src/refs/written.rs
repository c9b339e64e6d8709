//! Every path to an image that a page writes, whether or not such a file exists.

use std::collections::HashSet;
use std::ops::Range;

use super::extract::Document;
use super::fold::{Folded, hiding_places};
use super::format::Format;
use super::reference::{Form, Reference, Slot};
use super::resolve::{Address, Resolution, starting_with};
use super::{Files, Link, Tree, is_own_output};
use crate::base::key::Key;
use crate::base::text::{line_counter, with_line_feeds};
use crate::base::{RepoPath, paths};
use crate::picture::{is_image_extension, is_image_path};

/// More candidates than this say nothing about which is meant.
const MOST_CANDIDATES: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Written {
    /// The path without its query, in the decoded text.
    pub(crate) range: Range<usize>,
    pub(crate) line: usize,
    pub(crate) link: Link,
    pub(crate) name: Key,
    /// Whether it is surely meant to show a file, and is no example, comment or value of a program.
    pub(crate) is_shown: bool,
}

/// Where a path leads.
#[derive(Debug, PartialEq)]
pub(crate) enum Aim<'a> {
    Exact(&'a str),
    /// No file is at the path, but these go by its name or its end.
    ByName(Vec<&'a str>),
    Nothing,
    /// A file that is not listed, or none of the workspace.
    Elsewhere,
}

/// The paths to images in `text`, in order. URLs of any scheme and paths on somebody's disk are left out.
pub(crate) fn written(page: &str, text: &str, tree: &Tree<'_>) -> Vec<Written> {
    if extensions(text).next().is_none() || is_own_output(text) {
        return Vec::new();
    }
    let text = with_line_feeds(text);
    let mut found = all_written(&Document::read(page, &text, tree.format_of(page)));
    found.retain(Written::is_local);
    let mut line_at = line_counter(&text);
    found.iter_mut().for_each(|written| written.line = line_at(written.range.start));
    found
}

/// The same paths and perhaps some examples, without their places, from only the lines that have an image's extension.
/// That is several times quicker. `None` unless each extension there ends a plain link.
pub(crate) fn written_at_a_glance(page: &str, text: &str, tree: &Tree<'_>) -> Option<Vec<Written>> {
    if extensions(text).next().is_none() {
        return Some(Vec::new());
    } else if Format::of(page) != Format::Markdown || !hiding_places(text.as_bytes()).is_empty() {
        return None;
    }
    let (mut excerpt, mut done) = (String::new(), 0);
    for at in extensions(text) {
        if at >= done {
            let start = memchr::memrchr(b'\n', &text.as_bytes()[..at]).map_or(0, |end| end + 1);
            done = memchr::memchr(b'\n', &text.as_bytes()[at..]).map_or(text.len(), |length| at + length);
            // The rule keeps one line from being read as the rest of another.
            excerpt.extend(["\n\n* * *\n\n", &text[start..done]]);
        }
    }
    let mut found = all_written(&Document::read(page, &excerpt, tree.format_of(page)));
    let is_plain = |written: &Written| {
        !written.is_local() || matches!(written.link.reference.form, Form::Link | Form::Wiki | Form::Attribute)
    };
    let ends_link = |at: usize| {
        let link = found.get(found.partition_point(|written| written.range.end <= at));
        link.is_some_and(|link| {
            link.range.start <= at && !excerpt[at + 1..link.range.end].contains('.') && is_plain(link)
        })
    };
    let tells_all = extensions(&excerpt).all(ends_link);
    found.retain(Written::is_local);
    tells_all.then_some(found)
}

/// Where an image's extension stands in `text`. Most files have none, which spares them the parsing.
fn extensions(text: &str) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b'.', text.as_bytes()).filter(|at| {
        let length = text[at + 1..].bytes().take(5).take_while(u8::is_ascii_alphabetic).count();
        length >= 3 && is_image_extension(&text[at + 1..=at + length])
    })
}

fn all_written(document: &Document<'_>) -> Vec<Written> {
    let mut found: Vec<Written> = document.references().iter().filter_map(|found| split(document, found)).collect();
    // Of paths that end at one place, the innermost is the one that a search for the name finds.
    found.sort_by_key(|written| (written.range.end, std::cmp::Reverse(written.range.start)));
    found.dedup_by(|later, earlier| later.range.start < earlier.range.end);
    found
}

fn split(document: &Document<'_>, reference: &Reference) -> Option<Written> {
    let whole = &document.text[reference.span.clone()];
    let mut ends = whole.match_indices(['?', '#']).map(|(at, _)| at).chain([whole.len()]);
    let path = ends.find(|end| is_image_path(&Folded::new(&whole[..*end]).text)).map(|end| &whole[..end])?;
    // A backslash before punctuation or a code point is an escape.
    let is_separator = |(at, mark): &(usize, &str)| {
        let rest = &path[at + 1..];
        let is_code_point =
            rest.starts_with('u') && rest.bytes().skip(1).take_while(u8::is_ascii_hexdigit).count() >= 4;
        *mark != "\\" || (rest.starts_with(char::is_alphanumeric) && !is_code_point)
    };
    let scheme = if path.starts_with("file:") { "file:".len() } else { 0 };
    let start = path.rmatch_indices(['/', '\\', '}']).find(is_separator).map_or(scheme, |(at, _)| at + 1);
    let (prefix, spelling) = path.split_at(start);
    let is_source = matches!(&reference.slot, Slot::Key(key) if ["src", "href", "srcset", "poster", "xlink:href"].contains(&key.as_str()));
    let is_markup = matches!(reference.form, Form::Link | Form::Wiki | Form::Figure)
        || (reference.form == Form::Attribute && is_source);
    let is_page =
        (document.format.is_prose() && document.format != Format::PlainText) || document.format == Format::Css;
    let is_computed =
        path.contains(['{', '}', '$', '*', '<', '>', '|', '\n', '"', '`']) || path.starts_with(['@', '~', '%', '#']);
    Some(Written {
        range: reference.span.start..reference.span.start + path.len(),
        line: 0,
        name: Key::of(&Folded::new(spelling).text),
        is_shown: is_markup && is_page && !is_computed && !document.may_be_example(reference.span.start),
        link: Link {
            prefix: prefix.to_owned(),
            spelling: spelling.to_owned(),
            scope: None,
            reference: reference.clone(),
        },
    })
}

impl<'a> Tree<'a> {
    /// A tree for resolving `links`.
    pub(crate) fn for_links<'w>(files: Files<'a>, links: impl Iterator<Item = &'w Written>) -> Self {
        Self::for_names(files, links.map(|link| link.name.clone()).collect::<HashSet<Key>>(), &[], &[])
    }
}

impl Written {
    pub(crate) fn text(&self) -> String {
        format!("{}{}", self.link.prefix, self.link.spelling)
    }

    fn address(&self) -> Address<'_> {
        let Link { prefix, spelling, reference, .. } = &self.link;
        Address { prefix, spelling, name: self.name.clone(), form: reference.form, bases: &reference.bases }
    }

    fn is_local(&self) -> bool {
        let address = self.address();
        !(address.is_on_the_web() || address.is_foreign() || address.has_scheme())
    }

    pub(crate) fn aim<'a>(&self, page: &str, tree: &Tree<'a>) -> Aim<'a> {
        match tree.resolve(page, &self.address()) {
            Resolution::File { path, scope: None } => Aim::Exact(path),
            Resolution::File { path, .. } => Aim::ByName(vec![path]),
            Resolution::Ambiguous(files) => Aim::ByName(files.iter().copied().take(MOST_CANDIDATES).collect()),
            Resolution::Missing { .. } => Aim::Nothing,
            Resolution::Published(_) | Resolution::External => Aim::Elsewhere,
        }
    }

    /// Whether no renderer may find a file for it.
    pub(crate) fn is_adrift(&self, page: &str, tree: &Tree<'_>) -> bool {
        let goes_by_path = || {
            let is_rooted = self.link.prefix.starts_with(['/', '@', '~']) || self.link.prefix.contains(['}', '>']);
            self.link.reference.form != Form::Wiki && !is_rooted && tree.vault_of(page).is_none()
        };
        match self.aim(page, tree) {
            Aim::Nothing => true,
            Aim::ByName(_) => goes_by_path(),
            Aim::Exact(_) | Aim::Elsewhere => false,
        }
    }

    /// The file that it means if that exists: the one at its path from the page's folder.
    pub(crate) fn beside(&self, page: &str) -> Option<RepoPath> {
        let path = Some(self.address().decoded())
            .filter(|path| !path.starts_with('/') && self.link.reference.form != Form::Figure)?;
        RepoPath::resolve(paths::folder(page), &path)
    }

    /// Whether a program may put any folder before it.
    pub(crate) fn is_partial(&self) -> bool {
        self.link.reference.form == Form::Literal && self.link.prefix.len() <= 1
    }

    /// Where the file would have to be, if the link is dead and nothing says that a build supplies the file.
    pub(crate) fn missing_file(&self, page: &str, text: &str, tree: &Tree<'_>) -> Option<RepoPath> {
        if !self.is_shown || !self.is_adrift(page, tree) {
            return None;
        }
        let (path, form) = (self.address().decoded().replace('\\', "/"), self.link.reference.form);
        let is_built = tree.site_of(page).is_some() || path.starts_with('/') || Format::of(page) == Format::Css;
        let file = RepoPath::resolve(if path.starts_with('/') { "" } else { paths::folder(page) }, &path)?;
        // A build that knows no better place than a folder full of pictures has nothing to put there.
        let knows_folder = || {
            let ending = format!("/{}", paths::folder(path.trim_start_matches(['.', '/'])));
            let is_there = |folder: &str| {
                if path.starts_with('/') {
                    format!("/{folder}").ends_with(&ending) && ending != "/"
                } else {
                    folder == paths::folder(&file)
                }
            };
            tree.files.iter().any(|other| is_there(paths::folder(other)))
        };
        let has_namesake = !tree.namesakes(&self.name).all().is_empty();
        // A page with wiki links is in a vault, even if that is not marked.
        let is_lenient =
            is_built || Format::of(page) != Format::Markdown || (!path.contains('/') && text.contains("[["));
        let may_find_namesake = has_namesake && is_lenient && form != Form::Wiki;
        let has_source = || {
            let beside =
                starting_with(tree.files, &format!("{}.", paths::without_last_extension(&file).trim_end_matches('.')));
            beside.iter().any(|other| {
                paths::has_extension(other, "dot gv puml plantuml uml mmd d2 drawio excalidraw svg tex py r gp")
            })
        };
        let is_plotted = paths::has_extension(page, "ipynb rmd qmd org rnw")
            && ["\"", "'", ":file "].iter().any(|mark| {
                text.matches(&format!("{mark}{}", self.text())).count() > usize::from(form == Form::Attribute)
            });
        let may_be_supplied =
            (is_built && form != Form::Wiki && !knows_folder()) || may_find_namesake || has_source() || is_plotted;
        // GitBook keeps `%2F` in a file's name, and links it as it is.
        let is_verbatim = RepoPath::resolve(paths::folder(page), &self.text()).is_some_and(|file| tree.has(&file));
        (!may_be_supplied && !is_verbatim).then_some(file)
    }
}
