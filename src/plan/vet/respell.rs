//! The spelling of a namer's stem that all of an image's pages can carry, and that means nothing to a renderer.

use super::{Gate, Hold};
use crate::base::paths;
use crate::refs::{self, DoubleHyphen};

impl Gate<'_> {
    /// `stem`, or the nearest to it that `image` can bear with its `mark`.
    pub(super) fn respelled(&self, image: usize, stem: &str, mark: &str) -> Result<String, Hold> {
        // A namer that has read the old name may end with its mark, which would then stand twice.
        let mut stem = stem.strip_suffix(mark).map_or(stem, |rest| rest.trim_end_matches('-')).to_owned();
        if self.findings.family_links(image).any(|(_, _, reference)| reference.double_hyphen != DoubleHyphen::Works) {
            stem = stem.replace("--", "-");
        }
        let Some(meaning) = self.gained_meaning(image, &paths::with_stem(self.path(image), &stem)) else {
            return Ok(stem);
        };
        let is_plain = |stem: &String| self.gained_meaning(image, &paths::with_stem(self.path(image), stem)).is_none();
        let shorter = without_one_word(&stem).find(is_plain);
        match shorter {
            Some(shorter) => Ok(shorter),
            None if self.is_forced(image) => Ok(stem),
            None => Err(Hold::Meaning(stem, meaning)),
        }
    }

    /// What a platform would make of `image` at a new path, and does not at the present one.
    pub(super) fn gained_meaning(&self, image: usize, to: &str) -> Option<&'static str> {
        let meaning = |path: &str| refs::meaning_of_new_name(path, &self.snapshot.files);
        meaning(to).filter(|gained| meaning(self.path(image)) != Some(gained))
    }
}

/// The stems that lack one word, the last first. A single word is too little for a name.
fn without_one_word(stem: &str) -> impl Iterator<Item = String> {
    let separator = if stem.contains('_') { "_" } else { "-" };
    // Where the subject ends, `--` leaves an empty word.
    let words: Vec<&str> = stem.split(separator).collect();
    let count = words.iter().filter(|word| !word.is_empty()).count();
    (0..words.len()).rev().filter(move |_| count > 2).map(move |dropped| {
        [&words[..dropped], &words[dropped + 1..]].concat().join(separator).trim_matches('-').to_owned()
    })
}
