//! The text of a page that its readers do not see, and that so says nothing about its images.
//!
//! `refs/extract` finds comments too, but to tell whether a link counts. It needs a parsed document and knows more
//! formats, so the two do not always agree.

use std::collections::HashSet;
use std::ops::Range;

use crate::base::paths;
use crate::base::pattern::patterns;

patterns! {
    // Each finds what opens a comment in its first group, or a whole comment in its second. Code in a sentence is passed
    // over. Obsidian's `%%` opens several lines only on a line of its own, since Mermaid starts its remarks with it too.
    MARKDOWN = r"(<!--|\{/\*|\{%-? *comment *-?%\}|(?m:^%%[ \t\r]*$))|(%%[^%`\n]*%%)|`[^`\n]*`";
    TYPST = r"(?m)(?:^| )(/\*)|(?:^| )(//.*)|`[^`\n]*`";
    ASCIIDOC = r"(?m)^(////)|^(//.*)";
    LATEX = r"(?m)(\\begin\{comment\})|(?:^|[ \t])(%.*)";
}

/// The comments of a page, in order.
pub(super) struct Comments(pub(super) Vec<Range<usize>>);

impl Comments {
    pub(super) fn of(page: &str, text: &str) -> Self {
        let pattern = match paths::extension(page).to_ascii_lowercase().as_str() {
            ".typ" => &TYPST,
            ".adoc" | ".asciidoc" => &ASCIIDOC,
            ".tex" => &LATEX,
            _ => &MARKDOWN,
        };
        // A closer that is missing once is missing from there on, and looking for it again would take quadratic time.
        let mut missing: HashSet<&str> = HashSet::new();
        let (mut found, mut at): (Vec<Range<usize>>, usize) = (Vec::new(), 0);
        while let Some(parts) = pattern.captures_at(text, at) {
            at = parts.get_match().end();
            found.extend(parts.get(2).map(|whole| whole.range()));
            let Some(opener) = parts.get(1) else { continue };
            let closer = closer_of(opener.as_str());
            if missing.contains(closer) {
                continue;
            } else if let Some(length) = text[at..].find(closer) {
                at += length + closer.len();
                found.push(opener.start()..at);
            } else {
                missing.insert(closer);
            }
        }
        Self(found)
    }

    pub(super) fn contain(&self, at: usize) -> bool {
        self.0.get(self.0.partition_point(|comment| comment.end <= at)).is_some_and(|comment| comment.contains(&at))
    }
}

fn closer_of(opener: &str) -> &'static str {
    match opener.trim_end() {
        "<!--" => "-->",
        "{/*" | "/*" => "*/",
        "%%" => "%%",
        "////" => "\n////",
        "\\begin{comment}" => "\\end{comment}",
        _ => "endcomment",
    }
}
