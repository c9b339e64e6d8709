//! The namer that needs no server. The page gives the subject; what is said about the image gives the detail.

use super::phrases::{self, Words, content, place};
use super::rubric::{self, MOST_WORDS};
use super::{Generic, words};
use crate::base::paths;
use crate::picture::is_image_path;
use crate::refs::PageContext;

/// A description of this many words needs no help.
const ENOUGH: usize = 3;

pub(crate) struct Evidence<'a> {
    /// The image's path.
    pub(crate) path: &'a str,
    pub(crate) page: Option<&'a PageContext>,
    /// From the file's metadata.
    pub(crate) titles: &'a [String],
}

/// A stem, or `None` where nothing is known. `read_picture` gives the picture's lines of text, most prominent
/// first; it is slow, and is called only when the rest is not enough.
pub(crate) fn name(evidence: &Evidence<'_>, read_picture: impl FnOnce() -> Vec<String>) -> Option<String> {
    let nothing = PageContext::default();
    let page = evidence.page.unwrap_or(&nothing);
    let own = [
        words::split_identifier(paths::stem(evidence.path)),
        page.alt.clone(),
        page.caption.clone(),
        words::split_identifier(&page.label),
    ];
    let descriptions: Vec<Words> =
        own.iter().chain(evidence.titles).map(|text| description(text)).filter(|words| !words.is_empty()).collect();
    let (heading, topic) = (place(&page.heading), topic(page));

    let mut name = Name::default();
    for description in &descriptions {
        if name.detail.len() < ENOUGH {
            name.add_detail(description, if page.shares_alt { ENOUGH } else { 6 });
        }
    }
    let is_described = name.detail.len() >= ENOUGH && !page.shares_alt;
    let is_anchored = !(name.detail.is_empty() && heading.is_empty() && place(&page.title).is_empty());
    name.add_subject(&topic, if heading.len() > 2 { 2 } else { 3 });
    if name.detail.is_empty() {
        name.add_detail(&heading, if page.shares_heading { 3 } else { 4 });
    } else if !page.shares_alt && name.unused(&heading).len() + name.subject.len() <= 4 {
        name.add_subject(&heading, 3);
    }
    let placed = name.len();
    if !is_described {
        // A heading over several images does not tell them apart.
        let lacks_detail = |name: &Name| name.detail.len() < 2 || (page.shares_heading && name.len() < placed + 2);
        name.add_phrases(phrases::of_sentence(&page.introduction));
        if lacks_detail(&name) && name.len() + 2 <= MOST_WORDS {
            name.add_phrases(phrases::of_picture(&read_picture()));
        }
        if lacks_detail(&name) {
            name.add_phrases(phrases::of_sentence(&page.sequel));
        }
    }
    // A file name alone does not say what a picture on that page shows.
    if !is_anchored && name.len() == placed {
        return None;
    }
    name.complete_subject(&topic, &section(page));
    rubric::repair(&name.stem()).ok()
}

#[derive(Default)]
struct Name {
    subject: Words,
    detail: Words,
}

impl Name {
    fn len(&self) -> usize {
        self.subject.len() + self.detail.len()
    }

    /// Those of `words` that the name does not have in any form.
    fn unused(&self, words: &[String]) -> Words {
        let mut unused = Words::new();
        for word in words {
            if !self.subject.iter().chain(&self.detail).chain(&unused).any(|known| is_same_word(known, word)) {
                unused.push(word.clone());
            }
        }
        unused
    }

    /// Up to `most` unused words that fit.
    fn fresh(&self, words: &[String], most: usize) -> Words {
        self.unused(words).into_iter().take(most.min(MOST_WORDS - self.len())).collect()
    }

    fn add_subject(&mut self, words: &[String], most: usize) {
        self.subject.extend(self.fresh(words, most));
    }

    fn add_detail(&mut self, words: &[String], most: usize) {
        self.detail.extend(self.fresh(words, most));
    }

    /// Adds the best phrases that fit.
    fn add_phrases(&mut self, best_first: Vec<Words>) {
        // With nothing else to go on, there is room for one more.
        let (most_phrases, most_words) = if self.len() == 0 { (3, 6) } else { (2, MOST_WORDS.min(self.len() + 4)) };
        let mut added = 0;
        for phrase in best_first {
            let mut fresh = self.unused(&phrase);
            // The best phrase is worth having even without its first words.
            if added == 0 {
                fresh.drain(..fresh.len().saturating_sub(most_words - self.len()));
            }
            if !fresh.is_empty() && added < most_phrases && self.len() + fresh.len() <= most_words {
                if self.len() == 0 { &mut self.subject } else { &mut self.detail }.extend(fresh);
                added += 1;
            }
        }
    }

    /// Where there is room, mends a topic that was cut short, and puts a one-word topic in its section.
    fn complete_subject(&mut self, topic: &[String], section: &[String]) {
        let rest = self.unused(topic);
        if self.len() + rest.len() <= MOST_WORDS {
            let cut_at = self.subject.iter().take_while(|word| topic.contains(word)).count();
            self.subject.splice(cut_at..cut_at, rest);
        }
        let section = self.unused(section);
        if self.subject.len() == 1 && self.len() + section.len() < MOST_WORDS && section.len() <= 2 {
            self.subject.splice(..0, section);
        }
    }

    fn stem(&self) -> String {
        let all = [self.subject.as_slice(), &self.detail].concat();
        let has_both = !self.subject.is_empty() && !self.detail.is_empty();
        let (subject, detail) = all.split_at(if has_both { self.subject.len() } else { all.len().min(2) });
        rubric::assemble(subject, detail)
    }
}

