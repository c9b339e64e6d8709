//! The commands that the program tells people to run next. Each works as it is printed, from where the person stands.

use super::Context;
use crate::base::{paths, shell};
use crate::workspace::Workspace;

impl Context {
    /// The command with these `arguments`, started where this one was.
    pub(super) fn command(&self, arguments: &[String]) -> String {
        let directory = self.global.directory.iter().flat_map(|folder| ["-C".to_owned(), paths::from_os_str(folder)]);
        shell::command(directory.chain(arguments.iter().cloned()))
    }

    /// The `undo` with these `arguments` that finds the runs of `workspace`.
    ///
    /// Outside Git they belong to the one directory in which they were started. And after a run on the files of another
    /// repository, a plain `undo` would take back the last run of this one.
    pub(super) fn undo_command(&self, workspace: &Workspace, arguments: &[&str]) -> String {
        let undo: Vec<String> = ["undo"].iter().chain(arguments).map(|word| (*word).to_owned()).collect();
        let nearest_repository = self.cwd.ancestors().find(|folder| folder.join(".git").exists());
        if nearest_repository == Some(&workspace.home) {
            return self.command(&undo);
        }
        shell::command(["-C".to_owned(), paths::from_os_str(&workspace.home)].into_iter().chain(undo))
    }

    /// The sentence that ends a run which has changed files.
    pub(super) fn how_to_undo(&self, workspace: &Workspace) -> String {
        format!("`{}` takes it back.", self.undo_command(workspace, &[]))
    }
}
