//! Jupyter notebooks, as they are saved: each line of a cell is a JSON string on a line of its own.

use std::ops::Range;

use super::{Document, Zone, fence, markup, strings};
use crate::base::pattern::patterns;
use crate::refs::syntax::Form;

patterns! {
    /// A notebook keeps pasted images inside itself, under their names.
    ATTACHMENT = r#""[^"\n]*" *: *\{"#;
    /// An embedded picture, which is most of the file.
    PICTURE = r#""image/(?:png|jpeg|gif)" *: *"[^"]*""#;
}

pub(super) fn read(document: &mut Document<'_>) {
    let whole = 0..document.text.len();
    for pattern in [&PICTURE, &ATTACHMENT] {
        document.mute(pattern, 0, whole.clone());
    }
    let (mut is_code_cell, mut source_start) = (false, None);
    let (mut pages, mut programs): (Vec<Range<usize>>, Vec<Range<usize>>) = Default::default();
    for (at, line) in document.lines(whole.clone()) {
        let content = line.trim().trim_end_matches(',');
        if content.starts_with("\"cell_type\"") {
            is_code_cell = content.contains("\"code\"");
        } else if content == "\"source\": [" {
            source_start = Some(at + line.len());
        } else if content == "]"
            && let Some(start) = source_start
        {
            source_start = None;
            if !is_code_cell {
                pages.push(start..at);
            }
        }
        let string =
            content.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|string| !string.contains("\": "));
        match string.map(|string| document.span(string.trim_end_matches("\\n"))) {
            // Text, and what a cell once printed.
            Some(words) if !(is_code_cell && source_start.is_some()) => document.paint(words, Zone::Prose),
            _ => programs.push(at..at + line.len()),
        }
    }
    for page in pages {
        fence::read_lines(document, page);
    }
    markup(document, whole);
    for line in programs {
        strings::read(document, line, Form::Literal);
    }
}
