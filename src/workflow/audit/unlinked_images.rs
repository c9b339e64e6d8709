//! The images that no link shows.

use super::result::MaybeUsed;
use crate::base::Result;
use crate::workspace::{Location, Page, Reaches, Snapshot, Workspace, scan};

pub(super) struct UnlinkedImages {
    pub(super) unused: Vec<String>,
    pub(super) maybe_used: Vec<MaybeUsed>,
}

impl UnlinkedImages {
    pub(super) fn of(workspace: &Workspace, snapshot: &Snapshot, images: &[&str]) -> Result<Self> {
        let findings = scan(workspace, snapshot, images, &snapshot.deleted(workspace))?;
        if let Some(unsearched) = &findings.unsearched {
            tracing::warn!(
                "no image is reported as unused, because {} could not be searched: {}",
                unsearched.path,
                unsearched.why
            );
        }
        let is_in_work_tree =
            |page: &Page| page.locations.contains(&Location::Disk) || !workspace.is_on_disk(&page.path);
        let is_unlinked = |image: usize| !findings.links(image).any(|(page, ..)| is_in_work_tree(page));
        let reaches = Reaches::find(workspace, snapshot, &findings, is_unlinked)?;
        let unlinked = || (0..images.len()).filter(|image| is_unlinked(*image));
        let maybe_used = |image: usize| {
            let staged =
                findings.links(image).next().map(|(page, ..)| format!("the staged copy of {} links it", page.path));
            Some(MaybeUsed {
                path: images[image].to_owned(),
                reason: staged.or(reaches.of(image).map(ToString::to_string))?,
            })
        };
        Ok(Self {
            unused: unlinked()
                .filter(|image| reaches.is_unused(*image))
                .map(|image| images[image].to_owned())
                .collect(),
            maybe_used: unlinked().filter_map(maybe_used).collect(),
        })
    }
}
