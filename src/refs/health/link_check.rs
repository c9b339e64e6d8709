//! The rules by which one link is judged, in the order in which they apply.

use super::path_reader::PathReader;
use super::status::Health::{Alive, Dead, Unjudged};
use super::status::{Fault, Health, Unknown};
use crate::base::key::Key;
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::refs::format::{Format, is_read_on_github};
use crate::refs::reference::{LinkRole, Reference};
use crate::refs::renderers::ANY_SITE;
use crate::refs::reroute::Ends;
use crate::refs::resolve::{DISK_ROOTS, ExpectedFiles, Match, Resolution, Start, Tree};
use crate::refs::syntax::{Form, ImageBase};

/// Only this many files with a link's name are looked at. With all, the time would grow with links times files.
pub(super) const MOST_NAMESAKES: usize = 32;

/// Folders that only a person's own machine has, in lower case.
const PERSONAL_FOLDERS: [&str; 8] =
    ["appdata", "application support", "desktop", "documents", "downloads", "pictures", "typora-user-images", "users"];

patterns! {
    /// The group matches in a closing tag.
    HIGHLIGHT = r"\{(?:\{[<%]|%-?) *(/|end)? *highlight[ >%]";
}

/// One link with all that its health depends on. `text` is that of its page.
pub(super) struct LinkCheck<'e, 'a> {
    pub(super) link: &'e Reference,
    pub(super) page: &'e str,
    pub(super) text: &'e str,
    pub(super) tree: &'e Tree<'a>,
    pub(super) reader: PathReader,
}

impl<'e, 'a> LinkCheck<'e, 'a> {
    pub(super) fn new(link: &'e Reference, page: &'e str, text: &'e str, tree: &'e Tree<'a>) -> Self {
        Self { link, page, text, tree, reader: PathReader::of(link, page, text, tree) }
    }

    /// `None` if it is no link to an image after all.
    pub(super) fn health(&self) -> Option<Health> {
        let Self { link, page, tree, .. } = *self;
        let found = tree.resolve(page, link);
        let is_sure =
            |file: &&str| self.is_in_scope(file) && tree.match_with(page, link, file).is_some_and(Match::is_sure);
        // A sure match wins over every doubt below. Of several files, one that matches surely is enough.
        match found {
            Resolution::File { path, matched, .. } if matched.is_sure() => return Some(self.of_found(path, matched)),
            Resolution::Ambiguous(ref files) if files.iter().take(MOST_NAMESAKES).any(is_sure) => return Some(Alive),
            _ => {}
        }
        // A page that includes this one reads the path from its own folder. Some of those pages are only guessed.
        let includers = if tree.has_namesake(link) { tree.includers_reading(page, link) } else { Vec::new() };
        match includers.iter().filter(|includer| tree.shown(includer, link).is_some()).count() {
            0 => {}
            showing if showing == includers.len() => return Some(Alive),
            _ => return Some(Unjudged(Unknown::Guess)),
        }
        let expected = tree.expected(page, link);
        // A program may put any folder before its string, but it hardly does if the file is at that very path.
        // The same goes for a path from the root in a page that lies beside its site.
        let is_loosely_rooted = link.form == Form::Literal || (expected.is_from_root && tree.site_of(page).is_none());
        if is_loosely_rooted && expected.places.iter().any(|(_, file)| tree.has(file)) {
            return Some(Alive);
        }
        if self.is_other_figure(&expected) {
            return None;
        }
        if self.reader == PathReader::Program {
            // A pattern is no link, and a bare name that nothing takes for a picture may be any word.
            let may_be_link = !self.is_computed()
                && (link.wants_picture() || !expected.ending.is_empty() || paths::has_extension(page, "yml yaml toml"));
            if !found.files().is_empty() {
                return Some(Alive);
            }
            return may_be_link.then_some(Unjudged(Unknown::Program));
        }
        let is_example = link.role == LinkRole::Example || link.comment.is_some() || self.is_highlighted();
        Some(if is_example { Unjudged(Unknown::Example) } else { self.of_unsure(&found, &expected) })
    }

