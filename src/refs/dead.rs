//! Whether a reference leads to no picture.

use super::format::Format;
use super::marks;
use super::reference::{Reference, Role};
use super::resolve::{Resolution, Tree};
use super::syntax::Form;
use crate::base::paths::{below, starting_with};
use crate::base::{RepoPath, paths};

impl Reference {
    /// Whether no renderer that is known to be there finds a file for it.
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

    /// The file that it finds only by a guess, if it is a relative Markdown link in a site that reads those from the page.
    pub(crate) fn missed_file(&self, page: &str, tree: &Tree<'_>) -> Option<RepoPath> {
        let is_read_from_page = self.role == Role::Markup
            && self.form == Form::Link
            && Format::of(page) == Format::Markdown
            && tree.site_of(page).is_some()
            && !tree.keeps_markdown_links(page);
        let is_guess = is_read_from_page && tree.find(page, self).is_some_and(|(_, matched)| !matched.is_sure());
        self.beside(page).filter(|_| is_guess && tree.includers(page).is_empty())
    }

    /// Where the file would have to be, if the link is dead and nothing says that a build supplies the file.
    pub(crate) fn missing_file(&self, page: &str, text: &str, tree: &Tree<'_>) -> Option<RepoPath> {
        if self.role != Role::Markup || !self.is_adrift(page, tree) {
            return None;
        }
        let (path, form) = (self.decoded().replace('\\', "/"), self.form);
        // A path from the root is not judged, since a theme or another site on the host may serve it.
        let file = RepoPath::resolve(paths::folder(page), &path)?;
        let is_built = tree.site_of(page).is_some() || Format::of(page) == Format::Css;
        // A build that knows no better place than a folder full of pictures has nothing to put there.
        let knows_folder = || {
            let folder = paths::folder(&file);
            below(tree.files, folder).iter().any(|other| paths::folder(other) == folder)
        };
        // A page with wiki links is in a vault, even if that is not marked.
        let is_lenient =
            is_built || Format::of(page) != Format::Markdown || (!path.contains('/') && text.contains("[["));
        let may_find_namesake = tree.has_namesake(self) && is_lenient && form != Form::Wiki;
        let has_source = || {
            let beside =
                starting_with(tree.files, &format!("{}.", paths::without_last_extension(&file).trim_end_matches('.')));
            beside.iter().any(|other| {
                paths::has_extension(other, "dot gv puml plantuml uml mmd d2 drawio excalidraw svg tex py r gp")
            })
        };
        let is_plotted = paths::has_extension(page, "ipynb rmd qmd org rnw")
            && ["\"", "'", ":file "].iter().any(|mark| {
                text.matches(&format!("{mark}{}", self.text())).count() > usize::from(form == Form::Attribute)
            });
        let has_stand_in = is_built && marks::has_stand_in(tree.files, &file);
        let may_be_supplied = has_stand_in
            || (is_built && form != Form::Wiki && !knows_folder())
            || may_find_namesake
            || has_source()
            || is_plotted;
        (!may_be_supplied).then_some(file)
    }
}
