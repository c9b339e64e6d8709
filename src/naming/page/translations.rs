//! Which of a page's translations speaks for the images that they all show.

use std::collections::HashMap;

use crate::base::{language, paths};
use crate::naming::Script;

#[derive(Clone, Copy, PartialEq)]
enum Tag {
    None,
    English,
    Other,
}

/// What a page's path tells of its language.
struct Edition {
    /// Its stem without the tag, which its translations share.
    work: String,
    tag: Tag,
}

impl Edition {
    fn of(page: &str) -> Self {
        let (work, language) = work_and_language(page);
        let tag = match language.as_deref() {
            None => Tag::None,
            Some("en") => Tag::English,
            Some(_) => Tag::Other,
        };
        Self { work, tag }
    }

    /// Lower is better. For ASCII names the English page wins, since it needs no transliteration. For native ones the
    /// page without a tag does, since it has the project's own letters.
    fn rank(&self, script: Script) -> u8 {
        let best = if script == Script::Native { Tag::None } else { Tag::English };
        u8::from(self.tag != best) + u8::from(self.tag == Tag::Other)
    }
}

/// The language that a page's path gives it, such as `fr` for `README.fr.md` or `fr/README.md`.
pub(in crate::naming) fn language_tag(page: &str) -> Option<String> {
    work_and_language(page).1
}

fn work_and_language(page: &str) -> (String, Option<String>) {
    let page = page.to_lowercase();
    let stem = paths::stem(&page);
    let suffixed = |(at, _): (usize, &str)| Some((&stem[..at], language::of_tag(&stem[at + 1..])?));
    let suffix = stem.match_indices(['.', '-', '_']).find_map(suffixed);
    let of_folder = || paths::folder(&page).split('/').find_map(language::of_tag);
    let language = suffix.map(|(_, language)| language).or_else(of_folder);
    (suffix.map_or(stem, |(work, _)| work).to_owned(), language.map(str::to_owned))
}

/// The `items` that are not on a translation of another one's page.
pub(crate) fn without_translations<Item>(items: Vec<Item>, page: fn(&Item) -> &str, script: Script) -> Vec<Item> {
    let editions: Vec<Edition> = items.iter().map(|item| Edition::of(page(item))).collect();
    let mut best: HashMap<&str, u8> = HashMap::new();
    for edition in &editions {
        let rank = best.entry(&edition.work).or_insert(u8::MAX);
        *rank = edition.rank(script).min(*rank);
    }
    let is_best = |edition: &Edition| best[edition.work.as_str()] == edition.rank(script);
    items.into_iter().zip(&editions).filter(|(_, edition)| is_best(edition)).map(|(item, _)| item).collect()
}
