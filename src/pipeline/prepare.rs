//! The two halves of the evidence, gathered side by side and then joined: the page, and the picture.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::job::{Job, Services, Showing};
use crate::agent::{Aggregator, Event, Image, Router, SyncAgent};
use crate::base::limits::PAGE_BYTES;
use crate::naming::page::{Outline, Passage};
use crate::naming::prompts;
use crate::picture::{self, PictureFormat, TextLine};
use crate::workspace::{Download, Location, SelectedImage, Workspace, content};

/// The pages that are read to find the one that says most.
const MOST_PAGES: usize = 8;

/// The event that asks for an image's evidence. Traces record this type by its name.
pub(super) struct Wanted {
    job: Job,
    showings: Vec<Showing>,
    /// One for each of the first showings. The images of a page share its outline, which is freed with the last of
    /// them.
    outlines: Vec<SharedOutline>,
}

type SharedOutline = Arc<OnceLock<Option<Outline>>>;

/// Each job with the places that show its image.
pub(super) fn shown<'a>(
    jobs: impl Iterator<Item = &'a Job>,
    showings: impl Fn(&str) -> Vec<Showing>,
) -> impl Iterator<Item = (Job, Vec<Showing>)> {
    jobs.map(move |job| (job.clone(), showings(&job.image.path)))
}

/// The events that ask for each job's evidence.
pub(super) fn events(jobs: impl Iterator<Item = (Job, Vec<Showing>)>) -> Vec<Event> {
    with_outlines(jobs).into_iter().map(|wanted| Event::with_id("cache", wanted.job.id.clone(), wanted)).collect()
}

fn with_outlines(jobs: impl Iterator<Item = (Job, Vec<Showing>)>) -> Vec<Wanted> {
    let mut outlines: HashMap<(String, Location), SharedOutline> = HashMap::new();
    let wanted = |(job, showings): (Job, Vec<Showing>)| {
        let outline = |showing: &Showing| {
            Arc::clone(outlines.entry((showing.page.clone(), showing.location.clone())).or_default())
        };
        let outlines = showings.iter().take(MOST_PAGES).map(outline).collect();
        Wanted { job, showings, outlines }
    };
    jobs.map(wanted).collect()
}

/// What the pages say about each job's image.
pub(crate) fn passages(workspace: &Workspace, jobs: &[Job], showings: impl Fn(&str) -> Vec<Showing>) -> Vec<Passage> {
    with_outlines(shown(jobs.iter(), showings)).into_par_iter().map(|wanted| best_passage(workspace, &wanted)).collect()
}

/// The event with what the pages say about an image. Traces record this type by its name.
#[derive(Clone)]
pub(super) struct Context {
    pub(super) job: Job,
    pub(super) showings: Vec<Showing>,
    pub(super) passage: Passage,
}

/// Whom a picture is prepared for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Viewer {
    /// A model that writes the name.
    Model,
    /// The builtin namer. It shrinks the picture itself if it has a question for a witness.
    Builtin,
}

/// The event with an image's pixels, in the form that its viewer needs.
#[derive(Clone)]
pub(super) enum Picture {
    Upload(Upload),
    /// As it is, for the builtin namer.
    File(Arc<[u8]>, PictureFormat),
}

/// A picture that is shrunk and cleaned for a model.
#[derive(Clone)]
pub(super) struct Upload {
    pub(super) image: Image,
    /// What a writer is told about it.
    pub(super) notes: Vec<String>,
}

/// The event with both halves of the evidence.
pub(super) struct Ready {
    pub(super) context: Context,
    pub(super) picture: Picture,
}

/// The routes from [`Wanted`] to [`Ready`]. `halted` says why no more pictures are wanted, once that is so.
pub(super) fn routes(
    services: &Arc<Services>,
    viewer: Viewer,
    halted: impl Fn() -> Option<String> + Send + Sync + 'static,
) -> (Router, Arc<Aggregator>) {
    let workspace = services.workspace.clone();
    let context = SyncAgent::new("context", move |event| {
        let wanted: &Wanted = event.payload().ok_or("not an image")?;
        let (job, showings) = (wanted.job.clone(), wanted.showings.clone());
        Ok(vec![event.follow("context", Context { job, showings, passage: best_passage(&workspace, wanted) })])
    });
    let services = Arc::clone(services);
    let picture = SyncAgent::new("picture", move |event| {
        let wanted: &Wanted = event.payload().ok_or("not an image")?;
        // A batch that has stopped should not decode what it will never send.
        if viewer == Viewer::Model
            && let Some(reason) = halted()
        {
            return Err(reason.into());
        }
        Ok(vec![event.follow("picture", picture(&services, &wanted.job.image, viewer)?)])
    });
    let join = Aggregator::new("join", |events: &[Event]| {
        let [context, picture] = events else { return Err("an incomplete set".into()) };
        let (Some(found), Some(prepared)) = (context.payload::<Context>(), picture.payload::<Picture>()) else {
            return Err("a wrong set".into());
        };
        Ok(vec![context.follow("join", Ready { context: found.clone(), picture: prepared.clone() })])
    });
    let join = Arc::new(join.needs::<Context>().needs::<Picture>());
    let router = Router::new().route::<Wanted>(Arc::new(context)).route::<Wanted>(Arc::new(picture));
    (router.route::<Context>(join.clone()).route::<Picture>(join.clone()), join)
}

pub(super) fn picture(services: &Services, image: &SelectedImage, viewer: Viewer) -> Result<Picture, String> {
    let download = if services.settings.offline { Download::Never } else { Download::Allowed };
    let bytes = content(&services.workspace, &image.path, &image.location, download)?;
    let format = PictureFormat::sniff(&bytes)?;
    let upload = if viewer == Viewer::Model { upload(&bytes, format)? } else { None };
    Ok(upload.map_or_else(|| Picture::File(bytes.into(), format), Picture::Upload))
}

/// `None` if there is no picture to show.
pub(super) fn upload(bytes: &[u8], format: PictureFormat) -> Result<Option<Upload>, String> {
    let Some(pixels) = picture::for_model(bytes, format)? else { return Ok(None) };
    let lines = if format == PictureFormat::Svg { picture::svg_text(bytes) } else { Vec::new() };
    let labels: Vec<String> = lines.iter().map(TextLine::text).collect();
    Ok(Some(Upload { image: Image::new("image/jpeg", pixels.jpeg()?), notes: prompts::notes(pixels.part, &labels) }))
}

pub(super) fn page_text(workspace: &Workspace, showing: &Showing) -> Option<String> {
    Some(showing.encoding.decode(&workspace.read(&showing.page, &showing.location, PAGE_BYTES).ok()?).into_owned())
}

fn best_passage(workspace: &Workspace, wanted: &Wanted) -> Passage {
    let passage = |(showing, outline): (&Showing, &SharedOutline)| {
        let outline = outline.get_or_init(|| Some(Outline::new(&showing.page, &page_text(workspace, showing)?)));
        Some(outline.as_ref()?.passage(showing.range.clone()))
    };
    Passage::best(wanted.showings.iter().zip(&wanted.outlines).filter_map(passage)).unwrap_or_default()
}
