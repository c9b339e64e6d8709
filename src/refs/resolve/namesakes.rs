//! The files that share a name, by their folders.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::base::key::Key;
use crate::base::paths;

/// Up to this many are looked at one by one.
const FEW: usize = 8;

/// The files that have one name, such as every `image.png`. Every list is sorted.
#[derive(Default)]
pub(in crate::refs) struct Namesakes<'a> {
    files: Vec<&'a str>,
    /// One for each file.
    folders: Vec<Key>,
    /// It is built on demand, since most names belong to a single file.
    index: OnceLock<Box<FolderIndex<'a>>>,
}

#[derive(Default)]
struct FolderIndex<'a> {
    by_folder: HashMap<Key, Vec<&'a str>>,
    /// By each ending of their folder's path.
    by_ending: HashMap<Key, Vec<&'a str>>,
}

impl<'a> Namesakes<'a> {
    /// Files have to come in order.
    pub(super) fn add(&mut self, path: &'a str) {
        self.files.push(path);
        self.folders.push(Key::of(paths::folder(path)));
    }

    pub(in crate::refs) fn all(&self) -> &[&'a str] {
        &self.files
    }

    pub(in crate::refs) fn inside(&self, folder: &Key) -> &[&'a str] {
        self.few(|own| own == folder).unwrap_or_else(|| self.index().by_folder.get(folder).map_or(&[], Vec::as_slice))
    }

    pub(in crate::refs) fn ending_in(&self, ending: &Key) -> &[&'a str] {
        if ending.is_empty() {
            return &self.files;
        }
        self.few(|own| own.ends_in(ending))
            .unwrap_or_else(|| self.index().by_ending.get(ending).map_or(&[], Vec::as_slice))
    }

    /// The files whose folder `fits`, if there are few to look at and those that fit stand together.
    fn few(&self, fits: impl Fn(&Key) -> bool) -> Option<&[&'a str]> {
        let folders = &self.folders;
        if folders.len() > FEW {
            return None;
        }
        let start = folders.iter().take_while(|folder| !fits(folder)).count();
        let end = start + folders[start..].iter().take_while(|folder| fits(folder)).count();
        (!folders[end..].iter().any(fits)).then(|| &self.files[start..end])
    }

    fn index(&self) -> &FolderIndex<'a> {
        self.index.get_or_init(|| {
            let mut index = Box::<FolderIndex<'a>>::default();
            for (path, folder) in self.files.iter().zip(&self.folders) {
                let mut ending = Key::default();
                for part in folder.parts().rev() {
                    ending = if ending.is_empty() { part } else { part.join(&ending) };
                    index.by_ending.entry(ending.clone()).or_default().push(path);
                }
                index.by_folder.entry(folder.clone()).or_default().push(path);
            }
            index
        })
    }
}
