//! `--report`: a run as one self-contained HTML page.

use std::collections::HashMap;

use indicatif::HumanBytes;
use rayon::prelude::*;

use super::html_parts::{STYLE, SVG, THUMBNAIL_SIDE, escape, for_browser};
use crate::agent::{self, TraceEvent, TraceQuery};
use crate::base::{count, paths};
use crate::picture::Extent;
use crate::plan::manifest::{Image, Link, Removed, Status};
use crate::workflow::Finished;
use crate::workspace::{Download, Location, content};

/// Past this, the page would be too heavy for a browser.
const MOST_THUMBNAILS: usize = 1000;
const LARGEST_SVG: usize = 200_000;
/// What needs a person comes first.
const SECTIONS: [(Status, &str); 4] =
    [(Status::Held, "Held"), (Status::Failed, "Failed"), (Status::Renamed, "Renamed"), (Status::Kept, "Kept")];

pub(crate) fn html(run: &Finished) -> String {
    let manifest = &run.manifest;
    let links = manifest.links_by_image();
    let mut timelines: HashMap<String, Vec<TraceEvent>> = HashMap::new();
    for event in run.tracer.query(&TraceQuery::default()) {
        timelines.entry(event.correlation_id.to_string()).or_default().push(event);
    }
    let (mut tallies, mut sections, mut shown) = (String::new(), String::new(), 0);
    for (word, title, cards) in removal_sections(run).into_iter().filter(|(.., cards)| !cards.is_empty()) {
        add_section((&mut tallies, &mut sections), word, title, &cards);
        shown += cards.len();
    }
    for (status, title) in SECTIONS {
        let images: Vec<&Image> = manifest.with_status(status).collect();
        if images.is_empty() {
            continue;
        }
        let (word, title) =
            (status.word(), if status == Status::Renamed && manifest.dry_run { "To rename" } else { title });
        let card = |(position, image): (usize, &&Image)| {
            let path = if manifest.dry_run { &image.path } else { image.new_path.as_ref().unwrap_or(&image.path) };
            let picture = if shown + position < MOST_THUMBNAILS { thumbnail(run, path, &Location::Disk) } else { None };
            card(
                image,
                picture,
                links.get(image.path.as_str()).map_or(&[], Vec::as_slice),
                timelines.get(&image.correlation_id).map_or(&[], Vec::as_slice),
            )
        };
        let cards: Vec<String> = images.par_iter().enumerate().map(card).collect();
        add_section((&mut tallies, &mut sections), word, title, &cards);
        shown += images.len();
    }
    let totals = &manifest.totals;
    let namer = if manifest.model == manifest.provider {
        manifest.provider.clone()
    } else {
        format!("{} {}", manifest.provider, manifest.model)
    };
    let facts = [
        manifest.run_id.clone(),
        namer,
        count(manifest.links.len(), "link"),
        count(totals.model_calls as usize, "model call"),
        format!("{} ms", totals.duration_ms),
    ];
    format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"generator\" content=\"image-namer\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n\
         <title>image-namer report</title><style>{STYLE}</style>\n\
         <header><h1>image-namer {}</h1><p>{}</p><nav>{tallies}</nav></header>\n<main>{sections}</main></html>\n",
        if manifest.dry_run { "preview" } else { "report" },
        escape(&facts.join(" · ")),
    )
}

fn add_section((tallies, sections): (&mut String, &mut String), word: &str, title: &str, cards: &[String]) {
    tallies.push_str(&format!(
        "<a class=\"{word}\" href=\"#{word}\"><b>{}</b> {}</a>",
        cards.len(),
        title.to_lowercase()
    ));
    sections
        .push_str(&format!("<section id=\"{word}\" class=\"{word}\"><h2>{title}</h2>\n{}</section>\n", cards.concat()));
}

