//! The manifest's rows.

use super::placement::Granted;
use crate::agent::CorrelationId;
use crate::naming::{Decision, Namer};
use crate::pipeline::Job;
use crate::plan::manifest::{Image, Source, Status};
use crate::plan::{Hold, Plan, Ruling};

/// The row for a job as naming has left it.
pub(super) fn of_job(job: &Job) -> Image {
    let source = |namer: &Namer| match namer {
        Namer::Model => Source::Model,
        Namer::Builtin => Source::Builtin,
        Namer::Cache => Source::Cache,
        Namer::User => Source::User,
    };
    let (status, reason, source) = match &job.decision {
        Some(Decision::Rename { reason, by, .. }) => (Status::Renamed, reason.as_str(), source(by)),
        Some(Decision::Keep { reason, by }) => {
            (Status::Kept, reason.as_str(), by.as_ref().map_or(Source::Rule, source))
        }
        Some(Decision::Fail(reason)) => (Status::Failed, reason.as_str(), Source::Rule),
        None => (Status::Failed, "no provider answered", Source::Rule),
    };
    let (path, sha256) = (job.image.path.to_string(), job.sha256.clone());
    Image {
        path,
        sha256,
        status,
        reason: reason.to_owned(),
        source,
        correlation_id: job.id.to_string(),
        ..Image::default()
    }
}

/// The row for a move that a person asks for.
pub(super) fn by_hand(path: &str, reason: &str) -> Image {
    let correlation_id = CorrelationId::random().to_string();
    Image {
        path: path.to_owned(),
        status: Status::Renamed,
        reason: reason.to_owned(),
        source: Source::User,
        correlation_id,
        ..Image::default()
    }
}

pub(super) fn held(row: Image, hold: &Hold) -> Image {
    Image {
        status: Status::Held,
        reason: hold.to_string(),
        remedy: Some(hold.remedy().to_owned()),
        source: Source::Rule,
        ..row
    }
}

/// The row for an image whose `hold` leaves nothing to be done.
pub(super) fn kept(row: Image, hold: &Hold) -> Image {
    Image { status: Status::Kept, reason: hold.to_string(), source: Source::Rule, ..row }
}

pub(super) fn judged(row: Image, ruling: Ruling) -> Image {
    match ruling {
        Ok(to) => Image { new_path: Some(to.into()), ..row },
        Err(hold @ Hold::HasTheName) => kept(row, &hold),
        Err(hold) => held(row, &hold),
    }
}

/// The row for an image that a namer has named. If it stays in a folder that the convention does not ask for, it says why.
pub(super) fn placed(row: Image, granted: Granted, why_it_stays: Option<&str>) -> Image {
    let row = judged(row, granted.ruling);
    let refusal = |folder: &str, hold: &str| {
        format!("it cannot move to {}/: {hold}", if folder.is_empty() { "." } else { folder })
    };
    let reason = match (row.status, granted.refused_folder, why_it_stays) {
        (Status::Renamed, Some((folder, hold)), _) => {
            format!("{}; {}", row.reason, refusal(&folder, &hold.to_string()))
        }
        (Status::Renamed, None, Some(why)) => format!("{}; it stays in its folder: {why}", row.reason),
        (Status::Held, Some((folder, hold)), _) if row.reason == hold.to_string() => refusal(&folder, &row.reason),
        _ => return row,
    };
    Image { reason, ..row }
}

/// Sorts the rows, and gives one to each relative that moves along with its original.
pub(super) fn complete(mut rows: Vec<Image>, plan: &Plan) -> Vec<Image> {
    rows.sort_by(|a, b| a.path.cmp(&b.path));
    let mut added = Vec::new();
    for step in &plan.moves {
        let reason = "it moves with the image that it is named after";
        let along = Image { new_path: Some(step.to.to_string()), source: Source::Rule, ..by_hand(&step.from, reason) };
        match rows.binary_search_by(|row| row.path.as_str().cmp(&step.from)) {
            Ok(at) if rows[at].new_path.is_none() => {
                rows[at] = Image { sha256: rows[at].sha256.take(), alt: rows[at].alt.take(), ..along }
            }
            Ok(_) => {}
            Err(_) => added.push(along),
        }
    }
    rows.extend(added);
    rows.sort_by(|a, b| a.path.cmp(&b.path));
    rows
}
