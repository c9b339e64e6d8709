//! Runs the program once, in a folder of its own, and sees to it that nothing of it is left behind.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::agent::{Image, LlmError};
use crate::base::limits::REPLY_BYTES;
use crate::base::text::squeeze;
use crate::base::{disk, lock, paths};
use crate::config::CommandLine;

const PAUSE: Duration = Duration::from_millis(5);
/// How much of the end of its output explains a failure.
const LAST_LINES: usize = 3;
const LAST_CHARACTERS: usize = 300;

/// The folder of each program that is running, by its process id.
static RUNNING: Mutex<BTreeMap<u32, PathBuf>> = Mutex::new(BTreeMap::new());

/// Ends the programs that are running. They are in process groups of their own, which Ctrl-C does not reach.
pub(crate) fn stop_programs() {
    for (id, folder) in lock(&RUNNING).iter() {
        kill_group(*id);
        let _ = fs::remove_dir_all(folder);
    }
}

/// What the program prints to stdout.
pub(super) async fn run(
    line: &CommandLine,
    picture: &Image,
    prompt: &str,
    limit: Duration,
) -> Result<String, LlmError> {
    let name = line.program.file_name().unwrap_or_default().to_string_lossy();
    let mut call = Call::start(line, picture, prompt).map_err(|cause| {
        let program = line.program.display();
        LlmError::Unavailable(format!(
            "cannot start {program}: {cause}; check IMAGE_NAMER_COMMAND, in which no shell expands ~ or $NAME"
        ))
    })?;
    let status = call.wait(limit).await?;
    let [output, log] = ["stdout", "stderr"].map(|stream| call.read(stream));
    if status.success() && !output.trim().is_empty() {
        return Ok(output);
    }
    let ending = match status.code() {
        Some(0) => "printed no answer".to_owned(),
        Some(code) => format!("exited with {code}"),
        None => "was killed".to_owned(),
    };
    let words = last_words(if log.trim().is_empty() { &output } else { &log }, line);
    Err(LlmError::Program(if words.is_empty() {
        format!("{name} {ending}")
    } else {
        format!("{name} {ending}: {words}")
    }))
}

/// A running program. It is stopped when this is dropped, as happens when the hook's time is up.
struct Call {
    child: Child,
    folder: TempDir,
}

impl Call {
    fn start(line: &CommandLine, picture: &Image, prompt: &str) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("image-namer-").tempdir_in(&line.scratch)?;
        let inside = |name: &str| folder.path().join(name);
        let (empty, picture_file) = (inside("work"), inside(&format!("picture.{}", picture.extension())));
        fs::create_dir(&empty)?;
        fs::write(&picture_file, picture.bytes())?;
        fs::write(inside("stdin"), prompt)?;
        let mut command = Command::new(&line.program);
        command.args(line.arguments(&picture_file)).current_dir(&empty).env("PWD", &empty).env_remove("OLDPWD");
        // In a hook, these would lead any Git command back into the repository and its index.
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("GIT_")) {
            command.env_remove(name);
        }
        // With pipes, a server that the program starts and leaves running would keep this run waiting.
        command.stdin(File::open(inside("stdin"))?);
        command.stdout(File::create(inside("stdout"))?).stderr(File::create(inside("stderr"))?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut running = lock(&RUNNING);
        let child = command.spawn()?;
        running.insert(child.id(), folder.path().to_owned());
        Ok(Self { child, folder })
    }

    async fn wait(&mut self, limit: Duration) -> Result<ExitStatus, LlmError> {
        let started = Instant::now();
        loop {
            let status = self.child.try_wait().map_err(|cause| LlmError::Program(cause.to_string()))?;
            let is_too_long = |stream: &&str| self.file(stream).metadata().is_ok_and(|file| file.len() > REPLY_BYTES);
            if ["stdout", "stderr"].iter().any(is_too_long) {
                return Err(LlmError::Program(format!("the program printed more than {} MiB", REPLY_BYTES >> 20)));
            } else if let Some(status) = status {
                return Ok(status);
            } else if started.elapsed() > limit {
                return Err(LlmError::Timeout(limit));
            }
            tokio::time::sleep(PAUSE).await;
        }
    }

    fn file(&self, stream: &str) -> PathBuf {
        self.folder.path().join(stream)
    }

    /// What it has printed, without colours.
    fn read(&self, stream: &str) -> String {
        let bytes = disk::read(&self.file(stream), REPLY_BYTES).unwrap_or_default();
        console::strip_ansi_codes(&String::from_utf8_lossy(&bytes)).into_owned()
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        lock(&RUNNING).remove(&self.child.id());
        if matches!(self.child.try_wait(), Ok(None)) {
            kill_group(self.child.id());
            // It may have ended by itself since.
            let _ = self.child.kill().and_then(|()| self.child.wait());
        }
    }
}

/// A script's own children end with it.
#[cfg(unix)]
fn kill_group(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    let _ = Pid::from_raw(id.cast_signed()).map(|group| kill_process_group(group, Signal::KILL));
}

#[cfg(not(unix))]
fn kill_group(_id: u32) {}

/// The end of `printed` on one line. It may end up in a pull request's comment, so the keys that it could echo are blanked.
fn last_words(printed: &str, line: &CommandLine) -> String {
    let is_secret =
        |name: &str| ["KEY", "TOKEN", "SECRET", "PASSWORD"].iter().any(|sign| name.to_uppercase().contains(sign));
    let text_of = |text: std::ffi::OsString| text.to_string_lossy().into_owned();
    let variables = std::env::vars_os().map(|(name, value)| (text_of(name), text_of(value)));
    // Both `--key VALUE` and `--key=VALUE`.
    let arguments = line.arguments(Path::new(""));
    let parts: Vec<&str> = arguments.iter().flat_map(|word| word.splitn(2, '=')).collect();
    let options = parts.windows(2).map(|pair| (pair[0].to_owned(), pair[1].to_owned()));
    let secrets = variables.chain(options).filter(|(name, value)| is_secret(name) && value.len() >= 8);
    let blanked = secrets.fold(printed.to_owned(), |text, (_, secret)| text.replace(&secret, "[key]"));
    let lines: Vec<&str> = blanked.lines().filter(|one| !one.trim().is_empty()).collect();
    let end = squeeze(&lines[lines.len().saturating_sub(LAST_LINES)..].join(" "), usize::MAX);
    let skipped = end.chars().count().saturating_sub(LAST_CHARACTERS);
    paths::printable(&end.chars().skip(skipped).collect::<String>())
}
