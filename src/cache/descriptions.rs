//! Alt text in the cache. It is a line of an analysis entry, which earlier releases read as a verdict on a name that no
//! image has, and keep.

use serde_json::{Value, json};

use super::entry_name::EntryName;
use super::{Author, Cache};
use crate::base::description::Description;
use crate::naming::alt::{self, Language};

const NO_NAME: &str = "(alt text)";
/// In place of a language, for a person who wants no description of the image on any page.
pub(super) const EVERY_LANGUAGE: &str = "*";

/// What somebody has answered when asked for an image's alt text.
#[derive(Clone, Debug)]
pub(crate) struct Described {
    pub(super) language: String,
    /// `None` if a model had none to give, or a person wants none.
    pub(crate) text: Option<Description>,
}

impl Described {
    /// A model's cached words are checked as its fresh ones are.
    pub(super) fn parse(line: &Value, author: &Author) -> Option<Self> {
        if !is_description(line) {
            return None;
        }
        let words = line["alt"].as_str()?;
        let text = if author.is_model() { alt::of_model(words) } else { Description::new(words).ok() };
        Some(Self { language: line["language"].as_str().unwrap_or_default().to_owned(), text })
    }

    pub(super) fn is_in(&self, language: &Language) -> bool {
        self.language == language.key()
    }

    pub(super) fn is_for_every_language(&self) -> bool {
        self.language == EVERY_LANGUAGE
    }
}

pub(super) fn is_description(line: &Value) -> bool {
    line["name"] == NO_NAME
}

impl Cache {
    /// Records the `author`'s alt text for pages in this `language`, or that there is none.
    pub(crate) fn put_description(
        &self,
        sha256: &str,
        author: &Author,
        language: &Language,
        text: Option<&Description>,
    ) {
        self.update(EntryName::file("analysis", sha256, author), |lines| {
            lines.retain(|line| !(is_description(line) && line["language"] == language.key()));
            lines.push(line(language.key(), text.map_or("", Description::as_str)));
        });
    }

    /// Records that a person wants no alt text written for these bytes.
    pub(crate) fn turn_down_descriptions(&self, sha256: &str) {
        self.update(EntryName::file("analysis", sha256, &Author::user()), |lines| {
            lines.retain(|line| !is_description(line));
            lines.push(line(EVERY_LANGUAGE, ""));
        });
    }
}

fn line(language: &str, alt: &str) -> Value {
    json!({"suitable": false, "name": NO_NAME, "language": language, "alt": alt})
}
