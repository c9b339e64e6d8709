//! What a page says about an image that it shows.

use super::format::Format;
use super::zones::{self, Zone, Zones};
use crate::base::paths;
use crate::base::pattern::{capture, patterns};
use crate::base::text::squeeze;

/// How far from the image its description is looked for, in bytes.
const NEARBY: usize = 1500;

/// All of it is plain text, and any of it may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PageContext {
    /// The page's path.
    pub(crate) page: String,
    pub(crate) alt: String,
    /// A caption or a title attribute.
    pub(crate) caption: String,
    /// The label of a reference definition, or the name of an import.
    pub(crate) label: String,
    pub(crate) heading: String,
    /// The last sentence before the image, unless another image or a heading lies between.
    pub(crate) introduction: String,
    /// The first sentence after it, likewise.
    pub(crate) sequel: String,
    pub(crate) title: String,
    /// Whether other images stand under the same heading.
    pub(crate) shares_heading: bool,
    /// Whether another of them has the same alt text.
    pub(crate) shares_alt: bool,
}

patterns! {
    LABEL = r#"^\s*(?:\[([^\]]+)\]:|import\s+(\w+)\s+from|const\s+(\w+)\s*=|\.\. \|([^|]+)\|)"#;
    ALT_BEFORE = r"\[((?:[^\[\]]|\[[^\]]*\])*)\][(\[][^)\]]*$";
    ALT_AFTER = r#"^[^\]|\s]*\\?\|([^\]|]*)(?:\|[^\]]*)?\]\]|^\[([^\],]*)[\],]|^\s*\n(?:\s+:.*\n)*?\s+:alt:(.*)"#;
    ALT_ATTRIBUTE = r#"\balt=\{?(?:"([^"]*)"|'([^']*)')"#;
    TITLE_ATTRIBUTE = r#"\b(?:title|caption)=\{?(?:"([^"]*)"|'([^']*)')"#;
    CAPTION_AFTER = r#"^>?\s+"([^"\n]+)"\)|(?s:^[^\n]*\s*(?:</?[a-z]+>\s*)*<figcaption[^>]*>(.*?)</figcaption)|^[^\n]*\n\s*[*_]([^*_\n]{1,80})[*_]\s*\n|^\s*\n(?:\s+:.*\n)*\s*\n {3}(\S.*)"#;
    PAGE_TITLE = r#"(?m)^title\s*[:=]\s*(.+)$|<title>([^<]*)"#;
    // In Markdown, `=== "Title"` opens a tab.
    HEADING = r#"^\s{0,3}(?:#{1,6}\s+(.+)|={1,6}\s+([^"\s].*))|<h[1-6][^>]*>(.+?)</h"#;
    IMAGE = r"(?i)!\[|<img\b|image::?|figure::|\{\{<\s*figure";
    EMPHASIS = r#"\*\*([^*]+)\*\*|==([^=]+)==|`([^`]+)`|"([^"]+)"|\*([^* ][^*]*)\*"#;
    MARKUP = r"!\[\[[^\]]*\]\]|!\[[^\]]*\](?:\([^)]*\)|\[[^\]]*\])?|\]\([^)]*\)|\]\[[^\]]*\]|<[^>]*>|\{[^}]*\}+|https?://\S+|:[a-z0-9_-]+:|\[![a-zA-Z]+\]|\$[^$]*\$|\\n";
}

