//! Finds and remembers which renderers have their root in a folder.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use super::files::Disk;
use crate::base::RepoPath;
use crate::refs::renderers::{FolderContents, Layout, RENDERERS, Renderer};

/// Folders that many sites serve from their root, and that are sign enough of one.
pub(super) const SERVED: [&str; 2] = ["static", "public"];

/// A renderer that has its root in some folder.
pub(in crate::refs) struct Rooted {
    pub(in crate::refs) renderer: &'static Renderer,
    /// Its settings are read when they are first needed.
    pub(super) layout: OnceLock<Layout>,
}

/// For each folder that was asked about, the renderers that have their root in it. Most have none.
#[derive(Default)]
pub(super) struct Roots(RwLock<HashMap<String, Option<Arc<[Rooted]>>>>);

impl Roots {
    /// The renderers that have their root in `folder`. `None` if there is none.
    pub(super) fn in_folder(&self, folder: &str, files: &[RepoPath], disk: &dyn Disk) -> Option<Arc<[Rooted]>> {
        if let Some(known) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(folder) {
            return known.clone();
        }
        let is_on_disk = |path: &str| disk.real_path(path).is_some();
        let seen = FolderContents::new(folder, files, &is_on_disk);
        let renderers = RENDERERS.iter().filter(|renderer| (renderer.is_root)(seen));
        let found: Vec<Rooted> = renderers.map(|renderer| Rooted { renderer, layout: OnceLock::new() }).collect();
        let found: Option<Arc<[Rooted]>> = (!found.is_empty()).then(|| found.into());
        self.0.write().unwrap_or_else(PoisonError::into_inner).insert(folder.to_owned(), found.clone());
        found
    }
}
