//! Settles an image without asking anybody: by rule, or from the cache.

use std::collections::HashSet;

use rayon::prelude::*;

use super::backend::Backend;
use super::job::{Job, Services};
use crate::base::paths;
use crate::cache::{Author, Entry, ImageEntries, NameLine, Opinion};
use crate::naming::{Decision, Namer, Policy, Shape, rubric};
use crate::workspace::{Origin, SelectedImage};

pub(super) const DESCRIBES: &str = "the name describes the picture";
const CHOSEN: &str =
    "a rename by hand, a review or `undo` settled this name; `image-namer cache forget PATH` lifts that";
const DOES_NOT_DESCRIBE: &str = "the name does not describe the picture";
const OFF_CONVENTION: &str = "it does not follow `[names]` in .image-namer.toml";
pub(super) const NO_BETTER: &str = "no better name is known";
pub(super) const NOT_JUDGED: &str = "the name looks deliberate, and no model has checked it against the picture";

/// What can be said without reading the image. One with any of the `forgotten_names` has to be looked up.
pub(super) fn by_rule(
    services: &Services,
    image: &SelectedImage,
    forgotten_names: &HashSet<String>,
) -> Option<Decision> {
    if image.origin == Origin::Incoming {
        return Some(Decision::keep("it comes in with a merge, rebase or cherry-pick"));
    }
    // The cache wins over the rules below wherever it matters who gave the name, since only the cache knows that.
    if image.origin == Origin::Renamed
        || services.settings.upgrade
        || forgotten_names.contains(paths::name(&image.path))
    {
        return None;
    }
    if services.policy == Policy::Generic
        && let Some(kept) = by_policy(services, image)
    {
        return Some(kept);
    }
    // No rule objects and no model is to judge, which spares an icon set the hashing.
    let is_beyond_judgement =
        services.judges_published && !is_judged(&image.path) && services.objection_of_policy(&image.path).is_none();
    is_beyond_judgement.then(|| Decision::keep(NOT_JUDGED))
}

/// Keeps a name that the policy does not put to a model.
fn by_policy(services: &Services, image: &SelectedImage) -> Option<Decision> {
    let reason = match (services.policy, &image.origin) {
        (Policy::Generic, _) => "not a generic name",
        (Policy::Descriptive, Origin::Replaces(_)) if !services.judges_published => {
            "it was committed under this name before, so others may link it"
        }
        _ => return None,
    };
    services.objection_of_policy(&image.path).is_none().then(|| Decision::keep(reason))
}

/// Whether a model can be shown the image at `path`.
pub(crate) fn can_be_shown(path: &str) -> bool {
    !paths::has_extension(path, "avif heic heif")
}

/// Whether a model may object to the name that a person gave. An SVG is often an icon, and is named for its job and not
/// for its looks: `settings.svg` shows a cogwheel.
fn is_judged(path: &str) -> bool {
    can_be_shown(path) && !paths::has_extension(path, "svg")
}

/// Whether a model is to be asked about a name that only the builtin namer vouches for. One witness does not overrule
/// another.
fn is_upgraded(services: &Services, backend: Option<&Backend>, job: &Job, known: &ImageEntries) -> bool {
    let givers: Vec<&Entry> = known.givers_of(job.name()).collect();
    let is_witness = backend.is_some_and(Backend::is_witness);
    let is_weaker = |entry: &&Entry| entry.author.is_upgradable() && !(is_witness && entry.author.is_witness());
    services.settings.upgrade
        && !givers.is_empty()
        && givers.iter().all(is_weaker)
        && can_be_shown(&job.image.path)
        && backend.is_none_or(Backend::is_model)
        && !known.has_verdict(&Author::user(), job.name(), Opinion::Accepts)
}

