//! The text in a picture, through Tesseract where it is installed.

use std::io::{Read, Seek, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use image::ImageFormat;
use wait_timeout::ChildExt as _;

use super::Pixels;

const TIME_LIMIT: Duration = Duration::from_secs(10);
const LONGEST_SIDE: u32 = 2400;
/// Below this, a word is more often noise than not.
const LEAST_CONFIDENCE: f32 = 80.0;

pub(crate) fn tesseract_version() -> Option<String> {
    let output = Command::new("tesseract").arg("--version").stdin(Stdio::null()).output().ok()?;
    String::from_utf8_lossy(&output.stdout).lines().next().map(str::to_owned)
}

/// The picture's lines of text, the most prominent first. Empty if Tesseract is missing, fails or takes too long.
pub(crate) fn read_text(bytes: &[u8], format: ImageFormat) -> Vec<String> {
    let table = Pixels::decode(bytes, format, LONGEST_SIDE).ok().and_then(|pixels| {
        recognise(&pixels.for_reading()).inspect_err(|error| tracing::debug!("no text read: {error}")).ok()
    });
    prominent_lines(&table.unwrap_or_default())
}

fn recognise(picture: &[u8]) -> std::io::Result<String> {
    // Files, not pipes, so that the time limit is the only wait.
    let (mut input, mut output) = (tempfile::tempfile()?, tempfile::tempfile()?);
    input.write_all(picture)?;
    input.rewind()?;
    let mut command = Command::new("tesseract");
    command.args(["stdin", "stdout", "--psm", "11", "tsv"]).env("OMP_THREAD_LIMIT", "1");
    let mut child = command.stdin(input).stdout(output.try_clone()?).stderr(Stdio::null()).spawn()?;
    if child.wait_timeout(TIME_LIMIT)?.is_none() {
        child.kill()?;
        child.wait()?;
        return Err(std::io::ErrorKind::TimedOut.into());
    }
    let mut table = String::new();
    output.rewind()?;
    output.read_to_string(&mut table)?;
    Ok(table)
}

struct Word<'a> {
    line: [&'a str; 3],
    top: f32,
    /// The width of a letter, which tells the size of type better than the height of a word does.
    size: f32,
    confidence: f32,
    text: &'a str,
}

/// Ranks the lines of Tesseract's table: large type first, and what is higher up before what is lower down.
fn prominent_lines(table: &str) -> Vec<String> {
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    let page_height: f32 = rows.first().and_then(|page| page.get(9)?.parse().ok()).unwrap_or(1.0);
    let words: Vec<Word<'_>> = rows.iter().filter_map(|row| read_word(row)).collect();
    let rank = |line: &[Word<'_>]| {
        let text = line.iter().map(|word| word.text).collect::<Vec<_>>().join(" ");
        // An address or a token is judged whole, so its doubtful parts must not be dropped before that.
        let sure: Vec<&Word<'_>> =
            line.iter().filter(|word| word.confidence >= LEAST_CONFIDENCE || text.contains('@')).collect();
        let sizes: Vec<f32> = sure
            .iter()
            .filter(|word| word.text.chars().filter(|c| c.is_alphabetic()).count() >= 3)
            .map(|word| word.size)
            .collect();
        let size = sizes.iter().sum::<f32>() / sizes.len() as f32;
        let prominence = size * (1.0 - 0.4 * line[0].top / page_height);
        (!sizes.is_empty()).then(|| (prominence, sure.iter().map(|word| word.text).collect::<Vec<_>>().join(" ")))
    };
    let mut lines: Vec<(f32, String)> = words.chunk_by(|a, b| a.line == b.line).filter_map(rank).collect();
    // A scanned figure's own caption says more than any label in it. Its number is often set apart, as a line of its own.
    let is_caption =
        |text: &str| ["Figure", "Fig.", "Table ", "Algorithm "].iter().any(|start| text.starts_with(start));
    if let Some(at) = lines.iter().position(|(_, text)| is_caption(text)) {
        let at = if lines[at].1.split(' ').count() <= 2 { at + 1 } else { at };
        lines.get_mut(at).into_iter().for_each(|(prominence, _)| *prominence = f32::MAX);
    }
    lines.sort_by(|a, b| b.0.total_cmp(&a.0));
    lines.into_iter().map(|(_, text)| text).take(60).collect()
}

fn read_word<'a>(row: &[&'a str]) -> Option<Word<'a>> {
    let ["5", _, block, paragraph, line, _, _, top, width, _, confidence, text] = *row else { return None };
    let size = width.parse::<f32>().ok()? / text.chars().count().max(1) as f32;
    Some(Word {
        line: [block, paragraph, line],
        top: top.parse().ok()?,
        size,
        confidence: confidence.parse().ok()?,
        text,
    })
}
