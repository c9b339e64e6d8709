//! What a good name is, which names need replacing, and how to make one without a model. No I/O.

pub(crate) mod alt;
pub(crate) mod builtin;
pub(crate) mod convention;
mod generic;
pub(crate) mod grammar;
pub(crate) mod ideographs;
pub(crate) mod page;
pub(crate) mod prompts;
mod redact;
pub(crate) mod rubric;
mod shape;
pub(crate) mod witness;
mod word_lists;
pub(crate) mod words;

pub(crate) use generic::Generic;
pub(crate) use shape::{NameStyle, Script, Shape};

use serde::Deserialize;

use crate::base::paths;
use convention::Template;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Policy {
    /// Names that say nothing, such as IMG_0042 or "image (12)"
    Generic,
    /// Those, and names that the model finds not to describe the picture
    Descriptive,
    /// Those, and names that are not of the form subject--detail
    Rubric,
}

impl Policy {
    /// Why the name at `path` has to go, where a rule can tell.
    pub(crate) fn objection(self, path: &str, shape: Shape, template: Option<&Template>) -> Option<&'static str> {
        if let Some(generic) = Generic::of_file(path) {
            Some(generic.reason())
        } else if self != Self::Rubric {
            None
        } else if let Some(template) = template {
            (!template.is_in_form(paths::name(path), shape)).then_some("not of the form that `template` asks for")
        } else {
            (!shape.is_in_form(paths::name(path))).then_some("not of the form that the policy `rubric` asks for")
        }
    }
}

/// Who chose a name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Namer {
    Model,
    Builtin,
    Cache,
    User,
}

/// What is to become of an image, with the reason.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Decision {
    Rename { stem: String, reason: String, by: Namer },
    Keep { reason: String, by: Option<Namer> },
    Fail(String),
}

impl Decision {
    /// Kept by rule.
    pub(crate) fn keep(reason: &str) -> Self {
        Self::Keep { reason: reason.to_owned(), by: None }
    }
}

/// Who gives the names of a run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Answerer<'a> {
    pub(crate) provider: &'a str,
    pub(crate) model: &'a str,
}
