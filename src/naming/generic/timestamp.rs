//! Names with a date and a time of day, and a word that no list has.

use super::vocabulary::{StemWord, WordRole, is_unspaced};
use crate::base::pattern::{capture, patterns};
use crate::naming::grammar::is_everyday;

/// Tools name themselves in a few words, and a person's sentence has more.
const MOST_UNKNOWN_WORDS: usize = 2;
/// How the names of screenshot tools end, as `hyprshot` and `monosnap` do.
const TOOL_ENDINGS: [&str; 5] = ["shot", "snap", "snip", "capture", "grab"];

patterns! {
    /// The words before a date and a time that are written for people to read. Scripts run the digits together.
    READABLE_TIME = concat!(
        r"\A([^0-9]+)(?:2[0-9]{3}[-._ ][0-9]{1,2}[-._ ][0-9]{1,2}|[0-9]{1,2}[-._][0-9]{1,2}[-._]2[0-9]{3})",
        r"[^0-9]{1,8}[0-2]?[0-9](?:[-._:h ][0-5][0-9]|[0-5][0-9]{3})[0-9._: -]*(?:[^0-9]?[AaPp][Mm])?\z"
    );
}

/// Whether `stem`, which has these `words`, is a tool's word in some language and the time at which it was used.
pub(super) fn is_stamped(stem: &str, words: &[StemWord<'_>]) -> bool {
    // A single letter is some language's "at" or "from".
    let is_unknown = |word: &&StemWord<'_>| word.role.is_none() && word.text.chars().count() > 1;
    let unknown: Vec<&str> = words.iter().filter(is_unknown).map(|word| word.text).collect();
    let is_tool = |word: &&str| TOOL_ENDINGS.iter().any(|ending| word.ends_with(ending));
    // English and the scripts without spaces have their tools listed, so there an unknown word is a person's.
    let is_a_persons = |word: &&str| is_unspaced(word) || is_everyday(word);
    let has_tool = words.iter().any(|word| word.role == Some(WordRole::Tool));
    let is_phrased_by_tool = || capture(&READABLE_TIME, stem).is_some_and(|phrase| is_sentence(phrase, has_tool));
    (1..=MOST_UNKNOWN_WORDS).contains(&unknown.len())
        && ((words.len() == 1 && unknown.iter().all(is_tool)) || is_phrased_by_tool())
        && !unknown.iter().any(is_a_persons)
}

/// A tool writes `Posnetek zaslona`, where a person or a script writes `nginx-config`, `Grafana API` or `LossCurve`.
fn is_sentence(phrase: &str, has_tool: bool) -> bool {
    let phrase = phrase.trim_end_matches([' ', '-', '_']);
    let mut letters = phrase.chars();
    letters.next().is_some_and(|first| !first.is_lowercase())
        && !letters.any(char::is_uppercase)
        && (has_tool || !phrase.contains(['-', '_']))
}
