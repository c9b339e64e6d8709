//! Reads `.image-namer.toml`, in whichever encoding an editor has saved it.

use std::io::ErrorKind;
use std::path::Path;

use super::file::{FILE_NAME, File};
use super::parse_errors::explain;
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::text::Encoding;
use crate::base::{Error, IoContext, Result, disk, text};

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
    if is_guessed && let Some(line) = source.lines().position(is_doubtful) {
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
