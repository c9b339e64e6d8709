//! What a reference has to read once its page or its image is somewhere else.

use super::folded_text::unescaped;
use super::format::{Format, address_of};
use super::reference::{LinkRole, Reference};
use super::resolve::{Match, Start, Tree};
use super::syntax::Form;
use crate::base::key::Key;
use crate::base::{RepoPath, paths};

/// Where a page and the image that it links are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Ends<'a> {
    pub(crate) page: &'a str,
    pub(crate) image: &'a str,
}

/// A link's ends before and after some moves, and how it matched before.
#[derive(Clone, Copy)]
pub(crate) struct Shift<'a> {
    pub(crate) matched: Match,
    pub(crate) before: Ends<'a>,
    pub(crate) after: Ends<'a>,
}

/// Why a link cannot follow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stuck {
    /// It matched only by a guess, or is read from some other page, so nothing says where a new route would start.
    Guessed,
    /// Its syntax cannot hold the new path.
    Unspellable,
    /// What it can hold leads to another picture, or to none.
    Misleads,
}

/// Where a link starts. In `{{ base }}/img/a.png` for `static/img/a.png`, the lead `{{ base }}/` stands for the folder
/// `static`.
struct PathOrigin<'r, 'i> {
    lead: &'r str,
    folder: &'i str,
}

impl Reference {
    /// Whether, as it reads, it reaches its image after the `shift` as it did before. `tree` has the files after it.
    pub(crate) fn survives(&self, shift: Shift<'_>, tree: &Tree<'_>) -> bool {
        if self.leads_from_permalink(shift.before, tree) && !self.leads_from_permalink(shift.after, tree) {
            return false;
        }
        // LaTeX has been showing the PDF of that name, and goes on doing so.
        let has_pdf = || tree.has(&paths::with_extension(shift.before.image, ".pdf"));
        // A figure that a document in the old folder includes is still read from there, whatever its own page finds.
        let page_finds_it =
            self.matches_as_before(shift, tree) && !(self.form == Form::Figure && self.has_left_includer(shift, tree));
        page_finds_it
            || self.is_shown_by_includer(shift, tree)
            || (!self.has_extension() && shift.before.page == shift.after.page && has_pdf())
    }

    /// Whether it leads to its image after the `shift`, and no less surely than before.
    fn matches_as_before(&self, shift: Shift<'_>, tree: &Tree<'_>) -> bool {
        let Shift { matched, before, after } = shift;
        let Some((_, now)) = tree.find(after.page, self).filter(|(file, _)| *file == after.image) else { return false };
        let keeps_folder = paths::folder(before.image) == paths::folder(after.image);
        // A rename changes the last name alone, which no renderer reads differently from the old one.
        if keeps_folder && before.page == after.page {
            return true;
        }
        if !now.is_sure() {
            return now == matched && self.guess_holds(shift, tree);
        }
        if !matched.is_sure() {
            return true;
        }
        match (matched.start, now.start) {
            (Start::Root, Start::Root) => self.keeps_root(shift, tree),
            // A chapter's figure counts from the main document, even if it is now found from the chapter's folder.
            (Start::Above, Start::Page) => self.origin(before.image).folder == self.origin(after.image).folder,
            (before, now) if before == now => true,
            (Start::Address, Start::Page) => address_of(after.page) == paths::folder(after.page),
            // An index page's folder is its address too.
            (Start::Page, Start::Address) if address_of(after.page) == paths::folder(after.page) => true,
            // A vault, and a site that reads its own settings, find a picture from elsewhere as well.
            (Start::Page | Start::Address | Start::Declared, _) => match self.form {
                Form::Wiki => true,
                Form::Value => !Format::of(after.page).is_prose() || tree.site_of(after.page).is_some(),
                _ => false,
            },
            _ => true,
        }
    }

