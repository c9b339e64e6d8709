//! Finds the answer in what a program has printed.

use serde_json::{Value, json};

use crate::base::paths;
use crate::naming::words;
use crate::picture::is_image_path;

/// Some programs print their trouble and still exit with 0. A line that has one of these words is a name only if it is
/// spelled as a file's name is.
const TROUBLE: &str = "again authentication balance busy cannot credit denied error exceeded expired failed \
    forbidden invalid key limit limited missing no not overloaded please quota refused required retry timed timeout too \
    unable unauthorized unavailable unknown usage warning wrong";

/// The text in which the answer's JSON is to be looked for. A bare name becomes JSON with no verdict.
pub(super) fn answer(output: &str) -> String {
    if output.contains('{') {
        return [output].into_iter().chain(wrapped(output).iter().map(String::as_str)).collect::<Vec<_>>().join("\n");
    }
    bare_name(output).map_or_else(|| output.to_owned(), |stem| json!({"stem": stem}).to_string())
}

/// The strings of an envelope such as `{"result": "{\"stem\": …}"}`, which assistants print when asked for JSON.
fn wrapped(output: &str) -> Vec<String> {
    let Ok(Value::Object(envelope)) = serde_json::from_str(output) else { return Vec::new() };
    envelope.values().filter_map(Value::as_str).filter(|text| text.contains('{')).map(str::to_owned).collect()
}

/// The only line if it reads as a name, or the last one if it is spelled as a file's name is.
fn bare_name(output: &str) -> Option<&str> {
    let lines: Vec<&str> =
        output.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("```")).collect();
    let last = lines.last()?.trim_matches(['"', '\'', '`', '*']);
    let stem = if is_image_path(last) { paths::without_extension(last) } else { last };
    let is_file_like = !stem.contains(' ') && stem.contains('-');
    let tells_of_trouble = words::split(stem).iter().any(|word| TROUBLE.split(' ').any(|sign| sign == word));
    // "Done" after a name is no name.
    let is_name = is_file_like || (lines.len() == 1 && !tells_of_trouble);
    (is_name && !stem.contains(':') && !stem.ends_with(['.', '!', '?'])).then_some(last)
}

#[cfg(test)]
mod tests {
    use super::bare_name;

    #[test]
    fn a_bare_name_is_told_from_other_words() {
        for output in ["red-fox\n", "Loading…\n`red-fox`\n", "```\nred-fox\n```", "\"red-fox\"\r\n"] {
            assert_eq!(bare_name(output), Some("red-fox"), "{output}");
        }
        assert_eq!(bare_name("Red fox in snow.png"), Some("Red fox in snow.png"));
        assert_eq!(bare_name("error-page--not-found"), Some("error-page--not-found"));
        for output in [
            "",
            "Please log in first",
            "Unauthorized",
            "Credit balance is too low",
            "Error: no quota",
            "It shows a fox.",
            "red-fox\nDone",
            "a b\nc d",
        ] {
            assert_eq!(bare_name(output), None, "{output}");
        }
    }
}
