//! File operations that cannot lose data.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use super::{IoContext, Result};

/// The start of the name of a file that is still being written.
pub(crate) const TEMPORARY: &str = ".image-namer-tmp";

/// Whether anything is at `path`, a dangling link included.
pub(crate) fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Deletes the file at `path`. It is no error if there is none.
pub(crate) fn remove_if_there(path: &Path) -> Result<()> {
    if exists(path) { fs::remove_file(path).doing("delete", path) } else { Ok(()) }
}

/// Whether `path`, of which the system has just told what is `found` there, is a regular file that this user may read.
pub(crate) fn is_readable(path: &Path, found: &fs::Metadata) -> bool {
    if !found.is_file() {
        return false;
    }
    // No access list overrides the mode for a file's owner, which spares opening nearly every file of a clone.
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt as _;
        static USER: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| rustix::process::geteuid().as_raw());
        if found.uid() == *USER && found.mode() & 0o400 != 0 {
            return true;
        }
    }
    File::open(path).is_ok()
}

/// Reads a regular file of at most `limit` bytes.
pub(crate) fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let irregular = || io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file");
    let mut options = File::options();
    // With these flags, opening neither follows a link nor waits on a pipe, so the path needs no check beforehand.
    #[cfg(unix)]
    {
        use rustix::fs::OFlags;
        std::os::unix::fs::OpenOptionsExt::custom_flags(
            &mut options,
            (OFlags::NOFOLLOW | OFlags::NONBLOCK).bits() as i32,
        );
    }
    let is_irregular = || path.symlink_metadata().is_ok_and(|found| !found.is_file());
    if cfg!(not(unix)) && is_irregular() {
        return Err(irregular());
    }
    let file = options.read(true).open(path).map_err(|error| if is_irregular() { irregular() } else { error })?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(irregular());
    }
    let size = metadata.len();
    if size > limit {
        return Err(too_large(limit));
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether another program has the file open, as Windows reports it.
pub(crate) fn is_in_use(error: &io::Error) -> bool {
    const SHARING_OR_LOCK_VIOLATION: [i32; 2] = [32, 33];
    cfg!(windows) && error.raw_os_error().is_some_and(|code| SHARING_OR_LOCK_VIOLATION.contains(&code))
}

/// On Windows an indexer or a virus scanner holds a file for a moment, and renaming it then is denied.
fn is_passing(error: &io::Error) -> bool {
    is_in_use(error) || (cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied)
}

/// Tries `action` again, for about a second, while it fails in a way that may pass.
fn patiently(may_pass: fn(&io::Error) -> bool, mut action: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for step in 0..10 {
        match action() {
            Err(error) if may_pass(&error) => std::thread::sleep(Duration::from_millis(1 << step)),
            other => return other,
        }
    }
    action()
}

/// Whether the `error` of a [`read`] says that no regular file is at the path.
pub(crate) fn is_no_file(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory | io::ErrorKind::InvalidInput)
}

pub(crate) fn too_large(limit: u64) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, format!("it is larger than {} MiB", limit >> 20))
}

/// Whether a write must have reached the disk before it counts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Durability {
    /// The content exists nowhere else.
    Synced,
    /// The content can be made again.
    Lazy,
}

/// Replaces or creates `path` in one step. An existing file's mode, owner and extended attributes survive; a link is
/// not followed.
pub(crate) fn write(path: &Path, bytes: &[u8], durability: Durability) -> Result<()> {
    write_if(path, bytes, durability, || true).map(drop)
}

/// Like [`write`], if `may_replace` agrees once the new file is ready. Writing that file can take milliseconds, and a check
/// that came before it would miss what an editor saves meanwhile.
pub(crate) fn write_if(
    path: &Path,
    bytes: &[u8],
    durability: Durability,
    may_replace: impl FnOnce() -> bool,
) -> Result<bool> {
    let attempt = || -> io::Result<bool> {
        let create = |temporary: &Path| File::create_new(temporary);
        let mut file = tempfile::Builder::new().prefix(TEMPORARY).make_in(path.parent().unwrap_or(path), create)?;
        if let Some(old) = path.symlink_metadata().ok().filter(fs::Metadata::is_file) {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt as _, fchown};
                // Only root can give a file away. Any member of its group can keep that, as a shared folder needs.
                let _ = fchown(file.as_file(), Some(old.uid()), Some(old.gid()))
                    .or_else(|_| fchown(file.as_file(), None, Some(old.gid())));
                copy_attributes(path, file.as_file())?;
            }
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        if durability == Durability::Synced {
            file.as_file().sync_all()?;
        }
        let mut temporary = file.into_temp_path();
        if !may_replace() {
            return Ok(false);
        }
        replace(&temporary, path)?;
        temporary.disable_cleanup(true);
        Ok(true)
    };
    attempt().doing("write", path)
}

