//! Turns proposed names into a plan. It changes nothing.

use std::collections::{HashMap, HashSet};

use super::manifest::{Image, Source, Status};
use super::relink::{Spellings, relink, spell};
use super::{Move, Plan, Rules};
use crate::base::key::key;
use crate::base::paths;
use crate::naming::{Namer, Outcome, rubric};
use crate::refs::Meaning;
use crate::workspace::{Findings, Snapshot};

/// An image and what is proposed for it.
pub(crate) struct Proposal {
    pub(crate) path: String,
    pub(crate) sha256: Option<String>,
    pub(crate) correlation_id: String,
    pub(crate) outcome: Outcome,
    /// Its number in the findings, if it was scanned for.
    pub(crate) scanned_as: Option<usize>,
    /// Whether the stem is taken as it is, with no number after a clash.
    pub(crate) is_exact: bool,
}

/// The plan, and the manifest's row for each proposal. Proposals come in path order.
pub(crate) fn build(
    proposals: Vec<Proposal>,
    findings: &Findings,
    snapshot: &Snapshot,
    rules: &Rules<'_>,
) -> (Plan, Vec<Image>) {
    let mut names = Names::new(snapshot, findings, rules);
    let (mut moves, mut numbers, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    for proposal in proposals {
        let mut row = Image {
            path: proposal.path.clone(),
            sha256: proposal.sha256.clone(),
            correlation_id: proposal.correlation_id.clone(),
            ..Image::default()
        };
        (row.status, row.reason, row.source) = match (&proposal.outcome, proposal.scanned_as) {
            (Outcome::Keep { reason, by }, _) => (Status::Kept, reason.clone(), by.map_or(Source::Rule, source)),
            (Outcome::Hold(reason), _) => (Status::Held, reason.clone(), Source::Rule),
            (Outcome::Fail(reason), _) => (Status::Failed, reason.clone(), Source::Rule),
            (Outcome::Rename { .. }, None) => {
                (Status::Held, "its references were not looked for".to_owned(), Source::Rule)
            }
            (Outcome::Rename { stem, reason, by }, Some(image)) => {
                match rules
                    .hold(&proposal.path, image, findings, snapshot)
                    .map_or_else(|| names.claim(&proposal, stem, image), Err)
                {
                    Err(hold) => (Status::Held, hold, Source::Rule),
                    Ok(to) => {
                        let staged = snapshot.entry(&proposal.path).map(|entry| (entry.mode, entry.id.clone()));
                        row.new_path = Some(to.clone());
                        moves.push(Move { from: proposal.path, to, staged });
                        numbers.push(image);
                        (Status::Renamed, reason.clone(), source(*by))
                    }
                }
            }
        };
        rows.push(row);
    }
    (relink(moves, &numbers, findings, rules.relink_below, &Spellings::default()), rows)
}

fn source(namer: Namer) -> Source {
    match namer {
        Namer::Model => Source::Model,
        Namer::Builtin => Source::Builtin,
        Namer::Cache => Source::Cache,
        Namer::User => Source::User,
    }
}

/// The names that are taken, compared without case. A name stays taken even if its image moves away, so no
/// move depends on another.
struct Names<'a> {
    findings: &'a Findings,
    rules: &'a Rules<'a>,
    /// For each name, the folders that have it.
    folders: HashMap<String, HashSet<String>>,
    /// For each new name, the folders in which links need it to stay unique.
    scopes: HashMap<String, Vec<String>>,
    /// The number that each folder's stem has got to.
    reached: HashMap<(String, String), usize>,
    listed: HashSet<String>,
}

impl<'a> Names<'a> {
    fn new(snapshot: &Snapshot, findings: &'a Findings, rules: &'a Rules<'a>) -> Self {
        let mut names = Self {
            findings,
            rules,
            folders: HashMap::new(),
            scopes: HashMap::new(),
            reached: HashMap::new(),
            listed: HashSet::new(),
        };
        snapshot
            .files
            .iter()
            .filter(|path| crate::picture::is_image_path(path))
            .for_each(|path| names.take(paths::folder(path), paths::name(path)));
        names
    }

    fn take(&mut self, folder: &str, name: &str) {
        self.folders.entry(key(name)).or_default().insert(key(folder));
    }

    /// The new path for an image, or the reason to hold it.
    fn claim(&mut self, proposal: &Proposal, stem: &str, image: usize) -> Result<String, String> {
        let (folder, extension) = (paths::folder(&proposal.path), paths::extension(&proposal.path));
        if self.listed.insert(folder.to_owned()) {
            // Ignored files are in no snapshot.
            for file in std::fs::read_dir(self.rules.workspace.os_path(folder)).into_iter().flatten().flatten() {
                self.take(folder, &paths::from_os_str(file.file_name()));
            }
        }
        let links = || {
            self.findings.mentions(image).filter_map(|(page, mention)| {
                if let Meaning::Link(link) = &mention.meaning { Some((page, mention, link)) } else { None }
            })
        };
        let scopes = links().filter_map(|(.., link)| link.scope.as_ref()).chain(&self.findings.vaults[image]);
        let (scope, folder_key) = (scopes.min_by_key(|scope| scope.len()).map(|scope| key(scope)), key(folder));
        let is_free = |name: &String| {
            let clashes = |others: &HashSet<String>| {
                others.contains(&folder_key)
                    || scope.as_ref().is_some_and(|scope| others.iter().any(|other| paths::is_within(other, scope)))
            };
            let intrudes = |scopes: &Vec<String>| scopes.iter().any(|scope| paths::is_within(&folder_key, scope));
            !self.folders.get(&key(name)).is_some_and(clashes) && !self.scopes.get(&key(name)).is_some_and(intrudes)
        };
        let series = (folder_key.clone(), format!("{stem}{extension}"));
        let first = self.reached.get(&series).copied().unwrap_or(1);
        let (number, name) = if proposal.is_exact {
            Some((1, series.1.clone())).filter(|(_, name)| is_free(name))
        } else {
            (first..).map(|number| (number, rubric::file_name(stem, number, extension))).find(|(_, name)| is_free(name))
        }
        .ok_or_else(|| format!("another file is already called {stem}{extension}"))?;
        let unspellable = links().find(|(page, _, link)| spell(page, link.style, &name).is_none());
        if let Some((page, mention, _)) =
            unspellable.filter(|_| self.rules.relink_below.is_some() && !self.rules.overrides(&proposal.path))
        {
            return Err(format!("{}:{}: this kind of link cannot spell {name}", page.path, mention.line));
        }
        self.reached.insert(series, number);
        self.scopes.entry(key(&name)).or_default().extend(scope);
        self.take(folder, &name);
        Ok(paths::join(folder, &name))
    }
}
