//! What a reference has to read once its page or its image is somewhere else.

use super::fold::unescaped;
use super::format::Format;
use super::reference::Reference;
use super::resolve::{Match, Start, Tree, address_of};
use super::syntax::Form;
use crate::base::key::Key;
use crate::base::paths;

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
    /// It matched only by a guess, so nothing says where a new route would start.
    Guessed,
    /// Its syntax cannot hold the new path.
    Unspellable,
    /// What it can hold leads to another picture, or to none.
    Misleads,
}

impl Reference {
    /// Whether, as it reads, it reaches its image after the `shift` as it did before. `tree` has the files after it.
    pub(crate) fn survives(&self, Shift { matched, before, after }: Shift<'_>, tree: &Tree<'_>) -> bool {
        let Some((_, now)) = tree.find(after.page, self).filter(|(file, _)| *file == after.image) else { return false };
        let keeps_folder = paths::folder(before.image) == paths::folder(after.image);
        // A rename changes the last name alone, which no renderer reads differently from the old one.
        if keeps_folder && before.page == after.page {
            return true;
        }
        if now.is_sure() {
            return now.start == matched.start
                || !matched.is_sure()
                || !self.is_tied_to_page(matched, before, after, tree);
        }
        // The renderer is unknown, so the same guess has to hold, and for the same reason.
        let route = |ends: Ends<'_>| relative_route(paths::folder(ends.page), paths::folder(ends.image));
        now == matched && (keeps_folder || route(before) == route(after))
    }

    /// Whether only a path from the page will do. A vault, a site's settings and a main document find a picture from
    /// elsewhere too, and then a path that was right from the page as well need not change.
    fn is_tied_to_page(&self, matched: Match, before: Ends<'_>, after: Ends<'_>, tree: &Tree<'_>) -> bool {
        let is_read_from_page = matches!(matched.start, Start::Page | Start::Address | Start::Declared);
        is_read_from_page
            && match self.form {
                Form::Link | Form::Attribute | Form::Literal => true,
                Form::Wiki => false,
                Form::Value => Format::of(after.page).is_prose() && tree.site_of(after.page).is_none(),
                Form::Figure => !tree.is_included(before.page) && !tree.is_included(after.page),
            }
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
        if !matched.is_sure() {
            return Err(Stuck::Guessed);
        }
        let fresh = self.naming(self.prefix_after(shift, tree).ok_or(Stuck::Unspellable)?, name, after.image);
        if tree.shown(after.page, &fresh) == Some(after.image) { Ok(fresh) } else { Err(Stuck::Misleads) }
    }

    /// The same for a link by name that has come to mean another file: its path from the vault's root, as Obsidian writes it.
    pub(crate) fn spelled_out(
        &self,
        Shift { matched, after, .. }: Shift<'_>,
        name: &str,
        tree: &Tree<'_>,
    ) -> Option<Self> {
        let vault = tree
            .vault_of(after.page)
            .filter(|vault| matched.start == Start::Name && paths::is_within(after.image, vault))?;
        let fresh = self.naming(self.spell_folders(&paths::folder(after.image)[vault.len()..])?, name, after.image);
        (matched.is_sure() && tree.shown(after.page, &fresh) == Some(after.image)).then_some(fresh)
    }

    fn naming(&self, prefix: String, spelling: &str, image: &str) -> Self {
        Self { prefix, spelling: spelling.to_owned(), name: Key::of(paths::name(image)), ..self.clone() }
    }

    /// What to write before the name, from the same start. `None` where that cannot reach the image.
    fn prefix_after(&self, Shift { matched, before, after }: Shift<'_>, tree: &Tree<'_>) -> Option<String> {
        let folder = paths::folder(after.image);
        if self.prefix.contains('\\') {
            return None;
        }
        let is_included = self.form == Form::Figure
            && before.page != after.page
            && !self.is_tied_to_page(matched, before, after, tree);
        match matched.start {
            Start::Page if !is_included => self.relative_prefix(paths::folder(after.page), folder),
            Start::Address => self.relative_prefix(address_of(after.page), folder),
            _ => self.prefix_from_same_place(paths::folder(before.image), folder),
        }
    }

    fn relative_prefix(&self, from: &str, to: &str) -> Option<String> {
        let scheme = if self.prefix.starts_with("file:") { "file:" } else { "" };
        let (written, route) = (&self.prefix[scheme.len()..], relative_route(from, to));
        // An import or a value needs its dot to be read as relative. Org's links do too, and they alone are raw.
        let needs_dot = !matches!(self.form, Form::Link | Form::Attribute)
            || (self.style == super::Style::Raw && scheme.is_empty());
        let is_dotted = written.starts_with("./") || (written.starts_with("../") && needs_dot);
        let dot = if is_dotted && !route.starts_with("../") { "./" } else { "" };
        Some(format!("{scheme}{dot}{}", self.spell_folders(&route)?))
    }

    /// The folders that the link names are the last of the `old` one, and what stands before them means the rest. So
    /// `{{ base }}/img/` for `static/img` becomes `{{ base }}/shots/` for `static/shots`.
    fn prefix_from_same_place(&self, old: &str, new: &str) -> Option<String> {
        let (mut lead, mut place) = (self.prefix.as_str(), old);
        while let Some(rest) = lead.strip_suffix('/') {
            let last = rest.rsplit(['/', '}']).next().unwrap_or(rest);
            if place.is_empty() || Key::of(&unescaped(last)) != Key::of(paths::name(place)) {
                break;
            }
            (lead, place) = (&rest[..rest.len() - last.len()], paths::folder(place));
        }
        paths::is_within(new, place).then(|| Some(format!("{lead}{}", self.spell_folders(&new[place.len()..])?)))?
    }

    /// Each folder with a `/` after it. One that the link names already keeps its spelling.
    fn spell_folders(&self, folders: &str) -> Option<String> {
        let spell = |folder: &str| {
            let written = self.prefix.split('/').find(|written| unescaped(written) == folder);
            Some(written.map(str::to_owned).or_else(|| self.style.spell(folder))? + "/")
        };
        folders.split('/').filter(|folder| !folder.is_empty()).map(spell).collect()
    }
}

/// The way from one folder to another, such as `../img`.
fn relative_route(from: &str, to: &str) -> String {
    let (mut shared, mut climb) = (from, String::new());
    while !paths::is_within(to, shared) {
        shared = paths::folder(shared);
        climb.push_str("../");
    }
    climb + to[shared.len()..].trim_start_matches('/')
}
