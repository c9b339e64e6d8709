//! The labelled images, with the evidence that a run would have.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use rayon::prelude::*;
use serde_json::Value;

use crate::base::{paths, sha256, text};
use crate::naming::Script;
use crate::naming::builtin::Evidence;
use crate::naming::page::{Outline, Passage, without_translations};
use crate::picture::{self, PictureFormat, TextLine};

pub(crate) struct Sample {
    pub(crate) set: String,
    pub(crate) repository: String,
    path: String,
    pub(crate) file: PathBuf,
    /// The first digits of its SHA-256.
    pub(crate) hash: String,
    pub(crate) labels: [String; 3],
    passage: Passage,
    titles: Vec<String>,
    lines: Vec<TextLine>,
    has_pixels: bool,
}

impl Sample {
    pub(crate) fn evidence(&self, with_text: bool) -> Evidence<'_> {
        let lines = if with_text { &self.lines[..] } else { &[] };
        Evidence { path: &self.path, passage: &self.passage, titles: &self.titles, lines, testimony: None }
    }

    /// Whether a run would look at the picture, with Tesseract or with a witness.
    pub(crate) fn is_looked_at(&self) -> bool {
        self.has_pixels && self.passage.needs_picture_text()
    }

    pub(crate) fn folder(&self) -> (&str, &str) {
        (&self.repository, paths::folder(&self.path))
    }
}

/// The rows of `labels`, by set, repository and path.
pub(crate) fn load(clones: &Path, labels: &str) -> io::Result<Vec<Sample>> {
    let mut rows: Vec<&str> = labels.lines().skip(1).collect();
    rows.sort_unstable();
    let sample = |row: &&str| read(clones, row).map_err(|cause| io::Error::other(format!("{row}: {cause}")));
    rows.par_iter().map(sample).collect()
}

fn read(clones: &Path, row: &str) -> io::Result<Sample> {
    let [set, repository, path, hash, first, second, third] = row.split('\t').collect::<Vec<_>>()[..] else {
        return Err(io::Error::other("a row has seven columns"));
    };
    let root = clones.join(repository);
    let bytes = fs::read(root.join(path))?;
    if !sha256(&bytes).starts_with(hash) {
        return Err(io::Error::other("the image has changed since it was labelled; remove its row"));
    }
    let format = PictureFormat::sniff(&bytes).map_err(io::Error::other)?;
    let table = remembered(&format!("{hash}.tsv"), || match format {
        PictureFormat::Raster(format) => picture::word_table(&bytes, format, Duration::MAX),
        _ => Ok(String::new()),
    });
    // A run goes on without the text of a picture that takes Tesseract too long.
    let table = match table {
        Err(cause) if cause.kind() == io::ErrorKind::TimedOut => String::new(),
        other => other?,
    };
    let manifest = remembered(&format!("{}.json", sha256(row.as_bytes())), || {
        let arguments = ["mv", "--dry-run", "--force", "--json", "--", path, "labelled"];
        let output = Command::new(env!("CARGO_BIN_EXE_image-namer")).current_dir(&root).args(arguments).output()?;
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    })?;
    let manifest: Value = serde_json::from_str(&manifest)?;
    let links = manifest["links"].as_array().into_iter().flatten();
    let passages = links.filter_map(|link| passage(&root, link)).collect();
    let passages = without_translations(passages, |passage| &passage.page, Script::default());
    Ok(Sample {
        set: set.to_owned(),
        repository: repository.to_owned(),
        path: path.to_owned(),
        file: root.join(path),
        hash: hash.to_owned(),
        labels: [first, second, third].map(str::to_owned),
        passage: Passage::best(passages.into_iter()).unwrap_or_default(),
        titles: picture::titles(&bytes, format),
        lines: picture::lines(&table),
        has_pixels: matches!(format, PictureFormat::Raster(_)),
    })
}

/// What the page says at one of a manifest's links.
fn passage(root: &Path, link: &Value) -> Option<Passage> {
    let (page, written) = (link["file"].as_str()?, link["old"].as_str()?);
    let text = text::read(&fs::read(root.join(page)).ok()?)?;
    let line: usize = text.split_inclusive('\n').take(link["line"].as_u64()? as usize - 1).map(str::len).sum();
    let start = line + text[line..].find(written)?;
    Some(Outline::new(page, &text).passage(start..start + written.len()))
}

/// Keeps what is slow to find in Cargo's scratch folder.
fn remembered(name: &str, find: impl FnOnce() -> io::Result<String>) -> io::Result<String> {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::read_to_string(&file).or_else(|_| find().and_then(|found| fs::write(&file, &found).map(|()| found)))
}
