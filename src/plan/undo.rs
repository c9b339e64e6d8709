//! The plan that reverses a run.

use super::journal::Journal;
use super::recover::replan;
use super::{Move, Plan, Runs};
use crate::base::{Error, Result};
use crate::refs::Meaning;
use crate::workspace::{Snapshot, Workspace};

/// The plan that reverses `run`, or else the latest run that can be reversed, with the workspace that it is for.
pub(crate) fn plan_undo(current: &Workspace, run: Option<&str>, force: bool) -> Result<(Workspace, Snapshot, Plan)> {
    let journal = choose(current, run)?.inverse();
    let workspace = journal.workspace(current);
    let snapshot = Snapshot::take(&workspace)?;
    let refusal =
        |why: String, hint: &str| Err(Error::new(format!("cannot undo {}: {why}", journal.run_id)).hint(hint));
    for Move { from, to, .. } in &journal.moves {
        if !snapshot.has(&workspace, from) {
            return refusal(
                format!("{from} is gone"),
                "undo later runs first, or rename the others with `image-namer mv`",
            );
        } else if snapshot.has(&workspace, to) {
            return refusal(format!("another file is now at {to}"), "move that file away first");
        }
    }
    // An undo of `file` without --update-refs still has to mend links that were fixed since.
    let mut journal = journal.clone();
    journal.relinks = true;
    let moves = journal.moves.iter().map(|step| Move {
        staged: snapshot.entry(&step.from).map(|entry| (entry.mode, entry.id.clone())),
        ..step.clone()
    });
    let (plan, findings) = replan(&workspace, &snapshot, &journal, moves.collect())?;
    for page in findings.pages.iter().filter(|_| !force) {
        for mention in &page.mentions {
            if let Meaning::Unclear(reason) = mention.meaning {
                return refusal(
                    format!("{}:{} mentions a new name: {reason}", page.path, mention.line),
                    "use --force, and check that line afterwards",
                );
            }
        }
    }
    Ok((workspace, snapshot, plan))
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
        wanted.map_or_else(|| "there is no run to undo".to_owned(), |id| format!("{id} renamed nothing here"));
    Err(Error::new(problem).hint("see `image-namer runs`; runs are kept on the machine that made them"))
}
