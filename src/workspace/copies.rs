//! Images with the same bytes.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Hashes, Location, Snapshot, Workspace, hash};
use crate::base::limits::IMAGE_BYTES;

pub(crate) struct Copies<'i> {
    /// Two or more, in path order.
    pub(crate) images: Vec<&'i str>,
    /// What one of them takes up.
    pub(crate) bytes: u64,
}

/// The sets of identical `images`, in path order. Empty files are no pictures.
pub(crate) fn copies<'i>(workspace: &Workspace, snapshot: &Snapshot, images: &[&'i str]) -> Vec<Copies<'i>> {
    let hashes = Hashes::new(workspace, snapshot);
    let with_hash = |image: &&'i str| {
        let location = snapshot.location(workspace, image)?;
        Some((*image, hashes.get(image, &location).or_else(|| hash(workspace, image, &location).ok())?))
    };
    let hashed: Vec<(&str, String)> = images.par_iter().filter_map(with_hash).collect();
    hashes.save(hashed.iter().map(|(image, sha256)| (*image, sha256.as_str())));

    let mut by_hash: HashMap<String, Vec<&'i str>> = HashMap::new();
    for (image, sha256) in hashed {
        by_hash.entry(sha256).or_default().push(image);
    }
    let size = |image: &&str| match snapshot.location(workspace, image)? {
        Location::Disk => Some(workspace.os_path(image).metadata().ok()?.len()),
        blob => Some(workspace.read(image, &blob, IMAGE_BYTES).ok()?.len() as u64),
    };
    // The largest counts, since one copy may be a Git LFS pointer.
    let set = |images: Vec<&'i str>| Copies { bytes: images.iter().filter_map(size).max().unwrap_or(0), images };
    let repeated = by_hash.into_par_iter().map(|(_, images)| images).filter(|images| images.len() > 1);
    let mut sets: Vec<Copies<'i>> = repeated.map(set).filter(|set| set.bytes > 0).collect();
    sets.sort_by(|a, b| a.images.cmp(&b.images));
    sets
}
