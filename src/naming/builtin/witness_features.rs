//! What a witness's answers say of a word, in the light of the other evidence.

use super::evidence::Text;
use super::text_source::TextSource;
use super::vocabulary::Vocabulary;
use super::weights::{Features, log};
use crate::naming::page::Passage;

/// What a witness calls a picture that is no photo. It names things well, and guesses at what a screen is about.
const SCREENS: [&str; 14] = [
    "screenshot",
    "screen",
    "page",
    "webpage",
    "chart",
    "graph",
    "plot",
    "diagram",
    "table",
    "text",
    "code",
    "slide",
    "document",
    "window",
];

/// What holds for all words of a picture that a witness has seen.
pub(super) struct WitnessFeatures<'a> {
    passage: &'a Passage,
    vocabulary: &'a Vocabulary,
    is_photo: bool,
}

impl<'a> WitnessFeatures<'a> {
    /// `None` where no witness has spoken.
    pub(super) fn of(texts: &[Text<'_>], passage: &'a Passage, vocabulary: &'a Vocabulary) -> Option<Self> {
        let answers = texts.iter().filter(|text| text.source.is_witness());
        let mut tokens = answers.flat_map(|text| &text.clauses).flat_map(|clause| &clause.tokens).peekable();
        tokens.peek()?;
        Some(Self { passage, vocabulary, is_photo: !tokens.any(|token| SCREENS.contains(&token.last())) })
    }

    /// Adds the features of a `word` that stands in the `sources`. They are weighed apart by who else has the word, so
    /// one that nothing else supports needs more answers to get into a name.
    pub(super) fn add_features(&self, features: &mut Features, word: &str, root: &str, sources: &[TextSource]) {
        let mut answers: Vec<&TextSource> = sources.iter().filter(|source| source.is_witness()).collect();
        answers.dedup();
        let is_written = sources.iter().any(|source| source.is_written());
        let is_read = sources.iter().any(|source| source.is_picture());
        // These are groups of features in `weights.tsv`, where "seen" means "said by the witness".
        let support = if answers.is_empty() {
            "unseen"
        } else if is_written || is_read {
            "confirmed"
        } else if self.passage.terms.count(root) > 0 {
            "seen-on-page"
        } else {
            "only-seen"
        };
        let spread = self.vocabulary.usage(word).spread;
        features.set(support, "written", is_written);
        features.set(support, "read", is_read);
        features.set(support, "spread", spread);
        features.set(support, "rare", spread == 0.0);
        // There are few examples of each kind of support, so all seen words also share a set of weights.
        let groups: &[&str] = if answers.is_empty() { &[support] } else { &[support, "seen"] };
        for group in groups {
            features.set(group, "has", true);
            features.set(group, "photo", self.is_photo);
            features.set(group, "answers", log(answers.len()));
            features.set(group, "habit", if answers.is_empty() { 0.0 } else { self.vocabulary.habit(root) });
        }
    }
}
