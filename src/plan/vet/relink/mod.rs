//! The gate's last step. It resolves each link that a run touches in the tree as it will be, and demands the same picture.
//!
//! Every edit of a page comes from here, also when a journal is replayed, so none can be written that leads elsewhere.

mod fills;
mod lost_link;
mod mends;
mod moves;

use std::collections::{BTreeMap, HashMap, HashSet};

use rayon::prelude::*;

pub(super) use lost_link::LostLink;

use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::plan::edit::Relinked;
use crate::plan::spellings::{LinkSpellings, Respellings};
use crate::plan::{Fill, Mend, Move, Plan, Removal, mend};
use crate::refs::{Reference, Tree};
use crate::workspace::{Findings, Page, PageLinks, Snapshot, View, Workspace, fingerprint};

/// Works out the edits of pages for a set of moves, mends, fills and removals.
pub(in crate::plan) struct Relinker<'a> {
    pub(in crate::plan) workspace: &'a Workspace,
    pub(in crate::plan) snapshot: &'a Snapshot,
    /// The links of the images that move, of their namesakes, and of the pages that move.
    pub(in crate::plan) findings: &'a Findings,
    pub(in crate::plan) mends: &'a [Mend],
    pub(in crate::plan) fills: &'a [Fill],
    /// The images that go. Each link to one needs a mend.
    pub(in crate::plan) removals: &'a [Removal],
    /// The folder whose pages may be rewritten. `None` if none may.
    pub(in crate::plan) below: Option<&'a str>,
    /// How links are to spell the new names, where that is not the plain way.
    pub(in crate::plan) spellings: &'a LinkSpellings,
}

/// The files on either side of a set of moves.
struct BeforeAndAfter<'a> {
    relinker: &'a Relinker<'a>,
    /// By the path that it leaves.
    moves: HashMap<&'a str, &'a Move>,
    /// By the name that it takes.
    arrivals: HashMap<Key, &'a Move>,
    removed: HashSet<&'a str>,
    before: Tree<'a>,
    after: Tree<'a>,
}

/// What there is to do in one file.
#[derive(Default)]
struct PageWork<'a> {
    scanned: &'a [Page],
    mends: Vec<&'a Mend>,
    fills: Vec<&'a Fill>,
}

impl Relinker<'_> {
    /// The plan for `moves` and the mends. It warns of each link that cannot follow.
    pub(in crate::plan) fn plan(&self, moves: Vec<Move>) -> Plan {
        self.try_moves(moves).0
    }

    /// The plan for `moves`, and the links that cannot follow, so that the gate can hold the moves that lose them.
    pub(super) fn try_moves(&self, moves: Vec<Move>) -> (Plan, Vec<LostLink>) {
        let spellings = Respellings { before: LinkSpellings::new(), after: self.spellings.clone() };
        let mut plan =
            Plan { relinks: self.below.is_some(), removals: self.removals.to_vec(), spellings, ..Plan::default() };
        let mut lost = Vec::new();
        for (of_page, lost_in_page) in self.pages(&moves) {
            plan.rewrites.extend(of_page.rewrites);
            plan.links.extend(of_page.links);
            plan.mends.extend(of_page.mends);
            plan.fills.extend(of_page.fills);
            plan.alt_texts.extend(of_page.alt_texts);
            plan.spellings.before.extend(of_page.spellings.before);
            lost.extend(lost_in_page);
        }
        plan.links.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        (Plan { moves, warnings: lost.iter().map(LostLink::warning).collect(), ..plan }, lost)
    }

    /// Each page's part of the plan, in path order.
    fn pages(&self, moves: &[Move]) -> Vec<(Plan, Vec<LostLink>)> {
        // Only mends and fills ask how things were. The scan has answered for the other links.
        let reads_pages = !(self.mends.is_empty() && self.fills.is_empty());
        if moves.is_empty() && !reads_pages && self.removals.is_empty() {
            return Vec::new();
        }
        let by_old_path: HashMap<&str, &Move> = moves.iter().map(|step| (step.from.as_str(), step)).collect();
        // A picture that Git ignores is in no list, but a link to it follows its page all the same.
        let shown = || self.mends.iter().map(|mend| &mend.image).chain(self.fills.iter().map(|fill| &fill.image));
        let on_disk = shown().filter(|image| self.workspace.has_file(image));
        let images = self.findings.images.iter().map(|facts| &facts.path).chain(on_disk).map(RepoPath::as_str);
        let removed: Vec<&str> = self.removals.iter().map(|image| image.path.as_str()).collect();
        let images: Vec<&str> = images.chain(removed.iter().copied()).collect();
        let view = View::new(self.workspace, self.snapshot).with(&images);
        let before = view.moving(moves.iter().map(|step| (&step.to, &step.from)));
        let after = view.moving(moves.iter().map(|step| (&step.from, &step.to))).without(&removed);
        let written = self.mends.iter().flat_map(|mend| Reference::names_in(&mend.stale));
        let paths = images
            .iter()
            .copied()
            .chain(moves.iter().map(|step| step.to.as_str()))
            .chain(shown().map(RepoPath::as_str));
        let names: HashSet<Key> = paths.map(|path| Key::of(paths::name(path))).chain(written).collect();
        let names_before = if reads_pages { names.clone() } else { HashSet::new() };
        let sides = BeforeAndAfter {
            relinker: self,
            arrivals: moves.iter().map(|step| (Key::of(paths::name(&step.to)), step)).collect(),
            moves: by_old_path,
            removed: removed.iter().copied().collect(),
            before: Tree::new(before.files(), names_before),
            after: Tree::new(after.files(), names),
        };
        sides.work().par_iter().map(|(path, work)| sides.page(path, work)).collect()
    }
}

