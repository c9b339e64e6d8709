//! What each renderer does with a path, one file a renderer.
//!
//! A file says how its renderer is recognised, where it looks, what it publishes and which names it gives a meaning. It
//! states only what differs from GitHub, which shows a page when there is no sign of another.
//!
//! [`Renderer`] explains each field, and `CONTRIBUTING.md` shows how to add one.

pub(super) mod antora;
pub(super) mod asciidoctor;
mod astro;
mod docsify;
mod docusaurus;
mod gitbook;
pub(super) mod github;
mod hexo;
mod hugo;
mod jekyll;
pub(super) mod latex;
mod logseq;
mod mdbook;
mod mkdocs;
pub(super) mod obsidian;
pub(super) mod pandoc;
mod quarto;
mod renderer;
pub(super) mod settings;
mod sphinx;
mod typora;
mod vitepress;
mod vuepress;

use super::syntax::PageBase;
pub(super) use renderer::{FolderContents, Layout, Listing, ListingScope, Project, Renderer, ResolvedLink};

/// Every renderer that is looked for. Several may have their root in one folder, and then the rules of each apply.
pub(super) static RENDERERS: &[Renderer] = &[
    antora::ANTORA,
    asciidoctor::ASCIIDOCTOR,
    astro::ASTRO,
    docsify::DOCSIFY,
    docusaurus::DOCUSAURUS,
    gitbook::GITBOOK,
    hexo::HEXO,
    hugo::HUGO,
    jekyll::JEKYLL,
    latex::LATEX,
    logseq::LOGSEQ,
    mdbook::MDBOOK,
    mkdocs::MKDOCS,
    obsidian::OBSIDIAN,
    quarto::QUARTO,
    sphinx::SPHINX,
    typora::TYPORA,
    vitepress::VITEPRESS,
    vuepress::VUEPRESS,
];

/// The folder that the front matter of a page says its paths start in.
pub(super) fn page_base(front_matter: &str) -> Option<PageBase> {
    RENDERERS.iter().find_map(|renderer| (renderer.page_base)(front_matter))
}

/// What a message calls the renderer, where a rule holds for every site.
pub(super) const ANY_SITE: &str = "the site";
