//! Everything that is known about an image, as texts that each have a source.

use std::collections::HashSet;

use super::clauses;
use super::text_source::TextSource;
use super::tokens::{Clause, Token};
use super::vocabulary::Vocabulary;
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::naming::grammar::{Class, Grammar};
use crate::naming::page::{Passage, description};
use crate::naming::witness::{Support, Testimony};
use crate::naming::{Generic, grammar, redact, word_lists, words};
use crate::picture::TextLine;

patterns! {
    DATE = r"(?:19|20)[0-9]{2}[-_.][01]?[0-9][-_.][0-3]?[0-9](?:[-_]|$)";
    /// The first column of `ls -l`.
    FILE_MODE = r"^[-dl]?[-rwxst]{7,10}[.+@]?$";
}

/// What the builtin namer has to go on for one image.
pub(crate) struct Evidence<'a> {
    /// The image's path.
    pub(crate) path: &'a str,
    pub(crate) passage: &'a Passage,
    /// From the file's metadata.
    pub(crate) titles: &'a [String],
    /// The picture's text, the most prominent first.
    pub(crate) lines: &'a [TextLine],
    /// What a small model says that it sees.
    pub(crate) testimony: Option<&'a Testimony>,
}

/// One piece of the evidence, such as the caption or a line in the picture.
pub(super) struct Text<'a> {
    pub(super) source: TextSource,
    pub(super) clauses: Vec<Clause>,
    /// Where it stands in the picture.
    pub(super) line: Option<&'a TextLine>,
}

impl Text<'_> {
    /// Whether it is the image's title, and has a colon or a dash in the middle.
    pub(super) fn is_halved_title(&self) -> bool {
        self.source.is_title_of_the_image() && matches!(&self.clauses[..], [first, _] if first.is_continued)
    }
}

