//! AsciiDoc, with `:imagesdir:` and Antora's modules and resource ids.

use super::{Document, Zone, html, links};
use crate::base::pattern::patterns;
use crate::refs::LinkStyle;
use crate::refs::renderers::{antora, asciidoctor};
use crate::refs::syntax::{Form, ImageBase, PathSpan, Slot};

patterns! {
    MACRO = r"(?-u:\b)(?:(image)::?([^ \t\r\n\[:][^\[\n]*)|([a-z][a-z0-9-]*)::?([^ \t\r\n\[/][^ \t\r\n\[]*|/[^/][^ \t\r\n\[]*))\[([^\]\n]*)\]";
    OPTION = r#"([a-z-]+)=(?:"([^"]*)"|([^,"]*))"#;
    ATTRIBUTE = r"(?m)^:([A-Za-z0-9_-]+):[ \t]+([^\r\n]*[^ \t\r\n])";
    MONOSPACE = r"`\+[^`\n]*\+`";
}

pub(super) fn read(document: &mut Document<'_>, page: &str) {
    let whole = 0..document.text.len();
    read_blocks(document);
    document.mute(&MONOSPACE, 0, whole.clone());
    let declared: Vec<(usize, &str)> = document
        .matches(asciidoctor::images_dir(), whole.clone())
        .iter()
        .map(|parts| (parts.get_match().start(), parts.get(1).map_or("", |folder| folder.as_str().trim())))
        .collect();
    let is_conditional = document.text.contains("ifdef::") || document.text.contains("ifndef::");
    for parts in document.matches(&MACRO, whole.clone()) {
        let (Some(name), Some(target)) = (parts.get(1).or(parts.get(3)), parts.get(2).or(parts.get(4))) else {
            continue;
        };
        document.obscure(parts.get_match().range());
        // The last `:imagesdir:` above wins. With conditions in the page, any of them may be the last.
        let above = &declared[..declared.partition_point(|(at, _)| *at < target.start())];
        let in_force = if is_conditional { above } else { &above[above.len().saturating_sub(1)..] };
        let bases: Vec<ImageBase> =
            in_force.iter().map(|(_, folder)| ImageBase::Declared((*folder).to_owned())).collect();
        let path_span = match name.as_str() {
            "image" => {
                PathSpan { bases, ..PathSpan::new(target.range(), Form::Figure, LinkStyle::Raw).in_slot(Slot::Embed) }
            }
            "link" | "xref" | "include" => PathSpan::new(target.range(), Form::Link, LinkStyle::Word),
            other => PathSpan::new(target.range(), Form::Value, LinkStyle::Word).in_slot(Slot::call(other)),
        };
        document.add(in_antora(document, page, &path_span).unwrap_or(path_span));
        if let Some(list) = parts.get(5) {
            options(document, list.as_str());
        }
    }
    for parts in document.matches(&ATTRIBUTE, whole.clone()) {
        let (Some(value), slot) = (parts.get(2), Slot::key(&parts[1])) else { continue };
        if !slot.is_wording() {
            document.add(PathSpan::new(value.range(), Form::Value, LinkStyle::Word).in_slot(slot));
        }
    }
    html::read_tags(document, whole.clone());
    links::read_addresses(document, whole);
}

/// Reads the `list` in a macro's brackets, which starts with its alt text.
fn options(document: &mut Document<'_>, list: &str) {
    let named = document.matches(&OPTION, document.span(list));
    let whole = document.span(list);
    document.paint(whole.start..named.first().map_or(whole.end, |first| first.get_match().start()), Zone::Inert);
    for parts in named {
        let (Some(value), slot) = (parts.get(2).or(parts.get(3)), Slot::key(&parts[1])) else { continue };
        if slot.is_wording() {
            document.paint(value.range(), Zone::Inert);
        } else if slot.takes_image() || slot.name() == "link" {
            document.add(PathSpan::new(value.range(), Form::Value, LinkStyle::Word).in_slot(slot));
        }
    }
}

/// The reference as Antora reads it, if the page is in a module.
fn in_antora(document: &Document<'_>, page: &str, path_span: &PathSpan) -> Option<PathSpan> {
    let implied_family = (path_span.slot == Slot::Embed).then_some("image");
    let (path, base) = antora::resource(page, &document.text[path_span.span.clone()], implied_family)?;
    Some(PathSpan { span: document.span(path), form: Form::Figure, bases: vec![base], ..path_span.clone() })
}

/// A block whose closing `delimiter` is yet to come.
struct DelimitedBlock<'t> {
    start: usize,
    delimiter: &'t str,
    zone: Zone,
}

/// Listing and literal blocks. One with a style of its own, such as `[plantuml]`, is drawn.
fn read_blocks(document: &mut Document<'_>) {
    let mut open: Option<DelimitedBlock<'_>> = None;
    let mut previous = "";
    for (at, line) in document.lines(0..document.text.len()) {
        let content = line.trim_end();
        let is_delimiter = ["----", "....", "```"].iter().any(|mark| content.starts_with(mark));
        // Dashes under text of the same length underline a heading.
        let is_underline = content.len().abs_diff(previous.len()) <= 1 && previous.starts_with(char::is_alphanumeric);
        match open {
            Some(DelimitedBlock { start, delimiter, zone }) if content == delimiter => {
                for (at, line) in document.lines(start..at).filter(|(_, line)| !line.starts_with("include::")) {
                    document.paint(at..at + line.len(), zone);
                }
                open = None;
            }
            None if is_delimiter && !is_underline => {
                let is_plain = ["[source", "[listing", "[literal", "[,", "[#", "[.", "[[", "[subs"]
                    .iter()
                    .any(|start| previous.starts_with(start));
                let is_live = previous.starts_with('[') && (!is_plain || previous.contains("macros"));
                let zone = if is_live { Zone::Sealed } else { Zone::Inert };
                open = Some(DelimitedBlock {
                    start: at,
                    delimiter: content.trim_end_matches(char::is_alphanumeric),
                    zone,
                });
            }
            _ => {}
        }
        previous = content;
    }
}