    /// Where the renderer's rule is unknown, the same guess has to hold for the same reason.
    fn guess_holds(&self, Shift { before, after, .. }: Shift<'_>, tree: &Tree<'_>) -> bool {
        // A browser reads `logo/a.png` from the page's address, and finds `static/logo/a.png` only from the home page.
        let from_address = |ends: Ends<'_>| paths::route(address_of(ends.page), paths::folder(ends.image));
        let has_address_by_path = self.counts_from_file && self.permalink.is_none();
        let is_for_browser =
            self.is_relative() && self.role == LinkRole::Markup && tree.keeps_markdown_links(after.page);
        if is_for_browser && has_address_by_path && from_address(before) != from_address(after) {
            return false;
        }
        let route = |ends: Ends<'_>| paths::route(paths::folder(ends.page), paths::folder(ends.image));
        // `/en/a/img/x.png` names the folder `a`, even if that moves with the page in it.
        let keeps_names = self.origin(before.image).lead == self.origin(after.image).lead;
        paths::folder(before.image) == paths::folder(after.image) || (route(before) == route(after) && keeps_names)
    }

    /// Whether a path from a root is read from the same one as before, which may have moved with the page, or from
    /// another that the page's renderer serves.
    fn keeps_root(&self, Shift { matched, before, after }: Shift<'_>, tree: &Tree<'_>) -> bool {
        let (old, new) = (self.origin(before.image).folder, self.origin(after.image).folder);
        // GitHub shows a README from the repository's root, whatever a `public/` beside it is for.
        let is_on_github =
            matched.is_exact() && Format::of(after.page) == Format::Markdown && tree.is_on_github(after.page);
        let has_come_along =
            paths::route(paths::folder(before.page), old) == paths::route(paths::folder(after.page), new);
        // A template looks in one of them: Hugo's `resources.Get` in `assets`, and its `relURL` in `static`.
        let may_change_root = !is_on_github && !self.is_value();
        old == new || has_come_along || (may_change_root && tree.served(after.page).iter().any(|root| root == new))
    }

    /// Whether a browser finds the image from the page's `permalink`, which stays the same wherever the page's file lies.
    pub(super) fn leads_from_permalink(&self, ends: Ends<'_>, tree: &Tree<'_>) -> bool {
        let found = || {
            let folder = paths::folder(self.permalink.as_ref()?).trim_start_matches('/');
            Some(paths::join(&tree.root_of_permalinks(ends.page)?, &RepoPath::resolve(folder, &self.decoded())?))
        };
        self.is_relative() && found().is_some_and(|found| found == ends.image)
    }

    /// Whether the page has moved, and one that includes it shows the picture with this very path.
    fn is_shown_by_includer(&self, shift: Shift<'_>, tree: &Tree<'_>) -> bool {
        self.includers(shift, tree).iter().any(|includer| tree.shown(includer, self) == Some(shift.after.image))
    }

    /// Whether the path counted from the page's folder only because a page there includes it, and that one has stayed.
    fn has_left_includer(&self, shift: Shift<'_>, tree: &Tree<'_>) -> bool {
        let is_in_old_folder = |includer: &&str| paths::folder(includer) == paths::folder(shift.before.page);
        shift.matched.start == Start::Page && self.includers(shift, tree).iter().any(is_in_old_folder)
    }

    /// The pages that include this one, if it has moved. Their author may not have changed its path there yet.
    fn includers<'t>(&self, Shift { before, after, .. }: Shift<'_>, tree: &Tree<'t>) -> Vec<&'t str> {
        if before.page == after.page || !matches!(self.form, Form::Link | Form::Attribute | Form::Figure) {
            return Vec::new();
        }
        [tree.includers(before.page), tree.includers(after.page)].concat()
    }

