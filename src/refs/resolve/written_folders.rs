//! The folders of a written path, taken apart.

use crate::base::key::Key;
use crate::refs::folded_text::Folded;
use crate::refs::reference::Reference;

/// Where a reference points.
pub(super) enum PathKind {
    /// It starts like `data:` or `C:\`, and so counts from no folder of the workspace.
    Foreign,
    /// It is a URL, which may still serve a file of the workspace.
    Web,
    Path(WrittenFolders),
}

/// The folders before a name.
pub(super) struct WrittenFolders {
    pub(super) folders: Vec<Key>,
    /// It starts with `/`, or with a template or an alias that stands for a site's root.
    pub(super) is_absolute: bool,
    /// It starts with `./` or `../`.
    pub(super) is_anchored: bool,
    /// It starts with a template or an alias, so only its end is known.
    pub(super) has_unknown_root: bool,
}

impl PathKind {
    pub(super) fn of(reference: &Reference) -> Self {
        if reference.is_on_the_web() {
            return Self::Web;
        } else if reference.is_foreign() {
            return Self::Foreign;
        }
        let prefix = reference.local_prefix();
        let literal = prefix.rsplit(['}', '>']).next().unwrap_or(prefix);
        let folded = Folded::new(&literal.replace("\\.", "/.")).text;
        let mut folders: Vec<Key> = Key::of(&folded).parts().filter(|folder| folder.as_str() != ".").collect();
        let is_alias = literal.len() == prefix.len() && folded.starts_with(['@', '~', '$', '%', '#']);
        // An alias such as `@site` stands for a root, and names no folder.
        if is_alias && !folders.is_empty() {
            folders.remove(0);
        }
        let has_unknown_root = is_alias || literal.len() < prefix.len();
        Self::Path(WrittenFolders {
            folders,
            is_absolute: has_unknown_root || folded.starts_with('/'),
            is_anchored: folded.starts_with("./") || folded.starts_with("../"),
            has_unknown_root,
        })
    }
}

impl WrittenFolders {
    /// How the folder of its file has to end, wherever the path starts: `img` for `../img/a.png`.
    pub(super) fn ending(&self) -> Key {
        self.folders.iter().filter(|folder| folder.as_str() != "..").cloned().collect()
    }
}
