//! Whether an image may be reached. `audit` calls the others unused, and the gate lets only those be removed.

use rayon::prelude::*;

use super::{Findings, Snapshot, View, Workspace, sweeps};
use crate::base::RepoPath;
use crate::picture::is_image_path;
use crate::refs::{self, Fixed, Meaning, Tree};

/// What may reach an image apart from its links, which is to say: what no rewritten link makes up for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reach {
    /// At this line of a file: something that may be its name, a pattern, a computed name or its folder.
    Text {
        file: RepoPath,
        line: usize,
        what: String,
    },
    Fixed(Fixed),
    /// This file is of its family, and is in use.
    Family(RepoPath),
    /// A theme may ask for a picture of this name.
    Theme,
}

impl std::fmt::Display for Reach {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text { file, line, what } => write!(out, "{file}:{line}: {what}"),
            Self::Fixed(Fixed::Convention(reason)) => write!(out, "{reason}"),
            Self::Fixed(Fixed::Symlink(link)) => write!(out, "the symbolic link {link} points at it"),
            Self::Family(other) => write!(out, "it goes with {other}"),
            Self::Theme => write!(out, "the site's theme may ask for a picture of this name"),
        }
    }
}

/// For each image of the `findings`, by its number.
pub(crate) struct Reaches<'f> {
    findings: &'f Findings,
    reaches: Vec<Option<Reach>>,
}

impl<'f> Reaches<'f> {
    /// The answer is complete only for the images that are `asked` about. The search for sweeps is spared the others.
    pub(crate) fn find(
        workspace: &Workspace,
        snapshot: &Snapshot,
        findings: &'f Findings,
        asked: impl Fn(usize) -> bool,
    ) -> Self {
        let view = View::new(workspace, snapshot);
        let tree = Tree::new(view.files(), []);
        let path = |image: usize| findings.images[image].path.as_str();
        let mut own: Vec<Option<Reach>> =
            (0..findings.images.len()).map(|image| by_name(findings, image, &tree)).collect();
        let is_open = |image: &usize| {
            own[*image].is_none() && (asked(*image) || findings.family(*image).iter().any(|other| asked(*other)))
        };
        let open: Vec<usize> = (0..own.len()).filter(is_open).collect();
        let sweeps =
            sweeps(workspace, snapshot, &tree, &open.iter().map(|image| path(*image)).collect::<Vec<_>>(), |_| true);
        let by_sweep = |image: usize| {
            let (file, sweep) = sweeps.iter().find(|(_, sweep)| sweep.area.has(path(image), &tree))?;
            let what = format!("`{}` may take in its whole folder", sweep.written);
            Some((image, Reach::Text { file: (*file).clone(), line: sweep.line, what }))
        };
        for (image, reach) in open.into_par_iter().filter_map(by_sweep).collect::<Vec<_>>() {
            own[image] = Some(reach);
        }
        // A relative that is no image, such as the source of a diagram, is not looked into.
        let is_used =
            |file: usize| own[file].is_some() || findings.links(file).next().is_some() || !is_image_path(path(file));
        let by_family = |image: usize| {
            let other = findings.family(image).iter().find(|other| **other != image && is_used(**other))?;
            Some(Reach::Family(findings.images[*other].path.clone()))
        };
        let reaches = (0..own.len()).map(|image| own[image].clone().or_else(|| by_family(image))).collect();
        Self { findings, reaches }
    }

    pub(crate) fn of(&self, image: usize) -> Option<&Reach> {
        self.reaches[image].as_ref()
    }

    /// Whether no link and nothing else reaches the image. That cannot be said while some page could not be searched.
    pub(crate) fn is_unused(&self, image: usize) -> bool {
        self.findings.unsearched.is_none() && self.of(image).is_none() && self.findings.links(image).next().is_none()
    }
}

fn by_name(findings: &Findings, image: usize, tree: &Tree<'_>) -> Option<Reach> {
    let facts = &findings.images[image];
    let by_doubt = findings.doubts(image).next().map(|(page, mention)| {
        let what = match &mention.meaning {
            Meaning::Pattern(glob) => format!("the pattern {} picks it by name", glob.text()),
            Meaning::Unclear(doubt) => doubt.reason().to_owned(),
            Meaning::Link { .. } => String::new(),
        };
        Reach::Text { file: page.path.clone(), line: mention.line, what }
    });
    let by_theme = || refs::may_be_asked_for_by_theme(&facts.path, tree).then_some(Reach::Theme);
    facts.fixed.clone().map(Reach::Fixed).or(by_doubt).or_else(by_theme)
}
