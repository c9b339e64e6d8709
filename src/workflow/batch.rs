//! The images of a run that may move, with what the pages say of them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::alt::AltTexts;
use super::placement::{Placements, plan_with_fallback};
use super::precedence::{Use, lower_numbers_first, used_copies_first};
use super::review::{ReviewStep, Reviewer};
use super::{Mode, Observer, RunRequest, rows};
use crate::agent::{TraceDetail, Tracer};
use crate::base::{RepoPath, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::naming::Decision;
use crate::naming::page::without_translations;
use crate::picture::is_image_path;
use crate::pipeline::{Job, Pipeline, Showing, passages};
use crate::plan::manifest::{Context, Image};
use crate::plan::{Destination, Gate, Hold, Mend, Plan, Ruling, RunKind};
use crate::refs::is_prose;
use crate::workspace::{Findings, Selection, Snapshot, Workspace, linked_images, scan};

pub(super) struct Batch<'a> {
    workspace: &'a Workspace,
    settings: &'a Settings,
    request: &'a RunRequest,
    pub(super) snapshot: Snapshot,
    findings: Findings,
    /// Each image's number in the findings.
    numbers: HashMap<String, usize>,
    /// The numbers of the relatives that the run is not to touch.
    left_out: Vec<usize>,
    /// Those that are neither settled nor held.
    jobs: Vec<Job>,
    /// The rows of the others.
    settled: Vec<Image>,
    placements: Placements<'a>,
    alt_texts: AltTexts,
    /// What the pages say, by image, where the rows are to tell that.
    contexts: HashMap<String, Context>,
    /// Whether a model or a person has been asked since the scan.
    has_asked: bool,
    scan_time: Duration,
}

pub(super) struct Planned {
    pub(super) plan: Plan,
    pub(super) rows: Vec<Image>,
    /// By image, the stem that a namer gave. The file's name may be spelled otherwise, or have a frame, a number or a mark.
    pub(super) stems: HashMap<String, String>,
    /// The files that the plan was made for.
    pub(super) snapshot: Snapshot,
}

impl<'a> Batch<'a> {
    /// Scans for the jobs that may move, and holds those that must not, so that they cost no call.
    pub(super) fn scan(
        workspace: &'a Workspace,
        settings: &'a Settings,
        request: &'a RunRequest,
        cache: &'a Cache,
        snapshot: Snapshot,
        jobs: Vec<Job>,
        alt_texts: AltTexts,
    ) -> Result<Self> {
        let mut batch = Self {
            workspace,
            settings,
            request,
            snapshot,
            findings: Findings::default(),
            numbers: HashMap::new(),
            left_out: Vec::new(),
            jobs,
            settled: Vec::new(),
            placements: Placements::new(workspace, settings, cache),
            alt_texts,
            contexts: HashMap::new(),
            has_asked: false,
            scan_time: Duration::ZERO,
        };
        let started = Instant::now();
        batch.find_mentions()?;
        batch.scan_time = started.elapsed();
        let gate = batch.gate();
        let hold = |image: usize| match batch.findings.original_of(image) {
            // Not even `--force` gives a relative a name of its own.
            Some(original) => Some(Hold::NamedAfter(batch.findings.images[original].path.to_string())),
            None => gate.hold(image),
        };
        let mut holds: Vec<Option<Hold>> = (0..batch.jobs.len()).into_par_iter().map(hold).collect();
        // An image that follows the convention already asks for nothing, so it is kept even if something would hold it.
        let placed = batch.jobs.iter().zip(&holds).filter(|(job, hold)| hold.is_none() || job.decision.is_some());
        batch.placements =
            batch.placements.of(placed.map(|(job, _)| job), &batch.snapshot, |path| batch.showings(path))?;
        for position in batch.keep_those_in_place() {
            holds[position] = None;
        }
        batch.hold(holds);
        Ok(batch)
    }

    fn find_mentions(&mut self) -> Result<()> {
        let settled =
            self.jobs.extract_if(.., |job| matches!(job.decision, Some(Decision::Keep { .. } | Decision::Fail(_))));
        self.settled.extend(settled.map(|job| rows::of_job(&job)));
        let mut images: Vec<&str> = self.jobs.iter().map(|job| job.image.path.as_str()).collect();
        self.numbers = images.iter().map(|path| (*path).to_owned()).zip(0..).collect();
        // An SVG that changes its folder needs new routes to the images that it links itself.
        let mut linked: BTreeSet<RepoPath> = BTreeSet::new();
        if self.settings.convention.folder.is_some() && !images.is_empty() {
            linked.extend(linked_images(self.workspace, &self.snapshot, &images));
        }
        images.extend(linked.iter().map(RepoPath::as_str).filter(|image| !self.numbers.contains_key(*image)));
        // Two sets of findings would double the peak of memory.
        self.findings = Findings::default();
        self.findings = scan(self.workspace, &self.snapshot, &images, &[])?;
        self.left_out = self.find_left_out();
        Ok(())
    }

