//! Advice that works. Each test provokes a hint of the program or takes one from the manual, follows it, and checks that
//! it reaches the result. A printed command is run as it is printed.

mod alt;
mod cache;
mod commands;
mod everyday;
mod holds;
mod links;
mod manual;
mod models;
mod pictures;
mod recipes;
mod recovery;
mod repository;
mod settings;
mod stand_ins;
mod table;

use crate::support::Output;
use crate::*;

/// A repository that needs no model, and whose names do not depend on Tesseract.
fn without_model() -> Repo {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.commit(".image-namer.toml", "ocr = false\n");
    repo
}

impl Output {
    /// The first command between backticks that has `part` in it.
    #[track_caller]
    fn advised(&self, part: &str) -> String {
        let mut commands = self.text.split('`').skip(1).step_by(2);
        let found = commands.find(|command| command.contains(part));
        found.unwrap_or_else(|| panic!("no command with {part:?} in:\n{}", self.text)).to_owned()
    }
}

impl Repo {
    fn shell(&self, command: &str) -> Output {
        self.run("sh", &["-c", command])
    }

    /// Pastes the command that the program has `said` to run, which has `part` in it, into a shell.
    #[track_caller]
    fn follow(&self, said: &Output, part: &str) -> Output {
        self.shell(&said.advised(part))
    }
}
