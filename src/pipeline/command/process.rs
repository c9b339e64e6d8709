//! Runs the program once, in a folder of its own, and sees to it that nothing of it is left behind.

use std::fs::{self, File};
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::agent::{Image, LlmError};
use crate::base::limits::REPLY_BYTES;
use crate::base::text::squeeze;
use crate::base::{disk, paths};
use crate::config::CommandLine;

const PAUSE: Duration = Duration::from_millis(5);
/// How much of the end of its output explains a failure.
const LAST_LINES: usize = 3;
const LAST_CHARACTERS: usize = 300;

/// Waits for a line. If its input ends without one, it kills the process group `$0` and removes the folder `$1`.
const WATCH: &str = r#"read -r _ || { kill -s KILL -- "-$0"; rm -rf "$1"; }"#;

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
    /// The program has a process group of its own, so that its children can be killed with it, and so no signal for this
    /// process reaches it. The watcher's pipe closes however this process ends. Windows has none.
    watcher: Option<Child>,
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
        let child = in_own_group(&mut command).spawn()?;
        let mut watch = Command::new("/bin/sh");
        watch.args(["-c", WATCH, &child.id().to_string()]).arg(folder.path());
        let watcher =
            in_own_group(&mut watch).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok();
        Ok(Self { child, watcher, folder })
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
        let has_ended = !matches!(self.child.try_wait(), Ok(None));
        // Errors are ignored, since they only mean that a process has ended by itself.
        if let Some(watcher) = &mut self.watcher {
            // The line tells the watcher to kill nothing, so a server that the program has started for later calls goes
            // on.
            if has_ended && let Some(pipe) = &mut watcher.stdin {
                let _ = pipe.write_all(b"\n");
            }
            // Waiting closes the pipe first, which is what wakes the watcher.
            let _ = watcher.wait();
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn in_own_group(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command
}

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