    /// The relatives that the configuration excludes, and in a run on changed images those that Git has and that have not
    /// changed. A picture's drawing is its source, and goes with it either way.
    fn find_left_out(&self) -> Vec<usize> {
        let takes_changes = matches!(self.request.selection, Selection::Staged | Selection::Since(_));
        let settled: HashSet<&str> = self.settled.iter().map(|row| row.path.as_str()).collect();
        let is_left_out = |relative: &usize| {
            let path = &self.findings.images[*relative].path;
            let is_selected = self.numbers.contains_key(path.as_str()) || settled.contains(path.as_str());
            let is_unchanged = takes_changes && !is_selected && self.snapshot.entry(path).is_some();
            is_image_path(path) && !paths::has_extension(path, "svg") && (is_unchanged || !self.settings.selects(path))
        };
        (0..self.jobs.len()).flat_map(|image| self.findings.relatives(image)).copied().filter(is_left_out).collect()
    }

    /// Settles each job for which `holds` has one.
    fn hold(&mut self, holds: Vec<Option<Hold>>) {
        for (job, hold) in std::mem::take(&mut self.jobs).into_iter().zip(holds) {
            match hold {
                Some(hold @ Hold::NamedAfter(_)) => self.settled.push(rows::kept(rows::of_job(&job), &hold)),
                Some(hold) => self.settled.push(rows::held(rows::of_job(&job), &hold)),
                None => self.jobs.push(job),
            }
        }
    }

    /// Keeps the images that are where the convention would put them, and gives their jobs' positions.
    fn keep_those_in_place(&mut self) -> Vec<usize> {
        let mut kept: Vec<usize> = Vec::new();
        if !self.settings.convention.is_set() {
            return kept;
        }
        for position in 0..self.jobs.len() {
            let Job { image, decision: Some(Decision::Rename { stem, by, .. }), .. } = &self.jobs[position] else {
                continue;
            };
            if self.gate().is_at(self.numbers[image.path.as_str()], &self.placements.destination(&image.path, stem)) {
                self.jobs[position].decision =
                    Some(Decision::Keep { reason: Hold::HasTheName.to_string(), by: Some(*by) });
                kept.push(position);
            }
        }
        kept
    }

