//! The file that a dead link was most likely written for.

use crate::base::key::Key;
use crate::base::paths;
use crate::refs::reference::Reference;
use crate::refs::resolve::Tree;

/// A stem of up to this length may be any page's own, as `image-12` is.
const SHORT_STEM: usize = 8;
/// In a shorter stem one letter makes another word, as in `cup` and `cap`.
const LEAST_FOR_A_TYPO: usize = 6;
/// More would make an audit of a huge folder with many dead links slow.
const MOST_COMPARED: usize = 1000;

impl Reference {
    /// What to write in place of this link of `page`, so that it leads to `file`.
    pub(crate) fn path_to(&self, page: &str, file: &str) -> String {
        if self.is_relative() { paths::route(paths::folder(page), file) } else { file.to_owned() }
    }

    /// The file to suggest for this dead link. The only file of its name wins over one with a similar name, if it lies near
    /// the page, has the link's folders, or has a name too long to be shared by chance.
    pub(crate) fn candidate<'t>(&self, page: &str, tree: &Tree<'t>) -> Option<&'t str> {
        let expected = tree.expected(page, self);
        let only = |files: &[&'t str]| if let [file] = files { Some(*file) } else { None };
        let is_telling = |file: &&str| {
            let is_near = paths::is_within(file, paths::folder(page)) || paths::is_within(page, paths::folder(file));
            let has_folders = !expected.ending.is_empty() && Key::of(paths::folder(file)).ends_in(&expected.ending);
            is_near || has_folders || paths::stem(file).len() > SHORT_STEM
        };
        let namesake = only(tree.resolve(page, self).files()).or_else(|| only(tree.namesakes_of(self).all()));
        namesake.filter(is_telling).or_else(|| expected.places.iter().find_map(|(_, file)| lookalike(file, tree)))
    }
}

/// The image in the folder of the `missing` one whose name differs least, if it differs only in its extension, its
/// punctuation or one letter. `step-2.png` is no candidate for `step-3.png`.
fn lookalike<'t>(missing: &str, tree: &Tree<'t>) -> Option<&'t str> {
    let letters = |file: &str| -> String {
        paths::stem(file).chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    };
    let wanted = letters(missing);
    let most_edits = usize::from(wanted.chars().count() >= LEAST_FOR_A_TYPO);
    let distance = |file: &'t str| {
        let own = letters(file);
        if file == missing || own.len().abs_diff(wanted.len()) > most_edits {
            return None;
        }
        let edits = strsim::osa_distance(&own, &wanted);
        // Fewer edits win, and then the same extension.
        (edits <= most_edits).then_some((edits, !paths::share_extension(file, missing), file))
    };
    tree.numbered_like(missing).into_iter().take(MOST_COMPARED).filter_map(distance).min().map(|(.., file)| file)
}
