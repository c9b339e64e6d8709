//! Works out the edits that make links follow a set of moves.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{Move, Plan, Rewrite, manifest};
use crate::base::edit::Edit;
use crate::base::{RepoPath, paths};
use crate::refs::{Meaning, Mention, Reference, Style};
use crate::workspace::{Findings, Page};

/// By page and then by image, how its links spell the name, in order. It lets `undo` restore `img_1.PNG` or
/// `image%20%281%29.png` to the byte.
pub(super) type Spellings = BTreeMap<RepoPath, BTreeMap<RepoPath, Vec<(Style, String)>>>;

/// How links spell the names on either side of a run. A journal has it as a pair.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "[Spellings; 2]", into = "[Spellings; 2]")]
pub(super) struct Respellings {
    pub(super) before: Spellings,
    pub(super) after: Spellings,
}

impl From<[Spellings; 2]> for Respellings {
    fn from([before, after]: [Spellings; 2]) -> Self {
        Self { before, after }
    }
}

impl From<Respellings> for [Spellings; 2] {
    fn from(both: Respellings) -> Self {
        [both.before, both.after]
    }
}

/// What a link in `page` has before the name, and as the name, once its image has gone `from` one path `to` another.
/// It is the link at `position` among that image's, and is spelled as `wanted` where that says how.
pub(super) fn respell(
    page: &Page,
    link: &Reference,
    (from, to): (&str, &str),
    wanted: &Spellings,
    position: usize,
) -> Option<(String, String)> {
    let in_page = |path: &str| recall(wanted.get(path)?.get(to)?, position, link.style);
    // A name that we would not write, such as `{GUID}.png` in a wiki link, can stand where the like of it has stood.
    let in_like_page =
        || wanted.keys().filter(|other| paths::share_extension(other, &page.path)).find_map(|other| in_page(other));
    let name = in_page(&page.path).or_else(|| link.style.spell(paths::name(to))).or_else(in_like_page)?;
    let prefix = link.prefix_for(&page.path, from, to)?;
    (page.encoding.encode(&prefix).is_some() && page.encoding.encode(&name).is_some()).then_some((prefix, name))
}

/// The plan for `moves`, each with its image's number in `findings`. Only pages `below` a folder are rewritten,
/// and the new names are spelled as `wanted` where it says how.
pub(super) fn relink(moves: Vec<(usize, Move)>, findings: &Findings, below: Option<&str>, wanted: &Spellings) -> Plan {
    let by_number: HashMap<usize, &Move> = moves.iter().map(|(number, step)| (*number, step)).collect();
    let mut plan = Plan {
        relinks: below.is_some(),
        spellings: Respellings { before: Spellings::new(), after: wanted.clone() },
        ..Plan::default()
    };
    for copies in findings.pages.chunk_by(|a, b| a.path == b.path).filter(|_| !moves.is_empty()) {
        // The work-tree copy comes first, and speaks for the file.
        let mut reported: HashSet<&str> = HashSet::new();
        for page in copies {
            let may_change = below.is_some_and(|folder| paths::is_within(&page.path, folder));
            let moved = page
                .mentions
                .iter()
                .filter_map(|mention| Some((mention, *mention.images.iter().find_map(|image| by_number.get(image))?)));
            let moved: Vec<(&Mention, &Move)> = moved.collect();
            plan.follow(page, &moved, may_change, &reported);
            reported.extend(moved.iter().map(|(_, step)| step.from.as_str()));
        }
    }
    Plan { moves: moves.into_iter().map(|(_, step)| step).collect(), ..plan }
}

impl Plan {
    /// Adds the edits for one copy of a page. Another copy has `reported` on some images already.
    fn follow(&mut self, page: &Page, moved: &[(&Mention, &Move)], may_change: bool, reported: &HashSet<&str>) {
        let (mut edits, mut seen) = (Vec::new(), BTreeMap::<RepoPath, Vec<(Style, String)>>::new());
        for (mention, step) in moved {
            let is_news = !reported.contains(step.from.as_str());
            let position = seen.get(&step.from).map_or(0, Vec::len);
            let respelled = mention.link().filter(|_| may_change).and_then(|link| {
                Some((link, respell(page, link, (&step.from, &step.to), &self.spellings.after, position)?))
            });
            let Some((link, (prefix, name))) = respelled else {
                fate(mention, step, may_change).filter(|_| is_news).inspect(|fate| {
                    tracing::warn!("{}:{}: {} is renamed; {fate}", page.path, mention.line, paths::name(&step.from))
                });
                continue;
            };
            seen.entry(step.from.clone()).or_default().push((link.style, link.spelling.clone()));
            let (old, new) = (format!("{}{}", link.prefix, link.spelling), format!("{prefix}{name}"));
            if old == new {
                continue;
            }
            edits.push(Edit { range: mention.range.start - link.prefix.len()..mention.range.end, text: new.clone() });
            if is_news {
                self.links.push(manifest::Link {
                    file: page.path.to_string(),
                    line: mention.line,
                    old,
                    new,
                    image: step.from.to_string(),
                    mended: false,
                });
            }
        }
        seen.retain(|image, links| {
            links.iter().any(|(style, spelling)| style.spell(paths::name(image)).as_ref() != Some(spelling))
        });
        for (image, links) in seen {
            self.spellings.before.entry(page.path.clone()).or_default().entry(image).or_insert(links);
        }
        if !edits.is_empty() {
            let page = Page { path: page.path.clone(), sources: page.sources.clone(), mentions: Vec::new(), ..*page };
            self.rewrites.push(Rewrite { page, edits });
        }
    }
}

/// What becomes of a mention that is not rewritten, if that is worth a warning.
fn fate(mention: &Mention, step: &Move, may_change: bool) -> Option<&'static str> {
    match &mention.meaning {
        Meaning::Link { .. } if may_change => Some("this link cannot spell its new path, so mend it yourself"),
        Meaning::Link { .. } => Some("the link to it will break; --update-refs fixes links"),
        Meaning::Pattern(glob) if glob.matches(paths::name(&step.to)) => None,
        _ => Some("check this mention of it"),
    }
}

/// How the link at `position` was spelled, or else the first of its style, if links have come or gone since.
fn recall(spellings: &[(Style, String)], position: usize, style: Style) -> Option<String> {
    spellings
        .get(position)
        .into_iter()
        .chain(spellings)
        .find(|(recorded, _)| *recorded == style)
        .map(|(_, text)| text.clone())
}
