//! The content of an entry file, in this program's layout and in both of the Python tool's.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::descriptions::{Described, is_description};
use super::entry_name::{Author, EntryName};
use crate::base::{paths, text};
use crate::naming::{Generic, Script, ideographs, rubric};

/// What a builtin name rests on, while no image bears it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Preview {
    /// The fingerprint of what the page said.
    pub(crate) page: String,
    /// Whether the picture's text was wanted and could not be read.
    pub(crate) lacks_text: bool,
    /// How sure the namer is of the name, from 0 to 100. Earlier releases did not record it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) certainty: Option<u8>,
}

/// A line of a names entry, as it is written.
#[derive(Serialize)]
pub(crate) struct NameLine<'a> {
    /// In Latin letters. A Japanese name has none, and so has its own letters here too.
    pub(crate) stem: String,
    /// The stem in its own letters, where those are not ASCII.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) native: Option<String>,
    pub(crate) extension: &'a str,
    /// A caveat for the reader, such as "its pixels were not read".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) note: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) preview: Option<&'a Preview>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) thorough: bool,
}

impl<'a> NameLine<'a> {
    /// `stem`, in any script, for the image at `path`.
    pub(crate) fn new(stem: &str, path: &'a str) -> Self {
        let native = (!stem.is_ascii()).then(|| stem.to_owned());
        let latin =
            native.as_ref().filter(|stem| !ideographs::is_japanese(stem)).and_then(|stem| rubric::repair(stem).ok());
        let stem = latin.unwrap_or_else(|| stem.to_owned());
        Self { stem, native, extension: paths::extension(path), note: None, preview: None, thorough: false }
    }
}

/// What somebody makes of a file name for some bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Opinion {
    Accepts,
    Rejects,
}

/// A cached opinion on a file name that an image has.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub(crate) name: String,
    pub(crate) opinion: Opinion,
}

/// One file of the cache: what one author has said about one image's bytes.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// Relative to the store.
    pub(crate) file: String,
    pub(crate) author: Author,
    /// The name that counts, checked as a model's is. Of several lines everyone picks the same.
    pub(crate) stem: Option<String>,
    native: Option<String>,
    /// Whether `--thorough` gave it.
    pub(crate) is_thorough: bool,
    pub(crate) note: Option<String>,
    /// Set while every line of the entry is a preview.
    pub(crate) preview: Option<Preview>,
    /// Every stem that the entry has ever given.
    pub(super) given: Vec<String>,
    pub(crate) verdicts: Vec<Verdict>,
    pub(crate) descriptions: Vec<Described>,
    /// A line that cannot be read. The others count all the same.
    pub(super) damaged_line: Option<usize>,
    /// Whether this program would write to the same file.
    pub(super) is_own_layout: bool,
    /// The Python tool judges a name by the whole rubric, its form included.
    pub(crate) judges_form: bool,
}

impl Entry {
    /// Its name in a project's script, where it has that.
    pub(crate) fn stem_in(&self, script: Script) -> Option<&str> {
        match script {
            Script::Native => self.native.as_deref().or(self.stem.as_deref()),
            // Earlier releases spelled a Japanese name as if it were Chinese.
            Script::Ascii if self.native.as_deref().is_some_and(ideographs::is_japanese) => None,
            Script::Ascii => self.stem.as_deref().filter(|stem| stem.is_ascii()),
        }
    }

