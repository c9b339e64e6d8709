//! Runs the builtin namer, with a small model as its witness or without: first for each image alone, and then for the
//! images of a folder together.

mod cached;
mod no_name_reason;

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::sync::{Arc, LazyLock, Mutex, Once};
use std::time::Instant;

use no_name_reason::NoName;
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;

use super::advice::advice;
use super::answers::{Answers, NOT_CACHED};
use super::backend::Backend;
use super::decide::{self, NO_BETTER, NOT_JUDGED};
use super::job::{Job, Services};
use super::prepare::{self, Context, Upload};
use super::proposals::{Proposals, Subject};
use super::{cores, witness};
use crate::agent::{AgentError, Broker, Caller, LlmError};
use crate::base::paths;
use crate::cache::Preview;
use crate::naming::builtin::{self, Ranking};
use crate::naming::witness::Testimony;
use crate::naming::{self, Decision, Script};
use crate::picture::{self, PictureFormat, TextLine};

const NO_PIXELS: &str = "its pixels were not read";
const NO_LATIN_NAME: &str = "its page names it in Japanese; to keep those letters, set `script = \"native\"` under `[names]` in .image-namer.toml";

static HAS_TESSERACT: LazyLock<bool> = LazyLock::new(|| picture::tesseract_version().is_some());

/// The event with which the namer answers for an image. Traces record this type by its name.
#[derive(Clone)]
pub(super) enum Named {
    Settled(Decision),
    /// The builtin namer chooses once it has seen the image's neighbours.
    Drafted(Arc<Draft>),
}

/// The ranked names of an image, of which one is still to be chosen.
pub(super) struct Draft {
    proposals: Proposals,
    preview: Preview,
    note: Option<&'static str>,
    by: naming::Namer,
}

/// What has been taken from an image's pixels.
struct PixelEvidence {
    subject: Subject,
    /// `None` if Tesseract failed or ran out of time.
    lines: Option<Vec<TextLine>>,
    /// The picture as the witness gets it.
    upload: Option<Upload>,
}

/// The builtin namer as a run uses it: with Tesseract, the cache, and a witness if there is one.
pub(super) struct Drafter {
    services: Arc<Services>,
    answers: Arc<Answers>,
    backend: Backend,
    /// The small model, or what keeps the model from being asked.
    witness: Option<Result<Broker, LlmError>>,
    /// The hashes of the pictures that the witness is not to be asked about again in this run.
    heard: Mutex<HashSet<String>>,
    /// After this, names rest on the page alone.
    reads_until: Option<Instant>,
    /// Many images may wait for the witness, but Tesseract would time out if all were read at once.
    processors: Semaphore,
}

impl Drafter {
    pub(super) fn new(
        services: Arc<Services>,
        answers: Arc<Answers>,
        backend: Backend,
        witness: Option<Result<Broker, LlmError>>,
        reads_until: Option<Instant>,
    ) -> Self {
        let processors = Semaphore::new(services.settings.jobs.unwrap_or(usize::MAX).min(cores()));
        Self { services, answers, backend, witness, heard: Mutex::default(), reads_until, processors }
    }

