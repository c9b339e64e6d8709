//! What a scan has found, arranged by image.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Page;
use crate::base::RepoPath;
use crate::refs::{Fixed, Kinship, Mention, Reference};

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
    pub(crate) why: &'static str,
}

/// What is known about one image apart from its mentions.
#[derive(Default)]
pub(crate) struct Facts {
    pub(crate) path: RepoPath,
    pub(crate) fixed: Option<Fixed>,
    /// The files that it forms a family with.
    pub(crate) family: Vec<RepoPath>,
    /// The number of the SVG that it was exported from, if nothing mentions that.
    pub(crate) drawing: Option<usize>,
    /// The Obsidian vault around it.
    pub(crate) vault: Option<String>,
}

/// The images are numbered as they were passed to the scan, and their kin after them.
#[derive(Default)]
pub(crate) struct Findings {
    /// In path order.
    pub(crate) pages: Vec<Page>,
    pub(crate) images: Vec<Facts>,
    pub(crate) unsearched: Option<Unsearched>,
    links: Vec<Vec<Position>>,
    /// The first of each group of mentions that are about the same images.
    doubts: Vec<Vec<Position>>,
}

impl Findings {
    pub(super) fn new(pages: Vec<Page>, images: Vec<Facts>, unsearched: Option<Unsearched>) -> Self {
        let (mut links, mut doubts) = (vec![Vec::new(); images.len()], vec![Vec::new(); images.len()]);
        let mut seen = std::collections::HashSet::new();
        for (page_number, page) in pages.iter().enumerate() {
            for (number, mention) in page.mentions.iter().enumerate() {
                let position = Position { page: page_number, mention: number };
                if mention.link().is_some() {
                    links[mention.images[0]].push(position);
                } else if seen.insert(mention.images.as_ptr()) {
                    mention.images.iter().for_each(|image| doubts[*image].push(position));
                }
            }
        }
        Self { pages, images, unsearched, links, doubts }
    }

    /// Numbers a file that moves and whose name is not searched for, such as a page.
    pub(super) fn add(&mut self, path: &RepoPath) -> usize {
        self.images.push(Facts { path: path.clone(), ..Facts::default() });
        self.links.push(Vec::new());
        self.doubts.push(Vec::new());
        self.images.len() - 1
    }

    /// The same, once `sift` has taken mentions out of each page.
    pub(crate) fn sifted(mut self, sift: impl Fn(&mut Page) + Send + Sync) -> Self {
        self.pages.par_iter_mut().for_each(sift);
        Self::new(self.pages, self.images, self.unsearched)
    }

    /// Forgets what the files that are `ignored` have to do with the images, apart from their mentions.
    pub(crate) fn forget_ties(&mut self, ignored: impl Fn(&str) -> bool) {
        self.unsearched.take_if(|unsearched| ignored(&unsearched.path));
        for image in 0..self.images.len() {
            let is_drawing_ignored =
                self.images[image].drawing.is_some_and(|drawing| ignored(&self.images[drawing].path));
            let facts = &mut self.images[image];
            facts.drawing.take_if(|_| is_drawing_ignored);
            facts.family.retain(|other| !ignored(other));
            facts.fixed.take_if(|fixed| fixed.companion().is_some_and(&ignored));
        }
    }

    /// Makes families of the kinships whose derived file nothing links by its own name.
    pub(super) fn find_families(&mut self, kin: &[Vec<Kinship<'_>>], numbers: &HashMap<&str, usize>) {
        for (image, kinships) in kin.iter().enumerate() {
            for kinship in kinships {
                let derived = numbers[kinship.derived];
                if kinship.is_drawing() && derived != image && !self.is_mentioned(derived) {
                    self.images[image].drawing = Some(derived);
                } else if self.links[derived].is_empty() {
                    let other = RepoPath::listed(kinship.other_than(&self.images[image].path));
                    self.images[image].family.push(other);
                }
            }
        }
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
