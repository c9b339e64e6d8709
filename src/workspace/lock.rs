//! Keeps two runs from changing one workspace at once.

use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use super::Workspace;
use crate::base::{Error, IoContext, Result};

const FILE_NAME: &str = "lock";

/// Held until dropped. The operating system lets go of it when a run dies, so it never goes stale.
pub(crate) struct RunLock {
    _file: File,
}

impl RunLock {
    /// Whether a run has ever set out to change the workspace with this state folder.
    pub(crate) fn was_ever_taken(state_folder: &Path) -> bool {
        state_folder.join(FILE_NAME).is_file()
    }

    /// Waits for any other run, until `deadline` if there is one.
    pub(crate) fn acquire(workspace: &Workspace, deadline: Option<Instant>) -> Result<Self> {
        let folder = workspace.state_folder();
        let path = folder.join(FILE_NAME);
        let file = fs::create_dir_all(&folder)
            // Windows locks no file that is opened only to append.
            .and_then(|()| File::options().create(true).write(true).truncate(false).open(&path))
            .doing("create", &path)?;
        let mut announced = false;
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Self { _file: file }),
                Err(TryLockError::Error(cause)) => return Err(cause).doing("lock", &path),
                Err(TryLockError::WouldBlock) if deadline.is_some_and(|deadline| Instant::now() > deadline) => {
                    return Err(
                        Error::new("another image-namer run is at work here").hint("try again when it has ended")
                    );
                }
                Err(TryLockError::WouldBlock) => {
                    if deadline.is_none() && !announced {
                        announced = true;
                        tracing::warn!("waiting for another image-namer run to end");
                    }
                    std::thread::sleep(Duration::from_millis(50));
                }
            }
        }
    }
}
