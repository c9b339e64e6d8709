//! The plan that reverses a run.
//!
//! A page that is as the run left it gets its old bytes back, with no question asked. Only what has changed since is
//! searched for links, and only that can hold an image.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::journal::Journal;
use super::manifest::Link;
use super::runs::PastRun;
use super::since_run::SinceRun;
use super::vet::{PageLine, Restoring};
use super::{Fill, Gate, Hold, Move, Plan, Removal, RunKind, Runs, Target, Wish};
use crate::base::key::Key;
use crate::base::{Error, RepoPath, Result, paths, shell};
use crate::config::Overrides;
use crate::refs::{Mention, Reference, Tree};
use crate::workspace::{Findings, Page, Snapshot, View, Workspace, scan, scan_for_moves};

/// A run that is to be reversed, with the workspace that it worked in.
pub(crate) struct Reversal {
    pub(crate) workspace: Workspace,
    pub(crate) snapshot: Snapshot,
    undone: Journal,
}

impl Reversal {
    pub(crate) fn run_id(&self) -> &str {
        &self.undone.run_id
    }

    /// Unstages the cache files that the run staged, and tells which those are.
    pub(crate) fn unstage_cache(&self) -> Result<&[RepoPath]> {
        self.undone.unstage_cache(&self.workspace)?;
        Ok(&self.undone.stage)
    }
}

/// The plan that reverses `run`, or else the latest run that can be reversed. One hold refuses all of it.
pub(crate) fn plan_undo(current: &Workspace, run: Option<&str>, overrides: &Overrides) -> Result<(Reversal, Plan)> {
    let undone = choose(current, run)?;
    let (journal, workspace) = (undone.inverse(), undone.workspace(current));
    let snapshot = Snapshot::take(&workspace)?;
    if !journal.removals.is_empty() {
        return Err(Error::new(format!("{} has brought images back, and pages may link them by now", journal.run_id))
            .hint("run `image-namer tidy --apply` to remove those that are still not needed"));
    }
    let moves: Vec<(&RepoPath, &RepoPath)> = journal.moves.iter().map(|step| (&step.from, &step.to)).collect();
    let runs = Runs::new(current);
    let footprint = runs.footprint(&undone.run_id);
    let has_footprint = footprint.is_some();
    let footprint = footprint.unwrap_or_default();
    let since = SinceRun::new(&workspace, &snapshot, &undone, &footprint)?;
    let (findings, numbers) = scan_for_moves(&workspace, &snapshot, &moves)?;
    let old_paths: HashMap<usize, &RepoPath> = numbers.iter().copied().zip(moves.iter().map(|(_, old)| *old)).collect();
    let findings = what_has_changed(findings, &old_paths, &since, has_footprint);
    // An undo of `file` without --update-refs still has to mend links that were fixed since.
    let gate = Gate {
        workspace: &workspace,
        snapshot: &snapshot,
        findings: &findings,
        overrides,
        run_kind: RunKind::Undo,
        left_out: &[],
        relink_below: Some(""),
    };
    let wishes: Vec<Wish> = moves
        .iter()
        .zip(numbers)
        .map(|((_, to), image)| Wish { image, target: Target::Path((*to).to_owned()) })
        .collect();
    let (mut plan, rulings) = gate.plan_restoring(
        &wishes,
        &journal.mends,
        &journal.fills,
        &restoring(&workspace, &snapshot, &journal, &since),
    )?;
    let holds = moves.iter().zip(rulings).filter_map(|((from, _), ruling)| Some((*from, ruling.err()?)));
    let on_return = |image: &Removal| hold_on_return(image, &workspace, &snapshot);
    let holds = holds.chain(journal.returns.iter().filter_map(|image| Some((&image.path, on_return(image)?))));
    let captured = captured_link(&workspace, &snapshot, &journal.returns, &since)?;
    let holds = holds.chain(if overrides.force { None } else { captured });
    // A hold that --force cannot lift is told first, so that nobody is sent to try that flag in vain.
    if let Some((image, hold)) = holds.min_by_key(|(_, hold)| hold.is_lifted_by_force()) {
        let run = &journal.run_id;
        let remedy = match &hold {
            // Moved without its links, that file would leave them to the picture that comes back.
            Hold::Taken(path) => {
                let move_away = shell::command(["mv", path, "NAME"]);
                format!("rename that file with `{move_away}`, then run `image-namer undo {run}`")
            }
            // The usual remedy of these is another new path, and an undo has no choice of path.
            Hold::NoFolder(path) => format!("move {path} away, then run `image-namer undo {run}`"),
            Hold::Unspellable(..) | Hold::Unpublished(..) => "use --force, and change that line yourself".to_owned(),
            Hold::Family(other) => format!("use --force, and rename {other} yourself if it belongs with the image"),
            _ => hold.remedy().to_owned(),
        };
        return Err(Error::new(format!("cannot undo {run}, because of {image}: {hold}")).hint(remedy));
    }
    // Without its manifest the run is undone all the same, and only the list of links is shorter.
    let links = runs.manifest(&undone.run_id).map(|manifest| manifest.links).unwrap_or_default();
    plan.warnings.extend(alt_texts_that_stay(&journal, &plan));
    plan.warnings.extend(links_that_go_stale(&journal));
    plan.restore_exactly(&since, &undone.moves, links);
    // The pages that were not searched still spell the names as the journal says, should this undo be taken back.
    for (page, spellings) in journal.spellings.before {
        plan.spellings.before.entry(page).or_insert(spellings);
    }
    // An image that somebody has brought back already must not be removed again if this undo fails.
    let is_back = |image: &Removal| workspace.is_on_disk(&image.path) && snapshot.tracks(&image.path);
    let returns = journal.returns.into_iter().filter(|image| !is_back(image)).collect();
    Ok((Reversal { workspace, snapshot, undone }, Plan { undoes: journal.undoes, returns, ..plan }))
}

