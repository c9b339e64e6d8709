//! The main job: select, look up, scan, name, plan, apply.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use super::{Finished, Run};
use crate::agent::Tracer;
use crate::base::{Result, paths};
use crate::cache::{Author, Cache, Name};
use crate::config::Settings;
use crate::naming::{Namer, Outcome, Policy};
use crate::pipeline::{Job, Pipeline, Shared, Showing};
use crate::plan::manifest::Manifest;
use crate::plan::{HiddenEdits, Proposal, Rules, Runs, build};
use crate::refs::{Meaning, is_prose};
use crate::workspace::{Findings, Selection, Snapshot, Workspace, scan, select};

/// The events that stay in memory for the report. The trace file has all of them.
const TRACE_CAPACITY: usize = 20_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Apply,
    /// Names and caches, and changes nothing else.
    Preview,
}

/// One of several parts of the images, split by content so that identical images fall into the same part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    /// From 1.
    pub(crate) number: u32,
    pub(crate) of: u32,
}

impl Shard {
    /// Images that could not be hashed belong to the first part.
    fn holds(self, sha256: Option<&str>) -> bool {
        sha256.and_then(|hash| u32::from_str_radix(hash.get(..8)?, 16).ok()).unwrap_or(0) % self.of == self.number - 1
    }
}

pub(crate) struct Request {
    pub(crate) selection: Selection,
    pub(crate) mode: Mode,
    /// If there are any, only images at or below these paths.
    pub(crate) paths: Vec<String>,
    pub(crate) shard: Option<Shard>,
    /// The folder whose pages may be rewritten. `None` if none may.
    pub(crate) relink_below: Option<String>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) hidden: HiddenEdits,
}

impl Request {
    pub(crate) fn new(selection: Selection, mode: Mode) -> Self {
        Self {
            selection,
            mode,
            paths: Vec::new(),
            shard: None,
            relink_below: Some(String::new()),
            deadline: None,
            hidden: HiddenEdits::default(),
        }
    }
}

/// A person's answer to a proposed name.
pub(crate) enum Choice {
    Use(String),
    Skip,
    /// Not now, and not to be remembered.
    Later,
}

/// Whoever watches a run.
pub(crate) trait Observer {
    /// `count` images are about to be named; the tracer tells of each.
    fn naming(&mut self, count: usize, tracer: &Tracer);

    /// Naming is over.
    fn named(&mut self);

    /// `None` where nobody reviews.
    fn review(&mut self, path: &str, stem: &str, reason: &str) -> Result<Option<Choice>>;
}