impl PageContext {
    /// The context of the name at `name` in `text`.
    pub(crate) fn new(page: &str, text: &str, name: std::ops::Range<usize>) -> Self {
        let text = &*zones::with_line_feeds(text);
        let mut context = Self { page: page.to_owned(), ..Self::default() };
        let (Some(before), Some(_)) = (text.get(..name.start), text.get(name.end..)) else { return context };
        let zones = Zones::new(text, Format::of(page));
        let label = capture(&LABEL, last_line(before)).unwrap_or_default();
        let shown = (!label.is_empty()).then(|| use_of(label, text, &zones)).flatten().unwrap_or(name);
        let above = &text[text.ceil_char_boundary(shown.start.saturating_sub(NEARBY))..shown.start];
        let below = &text[shown.end..text.floor_char_boundary(shown.end + NEARBY)];
        let tag = enclosing_tag(above, below);
        let alt = capture(&ALT_ATTRIBUTE, &tag)
            .or_else(|| capture(&ALT_BEFORE, last_line(above)))
            .or_else(|| capture(&ALT_AFTER, below));
        context.label = plain(label);
        context.alt = plain(alt.unwrap_or_default());
        context.caption =
            plain(capture(&TITLE_ATTRIBUTE, &tag).or_else(|| capture(&CAPTION_AFTER, below)).unwrap_or_default());

        let body = zones::front_matter(text).map_or(0, |(range, _)| range.end);
        let headings = headings(text, body, &zones);
        let position = headings.partition_point(|(start, ..)| *start <= shown.start);
        let current = position.checked_sub(1).map(|position| &headings[position]);
        let section = current.map_or(body, |(_, end, _)| *end).min(shown.start)
            ..headings.get(position).map_or(text.len(), |(start, ..)| *start).max(shown.end);
        let declared = capture(&PAGE_TITLE, &text[..text.floor_char_boundary(if body > 0 { body } else { NEARBY })])
            .map(|title| plain(title.trim().trim_matches('"')));
        context.title = declared.or_else(|| headings.first().map(|(.., heading)| heading.clone())).unwrap_or_default();
        if shown.start >= body {
            context.heading = current.map(|(.., heading)| heading.clone()).unwrap_or_default();
            context.shares_heading = IMAGE.find_iter(&text[section.clone()]).nth(1).is_some();
            let is_repeated = |form: String| text[section.clone()].matches(&form).nth(1).is_some();
            context.shares_alt = !context.alt.is_empty()
                && [format!("![{}]", context.alt), format!("alt=\"{}\"", context.alt)].into_iter().any(is_repeated);
            let is_text = |(at, _): &(usize, &str)| zones.at(*at).0 == Zone::Text;
            let start = section.start.max(shown.start - above.len());
            let mut earlier: Vec<(usize, &str)> = zones::lines(text, start..shown.start).filter(is_text).collect();
            let own_line = earlier.pop_if(|(_, line)| !line.ends_with('\n')).map_or("", |(_, line)| line);
            let own_line = &own_line[..own_line.rfind("![").max(own_line.rfind('<')).unwrap_or(0)];
            // Of two images on a line, the text above introduces the first.
            let own_text = own_line.rsplit_once("![").map_or(own_line, |(_, rest)| {
                rest.split_once("]]").or(rest.split_once(')')).map_or("", |(_, rest)| rest)
            });
            let paragraph = match plain(own_text) {
                words if words.is_empty() && own_text == own_line => {
                    nearest_paragraph(earlier.iter().rev().map(|(_, line)| *line), true)
                }
                words => words,
            };
            context.introduction = sentences(&paragraph).last().unwrap_or_default().to_owned();
            let later = zones::lines(text, shown.end..section.end.min(shown.end + below.len())).skip(1).filter(is_text);
            context.sequel =
                sentences(&nearest_paragraph(later.map(|(_, line)| line), false)).next().unwrap_or_default().to_owned();
        }
        context
    }

    /// The page's own name: its folder's where it is called `index` or `README`.
    pub(crate) fn page_name(&self) -> &str {
        let stem = paths::stem(&self.page);
        let is_default = ["index", "_index", "readme"].iter().any(|default| stem.eq_ignore_ascii_case(default));
        if is_default { paths::name(paths::folder(&self.page)) } else { stem }
    }
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or(text)
}

