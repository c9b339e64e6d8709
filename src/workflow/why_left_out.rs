//! Why a path that a person named has brought no image into the run.

use crate::base::{RepoPath, paths};
use crate::config::Settings;
use crate::picture::is_image_path;
use crate::workspace::{SelectedImage, Selection, Snapshot, Workspace};

/// Logs the reason for each `named` path that has no image among those `taken`.
pub(super) fn explain(
    workspace: &Workspace,
    settings: &Settings,
    snapshot: &Snapshot,
    selection: &Selection,
    named: &[RepoPath],
    taken: &[SelectedImage],
) {
    for path in named.iter().filter(|path| !taken.iter().any(|image| paths::is_within(&image.path, path))) {
        let mut images: Vec<&RepoPath> =
            snapshot.files.iter().filter(|file| paths::is_within(file, path) && is_image_path(file)).collect();
        let why = if images.is_empty() && is_image_path(path) && workspace.is_on_disk(path) {
            "Git ignores it; use `image-namer file PATH`"
        } else if images.is_empty() {
            continue;
        } else if !keep(&mut images, |image| settings.selects(image)) {
            "the setting `include` or `exclude` rules it out"
        } else if !keep(&mut images, |image| snapshot.entry(image).is_some()) {
            "it is untracked; `git add` it"
        } else if *selection == Selection::Staged {
            "it is not staged; `git add` it, or use --all"
        } else {
            "it is unchanged; use --all instead of --since"
        };
        tracing::info!("{} was left out: {why}", if path.is_empty() { "." } else { path });
    }
}

/// Keeps those that pass. Whether any is left.
fn keep(images: &mut Vec<&RepoPath>, passes: impl Fn(&str) -> bool) -> bool {
    images.retain(|image| passes(image));
    !images.is_empty()
}