pub(crate) fn sync(
    workspace: &Workspace,
    settings: &Settings,
    request: &Request,
    observer: &mut dyn Observer,
) -> Result<Finished> {
    let run = Run::begin(workspace, request.mode == Mode::Apply, request.deadline, &request.hidden)?;
    let mut snapshot = Snapshot::take(workspace)?;
    let mut images = select(workspace, &snapshot, &request.selection)?;
    images.retain(|image| {
        let is_meant = request.paths.is_empty() || request.paths.iter().any(|path| paths::is_within(&image.path, path));
        is_meant
            && (settings.include.is_empty() || settings.include.matches(&image.path))
            && !settings.exclude.matches(&image.path)
    });

    let tracer = Tracer::new(TRACE_CAPACITY);
    let trace = (!images.is_empty()).then(|| Runs::new(workspace).record(&run.id, &tracer));
    let _trace = trace.map(|file| file.inspect_err(|error| tracing::debug!("no trace is saved: {error}")));
    let cache = Arc::new(Cache::open(workspace, snapshot.entries())?);
    let hand_picked = matches!(request.selection, Selection::Files(_));
    let shared = Shared {
        workspace: workspace.clone(),
        settings: settings.clone(),
        cache: Arc::clone(&cache),
        tracer: tracer.clone(),
        policy: settings.policy.unwrap_or(if hand_picked { Policy::Rubric } else { Policy::Descriptive }),
        records_renames: request.selection == Selection::Staged,
        judges_published: request.selection == Selection::All,
    };
    let mut pipeline = Pipeline::new(shared, request.deadline)?;
    let mut jobs = pipeline.look_up(images, |sha256| request.shard.is_none_or(|shard| shard.holds(sha256)));

    let may_move = |job: &&Job| matches!(job.outcome, None | Some(Outcome::Rename { .. }));
    let scanned: Vec<String> = jobs.iter().filter(may_move).map(|job| job.image.path.clone()).collect();
    let scanned: Vec<&str> = scanned.iter().map(String::as_str).collect();
    let numbers: HashMap<&str, usize> = scanned.iter().copied().zip(0..).collect();
    let mut findings = scan(workspace, &snapshot, &scanned, &[])?;
    let rules = Rules { workspace, settings, hand_picked, relink_below: request.relink_below.as_deref() };
    for job in &mut jobs {
        let hold = numbers
            .get(job.image.path.as_str())
            .and_then(|number| rules.hold(&job.image.path, *number, &findings, &snapshot));
        job.outcome = hold.map(Outcome::Hold).or(job.outcome.take());
    }

    let open = jobs.iter().filter(|job| job.outcome.is_none()).count();
    if open > 0 {
        observer.naming(open, &tracer);
        let tracked = snapshot.entries().iter().filter(|_| settings.thorough).map(|entry| entry.path.clone()).collect();
        pipeline.name(
            &mut jobs,
            |path| {
                numbers.get(path).map(|number| showings(&findings, *number, &snapshot, workspace)).unwrap_or_default()
            },
            tracked,
        );
        observer.named();
    }
    let reviewed = review(&mut jobs, &cache, observer)?;

    // Models and people are slow, and pages may have been saved meanwhile.
    if request.mode == Mode::Apply && (open > 0 || reviewed) && jobs.iter().any(|job| may_move(&job)) {
        let before = std::mem::replace(&mut snapshot, Snapshot::take(workspace)?);
        drop(findings);
        findings = scan(workspace, &snapshot, &scanned, &[])?;
        for job in jobs.iter_mut().filter(|job| may_move(&&**job)) {
            if before.entry(&job.image.path).map(|entry| &entry.id)
                != snapshot.entry(&job.image.path).map(|entry| &entry.id)
            {
                job.outcome = Some(Outcome::Hold("it changed while it was being named; run again".to_owned()));
            }
        }
    }

    let proposal = |job: Job| Proposal {
        scanned_as: numbers.get(job.image.path.as_str()).copied(),
        correlation_id: job.id.to_string(),
        outcome: job.outcome.unwrap_or_else(|| Outcome::Fail("no provider answered".to_owned())),
        path: job.image.path,
        sha256: job.sha256,
        is_exact: false,
    };
    let (mut plan, rows) = build(jobs.into_iter().map(proposal).collect(), &findings, &snapshot, &rules);
    drop(findings);
    for row in rows.iter().filter(|_| request.mode == Mode::Apply) {
        if let (Some(sha256), Some(new_path)) = (&row.sha256, &row.new_path) {
            pipeline.confirm(sha256, paths::name(new_path));
        }
    }
    let mut manifest = Manifest::new(
        &run.id,
        request.mode == Mode::Preview,
        pipeline.provider(),
        rows,
        std::mem::take(&mut plan.links),
    );
    let (calls, usage) = pipeline.totals();
    (manifest.totals.model_calls, manifest.totals.input_tokens, manifest.totals.output_tokens) =
        (calls, usage.input_tokens, usage.output_tokens);
    run.end(workspace, &cache, &snapshot, plan, &mut manifest)?;
    Ok(Finished { workspace: workspace.clone(), manifest, tracer, stopped: pipeline.stopped() })
}

/// The places where pages show an image.
fn showings(findings: &Findings, image: usize, snapshot: &Snapshot, workspace: &Workspace) -> Vec<Showing> {
    let links = findings
        .mentions(image)
        .filter(|(page, mention)| matches!(mention.meaning, Meaning::Link(_)) && is_prose(&page.path));
    let showing = |(page, mention): (&crate::workspace::Page, &crate::refs::Mention)| Showing {
        page: page.path.clone(),
        source: page.sources[0].clone(),
        encoding: page.encoding,
        range: mention.range.clone(),
        is_tracked: workspace.repo.is_none() || snapshot.entry(&page.path).is_some(),
    };
    links.map(showing).collect()
}

/// Puts each proposed name before the observer, and remembers the choices. Returns whether any was made.
fn review(jobs: &mut [Job], cache: &Cache, observer: &mut dyn Observer) -> Result<bool> {
    let mut reviewed = false;
    for job in jobs {
        let (Some(Outcome::Rename { stem, reason, by: Namer::Model | Namer::Builtin | Namer::Cache }), Some(sha256)) =
            (&job.outcome, &job.sha256)
        else {
            continue;
        };
        let Some(choice) = observer.review(&job.image.path, stem, reason)? else { break };
        reviewed = true;
        job.outcome = Some(match choice {
            Choice::Use(stem) => {
                cache.put_name(sha256, &Author::user(), &Name::new(&stem, &job.image.path));
                Outcome::Rename { stem, reason: reason.clone(), by: Namer::User }
            }
            Choice::Skip => {
                cache.accept(sha256, paths::name(&job.image.path));
                Outcome::Keep { reason: "skipped in review".to_owned(), by: Some(Namer::User) }
            }
            Choice::Later => Outcome::keep("not reviewed"),
        });
    }
    Ok(reviewed)
}