/// Gives `new` the extended attributes of the file at `old`. File managers keep tags there, and Linux its access lists.
#[cfg(unix)]
fn copy_attributes(old: &Path, new: &File) -> io::Result<()> {
    use xattr::FileExt as _;
    const ACCESS_LIST: &str = "system.posix_acl_access";
    /// These vouch for the old content, and would be wrong for the new.
    const SEALS: [&str; 3] = ["security.capability", "security.evm", "security.ima"];
    let copy = |name: &std::ffi::OsString| match xattr::get(old, name)? {
        Some(value) => new.set_xattr(name, &value),
        None => Ok(()),
    };
    // A file system that cannot list attributes has none.
    let mut names: Vec<_> = xattr::list(old).into_iter().flatten().collect();
    names.retain(|name| !SEALS.iter().any(|seal| name == seal));
    // The access list comes last, because it may take away the right to set the others.
    names.sort_by_key(|name| name == ACCESS_LIST);
    // A new file inherits its folder's access list, which the old one may not have had.
    let _ = new.remove_xattr(ACCESS_LIST);
    for error in names.iter().filter_map(|name| copy(name).err()) {
        use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        // Some attributes only the system may set. Any other failure, such as a full disk, would lose a person's.
        if !matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) {
            return Err(error);
        }
    }
    Ok(())
}

/// Like [`write`], for a value as JSON.
pub(crate) fn write_json(path: &Path, value: &impl serde::Serialize, durability: Durability) -> Result<()> {
    write(path, &serde_json::to_vec(value).map_err(io::Error::other).doing("write", path)?, durability)
}

/// Removes what a killed [`write`] left in `folder`.
pub(crate) fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(TEMPORARY.as_bytes()) {
            // A leftover is only untidy.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Puts the file `new` in the place of `old`, in one step.
pub(crate) fn replace(new: &Path, old: &Path) -> io::Result<()> {
    patiently(is_passing, || fs::rename(new, old))
}

/// Renames a file, and fails rather than replace another.
pub(crate) fn rename(from: &Path, to: &Path) -> Result<()> {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        // Some file systems lack the flag; they get the check below.
        if renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE).is_ok() {
            return Ok(());
        }
    }
    let renamed = if exists(to) {
        Err(io::ErrorKind::AlreadyExists.into())
    } else {
        patiently(is_passing, || fs::rename(from, to))
    };
    renamed.doing("rename a file to", to)
}

/// Removes `folder` and those above it as far as they are empty, as Git does. The working directory stays.
pub(crate) fn remove_empty_folders(folder: &Path) {
    let cwd = std::env::current_dir().unwrap_or_default();
    for folder in folder.ancestors() {
        if folder == cwd || fs::remove_dir(folder).is_err() {
            break;
        }
    }
}

/// Whether files in `folder` can be renamed or replaced. A read-only mode is honoured for root too.
pub(crate) fn is_writable(folder: &Path) -> bool {
    #[cfg(unix)]
    return fs::metadata(folder).is_ok_and(|metadata| !metadata.permissions().readonly())
        && rustix::fs::access(folder, rustix::fs::Access::WRITE_OK).is_ok();
    // On Windows a folder's read-only flag means something else.
    #[cfg(not(unix))]
    folder.is_dir()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_saved_while_the_new_file_is_written_stays() {
        let folder = tempfile::tempdir().unwrap();
        let page = folder.path().join("a.md");
        let save_and_refuse = || {
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "the new file is ready");
            fs::write(&page, "saved").unwrap();
            false
        };
        assert!(!write_if(&page, b"rewritten", Durability::Lazy, save_and_refuse).unwrap());
        assert_eq!(fs::read_to_string(&page).unwrap(), "saved");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn only_an_error_that_may_pass_is_waited_out() {
        for (kind, tries) in [(io::ErrorKind::ResourceBusy, 3), (io::ErrorKind::NotFound, 1)] {
            let mut made = 0;
            let action = || {
                made += 1;
                if made < 3 { Err(kind.into()) } else { Ok(()) }
            };
            let result = patiently(|error| error.kind() == io::ErrorKind::ResourceBusy, action);
            assert_eq!((result.is_ok(), made), (tries == 3, tries));
        }
    }
}
