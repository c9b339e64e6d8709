//! The commands that the program tells people to run next. Each works as it is printed, from where the person stands.

use super::Invocation;
use crate::base::{STORE, count, paths, shell};
use crate::workspace::Workspace;

impl Invocation {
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

    /// The sentences for a run that leaves this many `unstaged` entries in the store.
    pub(super) fn how_to_commit_answers(&self, workspace: &Workspace, unstaged: usize) -> String {
        // To Git, `:/` is the root of the work tree.
        let root = if self.cwd == workspace.root { "" } else { ":/" };
        let place =
            if self.is_elsewhere(workspace) { format!(" in {}", workspace.root.display()) } else { String::new() };
        format!(
            "There are answers in {} of {STORE}. Commit them (`git add {root}{STORE}`{place}), so that teammates share them and no pull stops at them.",
            count(unstaged, "new or changed file")
        )
    }

    /// Whether `workspace` is another one than that of the working directory.
    pub(super) fn is_elsewhere(&self, workspace: &Workspace) -> bool {
        Workspace::around(&self.cwd).is_ok_and(|here| here.root != workspace.root)
    }
}
