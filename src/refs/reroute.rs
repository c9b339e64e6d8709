//! The folders that a link has to name once its image is in another folder.

use super::fold::Folded;
use super::reference::Reference;
use super::resolve::{Resolution, Tree};
use super::syntax::Form;
use crate::base::key::Key;
use crate::base::{RepoPath, paths};

impl Reference {
    /// Whether, in `page` and with `prefix` and the name of `image`, it would lead there and nowhere else.
    pub(crate) fn would_lead_to(&self, image: &str, prefix: &str, page: &str, tree: &Tree<'_>) -> bool {
        let name = paths::name(image);
        let changed = Self { name: Key::of(name), ..Self::new(prefix, name, self.form, &self.bases) };
        matches!(tree.resolve(page, &changed), Resolution::File { path, .. } if path == image)
    }

    /// What to write before the name when the image goes `from` one path `to` another, in the link's own manner:
    /// relative, from a site's root, or by name. `None` where that manner cannot reach it.
    pub(crate) fn prefix_for(&self, page: &str, from: &str, to: &str) -> Option<String> {
        let (old, new) = (paths::folder(from), paths::folder(to));
        if old == new || (self.form == Form::Wiki && self.prefix.is_empty()) {
            return Some(self.prefix.clone());
        } else if self.prefix.contains('\\') {
            return None;
        }
        let spelled = |folders: &str| {
            folders
                .split('/')
                .filter(|folder| !folder.is_empty())
                .map(|folder| Some(self.style.spell(folder)? + "/"))
                .collect::<Option<String>>()
        };
        let scheme = if self.prefix.starts_with("file:") { "file:" } else { "" };
        let written = &self.prefix[scheme.len()..];
        if RepoPath::resolve(paths::folder(page), &Folded::new(written).text)
            .is_some_and(|folder| Key::of(&folder) == Key::of(old))
        {
            let shared = paths::ancestors(page).find(|folder| paths::is_within(new, folder))?;
            let climb = "../".repeat(paths::ancestors(page).take_while(|folder| *folder != shared).count());
            let is_dotted = written.starts_with("./")
                || (written.starts_with("../") && self.form != Form::Link && self.form != Form::Attribute);
            return Some(format!(
                "{scheme}{}{}",
                if is_dotted && climb.is_empty() { "./" } else { &climb },
                spelled(&new[shared.len()..])?
            ));
        }
        // The folders that it names are the last of the image's. What stands before them means the rest.
        let (mut lead, mut base) = (self.prefix.as_str(), old);
        while let Some(rest) = lead.strip_suffix('/').filter(|_| !base.is_empty()) {
            let last = rest.rsplit(['/', '}']).next().unwrap_or(rest);
            if Key::of(&Folded::new(last).text) != Key::of(paths::name(base)) {
                break;
            }
            (lead, base) = (&rest[..rest.len() - last.len()], paths::folder(base));
        }
        paths::is_within(new, base).then(|| Some(format!("{lead}{}", spelled(&new[base.len()..])?)))?
    }
}
