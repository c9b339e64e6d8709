//! The namer that needs no server: evidence → candidate phrases → ranking → name.
//!
//! Grammar decides what a whole phrase is. Three small fitted models then rate each word, each phrase, and each name
//! of one or two phrases. `benches/names` fits them. A small vision model's answers are evidence like any other.

mod clauses;
pub(crate) mod evidence;
mod negation;
mod neighbours;
mod numbering;
mod parts_of_speech;
mod phrase_features;
mod phrases;
pub(crate) mod rank;
mod ranking;
mod spans;
#[cfg(test)]
mod tests;
mod text_source;
mod tokens;
pub(crate) mod vocabulary;
pub(crate) mod weights;
mod witness_features;
mod word_features;

pub(crate) use evidence::Evidence;
pub(crate) use neighbours::tell_apart;
pub(crate) use ranking::Ranking;

use rank::ParsedEvidence;
use vocabulary::Vocabulary;
use weights::Models;

/// The names that the evidence supports, best first. None where it is too thin.
pub(crate) fn rank(evidence: &Evidence<'_>) -> Ranking {
    let parsed = ParsedEvidence::new(evidence, Vocabulary::fitted());
    parsed.ranking(Models::fitted(parsed.has_picture_text()))
}
