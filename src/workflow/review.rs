//! Puts the proposed names before a person, and remembers the choices.

use rayon::prelude::*;

use crate::base::{Result, paths};
use crate::cache::{Author, Cache, Name};
use crate::naming::page::Passage;
use crate::naming::{Generic, Namer, Outcome, Shape};
use crate::pipeline::{Job, suggestions};
use crate::plan::manifest::Context;
use crate::workspace::{Candidate, Workspace};

/// The builtin namer's other names that are offered.
const MOST_OTHERS: usize = 4;

/// An image that needs a name.
#[derive(Clone)]
pub(crate) struct Proposal {
    pub(crate) image: Candidate,
    /// `None` where no namer has found one.
    pub(crate) stem: Option<String>,
    pub(crate) reason: String,
    pub(crate) context: Context,
    pub(crate) others: Vec<String>,
}

/// A person's answer to a proposal. One that gets none is left for later.
pub(crate) enum Choice {
    Use(String),
    /// The present name stays for good.
    Skip,
}

#[derive(Clone)]
pub(crate) struct Review {
    pub(crate) workspace: Workspace,
    pub(crate) shape: Shape,
    pub(crate) proposals: Vec<Proposal>,
}

/// Whoever answers a review. Each choice is told at once, with its proposal's position, so that none is lost.
pub(crate) type Reviewer<'a> = dyn Fn(&Review, &mut dyn FnMut(usize, Choice)) -> Result<()> + 'a;

/// Has `reviewer` go over the `jobs` that need a name. `passages` has one for each job.
pub(super) fn review(
    workspace: &Workspace,
    shape: Shape,
    cache: &Cache,
    jobs: &mut [Job],
    passages: &[Passage],
    reviewer: &Reviewer<'_>,
) -> Result<()> {
    let proposal = |(position, (job, passage)): (usize, (&Job, &Passage))| {
        let (stem, reason) = match job.outcome.as_ref().filter(|_| job.sha256.is_some())? {
            Outcome::Rename { stem, reason, by } if *by != Namer::User => (Some(stem.clone()), reason.clone()),
            Outcome::Keep { reason, by: None } if Generic::of_file(&job.image.path).is_some() => (None, reason.clone()),
            _ => return None,
        };
        let mut others = suggestions(job, passage, shape);
        others.dedup();
        let others = others.into_iter().filter(|other| Some(other) != stem.as_ref()).take(MOST_OTHERS).collect();
        Some((position, Proposal { image: job.image.clone(), stem, reason, context: Context::of(passage), others }))
    };
    let mut found: Vec<(usize, Proposal)> = jobs.par_iter().zip(passages).enumerate().filter_map(proposal).collect();
    found.sort_by_key(|(_, proposal)| proposal.stem.is_none());
    let (positions, proposals): (Vec<usize>, Vec<Proposal>) = found.into_iter().unzip();
    if proposals.is_empty() {
        return Ok(());
    }
    for (position, _) in positions.iter().zip(&proposals).filter(|(_, proposal)| proposal.stem.is_some()) {
        jobs[*position].outcome = Some(Outcome::keep("not reviewed"));
    }
    let review = Review { workspace: workspace.clone(), shape, proposals };
    reviewer(&review, &mut |number, choice| {
        let (job, proposal) = (&mut jobs[positions[number]], &review.proposals[number]);
        let (sha256, path) = (job.sha256.as_deref().unwrap_or_default(), &job.image.path);
        job.outcome = Some(match choice {
            Choice::Use(stem) if paths::stem(path) != stem => {
                let stem = shape.repair(&stem).unwrap_or(stem);
                cache.put_name(sha256, &Author::user(), &Name::new(&stem, path));
                let reason = proposal.stem.as_ref().map_or("named in review", |_| &proposal.reason).to_owned();
                Outcome::Rename { stem: shape.apply(&stem), reason, by: Namer::User }
            }
            _ => {
                cache.accept(sha256, paths::name(path));
                Outcome::Keep { reason: "skipped in review".to_owned(), by: Some(Namer::User) }
            }
        });
    })
}