    /// Ranks the names for one image, unless the cache or the lack of any name settles it.
    pub(super) async fn draft(
        &self,
        context: &Context,
        bytes: &Arc<[u8]>,
        format: PictureFormat,
    ) -> Result<Named, AgentError> {
        let (job, settings) = (&context.job, &self.services.settings);
        let (has_pixels, needs_text) =
            (matches!(format, PictureFormat::Raster(_)), context.passage.needs_picture_text());
        let wants_text = has_pixels && needs_text;
        // What the author wrote about the image wins, so there a witness could not change the name.
        let wants_witness = format != PictureFormat::Heif && needs_text;
        // A name that no rule objects to is replaced only as an upgrade, for which it takes a witness.
        let is_upgraded = self.services.objection(job).is_none();
        if is_upgraded && (format == PictureFormat::Heif || self.witness()?.is_none()) {
            return Ok(Named::Settled(Decision::keep(NOT_JUDGED)));
        } else if is_upgraded && !wants_witness {
            // The author's description names the copies too, so the witness is not asked about those either.
            self.mark_heard(job);
            return Ok(Named::Settled(Decision::keep(NO_BETTER)));
        }
        let mut preview = Preview {
            page: context.passage.fingerprint() + if settings.shape.script == Script::Native { "-native" } else { "" },
            lacks_text: wants_text && !(settings.ocr && *HAS_TESSERACT),
            certainty: None,
        };
        let known = self.services.cache.known(job.hash());
        if let Some(decision) = self.previewed(job, &known, &preview, is_upgraded) {
            return Ok(Named::Settled(decision));
        }
        let is_heard = self.is_heard(job, &known, is_upgraded);
        if is_heard && is_upgraded {
            return Ok(Named::Settled(Decision::keep(NO_BETTER)));
        } else if settings.offline && has_pixels && self.backend.is_model() && !is_heard {
            return Err(NOT_CACHED.into());
        }
        let is_spared = is_heard || (self.backend.is_witness() && !wants_witness);
        let witness = if format != PictureFormat::Heif && !is_spared { self.witness()? } else { None };
        let own_name =
            if is_upgraded || job.is_forgotten { cached::former_name(&known) } else { job.image.path.to_string() };
        let subject = Subject {
            context: context.clone(),
            bytes: Arc::clone(bytes),
            format,
            own_name,
            is_upgraded,
            script: settings.shape.script,
        };
        let evidence = self.read(subject, wants_text && !preview.lacks_text, witness.is_some()).await?;
        if evidence.lines.is_none() {
            // A later run tries again. This one knows no more than an earlier preview did, and asks no witness twice.
            preview.lacks_text = true;
            if let Some(decision) = self.previewed(job, &known, &preview, is_upgraded) {
                return Ok(Named::Settled(decision));
            }
        }
        let (proposals, is_witnessed) = self.propose(evidence, witness).await?;
        let Some(best) = proposals.ranking.stems().next().map(str::to_owned) else {
            if is_witnessed {
                self.store_silence(job, is_upgraded);
            }
            if is_upgraded {
                return Ok(Named::Settled(Decision::keep(NO_BETTER)));
            } else if proposals.needs_own_letters {
                return Ok(Named::Settled(Decision::keep(NO_LATIN_NAME)));
            }
            let lacks_text = preview.lacks_text && settings.ocr;
            let had_witness = is_witnessed || is_heard;
            let no_name = NoName { passage: &context.passage, format, lacks_text, had_witness };
            return Ok(Named::Settled(Decision::keep(&no_name.reason())));
        };
        if settings.offline {
            return Err(NOT_CACHED.into());
        }
        let by = if is_witnessed { naming::Namer::Model } else { naming::Namer::Builtin };
        let draft = Draft { proposals, preview, note: (!has_pixels && !is_witnessed).then_some(NO_PIXELS), by };
        if is_witnessed {
            // The answers took long, so a run that is interrupted before the neighbours are in must not lose them.
            self.store(job, &draft, &best);
        }
        Ok(Named::Drafted(Arc::new(draft)))
    }

    /// The small model, if the run has one. An error once it cannot be asked.
    fn witness(&self) -> Result<Option<&Broker>, String> {
        let Some(broker) = self.witness.as_ref() else { return Ok(None) };
        let broker = broker.as_ref().map_err(advice)?;
        match broker.halted() {
            Some(error) => Err(advice(&error)),
            None => Ok(Some(broker)),
        }
    }

