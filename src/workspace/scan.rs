//! Reads every text file once, in each of its copies, and gathers what `refs` finds in them.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::sync::Mutex;

use rayon::prelude::*;

use super::findings::{Facts, Findings, Unreadable, Unsearched};
use super::{Index, Location, Snapshot, View, Workspace};
use crate::base::limits::PAGE_BYTES;
use crate::base::text::Encoding;
use crate::base::{IoContext, RepoPath, Result, disk, lock, paths};
use crate::git::IndexRole;
use crate::picture::{is_image_path, lfs_pointer};
use crate::refs::{self, Disk as _, Doubt, Mention, Scanner, TiedFiles, Tree};

/// One version of a file that mentions an image. Work tree and index share a page where their bytes are the same.
#[derive(Clone, Debug)]
pub(crate) struct Page {
    pub(crate) path: RepoPath,
    pub(crate) locations: Vec<Location>,
    pub(crate) fingerprint: u64,
    pub(crate) encoding: Encoding,
    pub(crate) mentions: Vec<Mention>,
}

impl Page {
    /// `None` if no copy is what was scanned any longer.
    pub(crate) fn bytes(&self, workspace: &Workspace) -> Option<Vec<u8>> {
        let read = |location: &Location| workspace.read(&self.path, location, PAGE_BYTES).ok();
        self.locations.iter().filter_map(read).find(|bytes| fingerprint(bytes) == self.fingerprint)
    }

    /// Whether only the real index has this version, while the commit under way holds that and replaces the version.
    pub(crate) fn is_superseded(&self, snapshot: &Snapshot) -> bool {
        self.locations.iter().all(|copy| {
            let Location::Blob(blob) = copy else { return false };
            let has_it = |index: &&Index| index.get(&self.path).is_some_and(|entry| entry.id == *blob);
            snapshot.indexes.iter().filter(has_it).all(|index| index.role == IndexRole::Held)
        })
    }
}

/// Tells whether a page still has the bytes that were scanned.
pub(crate) fn fingerprint(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

/// Finds every mention of `images`, and of their kin. Links resolve as if the `absent` files were not there.
pub(crate) fn scan(workspace: &Workspace, snapshot: &Snapshot, images: &[&str], absent: &[&str]) -> Result<Findings> {
    find(workspace, snapshot, images, absent, false)
}

/// The same with [faint mentions](Scanner::counts_faint_mentions) too.
pub(super) fn scan_faintly(workspace: &Workspace, snapshot: &Snapshot, images: &[&str]) -> Result<Findings> {
    find(workspace, snapshot, images, &[], true)
}

fn find(
    workspace: &Workspace,
    snapshot: &Snapshot,
    images: &[&str],
    absent: &[&str],
    counts_faint_mentions: bool,
) -> Result<Findings> {
    if images.is_empty() {
        return Ok(Findings::default());
    }
    let view = View::new(workspace, snapshot).as_if(images, absent);
    let tied = TiedFiles::of(&Tree::new(view.files(), []), images);
    let all: Vec<&str> = [images, &tied.others].concat();
    let tree = Tree::for_images(view.files(), &all);
    let mut scanner = Scanner::new(&tree, &all)?;
    scanner.counts_faint_mentions = counts_faint_mentions;
    let reader = Reader { workspace, snapshot, scanner, unsearched: Mutex::default() };
    let read = |path: &RepoPath| {
        if view.symlinks.contains_key(path) { reader.linked_page(path, &view) } else { reader.pages(path) }
    };
    let files = snapshot.files.par_iter().chain(&snapshot.leaving).filter(|path| refs::may_mention(path));
    let pages: Vec<Vec<Page>> = files.map(read).collect::<Result<_>>()?;
    let mut pages: Vec<Page> = pages.into_iter().flatten().collect();
    pages.sort_by(|a, b| a.path.cmp(&b.path));
    let facts = |path: &&str| Facts {
        path: RepoPath::listed(*path),
        fixed: refs::fixed_name(path, &tree),
        vault: tree.vault_of(path).map(str::to_owned),
        ..Facts::default()
    };
    let unsearched = std::mem::take(&mut *lock(&reader.unsearched)).into_iter().min_by(|a, b| a.path.cmp(&b.path));
    let mut findings = Findings::new(pages, all.par_iter().map(facts).collect(), unsearched);
    findings.find_families(&tied, &all.iter().copied().zip(0..).collect());
    Ok(findings)
}

struct Reader<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    scanner: Scanner<'a>,
    unsearched: Mutex<Vec<Unsearched>>,
}

