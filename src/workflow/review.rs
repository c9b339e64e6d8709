//! Puts the proposed names and alt texts before a person, and remembers the choices.

use std::collections::{BTreeSet, HashMap, HashSet};

use rayon::prelude::*;

use super::alt::AltTexts;
use super::placement::Placements;
use crate::base::description::Description;
use crate::base::key::Key;
use crate::base::{RepoPath, Result, paths};
use crate::cache::{Author, Cache, NameLine};
use crate::naming::page::Passage;
use crate::naming::{Decision, Generic, Namer, Shape, rubric};
use crate::pipeline::{AltAnswered, Job, suggestions};
use crate::plan::Destination;
use crate::plan::manifest::Context;
use crate::workspace::{SelectedImage, Workspace};

/// The builtin namer's other names that are offered.
const MOST_OTHERS: usize = 4;
/// The certainty of a name that comes with no estimate, as a large model's does.
const CERTAIN: u8 = 100;

/// An image that needs a name, alt text, or both.
#[derive(Clone)]
pub(crate) struct Proposal {
    pub(crate) image: SelectedImage,
    pub(crate) sha256: String,
    pub(crate) needs_name: bool,
    /// `None` where no namer has found one.
    pub(crate) stem: Option<String>,
    /// Whether the stem has got a number, because another image in its folder has or gets the plain one.
    pub(crate) is_numbered: bool,
    /// How sure the namer is of the stem, from 0 to 100.
    pub(crate) certainty: u8,
    /// What the project's convention makes of that stem.
    pub(crate) destination: Destination,
    pub(crate) reason: String,
    pub(crate) context: Context,
    pub(crate) others: Vec<String>,
    /// One for each language in which a page lacks alt text.
    pub(crate) alt_texts: Vec<AltProposal>,
}

impl Proposal {
    /// Where the image would be with this `stem`.
    fn path_with(&self, stem: &str) -> String {
        let name = format!("{}{}", self.destination.stem.with_name(stem), paths::extension(&self.image.path));
        paths::join(self.destination.folder_for(&self.image.path), &name)
    }

    /// What a `typed` name comes to, or why it is none. The proposed one stays as it is, with any number.
    pub(crate) fn checked(&self, typed: &str, shape: Shape) -> std::result::Result<String, &'static str> {
        if self.stem.as_deref() == Some(typed) {
            return Ok(typed.to_owned());
        }
        Ok(shape.apply(&shape.repair(typed)?))
    }
}

#[derive(Clone)]
pub(crate) struct AltProposal {
    /// The first of the pages that it is for.
    pub(crate) page: String,
    /// What a run without a review would write.
    pub(crate) text: Option<Description>,
    /// A small model's sentence, which is written only if a person picks it.
    pub(crate) doubtful: Option<Description>,
    /// Its position among all that the run wants.
    position: usize,
}

/// A person's answer to a proposal. One that gets none is left for later.
pub(crate) enum Choice {
    /// A stem that [`Proposal::checked`] has given.
    Use(String),
    /// The present name stays for good.
    Skip,
    /// The words for the proposal's alt text at this position. `None` turns it down for good.
    Describe(usize, Option<Description>),
}

#[derive(Clone)]
pub(crate) struct Review {
    pub(crate) workspace: Workspace,
    pub(crate) shape: Shape,
    pub(crate) proposals: Vec<Proposal>,
}

impl Review {
    /// The paths of the files that are in the folders which the images would go to.
    pub(crate) fn taken_paths(&self) -> Vec<String> {
        let folders: BTreeSet<&str> =
            self.proposals.iter().map(|proposal| proposal.destination.folder_for(&proposal.image.path)).collect();
        folders.iter().flat_map(|folder| self.workspace.listing(folder)).collect()
    }

