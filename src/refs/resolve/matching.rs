//! How a path reaches its file.
//!
//! The lookup of a file is generous, so that no rename misses a link. Only a path that also matches by some renderer's
//! rule is called alive, or is given a new route.

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization as _;

use super::path_lookup::PathLookup;
use crate::base::key::Key;
use crate::base::paths;
use crate::refs::folded_text::unescaped;
use crate::refs::format::address_of;
use crate::refs::reference::Reference;
use crate::refs::renderers::antora;
use crate::refs::syntax::Form;

/// How surely a path means the file that was found for it, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Certainty {
    /// From a folder above, by its ending, in another case, or as a program's string that anything may be joined to.
    Guess,
    /// By a rule of a renderer that is known to be there.
    Rule,
    /// From the page's folder or the root, and spelled as the file is.
    Exact,
}

/// Where a path is read from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::refs) enum Start {
    Page,
    /// The page's address: a site serves `guide.md` as `guide/`.
    Address,
    /// A folder that the page declares, as with `:imagesdir:` or `<base href>`.
    Declared,
    /// The root of the workspace, of a site or of a vault.
    Root,
    /// Some folder above the page, such as that of a document which includes it.
    Above,
    /// No folder: the file has that name, or its path that ending.
    Name,
}

/// How a path reaches its file: from where, and how surely.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Match {
    certainty: Certainty,
    pub(in crate::refs) start: Start,
}

impl Match {
    pub(super) fn guess(start: Start) -> Self {
        Self { certainty: Certainty::Guess, start }
    }

    pub(super) fn by_rule(start: Start) -> Self {
        Self { certainty: Certainty::Rule, start }
    }

    pub(in crate::refs) fn is_exact(self) -> bool {
        self.certainty == Certainty::Exact
    }

    pub(crate) fn is_sure(self) -> bool {
        self.certainty > Certainty::Guess
    }
}

