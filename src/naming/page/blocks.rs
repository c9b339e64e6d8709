//! Cuts a page of any markup language into headings, sentences, images and listings.
//!
//! Listings, images and tags are first covered with marks of the same length, so that what is left can be read
//! line by line and every offset still holds.

use std::collections::HashMap;
use std::ops::Range;

use super::comments::Comments;
use super::figure::{self, Figure};
use super::markup::{self, plain};
use crate::base::paths;
use crate::base::pattern::{capture, patterns};

// The marks are control characters, which a page's own text does without.
const FILLER: u8 = 0;
const FIGURE: char = '\u{1}';
const LISTING: char = '\u{2}';
/// Followed by its level.
const HEADING: char = '\u{3}';

patterns! {
    FRONT_MATTER = r"\A\x{feff}?(?:---|\+\+\+)\r?\n(?s:.*?)\n(?:---|\+\+\+|\.\.\.)[ \t]*\r?\n";
    TITLE = r"(?mi)^(?:#\+)?title[ \t]*[:=]+[ \t]*(?:[>|][-+]?\r?\n[ \t]+)?(.+)$|<title>([^<]*)|^\\title\{([^}]*)";
    LATEX_HEADING = r"^\\(chapter|section|subsection|subsubsection|paragraph)\*?\{([^}]*)\}";
    HIDDEN = r"(?s)<script.*?</script>|<style.*?</style>|<title>.*?</title>|<nav.*?</nav>|\$\$[^$]*\$\$";
    TAG = r#"</?([A-Za-z][A-Za-z0-9]*)(?:[ \t\r\n](?:"[^"\n]*"|[^<>\x01\x02])*)?/?>|\{[%{][^{}\x01\x02]*[%}]\}"#;
    TAG_TITLE = r#"(?:title|label)="([^"]+)""#;
    // In Markdown, `=== "Title"` opens a tab.
    MARKED_HEADING = r#"^(?:[-*] +)?(#{1,6})[ \t]+(.*)|^(={1,6})[ \t]+([^" ].*)"#;
    ITEM = r"^(?:(?:[-*+•>]|[0-9]{1,2}[.)]|[a-z][.)])[ \t]+|>)+";
    NO_PROSE = r"^(?:import |export |#(?:set|show|let|import|figure)[ (]|\\[a-z]+(?:[{\[]|$)|[,)]+$|:::|\.\. |:[a-z-]+:|#\+|\[[^\]]+\]: |[a-z-]+:: |[|: -]+$|\|.*\|.*\|)";
}

pub(super) struct Block {
    pub(super) range: Range<usize>,
    /// The block of the heading that it stands under.
    pub(super) section: Option<usize>,
    /// Whether a blank line or a heading comes before it.
    pub(super) is_apart: bool,
    pub(super) content: Content,
}

pub(super) enum Content {
    Heading { level: usize, text: String },
    Sentence(Sentence),
    Figure(Figure),
    Listing(String),
}

pub(super) struct Sentence {
    pub(super) text: String,
    pub(super) indent: usize,
    pub(super) opens_item: bool,
    /// Whether it heads what follows without being a heading.
    pub(super) is_label: bool,
    /// Whether it speaks of the image before it, and so not of the next.
    pub(super) is_about_the_last_image: bool,
}

impl Content {
    pub(super) fn heading(&self) -> Option<(usize, &str)> {
        if let Self::Heading { level, text } = self { Some((*level, text)) } else { None }
    }

    pub(super) fn sentence(&self) -> Option<&Sentence> {
        if let Self::Sentence(sentence) = self { Some(sentence) } else { None }
    }

    pub(super) fn figure(&self) -> Option<&Figure> {
        if let Self::Figure(figure) = self { Some(figure) } else { None }
    }

    /// What a reader sees of it.
    pub(super) fn texts(&self) -> Vec<&str> {
        match self {
            Self::Heading { text, .. } | Self::Sentence(Sentence { text, .. }) => vec![text],
            Self::Figure(figure) => vec![&figure.alt, &figure.caption],
            Self::Listing(_) => Vec::new(),
        }
    }
}

pub(super) struct Parts {
    /// The title that the page declares.
    pub(super) title: Option<String>,
    pub(super) blocks: Vec<Block>,
    pub(super) comments: Comments,
}

