//! What each renderer does with a path, one file a renderer.
//!
//! A file says how its renderer is recognised, where it looks, what it publishes and which names it gives a meaning. It
//! states only what differs from GitHub, which shows a page when there is no sign of another. To add one, write its file,
//! list it in [`RENDERERS`], and give it a site in `checks/renderers/`.

pub(super) mod antora;
pub(super) mod asciidoctor;
mod docsify;
mod docusaurus;
pub(super) mod github;
mod hugo;
mod jekyll;
pub(super) mod latex;
mod logseq;
mod mdbook;
mod mkdocs;
mod obsidian;
pub(super) mod pandoc;
mod quarto;
mod renderer;
mod sphinx;
mod vitepress;
mod vuepress;

pub(super) use renderer::{Folder, Layout, Project, Renderer};

pub(super) static RENDERERS: &[Renderer] = &[
    antora::ANTORA,
    asciidoctor::ASCIIDOCTOR,
    docsify::DOCSIFY,
    docusaurus::DOCUSAURUS,
    hugo::HUGO,
    jekyll::JEKYLL,
    latex::LATEX,
    logseq::LOGSEQ,
    mdbook::MDBOOK,
    mkdocs::MKDOCS,
    obsidian::OBSIDIAN,
    quarto::QUARTO,
    sphinx::SPHINX,
    vitepress::VITEPRESS,
    vuepress::VUEPRESS,
];
