//! What to say of a line of `.image-namer.toml` that cannot be read.

use super::file::File;

const TABLES: [&str; 3] = ["names", "completion", "hook"];

/// The problem and its likely fix. serde's message lists the unknown word and then the known ones, in backticks.
pub(super) fn explain(message: &str) -> (String, String) {
    let words: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    match words.split_first() {
        Some((key, known)) if message.starts_with("unknown field") => {
            (format!("unknown key `{key}`"), right_place(key).unwrap_or_else(|| instead_of(key, known)))
        }
        Some((value, known)) if message.starts_with("unknown variant") => {
            (format!("unknown value `{value}`"), instead_of(value, known))
        }
        _ => {
            let in_plain_words = |text: String, number: &&str| text.replace(number, "a whole number");
            let problem = ["u32", "u64", "usize"].iter().fold(message.trim().to_owned(), in_plain_words);
            (problem, format!("correct that line; {}", how_to_write(message)))
        }
    }
}

fn how_to_write(message: &str) -> &'static str {
    if message.contains("expected a sequence") {
        "a list takes brackets, as in exclude = [\"vendor/**\"]"
    } else if message.contains("expected a boolean") {
        "write true or false, without quotes"
    } else {
        "text takes straight quotes and numbers take none, as in model = \"gemma3:27b\""
    }
}

/// Where `key` belongs, if it is a setting of another table.
fn right_place(key: &str) -> Option<String> {
    let is_known = |line: String| {
        let complaint = toml::from_str::<File>(&line).err();
        complaint.is_none_or(|error| !error.message().starts_with("unknown field"))
    };
    // Any other key would need quotes in the lines that are tried below.
    if key.is_empty() || !key.chars().all(|sign| sign.is_ascii_lowercase() || sign == '_') {
        return None;
    }
    if is_known(format!("{key} = 0")) {
        return Some("move it above the first line in brackets, such as `[names]`".to_owned());
    }
    let table = TABLES.iter().find(|table| is_known(format!("{table}.{key} = 0")))?;
    Some(format!("move it under a line `[{table}]`"))
}

/// What to write in place of the `unknown` word.
fn instead_of(unknown: &str, known: &[&str]) -> String {
    let lower_case = unknown.to_lowercase();
    let similarity = |known: &str| {
        strsim::normalized_damerau_levenshtein(&lower_case, known).max(strsim::jaro(unknown, known) - 0.25)
    };
    let is_about_server =
        |word: &str| ["url", "host", "hostname", "key", "endpoint", "command"].iter().any(|end| word.ends_with(end));
    let likeliest = known.iter().max_by(|a, b| similarity(a).total_cmp(&similarity(b)));
    if lower_case.split(['_', '-']).any(is_about_server) {
        "this file cannot set an endpoint, a key or a program; use OLLAMA_HOST, OPENAI_BASE_URL, OPENAI_API_KEY or IMAGE_NAMER_COMMAND"
            .to_owned()
    } else if let Some(likely) = likeliest.filter(|likely| similarity(likely) >= 0.5) {
        format!("did you mean `{likely}`?")
    } else {
        format!("use one of {}", known.join(", "))
    }
}