    pub(super) fn parse(file: &str, entry_name: EntryName, bytes: &[u8]) -> Result<Self, String> {
        let lines = values(bytes);
        let text_at = |line: &Value, pointers: &[&str]| {
            pointers.iter().find_map(|pointer| value_at(line, pointer)?.as_str().map(str::to_owned))
        };
        // In each list of pointers the first is this program's, and the others are the Python tool's.
        let proposed: Vec<String> = lines
            .iter()
            .filter_map(|line| text_at(line, &["/stem", "/proposed_name/stem", "/analysis/proposed_name/stem"]))
            .collect();
        let replaced = lines.iter().filter_map(|line| line["replaces"].as_array()).flatten().filter_map(Value::as_str);
        let replaced: Vec<String> = replaced.map(str::to_owned).collect();
        let checked = |stem: &String| {
            let has_only_own_letters = lines.iter().any(|line| line["native"] == **stem);
            if has_only_own_letters { rubric::native(stem) } else { rubric::repair(stem).ok() }
        };
        // The rule for accidental names grows. A stem that it has caught up with, such as `slide-3` or `слайд-3`, is not
        // given again, but still stands for the image that bears it.
        let is_outdated = |stem: &&String| {
            let native = lines.iter().find(|line| line["stem"] == **stem).and_then(|line| line["native"].as_str());
            Generic::of(stem).is_some() || native.is_some_and(|native| Generic::of(native).is_some())
        };
        let (outdated, current): (Vec<&String>, Vec<&String>) = proposed.iter().partition(is_outdated);
        let valid: Vec<String> = current.into_iter().filter_map(checked).collect();
        let verdict = |line: &Value| {
            let suitable = ["/suitable", "/assessment/suitable", "/analysis/current_name_suitable"]
                .iter()
                .find_map(|pointer| value_at(line, pointer)?.as_bool())?;
            Some((
                text_at(line, &["/name", "/filename"]).or_else(|| entry_name.judged_name.clone()),
                if suitable { Opinion::Accepts } else { Opinion::Rejects },
            ))
        };
        let verdicts: Vec<(Option<String>, Opinion)> =
            lines.iter().filter(|line| !is_description(line)).filter_map(verdict).collect();
        let descriptions: Vec<Described> =
            lines.iter().filter_map(|line| Described::parse(line, &entry_name.author)).collect();
        if valid.is_empty() && outdated.is_empty() && verdicts.is_empty() && descriptions.is_empty() {
            let problem = proposed.first().and_then(|stem| rubric::repair(stem).err());
            return Err(problem.map_or_else(
                || "it holds no valid JSON answer".to_owned(),
                |problem| format!("it holds no usable name: {problem}"),
            ));
        }
        // A merge may leave several names. One that no line replaces wins, and then the first in the alphabet.
        let stem = valid.iter().min_by_key(|stem| (replaced.contains(stem), *stem)).cloned();
        let counting = || lines.iter().filter(|line| line["stem"].as_str() == stem.as_deref());
        let natives: Vec<String> = lines.iter().filter_map(|line| text_at(line, &["/native"])).collect();
        let valid_natives: Vec<String> = natives.iter().filter_map(|native| rubric::native(native)).collect();
        Ok(Self {
            native: counting().filter_map(|line| rubric::native(line["native"].as_str()?)).min(),
            is_thorough: counting().any(|line| line["thorough"] == true),
            file: file.to_owned(),
            is_own_layout: entry_name.is_own_layout(file),
            damaged_line: damaged_line(bytes),
            judges_form: entry_name.judged_name.is_some(),
            author: entry_name.author,
            stem,
            descriptions,
            note: lines.iter().find_map(|line| Some(paths::printable(&text::squeeze(line["note"].as_str()?, 100)))),
            preview: preview(&lines),
            given: [valid, proposed, replaced, valid_natives, natives].concat(),
            verdicts: verdicts
                .into_iter()
                .filter_map(|(name, opinion)| Some(Verdict { name: name?, opinion }))
                .collect(),
        })
    }
}

/// The preview of the last line, if every line is one.
fn preview(lines: &[Value]) -> Option<Preview> {
    let previews: Option<Vec<Preview>> = lines.iter().map(|line| Preview::deserialize(&line["preview"]).ok()).collect();
    previews?.pop()
}

/// The JSON objects in a file: pretty-printed, or a line each with whatever a merge left between them.
pub(super) fn values(bytes: &[u8]) -> Vec<Value> {
    let text = text::read(bytes).unwrap_or_default();
    let whole: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(&text).into_iter().collect();
    let values = whole.unwrap_or_else(|_| text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect());
    values.into_iter().filter(Value::is_object).collect()
}

/// The content of a file with these `lines`. They are sorted, so that everybody writes the same bytes.
pub(super) fn bytes(lines: &[Value]) -> Vec<u8> {
    let sorted: BTreeSet<String> = lines.iter().map(|line| format!("{line}\n")).collect();
    sorted.into_iter().collect::<String>().into_bytes()
}

/// The number of the first line that is neither an answer nor the mark of a merge.
fn damaged_line(bytes: &[u8]) -> Option<usize> {
    let text = text::read(bytes).unwrap_or_default();
    let is_whole = serde_json::Deserializer::from_str(&text)
        .into_iter::<Value>()
        .all(|value| value.is_ok_and(|value| value.is_object()));
    if is_whole {
        return None;
    }
    let is_sound = |line: &str| {
        let is_mark = ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|mark| line.starts_with(mark));
        is_mark || line.trim().is_empty() || serde_json::from_str::<Value>(line).is_ok_and(|value| value.is_object())
    };
    text.lines().position(|line| !is_sound(line)).map(|position| position + 1)
}

/// The value at a JSON `pointer` such as `/proposed_name/stem`. `Value::pointer` is several times slower, since it unescapes.
fn value_at<'v>(line: &'v Value, pointer: &str) -> Option<&'v Value> {
    pointer.split('/').skip(1).try_fold(line, |value, field| value.get(field))
}
