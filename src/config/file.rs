//! `.image-namer.toml`. A pull request can edit it, so it has no key for an endpoint, a secret or a program.

use serde::Deserialize;

use super::names::NamesTable;
use super::{ModelRole, Provider};
use crate::agent::CompletionConfig;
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
    pub(super) names: NamesTable,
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
