//! Works out the edits that make links follow a set of moves.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Move, Plan, Rewrite, manifest};
use crate::base::paths;
use crate::refs::{Edit, Meaning, Style};
use crate::workspace::{Findings, Page};

/// By page and then by image, how its links spell the name, in order. It lets `undo` restore `img_1.PNG` or
/// `image%20%281%29.png` to the byte.
pub(super) type Spellings = BTreeMap<String, BTreeMap<String, Vec<(Style, String)>>>;

/// `name` as a link in `page` can hold it.
pub(super) fn spell(page: &Page, style: Style, name: &str) -> Option<String> {
    style.spell(name).filter(|spelled| page.encoding.encode(spelled).is_some())
}

/// The plan for `moves`, whose images have `numbers` in `findings`. Only pages `below` a folder are rewritten,
/// and the new names are spelled as `wanted` where it says how.
pub(super) fn relink(
    moves: Vec<Move>,
    numbers: &[usize],
    findings: &Findings,
    below: Option<&str>,
    wanted: &Spellings,
) -> Plan {
    let by_number: HashMap<usize, &Move> = numbers.iter().copied().zip(&moves).collect();
    let mut plan = Plan { relinks: below.is_some(), spellings: [Spellings::new(), wanted.clone()], ..Plan::default() };
    let mut previous: Option<&Page> = None;
    for page in &findings.pages {
        // The work-tree copy comes first, and speaks for the file.
        let other_copy = previous.replace(page).filter(|previous| previous.path == page.path);
        let reported: HashSet<usize> =
            other_copy.iter().flat_map(|copy| &copy.mentions).map(|mention| mention.image).collect();
        let (mut edits, mut seen) = (Vec::new(), BTreeMap::<String, Vec<(Style, String)>>::new());
        for (mention, step) in
            page.mentions.iter().filter_map(|mention| Some((mention, *by_number.get(&mention.image)?)))
        {
            let is_news = !reported.contains(&mention.image);
            let link = match &mention.meaning {
                Meaning::Link(link) if below.is_some_and(|folder| paths::is_within(&page.path, folder)) => link,
                other => {
                    let fate = if matches!(other, Meaning::Link(_)) {
                        "the link to it will break; --update-refs fixes links"
                    } else {
                        "check this mention of it"
                    };
                    if is_news {
                        tracing::warn!(
                            "{}:{}: {} is renamed; {fate}",
                            page.path,
                            mention.line,
                            paths::name(&step.from)
                        );
                    }
                    continue;
                }
            };
            let earlier = seen.entry(step.from.clone()).or_default();
            let recorded = wanted
                .get(&page.path)
                .and_then(|images| images.get(&step.to))
                .and_then(|all| recall(all, earlier.len(), link.style));
            earlier.push((link.style, link.spelling.clone()));
            let Some(text) = recorded.or_else(|| spell(page, link.style, paths::name(&step.to))) else {
                tracing::warn!(
                    "{}:{}: this link cannot spell {}; mend it yourself",
                    page.path,
                    mention.line,
                    paths::name(&step.to)
                );
                continue;
            };
            if is_news {
                let (old, new) = (format!("{}{}", link.prefix, link.spelling), format!("{}{text}", link.prefix));
                plan.links.push(manifest::Link {
                    file: page.path.clone(),
                    line: mention.line,
                    old,
                    new,
                    image: step.from.clone(),
                });
            }
            edits.push(Edit { range: mention.range.clone(), text });
        }
        seen.retain(|image, links| {
            links.iter().any(|(style, spelling)| style.spell(paths::name(image)).as_ref() != Some(spelling))
        });
        for (image, links) in seen {
            plan.spellings[0].entry(page.path.clone()).or_default().entry(image).or_insert(links);
        }
        if !edits.is_empty() {
            let page = Page { path: page.path.clone(), sources: page.sources.clone(), mentions: Vec::new(), ..*page };
            plan.rewrites.push(Rewrite { page, edits });
        }
    }
    Plan { moves, ..plan }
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
