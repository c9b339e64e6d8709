//! `folder`: where the images of a page belong.

use super::Values;
use super::parts::{self, Part};
use crate::base::{Error, RepoPath, Result, STORE, paths};
use crate::naming::rubric;

#[derive(Clone, Debug)]
pub(crate) struct FolderTemplate {
    /// Whether it counts from the project's root, and not from the page's folder.
    is_from_root: bool,
    parts: Vec<Part>,
}

impl FolderTemplate {
    /// An error's message has no subject, as in "has a backslash", since the caller puts the key before it.
    pub(crate) fn parse(written: &str) -> Result<Self> {
        let refusal = |problem: &str, hint: &str| Err(Error::new(problem).hint(hint));
        let is_from_root = written.starts_with('/');
        let parts: Vec<Part> = parts::parse(written.trim_start_matches('/'))?;
        let steps = written.split('/').filter(|step| !matches!(*step, "" | "."));
        let names: Vec<&str> = steps.skip_while(|step| *step == ".." && !is_from_root).collect();
        let is_internal = |name: &&&str| [".git", STORE].iter().any(|internal| name.eq_ignore_ascii_case(internal));
        let is_unportable = |name: &&&str| {
            name.contains(paths::is_forbidden) || name.ends_with(['.', ' ']) || rubric::is_reserved(paths::stem(name))
        };
        if written.is_empty() {
            refusal("is empty", "write \".\" for the page's own folder, or take the line out")
        } else if parts.contains(&Part::Name) {
            refusal("has {name}", "that belongs in `template`")
        } else if written.contains('\\') {
            refusal("has a backslash", "write / between folders, also on Windows")
        } else if written.starts_with('~') || (is_from_root && names.first() == Some(&"..")) {
            refusal("leads out of the project", "start it at the page's folder, or with / at the project's root")
        } else if names.contains(&"..") {
            refusal("has .. after a folder's name", "write the direct way, as in \"../img\"")
        } else if let Some(name) = names.iter().find(is_internal) {
            refusal(
                &format!("leads into {name}, which is reserved, and cannot hold your files"),
                "choose another folder",
            )
        } else if let Some(name) = names.iter().find(is_unportable) {
            refusal(
                &format!("has {name:?}, which Windows cannot check out"),
                "leave out < > : \" | ? *, a dot or a space at the end, and names such as CON",
            )
        } else {
            Ok(Self { is_from_root, parts })
        }
    }

    pub(crate) fn uses_date(&self) -> bool {
        self.parts.contains(&Part::Date)
    }

    pub(crate) fn uses_page(&self) -> bool {
        self.parts.contains(&Part::Page)
    }

    /// The folder for an image that `page` shows. `None` if that lies outside the project's `root`.
    pub(crate) fn resolve(&self, root: &str, page: &str, values: &Values) -> Option<RepoPath> {
        let base = if self.is_from_root { root } else { paths::folder(page) };
        RepoPath::resolve(base, &parts::fill(&self.parts, values)).filter(|folder| paths::is_within(folder, root))
    }
}
