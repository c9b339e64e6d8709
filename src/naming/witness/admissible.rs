//! Which of a witness's words may enter a name.
//!
//! A small model makes up people and places, and misreads text. No list of all names could catch those, so the rule is
//! turned around: a word gets in only if it is everyday English, or the author uses it for this image. Even then it does
//! not where it stands as a person's name does.

use std::collections::HashSet;

use crate::naming::grammar::{self, Class, is_everyday, is_personal_name};
use crate::naming::words;

const LONGEST_CODE: usize = 6;
/// The small words before a surname, as in "Ludwig van der Berg".
const PARTICLES: [&str; 12] = ["al", "bin", "da", "de", "del", "den", "der", "di", "du", "la", "van", "von"];

/// Who has a word besides the witness.
#[derive(Clone, Copy)]
pub(in crate::naming) enum Support {
    Nobody,
    /// Tesseract, or another part of the page. The name in a sample form or in a byline is found there too.
    Elsewhere,
    /// What the page says about this image.
    Passage,
}

/// What a word of an answer is, from the most to the least welcome in a name. Those before `Unknown` may enter one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum WordKind {
    Everyday,
    /// It is in no dictionary, but the author uses it.
    Term,
    /// A number or an abbreviation that is found elsewhere too, such as `HX711`.
    Code,
    Unknown,
    Person,
}

/// What stands between two spaces.
struct AnswerWord<'a> {
    written: &'a str,
    parts: Vec<String>,
    kind: WordKind,
    is_capitalised: bool,
}

/// Each of the `answers`, with a comma for every word that may not enter a name.
pub(super) fn filter<'a>(answers: &[&'a str], support: impl Fn(&str) -> Support) -> Vec<String> {
    let things = lower_case_words_of_sentences(answers);
    let kind_of = |part: &str, written: &str| match support(part) {
        // "Rose" is a flower if the witness also writes "a rose".
        _ if is_personal_name(part) && !(is_everyday(part) && things.contains(part)) => WordKind::Person,
        _ if is_everyday(part) => WordKind::Everyday,
        Support::Passage => WordKind::Term,
        Support::Elsewhere if part.len() <= LONGEST_CODE && written.contains(&part.to_uppercase()) => WordKind::Code,
        Support::Elsewhere | Support::Nobody => WordKind::Unknown,
    };
    let read = |written: &'a str| {
        let parts = words::split(&written.replace("'s", "").replace("’s", ""));
        let kind = parts.iter().map(|part| kind_of(part, written)).max().unwrap_or(WordKind::Everyday);
        let is_small_word = matches!(&parts[..], [only] if grammar::class(only) != Class::Word);
        let is_capitalised = written.chars().find(|letter| letter.is_alphanumeric()).is_some_and(char::is_uppercase);
        AnswerWord { written, parts, kind, is_capitalised: is_capitalised && !is_small_word }
    };
    let answers: Vec<Vec<AnswerWord<'a>>> =
        answers.iter().map(|one| one.split_whitespace().map(read).collect()).collect();
    // What one answer shows to be a name is one in all: "Bill Gates" in the title, and "gates" among the keywords.
    let pairs = answers.iter().flat_map(|words| words.windows(2));
    let names: HashSet<&String> =
        pairs.filter(|pair| is_full_name(&pair[0], &pair[1])).flatten().flat_map(|word| &word.parts).collect();
    let kept = |word: &AnswerWord<'a>| {
        let is_admissible = word.kind < WordKind::Unknown && !word.parts.iter().any(|part| names.contains(part));
        if is_admissible { word.written } else { "," }
    };
    answers.iter().map(|words| words.iter().map(kept).collect::<Vec<_>>().join(" ")).collect()
}

/// A list of keywords may be in lower case throughout, so only a sentence shows how a word is spelled.
fn lower_case_words_of_sentences<'a>(answers: &[&'a str]) -> HashSet<&'a str> {
    let is_sentence = |answer: &&&str| words::split(answer).iter().any(|word| grammar::class(word) != Class::Word);
    let all =
        answers.iter().filter(is_sentence).flat_map(|answer| answer.split(|letter: char| !letter.is_alphabetic()));
    all.filter(|word| word.starts_with(char::is_lowercase)).collect()
}

/// Whether two neighbouring words stand as a given name and a surname do.
fn is_full_name(first: &AnswerWord<'_>, second: &AnswerWord<'_>) -> bool {
    let are_capitalised = first.is_capitalised && second.is_capitalised;
    let is_foreign =
        |word: &AnswerWord<'_>| word.kind != WordKind::Everyday && !word.written.contains(char::is_numeric);
    let is_particle = |word: &AnswerWord<'_>| PARTICLES.contains(&word.written.to_lowercase().as_str());
    // A title capitalises "Der", but also the "Bin" of "Recycle Bin Icon".
    let may_be_a_thing = ["Bin", "Van"].contains(&first.written);
    if first.written.ends_with([',', ':', ';']) {
        // "Baker, John".
        return are_capitalised && second.kind == WordKind::Person;
    } else if is_particle(first) && !may_be_a_thing {
        return second.is_capitalised || is_particle(second);
    } else if is_particle(second) {
        return first.is_capitalised && is_foreign(first);
    }
    match first.kind {
        // "John Brown", "john raman".
        WordKind::Person => are_capitalised || is_foreign(second),
        // "Priya Brown".
        WordKind::Unknown => are_capitalised && second.kind != WordKind::Term,
        // "Priya Raman" and "WEI ZHANG", though the page or Tesseract has them.
        WordKind::Term | WordKind::Code => are_capitalised && is_foreign(first) && is_foreign(second),
        WordKind::Everyday => false,
    }
}