impl Reader<'_> {
    /// The versions of one file that mention an image.
    fn pages(&self, path: &RepoPath) -> Result<Vec<Page>> {
        let staged = self.snapshot.entry(path);
        let mut pages: Vec<Page> = self.page(path, Location::Disk, &mut [])?.into_iter().collect();
        let on_disk = pages.len();
        for entry in self.snapshot.staged_copies(path) {
            let location = Location::Blob(entry.id.clone());
            // A clean file that mentions nothing speaks for its blob, which spares nearly all inflating.
            let known_empty =
                on_disk == 0 && staged.is_some_and(|first| first.id == entry.id && self.snapshot.is_clean(first));
            if !known_empty && !pages.iter().any(|page| page.locations.contains(&location)) {
                let page = self.page(path, location, &mut pages)?;
                pages.extend(page);
            }
        }
        // A copy that the commit under way replaces is out of date. Its links follow in case that commit is refused, but
        // a mention that its author has taken out holds no image.
        for page in pages.iter_mut().filter(|page| page.is_superseded(self.snapshot)) {
            page.mentions.retain(|mention| mention.link().is_some());
        }
        pages.retain(|page| !page.mentions.is_empty());
        if let Some(obstacle) = self.obstacle(path, &pages)? {
            pages
                .iter_mut()
                .flat_map(|page| &mut page.mentions)
                .for_each(|mention| mention.cannot_be_rewritten(obstacle));
        }
        Ok(pages)
    }

    /// A symbolic link to a file that is not scanned in its own right shows that file's text, which is not ours to change.
    fn linked_page(&self, path: &RepoPath, view: &View<'_>) -> Result<Vec<Page>> {
        let is_unlisted = view.real_path(path).is_some_and(|real| real.is_none_or(|real| !self.snapshot.lists(&real)));
        let read = || disk::read(&dunce::canonicalize(self.workspace.os_path(path)).ok()?, PAGE_BYTES).ok();
        Ok(is_unlisted
            .then(read)
            .flatten()
            .and_then(|bytes| self.read_only(path, &bytes, Doubt::Linked))
            .into_iter()
            .collect())
    }

    /// Scans `bytes`, which stand for the file but cannot be written to it.
    fn read_only(&self, path: &RepoPath, bytes: &[u8], doubt: Doubt) -> Option<Page> {
        let (encoding, mut mentions) = self.scanner.scan(path, bytes)?;
        mentions.iter_mut().for_each(|mention| mention.cannot_be_rewritten(doubt));
        Some(Page { path: path.to_owned(), locations: vec![Location::Disk], fingerprint: 0, encoding, mentions })
    }

    /// A file of an unknown kind that cannot be read is most likely data.
    fn could_not_search(&self, path: &RepoPath, why: Unreadable) {
        if refs::is_known_text(path) {
            lock(&self.unsearched).push(Unsearched { path: path.to_owned(), why });
        }
    }

    /// The page that a Git LFS pointer stands for, if its content is on this machine.
    fn behind_pointer(&self, path: &RepoPath, sha256: &str) -> Option<Page> {
        let object = self.workspace.repo.as_ref().filter(|_| refs::is_known_text(path))?.lfs_object(sha256);
        match object.and_then(|file| disk::read(&file, PAGE_BYTES).ok()) {
            Some(bytes) => self.read_only(path, &bytes, Doubt::Filtered),
            // An SVG in Git LFS is a picture, and hardly ever links another.
            None if is_image_path(path) => None,
            None => {
                self.could_not_search(path, Unreadable::LfsPointer);
                None
            }
        }
    }

    /// Why the file cannot be rewritten.
    fn obstacle(&self, path: &RepoPath, pages: &[Page]) -> Result<Option<Doubt>> {
        let Some(first) = pages.first() else { return Ok(None) };
        let staged = self.snapshot.entry(path);
        let only_on_disk = staged.is_some() && pages.len() == 1 && first.locations == [Location::Disk];
        let repo = self.workspace.repo.as_ref().filter(|_| only_on_disk);
        Ok(if staged.is_some_and(|entry| entry.unmerged) {
            Some(Doubt::Conflict)
        } else if repo.map_or(Ok(false), |repo| repo.is_filtered(path))? {
            Some(Doubt::Filtered)
        } else {
            let is_locked = first.locations[0] == Location::Disk
                && !disk::is_writable(&self.workspace.os_path(paths::folder(path)));
            is_locked.then_some(Doubt::ReadOnly)
        })
    }

    /// Scans one copy, unless one of `known` has the same bytes and can take it in.
    fn page(&self, path: &RepoPath, location: Location, known: &mut [Page]) -> Result<Option<Page>> {
        use io::ErrorKind::{FileTooLarge, InvalidInput, NotADirectory, NotFound, PermissionDenied};
        let (encoding, mentions, fingerprint) = match self.workspace.read(path, &location, PAGE_BYTES) {
            Ok(bytes) => {
                // The staged copy of a filtered page is not the page, where the work tree has that.
                let stands_alone = || location == Location::Disk || !self.workspace.has_file(path);
                if let Some(sha256) = lfs_pointer(&bytes) {
                    return Ok(stands_alone().then(|| self.behind_pointer(path, &sha256)).flatten());
                } else if bytes.starts_with(b"\0GITCRYPT") && stands_alone() {
                    self.could_not_search(path, Unreadable::Encrypted);
                }
                let own = || fingerprint(&bytes);
                if let Some(same) = known.iter_mut().find(|page| page.fingerprint == own()) {
                    same.locations.push(location);
                    return Ok(None);
                }
                let Some((encoding, mentions)) = self.scanner.scan(path, &bytes) else { return Ok(None) };
                (encoding, mentions, own())
            }
            Err(error) if error.kind() == FileTooLarge => {
                (Encoding::Utf8, self.skim(path, &location).doing("read", &paths::to_os(path))?, 0)
            }
            Err(error) if matches!(error.kind(), NotFound | NotADirectory | InvalidInput) => return Ok(None),
            Err(error)
                if disk::is_in_use(&error)
                    || (error.kind() == PermissionDenied && self.snapshot.entry(path).is_none()) =>
            {
                tracing::warn!("{path} cannot be read, so it is not searched for links");
                self.could_not_search(path, Unreadable::NoAccess);
                return Ok(None);
            }
            // An unread page could hold a link, so the run cannot go on.
            Err(error) => return Err(error).doing("read", &paths::to_os(path)),
        };
        let is_inside = location != Location::Disk || self.workspace.has_file(path);
        Ok((is_inside && !mentions.is_empty()).then(|| Page {
            path: path.to_owned(),
            locations: vec![location],
            fingerprint,
            encoding,
            mentions,
        }))
    }

    fn skim(&self, path: &RepoPath, location: &Location) -> io::Result<Vec<Mention>> {
        let skim = |stream: &mut dyn Read| self.scanner.skim(stream);
        match (location, &self.workspace.repo) {
            (Location::Blob(id), Some(repo)) => repo.stream_blob(id, skim),
            _ => skim(&mut std::fs::File::open(self.workspace.os_path(path))?),
        }
    }
}