impl<'a> BeforeAndAfter<'a> {
    /// Where the file at `path` is afterwards.
    fn moved<'p>(&'p self, path: &'p RepoPath) -> &'p RepoPath {
        self.moves.get(path.as_str()).map_or(path, |step| &step.to)
    }

    /// What there is to do, by page.
    fn work(&self) -> BTreeMap<&'a RepoPath, PageWork<'a>> {
        let mut work: BTreeMap<&RepoPath, PageWork<'_>> = BTreeMap::new();
        for scanned in self.relinker.findings.pages.chunk_by(|a, b| a.path == b.path) {
            work.entry(&scanned[0].path).or_default().scanned = scanned;
        }
        for mend in self.relinker.mends {
            work.entry(&mend.page).or_default().mends.push(mend);
            // A run that was cut short may have moved some of the page's copies.
            if let Some(step) = self.moves.get(mend.page.as_str()) {
                work.entry(&step.to).or_default().mends.push(mend);
            }
        }
        for fill in self.relinker.fills {
            work.entry(&fill.page).or_default().fills.push(fill);
        }
        work
    }

    /// One page's part of the plan, for all of its copies.
    fn page(&self, path: &RepoPath, work: &PageWork<'a>) -> (Plan, Vec<LostLink>) {
        let is_scan_enough = work.mends.is_empty() && work.fills.is_empty();
        let read = if is_scan_enough { Vec::new() } else { self.read_copies(path, work.scanned) };
        let is_read = |page: &&Page| read.iter().any(|(copy, _)| copy.fingerprint == page.fingerprint);
        let others = work.scanned.iter().filter(|page| !is_read(page)).map(|page| (page, &[][..]));
        let (mut plan, mut lost, mut copies) = (Plan::default(), Vec::<LostLink>::new(), Vec::new());
        for (page, references) in read.iter().map(|(page, references)| (page, &references[..])).chain(others) {
            // A mend outranks what a move would make of the same link, which may have found a namesake.
            let mut links = self.mended(page, references, &mend::for_copy(&work.mends, page));
            let taken: HashSet<usize> = links.iter().map(|link| link.reference.range.end).collect();
            let (followed, mut lost_here) = self.follow(page, &taken, &mut plan.spellings.before);
            links.extend(followed);
            links.sort_by_key(|link| link.reference.range.end);
            let has_table = links.iter().any(|link| link.reference.is_in_table);
            let bytes = if has_table { page.bytes(self.relinker.workspace) } else { None };
            let text = bytes.map(|bytes| page.encoding.decode(&bytes).into_owned());
            copies.push(Relinked { page, references, links, refills: Vec::new(), text });
            // The first copy that loses a link to a file speaks for the others.
            let known: HashSet<&RepoPath> = lost.iter().map(|lost| &lost.moved).collect();
            lost_here.retain(|lost| !known.contains(&lost.moved) || lost.hold().is_some());
            lost.extend(lost_here);
        }
        self.fill(&work.fills, &mut copies, &mut plan);
        plan.edit(&copies);
        plan.mends = mends::made(&work.mends, &copies);
        if self.moves.get(path.as_str()).is_some_and(|step| step.carries_links()) {
            plan.mends.extend(mends::of_moved_page(&copies));
        }
        (plan, lost)
    }

    /// The versions of a page that can be rewritten, each with its references. The work tree's comes first.
    fn read_copies(&self, path: &RepoPath, scanned: &[Page]) -> Vec<(Page, Vec<Reference>)> {
        let Relinker { workspace, snapshot, .. } = self.relinker;
        let mut copies: Vec<(Page, Vec<Reference>)> = Vec::new();
        for location in snapshot.writable_copies(workspace, path) {
            let Some(mut copy) = PageLinks::read(workspace, path, &location, &self.before) else { continue };
            let fingerprint = fingerprint(&copy.bytes);
            if let Some((same, _)) = copies.iter_mut().find(|(page, _)| page.fingerprint == fingerprint) {
                same.locations.push(location);
                continue;
            }
            // The scan's edits and those of mends and fills are offsets into one text, so the scan's encoding wins.
            let scanned = scanned.iter().find(|page| page.fingerprint == fingerprint);
            if let Some(page) = scanned.filter(|page| page.encoding != copy.encoding) {
                copy = PageLinks::decode(path, copy.bytes, page.encoding, &self.before);
            }
            if copy.is_lossless() {
                let mentions = scanned.map(|page| page.mentions.clone()).unwrap_or_default();
                let page = Page {
                    path: path.clone(),
                    locations: vec![location],
                    fingerprint,
                    encoding: copy.encoding,
                    mentions,
                };
                copies.push((page, copy.links));
            }
        }
        copies
    }
}
