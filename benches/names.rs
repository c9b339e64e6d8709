//! Scores a provider's names against the names that a repository's authors chose. `docs/naming.md` has the method.
//!
//!     cargo bench --bench names -- FOLDER... [--list] [-- IMAGE-NAMER-OPTIONS]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use regex::{Captures, Regex};
use serde_json::Value;

const STOP_WORDS: [&str; 16] =
    ["a", "an", "the", "of", "in", "on", "at", "to", "for", "from", "by", "with", "and", "or", "is", "are"];
/// Words that tools put in names, not authors.
const NOT_AUTHORED: [&str; 9] =
    ["image", "img", "screenshot", "screen", "shot", "pasted", "untitled", "frame", "unknown"];

struct Sample {
    original: PathBuf,
    /// Alt text, heading and page name, joined: the baseline.
    plain: String,
    name: String,
}

/// Lower-case words without stop words, each cut to five letters.
fn words(text: &str) -> Vec<String> {
    let spaced = Regex::new("([a-z])([A-Z])").unwrap().replace_all(text, "$1 $2").to_lowercase();
    let words = spaced
        .split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty() && !STOP_WORDS.contains(word));
    words.map(|word| word.chars().take(5).collect()).collect()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The words that an author put in the image's name. None for a name from a tool.
fn authored(image: &Path) -> Vec<String> {
    let name = stem(image);
    let found: Vec<String> = words(&name).into_iter().filter(|word| word.contains(char::is_alphabetic)).collect();
    let is_from_a_tool =
        |word: &String| NOT_AUTHORED.iter().any(|known| words(known)[0] == word.trim_end_matches(char::is_numeric));
    if name.matches(char::is_numeric).count() >= 6 || found.iter().all(is_from_a_tool) { Vec::new() } else { found }
}

fn score(image: &Path, name: &str) -> f64 {
    let (wanted, given) = (authored(image), words(name));
    wanted.iter().filter(|word| given.iter().take(8).any(|given| given == *word)).count() as f64 / wanted.len() as f64
}

/// Copies the pages of `folder` into `scratch`, and the images that they embed under camera names.
fn disguise(folder: &Path, scratch: &Path, keeps_alt: bool) -> BTreeMap<String, Sample> {
    let embed = Regex::new(r"(?i)!\[([^\]]*)\]\((<[^>]+>|[^)\s]+)").unwrap();
    let heading = Regex::new(r"(?m)^#+ (.*)").unwrap();
    let mut samples: BTreeMap<String, Sample> = BTreeMap::new();
    let walk = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| entry.file_name() != "node_modules");
    for page in walk
        .flatten()
        .map(walkdir::DirEntry::into_path)
        .filter(|path| path.extension().is_some_and(|found| found == "md" || found == "mdx"))
    {
        let Ok(text) = fs::read_to_string(&page) else { continue };
        let copy = scratch.join(page.strip_prefix(folder).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        let replace = |found: &Captures<'_>| {
            let written = found[2].trim_matches(['<', '>']).split(['#', '?']).next().unwrap();
            let target = percent_encoding::percent_decode_str(written).decode_utf8_lossy();
            let bases = [page.parent().unwrap(), folder, &folder.join("static")]
                .map(|base| base.join(target.trim_start_matches('/')));
            let image = bases
                .iter()
                .find_map(|path| path.canonicalize().ok())
                .filter(|image| image::ImageFormat::from_path(image).is_ok());
            let Some(image) = image.filter(|image| !authored(image).is_empty()) else { return found[0].to_owned() };
            let alt = if keeps_alt { &found[1] } else { "" };
            let known =
                samples.iter().find(|(_, sample)| sample.original == image).map(|(camera_name, _)| camera_name.clone());
            let camera_name = known.unwrap_or_else(|| {
                format!("IMG_{:04}.{}", samples.len(), image.extension().unwrap().to_string_lossy())
            });
            samples.entry(camera_name.clone()).or_insert_with(|| {
                // A folder each, so that no clash adds a number.
                fs::create_dir_all(scratch.join(stem(Path::new(&camera_name)))).unwrap();
                fs::copy(&image, scratch.join(stem(Path::new(&camera_name))).join(&camera_name)).unwrap();
                let above = heading
                    .captures_iter(&text[..found.get(0).unwrap().start()])
                    .last()
                    .map_or(String::new(), |line| line[1].to_owned());
                let page_name = stem(if stem(&page) == "index" { page.parent().unwrap() } else { &page });
                Sample { original: image, plain: format!("{alt} {above} {page_name}"), name: String::new() }
            });
            format!("![{alt}](/{}/{camera_name}", stem(Path::new(&camera_name)))
        };
        fs::write(copy, embed.replace_all(&text, replace).as_bytes()).unwrap();
    }
    samples
}

fn name_all(folder: &Path, keeps_alt: bool, options: &[String]) -> Vec<Sample> {
    let scratch = tempfile::tempdir().unwrap();
    let mut samples = disguise(&folder.canonicalize().expect("the folder should exist"), scratch.path(), keeps_alt);
    let mut command = Command::new(env!("CARGO_BIN_EXE_image-namer"));
    command.current_dir(scratch.path()).env("LLM_PROVIDER", "builtin").args([
        "folder",
        ".",
        "-r",
        "--update-refs",
        "--force",
        "--json",
    ]);
    let output = command.args(options).output().unwrap();
    let manifest: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    for image in manifest["images"].as_array().unwrap() {
        let camera_name = image["path"].as_str().unwrap().rsplit('/').next().unwrap();
        samples.get_mut(camera_name).unwrap().name = stem(Path::new(image["new_path"].as_str().unwrap_or_default()));
    }
    samples.into_values().collect()
}

fn main() {
    let arguments: Vec<String> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let (own, options) = arguments
        .iter()
        .position(|argument| argument == "--")
        .map_or((&arguments[..], &[][..]), |at| (&arguments[..at], &arguments[at + 1..]));
    let folders: Vec<&Path> = own.iter().filter(|argument| *argument != "--list").map(Path::new).collect();
    if folders.is_empty() {
        return println!("usage: cargo bench --bench names -- FOLDER... [--list] [-- IMAGE-NAMER-OPTIONS]");
    }
    for (title, keeps_alt) in [("with alt text", true), ("without alt text", false)] {
        let samples: Vec<Sample> = folders.iter().flat_map(|folder| name_all(folder, keeps_alt, options)).collect();
        for sample in samples.iter().filter(|_| own.iter().any(|argument| argument == "--list")) {
            println!("{:.2}  {:44}  {}", score(&sample.original, &sample.name), stem(&sample.original), sample.name);
        }
        let mean = |name: fn(&Sample) -> &str| {
            samples.iter().map(|sample| score(&sample.original, name(sample))).sum::<f64>()
                / samples.len().max(1) as f64
        };
        let (named, baseline) = (mean(|sample| &sample.name), mean(|sample| &sample.plain));
        println!("{title}: {named:.3} on {} images (alt text + heading + page name: {baseline:.3})", samples.len());
    }
}
