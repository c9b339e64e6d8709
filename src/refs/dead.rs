//! Whether a reference leads to no picture.

use super::format::Format;
use super::reference::Reference;
use super::resolve::{Resolution, Tree, starting_with};
use super::syntax::Form;
use crate::base::{RepoPath, paths};

/// More candidates than this say nothing about which is meant.
const MOST_CANDIDATES: usize = 64;

/// Where a path leads.
#[derive(Debug, PartialEq)]
pub(crate) enum Aim<'a> {
    Exact(&'a str),
    /// No file is at the path, but these go by its name or its end.
    ByName(Vec<&'a str>),
    Nothing,
    /// A file that is not listed, or none of the workspace.
    Elsewhere,
}

impl Reference {
    pub(crate) fn aim<'a>(&self, page: &str, tree: &Tree<'a>) -> Aim<'a> {
        match tree.resolve(page, self) {
            Resolution::File { path, scope: None } => Aim::Exact(path),
            Resolution::File { path, .. } => Aim::ByName(vec![path]),
            Resolution::Ambiguous(files) => Aim::ByName(files.iter().copied().take(MOST_CANDIDATES).collect()),
            Resolution::Missing { .. } => Aim::Nothing,
            Resolution::Published(_) | Resolution::External => Aim::Elsewhere,
        }
    }

    /// Whether no renderer may find a file for it.
    pub(crate) fn is_adrift(&self, page: &str, tree: &Tree<'_>) -> bool {
        let goes_by_path = || {
            let is_rooted = self.prefix.starts_with(['/', '@', '~']) || self.prefix.contains(['}', '>']);
            self.form != Form::Wiki && !is_rooted && tree.vault_of(page).is_none()
        };
        match self.aim(page, tree) {
            Aim::Nothing => true,
            Aim::ByName(_) => goes_by_path(),
            Aim::Exact(_) | Aim::Elsewhere => false,
        }
    }

    /// Where the file would have to be, if the link is dead and nothing says that a build supplies the file.
    pub(crate) fn missing_file(&self, page: &str, text: &str, tree: &Tree<'_>) -> Option<RepoPath> {
        if !self.is_shown || !self.is_adrift(page, tree) {
            return None;
        }
        let (path, form) = (self.decoded().replace('\\', "/"), self.form);
        let is_built = tree.site_of(page).is_some() || path.starts_with('/') || Format::of(page) == Format::Css;
        let file = RepoPath::resolve(if path.starts_with('/') { "" } else { paths::folder(page) }, &path)?;
        // A build that knows no better place than a folder full of pictures has nothing to put there.
        let knows_folder = || {
            let ending = format!("/{}", paths::folder(path.trim_start_matches(['.', '/'])));
            let is_there = |folder: &str| {
                if path.starts_with('/') {
                    format!("/{folder}").ends_with(&ending) && ending != "/"
                } else {
                    folder == paths::folder(&file)
                }
            };
            tree.files.iter().any(|other| is_there(paths::folder(other)))
        };
        let has_namesake = !tree.namesakes(&self.name).all().is_empty();
        // A page with wiki links is in a vault, even if that is not marked.
        let is_lenient =
            is_built || Format::of(page) != Format::Markdown || (!path.contains('/') && text.contains("[["));
        let may_find_namesake = has_namesake && is_lenient && form != Form::Wiki;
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
        let may_be_supplied =
            (is_built && form != Form::Wiki && !knows_folder()) || may_find_namesake || has_source() || is_plotted;
        // GitBook keeps `%2F` in a file's name, and links it as it is.
        let is_verbatim = RepoPath::resolve(paths::folder(page), &self.text()).is_some_and(|file| tree.has(&file));
        (!may_be_supplied && !is_verbatim).then_some(file)
    }
}