/// The cards of the unused images that `tidy` removes, and those of the copies that it merges, each with a word and a title.
fn removal_sections(run: &Finished) -> [(&'static str, &'static str, Vec<String>); 2] {
    let (manifest, links) = (&run.manifest, run.manifest.links_by_image());
    let card = |(position, image): (usize, &Removed)| {
        // Only a committed image is removed, so the last commit still has it.
        let committed = || Some(Location::Blob(run.workspace.repo.as_ref()?.blob_at("HEAD", &image.path)?));
        let location = if manifest.dry_run { Some(Location::Disk) } else { committed() };
        let picture = match location {
            Some(location) if position < MOST_THUMBNAILS => thumbnail(run, &image.path, &location),
            _ => None,
        };
        let what = image.into.as_ref().map_or("Nothing reaches it".to_owned(), |copy| format!("The same as {copy}"));
        let row = Image {
            path: image.path.clone(),
            reason: format!("{what} · {}", HumanBytes(image.bytes)),
            ..Image::default()
        };
        let links = image.into.as_ref().and_then(|copy| links.get(copy.as_str()));
        (image.into.is_none(), card(&row, picture, links.map_or(&[], Vec::as_slice), &[]))
    };
    let cards: Vec<(bool, String)> = manifest.removed.par_iter().enumerate().map(card).collect();
    let of =
        |is_unused: bool| cards.iter().filter(|(own, _)| *own == is_unused).map(|(_, card)| card.clone()).collect();
    let titles = if manifest.dry_run { ["To remove", "To merge"] } else { ["Removed", "Merged"] };
    [("removed", titles[0], of(true)), ("merged", titles[1], of(false))]
}

fn card(image: &Image, picture: Option<String>, links: &[&Link], timeline: &[TraceEvent]) -> String {
    let picture = picture.map_or_else(
        || "<span>no preview</span>".to_owned(),
        |url| format!("<img alt=\"\" loading=\"lazy\" src=\"{url}\">"),
    );
    let (old, folder) = (escape(paths::name(&image.path)), escape(paths::folder(&image.path)));
    let names = match image.destination() {
        Some(new) => format!("<h3>{}</h3><p class=\"old\">{folder}/<del>{old}</del></p>", escape(&new)),
        None => format!("<h3>{old}</h3><p class=\"old\">{folder}/</p>"),
    };
    let link = |link: &&Link| {
        format!(
            "<li>{}:{} <del>{}</del> <ins>{}</ins></li>",
            escape(&link.file),
            link.line,
            escape(&link.old),
            escape(&link.new)
        )
    };
    let step = |event: &TraceEvent| {
        let offset =
            timeline.first().and_then(|first| event.time().duration_since(first.time()).ok()).unwrap_or_default();
        format!(
            "<li><time>{} ms</time> <b>{}</b> {}</li>",
            offset.as_millis(),
            escape(&event.source),
            escape(&event.summary)
        )
    };
    let details = [
        (count(links.len(), "link"), links.iter().map(link).collect::<String>()),
        ("Timeline".to_owned(), timeline.iter().map(step).collect()),
    ];
    let details: String = details
        .iter()
        .filter(|(_, items)| !items.is_empty())
        .map(|(title, items)| format!("<details><summary>{title}</summary><ul>{items}</ul></details>"))
        .collect();
    format!(
        "<article><figure>{picture}</figure><div>{names}<p>{}</p>{}{details}</div></article>\n",
        escape(&image.reason),
        image.alt.as_ref().map(|alt| format!("<p>Alt text: <ins>{}</ins></p>", escape(alt))).unwrap_or_default()
    )
}

/// A `data:` URL. An SVG in an `img` element runs no script and loads nothing.
fn thumbnail(run: &Finished, path: &str, location: &Location) -> Option<String> {
    let bytes = content(&run.workspace, path, location, Download::Never).ok()?;
    let (kind, bytes) = for_browser(bytes, THUMBNAIL_SIDE, Extent::Readable)
        .filter(|(kind, bytes)| *kind != SVG || bytes.len() <= LARGEST_SVG)?;
    Some(agent::Image::new(kind, bytes).data_url())
}
