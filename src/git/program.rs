//! The one place that starts the `git` program.

use std::ffi::OsStr;
use std::io::{ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use crate::base::{Error, IoContext, RepoPath, Result, lock, paths};

/// The first version with `rev-parse --path-format` and `GIT_CONFIG_COUNT`.
const MINIMUM: (u32, u32) = (2, 31);

/// As many paths as any command line takes, and as Git matches quickly against a whole index.
pub(super) const MOST_ARGUMENTS: usize = 40;

/// The file that stands in for the user's settings, while there is one.
static SETTINGS_FILE: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Has all later calls of Git read `file` in place of the user's settings. `None` ends that.
pub(super) fn replace_users_settings(file: Option<PathBuf>) {
    *lock(&SETTINGS_FILE) = file;
}

/// One call of `git`.
#[must_use]
pub(crate) struct Git {
    command: Command,
    input: Option<Vec<u8>>,
}

impl Git {
    pub(crate) fn new(folder: &Path, args: &[&str]) -> Self {
        let mut command = Command::new("git");
        command.current_dir(folder).args(args.iter().map(|arg| paths::to_os(arg))).stdin(Stdio::null());
        // Reading must not take the index lock, and messages are matched in English.
        command.env("GIT_OPTIONAL_LOCKS", "0").env("LC_ALL", "C").env("GIT_TERMINAL_PROMPT", "0");
        for pathspec_mode in
            ["GIT_LITERAL_PATHSPECS", "GIT_GLOB_PATHSPECS", "GIT_NOGLOB_PATHSPECS", "GIT_ICASE_PATHSPECS"]
        {
            command.env_remove(pathspec_mode);
        }
        if let Some(file) = lock(&SETTINGS_FILE).as_ref() {
            command.env("GIT_CONFIG_GLOBAL", file);
        }
        Self { command, input: None }
    }

    pub(crate) fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Adds one setting to those that the environment has.
    pub(super) fn setting(self, key: &str, value: &str) -> Self {
        let taken: usize = std::env::var("GIT_CONFIG_COUNT").ok().and_then(|count| count.parse().ok()).unwrap_or(0);
        self.env("GIT_CONFIG_COUNT", (taken + 1).to_string())
            .env(&format!("GIT_CONFIG_KEY_{taken}"), key)
            .env(&format!("GIT_CONFIG_VALUE_{taken}"), value)
    }

    pub(crate) fn input(self, bytes: Vec<u8>) -> Self {
        Self { input: Some(bytes), ..self }
    }

    /// Feeds NUL-terminated records.
    pub(crate) fn records(self, records: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut bytes = Vec::new();
        for record in records {
            bytes.extend_from_slice(&paths::to_bytes(record.as_ref()));
            bytes.push(0);
        }
        self.input(bytes)
    }

    /// Lets the call finish even if this process is interrupted, so that it leaves no `index.lock`.
    pub(super) fn uninterruptible(#[cfg_attr(not(unix), expect(unused_mut))] mut self) -> Self {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut self.command, 0);
        self
    }

    pub(super) fn spawn(&mut self) -> Result<Child> {
        if let Some(input) = self.input.take() {
            // A file, not a pipe: if this process dies, Git must not take half a record for a whole one.
            let filled =
                tempfile::tempfile().and_then(|mut file| file.write_all(&input).and(file.rewind()).map(|()| file));
            self.command.stdin(filled.doing("write to", &std::env::temp_dir())?);
        }
        tracing::trace!("git {:?}", self.command.get_args().collect::<Vec<_>>());
        let child = self.command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        child.map_err(|cause| {
            let is_missing = cause.kind() == ErrorKind::NotFound;
            let hint = if is_missing { "install Git and put it on PATH" } else { "fix that, and run again" };
            Error::new(format!("cannot run git: {cause}")).hint(hint)
        })
    }

    /// The output, or `None` where Git answers "no" with exit code 1. Warnings and traces are no failure.
    pub(crate) fn ask(mut self) -> Result<Option<Vec<u8>>> {
        let output = self.spawn()?.wait_with_output().doing("wait for", Path::new("git"))?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        match output.status.code() {
            Some(0) => Ok(Some(output.stdout)),
            Some(1) if !complaint.contains("error:") && !complaint.contains("fatal:") => Ok(None),
            _ => Err(self.failure(&complaint)),
        }
    }

    pub(crate) fn bytes(self) -> Result<Vec<u8>> {
        let silent_failure = self.failure("no reason given");
        self.ask()?.ok_or(silent_failure)
    }

    /// The output without its last line end.
    pub(crate) fn text(self) -> Result<String> {
        Ok(paths::from_bytes(&self.bytes()?).trim_end_matches(['\r', '\n']).to_owned())
    }

    /// The NUL-terminated records of the output.
    pub(crate) fn list(self) -> Result<Vec<String>> {
        self.bytes().map(|output| split_records(&output))
    }

    /// The NUL-terminated paths of the output.
    pub(crate) fn paths(self) -> Result<Vec<RepoPath>> {
        Ok(self.list()?.into_iter().map(RepoPath::listed).collect())
    }

    fn failure(&self, complaint: &str) -> Error {
        let mut words = self.command.get_args().map(OsStr::to_string_lossy);
        let verb = words.find(|word| !word.starts_with('-') && !word.contains('=')).unwrap_or_default();
        let lines = complaint.lines().filter(|line| !line.is_empty() && !line.starts_with("hint:"));
        Error::new(format!("git {verb} failed: {}", lines.take(4).collect::<Vec<_>>().join(" ")))
    }
}

fn split_records(output: &[u8]) -> Vec<String> {
    output.split(|byte| *byte == 0).filter(|record| !record.is_empty()).map(paths::from_bytes).collect()
}

/// The installed Git's version, if it is new enough.
pub(crate) fn version(folder: &Path) -> Result<String> {
    let version = Git::new(folder, &["version"]).text()?.replace("git version ", "");
    let mut numbers = version.split('.').map(|number| number.parse::<u32>().unwrap_or(0));
    if (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0)) < MINIMUM {
        return Err(Error::new(format!("Git {version} is too old"))
            .hint(format!("install Git {}.{} or newer", MINIMUM.0, MINIMUM.1)));
    }
    Ok(version)
}