    /// Whether the link is in code that Hugo's or Jekyll's `highlight` tag shows.
    fn is_highlighted(&self) -> bool {
        let before = self.text.get(..self.link.range.start).unwrap_or_default();
        HIGHLIGHT.captures_iter(before).last().is_some_and(|tag| tag.get(1).is_none())
    }

    /// A link by name finds only what lies in its own vault, outside the folders that start with a dot.
    fn is_in_scope(&self, file: &str) -> bool {
        self.tree
            .vault_of(self.page)
            .is_none_or(|vault| paths::is_within(file, vault) && !file[vault.len()..].contains(".trash/"))
    }

    /// The health of a link that leads to `file`, which its renderer still has to publish there.
    fn of_found(&self, file: &str, matched: Match) -> Health {
        let Self { link, page, tree, .. } = *self;
        if link.role != LinkRole::Markup
            || self.reader == PathReader::Template
            || is_read_on_github(page)
            || self.is_in_a_build()
        {
            return Alive;
        }
        let withheld_by = tree.withheld_by(page, file, link, matched.start, Some(file));
        // `/static/a.png` works on GitHub, but the site serves that folder as `/`.
        let is_from_repository = matched.is_exact() && matched.start == Start::Root && tree.is_among_site_pages(page);
        let is_unserved =
            is_from_repository && !tree.expected(page, link).places.iter().any(|(_, place)| **place == *file);
        let renderer = match withheld_by {
            Some(renderer) => renderer,
            None if is_unserved => ANY_SITE,
            None => return Alive,
        };
        // Jekyll leaves a page without front matter to GitHub. A page that is included has its includer's address.
        let is_plain_file =
            tree.keeps_markdown_links(page) && !self.has_front_matter() && !tree.is_among_site_pages(page);
        if is_plain_file || link.leads_from_permalink(Ends { page, image: file }, tree) {
            Alive
        } else if tree.is_extended(page) || !tree.includers_reading(page, link).is_empty() {
            Unjudged(Unknown::Extended)
        } else {
            Dead(Fault::Unpublished(renderer))
        }
    }

    /// Whether the page is part of a build that has been committed, which is served as it lies.
    fn is_in_a_build(&self) -> bool {
        let has_gathered_images = |folder: &str| {
            let has_folder = |name: &str| self.tree.has_folder(&paths::join(folder, name));
            self.tree.site_has(self.page, |renderer| renderer.gathers_into.is_some_and(has_folder))
        };
        Format::of(self.page).is_for_a_browser() && paths::ancestors(self.page).any(has_gathered_images)
    }

    /// The health of a link that leads to no file, or to one only by a guess. Faults in how it is written come first, then
    /// each way in which it may work after all. The lack of a file counts only when none of those applies.
    fn of_unsure(&self, found: &Resolution<'_, 'a>, expected: &ExpectedFiles) -> Health {
        let Self { link, tree, .. } = *self;
        if self.is_on_a_disk(expected) {
            return Dead(Fault::OwnDisk);
        }
        if self.is_computed() {
            return Unjudged(Unknown::Computed);
        }
        if link.prefix.contains('\\') && !link.prefix.contains('/') && link.form != Form::Wiki {
            return Dead(Fault::Backslash);
        }
        if let Some(health) = self.of_misspelled(found, expected) {
            return health;
        }
        if expected.places.iter().any(|(_, file)| tree.has_unlisted(file)) {
            return Alive;
        }
        if expected.places.is_empty() && !expected.is_from_root && self.reader == PathReader::Renderer {
            return self.of_climber(found);
        }
        if self.namesakes(found, expected).any(|file| self.may_mean(file, expected)) {
            return Unjudged(Unknown::Guess);
        }
        if expected.places.iter().any(|(_, file)| self.may_be_made(file)) {
            return Unjudged(Unknown::Generated);
        }
        if self.proves_absence(expected) {
            Dead(Fault::Missing)
        } else {
            Unjudged(if expected.has_unknown_root { Unknown::Computed } else { Unknown::Folder })
        }
    }

