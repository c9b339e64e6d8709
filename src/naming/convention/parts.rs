//! Text with placeholders, as both `template` and `folder` are written.

use super::Values;
use crate::base::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Part {
    Text(String),
    Name,
    Page,
    Date,
}

impl Part {
    /// What it reads as for one image. The name is not among the `values`, and reads as nothing.
    pub(super) fn text(&self, values: &Values) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Name => String::new(),
            Self::Page => values.page.clone().unwrap_or_default(),
            Self::Date => values.date.map(|date| date.to_string()).unwrap_or_default(),
        }
    }
}

/// The parts of `written`. An error's message has no subject, since the caller puts the key before it.
pub(super) fn parse(written: &str) -> Result<Vec<Part>> {
    let (mut parts, mut rest) = (Vec::new(), written);
    while let Some(brace) = rest.find(['{', '}']) {
        let (text, from_brace) = rest.split_at(brace);
        let closed = from_brace.strip_prefix('{').and_then(|inside| inside.split_once('}'));
        let Some((placeholder, after)) = closed.filter(|(placeholder, _)| !placeholder.contains('{')) else {
            return Err(Error::new("has a brace without its partner").hint("write a placeholder as in {page}"));
        };
        if !text.is_empty() {
            parts.push(Part::Text(text.to_owned()));
        }
        parts.push(match placeholder {
            "name" => Part::Name,
            "page" => Part::Page,
            "date" => Part::Date,
            unknown => {
                return Err(Error::new(format!("has the unknown placeholder {{{unknown}}}"))
                    .hint("use {page} or {date}, and in `template` also {name}"));
            }
        });
        rest = after;
    }
    if !rest.is_empty() {
        parts.push(Part::Text(rest.to_owned()));
    }
    Ok(parts)
}

pub(super) fn fill(parts: &[Part], values: &Values) -> String {
    parts.iter().map(|part| part.text(values)).collect()
}
