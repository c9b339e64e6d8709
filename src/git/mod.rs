//! Git: reading through libgit2, changing through the `git` program.

mod changes;
mod day_added;
mod history;
mod ignore;
mod indexes;
mod ownership;
mod program;
mod read;
mod repo;
mod shallow;
mod user_files;
mod write;

pub(crate) use changes::{Authorship, Change, Commit, staged_changes};
pub(crate) use ignore::IgnoreRule;
pub(crate) use indexes::IndexRole;
pub(crate) use ownership::AnyOwner;
pub(crate) use program::{Git, version};
pub(crate) use read::{FileState, IndexEntry};
pub(crate) use repo::Repo;
pub(crate) use write::IndexChange;
