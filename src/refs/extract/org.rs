//! Org mode.

use super::{Document, Zone, fence, html, latex, links, template};
use crate::base::pattern::{group, patterns};
use crate::refs::LinkStyle;
use crate::refs::syntax::{Form, PathSpan, Slot};

patterns! {
    LINK = r"\[\[([^\[\]\n]+)\](?:\[([^\[\]\n]+)\])?\]|<(file:[^<>\n]+)>|(?-u:\b)(file:[^ \t\r\n\[\]<>]*[A-Za-z0-9])";
    KEYWORD = r"(?m)^[ \t]*#\+([A-Za-z_]+):[ \t]*([^\r\n]*)";
    VERBATIM = r"(?:^|[ \t\n(])(=[^ \t\n=](?:[^=\n]*[^ \t\n=])?=|~[^ \t\n~](?:[^~\n]*[^ \t\n~])?~)";
}

pub(super) fn read(document: &mut Document<'_>) {
    let whole = 0..document.text.len();
    read_blocks(document);
    document.mute(&VERBATIM, 1, whole.clone());
    for parts in document.matches(&LINK, whole.clone()) {
        document.obscure(parts.get_match().range());
        if let Some(target) = group(&parts, 1) {
            link(document, target);
        }
        match parts.get(2) {
            // A link whose description is an image shows that.
            Some(shown) if ["file:", "./", "../"].iter().any(|start| shown.as_str().starts_with(start)) => {
                link(document, shown.as_str())
            }
            Some(words) => document.paint(words.range(), Zone::Inert),
            None => {}
        }
    }
    html::read_tags(document, whole.clone());
    links::read(document, whole.clone());
    latex::read_macros(document, whole.clone(), &[]);
    template::read(document, whole.clone());
    links::read_addresses(document, whole.clone());
    for parts in document.matches(&KEYWORD, whole) {
        let (Some(value), slot) = (parts.get(2), Slot::key(&parts[1])) else { continue };
        if slot.is_wording() || slot.name() == "name" {
            document.paint(value.range(), Zone::Inert);
        } else {
            document.add(
                PathSpan::new(document.span(value.as_str().trim_end()), Form::Value, LinkStyle::Raw).in_slot(slot),
            );
        }
    }
}

fn link(document: &mut Document<'_>, target: &str) {
    // An attachment lies in a folder that is named after its heading's id.
    let (path, form) = match target.strip_prefix("attachment:") {
        Some(name) => (name, Form::Value),
        None => (target, Form::Link),
    };
    let path = path.split("::").next().unwrap_or(path);
    document.add(PathSpan::new(document.span(path), form, LinkStyle::Raw));
}

/// Examples, and source blocks, which are run if they have results to export.
fn read_blocks(document: &mut Document<'_>) {
    let mut open: Option<(usize, String)> = None;
    for (at, line) in document.lines(0..document.text.len()) {
        let content = line.trim().to_ascii_lowercase();
        if let Some(header) = content.strip_prefix("#+begin_src").or(content.strip_prefix("#+begin_example")) {
            let is_run = [":results", ":exports", ":file", ":tangle"].iter().any(|option| header.contains(option));
            let language = header.split_whitespace().next().unwrap_or_default();
            open = Some((at + line.len(), if is_run { format!("{{{language}}}") } else { language.to_owned() }));
        } else if content.starts_with("#+end_")
            && let Some((start, info)) = open.take()
        {
            fence::read_block(document, &info, start..at);
        }
    }
}
