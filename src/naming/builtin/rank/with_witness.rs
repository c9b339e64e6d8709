//! What a witness changes in the ranking of whole names, and what it may not.

use super::{ParsedEvidence, Ranked, Rated, promise, roles};
use crate::naming::builtin::weights::{Features, Models, log_odds};

/// From this share on, a name from the page is too good for a witness to replace. It may only add to it.
const FIRM_PROMISE: f32 = 0.17;
/// A word that more projects use, such as "name" or "error", is no name by itself on a witness's word alone.
const MOST_SPREAD_ALONE: f32 = 0.3;

impl Rated<'_> {
    /// Whether only the witness has this phrase. In the names of features, "seen" means "said by the witness".
    fn is_only_seen(&self) -> bool {
        self.sources.iter().all(|source| source.is_witness())
    }
}

/// The name that an image would get without its witness.
#[derive(Default)]
pub(crate) struct BaselineName {
    stem: String,
    roots: Vec<String>,
    is_firm: bool,
}

impl ParsedEvidence<'_> {
    /// It is empty if the image has no witness, or no name without it.
    pub(crate) fn baseline(&self, models: &Models) -> BaselineName {
        let Some(parsed) = &self.unwitnessed else { return BaselineName::default() };
        let Some(Ranked { stem, roots, .. }) = parsed.ranking(models).names.into_iter().next() else {
            return BaselineName::default();
        };
        BaselineName { is_firm: promise(&roots, &parsed.chances(&models.word)) >= FIRM_PROMISE, stem, roots }
    }

    /// Whether the page wins over the witness in the name of these `parts`, as it must, since a small model guesses. A
    /// phrase that only the witness has never stands before one from the page, and a firm baseline is not replaced.
    pub(super) fn gives_way_to_the_author(&self, parts: &[&Rated<'_>], baseline: &BaselineName) -> bool {
        if !self.has_testimony() {
            return true;
        }
        // Words that nobody else has may stand beside a whole phrase of the baseline. Confirmed ones may reword it.
        let keeps_baseline = if parts.iter().any(|one| one.is_only_seen()) {
            parts.iter().any(|one| baseline.stem.split("--").any(|phrase| phrase == one.phrase.text))
        } else {
            parts.iter().flat_map(|one| &one.phrase.roots).any(|root| baseline.roots.contains(root))
        };
        let is_in_place = match parts {
            [subject, detail] => !subject.is_only_seen() || detail.is_only_seen(),
            [only] if only.is_only_seen() && only.phrase.roots.len() == 1 => {
                self.vocabulary.usage(&only.phrase.text).spread <= MOST_SPREAD_ALONE
            }
            _ => true,
        };
        is_in_place && (keeps_baseline || !baseline.is_firm)
    }

    /// The witness has to earn each word that it takes from the baseline. A rare one is most likely a term that it cannot know.
    pub(super) fn add_baseline_features(&self, features: &mut Features, roots: &[String], baseline: &BaselineName) {
        let kept: Vec<&String> = baseline.roots.iter().filter(|root| roots.contains(root)).collect();
        let is_rare = |root: &&&String| self.words.get(**root).is_some_and(|word| word.has("word", "rare"));
        features.set("baseline", "kept", 2.0 * kept.len() as f32 / baseline.roots.len().max(1) as f32);
        features.set("baseline", "rare-kept", kept.iter().filter(is_rare).count() as f32 / 2.0);
        features.set("baseline", "whole", !kept.is_empty() && kept.len() == baseline.roots.len());
    }

    /// A witness changes what a word's chance and a name's length are worth, most of all where only it has the phrases.
    pub(super) fn add_witness_features(&self, features: &mut Features, parts: &[&Rated<'_>], promise: f32) {
        for (one, role) in parts.iter().zip(roles(parts)) {
            features.set(role, "seen", one.sources.iter().any(|source| source.is_witness()));
            features.set(role, "only-seen", one.is_only_seen());
        }
        let half_length = |one: &&Rated<'_>| one.phrase.roots.len() as f32 / 2.0;
        let is_all_seen = parts.iter().all(|one| one.is_only_seen());
        let groups: &[&str] = if is_all_seen { &["testified", "all-seen"] } else { &["testified"] };
        for group in groups {
            features.set(group, "promise", 10.0 * promise);
            features.set(group, "length", parts.iter().map(half_length).sum::<f32>());
            features.set(group, "two-phrases", parts.len() > 1);
        }
        features.set("testified", "log-promise", 2.0 * (promise + 0.01).ln());
        features.set(
            "testified",
            "seen-length",
            parts.iter().filter(|one| one.is_only_seen()).map(half_length).sum::<f32>(),
        );
        if is_all_seen {
            let has_other = self.texts.iter().any(|text| !text.source.is_witness() && !text.source.is_filing());
            features.set("all-seen", "ousts-the-page", has_other);
            features.set("all-seen", "quality", parts.iter().map(|one| log_odds(one.quality)).sum::<f32>() / 2.0);
        }
    }
}
