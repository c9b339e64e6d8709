//! Counts how words are used in the repositories' pages. No label is involved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::base::{paths, text};
use crate::naming::grammar::{Class, class};
use crate::naming::page::Outline;
use crate::naming::words;

/// A word that fewer repositories use is some project's term.
const LEAST_SPREAD: usize = 5;

#[derive(Clone, Copy, Default)]
struct Counts {
    in_headings: f32,
    in_sentences: f32,
    as_verb: f32,
    as_noun: f32,
    /// In a run of words after an article, and at the end of one.
    in_phrase: f32,
    as_head: f32,
}

fn count(root: &Path) -> BTreeMap<String, Counts> {
    let mut counts: BTreeMap<String, Counts> = BTreeMap::new();
    let files = walkdir::WalkDir::new(root).into_iter().flatten().map(walkdir::DirEntry::into_path);
    for file in files.filter(|file| paths::has_extension(&paths::from_os(file), "md mdx")) {
        let page = std::fs::read(&file).ok().and_then(|bytes| text::read(&bytes)).unwrap_or_default();
        let outline = Outline::new("page.md", &page);
        let (headings, sentences) = outline.prose();
        for word in headings.into_iter().flat_map(words::split) {
            counts.entry(word).or_default().in_headings += 1.0;
        }
        for clause in sentences
            .into_iter()
            .filter(|text| text.is_ascii() || text.contains('“'))
            .flat_map(|text| text.split([',', ':', ';', '(', ')']))
        {
            count_clause(&words::split(clause), &mut counts);
        }
    }
    counts
}

fn count_clause(words: &[String], counts: &mut BTreeMap<String, Counts>) {
    let class_at = |at: usize| words.get(at).map(|word| class(word));
    let mut follows_article = false;
    for (at, word) in words.iter().enumerate() {
        let (before, after) = (class_at(at.wrapping_sub(1)), class_at(at + 1));
        follows_article = before == Some(Class::Article) || (follows_article && before == Some(Class::Word));
        let is_participle = before == Some(Class::Auxiliary) && word.ends_with("ed");
        let is_verb = before == Some(Class::Subject) || after == Some(Class::Article) || is_participle;
        let counts = counts.entry(word.clone()).or_default();
        counts.in_sentences += 1.0;
        counts.as_verb += f32::from(is_verb && before != Some(Class::Article));
        counts.as_noun += f32::from(
            before == Some(Class::Article)
                || (follows_article && after != Some(Class::Word) && !is_verb && !word.ends_with("ed")),
        );
        counts.in_phrase += f32::from(follows_article);
        counts.as_head += f32::from(follows_article && after != Some(Class::Word));
    }
}

/// The rows of `vocabulary.tsv`.
pub(crate) fn table(repositories: &[PathBuf]) -> String {
    let mut all: BTreeMap<String, Vec<Counts>> = BTreeMap::new();
    for (word, counts) in repositories.par_iter().map(|root| count(root)).collect::<Vec<_>>().into_iter().flatten() {
        all.entry(word).or_default().push(counts);
    }
    all.retain(|word, uses| {
        uses.len() >= LEAST_SPREAD && class(word) == Class::Word && word.len() > 1 && word.contains(char::is_alphabetic)
    });
    // One repository's habits must not outweigh the others'.
    let sum = |uses: &[Counts], part: fn(&Counts) -> f32| -> f32 {
        uses.iter().map(|one| part(one) * (30.0 / (one.in_headings + one.in_sentences)).min(1.0)).sum()
    };
    let row = |(word, uses): (&String, &Vec<Counts>)| {
        let (verb, noun) = (sum(uses, |one| one.as_verb), sum(uses, |one| one.as_noun));
        let in_headings = (sum(uses, |one| one.in_headings) + 0.2) / (sum(uses, |one| one.in_sentences) + 4.0);
        let shares = [
            uses.len() as f32 / repositories.len() as f32,
            (in_headings / 0.005).ln() / 100_f32.ln(),
            (verb + 0.3) / (verb + noun + 1.0),
            (sum(uses, |one| one.as_head) + 0.3) / (sum(uses, |one| one.in_phrase) + 1.0),
        ];
        format!("{word}\t{}\n", shares.map(|share| ((share.clamp(0.0, 1.0) * 9.0).round() as u8).to_string()).concat())
    };
    all.iter().map(row).collect()
}
