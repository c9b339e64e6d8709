//! Every reference of a page, whether or not its image exists.

use super::{Document, is_in_any};
use crate::base::paths;
use crate::base::text::{line_counter, with_line_feeds};
use crate::picture::{is_image_extension, is_image_path};
use crate::refs::folded_text::{Folded, hiding_places};
use crate::refs::format::{Format, is_own_output};
use crate::refs::reference::{LinkRole, Reference};
use crate::refs::renderers;
use crate::refs::syntax::{Form, PathSpan, Slot};

/// The references in `text`, in order. URLs are left out.
pub(crate) fn references(page: &str, text: &str, format: Format) -> Vec<Reference> {
    let has_figure = format == Format::Latex && text.contains("\\includegraphics");
    if !(has_figure || extensions(text).next().is_some()) || is_own_output(text) {
        return Vec::new();
    }
    let text = with_line_feeds(text);
    let mut found = Document::read(page, &text, format).references();
    found.retain(Reference::is_path);
    let mut line_at = line_counter(&text);
    for reference in &mut found {
        reference.line = line_at(reference.range.start);
    }
    found
}

/// The paths that [`references`] finds and perhaps some examples, but with no true ranges or lines. It reads only the lines
/// that have an image's extension, which is several times quicker. `None` unless each extension there ends a plain link.
pub(crate) fn references_at_a_glance(page: &str, text: &str, format: Format) -> Option<Vec<Reference>> {
    if extensions(text).next().is_none() {
        return Some(Vec::new());
    } else if Format::of(page) != Format::Markdown || !hiding_places(text.as_bytes()).is_empty() {
        return None;
    }
    // The excerpt would lack front matter that says where the paths start.
    let front_matter = text.strip_prefix("---").and_then(|rest| rest.split("\n---").next());
    if front_matter.and_then(renderers::page_base).is_some() {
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
    let mut found = Document::read(page, &excerpt, format).references();
    let is_plain = |reference: &Reference| {
        !reference.is_path() || matches!(reference.form, Form::Link | Form::Wiki | Form::Attribute)
    };
    let ends_link = |at: usize| {
        let link = found.get(found.partition_point(|reference| reference.range.end <= at));
        link.is_some_and(|link| {
            link.range.start <= at && !excerpt[at + 1..link.range.end].contains('.') && is_plain(link)
        })
    };
    let tells_all = extensions(&excerpt).all(ends_link);
    found.retain(Reference::is_path);
    tells_all.then_some(found)
}

/// Where an image's extension stands in `text`. Most files have none, which spares them the parsing.
fn extensions(text: &str) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b'.', text.as_bytes()).filter(|at| {
        let length = text[at + 1..].bytes().take(5).take_while(u8::is_ascii_alphabetic).count();
        length >= 3 && is_image_extension(&text[at + 1..=at + length])
    })
}

impl Document<'_> {
    fn references(&self) -> Vec<Reference> {
        let to_image = |path_span: &PathSpan| {
            let whole = &self.text[path_span.span.clone()];
            let mut ends = whole.match_indices(['?', '#']).map(|(at, _)| at).chain([whole.len()]);
            let is_bare_figure = self.format == Format::Latex
                && path_span.slot == Slot::Embed
                && paths::last_extension(whole).is_empty();
            let path = match ends.find(|end| is_image_path(&Folded::new(&whole[..*end]).text)) {
                Some(end) => &whole[..end],
                None if is_bare_figure => whole,
                None => return None,
            };
            Some(self.reference(path_span, Reference::cut(path)))
        };
        let mut found: Vec<Reference> = self.path_spans.iter().filter_map(to_image).collect();
        // Of paths that end at one place, the innermost is the one that a search for the name finds.
        found.sort_by_key(|reference| (reference.range.end, std::cmp::Reverse(reference.range.start)));
        found.dedup_by(|later, earlier| later.range.start < earlier.range.end);
        found
    }

    /// The reference at `path_span`, which starts with `prefix` and then the `spelling` of a name. Its line is not counted.
    pub(in crate::refs) fn reference(&self, path_span: &PathSpan, (prefix, spelling): (&str, &str)) -> Reference {
        let range = path_span.span.start..path_span.span.start + prefix.len() + spelling.len();
        let role = self.role(path_span, &self.text[range.clone()]);
        let is_import = path_span.slot.is_import();
        Reference {
            range,
            role,
            comment: self.comment_at(path_span.span.start),
            slot: path_span.slot.clone(),
            counts_from_file: is_import || self.stands_alone,
            permalink: self.permalink.map(str::to_owned),
            page_base: self.page_base.clone().filter(|base| base.applies(path_span, prefix)),
            style: path_span.style,
            double_hyphen: self.double_hyphen(path_span),
            is_in_table: self.is_in_table(path_span.span.start),
            ..Reference::new(prefix, spelling, path_span.form, &path_span.bases)
        }
    }

    fn role(&self, path_span: &PathSpan, path: &str) -> LinkRole {
        let slot = &path_span.slot;
        let wants_picture = match path_span.form {
            Form::Link | Form::Wiki | Form::Figure | Form::Attribute => true,
            // A page is there to be shown, so a path in its front matter or its tags is too. Data and programs have to say so.
            Form::Value if self.format.is_prose() => !slot.takes_destination(),
            Form::Value | Form::Literal => {
                // Obsidian's canvases are data in which every path is shown.
                let is_canvas = paths::has_extension(&self.page, "canvas");
                let is_loaded = ["import", "require", "usebaseurl"].contains(&slot.name()) || is_canvas;
                (is_loaded || slot.takes_image()) && !slot.takes_destination()
            }
        };
        if !wants_picture {
            return LinkRole::Name;
        }
        if self.is_commented_out(path_span.span.start) || is_in_any(&self.asides, path_span.span.start) {
            return LinkRole::Example;
        }
        let is_source = ["src", "href", "srcset", "poster", "xlink:href"].contains(&slot.name());
        let is_markup = matches!(path_span.form, Form::Link | Form::Wiki | Form::Figure)
            || (path_span.form == Form::Attribute && is_source);
        let is_page = (self.format.is_prose() && self.format != Format::PlainText) || self.format == Format::Css;
        let is_computed = path.contains(['{', '}', '$', '*', '<', '>', '|', '\n', '"', '`'])
            || path.starts_with(['@', '~', '%', '#']);
        if is_markup && is_page && !is_computed { LinkRole::Markup } else { LinkRole::Input }
    }
}
