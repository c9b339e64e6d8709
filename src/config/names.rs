//! The `[names]` table.

use serde::Deserialize;
use toml::Spanned;

use crate::base::{Error, Result};
use crate::naming::convention::{Convention, FolderTemplate, Template};
use crate::naming::{NameStyle, Script, Shape};

// `expecting` is what the error says if `names` is no table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "struct Names")]
pub(super) struct NamesTable {
    style: NameStyle,
    max_words: Option<usize>,
    script: Script,
    template: Option<Spanned<String>>,
    folder: Option<Spanned<String>>,
}

impl NamesTable {
    pub(super) fn shape(&self) -> Shape {
        Shape {
            style: self.style,
            max_words: self.max_words.unwrap_or(Shape::default().max_words),
            script: self.script,
        }
    }

    /// `place` tells the file and the line of a byte, for an error.
    pub(super) fn convention(&self, place: impl Fn(usize) -> String) -> Result<Convention> {
        Ok(Convention {
            template: parsed("template", self.template.as_ref(), Template::parse, &place)?,
            folder: parsed("folder", self.folder.as_ref(), FolderTemplate::parse, &place)?,
        })
    }
}

fn parsed<Value>(
    key: &str,
    written: Option<&Spanned<String>>,
    parse: fn(&str) -> Result<Value>,
    place: impl Fn(usize) -> String,
) -> Result<Option<Value>> {
    let Some(written) = written else { return Ok(None) };
    parse(written.get_ref()).map(Some).map_err(|problem| {
        Error::new(format!("{}: `{key}` {problem}", place(written.span().start))).hint(problem.hint.unwrap_or_default())
    })
}