/// What keeps a removed `image` from coming back to its path.
fn hold_on_return(image: &Removal, workspace: &Workspace, snapshot: &Snapshot) -> Option<Hold> {
    let is_no_folder = |folder: &&str| workspace.os_path(folder).symlink_metadata().is_ok_and(|found| !found.is_dir());
    let is_taken = (workspace.is_on_disk(&image.path) && !image.is_on_disk_unchanged(workspace))
        || snapshot.blobs(&image.path).any(|blob| *blob != image.blob);
    if let Some(folder) = paths::ancestors(&image.path).filter(|folder| !folder.is_empty()).find(is_no_folder) {
        return Some(Hold::NoFolder(folder.to_owned()));
    }
    is_taken.then(|| Hold::Taken(image.path.to_string()))
}

/// A warning for each alt text that the `inverse` of a run is to take back, and its `plan` has not found.
fn alt_texts_that_stay(inverse: &Journal, plan: &Plan) -> Vec<String> {
    let found: HashSet<(&RepoPath, &RepoPath)> = plan.fills.iter().map(|fill| (&fill.page, &fill.image)).collect();
    let missed = inverse.fills.iter().filter(|fill| fill.is_reversed && !found.contains(&(&fill.page, &fill.image)));
    let warning = |fill: &Fill| {
        format!("the alt text of {} in {} is not taken back, as it has changed or moved since", fill.image, fill.page)
    };
    missed.map(warning).collect()
}

/// A warning if the `inverse` of a run takes back mends whose cause stays, such as a page that its author has moved. Somebody
/// who only wants an old name back would otherwise commit a dead link. A merged copy comes back, so its links are sound.
fn links_that_go_stale(inverse: &Journal) -> Option<String> {
    let mend = inverse.mends.iter().find(|mend| mend.is_reversed && mend.shows.is_none())?;
    Some(format!(
        "the run's mends are taken back too, so {} in {} may be dead again; `image-namer audit` lists such links",
        mend.stale, mend.page
    ))
}

