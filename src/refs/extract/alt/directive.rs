//! The `image` and `figure` directives of reStructuredText and MyST, whose alt text is an option on a line of its own.

use std::ops::Range;

use super::{AltPlace, Finder, Spelling};
use crate::base::pattern::patterns;
use crate::refs::extract::indent;
use crate::refs::format::Format;

patterns! {
    /// A substitution, as in `.. |logo| image::`, is left out. Its name is its alt text.
    RST = r"\A([ \t]*(?:(?:[-*+]|#\.|[0-9]+\.) +)*)\.\. (?:image|figure)::[ \t]+\z";
    MYST = r"\A([ \t>]*)(`{3,}|:{3,}|~{3,}) *\{(?:image|figure)\}[ \t]+\z";
    OPTION = r"\A([ \t>]*):([A-Za-z0-9_-]+):(?:[ \t]+(.*))?\z";
}

impl<'a> Finder<'a> {
    pub(super) fn rst_directive(&self, path: &Range<usize>) -> Option<AltPlace> {
        let before = self.line_before(path.start);
        let lead = RST.captures(before)?.get(1)?.as_str();
        let margin = lead.replace(|character: char| character != '\t', " ");
        let is_inside = |line: &&str| !line.trim().is_empty() && indent(line) > margin.len();
        let options: Vec<&str> = self.lines_below(path).take_while(is_inside).collect();
        // A line that is no option is the rest of the path.
        let margin = match options.first() {
            Some(first) => OPTION.captures(first)?[1].to_owned(),
            None => format!("{margin}   "),
        };
        self.option(path.start - before.len() + lead.len(), path, &options, &margin, Spelling::Plain)
    }

    pub(super) fn myst_directive(&self, path: &Range<usize>) -> Option<AltPlace> {
        if self.document.format != Format::Markdown {
            return None;
        }
        let before = self.line_before(path.start);
        let parts = MYST.captures(before)?;
        let (margin, fence) = (&parts[1], &parts[2]);
        let content: Vec<&str> = self.lines_below(path).take_while(|line| !line.contains(fence)).collect();
        let (options, body) = content.split_at(content.iter().take_while(|line| OPTION.is_match(line)).count());
        // The options may also be a block of YAML, go on in an indented line, or follow an empty one.
        let has_more = |line: &&str| {
            line.to_ascii_lowercase().contains("alt:") || line.trim_start_matches([' ', '>']).starts_with("---")
        };
        let goes_on = |line: &&str| !line.trim().is_empty() && indent(line) > margin.len();
        if body.iter().any(has_more) || body.first().is_some_and(goes_on) {
            return None;
        }
        self.option(path.start - before.len() + margin.len(), path, options, margin, Spelling::Yaml)
    }

    /// The lines after that of the `path`, without their ends.
    fn lines_below(&self, path: &Range<usize>) -> impl Iterator<Item = &'a str> + use<'a> {
        self.document.text[path.end..].lines().skip(1).take(200)
    }

    /// The `:alt:` among the `options` of the directive that begins at `start`, or a new one with this `margin`.
    fn option(
        &self,
        start: usize,
        path: &Range<usize>,
        options: &[&'a str],
        margin: &str,
        spelling: Spelling,
    ) -> Option<AltPlace> {
        let line_end = path.end + self.after(path.end).lines().next().unwrap_or_default().len();
        let markup = start..options.last().map_or(line_end, |last| self.document.span(last).end);
        let is_alt = |line: &&str| OPTION.captures(line).is_some_and(|parts| parts[2].eq_ignore_ascii_case("alt"));
        let Some(position) = options.iter().position(is_alt) else {
            let place = AltPlace::new(markup, line_end..line_end, "", spelling);
            return Some(place.framed(format!("{}{margin}:alt: ", self.line_break), ""));
        };
        // An empty one says that the image is decorative, and one of several lines is no placeholder.
        let value = OPTION.captures(options[position])?.get(3)?.as_str().trim_end();
        let goes_on = options.get(position + 1).is_some_and(|next| !OPTION.is_match(next));
        let present = value.trim_matches(['"', '\'']);
        (!present.trim().is_empty() && !goes_on)
            .then(|| AltPlace::new(markup, self.document.span(value), present, spelling))
    }
}
