//! From marked-up text to what a reader sees.

use std::ops::Range;

use crate::base::paths;
use crate::base::pattern::patterns;
use crate::base::text::{squeeze, with_line_feeds};

/// The characters of a paragraph that are read.
const LONGEST: usize = 2000;

patterns! {
    EMPHASIS = r#"\*\*+([^*]+)\*\*+|==([^=]+)==|`+([^`]+)`+|"([^"]+)"|\*([^* ][^*]*)\*|(?:^| )_+([^_]+)_+|(?:^| )'([^']+)'"#;
    WIKI_LINK = r"\[\[(?:[^\]|]*\|)?([^\]]*)\]\]";
    MARKUP = concat!(
        r"!\[[^\]]*\](?:\([^)]*\)|\[[^\]]*\])?|\]\([^)]*\)|\]\[[^\]]*\]|</?[A-Za-z][^>]*>|\{(?:[#:{%]| ?\.[a-z])[^}]*\}+",
        r"|https?://[^ ]+|:[a-z][a-z0-9_-]+:|\[![a-zA-Z-]+(?:\|[^\]]*)?\][-+]?|\[\^[^\]]*\]|\[[ x]\] "
    );
    ABBREVIATION = r"(?-u:\b)(St|Mt|Dr|Mr|Ms|No|Fig|vs)\. ";
    MATH = r"\$[^$ ][^$]*\$";
    /// Before a letter, a backslash parts a path's folders.
    ESCAPE = r"\\([^A-Za-z]|$)";
    CELL_LINE = r#"(?m)^ *"(?:[a-z_/]+": .*|(.*?)(?:\\n)?",?\r?)$"#;
}

/// Text without its markup. What was emphasised stands in “quotes”.
pub(super) fn plain(marked_up: &str) -> String {
    let marked_up = &marked_up[..marked_up.floor_char_boundary(LONGEST)];
    let text = WIKI_LINK.replace_all(marked_up, "$1");
    let text = MARKUP.replace_all(&text, " ");
    let text = ABBREVIATION.replace_all(&text, "$1 ");
    let text = MATH.replace_all(&text, ",");
    let text = EMPHASIS.replace_all(&text, " “$1$2$3$4$5$6$7”");
    let text = ESCAPE.replace_all(&text, "$1");
    // Any other `#` is markup.
    let text = html_escape::decode_html_entities(&text).replace("C#", "C♯");
    let text = text.replace(['*', '`', '[', ']', '#', '"', '~', '\u{2}'], "");
    let text = squeeze(&text, LONGEST);
    if text.contains(char::is_alphanumeric) {
        text.trim_matches(['-', '_', ' ', '|']).to_owned()
    } else {
        String::new()
    }
}

pub(super) fn sentences(paragraph: &str) -> impl Iterator<Item = &str> {
    let parts =
        paragraph.split(". ").flat_map(|part| part.split(['。', '!', '！', '？'])).flat_map(|part| part.split("? "));
    parts.map(str::trim).filter(|sentence| sentence.chars().filter(|one| one.is_alphabetic()).count() > 1)
}

/// `text`, just as long, with `\n` as its line end, and a notebook's cells without the JSON around their lines.
pub(super) fn with_lines(page: &str, text: &str) -> String {
    if !paths::has_extension(page, "ipynb") {
        return with_line_feeds(text).into_owned();
    }
    let unwrap = |line: &regex::Captures<'_>| {
        let (whole, inside) = (line.get_match(), line.get(1).filter(|inside| inside.len() < LONGEST));
        let (before, content) = inside.map_or((0, ""), |inside| (inside.start() - whole.start(), inside.as_str()));
        ["\n".repeat(before), content.replace("\\\"", " \""), " ".repeat(whole.len() - before - content.len())].concat()
    };
    CELL_LINE.replace_all(text, unwrap).into_owned()
}

/// A fenced block whose end has not been reached yet.
struct OpenFence<'t> {
    start: usize,
    opener: &'t str,
    is_code: bool,
}

/// The fenced blocks that hold code. Callouts and directives hold prose.
pub(super) fn listings(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut at) = (Vec::new(), 0);
    let mut open: Option<OpenFence<'_>> = None;
    for line in text.split_inclusive('\n') {
        let content = line.trim().trim_start_matches(['>', '-', ' ']);
        let (fence, info) = content.split_at(content.len() - content.trim_start_matches(['`', '~']).len());
        match open {
            Some(OpenFence { start, opener, is_code })
                if fence.starts_with(opener) || line.trim_end().ends_with(opener) =>
            {
                if is_code {
                    found.push(start..at + line.len());
                }
                open = None;
            }
            // A bare row of tildes underlines a heading.
            None if fence.len() >= 3 && !info.contains('`') && !(fence.starts_with("~~~~") && info.is_empty()) => {
                let is_prose = ["ad-", "{figure", "{image", "{note", "image"].iter().any(|kind| info.starts_with(kind));
                open = Some(OpenFence { start: at, opener: fence, is_code: !is_prose });
            }
            _ => {}
        }
        at += line.len();
    }
    found
}