    async fn read(
        &self,
        subject: Subject,
        uses_tesseract: bool,
        needs_upload: bool,
    ) -> Result<PixelEvidence, AgentError> {
        let (settings, reads_until) = (&self.services.settings, self.reads_until);
        picture::check_size(&subject.bytes, subject.format)?;
        let is_offline = settings.offline;
        let _processor = self.processors.acquire().await?;
        let read = move || {
            // Offline it only matters whether there is any name, and a name from the page proves that there is one.
            let uses_tesseract = uses_tesseract && (!is_offline || subject.rank(&[], None).is_empty());
            let upload = if needs_upload { prepare::upload(&subject.bytes, subject.format)? } else { None };
            let lines = subject.lines(uses_tesseract, reads_until).inspect_err(report_unread).ok();
            Ok::<_, String>(PixelEvidence { subject, lines, upload })
        };
        Ok(spawn_blocking(read).await??)
    }

    /// Ranks the names. Also tells whether the `witness` has seen the picture.
    async fn propose(
        &self,
        evidence: PixelEvidence,
        witness: Option<&Broker>,
    ) -> Result<(Proposals, bool), AgentError> {
        let PixelEvidence { subject, lines, upload } = evidence;
        let lines = lines.unwrap_or_default();
        let mut testimony = None;
        if let Some((broker, upload)) = witness.zip(upload) {
            let caller = Caller::new("namer", subject.context.job.id.clone());
            testimony = Some(witness::hear(broker, &upload.image, &caller).await.map_err(|error| advice(&error))?);
        }
        if let Some(sentence) = testimony.as_ref().and_then(Testimony::sentence) {
            self.answers.put_description(&self.services, &subject.context.job, &self.backend.author(), sentence);
        }
        Ok(spawn_blocking(move || (subject.rank(&lines, testimony.as_ref()), testimony.is_some())).await?)
    }

    /// Gives each drafted job, by its position, the name that sets it apart in its folder, and caches that.
    pub(super) fn conclude(&self, jobs: &mut [Job], drafts: &[(usize, Arc<Draft>)]) {
        let proposed = |job: &Job| match &job.decision {
            Some(Decision::Rename { stem, .. }) => Some(paths::with_stem(&job.image.path, stem)),
            _ => None,
        };
        let promised: HashSet<String> = jobs.iter().filter_map(proposed).collect();
        // An image that is named anew may well get the name that it has.
        let given_up: HashSet<String> =
            jobs.iter().filter(|job| job.is_forgotten).map(|job| job.image.path.to_string()).collect();
        // Names can clash only with the same folder and extension, as in `docs/img/*.png`.
        let mut folders: BTreeMap<String, Vec<(usize, &Draft)>> = BTreeMap::new();
        for (position, draft) in drafts {
            folders.entry(paths::with_stem(&jobs[*position].image.path, "*")).or_default().push((*position, draft));
        }
        let services = &self.services;
        for (pattern, neighbours) in folders {
            let is_taken = |stem: &str| {
                let path = paths::with_stem(&pattern, &services.settings.shape.apply(stem));
                promised.contains(&path) || (services.workspace.is_on_disk(&path) && !given_up.contains(&path))
            };
            let rankings: Vec<&Ranking> = neighbours.iter().map(|(_, draft)| &draft.proposals.ranking).collect();
            let stems = builtin::tell_apart(&rankings, is_taken);
            for ((position, draft), stem) in neighbours.into_iter().zip(stems.into_iter().flatten()) {
                let job = &mut jobs[position];
                job.runners_up = draft.proposals.spelled(services.settings.shape);
                let spelled = self.store(job, draft, &stem);
                job.decision = Some(decide::rename(services, job, &spelled, draft.note, draft.by));
            }
        }
    }
}

/// A broken Tesseract fails on every picture, so that is said once. A time limit is no fault of it.
fn report_unread(cause: &io::Error) {
    static WARNING: Once = Once::new();
    tracing::debug!("no text read: {cause}");
    if cause.kind() != io::ErrorKind::TimedOut {
        WARNING.call_once(|| tracing::warn!("Tesseract could not read a picture ({cause}); see `image-namer doctor`"));
    }
}
