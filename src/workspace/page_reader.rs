//! Scans one file in each of its copies: in the work tree, and in each index.

use std::io::{self, Read};
use std::sync::Mutex;

use super::findings::{Unreadable, Unsearched};
use super::scan_memo::{FoundPages, Summaries};
use super::{Location, Page, Snapshot, View, Workspace, fingerprint};
use crate::base::limits::PAGE_BYTES;
use crate::base::text::Encoding;
use crate::base::{IoContext, RepoPath, Result, disk, lock, paths};
use crate::git::IndexEntry;
use crate::memo::Digest;
use crate::picture::{is_image_path, lfs_pointer};
use crate::refs::{self, Disk as _, Doubt, Mention, Scanner};

pub(super) struct PageReader<'a, 's> {
    pub(super) workspace: &'a Workspace,
    pub(super) snapshot: &'a Snapshot,
    pub(super) scanner: &'a (dyn Fn() -> Result<&'a Scanner<'s>> + Sync),
    pub(super) summaries: Option<Summaries>,
    pub(super) found_before: FoundPages<'a>,
    pub(super) unsearched: Mutex<Vec<Unsearched>>,
}

/// The versions of one file that mention an image, as far as its copies have been read.
struct Versions {
    pages: Vec<Page>,
    /// The file's stamp, for as long as the pages follow from its bytes alone and so may be remembered.
    stamp: Option<Digest>,
}

impl PageReader<'_, '_> {
    /// Takes a file's versions from the memo if that has them, and else reads its copies.
    fn versions(&self, path: &RepoPath) -> Result<Vec<Page>> {
        let staged = self.snapshot.entry(path);
        let is_staged_one = |entry: &IndexEntry| staged.is_some_and(|first| first.id == entry.id);
        let has_one_version = self.snapshot.indexes.len() == 1 || self.snapshot.staged_copies(path).all(is_staged_one);
        let stamp =
            if has_one_version { staged.and_then(|entry| self.snapshot.stamp_of(self.workspace, entry)) } else { None };
        if let Some(stamp) = stamp {
            if self.summaries.as_ref().is_some_and(|summaries| summaries.rule_out(path, stamp)) {
                return Ok(Vec::new());
            }
            if let Some(pages) = self.found_before.get(stamp) {
                return Ok(pages);
            }
        }

        let mut versions = Versions { pages: Vec::new(), stamp };
        self.read_copy(path, Location::Disk, &mut versions)?;
        // If a file is unchanged and mentions nothing, neither does its staged blob. That spares reading nearly all blobs.
        let is_staged_one_empty =
            versions.pages.is_empty() && staged.is_some_and(|entry| self.snapshot.is_clean(entry));
        for entry in self.snapshot.staged_copies(path) {
            let location = Location::Blob(entry.id.clone());
            let is_known = (is_staged_one_empty && is_staged_one(entry))
                || versions.pages.iter().any(|page| page.locations.contains(&location));
            if !is_known {
                self.read_copy(path, location, &mut versions)?;
            }
        }
        if let Some(stamp) = versions.stamp {
            self.found_before.put(stamp, &versions.pages);
        }
        Ok(versions.pages)
    }

    /// The versions of one file that mention an image, with a doubt in the place of each link that cannot be rewritten.
    pub(super) fn pages(&self, path: &RepoPath) -> Result<Vec<Page>> {
        let mut pages = self.versions(path)?;
        // A copy that the commit under way replaces is out of date. Its links follow in case that commit is refused, but
        // a mention that its author has taken out holds no image.
        for page in pages.iter_mut().filter(|page| page.is_superseded(self.snapshot)) {
            page.mentions.retain(|mention| mention.link().is_some());
        }
        pages.retain(|page| !page.mentions.is_empty());
        if let Some(obstacle) = self.obstacle(path, &pages)? {
            for mention in pages.iter_mut().flat_map(|page| &mut page.mentions) {
                mention.cannot_be_rewritten(obstacle);
            }
        }
        Ok(pages)
    }

    /// A symbolic link to a file that is not scanned in its own right shows that file's text, which is not ours to change.
    pub(super) fn linked_page(&self, path: &RepoPath, view: &View<'_>) -> Result<Vec<Page>> {
        let is_unlisted = view.real_path(path).is_some_and(|real| real.is_none_or(|real| !self.snapshot.lists(&real)));
        if !is_unlisted {
            return Ok(Vec::new());
        }
        let target = dunce::canonicalize(self.workspace.os_path(path));
        let Ok(bytes) = target.and_then(|file| disk::read(&file, PAGE_BYTES)) else { return Ok(Vec::new()) };
        Ok(Vec::from_iter(self.read_only(path, &bytes, Doubt::Linked)?))
    }

    /// Scans `bytes`, which stand for the file but cannot be written to it.
    fn read_only(&self, path: &RepoPath, bytes: &[u8], doubt: Doubt) -> Result<Option<Page>> {
        let Some((encoding, mut mentions)) = (self.scanner)()?.scan(path, bytes) else { return Ok(None) };
        for mention in &mut mentions {
            mention.cannot_be_rewritten(doubt);
        }
        Ok(Some(Page { path: path.to_owned(), locations: vec![Location::Disk], fingerprint: 0, encoding, mentions }))
    }

