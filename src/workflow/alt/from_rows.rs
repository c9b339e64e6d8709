//! The alt text in the rows that `apply` is given.

use std::collections::HashMap;

use super::gaps::{self, Gap};
use crate::base::description::Description;
use crate::base::{RepoPath, Result};
use crate::cache::{Author, Cache};
use crate::naming::alt::Language;
use crate::plan::manifest::Image;
use crate::plan::{Fill, Plan};
use crate::workspace::{Snapshot, Workspace};

/// By the image's path.
pub(in crate::workflow) struct GivenAltTexts(HashMap<RepoPath, GivenAltText>);

struct GivenAltText {
    description: Description,
    /// The pages that it is for. `None` if no page in its language lacks alt text.
    gap: Option<Gap>,
}

impl GivenAltTexts {
    /// Where an image's pages are in several languages, its description goes to those in its own.
    pub(in crate::workflow) fn new(
        workspace: &Workspace,
        snapshot: &Snapshot,
        described: Vec<(RepoPath, Description)>,
    ) -> Result<Self> {
        let images: Vec<&str> = described.iter().map(|(image, _)| image.as_str()).collect();
        let mut gaps = gaps::find(workspace, snapshot, &images, |_| true)?.into_iter().peekable();
        let with_gap = |(position, (image, description)): (usize, (RepoPath, Description))| {
            let own: Vec<Gap> = std::iter::from_fn(|| gaps.next_if(|gap| gap.image == position)).collect();
            let languages: Vec<&Language> = own.iter().map(|gap| &gap.language).collect();
            let chosen = if own.len() == 1 { Some(0) } else { Language::likeliest(description.as_str(), &languages) };
            if let Some((_, other)) = own.iter().enumerate().find(|(position, _)| Some(*position) != chosen) {
                let page = &other.pages[0].path;
                tracing::warn!(
                    "the alt text of {image} is not written in {page}, which seems to be in another language"
                );
            }
            let gap = chosen.and_then(|position| own.into_iter().nth(position));
            (image, GivenAltText { description, gap })
        };
        Ok(Self(described.into_iter().enumerate().map(with_gap).collect()))
    }

    pub(in crate::workflow) fn fills(&self) -> Vec<Fill> {
        let mut fills = Vec::new();
        for (image, GivenAltText { description, gap }) in &self.0 {
            fills.extend(gap.iter().flat_map(|gap| &gap.pages).map(|page| Fill::new(&page.path, image, description)));
        }
        fills.sort_by(|a, b| a.image.cmp(&b.image));
        fills
    }

    /// Says in the `rows` what the `plan` writes, and warns of each description that it has no place for.
    pub(in crate::workflow) fn tell(&self, plan: &Plan, rows: &mut [Image]) {
        let made: std::collections::HashSet<&str> = plan.fills.iter().map(|fill| fill.image.as_str()).collect();
        for row in rows {
            let Some(GivenAltText { description, gap }) = self.0.get(row.path.as_str()) else { continue };
            if made.contains(row.path.as_str()) {
                row.alt = Some(description.as_str().to_owned());
            } else if let Some(gap) = gap {
                tracing::warn!(
                    "the alt text of {} does not fit the encoding of {}; save that as UTF-8",
                    row.path,
                    gap.pages[0].path
                );
            } else {
                tracing::warn!(
                    "the alt text of {} is not written, since no page in its language has a place for it; an author's words stay",
                    row.path
                );
            }
        }
    }

    /// Records the description of the row's image as a person's choice.
    pub(in crate::workflow) fn remember(&self, cache: &Cache, row: &Image) {
        if let Some(sha256) = &row.sha256
            && let Some(GivenAltText { description, gap: Some(gap) }) = self.0.get(row.path.as_str())
        {
            cache.put_description(sha256, &Author::user(), &gap.language, Some(description));
        }
    }
}
