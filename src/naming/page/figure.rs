//! The images of a page, each with its alt text and its caption.

use std::ops::Range;

use super::markup::plain;
use super::{card, description};
use crate::base::pattern::{capture, group, patterns};

/// How far from an image its caption is looked for, in bytes.
const REACH: usize = 800;

macro_rules! numbered_caption {
    () => {
        r"(?:Fig(?:ure|\.)?|Abb\.|Abbildung|Figura|Рис\.|Рисунок|图|圖|図|그림) ?[0-9].*"
    };
}

patterns! {
    /// The one group that takes part holds the alt text.
    IMAGE = concat!(
        r"!\[\[[^\]|\n]*(?:\|([^\]|\n]*))?[^\]\n]*\]\]",
        r"|!\[((?:[^\[\]\n]|\n[ \t>]*[^\[\] \t\r\n>]|\[[^\]\n]*\])*)\](?:\((?:<[^>\n]*>|[^()\n]|\([^()\n]*\))*\)|\[[^\]\n]*\])(?:\{[^}\n]*\})?",
        r#"|<(?:img[ \t\r\n]|[A-Z][A-Za-z]*[ \t\r\n][^<>]*?src=)(?:"[^"\n]*"|[^<>])*>"#,
        r"|\{[{%][^{}]*\.(?i-u:png|jpe?g|gif|svg|webp)[^{}]*[%}]\}",
        r"|(?:\.\. (?:\|[^|\n]*\| )?(?:image|figure)::|(?:```|:::)\{(?:image|figure)\}).*(?:\n[ \t]*:.*)*",
        r#"|(?-u:\b)image\([ \t\r\n]*"[^"\n]+"(?:"[^"\n]*"|[^()"])*\)"#,
        r"|image::?[^\[\n]+\[([^\],\n]*)[^\]\n]*\]",
        r"|\[\[(?:file:)?[^\]\n]+\.(?i-u:png|jpe?g|gif|svg|webp)\]\]|\\includegraphics[^{\n]*\{[^}\n]*\}"
    );
    ALT = r#"(?:[ \t\n{]alt=\{?(?:"([^"]*)"|'([^']*)'))|:alt:(.*)|alt: *"([^"]*)""#;
    TITLE = r#"[ \t\n{](?:caption|title)=\{?(?:"([^"]*)"|'([^']*)')|[ \t]"([^"\n]+)"\)"#;
    CAPTION_BEFORE = concat!(
        r#"caption="([^"]*)"[^<>]*>[ \t\r\n]*\z|(?m:^)(?:\.([A-Za-z].*)|(?i-u:#\+caption:)(.*))\n(?:[#\[].*\n)*\z"#,
        r"|caption: *\[([^\]]*)\],[ \t\r\n]*\z|\\caption\{([^}]*)\}(?:[ \t\r\n]|\\label\{[^}]*\}|\\centering)*\z"
    );
    CAPTION_AFTER = concat!(
        r"\A(?:\]\([^)\n]*\))?(?:[ \t\r\n]|</?[a-z]+ ?/?>)*(?:<figcaption[^>]*>(?s:(.*?))</figcaption>|(?:\\(?:label\{[^}]*\}|centering)[ \t\r\n]*)*\\caption\{([^}]*)\}",
        r#"|,[^()\[\]]*caption: *(?:\[([^\]]*)\]|"([^"]*)")"#,
        r"|<(?:em|i|sub|small)>([^<]+)</[a-z]+>)",
        r"|\A(?:</a>)?[ \t\r\n]*<br ?/?>([^<|\n]+)(?:</(?:td|p|div|center)>|\|)"
    );
    /// A numbered line or one in italics. No markup ties it to an image, so it may be the caption of either neighbour.
    LINE_BELOW = concat!(
        r"\A(?:\]\([^)\n]*\))?(?:[ \t\r\n]|</?[a-z]+ ?/?>)*[*_]*(",
        numbered_caption!(),
        r")|\A[ \t\\]*\r?\n(?:\r?\n)?[ \t]*[*_]([^*_\n]+)[*_][ \t\r]*(?:\n|\z)"
    );
    LINE_ABOVE = concat!(r"(?m:^)[ \t]*(?:[*_]*(", numbered_caption!(), r")|[*_]([^*_\n]+)[*_])[ \t\r\n]*\z");
    /// A line break in a text, with the marks of the quotation that it stands in.
    WRAP = r"\n[ \t>]*";
    RST_CAPTION = r"\A\r?\n[ \t\r]*\n {2,4}([^ :].*)";
    LABEL = r"^[ \t]*(?:\[([^\]]+)\]:|import +([A-Za-z0-9_]+) +from|const +([A-Za-z0-9_]+) *=|\.\. \|([^|]+)\|)";
    LINK_TEXT = r"\[([^\[\]]*)\]\([^()]*\z";
}

