//! Says which file a written path means.

use std::collections::{HashMap, HashSet};

use super::fold::Folded;
use super::format::Format;
use super::target::Form;
use crate::base::key::key;
use crate::base::paths;

const SITE_MARKERS: [&str; 13] = [
    "mkdocs.yml",
    "mkdocs.yaml",
    "hugo.toml",
    "hugo.yaml",
    "config.toml",
    "_config.yml",
    "conf.py",
    "book.toml",
    "antora.yml",
    "_quarto.yml",
    "docusaurus.config.js",
    "docusaurus.config.ts",
    "docusaurus.config.mjs",
];
/// Folders whose content a site serves from its root.
const SERVED: [&str; 3] = ["", "static", "public"];
/// How absolute paths on somebody's disk start.
const DISK_ROOTS: [&str; 10] = ["users", "home", "root", "tmp", "var", "private", "volumes", "mnt", "opt", "usr"];

#[derive(Debug, PartialEq)]
pub(super) enum Resolution<'a> {
    /// This file. With a scope, it was found by its name within that folder.
    One(&'a str, Option<String>),
    Several(Vec<&'a str>),
    /// Clearly no file that is being renamed.
    Elsewhere,
    Unknown,
}

/// The files of a workspace, arranged for look-ups.
pub(crate) struct Tree<'a> {
    /// Every file, sorted.
    pub(super) files: &'a [String],
    pub(super) symlinks: &'a HashMap<String, String>,
    /// For files that Git does not list.
    exists: &'a (dyn Fn(&str) -> bool + Sync),
    /// Files with one of the images' extensions, by the key of their path and of their name.
    by_path: HashMap<String, Vec<&'a str>>,
    by_name: HashMap<String, Vec<&'a str>>,
    sites: HashSet<&'a str>,
    vaults: HashSet<&'a str>,
    absent: HashSet<&'a str>,
}