    /// Whether it is a figure without an extension whose file is a PDF or the like, or comes with LaTeX.
    fn is_other_figure(&self, expected: &ExpectedFiles) -> bool {
        if self.link.has_extension() {
            return false;
        }
        let (stem, ending) = (&self.link.spelling, &expected.ending);
        let is_meant = |folder: &&str| ending.is_empty() || Key::of(folder).ends_in(ending);
        stem.starts_with("example-image") || self.tree.folders_with_vector(stem).iter().any(is_meant)
    }

    /// Whether the path leads into its author's own machine, as `/Users/me/a.png` and `../../Desktop/a.png` do.
    fn is_on_a_disk(&self, expected: &ExpectedFiles) -> bool {
        let folders: Vec<&str> = expected.ending.names().collect();
        // A site may have a folder `home` too.
        let is_whole_path = self.link.prefix.starts_with('/')
            && folders
                .first()
                .is_some_and(|first| DISK_ROOTS.contains(first) && (folders.len() > 1 || *first == "tmp"))
            && !self.has_first_folder(expected);
        let climbs_home = self.link.prefix.starts_with("..")
            && expected.places.is_empty()
            && folders.iter().any(|folder| PERSONAL_FOLDERS.contains(folder))
            && !self.tree.has_image_folder(&expected.ending);
        // A setting may well name a file on the machine that it is for.
        Format::of(self.page).is_prose() && (self.link.is_on_a_disk() || is_whole_path || climbs_home)
    }

    /// Whether a template fills in more of the path than its start.
    fn is_computed(&self) -> bool {
        let link = self.link;
        let is_open =
            |base: &ImageBase| matches!(base, ImageBase::Declared(folder) if folder.contains(['{', ':', '\\']));
        let has_gap = |text: &str| text.contains(['{', '}', '$', '*', '<', '>', '|', '\n', '"', '`', '#']);
        let written = link.prefix.rsplit(['}', '>']).next().unwrap_or_default();
        let joins_name = link.prefix.ends_with(['}', '>']);
        // A `%` that encodes no letter is a format's, as in `icons/%s.svg`.
        let is_format = link.decoded().contains('%') && !link.text().contains("%25");
        let has_macro = Format::of(self.page) == Format::Latex && link.text().contains('\\');
        joins_name
            || is_format
            || has_macro
            || has_gap(&link.spelling)
            || has_gap(written.get(1..).unwrap_or_default())
            || link.bases.iter().any(is_open)
    }

    /// The health of a link whose file is at its very path, but for the letter case or the slashes.
    fn of_misspelled(&self, found: &Resolution<'_, 'a>, expected: &ExpectedFiles) -> Option<Health> {
        let Self { link, tree, .. } = *self;
        let is_at_path = |file: &&&str| expected.places.iter().any(|(_, place)| Key::of(place) == Key::of(file));
        let file = found.files().iter().filter(is_at_path).find(|file| !link.is_spelled_as(file))?;
        // Hugo publishes `My Trip/` as `my-trip/`, and its templates find a bundle's file in any case.
        let is_name_right = link.decoded().ends_with(paths::name(file));
        if tree.may_be_readdressed(file) && (is_name_right || self.reader == PathReader::Template) {
            return Some(Unjudged(Unknown::Guess));
        }
        Some(Dead(if link.prefix.contains('\\') { Fault::Backslash } else { Fault::Case }))
    }

    /// The health of a path that climbs above the root. GitHub's own pages lie there, as in `../../raw/main/a.png`, and so
    /// may a project that takes this one in. But if the rest of the path fits a file here, it only has a `../` too many,
    /// which a browser forgives at the root of a site.
    fn of_climber(&self, found: &Resolution<'_, 'a>) -> Health {
        let is_served = Format::of(self.page).is_for_a_browser();
        if found.files().is_empty() || is_served { Unjudged(Unknown::Outside) } else { Dead(Fault::Missing) }
    }

    pub(super) fn has_front_matter(&self) -> bool {
        let text = self.text.trim_start_matches('\u{feff}');
        text.starts_with("---") || text.starts_with("+++")
    }

    /// Whether neither the repository nor the page has any sign of a site.
    pub(super) fn is_surely_on_github(&self) -> bool {
        self.tree.is_on_github(self.page)
            && Format::of(self.page) == Format::Markdown
            && !self.has_front_matter()
            && self.link.role == LinkRole::Markup
    }
}