/// Where the page shows the image that `label` stands for.
fn use_of(label: &str, text: &str, zones: &Zones) -> Option<std::ops::Range<usize>> {
    let is_use = |(at, _): &(usize, &str)| {
        let (before, after) = (&text[..*at], &text[at + label.len()..]);
        let is_bracketed =
            before.ends_with(['[', '{', '|']) && after.starts_with([']', '}', '|']) && !after[1..].starts_with(':');
        is_bracketed && !last_line(before).starts_with(".. ") && zones.at(*at).0 == Zone::Text
    };
    text.match_indices(label).find(is_use).map(|(at, _)| at..at + label.len())
}

/// The HTML tag or shortcode that the image stands in.
fn enclosing_tag(above: &str, below: &str) -> String {
    let start =
        above.rsplit_once('<').map(|(_, start)| start).filter(|start| !start.contains('>') && start.contains('='));
    start.map_or_else(String::new, |start| format!("{start}{}", below.split('>').next().unwrap_or_default()))
}

/// Each heading with where it starts and ends.
fn headings(text: &str, body: usize, zones: &Zones) -> Vec<(usize, usize, String)> {
    let mut headings = Vec::new();
    let mut previous = (body, "");
    for (at, line) in zones::lines(text, body..text.len()).filter(|(at, _)| zones.at(*at).0 != Zone::Inert) {
        let content = line.trim().trim_start_matches(['"', '\u{feff}']);
        let is_underline =
            content.len() >= 4 && ['=', '-', '~', '^'].iter().any(|mark| content.chars().all(|one| one == *mark));
        if let Some(heading) = content.starts_with(['#', '=', '<']).then(|| capture(&HEADING, content)).flatten() {
            headings.push((at, at + line.len(), plain(heading)));
        } else if is_underline && previous.1.starts_with(char::is_alphanumeric) && previous.1.len() < 80 {
            headings.push((previous.0, at + line.len(), plain(previous.1)));
        }
        previous = (at, line);
    }
    headings
}

/// The first paragraph or list item among `lines`, unless an image comes before it.
fn nearest_paragraph<'t>(lines: impl Iterator<Item = &'t str>, backwards: bool) -> String {
    let mut found: Vec<String> = Vec::new();
    for line in lines {
        let content = line.trim_start();
        let is_markup = ["import ", ":::", "|", "=== ", "!!! ", "??? "].iter().any(|start| content.starts_with(start))
            || content.contains("]: ")
            || content.contains("={")
            || content.contains("=\"");
        let words = if is_markup { String::new() } else { plain(line) };
        let starts_item =
            content.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(['-', '*', '+', '.', ')', '>']);
        if IMAGE.is_match(line) || (!found.is_empty() && (words.is_empty() || (starts_item && !backwards))) {
            break;
        }
        if !words.is_empty() {
            found.insert(if backwards { 0 } else { found.len() }, words);
            if starts_item && backwards {
                break;
            }
        }
    }
    found.join(" ")
}

fn sentences(paragraph: &str) -> impl Iterator<Item = &str> {
    let parts = paragraph.split(". ").flat_map(|part| part.split(['。', '!', '?', '！', '？']));
    parts.map(str::trim).filter(|sentence| sentence.chars().filter(|one| one.is_alphabetic()).count() > 1)
}

/// Text without its markup. What was emphasised stands in “quotes”.
fn plain(marked_up: &str) -> String {
    let stripped = MARKUP.replace_all(marked_up, " ");
    let stripped = EMPHASIS.replace_all(&stripped, "“$1$2$3$4$5”");
    let decoded = html_escape::decode_html_entities(&stripped)
        .replace(['*', '`', '[', ']', '#', '"', '\\', '|', '>', '~', '='], " ");
    let text = squeeze(&decoded, 300);
    if text.contains(char::is_alphanumeric) {
        text.trim_matches(['-', '_', ' ', '\'']).to_owned()
    } else {
        String::new()
    }
}
