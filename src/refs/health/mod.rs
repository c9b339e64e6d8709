//! Whether the renderer of a page finds the picture of a link. `audit` and the hook both ask here.
//!
//! A link is dead only where the files prove it. Where a build, a theme or a program may supply the picture, the link is
//! unjudged, and the cause is given.

mod candidate;
mod examination;
mod reader;
mod verdict;

pub(crate) use verdict::{Fault, Health, Unknown};

use super::reference::Reference;
use super::resolve::{Resolution, Tree};
use super::syntax::Form;
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use examination::Examination;

impl Reference {
    /// Whether no renderer that is known to be there finds a file for it. This is quick, and true of more than dead links.
    pub(crate) fn is_adrift(&self, page: &str, tree: &Tree<'_>) -> bool {
        match tree.resolve(page, self) {
            Resolution::File { matched, .. } => !matched.is_sure(),
            // A vault picks one of them.
            Resolution::Ambiguous(_) => self.form != Form::Wiki && tree.vault_of(page).is_none(),
            // A figure without an extension may be a PDF.
            Resolution::Missing { .. } => self.has_extension(),
            Resolution::Published(_) | Resolution::External => false,
        }
    }

    /// What the files say of this link in `page`, which has this `text`. `None` if it is no link to an image after all, as in
    /// a comment. Git may still know that a build supplies one of the [`expected_files`](Self::expected_files).
    pub(crate) fn health(&self, page: &str, text: &str, tree: &Tree<'_>) -> Option<Health> {
        if self.is_in_comment || self.slot.takes_destination() {
            return None;
        }
        Examination::new(self, page, text, tree).health()
    }

    /// Where its file would have to be, the likeliest place first.
    pub(crate) fn expected_files(&self, page: &str, tree: &Tree<'_>) -> Vec<RepoPath> {
        let files = tree.expected(page, self).places.into_iter().map(|(_, file)| file);
        // Nearly every LaTeX project ignores `*.pdf`, so a figure without an extension is asked about as a picture.
        files.map(|file| if self.has_extension() { file } else { RepoPath::listed(format!("{file}.png")) }).collect()
    }

    /// Whether it says enough of `file` to be meant for it, though it leads there only by a guess. A bare name in a program
    /// fits too much by chance.
    pub(crate) fn names_its_file(&self, file: &str) -> bool {
        let folder = Key::of(paths::name(paths::folder(file)));
        let has_folder = Key::of(&self.decoded()).parts().rev().nth(1) == Some(folder);
        self.is_spelled_as(file) && (has_folder || (self.wants_picture() && self.form != Form::Literal))
    }
}
