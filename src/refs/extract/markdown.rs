//! Markdown and MDX. A CommonMark parser says where the code is; the rest is read as leniently as any renderer does.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

use super::{Document, Zone, data, fence, html, indent, latex, markup, rst, strings, template};
use crate::base::pattern::patterns;
use crate::refs::LinkStyle;
use crate::refs::format::Format;
use crate::refs::syntax::{Form, PathSpan, Slot};

patterns! {
    /// A directive of some extension.
    STATEMENT = r"(?m)^[ \t>]*(?:@import |:::|!include|--8<--|<<<|import [^\n]*from ).*";
    /// JavaScript in MDX, which goes on to the next empty line.
    MODULE = r"(?m)^(?:import|export) .*(?:\n.*[^ \t\r\n].*)*";
    /// MyST's `{figure} path`.
    DIRECTIVE = r"(?m)^[ \t>]*(?:`{3,}|:{3,}|~{3,}) *\{([a-z:-]+)\}[ \t]+([^\r\n]+)";
    /// Slide decks have front matter between slides, and notes have `key:: value` fields.
    FIELD = r"(?m)^[ \t]*([a-z][A-Za-z0-9_-]*)::? ([^ \t\r\n]+)[ \t\r]*$";
    /// `:icon[save]`
    INLINE_DIRECTIVE = r"(?:^|[ \n]):+([a-z]+)\[([^\]\n]+)\]";
}

pub(super) fn read(document: &mut Document<'_>) {
    let body = data::read_front_matter(document)..document.text.len();
    read_code(document, body.start);
    for parts in document.matches(&STATEMENT, body.clone()) {
        strings::read(document, parts.get_match().range(), Form::Value);
    }
    html::read_elements(document, body.clone());
    markup(document, body.clone());
    template::read(document, body.clone());
    latex::read_macros(document, body.clone(), &[]);
    rst::read_directives(document, body.clone());
    let named = [
        (&*DIRECTIVE, Form::Link, LinkStyle::Word),
        (&FIELD, Form::Value, LinkStyle::Raw),
        (&INLINE_DIRECTIVE, Form::Value, LinkStyle::Word),
    ];
    for (pattern, form, style) in named {
        for parts in document.matches(pattern, body.clone()) {
            let (Some(name), Some(value)) = (parts.get(1), parts.get(2)) else { continue };
            let slot = if style == LinkStyle::Word { Slot::call(name.as_str()) } else { Slot::key(name.as_str()) };
            if !slot.is_wording() {
                document.add(PathSpan::new(document.span(value.as_str().trim_end()), form, style).in_slot(slot));
            }
        }
    }
}

/// What the parser takes for code, and is read once the scripts are known.
enum DeferredCode {
    Span(Range<usize>),
    Lines(Range<usize>),
}

/// Reads the code blocks, code spans and scripts after the offset `body`, where the front matter ends.
fn read_code(document: &mut Document<'_>, body: usize) {
    let masked = mask(document, body);
    let options = Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES;
    let mut later: Vec<DeferredCode> = Vec::new();
    for (event, range) in Parser::new_ext(&masked, options).into_offset_iter() {
        let is_aside = match &event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                !info.starts_with('{') && !info.starts_with("ad-")
            }
            Event::Start(Tag::CodeBlock(_)) => document.format == Format::Markdown,
            _ => false,
        };
        if is_aside {
            document.asides.push(range.clone());
        }
        match event {
            Event::Code(_) => later.push(DeferredCode::Span(range)),
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                let block = document.text[range.clone()].trim_end();
                // Not every renderer takes the rest of the page for code where a fence is left open.
                match block.split_once('\n').filter(|(_, rest)| rest.ends_with("```") || rest.ends_with("~~~")) {
                    Some((_, rest)) => {
                        fence::read_block(document, &info, document.span(rest.trim_end_matches(['`', '~'])))
                    }
                    None => later.push(DeferredCode::Lines(range)),
                }
            }
            // Outlines, admonitions and tags all render what is indented below them.
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented) | Tag::HtmlBlock) => {
                later.push(DeferredCode::Lines(range))
            }
            _ => {}
        }
    }
    // Backticks in a script open no example.
    let script = |code: &DeferredCode| match code {
        DeferredCode::Lines(range) if document.text[range.clone()].starts_with("<script") => Some(range.clone()),
        _ => None,
    };
    let mut programs: Vec<Range<usize>> = later.iter().filter_map(script).collect();
    if document.format == Format::Mdx {
        programs
            .extend(document.matches(&MODULE, body..document.text.len()).iter().map(|parts| parts.get_match().range()));
    }
    programs.retain(|program| document.zone(program.start) == Zone::Prose);
    for program in programs {
        let form = if document.text[program.clone()].starts_with('<') { Form::Literal } else { Form::Value };
        strings::read(document, program, form);
    }
    for code in later {
        match code {
            DeferredCode::Span(range) => fence::read_span(document, range),
            DeferredCode::Lines(range) => fence::read_lines(document, range),
        }
    }
}

/// The same text, byte for byte as long, with front matter blanked and MkDocs' admonitions and tabs turned into
/// list items, so that the parser takes what is indented under them as content.
fn mask(document: &Document<'_>, body: usize) -> String {
    let mut masked = "\n".repeat(body);
    for (_, line) in document.lines(body..document.text.len()) {
        let (margin, content) = line.split_at(indent(line));
        let opener =
            ["!!! ", "??? ", "???+ ", "=== ", "===! ", "===+ "].into_iter().find(|opener| content.starts_with(opener));
        match (opener, line.strip_prefix('\u{feff}')) {
            (Some(opener), _) => masked.extend([margin, &"-   x"[..opener.len()], &content[opener.len()..]]),
            (None, Some(rest)) => masked.extend(["\n\n\n", rest]),
            (None, None) => masked.push_str(line),
        }
    }
    masked
}
