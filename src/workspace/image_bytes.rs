//! An image's bytes and their hash, with Git LFS seen through.

use super::{Location, Workspace};
use crate::base::limits::IMAGE_BYTES;
use crate::base::sha256;
use crate::picture::lfs_pointer;

fn stored(workspace: &Workspace, path: &str, location: &Location) -> Result<Vec<u8>, String> {
    workspace
        .read(path, location, IMAGE_BYTES)
        .map_err(|error| format!("cannot read it: {error}; exclude it, or name it with `image-namer mv`"))
}

/// An LFS pointer states its content's hash, so a cached image needs no download.
pub(crate) fn hash(workspace: &Workspace, path: &str, location: &Location) -> Result<String, String> {
    let bytes = stored(workspace, path, location)?;
    Ok(lfs_pointer(&bytes).unwrap_or_else(|| sha256(&bytes)))
}

/// Whether Git LFS may fetch content that is not on this machine.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Download {
    Allowed,
    Never,
}

/// The picture itself. For an LFS pointer that is the file in the work tree if it has the right hash, and else what Git fetches.
pub(crate) fn content(
    workspace: &Workspace,
    path: &str,
    location: &Location,
    download: Download,
) -> Result<Vec<u8>, String> {
    let bytes = stored(workspace, path, location)?;
    let Some(wanted) = lfs_pointer(&bytes) else { return Ok(bytes) };
    let on_disk = stored(workspace, path, &Location::Disk).ok().filter(|bytes| sha256(bytes) == wanted);
    let through_git = || {
        if download == Download::Never {
            return None;
        }
        let repo = workspace.repo.as_ref()?;
        repo.smudged(path, &repo.write_blob(&bytes).ok()?).ok().filter(|bytes| sha256(bytes) == wanted)
    };
    on_disk.or_else(through_git).ok_or_else(|| {
        "it is a Git LFS pointer without its content; run `git lfs install` and `git lfs pull`".to_owned()
    })
}
