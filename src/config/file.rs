//! `.image-namer.toml`. A pull request can edit it, so it has no key for an endpoint, a secret or a program.

use std::io::ErrorKind;
use std::path::Path;

use serde::Deserialize;

use super::mistakes::explain;
use super::names::Names;
use super::{ModelRole, Provider};
use crate::agent::CompletionConfig;
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::text::Encoding;
use crate::base::{Error, IoContext, Result, disk, text};
use crate::naming::Policy;
use crate::naming::convention::Convention;

pub(crate) const FILE_NAME: &str = ".image-namer.toml";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct File {
    pub(super) provider: Option<Provider>,
    pub(super) model: Option<String>,
    pub(super) model_role: Option<ModelRole>,
    pub(super) specialist_model: Option<String>,
    pub(super) policy: Option<Policy>,
    pub(super) alt: bool,
    pub(super) jobs: Option<usize>,
    pub(super) include: Vec<String>,
    pub(super) exclude: Vec<String>,
    pub(super) protect: Vec<String>,
    pub(super) allow: Vec<String>,
    pub(super) thorough: bool,
    pub(super) max_calls: Option<u64>,
    pub(super) context: Option<bool>,
    pub(super) ocr: Option<bool>,
    pub(super) glossary: Vec<String>,
    pub(super) completion: CompletionConfig,
    pub(super) names: Names,
    /// Read from `names`.
    #[serde(skip)]
    pub(super) convention: Convention,
    pub(super) hook: Hook,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Hook {
    /// In seconds.
    pub(super) timeout: Option<u32>,
    pub(super) on_failure: OnFailure,
}

#[derive(Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum OnFailure {
    #[default]
    Warn,
    Block,
}

pub(super) fn read(home: &Path) -> Result<File> {
    let path = home.join(FILE_NAME);
    let bytes = match dunce::canonicalize(&path).and_then(|real| disk::read(&real, SMALL_FILE_BYTES)) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(File::default()),
        other => other.doing("read", &path)?,
    };
    let source =
        text::read(&bytes).ok_or_else(|| Error::new(format!("{FILE_NAME} is not text")).hint("save it as UTF-8"))?;
    // TOML knows no bare CR, and DOS tools end a file with Ctrl-Z.
    let source = source.replace("\r\n", "\n").replace('\r', "\n").replace('\u{1a}', "");
    // A code page can only be guessed, and a pattern that is read wrongly would protect nothing.
    let is_guessed = matches!(Encoding::candidates(&bytes).first(), Some(Encoding::Legacy(_)));
    let is_doubtful =
        |line: &str| !line.split(" #").next().unwrap_or(line).is_ascii() && !line.trim_start().starts_with('#');
    if let Some(line) = source.lines().position(is_doubtful).filter(|_| is_guessed) {
        return Err(Error::new(format!("{FILE_NAME}:{}: this line is in an unknown code page", line + 1))
            .hint("save the file as UTF-8"));
    }
    let place =
        |start: usize| format!("{FILE_NAME}:{}", source.bytes().take(start).filter(|byte| *byte == b'\n').count() + 1);
    let file: File = toml::from_str(&source).map_err(|error| {
        let (problem, hint) = explain(error.message());
        Error::new(format!("{}: {problem}", place(error.span().map_or(0, |span| span.start)))).hint(hint)
    })?;
    Ok(File { convention: file.names.convention(place)?, ..file })
}
