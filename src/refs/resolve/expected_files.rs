//! Where the file of a path would have to be, whether or not there is one.

use super::tree::Tree;
use super::written_folders::PathKind;
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::refs::format::address_of;
use crate::refs::reference::Reference;
use crate::refs::renderers::antora;
use crate::refs::syntax::{Form, ImageBase};

/// What a written path says of its file's place.
#[derive(Default)]
pub(in crate::refs) struct ExpectedFiles {
    /// Each folder that the path may be read from, with the file that it leads to from there. The likeliest is first.
    pub(in crate::refs) places: Vec<(String, RepoPath)>,
    /// The folders that the path names, without `..`.
    pub(in crate::refs) ending: Key,
    /// It starts with `/`, or with a template or an alias.
    pub(in crate::refs) is_from_root: bool,
    /// It starts with a template or an alias.
    pub(in crate::refs) has_unknown_root: bool,
    /// It starts with `./` or `../`.
    pub(in crate::refs) is_anchored: bool,
}

impl Tree<'_> {
    pub(in crate::refs) fn expected(&self, page: &str, reference: &Reference) -> ExpectedFiles {
        let PathKind::Path(written) = PathKind::of(reference) else { return ExpectedFiles::default() };
        let base = reference.page_base.as_ref().map_or("", |base| &base.folder);
        let path = [base, &reference.decoded().replace('\\', "/")].concat();
        let is_from_root = written.has_unknown_root || path.starts_with('/');
        let (starts, rest) = if is_from_root {
            (self.roots_for(page, written.has_unknown_root), self.below_base_path(written_part(&path)))
        } else {
            (self.starts_for(page, reference), path.as_str())
        };
        let place = |start: String| Some((start.clone(), RepoPath::resolve(&start, rest)?));
        ExpectedFiles {
            places: starts.into_iter().filter_map(place).collect(),
            ending: written.ending(),
            is_from_root,
            has_unknown_root: written.has_unknown_root,
            is_anchored: written.is_anchored,
        }
    }

    /// The folders with files in them that a path from a root may start in.
    fn roots_for(&self, page: &str, is_alias: bool) -> Vec<String> {
        let mut roots = self.served(page);
        if is_alias {
            roots.extend(self.site_of(page).map(str::to_owned));
            roots.extend(paths::ancestors(page).map(|folder| paths::join(folder, "src")));
        }
        if self.site_of(page).is_none() {
            roots.push(String::new());
            // Many projects keep their pages in `docs/`, and the site that is built from them in a folder beside that.
            if page.starts_with("docs/") {
                roots.extend(["website/static", "site/static"].map(str::to_owned));
            }
        }
        // Hugo builds into `public`, which is then no folder of sources.
        roots.retain(|root| self.has_folder(root));
        roots
    }

    /// The folders that a relative path may be read from, the likeliest first.
    fn starts_for(&self, page: &str, reference: &Reference) -> Vec<String> {
        if let Some(folder) = antora::folder(page, &reference.bases) {
            return vec![folder];
        }
        let own = paths::folder(page).to_owned();
        let above = || paths::ancestors(page).map(str::to_owned);
        match reference.form {
            Form::Figure => {
                let declared = reference.bases.iter().filter_map(|base| match base {
                    ImageBase::Declared(folder) => Some(folder),
                    ImageBase::InModule { .. } => None,
                });
                let below = declared.flat_map(|folder| above().map(move |start| paths::join(&start, folder)));
                below.chain(above()).chain(self.declared_above(page)).collect()
            }
            Form::Value | Form::Literal => above().chain(self.roots_for(page, false)).collect(),
            Form::Wiki => [Some(own), self.vault_of(page).map(str::to_owned)].into_iter().flatten().collect(),
            Form::Link | Form::Attribute => {
                let is_for_browser = reference.form == Form::Attribute || self.keeps_markdown_links(page);
                if is_for_browser && self.site_of(page).is_some() {
                    vec![own, address_of(page).to_owned()]
                } else {
                    vec![own]
                }
            }
        }
    }

    /// `img/a.png` for `blog/img/a.png`, if the settings put a site below `/blog`.
    fn below_base_path<'p>(&self, path: &'p str) -> &'p str {
        let is_base_path = |end: &usize| self.addresses().has_base_path(&Key::of(&path[..*end]));
        path.rmatch_indices('/').map(|(end, _)| end).find(is_base_path).map_or(path, |end| &path[end + 1..])
    }
}

/// What follows the `/`, the template or the alias that a path starts with.
fn written_part(path: &str) -> &str {
    let rest = path.rsplit(['}', '>']).next().unwrap_or(path);
    let is_alias = rest.len() == path.len() && !path.starts_with('/');
    if is_alias { path.split_once('/').map_or(path, |(_, rest)| rest) } else { rest.trim_start_matches('/') }
}