impl<'a> Evidence<'a> {
    pub(super) fn texts(&self, vocabulary: &Vocabulary) -> Vec<Text<'a>> {
        let grammar = self.grammar();
        let text = |source: TextSource, text: &str, line: Option<&'a TextLine>| {
            // A witness answers in English.
            let grammar = if source.is_witness() { Grammar::default() } else { grammar };
            Text { source, clauses: clauses::of_text(text, source, grammar, vocabulary), line }
        };
        let written = self.written().into_iter().map(|(source, written)| text(source, &written, None));
        let mut texts: Vec<Text<'a>> = written.collect();
        let mut has_title = false;
        for line in self.lines {
            let mut read = text(TextSource::Picture, &self.legible(line, vocabulary), Some(line));
            let words =
                read.clauses.iter().flat_map(|clause| &clause.tokens).filter(|token| !token.is_number()).count();
            let is_figure_caption = line.words[0].0.starts_with("Fig")
                && line.words.get(1).is_some_and(|(number, _)| number.starts_with(char::is_numeric));
            if is_figure_caption {
                read.source = TextSource::PictureCaption;
            } else if words >= 2 && !has_title {
                has_title = true;
                read.source = TextSource::PictureTitle;
            }
            texts.push(read);
        }
        let testified = self.testified(&texts).into_iter().map(|(source, answer)| text(source, &answer, None));
        let mut testified: Vec<Text<'a>> = testified.collect();
        drop_misreadings(&mut testified, &texts);
        texts.extend(testified);
        texts.retain(|text| !text.clauses.is_empty());
        texts
    }

    /// The picture's text is most likely in the language of its page. Without a page it has to tell for itself.
    fn grammar(&self) -> Grammar {
        if !self.passage.page.is_empty() {
            return self.passage.grammar;
        }
        let read = self.lines.iter().flat_map(|line| &line.words).filter(|(_, confidence)| *confidence >= 90.0);
        let texts = self.titles.iter().chain(read.map(|(word, _)| word)).map(String::as_str);
        Grammar::of(&texts.chain([paths::stem(self.path)]).collect::<Vec<_>>().join(" "))
    }

    /// What counts of the witness's answers, in the light of the `other` texts.
    fn testified(&self, other: &[Text<'_>]) -> Vec<(TextSource, String)> {
        let Some(testimony) = self.testimony else { return Vec::new() };
        let clauses = other.iter().filter(|text| text.source.is_written()).flat_map(|text| &text.clauses);
        let written: HashSet<&String> =
            clauses.flat_map(|clause| &clause.tokens).flat_map(|token| &token.words).collect();
        // A word that Tesseract is not sure of is right if the witness reads the same.
        let read: HashSet<String> =
            self.lines.iter().flat_map(|line| &line.words).flat_map(|(word, _)| words::split(word)).collect();
        let support = |word: &str| {
            if written.contains(&word.to_owned()) {
                Support::Passage
            } else if read.contains(word) || self.passage.terms.count(word) > 0 {
                Support::Elsewhere
            } else {
                Support::Nobody
            }
        };
        let answers = testimony.admissible(support).into_iter();
        answers.map(|(question, answer)| (TextSource::Witness(question), answer)).collect()
    }

    /// The texts from the page, the file's name and its metadata.
    fn written(&self) -> Vec<(TextSource, String)> {
        let (passage, code) = (self.passage, &self.passage.code);
        let own_name = if Generic::of_file(self.path).is_some() { "" } else { paths::stem(self.path) };
        let folder = paths::ancestors(&passage.page).map(paths::name).find(|folder| *folder != passage.page_name());
        let is_title = words::split(&passage.title) == words::split(passage.page_name());
        let nearest = if passage.company.since_text == 0 { TextSource::Before } else { TextSource::Distant };
        let mut written = vec![
            (TextSource::Alt, spaced(&passage.alt)),
            (TextSource::Alt, spaced(&passage.label)),
            (TextSource::OwnName, spaced(own_name)),
            (TextSource::Caption, passage.caption.clone()),
            (TextSource::Title, passage.title.clone()),
            (TextSource::PageName, if is_title { passage.title.clone() } else { spaced(passage.page_name()) }),
            (TextSource::Folder, spaced(folder.unwrap_or_default())),
            (TextSource::Lead, passage.lead.clone()),
            (TextSource::After, passage.after.clone()),
            (TextSource::ChartTitle, code.title.clone()),
            (TextSource::ChartKind, code.chart.clone()),
            (TextSource::Comment, code.comment.clone()),
            (TextSource::Command, code.command.clone()),
        ];
        written.extend(self.titles.iter().map(|title| (TextSource::Alt, description(title))));
        written.extend(
            [nearest, TextSource::Earlier, TextSource::Earlier].into_iter().zip(passage.before.iter().cloned()),
        );
        // A heading that says nothing, such as "Overview", gives way to the one above.
        let is_telling = |word: &words::Word| {
            let says_nothing = word_lists::is_vague(&word.latin) || word_lists::is_counter(&word.latin);
            passage.grammar.class(&word.own) == Class::Word
                && word.own.contains(char::is_alphabetic)
                && word.own.len() > 1
                && !says_nothing
        };
        let headings =
            passage.headings.iter().filter(|heading| words::read(heading, passage.grammar).iter().any(is_telling));
        written.extend(
            [TextSource::Heading, TextSource::Parent, TextSource::Ancestor, TextSource::Ancestor]
                .into_iter()
                .zip(headings.cloned()),
        );
        written
    }

    /// The line with a comma for each word that may be misread. Those that the page has too are sure.
    fn legible(&self, line: &TextLine, vocabulary: &Vocabulary) -> String {
        let whole = line.words.iter().map(|(word, _)| word.as_str()).collect::<Vec<_>>().join(" ");
        // An address or a token is judged whole, before its doubtful parts are dropped.
        let public = redact::without_private(&whole);
        let is_sure = |word: &str, confidence: f32| {
            let is_right = |part: &String| {
                let is_common = vocabulary.knows(part) || grammar::class(part) != Class::Word;
                let is_on_page = self.passage.terms.count(part) > 0;
                match part.len() {
                    1 => confidence >= 90.0 && (part == "a" || part.starts_with(char::is_numeric)),
                    2 => confidence >= 80.0 && (is_common || is_on_page),
                    _ if is_common || is_on_page => confidence >= 40.0,
                    // What is left of a word that was cut off, or of two that ran together, is short and in lower case.
                    ..=6 if word.starts_with(char::is_lowercase) => confidence >= 94.0 && word != line.words[0].0,
                    _ => confidence >= 88.0,
                }
            };
            !FILE_MODE.is_match(word)
                && public.split(' ').any(|kept| kept == word)
                && words::split(word).iter().all(is_right)
        };
        let kept = line.words.iter().map(|(word, confidence)| if is_sure(word, *confidence) { word } else { "," });
        kept.collect::<Vec<&str>>().join(" ")
    }
}

/// The words of a file's `name`, in which hyphens stand for spaces. A date goes whole, or its day would pass for a number.
fn spaced(name: &str) -> String {
    if name.contains(' ') { name.to_owned() } else { DATE.replace_all(name, ",").replace(['-', '_'], " ") }
}

/// Takes out of the `answers` each clause that misquotes one of the `other` texts. It has a word that nobody else has,
/// between the same neighbours as theirs: "Mean Steady Error" where Tesseract has read "Mean Squared Error".
fn drop_misreadings(answers: &mut [Text<'_>], other: &[Text<'_>]) {
    if answers.is_empty() {
        return;
    }
    let clauses = || other.iter().flat_map(|text| &text.clauses);
    let known: HashSet<&str> = clauses().flat_map(|clause| &clause.tokens).map(Token::last).collect();
    let neighbours: HashSet<[&str; 2]> =
        clauses().flat_map(triples).map(|[before, _, after]| [before, after]).collect();
    let is_misread = |[before, word, after]: [&str; 3]| !known.contains(word) && neighbours.contains(&[before, after]);
    for answer in answers {
        answer.clauses.retain(|clause| !triples(clause).any(is_misread));
    }
}

/// Each three telling words in a row.
fn triples(clause: &Clause) -> impl Iterator<Item = [&str; 3]> {
    let telling = clause.tokens.array_windows().filter(|three| three.iter().all(|token| token.class == Class::Word));
    telling.map(|three| three.each_ref().map(Token::last))
}
