//! `trace`.

use std::collections::{BTreeMap, HashMap};
use std::time::SystemTime;

use clap::ValueEnum;
use jiff::Timestamp;
use serde::Serialize;
use serde_json::json;

use super::{Invocation, Outcome, output};
use crate::agent::{TraceDetail, TraceEvent, TraceKind, TraceQuery, Usage};
use crate::base::{Error, Result, paths};
use crate::manifest::Image;
use crate::plan::Runs;
use crate::workspace::Workspace;

#[derive(Clone, Copy, ValueEnum)]
enum TypeFilter {
    #[value(alias = "llm_call")]
    LlmCall,
    #[value(alias = "llm_response")]
    LlmResponse,
    #[value(alias = "tool_call")]
    ToolCall,
    Agent,
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// A run's id, or its start or end [default: the latest]
    run: Option<String>,
    /// Only images whose old or new path holds this text, or that have this correlation id
    #[arg(long, value_name = "TEXT")]
    image: Option<String>,
    /// Only events of this type
    #[arg(long = "type", value_enum, value_name = "TYPE")]
    kind: Option<TypeFilter>,
    /// Only events from this time on, such as 2026-03-02T09:41:07Z
    #[arg(long, value_name = "TIME")]
    since: Option<Timestamp>,
    /// Only events up to this time
    #[arg(long, value_name = "TIME")]
    until: Option<Timestamp>,
    /// Only model and tool calls that took longer than this
    #[arg(long, value_name = "MS")]
    slower_than: Option<u64>,
    /// Only the last N of the events that are left
    #[arg(long, value_name = "N")]
    last: Option<usize>,
}

/// What the calls to one model add up to.
#[derive(Default, Serialize)]
struct Sums {
    calls: u64,
    failed: u64,
    duration_ms: u64,
    slowest_ms: u64,
    #[serde(flatten)]
    usage: Usage,
}

pub(super) fn run(invocation: &Invocation, args: &Args) -> Result<Outcome> {
    let runs = Runs::new(&Workspace::around(&invocation.cwd)?);
    let id = runs.resolve(args.run.as_deref())?;
    // A run that was killed has a trace and no manifest.
    let images = runs.manifest(&id).map(|manifest| manifest.images).unwrap_or_default();
    let mut query = query(args, &images)?;
    if !(invocation.global.json || invocation.global.verbose > 0 || args.kind.is_some()) {
        query = query.matching(|event| !is_hand_over(event));
    }
    let events = query.select(&runs.trace(&id));
    let sums = sums(&events);
    if invocation.global.json {
        output::json(&json!({"run_id": id, "events": events, "models": sums}));
        return Ok(Outcome::DONE);
    }
    let names: HashMap<&str, &str> =
        images.iter().map(|image| (image.correlation_id.as_str(), paths::name(&image.path))).collect();
    let row = |event: &TraceEvent| {
        let time = Timestamp::try_from(event.time()).unwrap_or_default().strftime("%H:%M:%S%.3f").to_string();
        let id = event.correlation_id.as_str();
        [&time, id, names.get(id).unwrap_or(&""), &event.source, &event.summary].map(paths::printable).to_vec()
    };
    output::print_table(&events.iter().map(row).collect::<Vec<_>>());
    for (model, sum) in &sums {
        let (calls, mean) = (crate::base::count(sum.calls as usize, "call"), sum.duration_ms / sum.calls);
        let tokens = format!("{} tokens in, {} out", sum.usage.input_tokens, sum.usage.output_tokens);
        output::line(format!(
            "{}: {calls}, {} failed; {mean} ms on average, {} ms at most; {tokens}",
            paths::printable(model),
            sum.failed,
            sum.slowest_ms
        ));
    }
    if events.is_empty() {
        output::line(format!("No such events in {}.", paths::printable(&id)));
    }
    Ok(Outcome::DONE)
}

/// Whether it only tells that one agent has passed an image to the next.
fn is_hand_over(event: &TraceEvent) -> bool {
    matches!(&event.detail, TraceDetail::Agent { to, what } if !["plan", "memory"].contains(&to.as_str()) && what != "delegation")
}

fn query(args: &Args, images: &[Image]) -> Result<TraceQuery> {
    let mut query = TraceQuery::default().last(args.last.unwrap_or(usize::MAX));
    if let Some(text) = &args.image {
        let fits = |image: &&Image| {
            image.correlation_id == *text
                || [Some(&image.path), image.new_path.as_ref()]
                    .iter()
                    .flatten()
                    .any(|path| path.contains(text.as_str()))
        };
        let ids: Vec<String> = images.iter().filter(fits).map(|image| image.correlation_id.clone()).collect();
        if ids.is_empty() {
            return Err(
                Error::new(format!("this run had no image {text}")).hint("`image-namer runs RUN` lists its images")
            );
        }
        query = query.matching(move |event| ids.iter().any(|id| id == event.correlation_id.as_str()));
    }
    if let Some(kind) = args.kind {
        query = query.kind(match kind {
            TypeFilter::LlmCall => TraceKind::LlmCall,
            TypeFilter::LlmResponse => TraceKind::LlmResponse,
            TypeFilter::ToolCall => TraceKind::ToolCall,
            TypeFilter::Agent => TraceKind::Agent,
        });
    }
    if let Some(Ok(time)) = args.since.map(SystemTime::try_from) {
        query = query.since(time);
    }
    if let Some(Ok(time)) = args.until.map(SystemTime::try_from) {
        query = query.until(time);
    }
    if let Some(limit) = args.slower_than {
        query = query.matching(move |event| event.detail.duration_ms().is_some_and(|duration| duration > limit));
    }
    Ok(query)
}

fn sums(events: &[TraceEvent]) -> BTreeMap<&str, Sums> {
    let mut sums: BTreeMap<&str, Sums> = BTreeMap::new();
    for event in events {
        if let TraceDetail::LlmResponse { model, duration_ms, usage, error } = &event.detail {
            let sum = sums.entry(model).or_default();
            sum.calls += 1;
            sum.failed += u64::from(error.is_some());
            sum.duration_ms = sum.duration_ms.saturating_add(*duration_ms);
            sum.slowest_ms = sum.slowest_ms.max(*duration_ms);
            sum.usage += *usage;
        }
    }
    sums
}