    /// A file of an unknown kind that cannot be read is most likely data.
    fn could_not_search(&self, path: &RepoPath, why: Unreadable) {
        if refs::is_known_text(path) {
            lock(&self.unsearched).push(Unsearched { path: path.to_owned(), why });
        }
    }

    /// The page that a Git LFS pointer stands for, if its content is on this machine.
    fn behind_pointer(&self, path: &RepoPath, sha256: &str) -> Result<Option<Page>> {
        let Some(repo) = &self.workspace.repo else { return Ok(None) };
        if !refs::is_known_text(path) {
            return Ok(None);
        }
        if let Some(bytes) = repo.lfs_object(sha256).and_then(|file| disk::read(&file, PAGE_BYTES).ok()) {
            return self.read_only(path, &bytes, Doubt::Filtered);
        }
        // An SVG in Git LFS is a picture, and hardly ever links another.
        if !is_image_path(path) {
            self.could_not_search(path, Unreadable::LfsPointer);
        }
        Ok(None)
    }

    /// Why the file cannot be rewritten.
    fn obstacle(&self, path: &RepoPath, pages: &[Page]) -> Result<Option<Doubt>> {
        let Some(first) = pages.first() else { return Ok(None) };
        let staged = self.snapshot.entry(path);
        if staged.is_some_and(|entry| entry.unmerged) {
            return Ok(Some(Doubt::Conflict));
        }
        // If the staged copy lacks the mentions, a filter such as git-crypt may have made it something else.
        let is_only_on_disk = staged.is_some() && pages.len() == 1 && first.locations == [Location::Disk];
        if is_only_on_disk
            && let Some(repo) = &self.workspace.repo
            && repo.is_filtered(path)?
        {
            return Ok(Some(Doubt::Filtered));
        }
        let is_locked =
            first.locations[0] == Location::Disk && !disk::is_writable(&self.workspace.os_path(paths::folder(path)));
        Ok(is_locked.then_some(Doubt::ReadOnly))
    }

    /// Scans one copy and adds it to the `versions`, unless one of those has the same bytes and can take it in.
    fn read_copy(&self, path: &RepoPath, location: Location, versions: &mut Versions) -> Result<()> {
        let bytes = match self.workspace.read(path, &location, PAGE_BYTES) {
            Ok(bytes) => bytes,
            Err(error) => {
                versions.stamp = None;
                versions.pages.extend(self.after_failed_read(path, location, error)?);
                return Ok(());
            }
        };
        // The staged copy of a filtered page is not the page, where the work tree has that.
        let stands_alone = || location == Location::Disk || !self.workspace.has_file(path);
        if let Some(sha256) = lfs_pointer(&bytes) {
            versions.stamp = None;
            if stands_alone() {
                versions.pages.extend(self.behind_pointer(path, &sha256)?);
            }
            return Ok(());
        }
        if bytes.starts_with(b"\0GITCRYPT") && stands_alone() {
            versions.stamp = None;
            self.could_not_search(path, Unreadable::Encrypted);
        }
        if let (Location::Disk, Some(stamp), Some(summaries)) = (&location, versions.stamp, &self.summaries) {
            summaries.add(path, stamp, &bytes);
        }
        if let Some(same) = versions.pages.iter_mut().find(|page| page.fingerprint == fingerprint(&bytes)) {
            same.locations.push(location);
        } else if let Some((encoding, mentions)) = (self.scanner)()?.scan(path, &bytes) {
            versions.pages.extend(self.page(path, location, fingerprint(&bytes), encoding, mentions));
        }
        Ok(())
    }

    /// What can be said of a copy that could not be read whole.
    fn after_failed_read(&self, path: &RepoPath, location: Location, error: io::Error) -> Result<Option<Page>> {
        use io::ErrorKind::{FileTooLarge, PermissionDenied};
        if error.kind() == FileTooLarge {
            let mentions = self.skim((self.scanner)()?, path, &location).doing("read", &paths::to_os(path))?;
            return Ok(self.page(path, location, 0, Encoding::Utf8, mentions));
        }
        if disk::is_no_file(&error) {
            return Ok(None);
        }
        if disk::is_in_use(&error) || (error.kind() == PermissionDenied && self.snapshot.entry(path).is_none()) {
            tracing::warn!("{path} cannot be read, so it is not searched for links");
            self.could_not_search(path, Unreadable::NoAccess);
            return Ok(None);
        }
        // An unread page could hold a link, so the run cannot go on.
        Err(error).doing("read", &paths::to_os(path))
    }

    /// `None` without a mention, or if the file lies behind a symbolic link to a folder and so is not the workspace's.
    fn page(
        &self,
        path: &RepoPath,
        location: Location,
        fingerprint: u64,
        encoding: Encoding,
        mentions: Vec<Mention>,
    ) -> Option<Page> {
        if mentions.is_empty() || (location == Location::Disk && !self.workspace.has_file(path)) {
            return None;
        }
        Some(Page { path: path.to_owned(), locations: vec![location], fingerprint, encoding, mentions })
    }

    fn skim(&self, scanner: &Scanner<'_>, path: &RepoPath, location: &Location) -> io::Result<Vec<Mention>> {
        let skim = |stream: &mut dyn Read| scanner.skim(stream);
        match (location, &self.workspace.repo) {
            (Location::Blob(id), Some(repo)) => repo.stream_blob(id, skim),
            _ => skim(&mut std::fs::File::open(self.workspace.os_path(path))?),
        }
    }
}
