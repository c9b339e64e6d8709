//! The names that are taken, compared without case.
//!
//! A name stays taken even if its image moves away, so no move depends on another.

use std::collections::{HashMap, HashSet};

use super::{Gate, Hold, Restoring, Target, Verdict, Wish};
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::naming::rubric;

pub(super) struct Names<'a> {
    gate: &'a Gate<'a>,
    /// For each name, the folders that have it.
    folders: HashMap<Key, HashSet<Key>>,
    /// For each new name, the folders in which links need it to stay unique.
    scopes: HashMap<Key, HashSet<Key>>,
    /// The number that each path has got to.
    reached: HashMap<Key, usize>,
    listed: HashSet<String>,
    restoring: &'a Restoring,
}

impl<'a> Names<'a> {
    pub(super) fn new(gate: &'a Gate<'a>, restoring: &'a Restoring) -> Self {
        let (folders, scopes, reached, listed) = Default::default();
        let mut names = Self { gate, folders, scopes, reached, listed, restoring };
        let images = &gate.findings.images;
        let extensions: HashSet<String> =
            images.iter().map(|image| paths::last_extension(&image.path).to_lowercase()).collect();
        let may_clash = |path: &&RepoPath| extensions.contains(&paths::last_extension(path).to_lowercase());
        gate.snapshot.files.iter().filter(may_clash).for_each(|path| names.take(path));
        // A commit may give the name of a picture that it deletes to another, unless only the real index has that picture.
        let is_uncommitted = |path: &&RepoPath| {
            let staged = gate.snapshot.indexes.last().and_then(|real| real.get(path)).map(|entry| entry.id.clone());
            gate.workspace.repo.as_ref().is_some_and(|repo| repo.blob_at("HEAD", path) != staged)
        };
        gate.snapshot.leaving.iter().filter(may_clash).filter(is_uncommitted).for_each(|path| names.take(path));
        names
    }

    fn take(&mut self, path: &str) {
        self.folders.entry(Key::of(paths::name(path))).or_default().insert(Key::of(paths::folder(path)));
    }

    fn is_taken(&self, path: &str) -> bool {
        if self.restoring.unstaged.contains(path) {
            return false;
        }
        // Only a file of exactly that name takes such a path.
        if self.restoring.twins.iter().any(|twin| twin.as_str() == path) {
            return self.gate.snapshot.has(self.gate.workspace, path);
        }
        self.folders
            .get(&Key::of(paths::name(path)))
            .is_some_and(|folders| folders.contains(&Key::of(paths::folder(path))))
    }

    /// Whether no link that goes by name could take the file at `path` for another, or another for it.
    fn is_unique(&self, path: &str, scope: Option<&Key>) -> bool {
        let name = Key::of(paths::name(path));
        let has_namesake = scope
            .zip(self.folders.get(&name))
            .is_some_and(|(scope, folders)| folders.iter().any(|folder| folder.is_within(scope)));
        let intrudes = self
            .scopes
            .get(&name)
            .is_some_and(|scopes| paths::ancestors(path).any(|folder| scopes.contains(&Key::of(folder))));
        !has_namesake && !intrudes
    }

    /// The new path for an image, and room for its `drawing` beside it.
    pub(super) fn claim(&mut self, wish: &Wish, drawing: Option<usize>) -> Verdict {
        let facts = &self.gate.findings.images[wish.image];
        let folder = paths::folder(wish.target.path().unwrap_or(&facts.path));
        if self.listed.insert(folder.to_owned()) {
            // Ignored files are in no snapshot.
            self.gate.workspace.listing(folder).iter().for_each(|path| self.take(path));
        }
        let needed = |to: &RepoPath| [Some(to.to_owned()), drawing.map(|_| to.drawing())].into_iter().flatten();
        let scopes =
            self.gate.findings.links(wish.image).filter_map(|(_, mention, _)| mention.scope()).chain(&facts.vault);
        let scope = scopes.min_by_key(|scope| scope.len()).map(|scope| Key::of(scope));
        let to = match &wish.target {
            Target::Path(to) | Target::WithFolder(to) if Key::of(to) == Key::of(&facts.path) => {
                return Err(Hold::CaseOnly);
            }
            // Its neighbours are the same as before, even those whose names differ from its own only in case.
            Target::WithFolder(to) if !self.gate.snapshot.has(self.gate.workspace, to) => to.clone(),
            Target::Path(to) | Target::WithFolder(to) => needed(to)
                .find(|path| self.is_taken(path))
                .map_or_else(|| Ok(to.clone()), |taken| Err(Hold::Taken(taken.into())))?,
            Target::Stem(stem) => {
                let series = Key::of(&paths::with_stem(&facts.path, stem));
                let mut number = self.reached.get(&series).copied().unwrap_or(1);
                let numbered = |number: usize| {
                    facts.path.with_name(&rubric::file_name(stem, number, paths::extension(&facts.path)))
                };
                while needed(&numbered(number))
                    .any(|path| self.is_taken(&path) || !self.is_unique(&path, scope.as_ref()))
                {
                    number += 1;
                }
                self.reached.insert(series, number);
                numbered(number)
            }
        };
        self.scopes.entry(Key::of(paths::name(&to))).or_default().extend(scope);
        needed(&to).for_each(|path| self.take(&path));
        Ok(to)
    }
}
