//! Whether a path is one that a file may be moved to.

use crate::base::{Error, Result, STORE, paths};
use crate::naming::rubric;
use crate::picture::is_image_path;

/// Refuses a path that the file or the folder at `from` cannot be moved to.
pub(super) fn check_target(from: &str, to: &str, is_folder: bool) -> Result<()> {
    let new_parts = || to.split('/').filter(|part| !paths::folder(from).split('/').any(|old| old == *part));
    if !is_folder && (is_image_path(from) || is_image_path(to)) && !paths::share_extension(from, to) {
        Err(Error::new(format!("{to} has another extension than {from}"))
            .hint("keep the extension, since the file is not converted"))
    } else if paths::stem(to).trim_matches([' ', '.']).is_empty() || new_parts().any(|part| part.len() > 255) {
        Err(Error::new(format!("{to} is not a usable file name"))
            .hint("use a name that is not empty, and no longer than 255 bytes"))
    } else if let Some(part) = new_parts().find(|part| part.eq_ignore_ascii_case(".git") || *part == STORE) {
        Err(Error::new(format!("{part} is reserved, and cannot hold your files")).hint("choose another folder"))
    } else if let Some(part) =
        new_parts().find(|part| rubric::is_reserved(paths::stem(part)) || part.contains(paths::is_forbidden))
    {
        Err(Error::new(format!("Windows cannot check out a file called {part}"))
            .hint("leave out < > : \" \\ | ? * and names such as CON"))
    } else {
        Ok(())
    }
}