/// A link that has been written since the run for a namesake of one of the `returns`, and would find that one instead.
fn captured_link<'r>(
    workspace: &Workspace,
    snapshot: &Snapshot,
    returns: &'r [Removal],
    since: &SinceRun<'_>,
) -> Result<Option<(&'r RepoPath, Hold)>> {
    let mut by_name: HashMap<Key, Vec<&Removal>> = HashMap::new();
    for image in returns {
        by_name.entry(Key::of(paths::name(&image.path))).or_default().push(image);
    }
    let names: HashSet<Key> = by_name.keys().cloned().collect();
    // A link shows the same picture if all that come back under its name are identical copies of that.
    let differs = |image: &&RepoPath| {
        let mut returning = by_name.get(&Key::of(paths::name(image))).into_iter().flatten();
        snapshot.entry(image).is_none_or(|entry| returning.any(|other| other.blob != entry.id))
    };
    let namesakes: Vec<&str> = snapshot.images_named(&names).filter(differs).map(RepoPath::as_str).collect();
    let findings = scan(workspace, snapshot, &namesakes, &[])?;
    let view = View::new(workspace, snapshot).with(&returns.iter().map(|image| &image.path).collect::<Vec<_>>());
    let after = Tree::new(view.files(), names);
    let captured = |(image, path): (usize, &&str)| {
        let is_captured = |(page, _, link): &(&Page, &Mention, &Reference)| {
            !since.is_page_as_left(page) && after.find(&page.path, link).is_none_or(|(file, _)| file != *path)
        };
        let (page, mention, link) = findings.links(image).find(is_captured)?;
        Some((&by_name.get(&link.name)?.last()?.path, Hold::Misleads(PageLine::of(page, mention))))
    };
    Ok(namesakes.iter().enumerate().find_map(captured))
}

/// The `findings` for the files that go back to their `old_paths`, without what was there when the run ended.
fn what_has_changed(
    mut findings: Findings,
    old_paths: &HashMap<usize, &RepoPath>,
    since: &SinceRun<'_>,
    has_footprint: bool,
) -> Findings {
    findings.forget_ties(|file| since.is_file_as_left(file));
    // A link that goes by name could find a newcomer in place of its picture, so the gate still has to see those links.
    let others = findings
        .images
        .iter()
        .enumerate()
        .filter(|(image, _)| !old_paths.contains_key(image))
        .map(|(_, facts)| &facts.path);
    let newcomers: HashSet<Key> =
        others.filter(|path| !since.is_file_as_left(path)).map(|path| Key::of(paths::name(path))).collect();
    let is_rivalled =
        |image: usize| old_paths.get(&image).is_some_and(|old| newcomers.contains(&Key::of(paths::name(old))));
    findings.sifted(|page: &mut Page| {
        if since.is_page_as_left(page) {
            // With no footprint, nothing says which of its links the run has written.
            page.mentions
                .retain(|mention| mention.link().is_some() && (!has_footprint || is_rivalled(mention.images[0])));
        } else if page.mentions.iter().any(|mention| mention.link().is_none()) {
            let older = since.older_lines(page);
            page.mentions.retain(|mention| mention.link().is_some() || !older.contains(&mention.line));
        }
    })
}

/// What the gate has to know to carry out `inverse`.
fn restoring(workspace: &Workspace, snapshot: &Snapshot, inverse: &Journal, since: &SinceRun<'_>) -> Restoring {
    let is_unstaged = |step: &&Move| {
        let is_moved_picture =
            |blob: &String| step.blob() == Some(blob) || since.committed_blob(&step.from) == Some(blob);
        snapshot.entry(&step.to).is_some_and(|entry| !entry.skip_worktree && is_moved_picture(&entry.id))
            && !workspace.is_on_disk(&step.to)
    };
    let has_new_rules =
        |file: &&RepoPath| matches!(paths::name(file), ".gitattributes" | ".gitignore") && !since.is_file_as_left(file);
    let rule_files = snapshot.files.iter().filter(has_new_rules);
    Restoring {
        folders_with_new_rules: rule_files.map(|file| paths::folder(file).to_owned()).collect(),
        spellings: inverse.spellings.after.clone(),
        twins: inverse.twins.clone(),
        unstaged: inverse.moves.iter().filter(is_unstaged).map(|step| step.to.clone()).collect(),
    }
}

