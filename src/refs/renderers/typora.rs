//! Typora, the editor. A page's front matter may tell it which folder a leading `/` stands for.

use super::github::GITHUB;
use super::{Renderer, settings};
use crate::refs::syntax::{BaseOf, PageBase};

pub(super) const TYPORA: Renderer = Renderer { name: "Typora", page_base, folder_settings: &["typora-"], ..GITHUB };

fn page_base(front_matter: &str) -> Option<PageBase> {
    Some(PageBase::new(settings::value(front_matter, "typora-root-url")?, BaseOf::RootInEditor))
}
