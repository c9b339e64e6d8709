//! From an image's evidence to the names that it could get.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use super::job::Job;
use super::prepare::Context;
use crate::base::time_left;
use crate::naming::builtin::{self, Evidence, Ranking};
use crate::naming::page::Passage;
use crate::naming::witness::Testimony;
use crate::naming::{Script, Shape};
use crate::picture::{self, PictureFormat, TextLine};

/// The names that an image could get.
pub(super) struct Proposals {
    pub(super) ranking: Ranking,
    /// Whether it has none only because the best is Japanese and the project wants Latin letters.
    pub(super) needs_own_letters: bool,
}

/// An image on its way to a draft.
pub(super) struct Subject {
    pub(super) context: Context,
    pub(super) bytes: Arc<[u8]>,
    pub(super) format: PictureFormat,
    /// The name that its author gave it. One that this program gave would pass for the author's description.
    pub(super) own_name: String,
    /// Whether it has a sound name already, which `--upgrade` is to improve.
    pub(super) is_upgraded: bool,
    pub(super) script: Script,
}

impl Subject {
    /// The text in the picture. An SVG's costs nothing, so it is always read.
    pub(super) fn lines(&self, uses_tesseract: bool, deadline: Option<Instant>) -> io::Result<Vec<TextLine>> {
        Ok(match self.format {
            PictureFormat::Raster(format) if uses_tesseract => {
                picture::lines(&picture::word_table(&self.bytes, format, time_left(deadline))?)
            }
            PictureFormat::Svg => picture::svg_text(&self.bytes),
            _ => Vec::new(),
        })
    }

    /// Evidence that leads to no name is left out, so that more evidence never costs an image its name.
    pub(super) fn rank(&self, lines: &[TextLine], testimony: Option<&Testimony>) -> Proposals {
        let titles = picture::titles(&self.bytes, self.format);
        let mut evidence =
            Evidence { path: &self.own_name, passage: &self.context.passage, titles: &titles, lines, testimony };
        let mut proposals = Proposals::of(&evidence, self.script);
        if proposals.is_empty() && testimony.is_some() {
            evidence.testimony = None;
            proposals = Proposals::of(&evidence, self.script);
        }
        if proposals.is_empty() && !lines.is_empty() && matches!(self.format, PictureFormat::Raster(_)) {
            evidence.lines = &[];
            proposals = Proposals::of(&evidence, self.script);
        }
        if self.is_upgraded {
            // A name that is in use changes only for what the witness has said, and not because the ranking wavers.
            let said = testimony.into_iter().flat_map(Testimony::answers);
            proposals.ranking.keep_improvements(self.context.job.name(), said);
        }
        proposals
    }
}

impl Proposals {
    fn of(evidence: &Evidence<'_>, script: Script) -> Self {
        let mut ranking = builtin::rank(evidence);
        let needs_own_letters = script == Script::Ascii && ranking.keep_latin();
        Self { ranking, needs_own_letters }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.ranking.stems().next().is_none()
    }

    /// `stem` in the page's own letters, where the project wants those.
    pub(super) fn native(&self, stem: &str, shape: Shape) -> Option<String> {
        if shape.script == Script::Native { self.ranking.native(stem) } else { None }
    }

    /// All the names, best first, as the project writes them.
    pub(super) fn spelled(&self, shape: Shape) -> Vec<String> {
        self.ranking.stems().map(|stem| shape.apply(self.native(stem, shape).as_deref().unwrap_or(stem))).collect()
    }
}

/// The builtin namer's names for a job: those that it has ranked, or else what the `passage` alone gives.
pub(crate) fn suggestions(job: &Job, passage: &Passage, shape: Shape) -> Vec<String> {
    if !job.runners_up.is_empty() {
        return job.runners_up.clone();
    }
    let evidence = Evidence { path: &job.image.path, passage, titles: &[], lines: &[], testimony: None };
    Proposals::of(&evidence, shape.script).spelled(shape)
}
