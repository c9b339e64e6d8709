//! The spelling of a namer's stem that all of an image's pages can carry, and that means nothing to a renderer.

use std::collections::HashSet;

use super::{Destination, Gate, Hold};
use crate::base::key::Key;
use crate::base::paths;
use crate::naming::convention::FramedStem;
use crate::refs::{self, DoubleHyphen};

impl Gate<'_> {
    /// The stem of the `destination`, or the nearest to it that `image` can bear with its `mark`.
    pub(super) fn respelled(&self, image: usize, destination: &Destination, mark: &str) -> Result<FramedStem, Hold> {
        let (path, name) = (self.path(image), destination.stem.name.as_str());
        // A namer that has read the old name may end with its mark, which would then stand twice.
        let mut stem =
            destination.stem.with_name(name.strip_suffix(mark).map_or(name, |rest| rest.trim_end_matches('-')));
        if self.findings.family_links(image).any(|(_, _, reference)| reference.double_hyphen != DoubleHyphen::Works) {
            stem = stem.with_single_hyphens();
        }
        let meaning_of = |stem: &FramedStem| {
            let name = format!("{stem}{}", paths::extension(path));
            self.gained_meaning(image, &paths::join(destination.folder_for(path), &name))
        };
        let Some(meaning) = meaning_of(&stem) else { return Ok(stem) };
        let shorter =
            without_one_word(&stem.name).map(|name| stem.with_name(&name)).find(|stem| meaning_of(stem).is_none());
        match shorter {
            Some(shorter) => Ok(shorter),
            None if self.is_forced(image) => Ok(stem),
            None => Err(Hold::Meaning(stem.to_string(), meaning)),
        }
    }

    /// Whether `image` is at the `destination` already, in its spelling and with any number.
    pub(crate) fn is_at(&self, image: usize, destination: &Destination) -> bool {
        let path = self.path(image);
        let mark = refs::kept_mark(path, !self.followers(image, &HashSet::new()).is_empty());
        let Ok(stem) = self.respelled(image, destination, mark) else { return false };
        let unmarked = paths::stem(path).strip_suffix(mark).unwrap_or_default();
        let number: usize = unmarked.rsplit(['-', '_']).next().and_then(|last| last.parse().ok()).unwrap_or(1);
        let ending = [mark, paths::extension(path)].concat();
        // File systems that ignore case could not tell a rename to another case from none.
        let is_its_name = |number: usize| Key::of(&stem.file_name(number, &ending)) == Key::of(paths::name(path));
        destination.folder.is_none() && (is_its_name(1) || is_its_name(number))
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
    let droppable = if count > 2 { 0..words.len() } else { 0..0 };
    droppable.rev().map(move |dropped| {
        [&words[..dropped], &words[dropped + 1..]].concat().join(separator).trim_matches('-').to_owned()
    })
}