impl<'a> Tree<'a> {
    /// `images` count as present and `absent` as missing, whatever `files` says.
    pub(crate) fn new(
        files: &'a [String],
        images: &[&'a str],
        absent: &[&'a str],
        symlinks: &'a HashMap<String, String>,
        exists: &'a (dyn Fn(&str) -> bool + Sync),
    ) -> Self {
        let sites = files
            .iter()
            .filter(|path| SITE_MARKERS.contains(&paths::name(path)))
            .map(|path| paths::folder(path))
            .collect();
        let vault = |path: &'a String| path.split_once(".obsidian/").map(|(folder, _)| folder.trim_end_matches('/'));
        let (vaults, absent) = (files.iter().filter_map(vault).collect(), absent.iter().copied().collect());
        let mut tree =
            Self { files, symlinks, exists, by_path: HashMap::new(), by_name: HashMap::new(), sites, vaults, absent };
        let extensions: HashSet<String> = images.iter().map(|image| key(paths::extension(image))).collect();
        let listed = files.iter().map(String::as_str).filter(|path| extensions.contains(&key(paths::extension(path))));
        for path in listed.chain(images.iter().copied()).filter(|path| !tree.absent.contains(path)) {
            let spellings = tree.by_path.entry(key(path)).or_default();
            if !spellings.contains(&path) {
                spellings.push(path);
                tree.by_name.entry(key(paths::name(path))).or_default().push(path);
            }
        }
        tree
    }

    pub(super) fn namesakes(&self, name: &str) -> &[&'a str] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The nearest Obsidian vault around `path`. Its marker is often ignored, so the disk is asked too.
    pub(crate) fn vault_of<'p>(&self, path: &'p str) -> Option<&'p str> {
        paths::ancestors(path)
            .find(|folder| self.vaults.contains(folder) || (self.exists)(&paths::join(folder, ".obsidian/app.json")))
    }

    fn site_of<'p>(&self, path: &'p str) -> Option<&'p str> {
        paths::ancestors(path).find(|folder| self.sites.contains(folder))
    }

    /// Docusaurus reads all Markdown as MDX.
    pub(super) fn format_of(&self, page: &str) -> Format {
        let is_docusaurus = |site: &str| {
            ["js", "ts", "mjs"]
                .iter()
                .any(|kind| self.files.binary_search(&paths::join(site, &format!("docusaurus.config.{kind}"))).is_ok())
        };
        match Format::of(page) {
            Format::Markdown if self.site_of(page).is_some_and(is_docusaurus) => Format::Mdx,
            format => format,
        }
    }

    /// The file that `prefix` and `name`, as written in `page`, mean. `name` is a key.
    pub(super) fn resolve(&self, page: &str, prefix: &str, name: &str, form: Form) -> Resolution<'a> {
        let written = Written::new(prefix);
        if !written.is_rooted_elsewhere {
            let exact = self.exact(page, &written, name, form);
            if !exact.is_empty() {
                let by_name = form == Form::Wiki && written.folders.is_empty();
                return decide(exact, by_name.then(|| self.vault_of(page).unwrap_or(paths::folder(page))));
            }
            // An ignored file, or one in a submodule.
            let unlisted = self
                .follow(paths::folder(page), prefix.split('/'))
                .zip(self.namesakes(name).first())
                .map(|(folder, namesake)| paths::join(&folder, paths::name(namesake)));
            if !written.is_absolute
                && unlisted.is_some_and(|path| !self.absent.contains(path.as_str()) && (self.exists)(&path))
            {
                return Resolution::Elsewhere;
            }
        }
        let folders: Vec<&str> =
            written.folders.iter().map(String::as_str).skip_while(|folder| *folder == "..").collect();
        let is_on_a_disk = written.is_absolute && folders.first().is_some_and(|first| DISK_ROOTS.contains(first));
        // A site's base path comes before the folders that the repository has.
        let droppable = if written.is_absolute && !is_on_a_disk { folders.len().saturating_sub(1) } else { 0 };
        let found = (0..=droppable)
            .map(|dropped| self.by_suffix(page, &folders[dropped..], name, form))
            .find(|found| *found != Resolution::Unknown);
        found.unwrap_or(if is_on_a_disk { Resolution::Elsewhere } else { Resolution::Unknown })
    }

    /// The files at exactly the written path, from the folders that it may be relative to.
    fn exact(&self, page: &str, written: &Written, name: &str, form: Form) -> Vec<&'a str> {
        let from = |base: &str| -> Vec<&'a str> {
            let folder = self.follow(base, written.folders.iter().map(String::as_str));
            folder.and_then(|folder| self.by_path.get(&paths::join(&key(&folder), name))).cloned().unwrap_or_default()
        };
        let nearest = |found: &dyn Fn(&str) -> Vec<&'a str>| {
            paths::ancestors(page).map(found).find(|files| !files.is_empty()).unwrap_or_default()
        };
        if written.is_absolute {
            return nearest(&|base| {
                SERVED.iter().flat_map(|served| from(paths::join(base, served).trim_end_matches('/'))).collect()
            });
        }
        let mut found = from(paths::folder(page));
        let page_as_folder = || from(&page[..page.len() - paths::extension(page).len()]);
        match form {
            // Sites serve `page.md` as `page/`, and the browser resolves attributes from there.
            Form::Attribute if !found.is_empty() && self.site_of(page).is_some() => found.extend(page_as_folder()),
            Form::Wiki if !written.is_anchored => found.extend(self.vault_of(page).map(from).unwrap_or_default()),
            Form::Value | Form::Literal if !written.is_anchored => found.extend(paths::ancestors(page).flat_map(from)),
            _ => {}
        }
        if found.is_empty() && form != Form::Wiki {
            found = page_as_folder();
        }
        if found.is_empty() && !written.folders.is_empty() && self.vault_of(page).is_none() {
            found = nearest(&from);
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The folder reached from `base`, through symbolic links. `None` above the root.
    pub(super) fn follow<'s>(&self, base: &str, steps: impl Iterator<Item = &'s str>) -> Option<String> {
        let mut steps: Vec<String> = steps.map(str::to_owned).collect();
        steps.reverse();
        let (mut path, mut links_left) = (base.to_owned(), 16_u8);
        while let Some(step) = steps.pop() {
            match step.as_str() {
                "" | "." => {}
                ".." if path.is_empty() => return None,
                ".." => path.truncate(paths::folder(&path).len()),
                _ => match self.symlinks.get(&paths::join(&path, &step)) {
                    Some(target) => {
                        links_left = links_left.checked_sub(1)?;
                        path.truncate(if target.starts_with('/') { 0 } else { path.len() });
                        steps.extend(target.rsplit('/').map(str::to_owned));
                    }
                    None => path = paths::join(&path, &step),
                },
            }
        }
        Some(path)
    }

    /// The one file whose path ends as written, in the page's vault or site, or else nearest to the page.
    fn by_suffix(&self, page: &str, folders: &[&str], name: &str, form: Form) -> Resolution<'a> {
        let ends_so = |path: &&str| {
            let mut above = paths::folder(path).rsplit('/');
            folders.iter().rev().all(|folder| above.next().is_some_and(|real| key(real) == *folder))
        };
        let matches: Vec<&str> = self.namesakes(name).iter().copied().filter(ends_so).collect();
        let within = |folder: &str| -> Vec<&'a str> {
            matches.iter().copied().filter(|path| paths::is_within(path, folder)).collect()
        };
        let vault = self.vault_of(page);
        let nearest = || paths::ancestors(page).find(|folder| !within(folder).is_empty());
        let Some(scope) = vault.or(self.site_of(page).filter(|_| form != Form::Wiki)).or_else(nearest) else {
            return Resolution::Unknown;
        };
        // Obsidian prefers a file below the note's own folder.
        let below = if form == Form::Wiki { within(paths::folder(page)) } else { Vec::new() };
        let found = if below.len() == 1 { below } else { within(scope) };
        let is_shut_in = vault.is_some_and(|vault| vault.is_empty() || self.vault_of(vault).is_none());
        match found.is_empty() {
            false => decide(found, Some(scope)),
            true if is_shut_in && form == Form::Wiki => Resolution::Elsewhere,
            true if matches.is_empty() => Resolution::Unknown,
            true => Resolution::Several(matches),
        }
    }
}

