//! The names that are taken, compared without case.
//!
//! A name stays taken even if its image moves away, so no move depends on another.

use std::collections::{HashMap, HashSet};

use super::{Destination, Gate, Hold, MoveGrant, Restoring, RunKind, Target, Wish};
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::refs::{self, IMPLIED_EXTENSIONS, VECTOR_EXTENSIONS};

pub(super) struct TakenNames<'a> {
    gate: &'a Gate<'a>,
    /// For each name, the folders that have it.
    folders: HashMap<Key, HashSet<Key>>,
    /// For each new name, the folders in which links need it to stay unique.
    scopes: HashMap<Key, HashSet<Key>>,
    /// For each wanted path, the last number that was given out: 3 once `fox-3.png` is claimed for `fox.png`.
    reached: HashMap<Key, usize>,
    /// The folders whose files on disk have been taken in.
    listed: HashSet<String>,
    restoring: &'a Restoring,
}

impl<'a> TakenNames<'a> {
    pub(super) fn new(gate: &'a Gate<'a>, restoring: &'a Restoring) -> Self {
        let (folders, scopes, reached, listed) = Default::default();
        let mut names = Self { gate, folders, scopes, reached, listed, restoring };
        let images = &gate.findings.images;
        let extensions = images.iter().map(|image| paths::last_extension(&image.path)).chain(VECTOR_EXTENSIONS);
        let extensions: HashSet<String> = extensions.map(str::to_lowercase).collect();
        let may_clash = |path: &&RepoPath| extensions.contains(&paths::last_extension(path).to_lowercase());
        for path in gate.snapshot.files.iter().filter(may_clash) {
            names.take(path);
        }
        // A commit may give the name of a picture that it deletes to another, unless only the real index has that picture.
        let is_uncommitted = |path: &&RepoPath| {
            let staged = gate.snapshot.indexes.last().and_then(|real| real.get(path)).map(|entry| entry.id.clone());
            gate.workspace.repo.as_ref().is_some_and(|repo| repo.blob_at("HEAD", path) != staged)
        };
        for path in gate.snapshot.leaving.iter().filter(may_clash).filter(is_uncommitted) {
            names.take(path);
        }
        names
    }

    fn take(&mut self, path: &str) {
        self.folders.entry(Key::of(paths::name(path))).or_default().insert(Key::of(paths::folder(path)));
    }

    fn is_taken(&self, path: &str) -> bool {
        if self.restoring.unstaged.contains(path) {
            return false;
        }
        // If `a.png` stood beside `A.png` before the run, an undo may put it back there. Only `a.png` itself is in its way.
        if self.restoring.twins.iter().any(|twin| twin.as_str() == path) {
            return self.gate.snapshot.has(self.gate.workspace, path);
        }
        self.folders
            .get(&Key::of(paths::name(path)))
            .is_some_and(|folders| folders.contains(&Key::of(paths::folder(path))))
    }

    /// Whether no link that goes by name could take a file for another, or another for it, once it has moved `from`
    /// where it is to `path`.
    fn is_unique(&self, from: &str, path: &str, scope: Option<&Key>) -> bool {
        let name = Key::of(paths::name(path));
        // A file that only changes its folder is no namesake of itself.
        let is_itself =
            |folder: &Key| paths::name(from) == paths::name(path) && *folder == Key::of(paths::folder(from));
        let has_namesake = scope
            .zip(self.folders.get(&name))
            .is_some_and(|(scope, folders)| folders.iter().any(|folder| folder.is_within(scope) && !is_itself(folder)));
        let intrudes = self
            .scopes
            .get(&name)
            .is_some_and(|scopes| paths::ancestors(path).any(|folder| scopes.contains(&Key::of(folder))));
        !has_namesake && !intrudes
    }

