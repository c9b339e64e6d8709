//! Rules out a file from its raw bytes, so that it need not be decoded and folded. It never misses a name.

use aho_corasick::AhoCorasick;

use super::fold;
use super::search::Search;
use crate::base::text;

/// The most bytes that one byte of a folded name is spelled in, as in `&#x00020;`, with room for a line's indent.
const SPELLING: usize = 12;
const MARGIN: usize = 160;

pub(super) struct Prefilter {
    /// A run of plain letters and digits from each name. `None` if a name has none.
    anchors: Option<AhoCorasick>,
    /// How far a name can reach from its anchor.
    reach: usize,
}

impl Prefilter {
    pub(super) fn new<'t>(texts: impl Iterator<Item = &'t str>) -> Self {
        let texts: Vec<&str> = texts.collect();
        let anchors: Option<Vec<&str>> = texts.iter().map(|text| anchor(text)).collect();
        Self {
            anchors: anchors
                .and_then(|anchors| AhoCorasick::builder().ascii_case_insensitive(true).build(anchors).ok()),
            reach: MARGIN + SPELLING * texts.iter().map(|text| text.len()).max().unwrap_or(0),
        }
    }

    /// Whether the full search could find something.
    pub(super) fn passes(&self, bytes: &[u8], search: &Search) -> bool {
        let Some(anchors) = self.anchors.as_ref().filter(|_| !text::is_wide(bytes) && !fold::may_hide_letters(bytes))
        else {
            return true;
        };
        let mut found = anchors.find_iter(bytes).peekable();
        if found.peek().is_none() {
            return false;
        }
        // Only the stretches around the anchors are folded.
        let Ok(text) = std::str::from_utf8(bytes) else { return true };
        while let Some(first) = found.next() {
            let (start, mut end) = (first.start().saturating_sub(self.reach), first.end() + self.reach);
            while let Some(next) = found.next_if(|next| next.start() < end + self.reach) {
                end = next.end() + self.reach;
            }
            if !search.hits(&text[text.floor_char_boundary(start)..text.floor_char_boundary(end)]).is_empty() {
                return true;
            }
        }
        false
    }
}

/// The rarest-looking run. A letter before an accent is spelled together with it, so it is no part of one.
fn anchor(text: &str) -> Option<&str> {
    let runs = text.split_inclusive(|character: char| !character.is_ascii_alphanumeric()).map(|run| {
        let plain = run.trim_end_matches(|character: char| !character.is_ascii_alphanumeric());
        if run.is_ascii() { plain } else { &plain[..plain.len().saturating_sub(1)] }
    });
    runs.filter(|run| !run.is_empty()).max_by_key(|run| run.len() + run.bytes().filter(u8::is_ascii_digit).count())
}