    /// Numbers the proposals that would clash, as a run without a review does, so that each shows the name that it gets.
    fn number_clashes(&mut self) {
        let mut taken: HashSet<Key> = self.taken_paths().iter().map(|path| Key::of(path)).collect();
        // The plain names are claimed first, so that a number never takes the name of a later proposal.
        for proposal in &mut self.proposals {
            let Some(path) = proposal.stem.as_ref().map(|stem| proposal.path_with(stem)) else { continue };
            proposal.is_numbered = !taken.insert(Key::of(&path)) && path != *proposal.image.path;
        }
        let mut reached: HashMap<String, usize> = HashMap::new();
        for proposal in self.proposals.iter_mut().filter(|proposal| proposal.is_numbered) {
            let plain: String = proposal.stem.take().unwrap_or_default();
            let number = reached.entry(proposal.path_with(&plain)).or_insert(1);
            while proposal.stem.is_none() {
                *number += 1;
                let numbered = rubric::file_name(&plain, *number, paths::extension(&proposal.image.path));
                let numbered = paths::stem(&numbered);
                if taken.insert(Key::of(&proposal.path_with(numbered))) {
                    proposal.stem = Some(numbered.to_owned());
                }
            }
            // A name that several pictures would get says little about any of them.
            proposal.certainty /= 2;
        }
    }
}

/// Whoever answers a review. Each choice is told at once, with its proposal's position, so that none is lost.
pub(crate) type Reviewer<'a> = dyn Fn(&Review, &mut dyn FnMut(usize, Choice)) -> Result<()> + 'a;

/// What a run needs to make the proposals of a review, and to record the choices.
pub(super) struct ReviewStep<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) shape: Shape,
    pub(super) placements: &'a Placements<'a>,
    pub(super) cache: &'a Cache,
}

impl ReviewStep<'_> {
    /// Has `reviewer` go over the `jobs` that need a name, and the `alt_texts`. `passages` has one for each job.
    pub(super) fn run(
        &self,
        jobs: &mut [Job],
        passages: &[Passage],
        alt_texts: &mut AltTexts,
        reviewer: &Reviewer<'_>,
    ) -> Result<()> {
        let Self { workspace, shape, placements, cache } = *self;
        let (positions, mut proposals): (Vec<usize>, Vec<Proposal>) =
            names(jobs, passages, shape, placements, cache).into_iter().unzip();
        for (position, _) in positions.iter().zip(&proposals).filter(|(_, proposal)| proposal.stem.is_some()) {
            jobs[*position].decision = Some(Decision::keep("not reviewed"));
        }
        add_alt_texts(&mut proposals, alt_texts);
        if proposals.is_empty() {
            return Ok(());
        }
        let mut review = Review { workspace: workspace.clone(), shape, proposals };
        review.number_clashes();
        reviewer(&review, &mut |number, choice| {
            let proposal = &review.proposals[number];
            if let Choice::Describe(position, text) = choice {
                let wanted = &mut alt_texts.wanted[proposal.alt_texts[position].position];
                cache.put_description(wanted.sha256(), &Author::user(), &wanted.gap.language, text.as_ref());
                wanted.is_undecided = false;
                wanted.answer = Some(text.map_or(AltAnswered::TurnedDown, AltAnswered::Trusted));
            } else if let Some(position) = positions.get(number) {
                let job = &mut jobs[*position];
                job.decision = Some(choose_name(job, proposal, choice, shape, cache));
            }
        })?;
        // A proposal that is skipped or left for later stays a preview. Staged, it would stop a pull for nothing.
        let renamed = jobs.iter().filter(|job| matches!(job.decision, Some(Decision::Rename { .. })));
        let taken: HashSet<&str> = renamed.filter_map(|job| job.sha256.as_deref()).collect();
        let proposed = positions.iter().filter_map(|position| jobs[*position].sha256.as_deref());
        cache.keep_as_previews(&proposed.filter(|sha256| !taken.contains(sha256)).collect());
        Ok(())
    }
}

