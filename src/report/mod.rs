//! HTML: the page of `--report`, and the one of `--review` with its server.

mod html_parts;
mod report_page;
mod review_page;
mod review_server;
mod saved_edits;

pub(crate) use report_page::html;
pub(crate) use review_server::in_browser;
