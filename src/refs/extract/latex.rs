//! LaTeX, in files of its own and in Markdown. Any macro may show an image, unless it is known to do something else.

use std::ops::Range;

use super::{Document, Zone};
use crate::base::pattern::patterns;
use crate::refs::LinkStyle;
use crate::refs::renderers::latex::graphics_path;
use crate::refs::syntax::{Form, ImageBase, PathSpan, Slot};

/// Macros whose arguments are words, labels, packages or mathematics.
const WORDING: &[&str] = &[
    "author",
    "autoref",
    "bibliography",
    "caption",
    "chapter",
    "cite",
    "citep",
    "citet",
    "color",
    "cref",
    "definecolor",
    "documentclass",
    "emph",
    "end",
    "eqref",
    "footnote",
    "frac",
    "frametitle",
    "gls",
    "hypertarget",
    "include",
    "index",
    "input",
    "item",
    "label",
    "mathbf",
    "mathit",
    "mathrm",
    "newcounter",
    "newenvironment",
    "operatorname",
    "pageref",
    "paragraph",
    "part",
    "ref",
    "section",
    "subsection",
    "subsubsection",
    "text",
    "textbf",
    "textcolor",
    "textit",
    "textsc",
    "textsf",
    "texttt",
    "title",
    "underline",
    "usepackage",
    "usetheme",
];

patterns! {
    MACRO = r"\\([A-Za-z]+)\*?((?:(?:<[^<>\n]*>|\[[^\[\]]*\])*(?:%?\r?\n[ \t]*)?\{[^{}\\]*\})+)";
    ARGUMENT = r"\[[^\[\]]*\]|\{([^{}]*)\}";
    VERBATIM = r"(?s)\\begin\{(?:verbatim|Verbatim|lstlisting|minted)\}.*?\\end\{(?:verbatim|Verbatim|lstlisting|minted)\}|\\verb\|[^|\n]*\|";
}

pub(super) fn read(document: &mut Document<'_>) {
    let whole = 0..document.text.len();
    document.mute(&VERBATIM, 0, whole.clone());
    let mut folders = graphics_path(document.text);
    // Beside the folders of `\graphicspath`, LaTeX still looks in the one where it runs.
    if !folders.is_empty() {
        folders.push(String::new());
    }
    read_macros(document, whole.clone(), &folders.into_iter().map(ImageBase::Declared).collect::<Vec<_>>());
    super::links::read_addresses(document, whole);
}

pub(super) fn read_macros(document: &mut Document<'_>, range: Range<usize>, bases: &[ImageBase]) {
    for parts in document.matches(&MACRO, range) {
        let (name, Some(arguments)) = (parts[1].to_ascii_lowercase(), parts.get(2)) else { continue };
        if WORDING.contains(&name.as_str()) {
            document.paint(arguments.range(), Zone::Inert);
            continue;
        }
        document.obscure(parts.get_match().range());
        let arguments = document.matches(&ARGUMENT, arguments.range());
        // An environment's name comes first.
        for argument in arguments.iter().filter_map(|parts| parts.get(1)).skip(usize::from(name == "begin")) {
            let slot = if name.starts_with("includegraphics") { Slot::Embed } else { Slot::call(&name) };
            let path_span =
                PathSpan::new(document.span(argument.as_str().trim().trim_matches('"')), Form::Figure, LinkStyle::Word);
            document.add(PathSpan {
                bases: bases.to_vec(),
                tag: Some(parts.get_match().start()),
                ..path_span.in_slot(slot)
            });
        }
    }
}