    /// The reference that shows the same picture after the `shift`, in this one's manner, with `name` as its spelling.
    /// `tree` has the files after it, and has been asked: what this returns does lead there.
    pub(crate) fn rerouted(&self, shift: Shift<'_>, name: &str, tree: &Tree<'_>) -> Result<Self, Stuck> {
        let Shift { matched, before, after } = shift;
        let renamed = self.naming(self.prefix.clone(), name, after.image);
        if renamed.survives(shift, tree) {
            return Ok(renamed);
        }
        if paths::folder(before.image) == paths::folder(after.image) && before.page == after.page {
            return Err(Stuck::Misleads);
        }
        let has_left_folder = paths::folder(before.page) != paths::folder(after.page);
        if !matched.is_sure() || (has_left_folder && matched.start == Start::Page && !self.counts_from_file) {
            return Err(Stuck::Guessed);
        }
        let prefixes = self.prefixes_after(shift, tree);
        let failure = if prefixes.is_empty() { Stuck::Unspellable } else { Stuck::Misleads };
        // The old prefix has failed already, even if it still finds the picture in some other way.
        let candidates = prefixes.into_iter().filter(|prefix| *prefix != self.prefix);
        // A page that includes this one, and has found the picture from its own folder too, has to go on finding it.
        let mut includers =
            if before.page == after.page { tree.includers_reading(after.page, self) } else { Vec::new() };
        includers.retain(|includer| self.beside(includer).as_deref() == Some(before.image));
        let has_permalink = self.leads_from_permalink(before, tree);
        let shows = |fresh: &Self| {
            (!has_permalink || fresh.leads_from_permalink(after, tree))
                && (tree.shown(after.page, fresh) == Some(after.image) || fresh.is_shown_by_includer(shift, tree))
                && includers.iter().all(|includer| tree.shown(includer, fresh) == Some(after.image))
        };
        candidates.map(|prefix| self.naming(prefix, name, after.image)).find(shows).ok_or(failure)
    }

