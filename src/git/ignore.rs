//! What Git ignores, and by which rule.

use std::collections::{HashMap, HashSet};
use std::fmt;

use super::{Repo, user_files};
use crate::base::{RepoPath, Result, paths};

/// One line of an ignore file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IgnoreRule {
    pub(crate) file: String,
    line: usize,
    pub(crate) pattern: String,
}

impl IgnoreRule {
    /// The pattern as the root would have it, if it stands in `folder`: `*.json` in `a` is `a/**/*.json`.
    fn pattern_below(&self, folder: &str) -> String {
        let (negation, pattern) = self.pattern.split_at(usize::from(self.pattern.starts_with('!')));
        let any_depth = if pattern.trim_end_matches('/').contains('/') { "" } else { "**/" };
        format!("{negation}{folder}/{any_depth}{}", pattern.trim_start_matches('/'))
    }
}

impl fmt::Display for IgnoreRule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "`{}` at {}:{}", self.pattern, self.file, self.line)
    }
}

impl Repo {
    pub(crate) fn ignored(&self, files: &[RepoPath]) -> Result<HashSet<RepoPath>> {
        Ok(self.deciding_rules(files)?.into_keys().collect())
    }

    /// For each of `files` that is ignored, the rule that decides it. Others may match it too.
    pub(crate) fn deciding_rules(&self, files: &[RepoPath]) -> Result<HashMap<RepoPath, IgnoreRule>> {
        if files.is_empty() {
            return Ok(HashMap::new());
        }
        // A name that starts with a colon would be read as a pathspec's magic.
        let plain = files.iter().map(|file| format!("./{file}"));
        let answer = self.git(&["check-ignore", "--no-index", "--verbose", "-z", "--stdin"]).records(plain).ask()?;
        let fields: Vec<String> = answer.unwrap_or_default().split(|byte| *byte == 0).map(paths::from_bytes).collect();
        let read = |[file, line, pattern, path]: [String; 4]| {
            (
                RepoPath::listed(path.trim_start_matches("./")),
                IgnoreRule { file, line: line.parse().unwrap_or(0), pattern },
            )
        };
        Ok(fields.as_chunks().0.iter().cloned().map(read).filter(|(_, rule)| !rule.pattern.starts_with('!')).collect())
    }

    /// The user's rules, the clone's, the root's and those of `folders`, in that order, so that the weakest come first.
    pub(crate) fn ignore_rules(&self, folders: &[String]) -> Vec<IgnoreRule> {
        let chosen = self.git(&["config", "--path", "core.excludesFile"]).text().ok();
        let users = chosen.map(|file| paths::to_os(&file)).or_else(user_files::usual_ignore_file);
        let general = users.into_iter().chain([self.common_dir().join("info/exclude"), ".gitignore".into()]);
        let nested = folders.iter().map(|folder| paths::to_os(&format!("{folder}/.gitignore")));
        let mut rules = Vec::new();
        for file in general.chain(nested) {
            let text = paths::from_bytes(&std::fs::read(self.root.join(&file)).unwrap_or_default());
            let lines =
                text.lines().map(str::trim_end).zip(1..).filter(|(text, _)| !text.is_empty() && !text.starts_with('#'));
            let rule =
                |(text, line): (&str, usize)| IgnoreRule { file: paths::from_os(&file), line, pattern: text.into() };
            rules.extend(lines.map(rule));
        }
        rules
    }

    /// The files below `folder` that `rules` would ignore if there were no others. A rule that is not for the whole work
    /// tree has to stand in a folder above all of them.
    pub(crate) fn ignored_by(&self, rules: &[IgnoreRule], folder: &str) -> Result<Vec<String>> {
        let from_root = |rule: &IgnoreRule| match paths::folder(&rule.file) {
            home if !home.is_empty() && paths::is_within(folder, home) => rule.pattern_below(home),
            _ => rule.pattern.clone(),
        };
        let options: Vec<String> = rules.iter().map(|rule| format!("--exclude={}", from_root(rule))).collect();
        let options: Vec<&str> = options.iter().map(String::as_str).collect();
        self.git(&[&["ls-files", "--cached", "--others", "--ignored", "-z"], &options[..], &["--", folder]].concat())
            .list()
    }
}
