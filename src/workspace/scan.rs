//! Reads every text file once, in each of its copies, and gathers what `refs` finds in them.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};

use rayon::prelude::*;

use super::{Snapshot, Source, Workspace};
use crate::base::limits::{PAGE_BYTES, SMALL_FILE_BYTES};
use crate::base::text::{self, Encoding};
use crate::base::{IoContext, Result, disk, paths};
use crate::refs::{self, Meaning, Mention, Scanner, Site, Tree};

/// One version of a file that mentions an image. Work tree and index share a page where their bytes are the same.
#[derive(Clone, Debug)]
pub(crate) struct Page {
    pub(crate) path: String,
    pub(crate) sources: Vec<Source>,
    pub(crate) fingerprint: u64,
    pub(crate) encoding: Encoding,
    pub(crate) mentions: Vec<Mention>,
}

/// What is known about the images of a scan, which are numbered as they were passed in.
#[derive(Default)]
pub(crate) struct Findings {
    /// In path order.
    pub(crate) pages: Vec<Page>,
    /// For each image, the positions of its mentions: a page, and a mention in that page.
    positions: Vec<Vec<(usize, usize)>>,
    /// For each image, the reason why its name is fixed, where no page is the cause.
    pub(crate) fixed: Vec<Option<String>>,
    /// For each image, the Obsidian vault around it.
    pub(crate) vaults: Vec<Option<String>>,
}

impl Findings {
    pub(crate) fn mentions(&self, image: usize) -> impl Iterator<Item = (&Page, &Mention)> {
        self.positions[image].iter().map(|(page, mention)| (&self.pages[*page], &self.pages[*page].mentions[*mention]))
    }
}

/// Tells whether a page still has the bytes that were scanned.
pub(crate) fn fingerprint(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

/// Finds every mention of `images`. Links resolve as if the `absent` files were not there.
pub(crate) fn scan(workspace: &Workspace, snapshot: &Snapshot, images: &[&str], absent: &[&str]) -> Result<Findings> {
    if images.is_empty() {
        return Ok(Findings::default());
    }
    let links = symlinks(workspace, snapshot);
    let exists = |path: &str| workspace.os_path(path).is_file();
    let tree = Tree::new(&snapshot.files, images, absent, &links, &exists);
    let site = || own_site(workspace, snapshot);
    let reader = Reader { workspace, snapshot, scanner: Scanner::new(&tree, images, &site)? };
    let readable = snapshot.files.par_iter().filter(|path| refs::may_mention(path) && !links.contains_key(*path));
    let pages: Vec<Vec<Page>> = readable.map(|path| reader.pages(path)).collect::<Result<_>>()?;
    let pages: Vec<Page> = pages.into_iter().flatten().collect();

    let mut positions = vec![Vec::new(); images.len()];
    for (page_number, page) in pages.iter().enumerate() {
        for (mention_number, mention) in page.mentions.iter().enumerate() {
            positions[mention.image].push((page_number, mention_number));
        }
    }
    let fixed = images.par_iter().map(|image| refs::fixed_name(image, &tree)).collect();
    let vaults = images.iter().map(|image| tree.vault_of(image).map(str::to_owned)).collect();
    Ok(Findings { pages, positions, fixed, vaults })
}

/// Each symbolic link with its target, relative to the link's folder.
fn symlinks(workspace: &Workspace, snapshot: &Snapshot) -> HashMap<String, String> {
    let target = |path: &String| {
        let staged = snapshot.entry(path);
        if staged.is_some_and(|entry| !entry.is_symlink() && snapshot.is_clean(entry)) {
            return None;
        }
        let target = match std::fs::read_link(workspace.os_path(path)) {
            Ok(target) if target.is_absolute() => format!("/{}", workspace.relative(&target).unwrap_or_default()),
            Ok(target) => paths::from_os(&target),
            Err(_) => {
                let blob = Source::Blob(staged.filter(|entry| entry.is_symlink())?.id.clone());
                paths::from_bytes(&workspace.read(path, &blob, SMALL_FILE_BYTES).ok()?)
            }
        };
        Some((path.clone(), target))
    };
    snapshot.files.par_iter().filter_map(target).collect()
}

fn own_site(workspace: &Workspace, snapshot: &Snapshot) -> Site {
    let read =
        |path: &String| Some((path.clone(), text::read(&workspace.read(path, &Source::Disk, SMALL_FILE_BYTES).ok()?)?));
    let settings: Vec<(String, String)> =
        snapshot.files.iter().filter(|path| Site::is_settings(path)).filter_map(read).collect();
    Site::new(&workspace.repo.as_ref().map(|repo| repo.remote_urls()).unwrap_or_default(), &settings)
}

struct Reader<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    scanner: Scanner<'a>,
}

