//! Whether the renderer of a page finds the picture of a link. `audit` and the hook both ask here.
//!
//! A link is dead only where the files prove it. Where a build, a theme or a program may supply the picture, the link is
//! unjudged, and the cause is given.

mod candidate;
mod files_elsewhere;
mod link_check;
mod missing_file;
mod path_reader;
mod status;

pub(crate) use status::{Fault, Health, Unknown};

use super::reference::Reference;
use super::resolve::{Match, Resolution, Tree};
use super::syntax::{Comment, Form};
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use link_check::LinkCheck;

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
        // A page with wiki links is in a vault, even if that is not marked.
        let hides_percent = || tree.has_percent_comments(page) || text.contains("[[");
        let is_in_comment = self.comment.is_some_and(|comment| comment == Comment::Plain || hides_percent());
        if is_in_comment || self.slot.takes_destination() {
            return None;
        }
        LinkCheck::new(self, page, text, tree).health()
    }

    /// Where its file would have to be, the likeliest place first.
    pub(crate) fn expected_files(&self, page: &str, tree: &Tree<'_>) -> Vec<RepoPath> {
        let files = tree.expected(page, self).places.into_iter().map(|(_, file)| file);
        // Nearly every LaTeX project ignores `*.pdf`, so a figure without an extension is asked about as a picture.
        files.map(|file| if self.has_extension() { file } else { RepoPath::listed(format!("{file}.png")) }).collect()
    }

    /// Whether this link, which is unjudged for a `cause`, was for the `file` that it leads to in an `earlier` tree. A program's
    /// string has to have that very path, since a test's `image.png` fits too much by chance.
    pub(crate) fn was_for(&self, page: &str, file: &str, cause: Unknown, earlier: &Tree<'_>) -> bool {
        if cause != Unknown::Program {
            return self.is_spelled_as(file);
        }
        let is_placed = self.prefix.contains('/') || paths::folder(file) == paths::folder(page);
        is_placed && self.expected_files(page, earlier).iter().any(|expected| expected.as_str() == file)
    }

    /// Whether `page`, which has this `text`, or the link itself looks made for a site, though no renderer is known.
    pub(crate) fn may_be_in_unknown_site(&self, page: &str, text: &str, tree: &Tree<'_>) -> bool {
        // GitHub Pages builds a `docs/` that has no settings at all, with its `index.md` or README as the front page.
        let has_index = page
            .split_once('/')
            .is_some_and(|(top, _)| tree.is_bundle(top) || (top == "docs" && tree.has("docs/README.md")));
        let is_for_github =
            LinkCheck::new(self, page, text, tree).is_surely_on_github() && self.is_relative() && !has_index;
        tree.is_on_github(page)
            && !is_for_github
            && !matches!(self.form, Form::Figure | Form::Wiki)
            && !self.slot.is_import()
    }

    /// The end of its path, such as `img/a.png`, unless the way in which it has `matched` rules out other files that end so.
    /// `is_read_from_above` says whether its page's renderer may start a relative path in a folder above the page.
    pub(crate) fn open_ending(&self, matched: Match, is_read_from_above: bool) -> Option<Key> {
        // A browser reads the path from a page's `permalink`, which may be another folder than its file's.
        let is_from_file = self.is_relative() && self.permalink.is_none() && !is_read_from_above;
        let is_settled = self.form == Form::Wiki || (matched.is_sure() && is_from_file && !self.is_value());
        let path = Key::of(&self.decoded());
        let written = path
            .parts()
            .rev()
            .take_while(|name| !name.as_str().starts_with(['.', '@', '~']) && !name.as_str().contains('}'));
        let names: Vec<Key> = written.collect();
        // A bare name that is found beside its page is that file's.
        let is_beside = names.len() == 1 && matched.is_exact() && is_from_file;
        (!is_settled && !is_beside).then(|| names.into_iter().rev().collect())
    }
}
