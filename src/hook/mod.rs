//! Living in somebody's commit: installing the hook, and getting on with hook managers.

mod earlier;
mod install;
mod managers;

pub(crate) use install::{install, is_installed, uninstall};
pub(crate) use managers::hidden_edits;
