//! Living in somebody's commit: installing the hook, and getting on with hook managers.

mod existing_hook;
mod install;
mod managers;
mod presence;

pub(crate) use install::{install, uninstall};
pub(crate) use managers::hidden_edits;
pub(crate) use presence::{Presence, presence};
