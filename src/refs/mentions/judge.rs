//! Says what each name that was found means.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::search::{Hit, Name};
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

/// The images that are meant, and how.
type Verdict = Option<(Arc<[usize]>, Meaning)>;

pub(super) struct Judge<'j, 'a> {
    pub(super) scanner: &'j Scanner<'a>,
    pub(super) page: &'j str,
    pub(super) document: &'j Document<'j>,
}

impl Judge<'_, '_> {
    pub(super) fn all(&self, hits: &[Hit<'_>]) -> Vec<Mention> {
        let mention = |hit: &Hit<'_>, (images, meaning)| Mention::new(images, hit.range.clone(), meaning);
        let tag_at = |range: &Range<usize>| self.document.path_at(range, |_| true)?.tag;
        let mut mentions: Vec<Mention> =
            hits.iter().filter_map(|hit| Some(mention(hit, self.name(hit, hit.name?)?))).collect();
        let named: HashSet<(usize, usize)> = mentions
            .iter()
            .filter(|mention| mention.link().is_some())
            .filter_map(|mention| Some((tag_at(&mention.range)?, mention.images[0])))
            .collect();
        for hit in hits.iter().filter(|hit| hit.name.is_none()) {
            // In the tag that names the file, its stem is a caption.
            let is_caption = |(images, _): &(Arc<[usize]>, Meaning)| {
                !named.is_empty()
                    && tag_at(&hit.range).is_some_and(|tag| images.iter().any(|image| named.contains(&(tag, *image))))
            };
            let verdict = self.bare_figure(hit).or_else(|| self.stem(hit).filter(|verdict| !is_caption(verdict)));
            mentions.extend(verdict.map(|verdict| mention(hit, verdict)));
        }
        mentions.sort_by_key(|mention| (mention.range.start, std::cmp::Reverse(mention.range.end)));
        // `1.png` inside a link to `Frame 1.png` belongs to the longer name.
        mentions.dedup_by(|later, earlier| earlier.link().is_some() && later.range.start < earlier.range.end);
        // What an image says of itself keeps nothing from being renamed.
        mentions.retain(|mention| !matches!(mention.images[..], [image] if self.scanner.images[image] == self.page));
        mentions
    }

    fn name(&self, hit: &Hit<'_>, name: &Name) -> Verdict {
        let path_span = self.document.path_at(&hit.range, |rest| rest.is_empty() || rest.starts_with(['?', '#']));
        match path_span.filter(|_| !hit.is_wrapped) {
            Some(path_span) => self.in_path(hit, name, path_span),
            None => self.unplaced(hit, name),
        }
    }

    fn in_path(&self, hit: &Hit<'_>, name: &Name, path_span: &PathSpan) -> Verdict {
        let text = self.document.text;
        let (prefix, spelling) = (&text[path_span.span.start..hit.range.start], &text[hit.range.clone()]);
        let mut reference =
            Reference { name: name.key.clone(), ..self.document.reference(path_span, (prefix, spelling)) };
        if reference.double_hyphen == DoubleHyphen::BreaksInPandoc && !self.scanner.tree.may_run_pandoc(self.page) {
            reference.double_hyphen = DoubleHyphen::Works;
        }
        if !reference.is_whole() {
            let is_link =
                matches!(reference.form, Form::Link | Form::Wiki) && !prefix.contains(['?', '=', ':', '%', '$']);
            return if is_link || reference.is_on_the_web() || reference.is_foreign() {
                None
            } else {
                self.unplaced(hit, name)
            };
        }
        let all = |doubt: Doubt| Some((Arc::clone(&name.images), Meaning::Unclear(doubt)));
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
                Some((self.numbered(&[&others[..], &[path]].concat(), &name.images)?, meaning))
            }
            Resolution::Ambiguous(files) => {
                Some((self.numbered(&files, &name.images)?, Meaning::Unclear(Doubt::Ambiguous)))
            }
            Resolution::Published(files) => {
                Some((self.numbered(&files, &name.images)?, Meaning::Unclear(Doubt::OwnAddress)))
            }
            Resolution::Missing { may_be_built: true } => all(Doubt::NoFile),
            Resolution::Missing { may_be_built: false } | Resolution::External => None,
        }
    }

    /// A name outside every reference holds, unless there is proof.
    fn unplaced(&self, hit: &Hit<'_>, name: &Name) -> Verdict {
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
        let doubt = Meaning::Unclear(if hit.is_wrapped {
            Doubt::Wrapped
        } else if zone == Zone::Sealed && document.is_in_table(hit.range.start) {
            Doubt::InTable
        } else {
            Doubt::Unplaced
        });
        let prefix = prose::folders_before(left);
        match tree.resolve(
            self.page,
            &Reference { name: name.key.clone(), ..Reference::new(prefix, spelling, Form::Literal, &[]) },
        ) {
            Resolution::External => None,
            Resolution::File { path, .. } if prefix.contains('/') => {
                Some((self.numbered(&[path], &name.images)?, doubt))
            }
            _ => Some((Arc::clone(&name.images), doubt)),
        }
    }

    /// A name in an example or in prose, if it is written with its folder or lies beside the page.
    fn example(&self, hit: &Hit<'_>, name: &Name) -> Verdict {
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
        Some((self.numbered(&[file], &name.images)?, Meaning::Unclear(Doubt::Example)))
    }

    /// `\includegraphics{plot}`, if it leads to one picture that LaTeX takes without its extension.
    fn bare_figure(&self, hit: &Hit<'_>) -> Verdict {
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
        Some((images, Meaning::Link { reference: Box::new(reference), matched, scope }))
    }

    /// A name without its extension.
    fn stem(&self, hit: &Hit<'_>) -> Verdict {
        let bearers = &hit.pattern.stem_of;
        let examples: Vec<&str> = bearers.examples.iter().map(|number| self.scanner.images[*number]).collect();
        let is_faint =
            || self.scanner.counts_faint_mentions && stems::is_whole_value(self.document, &hit.range, &examples);
        let reach = match stems::without_extension(self.scanner.tree, self.page, self.document, &hit.range, &examples) {
            None | Some(StemTargets::Companions | StemTargets::Through(..)) if is_faint() => StemTargets::All,
            reach => reach?,
        };
        let images = match reach {
            StemTargets::All => Arc::clone(&bearers.images),
            StemTargets::Companions if bearers.companions.is_empty() => return None,
            StemTargets::Companions => Arc::clone(&bearers.companions),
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
        Some((images, Meaning::Unclear(Doubt::Stem)))
    }

    /// The numbers of those `files` that are searched for, if any is. Too many stand for `all`.
    fn numbered(&self, files: &[&str], all: &Arc<[usize]>) -> Option<Arc<[usize]>> {
        if files.len() > MOST_LISTED {
            return Some(Arc::clone(all));
        }
        Some(files.iter().filter_map(|file| self.scanner.numbers.get(file).copied()).collect::<Arc<[usize]>>())
            .filter(|numbers| !numbers.is_empty())
    }
}
