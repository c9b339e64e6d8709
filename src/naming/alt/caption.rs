//! The caption that an author has given to one image.
//!
//! The namer takes hints from anything near an image, such as the head of its column. A description has to be about this
//! very picture, so only markup that ties a caption to it counts.

use std::ops::Range;

use crate::base::description::Description;
use crate::base::pattern::{capture, patterns};
use crate::naming::page::description;
use crate::naming::words;

/// How far from an image its caption is looked for, in bytes.
const REACH: usize = 1000;

patterns! {
    TITLE = r#"[ \t\n]title="([^"]+)"|[ \t]"([^"\n]+)"\)"#;
    FIGURE_OPENING = r"<figure[^<>]*>(?:\s|<(?:a|p|div|picture|source)(?: [^<>]*)?>|\[)*\z";
    FIGURE_CAPTION = r"\A(?:\s|</(?:a|p|div|picture)>|<br ?/?>|\]\([^()]*\))*<figcaption[^<>]*>(?s:(.*?))</figcaption>";
    /// The first paragraph in a directive.
    RST_CAPTION = r"\A(?:[ \t\r]*\n){2,}([ \t]+[^\s.:].*(?:\n[ \t]+\S.*)*)";
    MYST_CAPTION = r"\A\s*\n((?:[ \t]*[^\s`:~].*\n)+)";
    ASCIIDOC_TITLE = r"(?m:^)\.([^\s.].*)\n(?:\[.*\n)*\z";
    ITALICS = r"\A(?:\*([^*\s][^*]*)\*|_([^_\s][^_]*)_|<(?:em|i)>([^<]+)</(?:em|i)>)\z";
    /// The start of "Figure 2.1: Nodes", and not that of "Figure 2.1 shows" or "Figure 1–3 show". The group is the
    /// first letter of the caption.
    NUMBER = concat!(
        r"\A[*_]*(?:Fig(?:ure|ura|\.)?|Abb(?:ildung|\.)|Рис(?:унок|\.)|图|図) ?[0-9]+(?:[.-][0-9]+)*",
        r"[*_]* ?(?:[:：–—][*_]* *|[.-][*_]* +)([^0-9])"
    );
    /// A credit or an aside, which says nothing of what the picture shows.
    ASIDE = concat!(
        r"(?i)\A(?:note|tip|hint|warning|important|source|credits?|quelle|fuente|click|tap|copyright|last updated|",
        r"(?:written|posted|published) |(?:table|listing) [0-9]|©|来源|注)",
        r"|\A(?:photo|image|picture|illustration|sketchnote)s? (?:by|from|credit|courtesy|source|via)"
    );
    /// Mathematics, templates, roles and citations do not read as they are written.
    COMPUTED = r"\$[^$]*\$|[{}\\]|:[a-z]+:|\[[@^]|<<|\]\([^)]*\(";
    /// What a reader sees of it is in the group, if anything.
    MARKUP = r"</?[A-Za-z][A-Za-z0-9]*(?:\s[^<>=]*=[^<>]*|\s*/?)>|\[([^\[\]]*)\]\([^()]*\)";
    BOLD = r"\*\*([^*]+)\*\*";
    SHOWS_IMAGE = r"!\[|<img";
}

pub(crate) struct Captions<'t> {
    text: &'t str,
    /// Whether something that looks like a caption leads to an image, and follows none. Then the line between two images is more
    /// likely the second one's.
    stand_above: bool,
}

impl<'t> Captions<'t> {
    pub(crate) fn of(text: &'t str) -> Self {
        // Each image's line, and each paragraph between them as one line.
        let lines: Vec<&str> = text.lines().map(str::trim).collect();
        let is_prose = |line: &str| !line.is_empty() && !SHOWS_IMAGE.is_match(line);
        let blocks = lines.chunk_by(|a, b| is_prose(a) && is_prose(b)).filter(|block| !block[0].is_empty());
        let blocks: Vec<&[&str]> = blocks.collect();
        let shows_image = |at: usize| blocks.get(at).is_some_and(|block| !is_prose(block[0]));
        let leads = |at: usize| shows_image(at + 1) && !shows_image(at) && !shows_image(at.wrapping_sub(1));
        let has_caption = |block: &[&str]| {
            looks_like_caption(&block.join(" ")) || block.last().copied().is_some_and(looks_like_caption)
        };
        Self { text, stand_above: (0..blocks.len()).any(|at| leads(at) && has_caption(blocks[at])) }
    }

    /// The caption of the image that `markup` shows.
    pub(crate) fn of_image(&self, markup: Range<usize>) -> Option<Description> {
        let text = self.text;
        let above = &text[text.ceil_char_boundary(markup.start.saturating_sub(REACH))..markup.start];
        let (own, below) = (&text[markup.clone()], &text[markup.end..text.floor_char_boundary(markup.end + REACH)]);
        let margin = above.rsplit('\n').next().unwrap_or_default().len();
        let caption = if own.starts_with(".. figure::") {
            capture(&RST_CAPTION, below).filter(|caption| caption.len() - caption.trim_start().len() > margin)
        } else if own.lines().next()?.contains("{figure}") {
            capture(&MYST_CAPTION, below)
        } else if own.starts_with("image::") {
            capture(&ASCIIDOC_TITLE, above)
        } else if FIGURE_OPENING.is_match(above) {
            capture(&FIGURE_CAPTION, below)
        } else if own.starts_with(['!', '<']) {
            self.line_below(above, below)
        } else {
            None
        };
        caption.and_then(as_description).or_else(|| as_description(capture(&TITLE, own)?))
    }

    /// The caption in the next line, where the image has its line to itself and is not one of a row.
    fn line_below(&self, above: &'t str, below: &'t str) -> Option<&'t str> {
        let (mut earlier, mut later) = (above.rsplit('\n').map(str::trim), below.lines().map(str::trim));
        let is_alone = earlier.next()?.is_empty() && matches!(later.next()?, "" | "\\" | "<br>" | "<br/>" | "<br />");
        let is_in_row = earlier.find(|line| !line.is_empty()).is_some_and(|line| SHOWS_IMAGE.is_match(line));
        if !is_alone || is_in_row || self.stand_above {
            return None;
        }
        let (empty_lines, next) = later.by_ref().take(2).enumerate().find(|(_, line)| !line.is_empty())?;
        // A caption that goes on in another line would be cut short.
        let is_whole = later.next().is_none_or(|line| line.is_empty() || SHOWS_IMAGE.is_match(line));
        let caption = capture(&ITALICS, next).unwrap_or(next);
        // A sentence in italics that stands apart is more often a remark on the text.
        let is_remark = empty_lines > 0 && caption.ends_with(['.', '!', '?', ':']) && !NUMBER.is_match(caption);
        (looks_like_caption(next) && is_whole && !is_remark).then_some(caption)
    }
}

fn looks_like_caption(line: &str) -> bool {
    ITALICS.is_match(line) || NUMBER.is_match(line)
}

fn as_description(caption: &str) -> Option<Description> {
    let text = caption.trim().replace("<br", " <br");
    let text = MARKUP.replace_all(&text, "$1");
    let text = BOLD.replace_all(&text, "$1");
    let text = NUMBER.captures(&text).and_then(|number| number.get(1)).map_or(&*text, |first| &text[first.start()..]);
    // "Wow" or "Before" is a remark, and a `<` may be the start of a tag that was not understood.
    let says_nothing = words::split(&description(text)).len() < 2
        || text.contains('<')
        || ASIDE.is_match(text)
        || COMPUTED.is_match(caption);
    if says_nothing { None } else { Description::new(text).ok() }
}
