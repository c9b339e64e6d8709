//! The error that stops a run.

use std::io;
use std::path::Path;

/// A cause, and the next step where one is known.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Error {
    message: String,
    pub(crate) hint: Option<String>,
    /// Even the hook, which otherwise lets a commit go on, has to stop it.
    pub(crate) stops_commit: bool,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None, stops_commit: false }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub(crate) fn stopping_commit(self) -> Self {
        Self { stops_commit: true, ..self }
    }

    /// Cause and next step on one line.
    pub(crate) fn one_line(&self) -> String {
        self.hint.as_ref().map_or_else(|| self.message.clone(), |hint| format!("{}; {hint}", self.message))
    }
}

/// Says what was being done to which file when I/O failed.
pub(crate) trait IoContext<T> {
    fn doing(self, verb: &str, path: &Path) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn doing(self, verb: &str, path: &Path) -> Result<T> {
        self.map_err(|cause| {
            let hint = match cause.kind() {
                io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "free some space and run again",
                io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                    "check the permissions and run again"
                }
                _ => "check the path and run again",
            };
            Error::new(format!("cannot {verb} {}: {cause}", path.display())).hint(hint)
        })
    }
}
