//! Says what each name that was found means.

use std::collections::HashSet;
use std::ops::Range;

use super::image_list::ImageList;
use super::name_search::{Hit, WholeName};
use super::stems::{self, StemTargets};
use super::{Doubt, Meaning, Mention, Scanner, prose};
use crate::base::key::Key;
use crate::base::paths;
use crate::picture::is_image_path;
use crate::refs::extract::{Document, Zone};
use crate::refs::folded_text::{Folded, continues_name};
use crate::refs::format::Format;
use crate::refs::link_style::DoubleHyphen;
use crate::refs::reference::Reference;
use crate::refs::resolve::{Resolution, Start};
use crate::refs::syntax::{Form, PathSpan, Slot};

/// A doubt about more files than this is one about all that bear the name, which keeps memory linear.
const MOST_LISTED: usize = 32;

/// The images that a hit means, by their numbers, and how it means them.
struct Interpretation {
    images: ImageList,
    meaning: Meaning,
}

impl Interpretation {
    fn unclear(images: ImageList, doubt: Doubt) -> Self {
        Self { images, meaning: Meaning::Unclear(doubt) }
    }

    fn into_mention(self, hit: &Hit<'_>) -> Mention {
        Mention::new(self.images, hit.range.clone(), self.meaning)
    }
}

/// Interprets the hits in one page. A hit without an interpretation is proven to mean none of the images.
pub(super) struct Judge<'j, 'a> {
    pub(super) scanner: &'j Scanner<'a>,
    pub(super) page: &'j str,
    pub(super) document: &'j Document<'j>,
}