    /// The renderer that has published its picture before the `shift` and will not after it, though the link is right among
    /// the files. MkDocs, for one, copies nothing from outside `docs/`.
    pub(crate) fn lost_in(&self, Shift { matched, before, after }: Shift<'_>, tree: &Tree<'_>) -> Option<&'static str> {
        let route = |ends: Ends<'_>| paths::route(paths::folder(ends.page), ends.image);
        // A whole site may move, and its settings are then no longer found from the old paths.
        let has_moved_whole = route(before) == route(after) && paths::name(before.page) == paths::name(after.page);
        if has_moved_whole || !matches!(self.role, LinkRole::Markup | LinkRole::Input) {
            return None;
        }
        // A route from a page that has moved is a new one, and nothing is proven about it.
        let proven = (!self.is_relative() || before.page == after.page).then_some(before.image);
        let lost_from = |start: Start| {
            let withheld_by = |ends: Ends<'_>, proven| tree.withheld_by(ends.page, ends.image, self, start, proven);
            let renderer = withheld_by(after, proven)?;
            let was_published = withheld_by(before, Some(before.image)).is_none();
            was_published.then_some(renderer)
        };
        // Raw HTML that seems one folder off may work after all, as it does under `mkdocs build --no-directory-urls`.
        let may_be_from_address = matched.start == Start::Page && self.form == Form::Attribute;
        match lost_from(matched.start) {
            None if may_be_from_address => lost_from(Start::Address),
            lost => lost,
        }
    }

    /// For a link by name that has come to mean another file, its path from the vault's root, as Obsidian writes it.
    pub(crate) fn spelled_out(
        &self,
        Shift { matched, after, .. }: Shift<'_>,
        name: &str,
        tree: &Tree<'_>,
    ) -> Option<Self> {
        let vault = tree.vault_of(after.page)?;
        if matched.start != Start::Name || !paths::is_within(after.image, vault) {
            return None;
        }
        let fresh = self.naming(self.spell_folders(&paths::folder(after.image)[vault.len()..])?, name, after.image);
        (matched.is_sure() && tree.shown(after.page, &fresh) == Some(after.image)).then_some(fresh)
    }

    /// This reference with another path, which is meant to lead to `image`.
    fn naming(&self, prefix: String, spelling: &str, image: &str) -> Self {
        Self { prefix, spelling: spelling.to_owned(), name: Key::of(paths::name(image)), ..self.clone() }
    }

    /// What may be written before the name, from the same kind of start, the best first.
    fn prefixes_after(&self, shift: Shift<'_>, tree: &Tree<'_>) -> Vec<String> {
        let Shift { matched, before, after } = shift;
        let folder = paths::folder(after.image);
        if self.prefix.contains('\\') {
            return Vec::new();
        }
        let is_bundled =
            paths::has_extension(after.page, "vue") || tree.site_has(after.page, |renderer| renderer.needs_leading_dot);
        if matched.start == Start::Page {
            let page = if self.has_left_includer(shift, tree) { before.page } else { after.page };
            return Vec::from_iter(self.relative_prefix(paths::folder(page), folder, is_bundled));
        }
        if matched.start == Start::Address {
            return Vec::from_iter(self.relative_prefix(address_of(after.page), folder, is_bundled));
        }
        // A site may serve several folders that lie side by side from its root, as Hugo does `content` and `static`.
        let PathOrigin { lead, folder: start } = self.origin(before.image);
        let mut starts = vec![start.to_owned()];
        if matched.start == Start::Root && lead == "/" {
            starts.extend(
                tree.served(after.page)
                    .into_iter()
                    .filter(|root| !root.is_empty() && paths::folder(root) == paths::folder(start)),
            );
        }
        starts.retain(|start| paths::is_within(folder, start));
        starts
            .iter()
            .filter_map(|start| Some(format!("{lead}{}", self.spell_folders(&folder[start.len()..])?)))
            .collect()
    }

    /// The way `from` one folder `to` another, with the `file:` and the `./` that this link has or needs.
    fn relative_prefix(&self, from: &str, to: &str, is_bundled: bool) -> Option<String> {
        let scheme = if self.prefix.starts_with("file:") { "file:" } else { "" };
        let (written, route) = (&self.prefix[scheme.len()..], paths::route(from, to));
        // An import, a value or a link that a bundler reads needs its dot to be read as relative.
        // Org's links do too, and they alone are raw.
        let needs_dot = is_bundled
            || !matches!(self.form, Form::Link | Form::Attribute)
            || (self.style == super::LinkStyle::Raw && scheme.is_empty());
        let is_dotted = written.starts_with("./") || (written.starts_with("../") && needs_dot);
        let dot = if is_dotted && !route.starts_with("../") { "./" } else { "" };
        Some(format!("{scheme}{dot}{}", self.spell_folders(&route)?))
    }

    /// Where the link starts if it leads to `image`. It takes away the last folders for as long as the two have them in
    /// common.
    fn origin<'i>(&self, image: &'i str) -> PathOrigin<'_, 'i> {
        let (mut lead, mut start) = (self.prefix.as_str(), paths::folder(image));
        while let Some(rest) = lead.strip_suffix('/') {
            let last = rest.rsplit(['/', '}']).next().unwrap_or(rest);
            if start.is_empty() || Key::of(&unescaped(last)) != Key::of(paths::name(start)) {
                break;
            }
            (lead, start) = (&rest[..rest.len() - last.len()], paths::folder(start));
        }
        PathOrigin { lead, folder: start }
    }

    /// Each folder with a `/` after it. One that the link names already keeps its spelling.
    fn spell_folders(&self, folders: &str) -> Option<String> {
        let spell = |folder: &str| {
            let written = self.prefix.split('/').find(|written| unescaped(written) == folder);
            Some(written.map(str::to_owned).or_else(|| self.spell(folder))? + "/")
        };
        folders.split('/').filter(|folder| !folder.is_empty()).map(spell).collect()
    }
}
