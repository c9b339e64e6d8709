//! Fits the builtin namer's tables to `labels.tsv`, and scores it on repositories that were left out of the fit.
//! `docs/naming.md` has the method.
//!
//!     cargo bench --bench names -- CLONES [--list] [--write] [--ask]
//!
//! `CLONES` holds each labelled repository as `owner+name`. `--write` replaces the tables in the source. `--ask`
//! gets the answers that `answers.tsv` lacks from the Ollama at `OLLAMA_HOST`.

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
mod record;
mod sample;
mod score;
mod usage;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use fit::Example;
use naming::builtin::rank::ParsedEvidence;
use naming::builtin::vocabulary::Vocabulary;
use naming::builtin::weights::Models;
use naming::builtin::{Evidence, Ranking, tell_apart};
use naming::page::Passage;
use naming::witness::Testimony;
use rayon::prelude::*;
use record::Record;
use sample::Sample;

/// Each fit leaves out one repository of the first set, and its share of the others.
const FOLDS: usize = 10;
const TABLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/naming/builtin");
/// The sets that the builtin namer's own weights are fitted to. The third, of photos, is for a witness's too.
const BUILTIN_SETS: [&str; 3] = ["first", "second", "notes"];
/// The set that is only ever scored.
const UNFITTED_SET: &str = "unfitted";
/// The set that no witness has been asked about.
const UNHEARD_SET: &str = "notes";

/// Which evidence a run has.
#[derive(Clone, Copy)]
enum Setup {
    Page,
    PageAndText,
    PageAndWitness,
    All,
    /// As for a photo that no page shows.
    WitnessAlone,
}

const SETUPS: [(Setup, &str); 5] = [
    (Setup::Page, "the page alone"),
    (Setup::PageAndText, "with Tesseract"),
    (Setup::PageAndWitness, "with a witness"),
    (Setup::All, "with both"),
    (Setup::WitnessAlone, "a witness and no page"),
];

/// A sample as the namer reads it in each setup.
struct Case<'a> {
    sample: &'a Sample,
    fold: usize,
    parsed: [ParsedEvidence<'a>; SETUPS.len()],
}

impl<'a> Case<'a> {
    fn new(sample: &'a Sample, testimony: &'a Testimony, fold: usize, vocabulary: &'a Vocabulary) -> Self {
        static NO_PAGE: LazyLock<Passage> = LazyLock::new(Passage::default);
        let testimony = Some(testimony);
        let evidence = |setup: Setup| match setup {
            Setup::Page => sample.evidence(false),
            Setup::PageAndText => sample.evidence(true),
            Setup::PageAndWitness => Evidence { testimony, ..sample.evidence(false) },
            Setup::All => Evidence { testimony, ..sample.evidence(true) },
            Setup::WitnessAlone => Evidence { testimony, passage: &NO_PAGE, ..sample.evidence(false) },
        };
        Self { sample, fold, parsed: SETUPS.map(|(setup, _)| ParsedEvidence::new(&evidence(setup), vocabulary)) }
    }

    fn example(&self, setup: Setup) -> Example<'_> {
        (&self.parsed[setup as usize], &self.sample.labels)
    }

    /// The ranking that a run would come to. It leaves out evidence that leads to no name.
    fn ranking(&self, setup: Setup, models: &[Models; 2]) -> Ranking {
        let setup = if self.sample.is_looked_at() { setup } else { Setup::Page };
        let parsed = &self.parsed[setup as usize];
        let ranking = parsed.ranking(&models[usize::from(parsed.has_picture_text())]);
        if ranking.stems().next().is_some() {
            return ranking;
        }
        match setup {
            Setup::All => self.ranking(Setup::PageAndText, models),
            Setup::PageAndText | Setup::PageAndWitness => self.ranking(Setup::Page, models),
            Setup::Page | Setup::WitnessAlone => ranking,
        }
    }
}

