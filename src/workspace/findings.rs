//! What a scan has found, arranged by image.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Page;
use crate::base::RepoPath;
use crate::refs::{FileUse, FixedName, Meaning, Mention, Reference, TiedFiles};

/// Where a mention is in [`Findings::pages`].
#[derive(Clone, Copy)]
struct Position {
    page: usize,
    /// Within that page.
    mention: usize,
}

/// A file that may hold links and could not be searched.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unsearched {
    pub(crate) path: RepoPath,
    pub(crate) why: Unreadable,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Unreadable {
    #[error("it is a Git LFS pointer without its content")]
    LfsPointer,
    #[error("it is encrypted")]
    Encrypted,
    #[error("it cannot be read")]
    NoAccess,
}

/// What is known about one image apart from its mentions.
#[derive(Default)]
pub(crate) struct ImageFacts {
    pub(crate) path: RepoPath,
    pub(crate) fixed: Option<FixedName>,
    /// Its position among the families.
    pub(super) family: Option<usize>,
    /// The Obsidian vault around it.
    pub(crate) vault: Option<String>,
}

/// The images are numbered as they were passed to the scan, and the files that are tied to them come last.
#[derive(Default)]
pub(crate) struct Findings {
    /// In path order.
    pub(crate) pages: Vec<Page>,
    pub(crate) images: Vec<ImageFacts>,
    pub(crate) unsearched: Option<Unsearched>,
    /// The numbers of the members of each, the original first.
    families: Vec<Vec<usize>>,
    links: Vec<Vec<Position>>,
    /// The first of each group of mentions that are about the same images.
    doubts: Vec<Vec<Position>>,
}

impl Findings {
    pub(super) fn new(pages: Vec<Page>, images: Vec<ImageFacts>, unsearched: Option<Unsearched>) -> Self {
        let (mut links, mut doubts) = (vec![Vec::new(); images.len()], vec![Vec::new(); images.len()]);
        let mut seen = std::collections::HashSet::new();
        for (page_number, page) in pages.iter().enumerate() {
            for (number, mention) in page.mentions.iter().enumerate() {
                let position = Position { page: page_number, mention: number };
                if mention.link().is_some() {
                    links[mention.images[0]].push(position);
                } else if mention.images.shared_id().is_none_or(|list| seen.insert(list)) {
                    for image in mention.images.iter() {
                        doubts[*image].push(position);
                    }
                }
            }
        }
        Self { pages, images, unsearched, families: Vec::new(), links, doubts }
    }

    /// Numbers a file that moves and whose name is not searched for, such as a page.
    pub(super) fn add(&mut self, path: &RepoPath) -> usize {
        self.images.push(ImageFacts { path: path.clone(), ..ImageFacts::default() });
        self.links.push(Vec::new());
        self.doubts.push(Vec::new());
        self.images.len() - 1
    }

    /// The findings that are left once `sift` has taken mentions out of each page.
    pub(crate) fn sifted(mut self, sift: impl Fn(&mut Page) + Send + Sync) -> Self {
        self.pages.par_iter_mut().for_each(sift);
        Self { families: self.families, ..Self::new(self.pages, self.images, self.unsearched) }
    }

    /// Forgets what the files that are `ignored` have to do with the images, apart from their mentions.
    pub(crate) fn forget_ties(&mut self, ignored: impl Fn(&str) -> bool) {
        self.unsearched.take_if(|unsearched| ignored(&unsearched.path));
        for members in &mut self.families {
            members.retain(|member| !ignored(&self.images[*member].path));
        }
        for facts in &mut self.images {
            facts.fixed.take_if(|fixed| fixed.symlink().is_some_and(&ignored));
        }
    }

    /// Makes families of the `tied` files, now that their links are known. `numbers` has each file's.
    pub(super) fn find_families(&mut self, tied: &TiedFiles<'_>, numbers: &HashMap<&str, usize>) {
        let usages: Vec<FileUse> = (0..self.images.len()).map(|image| self.usage(image)).collect();
        for family in tied.families(|file| usages[numbers[file]]) {
            let members: Vec<usize> =
                [family.original].iter().chain(&family.relatives).map(|file| numbers[file]).collect();
            for member in &members {
                self.images[*member].family = Some(self.families.len());
            }
            self.families.push(members);
        }
    }

    pub(crate) fn usage(&self, image: usize) -> FileUse {
        let references = || self.links(image).map(|(_, _, reference)| reference);
        FileUse {
            is_linked: references().next().is_some(),
            is_mentioned: self.is_mentioned(image),
            is_passed_on: references().any(Reference::is_value),
            is_picked_by_mark: self
                .doubts(image)
                .any(|(_, mention)| matches!(&mention.meaning, Meaning::Pattern(glob) if glob.picks_by_mark())),
            is_linked_by_stem: !references().all(Reference::has_extension),
        }
    }

    /// All members of the image's family, if it has one.
    pub(crate) fn family(&self, image: usize) -> &[usize] {
        self.images[image].family.map_or(&[], |family| &self.families[family])
    }

    /// The files that are named after the image.
    pub(crate) fn relatives(&self, image: usize) -> &[usize] {
        self.family(image).strip_prefix(&[image]).unwrap_or_default()
    }

    /// The image that this file is named after.
    pub(crate) fn original_of(&self, file: usize) -> Option<usize> {
        self.family(file).first().copied().filter(|original| *original != file)
    }

    /// The links of the image, and then those of its relatives.
    pub(crate) fn family_links(&self, image: usize) -> impl Iterator<Item = (&Page, &Mention, &Reference)> {
        self.links(image).chain(self.relatives(image).iter().flat_map(|relative| self.links(*relative)))
    }

    fn at(&self, Position { page, mention }: &Position) -> (&Page, &Mention) {
        (&self.pages[*page], &self.pages[*page].mentions[*mention])
    }

    pub(crate) fn links(&self, image: usize) -> impl Iterator<Item = (&Page, &Mention, &Reference)> {
        self.links[image]
            .iter()
            .map(|position| self.at(position))
            .filter_map(|(page, mention)| Some((page, mention, mention.link()?)))
    }

    /// Unclear mentions and patterns. Of those that are about the same many images, only the first.
    pub(crate) fn doubts(&self, image: usize) -> impl Iterator<Item = (&Page, &Mention)> {
        self.doubts[image].iter().map(|position| self.at(position))
    }

    pub(crate) fn is_mentioned(&self, image: usize) -> bool {
        !(self.links[image].is_empty() && self.doubts[image].is_empty())
    }
}