    fn gate(&self) -> Gate<'_> {
        Gate {
            workspace: self.workspace,
            snapshot: &self.snapshot,
            findings: &self.findings,
            overrides: &self.settings.overrides,
            run_kind: if self.request.is_hand_picked() { RunKind::HandPicked } else { RunKind::Selected },
            left_out: &self.left_out,
            relink_below: self.request.relink_below.as_deref(),
        }
    }

    /// Gets a name for each job that has none.
    pub(super) fn name(&mut self, pipeline: &mut Pipeline, tracer: &Tracer, observer: &mut dyn Observer) {
        let open = self.jobs.iter().filter(|job| job.decision.is_none()).count();
        if open > 0 {
            observer.asking("Naming", open, self.request.deadline, tracer);
            let entries = if self.settings.thorough { self.snapshot.entries() } else { &[] };
            let tracked = entries.iter().map(|entry| entry.path.clone());
            let mut jobs = std::mem::take(&mut self.jobs);
            pipeline.name(&mut jobs, |path| self.showings(path), &tracked.collect());
            self.jobs = jobs;
            self.keep_those_in_place();
            observer.answered();
            let (model_calls, _) = pipeline.totals();
            self.has_asked = model_calls > 0;
        }
    }

    /// Gets the alt text that has not come with a name.
    pub(super) fn describe(&mut self, pipeline: &mut Pipeline, tracer: &Tracer, observer: &mut dyn Observer) {
        let questions = self.alt_texts.questions(pipeline, &self.jobs, observer.reviewer().is_some());
        if !questions.is_empty() {
            observer.asking("Describing", questions.len(), self.request.deadline, tracer);
            let failures = pipeline.describe(questions);
            observer.answered();
            self.alt_texts.take_answers(pipeline, &failures);
            self.has_asked = true;
        }
    }

    /// Shows what the pages say to whoever asks: the reader of the manifest, and the `reviewer`, who also chooses.
    pub(super) fn show(&mut self, cache: &Cache, reviewer: Option<&Reviewer<'_>>) -> Result<()> {
        let tells_context = self.request.tells_context && self.settings.send_context;
        if !tells_context && reviewer.is_none() {
            return Ok(());
        }
        let passages = passages(self.workspace, &self.jobs, |path| self.showings(path));
        if tells_context {
            let shown = self.jobs.iter().zip(&passages).filter(|(_, passage)| !passage.page.is_empty());
            self.contexts = shown.map(|(job, passage)| (job.image.path.to_string(), Context::of(passage))).collect();
        }
        if let Some(reviewer) = reviewer {
            let step = ReviewStep {
                workspace: self.workspace,
                shape: self.settings.shape,
                placements: &self.placements,
                cache,
            };
            step.run(&mut self.jobs, &passages, &mut self.alt_texts, reviewer)?;
            self.has_asked = true;
        }
        Ok(())
    }

    /// The places where pages show an image, in one language each.
    fn showings(&self, path: &str) -> Vec<Showing> {
        let links = self.numbers.get(path).into_iter().flat_map(|image| self.findings.family_links(*image));
        let is_tracked = |page: &str| self.workspace.repo.is_none() || self.snapshot.entry(page).is_some();
        let showings = links
            .filter(|(page, ..)| self.workspace.may_speak_for(&page.path, path, &self.snapshot))
            .filter(|(page, ..)| {
                (is_prose(&page.path) || paths::has_extension(&page.path, "typ astro"))
                    && !page.is_superseded(&self.snapshot)
            })
            .filter(|(.., reference)| !reference.is_in_comment())
            .map(|(page, mention, _)| Showing::of(page, mention, is_tracked(&page.path)));
        without_translations(showings.collect(), |showing| &showing.page, self.settings.shape.script)
    }

    fn use_of(&self, job: &Job) -> Use {
        let links = self.findings.family_links(self.numbers[job.image.path.as_str()]);
        let uses = links.map(|(page, _, reference)| {
            let is_shown = is_prose(&page.path) && !reference.is_in_comment();
            if is_shown { Use::ShownByPage } else { Use::Linked }
        });
        uses.min().unwrap_or(Use::Unlinked)
    }

    /// Whether pages may have been saved since the snapshot, and a second look would be worth it. That look misses what is
    /// saved while it runs, so it gains nothing after a wait that was shorter than itself.
    fn has_waited(&self) -> bool {
        let Some(taken) = &self.snapshot.taken else { return true };
        let look = taken.end - taken.start + self.scan_time;
        self.has_asked || taken.start.elapsed() > 2 * look
    }

    /// Takes in what was saved or staged while the run waited. `false` if there is no need to.
    pub(super) fn scan_again(&mut self) -> Result<bool> {
        let renames = self.jobs.iter().any(|job| matches!(job.decision, Some(Decision::Rename { .. })));
        let edits = renames || !self.alt_texts.wanted.is_empty();
        if !(self.has_waited() && edits && self.request.mode == Mode::Apply) {
            return Ok(false);
        }
        let before = std::mem::replace(&mut self.snapshot, Snapshot::take(self.workspace)?);
        let changed = |job: &Job| {
            let [before, now] =
                [&before, &self.snapshot].map(|snapshot| snapshot.entry(&job.image.path).map(|entry| &entry.id));
            (before != now).then_some(Hold::Changed)
        };
        self.hold(self.jobs.iter().map(changed).collect());
        self.alt_texts.drop_changed(&before, &self.snapshot);
        self.find_mentions()?;
        self.placements = self.placements.of(self.jobs.iter(), &self.snapshot, |path| self.showings(path))?;
        Ok(true)
    }

    /// Puts the new names to the gate, together with the `mends` and the alt text.
    pub(super) fn plan(mut self, mends: &[Mend], tracer: &Tracer) -> Result<Planned> {
        self.keep_those_in_place();
        let (mut rows, mut wished) = (std::mem::take(&mut self.settled), Vec::new());
        let mut destinations: Vec<(usize, Destination)> = Vec::new();
        let mut stems = HashMap::new();
        let mut jobs = std::mem::take(&mut self.jobs);
        if self.settings.convention.is_set() {
            jobs = lower_numbers_first(jobs);
        }
        for job in used_copies_first(jobs, |job| self.use_of(job)) {
            let row = rows::of_job(&job);
            if let Some(Decision::Rename { stem, .. }) = job.decision {
                destinations.push((self.numbers[&row.path], self.placements.destination(&row.path, &stem)));
                stems.insert(row.path.clone(), stem);
                wished.push((row, job.id));
            } else {
                rows.push(row);
            }
        }
        let (plan, grants) = plan_with_fallback(&self.gate(), &destinations, mends, &self.alt_texts.fills())?;
        for (((row, id), (_, destination)), granted) in wished.into_iter().zip(&destinations).zip(grants) {
            tracer.record("gate", &id, || TraceDetail::agent("plan", &story(destination, &granted.ruling)));
            let why_it_stays = self.placements.why_it_stays(&row.path);
            rows.push(rows::placed(row, granted, why_it_stays));
        }
        let mut rows = rows::complete(rows, &plan);
        for row in &mut rows {
            row.context = self.contexts.remove(&row.path);
        }
        self.alt_texts.tell(self.settings, self.request, &plan, &mut rows);
        Ok(Planned { plan, rows, stems, snapshot: self.snapshot })
    }
}

/// What became of a wish, for the trace.
fn story(Destination { stem, .. }: &Destination, ruling: &Ruling) -> String {
    match ruling {
        Ok(to) if paths::stem(to) != stem.to_string() => {
            format!("{stem} is taken or does not fit, so it is named {}", paths::name(to))
        }
        Ok(to) => format!("named {}", paths::name(to)),
        Err(hold) => format!("held: {hold}"),
    }
}