    /// The new path for an image, and then those of its `followers`.
    pub(super) fn claim(&mut self, wish: &Wish, followers: &[usize]) -> MoveGrant {
        let (gate, facts) = (self.gate, &self.gate.findings.images[wish.image]);
        let scopes =
            gate.findings.family_links(wish.image).filter_map(|(_, mention, _)| mention.scope()).chain(&facts.vault);
        let scope = scopes.min_by_key(|scope| scope.len()).map(|scope| Key::of(scope));
        let destinations = match &wish.target {
            Target::Path(to) | Target::WithFolder(to) if Key::of(to) == Key::of(&facts.path) => {
                return Err(Hold::CaseOnly);
            }
            // Its neighbours are the same as before, even those whose names differ from its own only in case.
            Target::WithFolder(to) if !gate.snapshot.has(gate.workspace, to) => vec![(wish.image, to.clone())],
            Target::Path(to) | Target::WithFolder(to) => {
                let destinations = self.destinations(wish.image, followers, to)?;
                let needed =
                    |(member, to): &(usize, RepoPath)| [vec![to.to_string()], self.rivals(*member, to)].concat();
                // An undo brings the rivals back too, each by a wish of its own.
                let is_undo = gate.run_kind == RunKind::Undo;
                let paths = if is_undo { vec![to.to_string()] } else { destinations.iter().flat_map(needed).collect() };
                if let Some(taken) = paths.into_iter().find(|path| self.is_taken(path)) {
                    return Err(Hold::Taken(taken));
                }
                destinations
            }
            Target::Named(destination) => self.first_free(wish.image, followers, destination, scope.as_ref())?,
        };
        for (member, to) in &destinations {
            self.scopes.entry(Key::of(paths::name(to))).or_default().extend(scope.clone());
            self.take(to);
            if wish.target.path().is_none() {
                for rival in self.rivals(*member, to) {
                    self.take(&rival);
                }
            }
        }
        Ok(destinations)
    }

    /// The paths with the lowest number after the stem for which the whole family has room.
    fn first_free(
        &mut self,
        image: usize,
        followers: &[usize],
        destination: &Destination,
        scope: Option<&Key>,
    ) -> MoveGrant {
        let path = self.gate.path(image);
        let mark = refs::kept_mark(path, !followers.is_empty());
        let (stem, ending) = (self.gate.respelled(image, destination, mark)?, [mark, paths::extension(path)].concat());
        let in_folder = RepoPath::listed(paths::join(destination.folder_for(path), paths::name(path)));
        let series = Key::of(&paths::with_stem(&in_folder, &stem.to_string()));
        let mut number = self.reached.get(&series).copied().unwrap_or(1);
        loop {
            let to = in_folder.with_name(&stem.file_name(number, &ending));
            if to == *path {
                return Err(Hold::HasTheName);
            }
            let destinations = self.destinations(image, followers, &to)?;
            // A file such as `login.de.png` that is there already would be taken for a version of this picture.
            let gains_relative = refs::marked_versions(&self.gate.snapshot.files, &to).next().is_some();
            let is_free = |(member, to): &(usize, RepoPath)| {
                !self.is_taken(to)
                    && self.is_unique(self.gate.path(*member), to, scope)
                    && !self.rivals(*member, to).iter().any(|rival| self.is_taken(rival))
            };
            if !gains_relative && destinations.iter().all(is_free) {
                self.reached.insert(series, number);
                return Ok(destinations);
            }
            number += 1;
        }
    }

    /// The gate's destinations, once all that lies in their folders is known to be taken.
    fn destinations(&mut self, image: usize, followers: &[usize], to: &RepoPath) -> MoveGrant {
        let destinations = self.gate.destinations(image, followers, to)?;
        for folder in destinations.iter().map(|(_, to)| paths::folder(to)) {
            if self.listed.insert(folder.to_owned()) {
                // Ignored files are in no snapshot.
                for path in self.gate.workspace.listing(folder) {
                    self.take(&path);
                }
            }
        }
        Ok(destinations)
    }

    /// The files that a link without an extension could take for the image, if that is at this path.
    fn rivals(&self, image: usize, path: &str) -> Vec<String> {
        if !self.gate.findings.usage(image).is_linked_by_stem {
            return Vec::new();
        }
        let beside = |extension: &&str| paths::with_extension(path, extension);
        let mut rivals: Vec<String> = VECTOR_EXTENSIONS.iter().chain(&IMPLIED_EXTENSIONS).map(beside).collect();
        // LaTeX takes a PDF from any folder of `\graphicspath` before a PNG from the first.
        if paths::stem(path) != paths::stem(self.gate.path(image)) {
            let names = VECTOR_EXTENSIONS.map(|extension| [paths::stem(path), extension].concat());
            for name in names {
                let folders = self.folders.get(&Key::of(&name)).into_iter().flatten();
                rivals.extend(folders.take(1).map(|folder| paths::join(folder.as_str(), &name)));
            }
        }
        rivals
    }
}