/// `board` and `boards`, `install` and `installation`.
fn is_same_word(a: &str, b: &str) -> bool {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let shared = short.bytes().zip(long.bytes()).take_while(|(a, b)| a == b).count();
    let ending = &long[shared..];
    shared >= 6
        || (shared + 1 >= short.len() && shared >= 3 && words::is_in("s es ed ing ion ies er", ending))
        || a == b
}

/// The words of an alt text, a caption or a title. None if it only repeats a file name or gives a size.
fn description(text: &str) -> Words {
    let text = if is_image_path(text) { paths::stem(text) } else { text };
    let words = content(text);
    let is_placeholder = Generic::of(text).is_some()
        || text.to_lowercase().contains("description here")
        || text.contains("插入图片描述")
        || text.contains("automatically generated");
    if is_placeholder || words.iter().all(|word| word.starts_with(|first: char| first.is_ascii_digit())) {
        Words::new()
    } else {
        words
    }
}

/// What the page is about. In "Setting up navigation", that is navigation.
fn topic(page: &PageContext) -> Words {
    const HOW_TO: &str = "setting up changing ensuring adding creating configuring building managing working";
    let folder = paths::name(paths::folder(&page.page));
    let names = [&words::split_identifier(page.page_name()), &page.title, folder];
    let mut topic = names.into_iter().map(place).find(|words| !words.is_empty()).unwrap_or_default();
    topic.drain(..topic.iter().position(|word| !words::is_in(HOW_TO, word)).unwrap_or(0));
    topic
}

/// The folder that the page is filed in.
fn section(page: &PageContext) -> Words {
    paths::ancestors(&page.page)
        .map(paths::name)
        .find(|folder| *folder != page.page_name())
        .map(place)
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(markdown: &str, titles: &[&str], picture: &[&str]) -> Option<String> {
        let start = markdown.rfind("IMG_1.png").unwrap();
        let page = PageContext::new("docs/index.md", markdown, start..start + 9);
        let owned = |texts: &[&str]| texts.iter().map(|text| text.to_string()).collect::<Vec<_>>();
        name(&Evidence { path: "IMG_1.png", page: Some(&page), titles: &owned(titles) }, || owned(picture))
    }

    #[test]
    fn evidence_counts_in_order_of_trust() {
        let (titles, picture) = (["Quarterly revenue bars"], ["Export report dialog"]);
        let alt = "# Billing\n\n![Screenshot of the overdue invoice list](IMG_1.png)";
        assert_eq!(named(alt, &titles, &picture).unwrap(), "billing--overdue-invoice-list");
        assert_eq!(
            named("# Billing\n\n![image](IMG_1.png)", &titles, &picture).unwrap(),
            "billing--quarterly-revenue-bars"
        );
        assert_eq!(
            named("# Billing\n\nThen click the tax settings tab:\n\n![](IMG_1.png)", &[], &picture).unwrap(),
            "billing--tax-settings-tab"
        );
        assert_eq!(named("# Billing\n\n![](IMG_1.png)", &[], &picture).unwrap(), "billing--export-report-dialog");
    }

    #[test]
    fn the_subject_of_a_how_to_is_its_object() {
        let page = "# Setting up search\n\n## Overview\n\n![Highlighted query terms](IMG_1.png)";
        assert_eq!(named(page, &[], &[]).unwrap(), "search--highlighted-query-terms");
    }

    #[test]
    fn without_evidence_there_is_no_name() {
        assert_eq!(named("# Overview\n\n![IMG_1.png](IMG_1.png)", &[], &["|| ~ 3"]), None);
    }

    #[test]
    fn images_under_one_heading_differ() {
        let first =
            "# Setup\n\nChoose a **storage pool**.\n\n![](IMG_1.png)\n\nEnter the network address.\n\n![](IMG_2.png)";
        let second = first.replace("IMG_1", "IMG_0").replace("IMG_2", "IMG_1");
        assert_eq!(named(first, &[], &[]).unwrap(), "setup--storage-pool");
        assert_eq!(named(&second, &[], &[]).unwrap(), "setup--network-address");
        let same_alt = first.replace("![]", "![Disk wizard dialog]");
        assert_eq!(named(&same_alt, &[], &[]).unwrap(), "setup--disk-wizard-dialog-storage-pool");
    }

    #[test]
    fn other_scripts_are_transliterated() {
        assert_eq!(named("# Réglages\n\n![Окно входа](IMG_1.png)", &[], &[]).unwrap(), "reglages--okno-vkhoda");
        assert_eq!(named("# 集群\n\n![节点的状态](IMG_1.png)", &[], &[]).unwrap(), "jiqun--jiedian-zhuangtai");
    }

    #[test]
    fn private_data_never_reaches_a_name() {
        let secrets = [
            "ann.lee@example.org",
            "ann.lee @ example.org",
            "ghp_abcdefghijklmnopqrstuv",
            "4111 1111 1111 1111",
            "Password: hunter",
            "AKIAIOSFODNNEXAMPLE",
        ];
        for secret in secrets {
            let line = format!("Account profile {secret}");
            for name in [named("![](IMG_1.png)", &[], &[&line]), named(&format!("![{line}](IMG_1.png)"), &[], &[])] {
                assert_eq!(name.unwrap().trim_end_matches("--password"), "account-profile", "{secret}");
            }
        }
    }
}