impl PathLookup<'_, '_, '_> {
    /// How the path reaches `file`, which the lookup has found.
    pub(super) fn match_of(self, file: &str) -> Match {
        let form = self.reference.form;
        let (certainty, start) = if self.written.is_absolute {
            self.match_from_a_root(file)
        } else if form == Form::Figure {
            self.match_of_figure(file)
        } else {
            self.match_of_relative(file)
        };
        // Obsidian finds a file in any case, and a server does not.
        let is_forgiving = form == Form::Wiki || self.tree.vault_of(self.page).is_some();
        // A program may put any folder before its string, unless that starts with `/`, `./` or `../`.
        let is_open_string = form == Form::Literal && !self.written.is_absolute && !self.written.is_anchored;
        let is_doubtful = is_open_string || !(is_forgiving || self.reference.is_spelled_as(file));
        Match { certainty: if is_doubtful { Certainty::Guess } else { certainty }, start }
    }

    /// Whether the path leads to `file` if it is read from the folder `base`.
    fn reaches(self, base: &str, file: &str) -> bool {
        self.from(base).contains(&file)
    }

    /// A file may fit several of these rules. The first one wins.
    fn match_of_relative(self, file: &str) -> (Certainty, Start) {
        let (page, form, is_anchored) = (self.page, self.reference.form, self.written.is_anchored);
        // `./a.png` counts from its note, whatever vault lies around that.
        let vault = if is_anchored { None } else { self.tree.vault_of(page) };

        // A wiki link is read by name or from the vault's root, even where the file happens to lie beside the note.
        if form == Form::Wiki && self.reference.prefix.is_empty() {
            return (Certainty::Rule, Start::Name);
        }

        // An index page's address is its folder, so only the site tells which of the two its raw HTML is read from.
        if form == Form::Attribute
            && address_of(page) == paths::folder(page)
            && self.reaches(address_of(page), file)
            && self.tree.has_directory_urls(page)
        {
            return (Certainty::Rule, Start::Address);
        }

        // The page's folder wins over every root, as it does on GitHub. Only a wiki link prefers the vault's root.
        let is_from_vault = vault.is_some_and(|vault| self.reaches(vault, file));
        if self.reaches(paths::folder(page), file) && !(form == Form::Wiki && is_from_vault) {
            return (Certainty::Exact, Start::Page);
        }

        // For a value such as `cover: img/a.png`, the repository's root wins over a site's, since it needs no
        // renderer's rule.
        let is_value = self.reference.is_value() && !is_anchored;
        if is_value && self.reaches("", file) {
            return (Certainty::Exact, Start::Root);
        }
        if is_from_vault || (is_value && self.tree.served(page).iter().any(|root| self.reaches(root, file))) {
            return (Certainty::Rule, Start::Root);
        }

        // In a vault and for a wiki link, the name wins over the page's address, since notes are not served as folders.
        if vault.is_some() || (form == Form::Wiki && !is_anchored) {
            return (Certainty::Rule, Start::Name);
        }

        // The page's address comes last, and is sure only where a site leaves this kind of link to the browser.
        if self.reaches(address_of(page), file) {
            let is_served_so = if form == Form::Link {
                self.tree.keeps_markdown_links(page)
            } else {
                self.tree.site_of(page).is_some()
            };
            return (if is_served_so { Certainty::Rule } else { Certainty::Guess }, Start::Address);
        }
        self.guess(file)
    }

    fn match_of_figure(self, file: &str) -> (Certainty, Start) {
        let own = paths::folder(self.page);
        // Antora's module wins over a declared folder, since Antora ignores `:imagesdir:`.
        if antora::folder(self.page, &self.reference.bases).is_some_and(|folder| self.reaches(&folder, file)) {
            return (Certainty::Rule, Start::Root);
        }

        // A declared folder wins over the page's own, so that a new route is written from there too.
        if self.declared().any(|folder| !folder.is_empty() && self.reaches(&paths::join(own, &folder), file)) {
            return (Certainty::Rule, Start::Declared);
        }
        if self.reaches(own, file) {
            return (Certainty::Exact, Start::Page);
        }

        // A figure's path counts from the main document, with the folders that either of them declares.
        let is_declared_above = || self.tree.declared_above(self.page).any(|folder| self.reaches(&folder, file));
        if self.figures().contains(&file) || is_declared_above() {
            return (Certainty::Rule, Start::Above);
        }
        self.guess(file)
    }

    fn match_from_a_root(self, file: &str) -> (Certainty, Start) {
        let (written, mut roots) = (self.written, self.tree.served(self.page));
        // The repository's root wins over a site's, since it needs no renderer's rule.
        if !written.has_unknown_root && self.reaches("", file) {
            return (Certainty::Exact, Start::Root);
        }
        roots.push(String::new());
        if written.has_unknown_root {
            // `@site/` stands for a site's own folder, and bundlers let `@/` and `~/` stand for the sources.
            roots.extend(self.tree.site_of(self.page).map(str::to_owned));
            roots.extend(paths::ancestors(self.page).map(|folder| paths::join(folder, "src")));
        }
        // `/blog/img/a.png` is `img/a.png` in a site whose settings put it below `/blog`.
        let is_served = |skipped: usize| {
            let (base_path, rest) = written.folders.split_at(skipped);
            let lies_in =
                |root: &String| self.tree.symlinks.follow(&Key::of(root), rest) == Some(Key::of(paths::folder(file)));
            roots.iter().any(lies_in)
                && (skipped == 0 || self.tree.addresses().has_base_path(&base_path.iter().cloned().collect()))
        };
        if (0..=written.folders.len()).any(is_served) { (Certainty::Rule, Start::Root) } else { self.guess(file) }
    }

    /// The match of a `file` that no rule leads to.
    fn guess(self, file: &str) -> (Certainty, Start) {
        let is_above = paths::ancestors(self.page).any(|folder| self.reaches(folder, file));
        (Certainty::Guess, if is_above { Start::Above } else { Start::Name })
    }
}

impl Reference {
    /// Whether the path has the letters and the separators of the file's own. A name that differs wholly is no misspelling:
    /// it is `..`, a base path or a symbolic link.
    pub(in crate::refs) fn is_spelled_as(&self, file: &str) -> bool {
        let path = unescaped(&self.text());
        let agrees = |(written, own): (&str, &str)| {
            written == own || Key::of(written) != Key::of(own) || written.nfc().eq(own.nfc())
        };
        !path.contains('\\') && path.rsplit('/').zip(file.rsplit('/')).all(agrees)
    }
}
