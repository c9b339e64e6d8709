//! A small vision model as a witness. It cannot follow a rubric, but it can say what it sees. So it is asked a few plain
//! questions, and its answers are one more source of evidence for the builtin namer's ranker.

mod admissible;
#[cfg(test)]
mod tests;

pub(super) use admissible::Support;

use super::{word_lists, words};
use crate::base::pattern::patterns;

patterns! {
    MARK = r"<[^<> ]*>";
}

pub(crate) struct Question {
    /// What the tables of weights and of recorded answers call it.
    pub(crate) name: &'static str,
    pub(crate) text: &'static str,
    /// A small model rambles, so it is cut off after this many tokens.
    pub(crate) most_tokens: u32,
}

/// A witness's answers vary much with the wording, and a word that several of them have is likelier to be true. No
/// question quotes the page: the model would repeat its words, and so seem to confirm them.
pub(crate) const QUESTIONS: [Question; 5] = [
    Question { name: "seen-title", text: "Give this image a title of three to six words.", most_tokens: 24 },
    SENTENCE,
    Question { name: "seen-heading", text: "What is the title written in this image?", most_tokens: 16 },
    Question { name: "seen-caption", text: "Write a short caption for this image.", most_tokens: 24 },
    Question {
        name: "seen-keywords",
        text: "List five keywords for this image, separated by commas.",
        most_tokens: 20,
    },
];
/// The one whose answer can be offered as alt text.
pub(crate) const SENTENCE: Question =
    Question { name: "seen-sentence", text: "Describe this image in one short sentence.", most_tokens: 24 };
/// The bytes of an answer that are read.
const LONGEST_ANSWER: usize = 240;
/// An answer with one of these tells of the model, and not of the picture.
const EVASIONS: &str = "sorry apologize unable cannot cant unanswerable applicable i-am i-do i-dont im-not language-model an-ai there-is-no not-provided no-title";
const DENIALS: [&str; 4] = ["no", "not", "doesnt", "isnt"];

/// What a witness has answered about one picture, by the name of the question.
#[derive(Clone, Debug, Default)]
pub(crate) struct Testimony(Vec<(&'static str, String)>);

impl Testimony {
    /// Adds the answer, if it says anything. One that `is_cut_off` may end in half a word, which is left out.
    pub(crate) fn add(&mut self, question: &'static str, answer: &str, is_cut_off: bool) {
        let start = &answer[..answer.floor_char_boundary(LONGEST_ANSWER)];
        let is_whole = !is_cut_off && start.len() == answer.len();
        let kept = if is_whole { start } else { start.trim_end_matches(char::is_alphanumeric) }.trim();
        // A server with a wrong template passes on marks such as `<end_of_utterance>`.
        let kept = MARK.replace_all(kept, ",");
        if kept.contains(char::is_alphabetic) && !is_evasion(&kept) {
            self.0.push((question, kept.into_owned()));
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn answers(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(_, answer)| answer.as_str())
    }

    /// Its answer to [`SENTENCE`], as far as that has whole sentences.
    pub(crate) fn sentence(&self) -> Option<&str> {
        let (_, answer) = self.0.iter().find(|(question, _)| *question == SENTENCE.name)?;
        let end = answer.find(". ").or_else(|| answer.strip_suffix('.').map(str::len))?;
        Some(&answer[..=end])
    }

    /// Each question's answer, with a comma for every word that may not enter a name.
    pub(super) fn admissible(&self, support: impl Fn(&str) -> Support) -> Vec<(&'static str, String)> {
        let filtered = admissible::filter(&self.answers().collect::<Vec<_>>(), support);
        self.0.iter().map(|(question, _)| *question).zip(filtered).collect()
    }
}

/// Whether it is a refusal, or says only what is not there, as "The image does not have a title" does.
fn is_evasion(answer: &str) -> bool {
    let words = words::split(answer);
    let joined = format!("-{}-", words.join("-"));
    let denies = words.iter().any(|word| DENIALS.contains(&word.as_str()));
    (denies && words.iter().any(|word| word_lists::is_about_pictures(word)))
        || EVASIONS.split(' ').any(|evasion| joined.contains(&format!("-{evasion}-")))
}
