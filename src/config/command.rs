//! `IMAGE_NAMER_COMMAND`, the command line of `--provider command`.

use std::path::{Path, PathBuf};

use crate::base::{Error, Result, sha256};

const VARIABLE: &str = "IMAGE_NAMER_COMMAND";
/// What stands for the picture's path.
const PICTURE: &str = "{image}";
const EXAMPLE: &str = "IMAGE_NAMER_COMMAND='llm -m MODEL -a {image} -n --no-stream'";

/// A program and its arguments. No shell sees them.
#[derive(Clone)]
pub(crate) struct CommandLine {
    pub(crate) program: PathBuf,
    arguments: Vec<String>,
    /// The folder in which each call gets a folder of its own. It lies outside the repository.
    pub(crate) scratch: PathBuf,
    /// What the cache and the manifest call its model, such as `llm-3fa9c2d1`. The line itself may hold a key, or a path
    /// into somebody's home.
    pub(crate) label: String,
}

impl CommandLine {
    pub(crate) fn is_set() -> bool {
        super::variable(VARIABLE).is_some()
    }

    /// `home` is the project's folder.
    pub(super) fn read(home: &Path) -> Result<Self> {
        let refusal = |problem: &str| Error::new(format!("{VARIABLE} {problem}"));
        let line = super::variable(VARIABLE).ok_or_else(|| {
            refusal("is not set, and --provider command needs it").hint(format!("set it, as with `export {EXAMPLE}`"))
        })?;
        // A backslash parts the folders on Windows, and is no escape there.
        let written = if cfg!(windows) { line.replace('\\', "\\\\") } else { line };
        let words =
            shlex::split(&written).ok_or_else(|| refusal("has a quote that is never closed").hint("close it"))?;
        // A model that is shown no picture makes up a name.
        let Some((program, arguments)) = words.split_first().filter(|(_, rest)| rest.concat().contains(PICTURE)) else {
            let hint = format!("put {PICTURE} where the picture's path belongs, as in {EXAMPLE}");
            return Err(refusal("does not pass the picture to its program").hint(hint));
        };
        let name = Path::new(program).file_stem().unwrap_or_default().to_string_lossy();
        let name: String = name.chars().filter(|one| one.is_ascii_alphanumeric() || *one == '-').take(30).collect();
        // The program starts in another folder, from which `./namer.sh` would lead nowhere.
        let is_path = program.contains(std::path::is_separator);
        let whole_path = if is_path { std::path::absolute(program).ok() } else { None };
        Ok(Self {
            program: whole_path.unwrap_or_else(|| program.into()),
            arguments: arguments.to_vec(),
            scratch: scratch_outside(home)?,
            label: format!("{name}-{}", &sha256(words.join("\0").as_bytes())[..8]),
        })
    }

    pub(crate) fn arguments(&self, picture: &Path) -> Vec<String> {
        self.arguments.iter().map(|word| word.replace(PICTURE, &picture.to_string_lossy())).collect()
    }
}

/// Assistants read instructions and hooks from their working directory and from the folders above it, and a pull request
/// can put those into the repository.
fn scratch_outside(home: &Path) -> Result<PathBuf> {
    let is_outside = |folder: &PathBuf| !(folder.starts_with(home) && home.join(".git").exists());
    let folders = [std::env::temp_dir(), "/tmp".into()];
    folders.iter().filter_map(|folder| dunce::canonicalize(folder).ok()).find(is_outside).ok_or_else(|| {
        Error::new("there is no folder for temporary files outside the repository").hint("set TMPDIR to one")
    })
}