impl Reader<'_> {
    /// The versions of one file that mention an image.
    fn pages(&self, path: &str) -> Result<Vec<Page>> {
        let staged = self.snapshot.entry(path);
        let mut pages: Vec<Page> = self.page(path, Source::Disk, &mut [])?.into_iter().collect();
        let on_disk = pages.len();
        let entries = self.snapshot.indexes.iter().filter_map(|index| index.get(path)).filter(|entry| entry.is_file());
        for entry in entries {
            let source = Source::Blob(entry.id.clone());
            // A clean file that mentions nothing speaks for its blob, which spares nearly all inflating.
            let known_empty =
                on_disk == 0 && staged.is_some_and(|first| first.id == entry.id && self.snapshot.is_clean(first));
            if !known_empty && !pages.iter().any(|page| page.sources.contains(&source)) {
                let page = self.page(path, source, &mut pages)?;
                pages.extend(page);
            }
        }
        if let Some(obstacle) = self.obstacle(path, &pages)? {
            pages
                .iter_mut()
                .flat_map(|page| &mut page.mentions)
                .for_each(|mention| mention.meaning = Meaning::Unclear(obstacle));
        }
        Ok(pages)
    }

    /// Why the file cannot be rewritten.
    fn obstacle(&self, path: &str, pages: &[Page]) -> Result<Option<&'static str>> {
        let Some(first) = pages.first() else { return Ok(None) };
        let staged = self.snapshot.entry(path);
        let only_on_disk = pages.len() == 1 && first.sources == [Source::Disk];
        Ok(match &self.workspace.repo {
            _ if staged.is_some_and(|entry| entry.unmerged) => Some("it has an unresolved conflict"),
            Some(repo) if staged.is_some() && only_on_disk && repo.is_filtered(path)? => {
                Some("Git stores it through a filter")
            }
            _ if first.sources[0] == Source::Disk
                && !disk::is_writable(&self.workspace.os_path(paths::folder(path))) =>
            {
                Some("its folder is read-only")
            }
            _ => None,
        })
    }

    /// Scans one copy, unless one of `known` has the same bytes and can take it in.
    fn page(&self, path: &str, source: Source, known: &mut [Page]) -> Result<Option<Page>> {
        use io::ErrorKind::{FileTooLarge, InvalidInput, NotADirectory, NotFound, PermissionDenied};
        let (encoding, mentions, fingerprint) = match self.workspace.read(path, &source, PAGE_BYTES) {
            Ok(bytes) => {
                let own = || fingerprint(&bytes);
                if let Some(same) = known.iter_mut().find(|page| page.fingerprint == own()) {
                    same.sources.push(source);
                    return Ok(None);
                }
                let Some((encoding, mentions)) = self.scanner.scan(path, &bytes) else { return Ok(None) };
                (encoding, mentions, own())
            }
            Err(error) if error.kind() == FileTooLarge => {
                (Encoding::Utf8, self.skim(path, &source).doing("read", &paths::to_os(path))?, 0)
            }
            Err(error) if matches!(error.kind(), NotFound | NotADirectory | InvalidInput) => return Ok(None),
            Err(error) if error.kind() == PermissionDenied && self.snapshot.entry(path).is_none() => {
                tracing::warn!("{path} cannot be read, so any links in it stay as they are");
                return Ok(None);
            }
            // An unread page could hold a link, so the run cannot go on.
            Err(error) => return Err(error).doing("read", &paths::to_os(path)),
        };
        let is_inside = source != Source::Disk || self.workspace.has_file(path);
        Ok((is_inside && !mentions.is_empty()).then(|| Page {
            path: path.to_owned(),
            sources: vec![source],
            fingerprint,
            encoding,
            mentions,
        }))
    }

    fn skim(&self, path: &str, source: &Source) -> io::Result<Vec<Mention>> {
        let skim = |stream: &mut dyn Read| self.scanner.skim(stream);
        match (source, &self.workspace.repo) {
            (Source::Blob(id), Some(repo)) => repo.stream_blob(id, skim),
            _ => skim(&mut std::fs::File::open(self.workspace.os_path(path))?),
        }
    }
}
