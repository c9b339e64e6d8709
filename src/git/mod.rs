//! Git: reading through libgit2, changing through the `git` program.

mod change;
mod history;
mod program;
mod read;
mod repo;

pub(crate) use change::IndexChange;
pub(crate) use program::{Git, version};
pub(crate) use read::Entry;
pub(crate) use repo::Repo;