pub(super) fn read(page: &str, text: &str) -> Parts {
    let body = FRONT_MATTER.find(text).map_or(0, |found| found.end());
    let head = &text[..text.floor_char_boundary(if body > 0 { body } else { 400 })];
    let title = capture(&TITLE, head).map(|title| plain(title.trim().trim_matches(['"', '\''])));

    let source = markup::with_lines(page, text);
    let mut covered = source.replace([FIGURE, LISTING, HEADING], " ");
    covered = cover(&covered, std::iter::once((0..body, String::new())));
    covered = cover(&covered, markup::listings(&covered).into_iter().map(|range| (range, format!("{LISTING}\n"))));
    let comments = Comments::of(page, &covered);
    covered = cover(&covered, comments.0.iter().map(|range| (range.clone(), String::new())));
    covered = cover(&covered, HIDDEN.find_iter(&covered).map(|found| (found.range(), String::new())));
    let figures = figure::find(&covered);
    covered = cover(&covered, figures.iter().map(|(range, _)| (range.clone(), FIGURE.to_string())));
    covered = cover(&covered, TAG.captures_iter(&covered).map(|tag| (tag.get_match().range(), stand_in(&tag))));

    let is_shown = |range: &Range<usize>| range.start >= body && !comments.contain(range.start);
    let listings = markup::listings(&source).into_iter().filter(is_shown);
    let mut blocks: Vec<(Range<usize>, Content)> = prose(&covered, paths::has_extension(page, "org"));
    blocks.extend(listings.map(|range| (range.clone(), Content::Listing(source[range].to_owned()))));
    blocks.extend(figures.into_iter().map(|(range, figure)| (range, Content::Figure(figure))));
    blocks.sort_by_key(|(range, _)| range.start);
    Parts { title, blocks: in_sections(blocks, &source), comments }
}

/// `text` with each range, which are in order, overwritten by its mark and filled up.
fn cover(text: &str, marks: impl Iterator<Item = (Range<usize>, String)>) -> String {
    let mut covered = String::with_capacity(text.len());
    for (range, mark) in marks {
        covered.push_str(&text[covered.len()..range.start]);
        covered.push_str(if mark.len() <= range.len() { &mark } else { "" });
        covered.extend(std::iter::repeat_n(char::from(FILLER), range.end - covered.len()));
    }
    covered.push_str(&text[covered.len()..]);
    covered
}

/// What a tag means for the text around it.
fn stand_in(tag: &regex::Captures<'_>) -> String {
    let name = tag.get(1).map_or(String::new(), |name| name.as_str().to_ascii_lowercase());
    match (name.as_bytes(), capture(&TAG_TITLE, &tag[0])) {
        ([b'h', level @ b'1'..=b'6'], _) if !tag[0].starts_with("</") => format!("\n{HEADING}{}", char::from(*level)),
        (b"b" | b"strong" | b"mark" | b"code" | b"kbd" | b"summary", _) => "**".to_owned(),
        (b"a" | b"i" | b"em" | b"u" | b"span" | b"font" | b"sub" | b"sup" | b"small", _) => String::new(),
        // A tab, a step or an accordion.
        (_, Some(title)) => format!("\n**{title}**\n"),
        _ => "\n\n".to_owned(),
    }
}

/// The headings and sentences of a covered page.
fn prose(covered: &str, is_org: bool) -> Vec<(Range<usize>, Content)> {
    let mut found = Vec::new();
    let mut paragraph: Option<(Range<usize>, String)> = None;
    let (mut underlines, mut is_output, mut at) = (Vec::new(), false, 0);
    for piece in covered.split_inclusive(['\n', FIGURE]) {
        let range = at + piece.len() - piece.trim_start_matches(char::from(FILLER)).len()..at + piece.len();
        at += piece.len();
        let line = piece.replace([char::from(FILLER), FIGURE, '\u{feff}'], "");
        let content = line.trim();
        // What a notebook's cell printed is indented below it.
        is_output = content.ends_with(LISTING) || (is_output && (content.is_empty() || line.starts_with("    ")));
        let rule = content.chars().next().filter(|mark| {
            content.len() >= 3 && "=-~^*".contains(*mark) && content.chars().all(|character| character == *mark)
        });
        let is_title = |(_, text): &mut (Range<usize>, String)| {
            text.len() < 80 && text.starts_with(char::is_alphanumeric) && !text.ends_with(['.', ':'])
        };
        // An underlined line is a heading. Its level goes by the order in which the page first uses each mark.
        if let Some(mark) = rule
            && let Some((range, text)) = paragraph.take_if(is_title)
        {
            if !underlines.contains(&mark) {
                underlines.push(mark);
            }
            let level = 1 + underlines.iter().take_while(|known| **known != mark).count();
            found.push((range, Content::Heading { level, text: plain(&text) }));
            continue;
        }
        match &mut paragraph {
            Some((whole, text)) if content.starts_with(char::is_lowercase) && !ITEM.is_match(content) => {
                whole.end = range.end;
                text.extend([" ", content]);
                continue;
            }
            _ => found.extend(paragraph.take().into_iter().flat_map(sentences)),
        }
        if !is_output && let Some((level, text)) = heading(content, is_org) {
            found.push((range, Content::Heading { level, text: plain(text) }));
        } else if !(content.is_empty() || is_output || rule.is_some() || NO_PROSE.is_match(content)) {
            paragraph = Some((range, line.trim_end().to_owned()));
        }
    }
    found.extend(paragraph.into_iter().flat_map(sentences));
    found
}