fn decide<'a>(files: Vec<&'a str>, scope: Option<&str>) -> Resolution<'a> {
    match files[..] {
        [file] => Resolution::One(file, scope.map(str::to_owned)),
        _ => Resolution::Several(files),
    }
}

/// The folders before a name, as keys.
struct Written {
    folders: Vec<String>,
    /// It starts with `/`, or with a template or an alias that stands for a site's root.
    is_absolute: bool,
    /// It starts with `./` or `../`.
    is_anchored: bool,
    /// It starts with a template or an alias, so only its end is known.
    is_rooted_elsewhere: bool,
}

impl Written {
    fn new(prefix: &str) -> Self {
        let literal = prefix.rsplit(['}', '>']).next().unwrap_or(prefix);
        let folded = Folded::new(&literal.replace("\\.", "/.")).text;
        let mut folders: Vec<String> =
            folded.split('/').filter(|folder| !matches!(*folder, "" | ".")).map(str::to_owned).collect();
        let is_alias = literal.len() == prefix.len() && folded.starts_with(['@', '~', '$', '%', '#']);
        if is_alias {
            folders.remove(0);
        }
        let is_rooted_elsewhere = is_alias || literal.len() < prefix.len();
        let is_anchored = folded.starts_with("./") || folded.starts_with("../");
        Self { folders, is_absolute: is_rooted_elsewhere || folded.starts_with('/'), is_anchored, is_rooted_elsewhere }
    }
}
