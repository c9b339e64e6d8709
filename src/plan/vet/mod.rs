//! Whether a move is safe. This is the only way to a [`Plan`], and it changes nothing.

mod family;
mod folders;
mod git_rules;
mod hold;
mod new_path;
mod relink;
mod removals;
mod respell;
mod taken_names;
mod wish;

use std::collections::{HashMap, HashSet};

pub(crate) use hold::Hold;
pub(super) use hold::PageLine;
use rayon::prelude::*;
pub(super) use relink::Relinker;
pub(crate) use removals::Discard;
pub(crate) use wish::{Destination, RunKind, Target, Wish};

use super::spellings::LinkSpellings;
use super::{Fill, Mend, Move, Plan};
use crate::base::{RepoPath, Result, disk, paths};
use crate::config::Overrides;
use crate::naming::Generic;
use crate::picture::is_image_path;
use crate::refs::{Doubt, FixedName, Meaning};
use crate::workspace::{Findings, Location, Snapshot, Workspace};
use taken_names::TakenNames;

/// What an undo knows of how things were before the run.
#[derive(Default)]
pub(super) struct Restoring {
    /// How links spelled the old names.
    pub(super) spellings: LinkSpellings,
    /// The old paths that differed only in case from another file's.
    pub(super) twins: Vec<RepoPath>,
    /// The old paths that the index has for the moved picture again, as after `git reset`. No other file is there.
    pub(super) unstaged: HashSet<RepoPath>,
    /// The folders whose `.gitattributes` or `.gitignore` has changed since the run.
    pub(super) folders_with_new_rules: Vec<String>,
}

/// An image's new path, or why it has none.
pub(crate) type Ruling = std::result::Result<RepoPath, Hold>;

/// Decides which moves and removals are safe. It knows an image by its number in the `findings`.
pub(crate) struct Gate<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(crate) snapshot: &'a Snapshot,
    pub(crate) findings: &'a Findings,
    pub(crate) overrides: &'a Overrides,
    pub(crate) run_kind: RunKind,
    /// The numbers of the relatives that the run is not to touch.
    pub(crate) left_out: &'a [usize],
    /// The folder whose pages may be rewritten. `None` if none may.
    pub(crate) relink_below: Option<&'a str>,
}

