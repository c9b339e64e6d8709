//! What the manifest and the log say of the alt text that a run has written, and has not.

use std::collections::HashSet;

use super::{AltTexts, WantedAltText};
use crate::base::RepoPath;
use crate::config::{Provider, Settings};
use crate::pipeline::{AltAnswered, can_be_shown};
use crate::plan::Plan;
use crate::plan::manifest::{Image, Status};
use crate::workflow::RunRequest;

const TURNED_DOWN: &str = "a person turned it down or undid it; `image-namer cache forget PATH` lifts that";
/// How many of the images that are left without alt text for one reason are named.
const EXAMPLES: usize = 3;

/// An image that gets no alt text. These sort by their reason first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct LeftWithout {
    why: String,
    /// The image, and also the page if other pages do get alt text for it.
    place: String,
}

impl AltTexts {
    /// Says in each image's row what the `plan` writes for it, and whether a page is left without.
    pub(in crate::workflow) fn tell(&self, settings: &Settings, request: &RunRequest, plan: &Plan, rows: &mut [Image]) {
        let made: HashSet<(&RepoPath, &RepoPath)> = plan.fills.iter().map(|fill| (&fill.image, &fill.page)).collect();
        let mut left: Vec<LeftWithout> = Vec::new();
        for wanted in &self.wanted {
            let image = &wanted.job.image.path;
            let Ok(position) = rows.binary_search_by(|row| row.path.as_str().cmp(image)) else { continue };
            let row = &mut rows[position];
            let written = || wanted.texts().filter(|(page, _)| made.contains(&(image, page)));
            if row.alt.is_none() {
                row.alt = written().next().map(|(_, text)| text.as_str().to_owned());
            }
            if request.tells_context && settings.send_context {
                row.context.get_or_insert_with(|| wanted.gap.pages[0].context.clone());
            }
            if written().count() == wanted.gap.pages.len() {
                continue;
            }
            row.needs_alt = true;
            match &wanted.failure {
                // A provider that is chosen by name has no stand-in.
                Some(failure) if row.status == Status::Kept && settings.provider != Provider::Auto => {
                    (row.status, row.reason) = (Status::Failed, failure.clone());
                }
                _ if row.status != Status::Failed => {
                    let page = wanted.gap.pages.iter().find(|page| written().all(|(done, _)| *done != page.path));
                    let place = match page {
                        Some(page) if row.alt.is_some() => format!("{image} in {}", page.path),
                        _ => image.to_string(),
                    };
                    left.push(LeftWithout { why: why_left(wanted, settings), place });
                }
                _ => {}
            }
        }
        tell_of(left);
    }
}

fn why_left(wanted: &WantedAltText, settings: &Settings) -> String {
    let why = match (&wanted.failure, &wanted.answer) {
        (Some(failure), _) => failure,
        _ if wanted.is_undecided => "the review has left it for later",
        (_, Some(AltAnswered::TurnedDown)) => TURNED_DOWN,
        _ if wanted.texts().count() == wanted.gap.pages.len() => {
            "the page has changed, or its encoding lacks the letters; save it as UTF-8"
        }
        (_, Some(AltAnswered::Nothing)) => {
            "the model gave none, or refused; --refresh asks again, and a program has to print it as `alt` in JSON"
        }
        _ if wanted.question.is_some() || !can_be_shown(&wanted.job.image.path) => {
            "it cannot be drawn for a model, and has no caption; write one, or use --review"
        }
        _ if settings.offline => "none is cached; run it without --offline",
        _ if wanted.takes_captions => {
            "there is no caption, and no large vision model to describe it; choose one with --provider, or write it in --review"
        }
        _ => "the model had stopped or reached --max-calls; run again",
    };
    why.to_owned()
}

/// One line for each reason why images are `left` without alt text.
fn tell_of(mut left: Vec<LeftWithout>) {
    left.sort();
    left.dedup();
    for alike in left.chunk_by(|a, b| a.why == b.why) {
        let named: Vec<&str> = alike.iter().take(EXAMPLES).map(|image| image.place.as_str()).collect();
        let more = if alike.len() > EXAMPLES { format!(" and {} more", alike.len() - EXAMPLES) } else { String::new() };
        let line = format!("no alt text for {}{more}: {}", named.join(", "), alike[0].why);
        // A person's own choice is no fault, and the hook is not to repeat it.
        if alike[0].why == TURNED_DOWN { tracing::info!("{line}") } else { tracing::warn!("{line}") }
    }
}
