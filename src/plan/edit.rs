//! The one way in which a link's new text becomes an edit of its page, for a rename, a move, a mend and alt text alike.

use std::collections::HashSet;

use super::{Mend, Plan, Rewrite, manifest};
use crate::base::RepoPath;
use crate::base::edit::Edit;
use crate::refs::{Reference, with_tables_aligned};
use crate::workspace::Page;

/// A link, and what it is to read.
pub(super) struct Relink<'a> {
    pub(super) reference: &'a Reference,
    pub(super) text: String,
    /// The picture that it is to show, by its path before the run.
    pub(super) image: &'a RepoPath,
    /// What calls for it, unless that is a move of this run.
    pub(super) mend: Option<&'a Mend>,
}

impl Relink<'_> {
    /// Whether the link is stale, or is made so again by an undo.
    pub(super) fn is_mend(&self) -> bool {
        self.mend.is_some_and(|mend| !mend.follows_page)
    }
}

/// An alt text that is written, or taken back.
pub(super) struct Refill {
    pub(super) edit: Edit,
    pub(super) row: manifest::AltText,
}

/// One copy of a page with its links that change, in order.
pub(super) struct Relinked<'a> {
    pub(super) page: &'a Page,
    /// All its references, if it has mends or fills.
    pub(super) references: &'a [Reference],
    pub(super) links: Vec<Relink<'a>>,
    /// None of them stands in a table that is read by column.
    pub(super) refills: Vec<Refill>,
    /// Its text, if one of those links stands in a table that is read by column.
    pub(super) text: Option<String>,
}

impl Plan {
    /// Adds the edits for the copies of one page. For each image, the first copy that links it speaks for the file.
    pub(super) fn edit(&mut self, copies: &[Relinked<'_>]) {
        let mut reported: HashSet<(&RepoPath, bool)> = HashSet::new();
        let mut described: HashSet<&String> = HashSet::new();
        let changed = copies.iter().filter(|copy| !(copy.links.is_empty() && copy.refills.is_empty()));
        for Relinked { page, links, refills, text, .. } in changed {
            let alt_texts = || refills.iter().map(|refill| &refill.row);
            self.alt_texts.extend(alt_texts().filter(|row| !described.contains(&row.image)).cloned());
            described.extend(alt_texts().map(|row| &row.image));
            let row = |link: &Relink<'_>| manifest::Link {
                file: page.path.to_string(),
                line: link.reference.line,
                old: link.reference.text(),
                new: link.text.clone(),
                image: link.image.to_string(),
                mended: link.is_mend(),
            };
            self.links.extend(links.iter().filter(|link| !reported.contains(&(link.image, link.is_mend()))).map(row));
            reported.extend(links.iter().map(|link| (link.image, link.is_mend())));
            let edit = |link: &Relink<'_>| Edit { range: link.reference.range.clone(), text: link.text.clone() };
            let page =
                Page { path: page.path.clone(), locations: page.locations.clone(), mentions: Vec::new(), ..**page };
            let mut edits: Vec<Edit> = links.iter().map(edit).collect();
            if let Some(text) = text {
                edits = with_tables_aligned(&page.path, text, edits);
            }
            edits.extend(refills.iter().map(|refill| refill.edit.clone()));
            edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
            self.rewrites.push(Rewrite { page, edits });
        }
    }
}
