//! Images with the same bytes.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Snapshot, Workspace};
use crate::base::limits::IMAGE_BYTES;
use crate::base::sha256;
use crate::picture::lfs_pointer;

pub(crate) struct Copies<'i> {
    /// Two or more, in path order.
    pub(crate) images: Vec<&'i str>,
    /// What one of them takes up.
    pub(crate) bytes: u64,
}

/// The sets of identical `images`, in path order. Empty files are no pictures.
pub(crate) fn copies<'i>(workspace: &Workspace, snapshot: &Snapshot, images: &[&'i str]) -> Vec<Copies<'i>> {
    let hashed = |image: &&'i str| {
        let bytes = workspace.read(image, &snapshot.location(workspace, image)?, IMAGE_BYTES).ok()?;
        (!bytes.is_empty()).then(|| (lfs_pointer(&bytes).unwrap_or_else(|| sha256(&bytes)), bytes.len() as u64, *image))
    };
    let mut sets: HashMap<String, Copies<'i>> = HashMap::new();
    for (hash, bytes, image) in images.par_iter().filter_map(hashed).collect::<Vec<_>>() {
        let set = sets.entry(hash).or_insert(Copies { images: Vec::new(), bytes });
        // One copy may be a Git LFS pointer.
        set.bytes = set.bytes.max(bytes);
        set.images.push(image);
    }
    let mut sets: Vec<Copies<'i>> = sets.into_values().filter(|set| set.images.len() > 1).collect();
    sets.sort_by(|a, b| a.images.cmp(&b.images));
    sets
}
