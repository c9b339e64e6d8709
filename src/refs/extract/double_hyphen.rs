//! Where a page cannot carry the `--` of a name.

use super::Document;
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::refs::format::Format;
use crate::refs::link_style::DoubleHyphen;
use crate::refs::renderers::pandoc;
use crate::refs::syntax::{Form, PathSpan};

patterns! {
    BLOCK_MACRO = r"[a-z]::[^ \[]*$";
}

impl Document<'_> {
    /// What becomes of two hyphens in the path at `path_span`.
    pub(super) fn double_hyphen(&self, path_span: &PathSpan) -> DoubleHyphen {
        let at = path_span.span.start;
        if self.is_in_html_comment(at) {
            // XML forbids them in a comment. Older Markdown parsers show such a comment as text.
            return if self.is_xml() { DoubleHyphen::Breaks } else { DoubleHyphen::MayBreak };
        }
        if self.format == Format::AsciiDoc {
            // Asciidoctor sets its dashes before it reads an inline macro, or one that an attribute's value is put into.
            let is_safe = path_span.form == Form::Attribute || BLOCK_MACRO.is_match(self.line_before(at));
            return if is_safe { DoubleHyphen::Works } else { DoubleHyphen::Breaks };
        }
        let is_front_matter = at < self.body && self.format == Format::Markdown && !self.text.starts_with("+++");
        if path_span.form != Form::Value || !(is_front_matter || paths::has_extension(&self.page, "yml yaml")) {
            DoubleHyphen::Works
        } else if pandoc::reads_as_markdown(&self.page, path_span.slot.name()) {
            DoubleHyphen::Breaks
        } else if is_front_matter {
            DoubleHyphen::BreaksInPandoc
        } else {
            DoubleHyphen::Works
        }
    }

    fn is_xml(&self) -> bool {
        paths::has_extension(&self.page, "svg xml xhtml xaml plist csproj resx qrc dita opf")
            || self.text.trim_start_matches('\u{feff}').starts_with("<?xml")
    }
}
