//! `tidy`: removes the unused images, and merges identical copies into one.

mod keeper;

use std::collections::{BTreeMap, HashMap, HashSet};

use super::audit::wanted_by_dead_links;
use super::{Finished, Mode, Run, rows};
use crate::base::{Error, RepoPath, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::naming::Answerer;
use crate::plan::manifest::Image;
use crate::plan::{Discard, Gate, HiddenEdits, Hold, Plan, RunKind};
use crate::refs::{self, Tree};
use crate::workspace::{Copies, Reaches, SaveWatch, Snapshot, View, Workspace, copies, scan};

pub(crate) struct Tidied {
    pub(crate) run: Finished,
    /// The copies that stay because they belong to another site, version or package than the others, or because none of them can take over links.
    pub(crate) kept_apart: usize,
}

/// What decides which images go.
struct Chooser<'a> {
    gate: &'a Gate<'a>,
    reaches: &'a Reaches<'a>,
    settings: &'a Settings,
    within: &'a [RepoPath],
    /// The images that a dead link was written for.
    wanted: HashSet<String>,
    /// The numbers of identical images that may be merged.
    sets: Vec<Vec<usize>>,
    /// Those of them that may get the links of the others.
    may_take_over: HashSet<usize>,
}

/// Tidies the images at or below `within`, or all of them.
pub(crate) fn tidy(workspace: &Workspace, settings: &Settings, within: &[RepoPath], mode: Mode) -> Result<Tidied> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, mode, None, &hidden)?;
    let (workspace, drafts) = &workspace.with_drafts()?;
    let snapshot = Snapshot::take(workspace)?;
    if let Some(entry) = snapshot.entries().iter().find(|entry| entry.unmerged) {
        return Err(Error::new(format!("{} has a conflict, and either side may link an image", entry.path))
            .hint("resolve it first"));
    }
    let save_watch = if mode == Mode::Apply { Some(SaveWatch::start(workspace, &snapshot)) } else { None };
    let images = drafts.images_outside(workspace, &snapshot);
    let findings = scan(workspace, &snapshot, &images, &snapshot.deleted(workspace))?;
    if let Some(unsearched) = &findings.unsearched {
        tracing::warn!("nothing is removed, because {} could not be searched: {}", unsearched.path, unsearched.why);
    }
    let (mut sets, mut kept_apart) = sets_by_home(workspace, &snapshot, &images, within);
    let copied: HashSet<usize> = sets.iter().flatten().copied().collect();
    let reaches = Reaches::find(workspace, &snapshot, &findings, |image| {
        copied.contains(&image) || findings.links(image).next().is_none()
    })?;
    let gate = Gate {
        workspace,
        snapshot: &snapshot,
        findings: &findings,
        overrides: &settings.overrides,
        run_kind: RunKind::HandPicked,
        left_out: &[],
        relink_below: Some(""),
    };
    let may_take_over = gate.fit_to_take_over(&copied);
    for set in sets.extract_if(.., |set| !set.iter().any(|image| may_take_over.contains(image))) {
        kept_apart += set.iter().filter(|image| !reaches.is_unused(**image)).count().saturating_sub(1);
    }
    let wanted = wanted_by_dead_links(workspace, &snapshot)?;
    let (mut plan, held) =
        Chooser { gate: &gate, reaches: &reaches, settings, within, wanted, sets, may_take_over }.plan(images.len())?;

    if let Some(save_watch) = save_watch
        && !plan.removals.is_empty()
        && let Some(page) = save_watch.saved_page()
    {
        return Err(Error::new(format!("{page} was saved while the pages were being read, so nothing was removed"))
            .hint("let whatever writes to it finish, and run again"));
    }

    // A link by name may find the other copy as it reads. Those that change were not stale.
    plan.links.retain(|link| link.old != link.new);
    for link in &mut plan.links {
        link.mended = false;
    }
    let mut manifest = run.manifest(Answerer { provider: "user", model: "" }, held, &mut plan);
    run.end(workspace, &Cache::open(workspace, snapshot.entries())?, &snapshot, plan, &mut manifest)?;
    Ok(Tidied { run: Finished::by_hand(workspace, manifest), kept_apart })
}

