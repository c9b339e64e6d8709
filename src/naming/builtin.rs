//! The namer that needs no server. The page gives the subject; what is said about the image gives the detail.

use super::rubric::{self, MOST_WORDS};
use super::{Generic, words};
use crate::base::paths;
use crate::picture::is_image_path;
use crate::refs::PageContext;

/// Words about the picture as a picture, and about the page as a page.
const FILLER: &str = "screenshot screenshots screen-shot image images img picture pictures photo pic figure fig illustration alt text \
    showing shows shown show displays displaying depicts see look looks like below above following follows here example examples \
    png jpg jpeg gif webp svg pasted untitled center centre left right";
/// Headings and page names that any page could have.
const VAGUE: &str = "index readme docs doc documentation guide guides page pages post posts content overview introduction intro usage \
    notes note untitled summary description details misc src assets static files chapter section part unit step steps home demo \
    preview about main general result results conclusion contents draft project";
/// Words that carry a sentence without saying what it is about.
const WEAK: &str = "click clicking press go get use using used uses make makes need needs want please simply first next finally then \
    able let lets allow allows new one two something thing things way well etc eg ie dont cant youll youre take takes give given \
    called know means provide provides provided inside within through between up out down again still even already sure";
/// A description of this many words needs no help.
const ENOUGH: usize = 3;

type Words = Vec<String>;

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
            name.add_detail(description, 6);
        }
    }
    let is_described = name.detail.len() >= ENOUGH;
    let is_anchored = !(name.detail.is_empty() && heading.is_empty() && place(&page.title).is_empty());
    if name.detail.is_empty() {
        name.add_subject(&topic, 2);
        name.add_detail(&heading, if page.shares_heading { 3 } else { 4 });
    } else {
        name.add_subject(&topic, 2);
        name.add_subject(&heading, 3);
    }
    let placed = name.len();
    if !is_described {
        let sentence = [&page.introduction, &page.sequel]
            .into_iter()
            .map(|text| keywords(text))
            .find(|words| !words.is_empty())
            .unwrap_or_default();
        name.add_detail(&sentence, 4);
        if name.len() + 2 <= MOST_WORDS && (page.shares_heading || name.detail.len() < ENOUGH) {
            let lines = read_picture();
            for line in lines.iter().map(|line| legible(line)).filter(|line| !line.is_empty()).take(3) {
                if line.len() <= MOST_WORDS - name.len() || name.len() == placed {
                    name.add_detail(&line, 4);
                }
            }
        }
    }
    // A file name alone does not say what a picture on that page shows.
    (is_anchored || name.len() > placed).then(|| name.stem()).and_then(|stem| rubric::repair(&stem).ok())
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

    /// Up to `most` of `words` that fit, and that the name does not have in any form.
    fn fresh(&self, words: &[String], most: usize) -> Words {
        let mut fresh = Words::new();
        for word in words {
            if !self.subject.iter().chain(&self.detail).chain(&fresh).any(|known| is_same_word(known, word)) {
                fresh.push(word.clone());
            }
        }
        fresh.truncate(most.min(MOST_WORDS - self.len()));
        fresh
    }

    fn add_subject(&mut self, words: &[String], most: usize) {
        self.subject.extend(self.fresh(words, most));
    }

    fn add_detail(&mut self, words: &[String], most: usize) {
        self.detail.extend(self.fresh(words, most));
    }

    fn stem(&self) -> String {
        let all = [self.subject.as_slice(), &self.detail].concat();
        let has_both = !self.subject.is_empty() && !self.detail.is_empty();
        let (subject, detail) = all.split_at(if has_both { self.subject.len() } else { all.len().div_ceil(2).min(2) });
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

/// The words of `text` that say something.
fn content(text: &str) -> Words {
    let words = words::split(&words::without_particles(&words::without_private(text)));
    words
        .into_iter()
        .filter(|word| !words::is_stop_word(word) && !words::is_in(FILLER, word) && word.len() <= 20)
        .collect()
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

/// The words of a heading or a page's name, without numbering.
fn place(text: &str) -> Words {
    content(text)
        .into_iter()
        .filter(|word| !words::is_in(VAGUE, word) && word.len() > 1 && !word.bytes().all(|byte| byte.is_ascii_digit()))
        .collect()
}

/// What the page is about.
fn topic(page: &PageContext) -> Words {
    let folder = paths::name(paths::folder(&page.page));
    [page.page_name(), &page.title, folder].into_iter().map(place).find(|words| !words.is_empty()).unwrap_or_default()
}

fn keywords(sentence: &str) -> Words {
    place(sentence).into_iter().filter(|word| !words::is_in(WEAK, word)).collect()
}

/// The words of a line of OCR that look like words.
fn legible(line: &str) -> Words {
    let is_word = |word: &String| {
        word.len() >= 3
            && word.contains(['a', 'e', 'i', 'o', 'u', 'y'])
            && word.bytes().all(|byte| byte.is_ascii_alphabetic())
    };
    keywords(line).into_iter().filter(is_word).collect()
}
