//! The file of `--report`.

use std::path::{Path, PathBuf};

use super::Invocation;
use crate::base::{Error, IoContext, Result};
use crate::workflow::Finished;

/// Where the report goes, if one is wanted.
pub(super) struct ReportFile(Option<PathBuf>);

impl ReportFile {
    /// Refuses a place that cannot take it. This comes before the run, which may take long.
    pub(super) fn check(invocation: &Invocation, file: Option<&Path>) -> Result<Self> {
        let Some(file) = file.map(|file| invocation.absolute(file)) else { return Ok(Self(None)) };
        if file.is_dir() || !file.parent().is_some_and(Path::is_dir) {
            return Err(Error::new(format!("cannot write a report to {}", file.display()))
                .hint("give a file in a folder that exists"));
        }
        let is_other =
            |found: Vec<u8>| !found.is_empty() && !crate::refs::is_own_output(&String::from_utf8_lossy(&found));
        if std::fs::read(&file).is_ok_and(is_other) {
            return Err(
                Error::new(format!("{} exists and is not a report", file.display())).hint("choose another name")
            );
        }
        Ok(Self(Some(file)))
    }

    pub(super) fn write(&self, run: &Finished) -> Result<()> {
        if let Some(file) = &self.0 {
            std::fs::write(file, crate::report::html(run)).doing("write", file)?;
            tracing::info!("the report is in {}", file.display());
        }
        Ok(())
    }
}