impl Judge<'_, '_> {
    pub(super) fn all(&self, hits: &[Hit<'_>]) -> Vec<Mention> {
        let tag_at = |range: &Range<usize>| self.document.path_at(range, |_| true)?.tag;
        let mut mentions = Vec::new();
        for hit in hits {
            if let Some(name) = hit.name
                && let Some(interpretation) = self.name(hit, name)
            {
                mentions.push(interpretation.into_mention(hit));
            }
        }
        // Each tag that links an image by its whole name, with that image.
        let named: HashSet<(usize, usize)> = mentions
            .iter()
            .filter(|mention| mention.link().is_some())
            .filter_map(|mention| Some((tag_at(&mention.range)?, mention.images[0])))
            .collect();
        for hit in hits.iter().filter(|hit| hit.name.is_none()) {
            // In the tag that names the file, its stem is a caption.
            let is_caption = |images: &[usize]| {
                !named.is_empty()
                    && tag_at(&hit.range).is_some_and(|tag| images.iter().any(|image| named.contains(&(tag, *image))))
            };
            // A figure without its extension wins over a mere stem, since it is a link and can be rewritten.
            if let Some(figure) = self.bare_figure(hit) {
                mentions.push(figure.into_mention(hit));
            } else if let Some(stem) = self.stem(hit)
                && !is_caption(&stem.images)
            {
                mentions.push(stem.into_mention(hit));
            }
        }
        mentions.sort_by_key(|mention| (mention.range.start, std::cmp::Reverse(mention.range.end)));
        // `1.png` inside a link to `Frame 1.png` belongs to the longer name.
        mentions.dedup_by(|later, earlier| earlier.link().is_some() && later.range.start < earlier.range.end);
        // What an image says of itself keeps nothing from being renamed.
        mentions.retain(|mention| !matches!(mention.images[..], [image] if self.scanner.images[image] == self.page));
        mentions
    }

    /// A whole name, with its extension.
    fn name(&self, hit: &Hit<'_>, name: &WholeName) -> Option<Interpretation> {
        let path_span = self.document.path_at(&hit.range, |rest| rest.is_empty() || rest.starts_with(['?', '#']));
        match path_span {
            Some(path_span) if !hit.is_wrapped => self.in_path(hit, name, path_span),
            _ => self.unplaced(hit, name),
        }
    }

    /// A name that ends the path at `path_span`.
    fn in_path(&self, hit: &Hit<'_>, name: &WholeName, path_span: &PathSpan) -> Option<Interpretation> {
        let text = self.document.text;
        let (prefix, spelling) = (&text[path_span.span.start..hit.range.start], &text[hit.range.clone()]);
        let mut reference =
            Reference { name: name.key.clone(), ..self.document.reference(path_span, (prefix, spelling)) };
        if reference.double_hyphen == DoubleHyphen::BreaksInPandoc && !self.scanner.tree.may_run_pandoc(self.page) {
            reference.double_hyphen = DoubleHyphen::Works;
        }
        // In a link, the end of a longer name is some other file's. Elsewhere, what stands before it may be unknown syntax.
        if !reference.is_whole() {
            let is_link =
                matches!(reference.form, Form::Link | Form::Wiki) && !prefix.contains(['?', '=', ':', '%', '$']);
            return if is_link || reference.is_on_the_web() || reference.is_foreign() {
                None
            } else {
                self.unplaced(hit, name)
            };
        }
        let all = |doubt: Doubt| Some(Interpretation::unclear(name.images.clone(), doubt));
        let tree = self.scanner.tree;
        let found = tree.resolve(self.page, &reference);
        // No build reads a link in a comment, so it follows only the file that its path leads to. A slide's settings are read.
        let is_markup = matches!(reference.form, Form::Link | Form::Figure) || path_span.slot.name() == "src";
        let is_at_its_path =
            matches!(found, Resolution::File { matched, .. } if matched.is_sure() || matched.start != Start::Name);
        if is_markup && !is_at_its_path && self.document.is_commented_out(path_span.span.start) {
            return None;
        }
        match found {
            // A program may put any folder before a bare name.
            Resolution::File { scope, .. }
                if reference.is_partial() && (scope.is_some() || tree.namesakes_of(&reference).all().len() > 1) =>
            {
                all(Doubt::Unplaced)
            }
            Resolution::File { path, matched, scope } => {
                // One text cannot follow two pictures, as when a site includes the README and has a copy of its picture.
                let others = tree.shown_instead(self.page, &reference, path);
                let meaning = if others.is_empty() {
                    Meaning::Link { reference: Box::new(reference), matched, scope }
                } else {
                    Meaning::Unclear(Doubt::Included)
                };
                let images = self.numbered(&[&others[..], &[path]].concat(), &name.images)?;
                Some(Interpretation { images, meaning })
            }
            Resolution::Ambiguous(files) => {
                Some(Interpretation::unclear(self.numbered(&files, &name.images)?, Doubt::Ambiguous))
            }
            Resolution::Published(files) => {
                Some(Interpretation::unclear(self.numbered(&files, &name.images)?, Doubt::OwnAddress))
            }
            Resolution::Missing { may_be_built: true } => all(Doubt::NoFile),
            Resolution::Missing { may_be_built: false } | Resolution::External => None,
        }
    }

    /// A name outside every reference holds, unless there is proof.
    fn unplaced(&self, hit: &Hit<'_>, name: &WholeName) -> Option<Interpretation> {
        let (document, tree) = (self.document, self.scanner.tree);
        let zone = document.zone(hit.range.start);
        // An example or a word of prose is proof only for an image. A code block may include a picture's source, as with
        // `{{#include chart.dot}}`.
        if is_image_path(name.key.as_str()) && (zone == Zone::Inert || prose::is_word(document, &hit.range)) {
            return if self.scanner.counts_faint_mentions { self.example(hit, name) } else { None };
        }
        let (left, spelling) = (prose::line_around(document.text, &hit.range).0, &document.text[hit.range.clone()]);
        // The words before it may make it another file's name, as in `Frame 1.png`.
        let mut starts =
            left.char_indices().rev().take(120).map(|(at, _)| at).filter(|at| !left[..*at].ends_with(continues_name));
        if starts.any(|at| tree.has_name(&Key::of(&Folded::new(&format!("{}{spelling}", &left[at..])).text))) {
            return None;
        }
        let doubt = if hit.is_wrapped {
            Doubt::Wrapped
        } else if zone == Zone::Sealed && document.is_in_table(hit.range.start) {
            Doubt::InTable
        } else {
            Doubt::Unplaced
        };
        // Folders before the name may narrow the doubt to one image, or prove that it is about none.
        let prefix = prose::folders_before(left);
        let reference = Reference { name: name.key.clone(), ..Reference::new(prefix, spelling, Form::Literal, &[]) };
        let images = match tree.resolve(self.page, &reference) {
            Resolution::External => return None,
            Resolution::File { path, .. } if prefix.contains('/') => self.numbered(&[path], &name.images)?,
            _ => name.images.clone(),
        };
        Some(Interpretation::unclear(images, doubt))
    }

    /// A name in an example or in prose, if it is written with its folder or lies beside the page.
    fn example(&self, hit: &Hit<'_>, name: &WholeName) -> Option<Interpretation> {
        let (left, spelling) =
            (prose::line_around(self.document.text, &hit.range).0, &self.document.text[hit.range.clone()]);
        let prefix = prose::folders_before(left);
        let reference = Reference { name: name.key.clone(), ..Reference::new(prefix, spelling, Form::Literal, &[]) };
        let (file, _) = self.scanner.tree.find(self.page, &reference)?;
        // Editors put a pasted file's first name into its alt text.
        let is_alt_text = left[..left.len() - prefix.len()].ends_with("![") || left.ends_with("alt=\"");
        if is_alt_text || !(prefix.contains('/') || paths::folder(file) == paths::folder(self.page)) {
            return None;
        }
        Some(Interpretation::unclear(self.numbered(&[file], &name.images)?, Doubt::Example))
    }

    /// `\includegraphics{plot}`, if it leads to one picture that LaTeX takes without its extension.
    fn bare_figure(&self, hit: &Hit<'_>) -> Option<Interpretation> {
        let path_span = self.document.path_at(&hit.range, str::is_empty)?;
        if path_span.form != Form::Figure || path_span.slot != Slot::Embed || self.document.format == Format::AsciiDoc {
            return None;
        }
        let text = self.document.text;
        let (prefix, spelling) = (&text[path_span.span.start..hit.range.start], &text[hit.range.clone()]);
        let reference = self.document.reference(path_span, (prefix, spelling));
        let Resolution::File { path, matched, scope } = self.scanner.tree.resolve(self.page, &reference) else {
            return None;
        };
        if !reference.is_whole() || self.scanner.has_vector_that_stays(path) {
            return None;
        }
        let images = self.numbered(&[path], &hit.pattern.stem_of.images)?;
        Some(Interpretation { images, meaning: Meaning::Link { reference: Box::new(reference), matched, scope } })
    }

    /// A name without its extension.
    fn stem(&self, hit: &Hit<'_>) -> Option<Interpretation> {
        let bearers = &hit.pattern.stem_of;
        let examples: Vec<&str> = bearers.examples.iter().map(|number| self.scanner.images[*number]).collect();
        let is_faint =
            || self.scanner.counts_faint_mentions && stems::is_whole_value(self.document, &hit.range, &examples);
        let targets = match stems::without_extension(self.scanner.tree, self.page, self.document, &hit.range, &examples)
        {
            None | Some(StemTargets::Companions | StemTargets::Through(..)) if is_faint() => StemTargets::All,
            targets => targets?,
        };
        let images = match targets {
            StemTargets::All => bearers.images.clone(),
            StemTargets::Companions if bearers.companions.is_empty() => return None,
            StemTargets::Companions => bearers.companions.clone(),
            StemTargets::Through(prefix, bases) => {
                let found = |image: &str| {
                    let name = paths::name(image);
                    // Only a figure is looked for in the folders that its document declares.
                    let form = if bases.is_empty() { Form::Value } else { Form::Figure };
                    let reference = Reference { name: Key::of(name), ..Reference::new(prefix, name, form, bases) };
                    match self.scanner.tree.resolve(self.page, &reference) {
                        Resolution::File { path, .. } => vec![path],
                        Resolution::Ambiguous(files) => files.iter().copied().take(MOST_LISTED + 1).collect(),
                        _ => Vec::new(),
                    }
                };
                self.numbered(&examples.into_iter().flat_map(found).collect::<Vec<_>>(), &bearers.images)?
            }
        };
        Some(Interpretation::unclear(images, Doubt::Stem))
    }

    /// The numbers of those `files` that are searched for, if any is. Too many stand for `all`.
    fn numbered(&self, files: &[&str], all: &ImageList) -> Option<ImageList> {
        if files.len() > MOST_LISTED {
            return Some(all.clone());
        }
        let numbers: Vec<usize> = files.iter().filter_map(|file| self.scanner.numbers.get(file).copied()).collect();
        if numbers.is_empty() { None } else { Some(ImageList::own(numbers)) }
    }
}