impl Gate<'_> {
    /// Why an image has to keep its name whatever a namer would call it.
    pub(crate) fn hold(&self, image: usize) -> Option<Hold> {
        let (any_name, alone) = (paths::with_stem(self.path(image), "subject--detail"), HashSet::new());
        self.first_unlifted(image, self.holds(image, &alone).chain(self.patterns(image, &any_name, &alone)))
    }

    /// The plan for the `wishes`, the `mends` and the `fills`, and a ruling on each wish. An image's relatives move with it.
    pub(crate) fn plan(&self, wishes: &[Wish], mends: &[Mend], fills: &[Fill]) -> Result<(Plan, Vec<Ruling>)> {
        self.plan_restoring(wishes, mends, fills, &Restoring::default())
    }

    /// Like [`plan`](Self::plan), with what an undo knows of how things were before the run.
    pub(super) fn plan_restoring(
        &self,
        wishes: &[Wish],
        mends: &[Mend],
        fills: &[Fill],
        restoring: &Restoring,
    ) -> Result<(Plan, Vec<Ruling>)> {
        // The files of a folder move together, and so do those of an undo. What ties them to each other, such as a symbolic
        // link or a family, then holds none of them.
        let together = wishes.iter().filter(|wish| self.run_kind == RunKind::Undo || wish.is_with_folder());
        let together: HashSet<&RepoPath> = together.map(|wish| self.path(wish.image)).collect();
        let hold = |wish: &Wish| self.first_unlifted(wish.image, self.holds(wish.image, &together));
        let (mut names, held): (TakenNames<'_>, Vec<Option<Hold>>) =
            rayon::join(|| TakenNames::new(self, restoring), || wishes.par_iter().map(hold).collect());
        let grant = |(wish, hold): (&Wish, Option<Hold>)| {
            if let Some(hold) = hold {
                return Err(hold);
            }
            let destinations = names.claim(wish, &self.followers(wish.image, &together))?;
            let holds = destinations.iter().flat_map(|(member, to)| {
                let holds = self.no_folder(*member, to).into_iter().chain(self.patterns(*member, to, &together));
                holds.map(|hold| self.blame(wish.image, *member, hold))
            });
            match self.first_unlifted(wish.image, holds) {
                Some(hold) => Err(hold),
                None => Ok(destinations),
            }
        };
        let mut grants: Vec<MoveGrant> = wishes.iter().zip(held).map(grant).collect();
        // The last three steps ask about all moves at once.
        let by_git = self.git_rules(&granted(&grants), restoring)?;
        self.refuse(wishes, &mut grants, by_git);
        let by_folder = self.left_behind(&granted(&grants));
        self.refuse(wishes, &mut grants, by_folder);
        let Self { workspace, snapshot, findings, relink_below: below, .. } = *self;
        let relinker = Relinker {
            workspace,
            snapshot,
            findings,
            mends,
            fills,
            removals: &[],
            below,
            spellings: &restoring.spellings,
        };
        // A move that is held changes the tree as it will be, so the links are resolved again until none holds one.
        loop {
            let granted = granted(&grants);
            let positions: HashMap<&RepoPath, usize> =
                granted.iter().map(|step| (self.path(step.image), step.position)).collect();
            let (mut plan, lost) = relinker.try_moves(granted.into_iter().map(|step| self.step(step)).collect());
            let holds = lost.iter().filter_map(|lost| Some((*positions.get(&lost.moved)?, lost.hold()?)));
            if !self.refuse(wishes, &mut grants, holds.collect()) {
                plan.warnings.extend(wishes.iter().zip(&grants).filter_map(|(wish, grant)| self.caution(wish, grant)));
                let ruling = |grant: MoveGrant| grant.map(|mut destinations| destinations.swap_remove(0).1);
                return Ok((plan, grants.into_iter().map(ruling).collect()));
            }
        }
    }

    /// The warning for a name that a person has chosen, and that a platform will act on. That may be what they want.
    fn caution(&self, wish: &Wish, grant: &MoveGrant) -> Option<String> {
        let (Target::Path(to), Ok(_)) = (&wish.target, grant) else { return None };
        if self.run_kind == RunKind::Undo || !is_image_path(to) {
            return None;
        }
        Some(format!("{to}: {}", self.gained_meaning(wish.image, to)?))
    }

    /// Gives each wish, by its position, the first of its `holds` that nobody has lifted. Returns whether one got any.
    fn refuse(&self, wishes: &[Wish], grants: &mut [MoveGrant], holds: Vec<(usize, Hold)>) -> bool {
        let mut has_refused = false;
        for (position, hold) in holds {
            if grants[position].is_ok() && !self.is_lifted(wishes[position].image, &hold) {
                grants[position] = Err(hold);
                has_refused = true;
            }
        }
        has_refused
    }

    fn step(&self, granted: GrantedMove) -> Move {
        let from = self.path(granted.image).clone();
        let staged = self.snapshot.entry(&from).map(|entry| (entry.mode, entry.id.clone()));
        Move { from, to: granted.to, staged }
    }

    fn path(&self, image: usize) -> &RepoPath {
        &self.findings.images[image].path
    }

    fn is_forced(&self, image: usize) -> bool {
        self.overrides.force || self.overrides.allow.matches(self.path(image))
    }

    /// Whether `--force` or `allow` sets this hold of the image aside.
    fn is_lifted(&self, image: usize, hold: &Hold) -> bool {
        self.is_forced(image) && hold.is_lifted_by_force()
    }

    /// The first of `holds` that nobody has lifted.
    fn first_unlifted(&self, image: usize, mut holds: impl Iterator<Item = Hold>) -> Option<Hold> {
        holds.find(|hold| !self.is_lifted(image, hold))
    }

    /// The holds that do not depend on the new name.
    fn holds(&self, image: usize, together: &HashSet<&RepoPath>) -> impl Iterator<Item = Hold> {
        self.own_holds(image, together).chain(self.family_holds(image, together))
    }

    /// Those of the [`holds`](Self::holds) that have nothing to do with a relative. What ties files that move
    /// `together` holds none of them.
    fn own_holds(&self, image: usize, together: &HashSet<&RepoPath>) -> impl Iterator<Item = Hold> {
        let (facts, is_undo) = (&self.findings.images[image], self.run_kind == RunKind::Undo);
        let is_with_folder = !is_undo && together.contains(&facts.path);
        let is_still_fixed = |fixed: &FixedName| match fixed.symlink() {
            Some(symlink) => !(is_with_folder && together.contains(&RepoPath::listed(symlink))),
            None => !is_undo && !is_with_folder,
        };
        let is_accidental = || has_accidental_name(&facts.path);
        let doubts = self.findings.doubts(image).filter_map(move |(page, mention)| match mention.meaning {
            // The name stays, so a path that fits no file or several fits as before. A page that goes along gets a warning.
            Meaning::Unclear(Doubt::NoFile | Doubt::Ambiguous) if is_with_folder => None,
            Meaning::Unclear(_) if is_with_folder && mention.is_placeless => None,
            Meaning::Unclear(doubt) if is_with_folder && !doubt.is_obstacle() && together.contains(&page.path) => None,
            // No program computes the name that a camera or a screenshot tool has given.
            Meaning::Unclear(Doubt::VaguelyComputed) if is_accidental() => None,
            Meaning::Unclear(doubt) => Some(Hold::Mention(PageLine::of(page, mention), doubt)),
            _ => None,
        });
        let outside = self
            .findings
            .links(image)
            .filter(|(page, ..)| self.relink_below.is_some_and(|folder| !paths::is_within(&page.path, folder)));
        let is_mentioned =
            || [image].iter().chain(self.findings.family(image)).any(|file| self.findings.is_mentioned(*file));
        let may_be_computed = self.run_kind == RunKind::Selected && !is_mentioned() && !is_accidental();
        let by_file = [
            self.immovable(&facts.path),
            self.overrides.protect.matches(&facts.path).then_some(Hold::Protected),
            facts.fixed.clone().filter(is_still_fixed).map(Hold::FixedName),
        ];
        let by_others =
            [may_be_computed.then_some(Hold::Unreferenced), self.findings.unsearched.clone().map(Hold::Unsearched)];
        let by_mention = doubts.chain(outside.map(|(page, mention, _)| Hold::OutsideRoot(PageLine::of(page, mention))));
        by_file.into_iter().flatten().chain(by_mention).chain(by_others.into_iter().flatten())
    }

    /// What keeps the file itself from moving, whatever links it.
    fn immovable(&self, path: &str) -> Option<Hold> {
        let entry = self.snapshot.entry(path);
        if !paths::is_utf8(paths::name(path)) {
            Some(Hold::NotUtf8)
        } else if entry.is_some_and(|entry| entry.unmerged) {
            Some(Hold::Conflict)
        } else if self.snapshot.location(self.workspace, path) == Some(Location::Disk) {
            (!disk::is_writable(&self.workspace.os_path(paths::folder(path)))).then_some(Hold::ReadOnly)
        } else if self.workspace.is_on_disk(path) {
            Some(Hold::Symlink)
        } else {
            entry.is_none().then_some(Hold::Gone)
        }
    }
}

/// Whether a camera or a screenshot tool has named it.
fn has_accidental_name(image: &str) -> bool {
    Generic::of_file(image).is_some_and(Generic::is_accidental)
}

/// Where the image of a wish goes, and then its relatives, each by its number. Or else why none moves.
type MoveGrant = std::result::Result<Vec<(usize, RepoPath)>, Hold>;

/// The moves of the wishes that have passed so far.
fn granted(grants: &[MoveGrant]) -> Vec<GrantedMove> {
    let mut granted = Vec::new();
    for (position, grant) in grants.iter().enumerate() {
        granted.extend(grant.iter().flatten().map(|(image, to)| GrantedMove {
            position,
            image: *image,
            to: to.clone(),
        }));
    }
    granted
}

/// A move that has passed so far.
struct GrantedMove {
    /// The position of its wish among the wishes.
    position: usize,
    image: usize,
    to: RepoPath,
}