fn heading(line: &str, is_org: bool) -> Option<(usize, &str)> {
    if let Some(rest) = line.strip_prefix(HEADING) {
        return Some((rest.get(..1)?.parse().ok()?, &rest[1..]));
    } else if is_org {
        return line
            .split_once("* ")
            .filter(|(stars, _)| stars.chars().all(|star| star == '*'))
            .map(|(stars, text)| (stars.len() + 1, text));
    }
    if let Some(parts) = LATEX_HEADING.captures(line) {
        let levels = ["chapter", "section", "subsection", "subsubsection", "paragraph"];
        return Some((1 + levels.iter().position(|level| *level == &parts[1])?, parts.get(2)?.as_str()));
    }
    let parts = MARKED_HEADING.captures(line)?;
    let mut parts = parts.iter().skip(1).flatten();
    Some((parts.next()?.len(), parts.next()?.as_str()))
}

/// The sentences of a paragraph, which all get its range. One that is all code is a listing.
fn sentences((range, paragraph): (Range<usize>, String)) -> Vec<(Range<usize>, Content)> {
    let content = paragraph.trim_start();
    let marker = ITEM.find(content).map_or("", |marker| marker.as_str());
    let indent = paragraph[..paragraph.len() - content.len()].replace('\t', "    ").len() + marker.len();
    let content = &content[marker.len()..];
    let content =
        ["!!! ", "??? ", "=== ", "title: "].iter().find_map(|opener| content.strip_prefix(opener)).unwrap_or(content);
    if let Some(command) =
        content.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).filter(|rest| !rest.contains('`'))
    {
        return vec![(range, Content::Listing(command.to_owned()))];
    }
    let text = plain(content);
    let is_stressed = text.starts_with('“') && text.trim_end_matches([':', ' ']).ends_with('”');
    let is_label = text.split(' ').count() <= 7 && (is_stressed || marker.starts_with('>'));
    let sentence = |(position, text): (usize, &str)| {
        let opens_item = position == 0 && !marker.is_empty();
        (
            range.clone(),
            Content::Sentence(Sentence {
                text: text.to_owned(),
                indent,
                opens_item,
                is_label,
                is_about_the_last_image: false,
            }),
        )
    };
    markup::sentences(&text).enumerate().map(sentence).collect()
}

/// Makes blocks of the `contents`, each of which knows the heading that it stands under.
fn in_sections(contents: Vec<(Range<usize>, Content)>, source: &str) -> Vec<Block> {
    let mut uses: HashMap<String, usize> = HashMap::new();
    for (_, text) in contents.iter().filter_map(|(_, content)| content.heading()) {
        *uses.entry(text.to_lowercase()).or_default() += 1;
    }
    // The level and the block of each heading whose section has not ended, the outermost first.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut follows_heading = true;
    let block = |(number, (range, content)): (usize, (Range<usize>, Content))| {
        // A heading that keeps coming back, such as "Output", is part of the section before it at any level.
        let level =
            content.heading().map(|(level, text)| if uses[&text.to_lowercase()] > 2 { level + 6 } else { level });
        if let Some(level) = level {
            open.retain(|(outer, _)| *outer < level);
        }
        let section = open.last().map(|(_, number)| *number);
        open.extend(level.map(|level| (level, number)));
        let before = source.get(..range.start).unwrap_or_default();
        let line_breaks = before[before.trim_end().len()..].matches('\n').count();
        let is_apart = follows_heading || level.is_some() || line_breaks > 1;
        follows_heading = level.is_some();
        Block { range, section, is_apart, content }
    };
    contents.into_iter().enumerate().map(block).collect()
}