/// Remembers the `choice`, and gives the job's decision.
fn choose_name(job: &Job, proposal: &Proposal, choice: Choice, shape: Shape, cache: &Cache) -> Decision {
    let (sha256, path) = (job.sha256.as_deref().unwrap_or_default(), &job.image.path);
    match choice {
        // The proposal may be the present name, for another folder or in a template's frame.
        Choice::Use(stem) if paths::stem(path) != stem || proposal.stem.as_ref() == Some(&stem) => {
            cache.put_name(
                sha256,
                &Author::user(),
                &NameLine::new(shape.repair(&stem).as_ref().unwrap_or(&stem), path),
            );
            let reason = if proposal.stem.is_some() { proposal.reason.clone() } else { "named in review".to_owned() };
            Decision::Rename { stem, reason, by: Namer::User }
        }
        _ => {
            cache.accept(sha256, paths::name(path));
            Decision::Keep { reason: "skipped in review".to_owned(), by: Some(Namer::User) }
        }
    }
}

/// Gives each image's proposal its alt texts. Those images that need no name get one at the end.
fn add_alt_texts(proposals: &mut Vec<Proposal>, alt_texts: &mut AltTexts) {
    let mut numbers: HashMap<RepoPath, usize> = proposals.iter().map(|one| one.image.path.clone()).zip(0..).collect();
    for (position, wanted) in alt_texts.wanted.iter_mut().enumerate() {
        let doubtful = match &wanted.answer {
            Some(AltAnswered::TurnedDown) => continue,
            Some(AltAnswered::Doubtful(sentence)) => Some(sentence.clone()),
            _ => None,
        };
        let (image, page) = (&wanted.job.image, &wanted.gap.pages[0]);
        let number = *numbers.entry(image.path.clone()).or_insert_with(|| {
            proposals.push(Proposal {
                image: image.clone(),
                sha256: wanted.sha256().to_owned(),
                needs_name: false,
                stem: None,
                is_numbered: false,
                certainty: CERTAIN,
                destination: Destination::default(),
                reason: String::new(),
                context: page.context.clone(),
                others: Vec::new(),
                alt_texts: Vec::new(),
            });
            proposals.len() - 1
        });
        let text = wanted.texts().next().map(|(_, text)| text.clone());
        // Where there is nothing to decide on, the log has to say why there is not.
        let has_proposal = text.is_some() || doubtful.is_some();
        proposals[number].alt_texts.push(AltProposal { page: page.path.to_string(), text, doubtful, position });
        wanted.is_undecided = has_proposal;
    }
}

/// The proposals for the `jobs` that need a name, each with the job's position. Those without a name come last.
fn names(
    jobs: &[Job],
    passages: &[Passage],
    shape: Shape,
    placements: &Placements<'_>,
    cache: &Cache,
) -> Vec<(usize, Proposal)> {
    let proposal = |(position, (job, passage)): (usize, (&Job, &Passage))| {
        let (stem, reason) = match job.decision.as_ref()? {
            Decision::Rename { stem, reason, by } if *by != Namer::User => (Some(stem.clone()), reason.clone()),
            Decision::Keep { reason, by: None } if Generic::of_file(&job.image.path).is_some() => {
                (None, reason.clone())
            }
            _ => return None,
        };
        let mut others = suggestions(job, passage, shape);
        others.dedup();
        let others = others.into_iter().filter(|other| Some(other) != stem.as_ref()).take(MOST_OTHERS).collect();
        let sha256: String = job.sha256.clone()?;
        let proposal = Proposal {
            image: job.image.clone(),
            needs_name: true,
            is_numbered: false,
            certainty: stem.as_ref().and_then(|stem| cache.known(&sha256).certainty_of(stem, shape)).unwrap_or(CERTAIN),
            destination: placements.destination(&job.image.path, stem.as_deref().unwrap_or_default()),
            context: Context::of(passage),
            alt_texts: Vec::new(),
            sha256,
            stem,
            reason,
            others,
        };
        Some((position, proposal))
    };
    let mut found: Vec<(usize, Proposal)> = jobs.par_iter().zip(passages).enumerate().filter_map(proposal).collect();
    found.sort_by_key(|(_, proposal)| proposal.stem.is_none());
    found
}