/// The models for pictures without text and with it.
fn fit_all(cases: &[&Case<'_>]) -> [Models; 2] {
    let builtin = fit::builtin([(Setup::Page, false), (Setup::PageAndText, true)].map(|(setup, has_text)| {
        let taught = cases.iter().filter(|case| BUILTIN_SETS.contains(&case.sample.set.as_str()));
        taught.map(|case| case.example(setup)).filter(|(parsed, _)| parsed.has_picture_text() == has_text).collect()
    }));
    let mut examples = Vec::new();
    for case in cases.iter().filter(|case| case.sample.set != UNFITTED_SET) {
        examples.extend([Setup::PageAndWitness, Setup::WitnessAlone].map(|setup| case.example(setup)));
        let (parsed, labels) = case.example(Setup::All);
        if parsed.has_picture_text() {
            examples.push((parsed, labels));
        }
    }
    examples.retain(|(parsed, _)| parsed.has_testimony());
    fit::with_witness(&builtin, &examples)
}

/// The names that a run would give to the cases.
fn names(cases: &[&Case<'_>], models: &[Models; 2], setup: Setup) -> Vec<String> {
    let in_folder = |cases: &[&Case<'_>]| {
        let rankings: Vec<Ranking> = cases.iter().map(|case| case.ranking(setup, models)).collect();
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
        let models = fit_all(&taught);
        let given = SETUPS.map(|(setup, _)| names(&tested, &models, setup));
        let result = |at: usize| (tested[at].sample, given.each_ref().map(|names| names[at].clone()));
        (0..tested.len()).map(result).collect::<Vec<_>>()
    };
    let results: Vec<(&Sample, [String; SETUPS.len()])> = (0..FOLDS).into_par_iter().flat_map_iter(left_out).collect();
    if lists {
        for (sample, names) in &results {
            let [builtin, witnessed] = [Setup::PageAndText, Setup::All].map(|setup| &names[setup as usize]);
            let [before, after] = [builtin, witnessed].map(|name| score::of(name, &sample.labels)[0]);
            println!("{} {before:.2} {after:.2}  {builtin:56} {witnessed:56} {}", sample.set, sample.labels[0]);
        }
    }
    for set in results.iter().map(|(sample, _)| &sample.set).collect::<BTreeSet<_>>() {
        // The first two setups are those without a witness.
        for (setup, title) in SETUPS.into_iter().take(if set == UNHEARD_SET { 2 } else { SETUPS.len() }) {
            let of_set = results.iter().filter(|(sample, _)| sample.set == *set);
            let scores: Vec<[f32; 2]> =
                of_set.map(|(sample, names)| score::of(&names[setup as usize], &sample.labels)).collect();
            let [words, pairs] =
                [0, 1].map(|unit| scores.iter().map(|score| score[unit]).sum::<f32>() / scores.len() as f32);
            println!("{set} set, {title}: words {words:.3}, pairs {pairs:.3}, n={}", scores.len());
        }
    }
}

fn repositories<'a>(samples: impl Iterator<Item = &'a Sample>) -> Vec<&'a str> {
    let mut names: Vec<&str> = samples.map(|sample| sample.repository.as_str()).collect();
    names.dedup();
    names
}

fn main() -> std::io::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let Some(clones) = arguments.iter().find(|argument| !argument.starts_with('-')).map(Path::new) else {
        println!("usage: cargo bench --bench names -- CLONES [--list] [--write] [--ask]");
        return Ok(());
    };
    let samples = sample::load(clones, include_str!("labels.tsv"))?;
    let mut record = Record::read()?;
    let host = if has("--ask") { std::env::var("OLLAMA_HOST").ok() } else { None };
    let heard = samples.iter().map(|sample| {
        if sample.set == UNHEARD_SET { Ok(Testimony::default()) } else { record.testimony(sample, host.as_deref()) }
    });
    let heard: Vec<Testimony> = heard.collect::<Result<_, _>>()?;

    let counted = repositories(samples.iter().filter(|sample| BUILTIN_SETS.contains(&sample.set.as_str())));
    let usage: &'static str = usage::table(&counted.iter().map(|name| clones.join(name)).collect::<Vec<_>>()).leak();
    let habits: &'static str =
        record::habits(samples.iter().zip(&heard).filter(|(sample, _)| sample.set != UNFITTED_SET)).leak();
    let vocabulary = Vocabulary::parse(usage, habits);
    let all = repositories(samples.iter());
    let fold = |sample: &Sample| all.iter().take_while(|name| **name != sample.repository).count() % FOLDS;
    let cases: Vec<Case<'_>> = samples
        .iter()
        .zip(&heard)
        .map(|(sample, testimony)| Case::new(sample, testimony, fold(sample), &vocabulary))
        .collect();
    report(&cases, has("--list"));
    if has("--write") {
        let weights = fit::table(&fit_all(&cases.iter().collect::<Vec<_>>()));
        for (file, table) in [("vocabulary.tsv", usage), ("habits.tsv", habits), ("weights.tsv", &weights)] {
            std::fs::write(Path::new(TABLES).join(file), table)?;
        }
    }
    Ok(())
}
