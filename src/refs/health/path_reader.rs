//! Who turns a written path into a file. That decides how much its absence proves.

use crate::base::paths;
use crate::refs::format::{Format, is_page, is_read_on_github};
use crate::refs::reference::{LinkRole, Reference};
use crate::refs::renderers::RENDERERS;
use crate::refs::resolve::Tree;
use crate::refs::syntax::{Form, ImageBase, Slot};

/// Formats of templates that have no extractor of their own.
const TEMPLATES: &str = "njk liquid erb hbs handlebars mustache jinja jinja2 j2 twig ejs gohtml tmpl";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathReader {
    /// A renderer or a bundler reads it from a folder that is known.
    Renderer,
    /// LaTeX or Asciidoctor reads it as a figure, from folders that the command line or another document may add to.
    Typesetter,
    /// A browser reads it from the page's address, which a site's settings may change.
    Browser,
    /// A template takes it, and may put folders before it.
    Template,
    /// It is a string that need not mean a file at all.
    Program,
}

impl PathReader {
    pub(super) fn of(link: &Reference, page: &str, text: &str, tree: &Tree<'_>) -> Self {
        let format = Format::of(page);
        let is_import = link.slot.is_import();
        let is_in_page = is_page(page)
            || RENDERERS.iter().any(|renderer| renderer.has_settings_in(page))
            || paths::has_extension(page, TEMPLATES);
        if link.role == LinkRole::Name
            || format == Format::PlainText
            || !is_in_page
            || (is_test(page) && (format == Format::Html || !format.is_prose()))
        {
            return Self::Program;
        }
        // A template may only be asking whether there is such a file, and a pattern for new pages has placeholders.
        let is_tentative =
            ["assign", "set", "if"].contains(&link.slot.name()) || page.split('/').any(|folder| folder == "archetypes");
        if is_tentative {
            return Self::Program;
        }
        // A bundler reads an import from its file. One without a dot is a package's.
        if is_import && ["./", "../"].iter().any(|start| link.prefix.starts_with(start)) {
            return Self::Renderer;
        }
        match link.form {
            // A program may put any folder before a bare name, or be about to write that file.
            Form::Literal if !is_import && link.is_partial() => Self::Program,
            // Obsidian's canvases name each file from the vault's root.
            Form::Value if paths::has_extension(page, "canvas") => Self::Renderer,
            Form::Literal | Form::Value => Self::Template,
            Form::Wiki if matches!(format, Format::Markdown | Format::Mdx) => Self::Renderer,
            _ if link.role == LinkRole::Input || !link.counts_from_file || format == Format::Css => Self::Template,
            Form::Wiki => Self::Template,
            Form::Attribute if is_in_shortcode(text, link.range.start) => Self::Template,
            Form::Figure if link.slot != Slot::Embed || paths::has_extension(page, "sty cls") => Self::Template,
            Form::Figure if matches!(link.bases[..], [ImageBase::InModule { .. }]) && page.contains("/pages/") => {
                Self::Renderer
            }
            Form::Figure => Self::Typesetter,
            // Only a directive that shows the picture makes Sphinx look for it.
            Form::Link if format == Format::Rst && link.slot != Slot::Embed => Self::Browser,
            Form::Link if tree.keeps_markdown_links(page) && !is_read_on_github(page) => Self::Browser,
            Form::Attribute if tree.site_of(page).is_some() && !is_read_on_github(page) => Self::Browser,
            Form::Link | Form::Attribute => Self::Renderer,
        }
    }
}

/// Whether what looks like a tag `at` an offset is one of Hugo's shortcodes: `{{<img src="a.png">}}`.
fn is_in_shortcode(text: &str, at: usize) -> bool {
    text.get(..at).and_then(|before| before.rsplit_once('<')).is_some_and(|(before, _)| before.ends_with("{{"))
}

/// Tests make up paths.
fn is_test(page: &str) -> bool {
    const WORDS: [&str; 7] = ["test", "tests", "__tests__", "spec", "fixtures", "testdata", "__snapshots__"];
    page.split(['/', '.']).any(|word| WORDS.contains(&word))
}
