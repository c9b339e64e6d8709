//! Whether an image may be reached. `audit` calls the others unused, and the gate lets only those be removed.

mod databases;
mod rivals;

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::scan::scan_faintly;
use super::{Findings, IndirectReferences, Page, Snapshot, View, Workspace};
use crate::base::{RepoPath, Result, paths};
use crate::picture::is_image_path;
use crate::refs::{self, Doubt, FixedName, Meaning, Mention, Tree};
use rivals::Rivals;

/// A folder with this many images that go by their stems, and fewer that do not, is a set to pick from.
const LEAST_OF_A_SET: usize = 5;

/// What may reach an image apart from its links, which is to say: what no rewritten link makes up for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reach {
    /// At this line of a file: something that may be its name, a pattern, a computed name or its folder.
    Text {
        file: RepoPath,
        line: usize,
        what: String,
    },
    FixedName(FixedName),
    /// This file is of its family, and is in use.
    Family(RepoPath),
    /// A theme or a platform may ask for a picture of this name.
    UsualName,
    /// Most images of its folder are picked by their stems, as icons and flags are.
    Set,
    /// It lies in an editor's own folder, whose plugins and themes are not searched.
    Editor,
    /// This database names an image of its folder.
    Database(RepoPath),
}

impl std::fmt::Display for Reach {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text { file, line, what } => write!(out, "{file}:{line}: {what}"),
            Self::FixedName(FixedName::Convention(reason)) => write!(out, "{reason}"),
            Self::FixedName(FixedName::Symlink(link)) => write!(out, "the symbolic link {link} points at it"),
            Self::Family(other) => write!(out, "it goes with {other}"),
            Self::UsualName => write!(out, "a theme or a platform may ask for a picture of this name"),
            Self::Editor => write!(out, "it belongs to an editor, or to one of its plugins"),
            Self::Database(file) => write!(out, "the database {file} names an image of its folder"),
            Self::Set => write!(out, "most images in its folder are picked by name, without a link"),
        }
    }
}

/// What may reach each image of the `findings`, by its number.
pub(crate) struct Reaches<'f> {
    findings: &'f Findings,
    reaches: Vec<Option<Reach>>,
    /// By image, an example or a sentence that names it.
    examples: HashMap<usize, Reach>,
}

impl<'f> Reaches<'f> {
    /// The answer is complete only for the images that are `asked` about. The further searches are spared the others.
    pub(crate) fn find(
        workspace: &Workspace,
        snapshot: &Snapshot,
        findings: &'f Findings,
        asked: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let view = View::new(workspace, snapshot);
        let tree = Tree::new(view.files(), []);
        let path = |image: usize| findings.images[image].path.as_str();
        let (rivals, sets) = (Rivals::of(findings, &tree), folders_of_sets(findings));
        let by_scan = |image: usize| {
            let in_set = sets.contains(&paths::folder(path(image))).then_some(Reach::Set);
            by_name(findings, image, &tree).or_else(|| rivals.reach(image, path(image), &tree)).or(in_set)
        };
        let mut own: Vec<Option<Reach>> = (0..findings.images.len()).into_par_iter().map(by_scan).collect();

        // The slower searches are only for the images that nothing has reached so far.
        let is_asked = |image: usize| asked(image) || findings.family(image).iter().any(|other| asked(*other));
        let open: Vec<usize> = (0..own.len()).filter(|image| own[*image].is_none() && is_asked(*image)).collect();
        let images: Vec<&str> = open.iter().map(|image| path(*image)).collect();
        let indirect = IndirectReferences::find(&view, &tree, &images, |_| true);
        let faint = scan_faintly(workspace, snapshot, &images)?;
        let all: Vec<&str> = (0..own.len()).map(path).filter(|file| is_image_path(file)).collect();
        let databases = databases::by_folder(workspace, snapshot, &all)?;
        let mut examples = HashMap::new();
        for (position, image) in open.into_iter().enumerate() {
            let first = |wanted: Doubt| {
                let is_wanted = |(_, mention): &(&Page, &Mention)| matches!(mention.meaning, Meaning::Unclear(doubt) if doubt == wanted);
                faint.doubts(position).find(is_wanted).map(by_mention)
            };
            let by_indirect = indirect.reaching(path(image)).next().map(|(file, reference)| {
                let what = format!("`{}` may reach it without writing its name", reference.written);
                Reach::Text { file: (*file).clone(), line: reference.line, what }
            });
            let by_database = databases.get(paths::folder(path(image))).map(|file| Reach::Database((*file).clone()));
            own[image] = by_indirect.or_else(|| first(Doubt::Stem)).or(by_database);
            if let Some(example) = first(Doubt::Example) {
                examples.insert(image, example);
            }
        }

        // A relative that is no image, such as the source of a diagram, is not looked into.
        let is_used =
            |file: usize| own[file].is_some() || findings.links(file).next().is_some() || !is_image_path(path(file));
        let by_family = |image: usize| {
            let other = findings.family(image).iter().find(|other| **other != image && is_used(**other))?;
            Some(Reach::Family(findings.images[*other].path.clone()))
        };
        let reaches = (0..own.len()).map(|image| own[image].clone().or_else(|| by_family(image))).collect();
        Ok(Self { findings, reaches, examples })
    }

    /// An example or a sentence that names the image. That is no use of it, but a reader who tries the example needs the file.
    pub(crate) fn example_of(&self, image: usize) -> Option<&Reach> {
        self.examples.get(&image)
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
    if refs::is_of_an_editor(&facts.path) {
        return Some(Reach::Editor);
    }
    if let Some(fixed) = &facts.fixed {
        return Some(Reach::FixedName(fixed.clone()));
    }
    if let Some(doubt) = findings.doubts(image).next() {
        return Some(by_mention(doubt));
    }
    refs::may_be_asked_for_by_name(&facts.path, tree).then_some(Reach::UsualName)
}

fn by_mention((page, mention): (&Page, &Mention)) -> Reach {
    let what = match &mention.meaning {
        Meaning::Pattern(glob) => format!("the pattern {} picks it by name", glob.text()),
        Meaning::Unclear(doubt) => doubt.reason().to_owned(),
        Meaning::Link { .. } => "it is linked".to_owned(),
    };
    Reach::Text { file: page.path.clone(), line: mention.line, what }
}

/// The folders in which most images are mentioned by their stems alone.
fn folders_of_sets(findings: &Findings) -> HashSet<&str> {
    let mut counts: HashMap<&str, (usize, usize)> = HashMap::new();
    for (image, facts) in findings.images.iter().enumerate() {
        let is_by_stem =
            findings.doubts(image).any(|(_, mention)| matches!(mention.meaning, Meaning::Unclear(Doubt::Stem)));
        let (by_stem, all) = counts.entry(paths::folder(&facts.path)).or_default();
        *by_stem += usize::from(is_by_stem);
        *all += 1;
    }
    let is_set = |(by_stem, all): &(usize, usize)| *by_stem >= LEAST_OF_A_SET && 2 * by_stem > *all;
    counts.into_iter().filter(|(_, count)| is_set(count)).map(|(folder, _)| folder).collect()
}
