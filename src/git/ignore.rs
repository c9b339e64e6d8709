//! What Git ignores, and by which rule.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::PathBuf;

use super::Repo;
use crate::base::{Result, paths};

/// One line of an ignore file.
#[derive(Clone, Debug)]
pub(crate) struct IgnoreRule {
    pub(crate) file: String,
    line: usize,
    pub(crate) pattern: String,
}

impl fmt::Display for IgnoreRule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "`{}` at {}:{}", self.pattern, self.file, self.line)
    }
}

impl Repo {
    pub(crate) fn ignored(&self, files: &[String]) -> Result<HashSet<String>> {
        Ok(self.deciding_rules(files)?.into_keys().collect())
    }

    /// For each of `files` that is ignored, the rule that decides it. Others may match it too.
    pub(crate) fn deciding_rules(&self, files: &[String]) -> Result<HashMap<String, IgnoreRule>> {
        if files.is_empty() {
            return Ok(HashMap::new());
        }
        // A name that starts with a colon would be read as a pathspec's magic.
        let plain = files.iter().map(|file| format!("./{file}"));
        let answer = self.git(&["check-ignore", "--no-index", "--verbose", "-z", "--stdin"]).records(plain).ask()?;
        let fields: Vec<String> = answer.unwrap_or_default().split(|byte| *byte == 0).map(paths::from_bytes).collect();
        let read = |[file, line, pattern, path]: [String; 4]| {
            (path.trim_start_matches("./").to_owned(), IgnoreRule { file, line: line.parse().unwrap_or(0), pattern })
        };
        Ok(fields.as_chunks().0.iter().cloned().map(read).filter(|(_, rule)| !rule.pattern.starts_with('!')).collect())
    }

    /// The rules that hold for the whole work tree, weakest first: the user's, the clone's and the root's.
    pub(crate) fn top_rules(&self) -> Vec<IgnoreRule> {
        let usual = || {
            let settings = std::env::var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
            Some(settings.or_else(|| Some(std::env::home_dir()?.join(".config")))?.join("git/ignore"))
        };
        let chosen = self.git(&["config", "--path", "core.excludesFile"]).text().ok();
        let users = chosen.map(|file| paths::to_os(&file)).or_else(usual);
        let mut rules = Vec::new();
        for file in users.into_iter().chain([self.common_dir().join("info/exclude"), ".gitignore".into()]) {
            let text = paths::from_bytes(&std::fs::read(self.root.join(&file)).unwrap_or_default());
            let lines = text.lines().map(str::trim_end).zip(1..).filter(|(text, _)| !text.starts_with('#'));
            let rule =
                |(text, line): (&str, usize)| IgnoreRule { file: paths::from_os(&file), line, pattern: text.into() };
            rules.extend(lines.map(rule));
        }
        rules
    }

    /// The files below `folder` that `rules` would ignore if there were no others.
    pub(crate) fn ignored_by(&self, rules: &[IgnoreRule], folder: &str) -> Result<Vec<String>> {
        let options: Vec<String> = rules.iter().map(|rule| format!("--exclude={}", rule.pattern)).collect();
        let options: Vec<&str> = options.iter().map(String::as_str).collect();
        self.git(&[&["ls-files", "--cached", "--others", "--ignored", "-z"], &options[..], &["--", folder]].concat())
            .list()
    }
}