impl Plan {
    /// Gives the pages that the run rewrote, and that nobody has changed since, their old bytes. `moves` and `links` are
    /// the run's.
    fn restore_exactly(&mut self, since: &SinceRun<'_>, moves: &[Move], links: Vec<Link>) {
        let exact: HashSet<&str> = since.reversals().map(|reversal| reversal.page.path.as_str()).collect();
        self.rewrites
            .retain(|rewrite| !(exact.contains(rewrite.page.path.as_str()) && since.is_page_as_left(&rewrite.page)));
        // Where another copy of such a page has changed, the links that were found in it speak for the file.
        let searched: HashSet<&str> = self.rewrites.iter().map(|rewrite| rewrite.page.path.as_str()).collect();
        let is_listed_anew = |file: &str| exact.contains(file) && !searched.contains(file);
        self.links.retain(|link| !is_listed_anew(&link.file));
        let moved: HashMap<&str, &str> = moves.iter().map(|step| (step.from.as_str(), step.to.as_str())).collect();
        let now = |path: String| moved.get(path.as_str()).map_or(path, |to| (*to).to_owned());
        let reverse =
            |link: Link| Link { file: now(link.file), image: now(link.image), old: link.new, new: link.old, ..link };
        self.links.extend(links.into_iter().map(reverse).filter(|link| is_listed_anew(&link.file)));
        self.links.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        self.rewrites.extend(since.reversals().cloned());
        self.rewrites.sort_by(|a, b| a.page.path.cmp(&b.page.path));
    }
}

/// The journal of the run to undo: the one that was named, or else the latest that can be undone.
fn choose(workspace: &Workspace, run: Option<&str>) -> Result<Journal> {
    let runs = Runs::new(workspace);
    let Some(run) = run else {
        return latest_to_undo(&runs, |_| true)?.ok_or_else(|| nothing_to_undo(workspace));
    };
    let id = runs.resolve(Some(run))?;
    for past in runs.history() {
        let PastRun { journal, is_undone } = past?;
        if journal.run_id != id {
            continue;
        }
        if is_undone {
            return Err(Error::new(format!("{id} is already undone")).hint("see `image-namer runs`"));
        }
        return Ok(journal);
    }
    Err(Error::new(format!("{id} changed nothing here")).hint("see `image-namer runs`"))
}

/// The newest run that passes `is_meant`, is no undo itself, and is not undone.
fn latest_to_undo(runs: &Runs, is_meant: impl Fn(&Journal) -> bool) -> Result<Option<Journal>> {
    for past in runs.history() {
        let PastRun { journal, is_undone } = past?;
        if !is_undone && journal.undoes.is_none() && is_meant(&journal) {
            return Ok(Some(journal));
        }
    }
    Ok(None)
}

/// Outside Git a run is saved where it was started, which is often a folder above the one that it has renamed files in.
fn nothing_to_undo(workspace: &Workspace) -> Error {
    if workspace.repo.is_some() {
        return Error::new("there is no run to undo")
            .hint("see `image-namer runs`; runs are kept in the clone or linked worktree that made them");
    }
    let here = &workspace.home;
    let has_moved_files_here = |journal: &Journal| {
        journal.moves.iter().any(|step| paths::to_os(&journal.root).join(paths::to_os(&step.to)).starts_with(here))
    };
    let command_from = |above: &Path| {
        let runs = Runs::new(&Workspace::plain(above, Vec::new()));
        let journal = latest_to_undo(&runs, has_moved_files_here).ok()??;
        Some(shell::command(["-C", &paths::from_os_str(above), "undo", &journal.run_id]))
    };
    Error::new("there is no run to undo in this directory").hint(
        match here.ancestors().skip(1).find_map(command_from) {
            Some(command) => format!("the last one on its files was started above it, so run `{command}`"),
            None => {
                "outside Git, run `undo` in the directory where the run was started, or name that with -C".to_owned()
            }
        },
    )
}
