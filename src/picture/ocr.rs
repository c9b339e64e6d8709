//! The text in a picture, through Tesseract where it is installed.

use std::io::{Read, Seek, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use image::ImageFormat;
use wait_timeout::ChildExt as _;

use super::{Extent, Pixels};

const TIME_LIMIT: Duration = Duration::from_secs(10);
const LONGEST_SIDE: u32 = 2400;
/// A picture smaller than this on both sides is an icon.
const LEAST_SIDE: u32 = 64;

pub(crate) fn tesseract_version() -> Option<String> {
    let output = Command::new("tesseract").arg("--version").stdin(Stdio::null()).output().ok()?;
    String::from_utf8_lossy(&output.stdout).lines().next().map(str::to_owned)
}

/// Tesseract's table of the picture's words. `None` if Tesseract is missing, fails or takes too long, which
/// is at the latest after `time_left`.
pub(crate) fn word_table(bytes: &[u8], format: ImageFormat, time_left: Duration) -> Option<String> {
    let pixels = Pixels::decode(bytes, format, LONGEST_SIDE, Extent::Readable).ok()?;
    if pixels.longest_side() < LEAST_SIDE {
        return Some(String::new());
    }
    recognise(&pixels.for_reading(), time_left.min(TIME_LIMIT))
        .inspect_err(|error| tracing::debug!("no text read: {error}"))
        .ok()
}

fn recognise(picture: &[u8], time_limit: Duration) -> std::io::Result<String> {
    // Files, not pipes, so that the time limit is the only wait.
    let (mut input, mut output) = (tempfile::tempfile()?, tempfile::tempfile()?);
    input.write_all(picture)?;
    input.rewind()?;
    let mut command = Command::new("tesseract");
    command.args(["stdin", "stdout", "--psm", "11", "-c", "tessedit_create_tsv=1"]).env("OMP_THREAD_LIMIT", "1");
    let mut child = command.stdin(input).stdout(output.try_clone()?).stderr(Stdio::null()).spawn()?;
    if child.wait_timeout(time_limit)?.is_none() {
        child.kill()?;
        child.wait()?;
        return Err(std::io::ErrorKind::TimedOut.into());
    }
    let mut table = String::new();
    output.rewind()?;
    output.read_to_string(&mut table)?;
    Ok(table)
}
