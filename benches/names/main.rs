//! Fits the builtin namer's two tables to `labels.tsv`, and scores it on repositories that were left out of the fit.
//! `docs/naming.md` has the method.
//!
//!     cargo bench --bench names -- CLONES [--list] [--write]
//!
//! `CLONES` holds each labelled repository as `owner+name`. `--write` replaces the tables in the source.

// The namer is private to the library, so its source is compiled in, with more than this program uses.
#[allow(dead_code, unused_imports)]
#[path = "../../src/base/mod.rs"]
mod base;
mod fit;
#[allow(dead_code, unused_imports, unfulfilled_lint_expectations)]
#[path = "../../src/naming/mod.rs"]
mod naming;
#[allow(dead_code, unused_imports)]
#[path = "../../src/picture/mod.rs"]
mod picture;
mod sample;
mod score;
mod usage;

use std::collections::BTreeSet;
use std::path::Path;

use naming::builtin::rank::{Ranking, Reading};
use naming::builtin::tell_apart;
use naming::builtin::vocabulary::Vocabulary;
use naming::builtin::weights::Models;
use rayon::prelude::*;
use sample::Sample;

/// Each fit leaves out one repository of the first set, and its share of the others.
const FOLDS: usize = 10;
const TABLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/naming/builtin");

/// A sample as the namer reads it: without the picture's text, and with it.
struct Case<'a> {
    sample: &'a Sample,
    fold: usize,
    readings: [Reading<'a>; 2],
}

/// The models for pictures without text and with it.
fn fit_both(cases: &[&Case<'_>]) -> [Models; 2] {
    [0, 1].map(|with_text| {
        let lessons = cases.iter().map(|case| (&case.readings[with_text], &case.sample.labels));
        fit::models(&lessons.filter(|(reading, _)| reading.has_picture_text() == (with_text == 1)).collect::<Vec<_>>())
    })
}

/// The names that a run would give to the cases.
fn names(cases: &[&Case<'_>], models: &[Models; 2], has_tesseract: bool) -> Vec<String> {
    let ranking = |case: &&Case<'_>| {
        let reading =
            &case.readings[usize::from(has_tesseract && case.sample.evidence(false).passage.needs_picture_text())];
        reading.ranking(&models[usize::from(reading.has_picture_text())])
    };
    let in_folder = |cases: &[&Case<'_>]| {
        let rankings: Vec<Ranking> = cases.iter().map(ranking).collect();
        tell_apart(&rankings.iter().collect::<Vec<_>>(), |_| false)
    };
    cases
        .chunk_by(|a, b| a.sample.folder() == b.sample.folder())
        .flat_map(in_folder)
        .map(Option::unwrap_or_default)
        .collect()
}

fn report(cases: &[Case<'_>], lists: bool) {
    let left_out = |fold: usize| {
        let (tested, taught): (Vec<&Case<'_>>, Vec<&Case<'_>>) = cases.iter().partition(|case| case.fold == fold);
        let models = fit_both(&taught);
        let given = names(&tested, &models, true).into_iter().zip(names(&tested, &models, false));
        tested.iter().zip(given).map(|(case, (with, without))| (case.sample, [with, without])).collect::<Vec<_>>()
    };
    let results: Vec<(&Sample, [String; 2])> = (0..FOLDS).into_par_iter().flat_map_iter(left_out).collect();
    for (sample, [name, _]) in results.iter().filter(|_| lists) {
        let [words, pairs] = score::of(name, &sample.labels);
        println!("{} {words:.2} {pairs:.2}  {name:66} {}", sample.set, sample.labels[0]);
    }
    for set in results.iter().map(|(sample, _)| &sample.set).collect::<BTreeSet<_>>() {
        for (column, title) in ["with Tesseract", "without"].into_iter().enumerate() {
            let of_set = results.iter().filter(|(sample, _)| sample.set == *set);
            let scores: Vec<[f32; 2]> =
                of_set.map(|(sample, names)| score::of(&names[column], &sample.labels)).collect();
            let [words, pairs] =
                [0, 1].map(|unit| scores.iter().map(|score| score[unit]).sum::<f32>() / scores.len() as f32);
            println!("{set} set, {title}: words {words:.3}, pairs {pairs:.3}, n={}", scores.len());
        }
    }
}

fn main() -> std::io::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let Some(clones) = arguments.iter().find(|argument| !argument.starts_with('-')).map(Path::new) else {
        println!("usage: cargo bench --bench names -- CLONES [--list] [--write]");
        return Ok(());
    };
    let samples = sample::load(clones, include_str!("labels.tsv"))?;
    let mut repositories: Vec<&str> = samples.iter().map(|sample| sample.repository.as_str()).collect();
    repositories.dedup();
    let usage: &'static str =
        usage::table(&repositories.iter().map(|name| clones.join(name)).collect::<Vec<_>>()).leak();
    let vocabulary = Vocabulary::parse(usage);
    let case = |sample| Case {
        sample,
        fold: repositories.iter().take_while(|name| **name != sample.repository).count() % FOLDS,
        readings: [false, true].map(|with_text| Reading::new(&sample.evidence(with_text), &vocabulary)),
    };
    let cases: Vec<Case<'_>> = samples.iter().map(case).collect();
    report(&cases, has("--list"));
    if has("--write") {
        std::fs::write(Path::new(TABLES).join("vocabulary.tsv"), usage)?;
        std::fs::write(
            Path::new(TABLES).join("weights.tsv"),
            fit::table(&fit_both(&cases.iter().collect::<Vec<_>>())),
        )?;
    }
    Ok(())
}