pub(super) struct Figure {
    pub(super) alt: String,
    pub(super) caption: String,
}

/// Each image with where it stands, the caption after it included.
pub(super) fn find(text: &str) -> Vec<(Range<usize>, Figure)> {
    let (mut figures, mut at) = (Vec::new(), 0);
    let has_captions_above = has_captions_above(text);
    while let Some(parts) = IMAGE.captures_at(text, at) {
        let tag = parts.get_match();
        let alt = group(&parts, 1).or_else(|| capture(&ALT, tag.as_str())).unwrap_or_default();
        let alt = WRAP.replace_all(alt, " ");
        let (above, below) = around(text, tag.range());
        let marked = if tag.as_str().contains("figure::") { &RST_CAPTION } else { &CAPTION_AFTER }.captures(below);
        let (line_above, line_below) =
            if has_captions_above { (capture(&LINE_ABOVE, above), None) } else { (None, LINE_BELOW.captures(below)) };
        let marked = marked.or(line_below);
        let marked = marked.and_then(|parts| Some((group(&parts, 1)?, parts[0].trim_end_matches(['|', '\n']).len())));
        let (after, length) = marked.or_else(|| card::caption(above, below)).unzip();
        // The first of these that says something wins. They go from what is tied closest to the image to what is only
        // near it.
        let captions =
            [after, capture(&CAPTION_BEFORE, above), line_above, capture(&TITLE, tag.as_str()), table_header(above)];
        let caption =
            captions.into_iter().flatten().map(|text| description(&plain(text))).find(|text| !text.is_empty());
        at = tag.end() + length.unwrap_or_default();
        let figure = Figure { alt: description(&plain(&alt)), caption: caption.unwrap_or_default() };
        figures.push((tag.start()..at, figure));
    }
    figures
}

/// The text within reach above and below the image at `range`.
fn around(text: &str, range: Range<usize>) -> (&str, &str) {
    let above = &text[text.ceil_char_boundary(range.start.saturating_sub(REACH))..range.start];
    (above, &text[range.end..text.floor_char_boundary(range.end + REACH)])
}

/// Whether more of a page's images have a caption's line above them than below. A line between two images counts for both,
/// so it is the first image or the last that decides.
fn has_captions_above(text: &str) -> bool {
    let (mut lines_above, mut lines_below): (usize, usize) = (0, 0);
    for (above, below) in IMAGE.find_iter(text).map(|tag| around(text, tag.range())) {
        lines_above += usize::from(LINE_ABOVE.is_match(above));
        lines_below += usize::from(LINE_BELOW.is_match(below));
    }
    lines_above > lines_below
}

/// In a Markdown table, the words that head the column or the row which `above` ends in.
fn table_header(above: &str) -> Option<&str> {
    let mut rows = above.rsplit('\n').map(str::trim).take_while(|row| row.starts_with('|'));
    let row = rows.next()?;
    let is_words = |cell: &&str| cell.contains(char::is_alphabetic) && !cell.contains("![") && !cell.contains("<img");
    let column = row.matches('|').count();
    let in_row = row.split('|').take(column).find(is_words);
    in_row.or_else(|| rows.filter_map(|row| row.split('|').nth(column)).find(is_words))
}

/// The text before `at` on its line.
fn line_before(text: &str, at: usize) -> &str {
    let near = text.get(text.ceil_char_boundary(at.saturating_sub(REACH))..at).unwrap_or_default();
    near.rsplit('\n').next().unwrap_or(near)
}

/// The label, if the name at `at` stands in a definition or an import.
pub(super) fn label(text: &str, at: usize) -> Option<&str> {
    capture(&LABEL, line_before(text, at))
}

/// Where the page shows the image that `label` stands for.
pub(super) fn use_of(label: &str, text: &str) -> Option<usize> {
    text.match_indices(label).map(|(at, _)| at).find(|at| {
        let after = &text[at + label.len()..];
        let is_bracketed = text[..*at].ends_with(['[', '{', '|']) && after.starts_with([']', '}', '|']);
        is_bracketed && !after[1..].starts_with(':') && !line_before(text, *at).starts_with(".. ")
    })
}

/// The words of a plain link whose destination `at` lies in.
pub(super) fn link_text(text: &str, at: usize) -> String {
    description(&plain(capture(&LINK_TEXT, line_before(text, at)).unwrap_or_default()))
}
