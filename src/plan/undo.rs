//! The plan that reverses a run.

use super::journal::Journal;
use super::{Gate, Plan, Purpose, Runs, Target, Wish};
use crate::base::{Error, Result};
use crate::config::Overrides;
use crate::workspace::{Snapshot, Workspace, scan_for_moves};

/// A run that is to be reversed, with the workspace that it worked in.
pub(crate) struct Reversal {
    pub(crate) workspace: Workspace,
    pub(crate) snapshot: Snapshot,
    undone: Journal,
}

impl Reversal {
    /// Unstages the cache entries that the run staged.
    pub(crate) fn unstage_cache(&self) -> Result<()> {
        self.undone.unstage_cache(&self.workspace)
    }
}

/// The plan that reverses `run`, or else the latest run that can be reversed. One hold refuses all of it.
pub(crate) fn plan_undo(current: &Workspace, run: Option<&str>, overrides: &Overrides) -> Result<(Reversal, Plan)> {
    let undone = choose(current, run)?;
    let (journal, workspace) = (undone.inverse(), undone.workspace(current));
    let snapshot = Snapshot::take(&workspace)?;
    let moves: Vec<(&str, &str)> = journal.moves.iter().map(|step| (step.from.as_str(), step.to.as_str())).collect();
    // What was written before a name was given fits it only by chance, and did without it.
    let findings =
        scan_for_moves(&workspace, &snapshot, &moves)?.without_doubts(|page| undone.is_older(page, &workspace));
    // An undo of `file` without --update-refs still has to mend links that were fixed since.
    let gate = Gate {
        workspace: &workspace,
        snapshot: &snapshot,
        findings: &findings,
        overrides,
        purpose: Purpose::Undo,
        relink_below: Some(""),
    };
    let wishes: Vec<Wish> =
        moves.iter().zip(0..).map(|((_, to), image)| Wish { image, target: Target::Path((*to).to_owned()) }).collect();
    let (mut plan, verdicts) = gate.plan_restoring(&wishes, &journal.spellings.after, &journal.twins)?;
    let holds = moves.iter().zip(verdicts).filter_map(|((from, _), verdict)| Some((from, verdict.err()?)));
    if let Some((image, hold)) = holds.min_by_key(|(_, hold)| hold.is_lifted_by_force()) {
        return Err(
            Error::new(format!("cannot undo {}, because of {image}: {hold}", journal.run_id)).hint(hold.remedy())
        );
    }
    plan.mend(&workspace, &snapshot, journal.mends);
    Ok((Reversal { workspace, snapshot, undone }, Plan { undoes: journal.undoes, ..plan }))
}

fn choose(workspace: &Workspace, run: Option<&str>) -> Result<Journal> {
    let runs = Runs::new(workspace);
    let wanted = run.map(|run| runs.resolve(Some(run))).transpose()?;
    let mut undone: Vec<String> = Vec::new();
    for journal in runs.journals_newest_first() {
        let journal = journal?;
        let is_undone = undone.contains(&journal.run_id);
        match &wanted {
            Some(id) if *id == journal.run_id && is_undone => {
                return Err(Error::new(format!("{id} is already undone")).hint("see `image-namer runs`"));
            }
            Some(id) if *id == journal.run_id => return Ok(journal),
            None if !is_undone && journal.undoes.is_none() => return Ok(journal),
            _ => undone.extend(journal.undoes.filter(|_| !is_undone)),
        }
    }
    let problem =
        wanted.map_or_else(|| "there is no run to undo".to_owned(), |id| format!("{id} changed nothing here"));
    Err(Error::new(problem).hint("see `image-namer runs`; runs are kept on the machine that made them"))
}
