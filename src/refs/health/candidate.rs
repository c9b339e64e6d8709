//! The file that a dead link was most likely written for.

use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::picture::is_image_path;
use crate::refs::reference::Reference;
use crate::refs::resolve::Tree;

/// A stem of up to this length may be any page's own, as `image-12` is.
const SHORT_STEM: usize = 8;

impl Reference {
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
    let digits = |text: &str| -> String { text.chars().filter(|letter| letter.is_numeric()).collect() };
    let (folder, wanted) = (paths::folder(missing), letters(missing));
    let distance = |file: &'t RepoPath| {
        let own = letters(file);
        let may_be_typo =
            wanted.len() > SHORT_STEM && own.len().abs_diff(wanted.len()) <= 1 && digits(&own) == digits(&wanted);
        let distance = if own == wanted {
            0
        } else if may_be_typo {
            strsim::osa_distance(&own, &wanted)
        } else {
            usize::MAX
        };
        (distance <= 1).then_some((distance, !paths::share_extension(file, missing), file.as_str()))
    };
    let beside =
        paths::below(tree.files, folder).iter().filter(|file| paths::folder(file) == folder && is_image_path(file));
    beside.filter(|file| file.as_str() != missing).filter_map(distance).min().map(|(.., file)| file)
}
