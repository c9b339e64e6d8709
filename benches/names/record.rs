//! The answers of a real small model, recorded once, since a pass over all samples takes hours.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use base64::Engine as _;
use serde_json::{Value, json};

use crate::naming::witness::{QUESTIONS, Question, Testimony};
use crate::naming::words;
use crate::picture::{self, PictureFormat};
use crate::sample::Sample;

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/names/answers.tsv");
/// As `checks/real_ollama.py` calls it.
const MODEL: &str = "smolvlm";
/// A word that the model has for pictures of fewer repositories is no habit of its own.
const LEAST_SPREAD: usize = 3;

/// The answers by the start of the image's hash and the name of the question.
pub(crate) struct Record(BTreeMap<(String, String), String>);

impl Record {
    pub(crate) fn read() -> io::Result<Self> {
        let row = |row: &str| {
            let (hash, rest) = row.split_once('\t')?;
            let (question, answer) = rest.split_once('\t').unwrap_or((rest, ""));
            Some(((hash.to_owned(), question.to_owned()), answer.to_owned()))
        };
        Ok(Self(std::fs::read_to_string(FILE)?.lines().filter_map(row).collect()))
    }

    /// What a run would hear about the sample. An answer that is missing is asked of the Ollama at `host`, and saved.
    pub(crate) fn testimony(&mut self, sample: &Sample, host: Option<&str>) -> io::Result<Testimony> {
        let mut testimony = Testimony::default();
        if !sample.is_looked_at() {
            return Ok(testimony);
        }
        for question in &QUESTIONS {
            let key = (sample.hash.clone(), question.name.to_owned());
            if !self.0.contains_key(&key) {
                let missing = || io::Error::other(format!("{key:?} is not in {FILE}; set OLLAMA_HOST and pass --ask"));
                self.0.insert(key.clone(), ask(host.ok_or_else(missing)?, sample, question)?);
                self.save()?;
            }
            testimony.add(question.name, &self.0[&key], false);
        }
        Ok(testimony)
    }

    fn save(&self) -> io::Result<()> {
        let row = |((hash, question), answer): (&(String, String), &String)| {
            format!("{hash}\t{question}\t{answer}").trim_end().to_owned() + "\n"
        };
        std::fs::write(FILE, self.0.iter().map(row).collect::<String>())
    }
}

/// What counts of the model's answer, on one line.
fn ask(host: &str, sample: &Sample, question: &Question) -> io::Result<String> {
    let bytes = std::fs::read(&sample.file)?;
    let Ok(format) = PictureFormat::sniff(&bytes) else { return Ok(String::new()) };
    let Some(pixels) = picture::for_model(&bytes, format).map_err(io::Error::other)? else { return Ok(String::new()) };
    let images = [base64::engine::general_purpose::STANDARD.encode(pixels.jpeg().map_err(io::Error::other)?)];
    let request = json!({
        "model": MODEL,
        "messages": [{"role": "user", "content": question.text, "images": images}],
        "stream": false,
        "options": {"temperature": 0, "num_predict": question.most_tokens},
    });
    let post = async {
        let client = reqwest::Client::builder().no_proxy().build()?;
        client.post(format!("http://{host}/api/chat")).json(&request).send().await?.error_for_status()?.json().await
    };
    #[allow(deprecated, reason = "the program itself uses ring")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let reply: Value = runtime.block_on(post).map_err(io::Error::other)?;
    let mut testimony = Testimony::default();
    testimony.add(
        question.name,
        reply["message"]["content"].as_str().unwrap_or_default(),
        reply["done_reason"] != "stop",
    );
    Ok(testimony.answers().flat_map(str::split_whitespace).collect::<Vec<_>>().join(" "))
}

/// The rows of `habits.tsv`: the roots that the model uses for pictures of many repositories. No label is involved.
pub(crate) fn habits<'a>(heard: impl Iterator<Item = (&'a Sample, &'a Testimony)>) -> String {
    let mut spread: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for (sample, testimony) in heard {
        let said = testimony.answers().flat_map(words::split).filter(|word| word.contains(char::is_alphabetic));
        for word in said {
            spread.entry(words::root(&word).to_owned()).or_default().insert(&sample.repository);
        }
    }
    spread.retain(|_, repositories| repositories.len() >= LEAST_SPREAD);
    spread.iter().map(|(root, repositories)| format!("{root}\t{}\n", repositories.len())).collect()
}
