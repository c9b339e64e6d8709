//! HTML: the page of `--report`, and the one of `--review` with its server.

mod edits;
mod form;
mod look;
mod record;
mod server;

pub(crate) use record::html;
pub(crate) use server::in_browser;
