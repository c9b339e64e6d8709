//! The record of a run, as it is saved and as `--json` prints it. Fields may be added, never changed.

use serde::{Deserialize, Serialize};

use crate::base::paths;
use crate::naming::Answerer;
use crate::naming::page::Passage;
use crate::picture::is_image_path;

/// What a run did, or in a dry run would do. Paths are relative to the root and use `/`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of this format: 1.
    pub schema: u32,
    /// The UTC time of the start. Ids sort in the order of their runs.
    pub run_id: String,
    /// Whether the run left every image and page as it was.
    pub dry_run: bool,
    /// The provider; `auto` if it never had to be chosen, and `user` for `mv`, `tidy` and `undo`.
    pub provider: String,
    /// Its model.
    pub model: String,
    /// The folder at which the paths start, if the run was on files outside the working directory's project.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub root: Option<String>,
    /// Every image considered, in path order.
    pub images: Vec<Image>,
    /// The pages, sidecars and other files that move, in path order. The totals do not count them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<Image>,
    /// The images that `tidy` removes, in path order. The totals do not count them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub removed: Vec<Removed>,
    /// Those that `undo` brings back.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub restored: Vec<Removed>,
    /// Every link rewritten.
    pub links: Vec<Link>,
    /// Every alt text written, or taken back.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alt_texts: Vec<AltText>,
    /// Counts and costs.
    pub totals: Totals,
}

/// What became of one image.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Image {
    /// Where it was.
    pub path: String,
    /// Where it is now, if it was renamed.
    pub new_path: Option<String>,
    /// The result.
    pub status: Status,
    /// Why, for people to read.
    pub reason: String,
    /// For an image that is held, what can be done about it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remedy: Option<String>,
    /// The hash of its bytes, if they were read.
    pub sha256: Option<String>,
    /// Where the decision came from.
    pub source: Source,
    /// The id of its events in the run's trace.
    pub correlation_id: String,
    /// The alt text that the run writes for it. Where its pages are in several languages, this is the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alt: Option<String>,
    /// With `--alt`, whether a page is left that shows it without alt text.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub needs_alt: bool,
    /// In a dry run with `--json`, what a page says about an image that needs a name or alt text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub context: Option<Context>,
}

/// An image that `tidy` removes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Removed {
    /// Where it was.
    pub path: String,
    /// The identical image that takes over its links. An unused image has none.
    pub into: Option<String>,
    /// Its size.
    pub bytes: u64,
}

/// The text around an image, for whoever names it. Any of it may be empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Context {
    /// The page that says most about it.
    pub page: String,
    /// That page's title.
    pub title: String,
    /// The headings above the image, nearest first.
    pub headings: Vec<String>,
    /// The sentence before it.
    pub before: String,
    /// Its alt text.
    pub alt: String,
    /// Its caption.
    pub caption: String,
    /// The sentence after it.
    pub after: String,
}

impl Image {
    /// Its new name, or its new path where the folder changes too.
    pub(crate) fn destination(&self) -> Option<String> {
        let new = self.new_path.as_deref()?;
        Some(match paths::folder(new) {
            folder if folder == paths::folder(&self.path) => paths::name(new).to_owned(),
            // A bare name would read as a rename in place, and not as a move to the root.
            "" => format!("/{new}"),
            _ => new.to_owned(),
        })
    }

    /// The part of its reason after the first semicolon, which says what the new name is not based on.
    pub(crate) fn caveat(&self) -> Option<&str> {
        self.reason.split_once("; ").map(|(_, caveat)| caveat)
    }
}

impl Context {
    pub(crate) fn of(passage: &Passage) -> Self {
        let Passage { page, title, headings, alt, caption, after, before, lead, .. } = passage.clone();
        Self { page, title, headings, before: before.into_iter().next().unwrap_or(lead), alt, caption, after }
    }
}

/// The result for an image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It has a new name.
    Renamed,
    /// Its name is fine, or nothing better is known.
    #[default]
    Kept,
    /// A rename is not safe.
    Held,
    /// It could not be read or named.
    Failed,
}