/// The sets of identical `images` that share a home and an extension, and how many more copies the other homes keep.
fn sets_by_home(
    workspace: &Workspace,
    snapshot: &Snapshot,
    images: &[&str],
    within: &[RepoPath],
) -> (Vec<Vec<usize>>, usize) {
    let view = View::new(workspace, snapshot);
    let tree = Tree::new(view.files(), []);
    let numbers: HashMap<&str, usize> = images.iter().copied().zip(0..).collect();
    let (mut sets, mut kept_apart) = (Vec::new(), 0);
    let is_meant = |set: &Copies<'_>| set.images.iter().any(|image| paths::is_within_any(image, within));
    for set in copies(workspace, snapshot, images).into_iter().filter(is_meant) {
        let mut by_home: BTreeMap<(&str, String, u64), Vec<usize>> = BTreeMap::new();
        for image in set.images {
            let kind = paths::last_extension(image).to_lowercase().replace("jpeg", "jpg");
            // A Git LFS pointer is smaller than the picture that it stands for, and must not take its place.
            let size = workspace.os_path(image).metadata().map_or(0, |file| file.len());
            by_home.entry((refs::home_of(image, &tree), kind, size)).or_default().push(numbers[image]);
        }
        kept_apart += by_home.len() - 1;
        sets.extend(by_home.into_values().filter(|set| set.len() > 1));
    }
    (sets, kept_apart)
}

impl Chooser<'_> {
    /// The plan for the first `count` images of the findings, and a row for each that is held.
    fn plan(&self, count: usize) -> Result<(Plan, Vec<Image>)> {
        // An unused copy stays for its name only if it takes over a link. Otherwise the choice is made again without it.
        let mut passed_over: HashSet<usize> = HashSet::new();
        loop {
            let discards = self.discards(count, &passed_over);
            let (plan, holds) = self.gate.plan_removals(&discards, self.reaches)?;
            let in_use: HashSet<&RepoPath> = plan.removals.iter().filter_map(|removal| removal.into.as_ref()).collect();
            let keepers = discards.iter().filter_map(|discard| discard.into);
            let idle: HashSet<usize> =
                keepers.filter(|keeper| self.is_unused(*keeper) && !in_use.contains(self.path(*keeper))).collect();
            if idle.is_empty() {
                let row = |(discard, hold): (&Discard, Option<Hold>)| Some(self.held(discard, &hold?));
                return Ok((plan, discards.iter().zip(holds).filter_map(row).collect()));
            }
            // What has held the links back would most likely do so for each other unused copy too.
            let sets = self.sets.iter().filter(|set| set.iter().any(|image| idle.contains(image)));
            passed_over.extend(sets.flatten().filter(|image| self.is_unused(**image)));
        }
    }

    /// The images that are to go, in path order.
    fn discards(&self, count: usize, passed_over: &HashSet<usize>) -> Vec<Discard> {
        let mut merges: HashMap<usize, usize> = HashMap::new();
        for set in &self.sets {
            let Some(keeper) = self.keeper(set, passed_over) else { continue };
            let is_merged = |image: &&usize| **image != keeper && !self.is_unused(**image) && self.may_go(**image);
            merges.extend(set.iter().filter(is_merged).map(|image| (*image, keeper)));
        }
        let keepers: HashSet<usize> = merges.values().copied().collect();
        let discard = |image: usize| match merges.get(&image) {
            Some(keeper) => Some(Discard { image, into: Some(*keeper) }),
            None if self.is_unused(image) && self.may_go(image) && !keepers.contains(&image) => {
                Some(Discard { image, into: None })
            }
            None => None,
        };
        (0..count).filter_map(discard).collect()
    }

    fn keeper(&self, set: &[usize], passed_over: &HashSet<usize>) -> Option<usize> {
        let is_fit = |image: &usize| {
            self.may_take_over.contains(image)
                && self.settings.selects(self.path(*image))
                && !passed_over.contains(image)
        };
        let fit: Vec<usize> = set.iter().copied().filter(is_fit).collect();
        let best = keeper::best(
            &fit.iter().map(|image| (self.path(*image).as_str(), self.links(*image))).collect::<Vec<_>>(),
        )?;
        fit.into_iter().find(|image| self.path(*image).as_str() == best)
    }

    /// Whether the run is about the image. One that `protect` names is not even listed, as in an audit.
    fn may_go(&self, image: usize) -> bool {
        let path = self.path(image);
        paths::is_within_any(path, self.within)
            && self.settings.selects(path)
            && !self.settings.overrides.protect.matches(path)
            && !self.wanted.contains(path.as_str())
    }

    fn is_unused(&self, image: usize) -> bool {
        self.reaches.is_unused(image)
    }

    fn links(&self, image: usize) -> usize {
        self.gate.findings.links(image).count()
    }

    fn path(&self, image: usize) -> &RepoPath {
        &self.gate.findings.images[image].path
    }

    /// The gate's remedies are for renames. Whoever knows better here deletes the file with Git.
    fn held(&self, discard: &Discard, hold: &Hold) -> Image {
        let what = discard.into.map_or("unused".to_owned(), |keeper| format!("a copy of {}", self.path(keeper)));
        let row = rows::held(rows::by_hand(self.path(discard.image), ""), hold);
        Image { reason: format!("{what}; {hold}"), remedy: None, ..row }
    }
}
