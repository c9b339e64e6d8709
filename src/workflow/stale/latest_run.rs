//! The links that the latest run here has written, which no commit may have yet.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use crate::plan::Runs;
use crate::workspace::Workspace;

/// The run's manifest is read when it is first needed.
pub(super) struct LatestLinks<'a> {
    workspace: &'a Workspace,
    read: OnceLock<Written>,
}

#[derive(Default)]
struct Written {
    /// The new texts of the links, by the path that their page had before the run.
    links: HashMap<String, HashSet<String>>,
    new_paths: HashMap<String, Option<String>>,
    /// Each page with both texts of a link that was mended.
    mended: HashSet<(String, String)>,
}

impl<'a> LatestLinks<'a> {
    pub(super) fn new(workspace: &'a Workspace) -> Self {
        Self { workspace, read: OnceLock::new() }
    }

    /// What they read in the page that had this path before the run.
    pub(super) fn of(&self, page: &str) -> Option<&HashSet<String>> {
        self.written().links.get(page)
    }

    /// Whether the run has moved a page `from` one path `to` another, and has given one of its links this `text`.
    pub(super) fn moved_with(&self, from: &str, to: &str, text: &str) -> bool {
        self.written().new_paths.get(from).is_some_and(|new| new.as_deref() == Some(to))
            && self.of(from).is_some_and(|texts| texts.contains(text))
    }

    /// Whether the run has mended a link that reads `text`, or has taken that back.
    pub(super) fn has_mended(&self, page: &str, text: &str) -> bool {
        self.written().mended.contains(&(page.to_owned(), text.to_owned()))
    }

    fn written(&self) -> &Written {
        self.read.get_or_init(|| {
            let manifest = Runs::new(self.workspace).latest_change().unwrap_or_default();
            let mut written = Written::default();
            written.new_paths.extend(manifest.files.into_iter().map(|file| (file.path, file.new_path)));
            for link in manifest.links {
                if link.mended {
                    written.mended.extend([&link.old, &link.new].map(|text| (link.file.clone(), text.clone())));
                }
                written.links.entry(link.file).or_default().insert(link.new);
            }
            written
        })
    }
}