/// Where a decision came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Source {
    /// A model, in this run.
    Model,
    /// The builtin namer, in this run.
    Builtin,
    /// The cache.
    Cache,
    /// A person.
    User,
    /// A rule.
    #[default]
    Rule,
}

/// One rewritten reference.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Link {
    /// The page, by its path before the run.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The path as it was written.
    pub old: String,
    /// The path as it is written now.
    pub new: String,
    /// The path, before the run, of the image that it refers to. After a merge, that is the copy which stays.
    pub image: String,
    /// Whether the link was stale, and is not rewritten because its image moves in this run.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub mended: bool,
}

/// One alt text that is written, or taken back.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct AltText {
    /// The page.
    pub file: String,
    /// The line before the run, from 1.
    pub line: usize,
    /// What it was. It is empty where there was none.
    pub old: String,
    /// What it is now, as plain text.
    pub new: String,
    /// The path, before the run, of the image that it describes.
    pub image: String,
}

/// A run's counts and costs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Totals {
    /// Images renamed.
    pub renamed: usize,
    /// Images kept.
    pub kept: usize,
    /// Images held.
    pub held: usize,
    /// Images that failed.
    pub failed: usize,
    /// Requests to a model, retries included.
    pub model_calls: u64,
    /// Images that the cache settled.
    pub cache_hits: usize,
    /// Tokens that models read.
    pub input_tokens: u64,
    /// Tokens that models wrote.
    pub output_tokens: u64,
    /// The run's wall time.
    pub duration_ms: u64,
}

impl Image {
    /// Whether the file gets another name, and not only another folder.
    pub(crate) fn changes_name(&self) -> bool {
        self.new_path.as_ref().is_some_and(|new| paths::name(new) != paths::name(&self.path))
    }
}

impl Manifest {
    pub(crate) fn new(
        run_id: &str,
        Answerer { provider, model }: Answerer<'_>,
        rows: Vec<Image>,
        links: Vec<Link>,
    ) -> Self {
        // A row of `apply` fails whatever its path is.
        let is_image = |row: &Image| is_image_path(&row.path) || row.status == Status::Failed;
        let (images, files): (Vec<Image>, Vec<Image>) = rows.into_iter().partition(is_image);
        let count = |status: Status| images.iter().filter(|image| image.status == status).count();
        let totals = Totals {
            renamed: count(Status::Renamed),
            kept: count(Status::Kept),
            held: count(Status::Held),
            failed: count(Status::Failed),
            cache_hits: images.iter().filter(|image| image.source == Source::Cache).count(),
            ..Totals::default()
        };
        Self {
            schema: 1,
            run_id: run_id.to_owned(),
            dry_run: false,
            provider: provider.to_owned(),
            model: model.to_owned(),
            images,
            files,
            links,
            totals,
            ..Self::default()
        }
    }

    pub(crate) fn mended(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| link.mended)
    }

    /// Whether the run has moved, removed or restored a file, mended a link or written alt text, or would.
    pub(crate) fn has_changes(&self) -> bool {
        self.with_status(Status::Renamed).next().is_some()
            || !(self.links.is_empty()
                && self.alt_texts.is_empty()
                && self.removed.is_empty()
                && self.restored.is_empty())
    }

    /// The images, and then the other files.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &Image> {
        self.images.iter().chain(&self.files)
    }

    pub(crate) fn with_status(&self, status: Status) -> impl Iterator<Item = &Image> {
        self.rows().filter(move |image| image.status == status)
    }

    /// The links of each image, by its path.
    pub(crate) fn links_by_image(&self) -> std::collections::HashMap<&str, Vec<&Link>> {
        let mut links: std::collections::HashMap<&str, Vec<&Link>> = std::collections::HashMap::new();
        for link in &self.links {
            links.entry(&link.image).or_default().push(link);
        }
        links
    }
}

impl AltText {
    /// Its new text, for people to read. An undo may leave none.
    pub(crate) fn shown(&self) -> &str {
        if self.new.is_empty() { "(none)" } else { &self.new }
    }
}

impl Status {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Renamed => "renamed",
            Self::Kept => "kept",
            Self::Held => "held",
            Self::Failed => "failed",
        }
    }
}
