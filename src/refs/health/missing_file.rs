//! What it proves that a link has no file.

use super::link_check::LinkCheck;
use super::path_reader::PathReader;
use crate::base::{RepoPath, paths};
use crate::refs::format::{Format, is_read_on_github};
use crate::refs::resolve::ExpectedFiles;
use crate::refs::syntax::{Form, Slot};
use crate::refs::version_marks;

/// Files that a build draws a picture from.
const SOURCES: &str = "dot gv puml plantuml uml mmd d2 drawio excalidraw tex tikz asy py r gp";

impl LinkCheck<'_, '_> {
    /// Whether a build may make the `file`: from a source beside it, from a marked version of it, or in the page's own code.
    pub(super) fn may_be_made(&self, file: &str) -> bool {
        let Self { link, page, text, tree, .. } = *self;
        let beside = paths::starting_with(tree.files, &format!("{}.", paths::without_last_extension(file)));
        // A browser shows an SVG as it is, so only a book's build turns one into something else.
        let is_source = |other: &RepoPath| {
            paths::has_extension(other, SOURCES)
                || (self.reader == PathReader::Typesetter && paths::has_extension(other, "svg"))
        };
        let has_source = beside.iter().any(|other| is_source(other) && **other != *page);
        // The page's code may write the file if it has the path in a string. A link in any other form than `Link` is
        // taken to be one of those strings itself.
        let own_strings = usize::from(link.form != Form::Link);
        let is_in_code = |mark: &&str| text.matches(&format!("{mark}{}", link.text())).count() > own_strings;
        let is_plotted =
            paths::has_extension(page, "ipynb rmd qmd org rnw") && ["\"", "'", ":file "].iter().any(is_in_code);
        let is_built = !Format::of(page).is_prose() || tree.site_has(page, |renderer| renderer.swaps_translations);
        has_source || is_plotted || (is_built && version_marks::has_stand_in(tree.files, file))
    }

    /// Whether the lack of a file proves the link dead. It does where the file's folder is known: nothing but the
    /// repository fills a folder that the repository has.
    pub(super) fn proves_absence(&self, expected: &ExpectedFiles) -> bool {
        let Self { link, page, tree, .. } = *self;
        let is_in_page = Format::of(page).is_prose() && link.counts_from_file;
        let names_known_folder =
            (!expected.ending.is_empty() && self.has_own_folder(expected)) || tree.has_image_folder(&expected.ending);
        // A theme's templates and settings may name a file that the theme puts at the root.
        let is_in_root =
            expected.ending.is_empty() && !expected.places.is_empty() && (is_in_page || !tree.has_theme(page));
        if expected.has_unknown_root {
            return names_known_folder || (is_in_root && link.prefix.contains("baseurl"));
        }
        if expected.is_from_root {
            return self.has_first_folder(expected)
                || (is_in_root && (is_in_page || tree.site_of(page).is_some()))
                || (is_read_on_github(page) && self.is_surely_on_github());
        }
        match self.reader {
            // Antora may take a module from another repository.
            PathReader::Renderer if link.form == Form::Figure => {
                expected.places.iter().any(|(start, _)| tree.has_folder(paths::folder(start)))
            }
            PathReader::Renderer | PathReader::Typesetter => true,
            PathReader::Browser => {
                names_known_folder
                    || !link.prefix.starts_with(['.', '_'])
                    || link.prefix.starts_with("./")
                    || expected.ending.is_empty()
            }
            PathReader::Template | PathReader::Program => {
                let shows_it =
                    link.slot.takes_image() || matches!(link.slot, Slot::Call(ref name) if name.contains("fig"));
                let is_beside_page =
                    link.prefix.starts_with("./") || (expected.ending.is_empty() && (shows_it || expected.is_anchored));
                names_known_folder || (link.counts_from_file && is_beside_page && link.form != Form::Literal)
            }
        }
    }

    /// Whether the very folder exists that the file should be in.
    pub(super) fn has_own_folder(&self, expected: &ExpectedFiles) -> bool {
        expected.places.iter().any(|(_, file)| self.tree.has_folder(paths::folder(file)))
    }

    /// Whether the first folder exists that the path enters from its start.
    pub(super) fn has_first_folder(&self, expected: &ExpectedFiles) -> bool {
        expected.places.iter().any(|(start, file)| {
            let first = paths::ancestors(file).take_while(|folder| folder.len() > start.len()).last();
            first.is_some_and(|first| self.tree.has_folder(first))
        })
    }
}
