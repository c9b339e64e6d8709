//! Finding a repository, and asking Git about its work tree.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use git2::Repository;

use super::Git;
use crate::base::{Error, RepoPath, Result, STORE, lock, paths};

pub(crate) struct Repo {
    pub(crate) root: PathBuf,
    /// This work tree's own Git directory.
    pub(crate) git_dir: PathBuf,
    /// The index that the next commit is made from: `GIT_INDEX_FILE` counts.
    pub(crate) index: PathBuf,
    /// Idle libgit2 handles. One handle serves one thread at a time.
    handles: Mutex<Vec<Repository>>,
    /// A setting and its value, which travel in the environment, where no log and no process list shows them.
    secret: Option<(String, String)>,
}

impl Repo {
    /// The repository around `folder`, as Git finds it with this process's environment.
    pub(crate) fn discover(folder: &Path) -> Result<Option<Self>> {
        let args = ["rev-parse", "--path-format=absolute", "--show-toplevel", "--git-dir", "--git-path", "index"];
        let answer = match Git::new(folder, &args).text() {
            Ok(answer) => answer,
            Err(error) if error.to_string().contains("not a git repository") => return Ok(None),
            // Folders outside Git can be worked on where Git is not installed.
            Err(_) if !folder.ancestors().any(|above| above.join(".git").exists() || above.join("HEAD").exists()) => {
                return Ok(None);
            }
            Err(error) if error.hint.is_some() => return Err(error),
            Err(error) => return Err(error.hint("run it in a work tree where `git status` works")),
        };
        let [root, git_dir, index] = answer.lines().map(paths::to_os).collect::<Vec<_>>().try_into().map_err(|_| {
            super::version(folder)
                .err()
                .unwrap_or_else(|| Error::new("the repository's path holds a line break").hint("move it"))
        })?;
        let root = dunce::canonicalize(&root).unwrap_or(root);
        Ok(Some(Self { root, git_dir, index, handles: Mutex::default(), secret: None }))
    }

    pub(crate) fn require(folder: &Path) -> Result<Self> {
        Self::discover(folder)?.ok_or_else(|| {
            Error::new(format!("{} is not in a Git repository", folder.display()))
                .hint("outside Git, use `image-namer folder PATH`, or start a repository with `git init`")
        })
    }

    /// The Git directory, without asking Git where a hook's surroundings tell.
    pub(crate) fn git_dir_of(folder: &Path) -> Result<PathBuf> {
        let obvious = folder.join(std::env::var_os("GIT_DIR").unwrap_or_else(|| ".git".into()));
        if obvious.is_dir() { Ok(obvious) } else { Ok(Self::require(folder)?.git_dir) }
    }

    pub(crate) fn with_secret(self, key: String, value: String) -> Self {
        Self { secret: Some((key, value)), ..self }
    }

    /// A call of `git` at the root.
    pub(crate) fn git(&self, args: &[&str]) -> Git {
        let mut git = Git::new(&self.root, args);
        if let Some((key, value)) = &self.secret {
            git = git.setting(key, value);
        }
        // Git exports these to hooks, often as relative paths, which would be wrong from the root.
        if std::env::var_os("GIT_INDEX_FILE").is_some() {
            git = git.env("GIT_INDEX_FILE", &self.index);
        }
        if std::env::var_os("GIT_DIR").is_some() {
            git = git.env("GIT_DIR", &self.git_dir).env("GIT_WORK_TREE", &self.root);
        }
        git
    }

    /// Runs `action` in libgit2. `None` means that the plumbing has to do it.
    pub(super) fn libgit2<T>(
        &self,
        action: impl FnOnce(&Repository) -> std::result::Result<T, git2::Error>,
    ) -> Option<T> {
        let idle = lock(&self.handles).pop();
        let handle = idle.or_else(|| Repository::open(&self.git_dir).ok())?;
        let result = action(&handle);
        lock(&self.handles).push(handle);
        result.inspect_err(|error| tracing::trace!("libgit2: {}", error.message())).ok()
    }

    /// Tracked files outside the store whose work-tree copy may differ from the staged one.
    pub(crate) fn modified(&self) -> Result<HashSet<RepoPath>> {
        let args = ["diff-files", "--name-only", "-z", "--ignore-submodules", "--", &format!(":(exclude){STORE}")];
        Ok(self.git(&args).paths()?.into_iter().collect())
    }

    /// Files outside the store that are neither tracked nor ignored.
    pub(crate) fn untracked(&self) -> Result<Vec<RepoPath>> {
        self.git(&["ls-files", "--others", "--exclude-standard", "-z", &format!("--exclude=/{STORE}")]).paths()
    }

    /// The ignored files, and the folders that are ignored whole, which end in `/`.
    pub(crate) fn ignored_places(&self) -> Result<Vec<String>> {
        self.git(&[
            "ls-files",
            "--others",
            "--ignored",
            "--exclude-standard",
            "--directory",
            "-z",
            "--",
            &format!(":(exclude){STORE}"),
        ])
        .list()
    }

    /// The attributes that are set for each of `files`, with their values.
    pub(crate) fn attributes(&self, files: &[RepoPath]) -> Result<HashMap<String, BTreeSet<(String, String)>>> {
        let answer = self.git(&["check-attr", "--all", "-z", "--stdin"]).records(files).bytes()?;
        let fields: Vec<String> = answer.split(|byte| *byte == 0).map(paths::from_bytes).collect();
        let mut attributes: HashMap<String, BTreeSet<(String, String)>> = HashMap::new();
        for [file, name, value] in fields.as_chunks().0.iter().cloned() {
            attributes.entry(file).or_default().insert((name, value));
        }
        Ok(attributes)
    }

    /// The Git directory that linked work trees share.
    pub(crate) fn common_dir(&self) -> PathBuf {
        self.git_dir.join(std::fs::read_to_string(self.git_dir.join("commondir")).unwrap_or_default().trim())
    }

    /// Where Git LFS keeps the content with this hash.
    pub(crate) fn lfs_object(&self, sha256: &str) -> Option<PathBuf> {
        Some(self.common_dir().join("lfs/objects").join(sha256.get(..2)?).join(sha256.get(2..4)?).join(sha256))
    }

    /// Whether a clean filter (LFS, git-crypt) stands between the file and its blob.
    pub(crate) fn is_filtered(&self, path: &str) -> Result<bool> {
        let answer = self.git(&["check-attr", "-z", "filter", "--", path]).list()?;
        Ok(answer.last().is_some_and(|value| value != "unspecified" && value != "unset"))
    }

    /// What a checkout would write for this blob, which for LFS is the content itself.
    pub(crate) fn smudged(&self, path: &str, id: &str) -> Result<Vec<u8>> {
        self.git(&["cat-file", "--filters", &format!("--path={path}"), id]).bytes()
    }

    pub(crate) fn remote_urls(&self) -> Vec<String> {
        let settings = self.git(&["config", "-z", "--get-regexp", r"^remote\..*\.url$"]).list().unwrap_or_default();
        settings.iter().filter_map(|setting| Some(setting.split_once('\n')?.1.to_owned())).collect()
    }

    /// Where Git looks for hooks, which honours `core.hooksPath`.
    pub(crate) fn hooks_folder(&self) -> Result<PathBuf> {
        Ok(self.root.join(paths::to_os(&self.git(&["rev-parse", "--git-path", "hooks"]).text()?)))
    }
}
