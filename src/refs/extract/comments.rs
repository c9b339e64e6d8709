//! The comments of each format, apart from HTML's. Nothing in them is shown.

use std::ops::Range;

use regex::Regex;

use super::{Document, Zone, indent};
use crate::base::paths;
use crate::base::pattern::{group, patterns};
use crate::refs::format::Format;

/// Each comment in Markdown has one of these.
const MARKDOWN_SIGNS: [&str; 12] = ["%%", "% ", "%\t", "%#", "{%", "{#", "{{!", "{::", "/*", "import", ": #", "<>"];

const LIKE_C: &str = "js jsx mjs cjs ts tsx vue svelte astro php go rs c cc cpp h java kt swift cs dart";

patterns! {
    /// Liquid, Jinja, Hugo, Handlebars and ERB. Hugo's `{{</* figure */>}}` shows a shortcode without running it.
    TEMPLATE = concat!(
        r"(?s)\{%-? *comment[^%]*%\}.*?\{%-? *endcomment|\{%-? *#.*?%\}|\{#[ \t\r\n<!-].*?#\}",
        r"|\{\{[-<% ]*/\*.*?\*/|\{\{!.*?\}\}|<%#.*?%>"
    );
    /// Obsidian, MDX, kramdown, MyST, and the definition that people write for want of a comment: `[//]: # (…)`.
    MARKDOWN = concat!(
        r"(?s:%%.*?%%|\{[ \t\r\n]*/\*.*?\*/|\{::comment\}.*?\{:/)",
        r"|(?m:^[ \t]*(?:%[ \t]|\[[^\]\n]*\]:[ \t]*(?:#|<>)[ \t]|// *import ).*)"
    );
    ASCIIDOC = r"(?ms:^////+[ \t\r]*$.*?^////+|^\[comment\][ \t\r]*\n(?:--[ \t\r]*$.*?^--|.*?(?:\n\r?\n|\z)))|(?m:^[ \t]*//.*)";
    /// Escapes and addresses are passed over, since `\%` and `%20` open no comment.
    LATEX = r"((?s:\\begin\{comment\}.*?\\end\{comment\}|\\iffalse.*?\\(?:fi|else)(?-u:\b))|%.*)|\\[\\%]|\\(?:href|url)\{[^{}\n]*\}";
    ORG = r"(?is:#\+begin_comment.*?#\+end_comment|@@comment:.*?@@)|(?m:^[ \t]*#[ \t].*)";
    /// Strings are passed over, since `"img/*"` opens no comment. Nor does the `//` of an address.
    SLASHES = r#""[^"\n]*"|'[^'\n]*'|`[^`\n]*`|(?m:^|[ \t{(;,])(/\*(?s:.*?)\*/|//(?:[ \t/!<].*|import .*))|(?m:^[ \t]*(//.*))"#;
    HASH = r#""[^"\n]*"|'[^'\n]*'|(?m:^[ \t]*(#.*))|[ \t](#[ \t].*)"#;
    /// Two dots that open no directive, target, footnote or substitution.
    RST_OPENER = r"^[ \t]*\.\.(?:[ \t\r\n]*$|[ \t]+(?:[^_|\[ \t]))";
    RST_DIRECTIVE = r"^[ \t]*\.\.[ \t]+[A-Za-z0-9][A-Za-z0-9:_+.-]* ?::(?:[ \t\r\n]|$)";
}

/// The comments of a document that has been read, in order and apart.
pub(super) fn find(document: &Document<'_>) -> Vec<Range<usize>> {
    let (whole, body) = (0..document.text.len(), document.body..document.text.len());
    let in_prose = |pattern: &Regex| -> Vec<Range<usize>> {
        document.matches(pattern, body.clone()).iter().map(|parts| parts.get_match().range()).collect()
    };
    let in_code = |pattern: &Regex, range: Range<usize>| -> Vec<Range<usize>> {
        let found = pattern.captures_iter(&document.text[range]);
        // Go's compiler obeys `//go:embed`, and Sprockets `//= link`.
        let comments = found
            .filter_map(|parts| group(&parts, 1))
            .filter(|comment| !comment.starts_with("//go:") && !comment.starts_with("//= "));
        comments.map(|comment| document.span(comment)).collect()
    };
    let own = match document.format {
        // Most pages have no comment, and the hook is quicker if it compiles no pattern for them.
        Format::Markdown | Format::Mdx if !MARKDOWN_SIGNS.iter().any(|sign| document.text.contains(sign)) => Vec::new(),
        Format::Markdown | Format::Mdx => [in_prose(&MARKDOWN), in_prose(&TEMPLATE)].concat(),
        // The slashes are those of its scripts and styles.
        Format::Html => {
            let mut slashes = in_code(&SLASHES, body.clone());
            slashes.retain(|comment| document.zone(comment.start) != Zone::Prose);
            [slashes, in_prose(&TEMPLATE)].concat()
        }
        Format::Rst => of_rst(document),
        Format::AsciiDoc => in_prose(&ASCIIDOC),
        Format::Latex => in_code(&LATEX, whole),
        Format::Org => [in_prose(&ORG), org_subtrees(document)].concat(),
        Format::Notebook | Format::PlainText => Vec::new(),
        Format::Css => in_code(&SLASHES, whole),
        Format::Data if paths::has_extension(&document.page, "json jsonc json5") => in_code(&SLASHES, whole),
        Format::Data if paths::has_extension(&document.page, "xml plist") => Vec::new(),
        Format::Data => in_code(&HASH, whole),
        Format::Code if paths::has_extension(&document.page, LIKE_C) => in_code(&SLASHES, whole),
        Format::Code if paths::has_extension(&document.page, "py rb sh bash r pl") => in_code(&HASH, whole),
        Format::Code => in_prose(&TEMPLATE),
    };
    let has_hash = document.text[..document.body].contains('#');
    let in_front_matter = if has_hash { in_code(&HASH, 0..document.body) } else { Vec::new() };
    super::merged([own, in_front_matter].concat())
}

/// A comment goes on while its lines are indented. Two dots with an empty line after them only end the block above.
fn of_rst(document: &Document<'_>) -> Vec<Range<usize>> {
    let mut comments: Vec<Range<usize>> = Vec::new();
    // While a comment is open, `margin` is the indent of its dots, and `is_empty` says that they are all it has so far.
    let (mut margin, mut is_empty): (Option<usize>, bool) = (None, false);
    for (at, line) in document.lines(0..document.text.len()) {
        let is_blank = line.trim().is_empty();
        let goes_on = margin.is_some_and(|margin| if is_blank { !is_empty } else { indent(line) > margin });
        if goes_on {
            is_empty = false;
        } else if RST_OPENER.is_match(line) && !RST_DIRECTIVE.is_match(line) {
            (margin, is_empty) = (Some(indent(line)), line.trim() == "..");
        } else {
            margin = None;
        }
        if margin.is_some() {
            comments.push(at..at + line.len());
        }
    }
    comments
}

/// Org exports nothing below a heading that starts with `COMMENT`.
fn org_subtrees(document: &Document<'_>) -> Vec<Range<usize>> {
    let (mut comments, mut level): (Vec<Range<usize>>, Option<usize>) = (Vec::new(), None);
    for (at, line) in document.lines(0..document.text.len()) {
        let title = line.trim_start_matches('*');
        let stars = line.len() - title.len();
        if stars > 0 && title.starts_with(' ') && level.is_none_or(|level| stars <= level) {
            level = (title.split_whitespace().next() == Some("COMMENT")).then_some(stars);
        }
        if level.is_some() {
            comments.push(at..at + line.len());
        }
    }
    comments
}