/// Settles the open jobs that the cache can. With no backend yet, any model's answer counts.
pub(super) fn from_cache(services: &Services, backend: Option<&Backend>, jobs: &mut [Job]) {
    jobs.par_iter_mut().filter(|job| job.decision.is_none()).for_each(|job| {
        let known = services.cache.known(job.hash());
        job.is_forgotten = known.is_forgotten(job.name());
        let is_upgraded = is_upgraded(services, backend, job, &known);
        // A name that stands wins over any cached answer, unless `--upgrade` or `cache forget` asks for another.
        if !is_upgraded && !job.is_forgotten {
            job.decision = standing_name(services, job, &known).or_else(|| by_policy(services, &job.image));
        }
        if job.decision.is_none() && !backend.is_some_and(|backend| backend.awaits_server(&services.settings, &known)) {
            job.decision =
                cached_answer(services, backend, job, &known).or_else(|| unjudged(services, backend, job, is_upgraded));
        }
        if let Some(Decision::Rename { by: Namer::Cache, .. } | Decision::Keep { by: Some(Namer::Cache), .. }) =
            job.decision
        {
            services.note("cache", job, "plan", "cached answer");
        }
    });
}

/// Who vouches for the job's name, and the reason to show. A person wins over a namer, since their choice is final.
fn voucher(job: &Job, known: &ImageEntries) -> Option<(Author, &'static str)> {
    if known.has_verdict(&Author::user(), job.name(), Opinion::Accepts) {
        return Some((Author::user(), CHOSEN));
    }
    let giver = known.givers_of(job.name()).next()?;
    Some((giver.author.clone(), "already named"))
}

/// Keeps a name that this program gave, or that a person chose.
fn standing_name(services: &Services, job: &Job, known: &ImageEntries) -> Option<Decision> {
    if let Some((author, reason)) = voucher(job, known) {
        services.cache.mark_used(&known.by(&author));
        // A namer's name follows the project's way of writing names, and a person's stays as it is.
        if reason != CHOSEN
            && let Some(entry) = known.name_by(&author)
            && let Some(rename) = reshaped(services, entry, job)
        {
            return Some(rename);
        }
        return Some(Decision::Keep { reason: reason.to_owned(), by: Some(Namer::Cache) });
    }
    // A person's rejection wins over a rename that Git shows, since it says that the name is nobody's choice.
    if known.has_verdict(&Author::user(), job.name(), Opinion::Rejects) {
        services.cache.mark_used(&known.by(&Author::user()));
        return None;
    }
    let (author, reason) = if job.image.origin == Origin::Renamed {
        (Author::user(), "it was renamed on purpose")
    } else {
        // An updated image keeps the name that stood for its earlier bytes.
        voucher(job, &services.cache.known(job.replaced.as_ref()?))?
    };
    if services.records_renames && author.is_upgradable() {
        // It stays the builtin namer's, for --upgrade to find.
        inherit_name(services, job, &author);
    } else if services.records_renames {
        services.cache.accept(job.hash(), job.name());
    }
    Some(Decision::keep(reason))
}

/// The rename for a name that `entry` gave, if the project may have chosen another way to write it since.
fn reshaped(services: &Services, entry: &Entry, job: &Job) -> Option<Decision> {
    let settings = &services.settings;
    if services.policy == Policy::Rubric && settings.convention.is_set() {
        // Only its pages can tell whether the image follows the convention, so the caller keeps it if it does.
        let stem = settings.shape.apply_keeping_sense(entry.stem_in(settings.shape.script)?);
        Some(Decision::Rename { stem, reason: OFF_CONVENTION.to_owned(), by: Namer::Cache })
    } else if settings.shape != Shape::default()
        && services.objection_of_policy(&job.image.path).is_some()
        && !settings.shape.has_given(job.name(), entry.stem_in(settings.shape.script)?)
    {
        rename_to(services, entry, job, Namer::Cache)
    } else {
        None
    }
}

/// Records that an updated image has its name from `author`, who gave it to the bytes that were at its path before.
fn inherit_name(services: &Services, job: &Job, author: &Author) {
    let (cache, shape) = (&services.cache, services.settings.shape);
    let earlier: Option<ImageEntries> = match (&services.settings.convention.template, &job.replaced) {
        (Some(_), Some(replaced)) => Some(cache.known(replaced)),
        _ => None,
    };
    // What a template has put around the name must not become a part of it, or the next template would add to that.
    let bare = earlier.as_ref().and_then(|earlier| earlier.name_by(author)?.stem_in(shape.script));
    cache.put_name(job.hash(), author, &NameLine::new(bare.unwrap_or(paths::stem(job.name())), job.name()));
    if let Some(bare) = bare {
        cache.confirm(job.hash(), job.name(), &shape.apply(bare), shape);
    }
}

