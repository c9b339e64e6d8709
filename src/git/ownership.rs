//! Working in a checkout that belongs to another user, which Git refuses unless `safe.directory` allows it.
//!
//! Before 2.38 Git reads that setting from no command line and no variable, but only from the user's own file. So this
//! program's calls of Git get a temporary file in its place, which includes the real one and leaves that unchanged.

use std::path::Path;

use tempfile::TempPath;

use super::program::{Git, replace_users_settings};
use super::user_files;
use crate::base::{Error, IoContext, Result, paths};

/// While it lives, Git accepts a repository of any owner.
pub(crate) struct AnyOwner {
    _file: TempPath,
}

impl AnyOwner {
    pub(crate) fn is_needed_after(error: &Error) -> bool {
        ["dubious ownership", "unsafe repository"].iter().any(|words| error.to_string().contains(words))
    }

    pub(crate) fn accept(scratch: &Path) -> Result<Self> {
        let file = tempfile::NamedTempFile::new_in(scratch).doing("create a file in", scratch)?.into_temp_path();
        let add = |key: &str, value: &str| {
            Git::new(scratch, &["config", "--file", &paths::from_os_str(&*file), "--add", key, value]).bytes()
        };
        // Git passes over an included file that is missing.
        for own in user_files::settings_files() {
            add("include.path", &paths::from_os_str(own))?;
        }
        add("safe.directory", "*")?;
        replace_users_settings(Some(file.to_path_buf()));
        Ok(Self { _file: file })
    }
}

impl Drop for AnyOwner {
    fn drop(&mut self) {
        replace_users_settings(None);
    }
}
