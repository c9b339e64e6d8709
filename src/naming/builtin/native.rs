//! Gives a name its page's own letters back. Phrases are found and ranked in transliteration.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization as _;

use super::Evidence;
use crate::naming::{rubric, words};
use crate::picture::Line;

/// Where no spaces part the words, a run of this many characters is kept whole, since a cut may fall inside a word.
const LONGEST_RUN: usize = 12;

/// The texts that a name may come from, each with its words.
pub(crate) struct Originals(Vec<(String, Vec<words::Word>)>);

impl Originals {
    pub(crate) fn of(evidence: &Evidence<'_>) -> Self {
        let page = evidence.passage;
        let near =
            [&page.alt, &page.caption, &page.label, &page.lead].into_iter().chain(&page.headings).chain(&page.before);
        let texts = near.chain([&page.title, &page.after, &page.code.title, &page.page]).chain(evidence.titles);
        let spaced = |line: &Line| line.words.iter().flat_map(|(word, _)| [word, " "]).collect::<String>();
        let lines: Vec<String> = evidence.lines.iter().map(spaced).collect();
        let texts = texts.chain(&lines).filter(|text| !text.is_ascii());
        let read = |text: &String| {
            let text: String = text.nfc().collect();
            let blanked: String = text
                .chars()
                .flat_map(|letter| if words::is_particle(letter) { vec![' '; letter.len_utf8()] } else { vec![letter] })
                .collect();
            (text, words::located(&blanked))
        };
        Self(texts.map(read).collect())
    }

    /// `stem` as the page spells its words. `None` if that is how it is spelled.
    pub(crate) fn respell(&self, stem: &str) -> Option<String> {
        let mut phrases: Vec<String> = stem.split("--").map(|phrase| self.phrase(phrase)).collect();
        phrases.dedup();
        rubric::native(&phrases.join("--"))
    }

    fn phrase(&self, phrase: &str) -> String {
        let wanted: Vec<&str> = phrase.split('-').collect();
        let found = |(text, words): &(String, Vec<words::Word>)| {
            let span = (0..words.len()).find_map(|start| span_of(&wanted, &words[start..]))?;
            Some(text[widened(text, span)].replace("--", " "))
        };
        self.0.iter().find_map(found).unwrap_or_else(|| phrase.to_owned())
    }
}

/// Where the `wanted` words stand, if `words` start with them. A name leaves out articles.
fn span_of(wanted: &[&str], words: &[words::Word]) -> Option<Range<usize>> {
    let first = words.first().filter(|first| Some(&first.latin.as_str()) == wanted.first())?;
    let mut last = 0;
    for word in &wanted[1..] {
        last += 1 + words[last + 1..].iter().take(2).position(|next| next.latin == *word)?;
    }
    Some(first.range.start..words[last].range.end)
}

fn widened(text: &str, span: Range<usize>) -> Range<usize> {
    let is_unspaced = |letter: char| letter >= '\u{3000}' && letter.is_alphanumeric();
    let whole = text[..span.start].trim_end_matches(is_unspaced).len()
        ..text.len() - text[span.end..].trim_start_matches(is_unspaced).len();
    if text[whole.clone()].chars().count() <= LONGEST_RUN { whole } else { span }
}