/// What the cached verdicts and names make of the job, if they are enough.
fn cached_answer(services: &Services, backend: Option<&Backend>, job: &Job, known: &ImageEntries) -> Option<Decision> {
    let (settings, objection) = (&services.settings, services.objection(job));
    // Only the provider at hand is asked again. What others have said will count in the next run, so it does now.
    let authors = backend.map_or_else(|| known.without_small_writers(known.models()), |backend| backend.authors(known));
    let answers = known.without(|author| settings.refresh && authors.contains(author));
    // Any author's acceptance wins over a cached name. Against a rule it counts only if it has judged the form too.
    if let Some(entry) =
        answers.verdicts_on(job.name(), Opinion::Accepts).find(|entry| objection.is_none() || entry.judges_form)
    {
        services.cache.mark_used(&known.by(&entry.author));
        return Some(Decision::Keep { reason: DESCRIBES.to_owned(), by: Some(Namer::Cache) });
    }
    let is_rejected =
        |author: &Author| objection.is_some() || answers.has_verdict(author, job.name(), Opinion::Rejects);
    // A name from a review wins over any provider's, since a person has chosen it.
    if let Some(chosen) = answers.name_by(&Author::user())
        && (objection.is_some() || authors.iter().any(is_rejected))
    {
        services.cache.mark_used(&known.entries().iter().collect::<Vec<_>>());
        return rename_to(services, chosen, job, Namer::User);
    }
    // Whether a preview still holds, only its page can tell.
    let has_name = |author: &Author| {
        answers.name_by(author).is_some_and(|entry| entry.preview.is_none() && !wants_more(services, entry))
    };
    let author = authors.iter().find(|author| is_rejected(author) && has_name(author))?;
    services.cache.mark_used(&known.by(author));
    rename_to(services, answers.name_by(author)?, job, Namer::Cache)
}

/// Keeps a name that no rule objects to, where no model will look at it. A witness judges no name that a person gave.
fn unjudged(services: &Services, backend: Option<&Backend>, job: &Job, is_upgraded: bool) -> Option<Decision> {
    let looks = |backend: &Backend| backend.is_model() && (!backend.is_witness() || is_upgraded);
    let is_looked_at =
        (is_upgraded || is_judged(&job.image.path)) && !services.settings.offline && backend.is_none_or(looks);
    (services.objection(job).is_none() && !is_looked_at).then(|| Decision::keep(NOT_JUDGED))
}

/// Whether `--thorough` may improve on an answer that no image bears yet.
pub(super) fn wants_more(services: &Services, entry: &Entry) -> bool {
    let is_writer = entry.author.is_model() && !entry.author.is_witness();
    services.settings.thorough && !services.settings.offline && is_writer && !entry.is_thorough
}

pub(super) fn rename_to(services: &Services, entry: &Entry, job: &Job, by: Namer) -> Option<Decision> {
    Some(rename(services, job, entry.stem_in(services.settings.shape.script)?, entry.note.as_deref(), by))
}

/// The decision for an image whose answer is `stem`.
pub(super) fn rename(services: &Services, job: &Job, stem: &str, note: Option<&str>, by: Namer) -> Decision {
    let (stem, objection) = (services.settings.shape.apply_keeping_sense(stem), services.objection(job));
    let lacks_frame = objection.is_some() && services.settings.convention.template.is_some();
    // File systems that ignore case cannot tell such a rename from none.
    if rubric::comes_from(&job.name().to_lowercase(), &stem) && !lacks_frame {
        return Decision::Keep { reason: NO_BETTER.to_owned(), by: Some(by) };
    }
    let objection = objection.unwrap_or(DOES_NOT_DESCRIBE);
    let reason = note.map_or_else(|| objection.to_owned(), |note| format!("{objection}; {note}"));
    Decision::Rename { stem, reason, by }
}
