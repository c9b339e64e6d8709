//! Scratch repositories, cut off from the user's Git configuration and environment.

pub(crate) mod server;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;

use serde_json::Value;
use server::Server;
use tempfile::TempDir;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_image-namer");

/// A PNG of noise, different for each seed.
pub(crate) fn noise(seed: u64, side: u32) -> Vec<u8> {
    let mut pixels = vec![0; (side * side * 3) as usize];
    fastrand::Rng::with_seed(seed).fill(&mut pixels);
    encode(&image::RgbImage::from_raw(side, side, pixels).unwrap().into(), image::ImageFormat::Png)
}

pub(crate) fn png(seed: u64) -> Vec<u8> {
    noise(seed, 16)
}

pub(crate) fn encode(picture: &image::DynamicImage, format: image::ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub(crate) struct Output {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    /// stdout and stderr.
    pub(crate) text: String,
}

impl Output {
    pub(crate) fn of(command: &mut Command) -> Self {
        let done = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let stdout = String::from_utf8_lossy(&done.stdout).into_owned();
        let text = format!("{stdout}{}", String::from_utf8_lossy(&done.stderr));
        assert!(!text.contains("panicked at"), "{text}");
        Self { code: done.status.code().unwrap_or(-1), stdout, text }
    }

    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}", self.text);
        self
    }

    #[track_caller]
    pub(crate) fn says(self, phrase: &str) -> Self {
        assert!(self.text.contains(phrase), "no {phrase:?} in:\n{}", self.text);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON in:\n{}", self.text))
    }
}

#[derive(Clone)]
pub(crate) struct Repo {
    pub(crate) home: Arc<TempDir>,
    pub(crate) root: PathBuf,
    pub(crate) model: Arc<Server>,
    env: BTreeMap<String, String>,
}

impl Repo {
    /// A repository on `main` with one commit, and a stand-in model of its own.
    pub(crate) fn new() -> Self {
        Self::init(&[])
    }

    pub(crate) fn init(flags: &[&str]) -> Self {
        let (home, model) = (Arc::new(tempfile::tempdir().unwrap()), Arc::new(Server::start()));
        let config = "[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[gc]\nauto = 0\n[maintenance]\nauto = false\n";
        fs::write(home.path().join(".gitconfig"), config).unwrap();
        let inherited = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths(
            Path::new(BINARY).parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&inherited)),
        );
        let (openai, path) = (format!("{}/v1", model.url), path.unwrap());
        let env = [
            ("PATH", path.to_str().unwrap()),
            ("HOME", home.path().to_str().unwrap()),
            ("GIT_CONFIG_NOSYSTEM", "1"),
            ("GIT_CEILING_DIRECTORIES", home.path().to_str().unwrap()),
            ("LLM_PROVIDER", "ollama"),
            ("OLLAMA_HOST", &model.url),
            ("OPENAI_BASE_URL", &openai),
        ];
        let mut env: BTreeMap<String, String> = env.map(|(name, value)| (name.to_owned(), value.to_owned())).into();
        env.extend(
            ["SYSTEMROOT", "TEMP", "TMP"].iter().filter_map(|name| Some((name.to_string(), std::env::var(name).ok()?))),
        );
        let repo = Self { root: PathBuf::new(), home, model, env }.at("repo");
        repo.git(&[&["init", "-q"], flags].concat());
        repo.commit("README.md", "# Project\n");
        repo
    }

    /// The same home, model and environment, in another folder of the home.
    pub(crate) fn at(&self, folder: &str) -> Self {
        let root = self.home.path().join(folder);
        fs::create_dir_all(&root).unwrap();
        Self { root, ..self.clone() }
    }

    pub(crate) fn with(&self, name: &str, value: &str) -> Self {
        let mut changed = self.clone();
        changed.env.insert(name.to_owned(), value.to_owned());
        changed
    }

    /// The same with a shell script called `name` first on the `PATH`.
    #[cfg(unix)]
    pub(crate) fn with_program(&self, name: &str, script: &str) -> Self {
        let programs = self.at("programs");
        programs.write(name, format!("#!/bin/sh\n{script}\n")).run("chmod", &["+x", name]).exits(0);
        self.with("PATH", &format!("{}:{}", programs.root.display(), self.env["PATH"]))
    }

    pub(crate) fn command(&self, program: &str, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(&self.root).env_clear().envs(&self.env).stdin(Stdio::null());
        command
    }

    pub(crate) fn run(&self, program: &str, args: &[&str]) -> Output {
        Output::of(&mut self.command(program, args))
    }

    /// Runs image-namer with these space-separated arguments.
    pub(crate) fn namer(&self, args: &str) -> Output {
        self.run(BINARY, &args.split(' ').collect::<Vec<_>>())
    }

    #[track_caller]
    pub(crate) fn git(&self, args: &[&str]) -> String {
        self.run("git", args).exits(0).stdout
    }

    pub(crate) fn write(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        let file = self.root.join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, content).unwrap();
        self
    }

    pub(crate) fn stage(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        self.write(path, content).git(&["--literal-pathspecs", "add", "--", path]);
        self
    }

    pub(crate) fn commit(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        self.stage(path, content).commit_staged()
    }

    pub(crate) fn commit_staged(&self) -> &Self {
        self.git(&["commit", "-q", "--no-verify", "-m", "work"]);
        self
    }

    #[track_caller]
    pub(crate) fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    #[track_caller]
    pub(crate) fn blob(&self, spec: &str) -> Vec<u8> {
        let done = self.command("git", &["cat-file", "blob", spec]).output().unwrap();
        assert!(done.status.success(), "Git has no {spec}");
        done.stdout
    }

    pub(crate) fn status(&self) -> String {
        self.git(&["status", "--porcelain"])
    }

    /// Every work-tree path that holds these bytes.
    pub(crate) fn paths_of(&self, content: &[u8]) -> Vec<String> {
        let walk = walkdir::WalkDir::new(&self.root)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| entry.file_name() != ".git");
        let files =
            walk.flatten().filter(|entry| entry.file_type().is_file() && fs::read(entry.path()).unwrap() == content);
        files.map(|entry| entry.path().strip_prefix(&self.root).unwrap().to_string_lossy().replace('\\', "/")).collect()
    }

    /// The one path that holds these bytes.
    #[track_caller]
    pub(crate) fn path_of(&self, content: &[u8]) -> String {
        let mut paths = self.paths_of(content);
        assert_eq!(paths.len(), 1, "{paths:?}");
        paths.remove(0)
    }
}
