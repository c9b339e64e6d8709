//! Reads single settings from YAML, TOML, JSON, Python and JavaScript alike, by their lines.

/// The values of `key`, in any letter case: a single one, those in brackets, or the items or lines of YAML below it.
/// The first line with that key counts, at any depth and in any section.
pub(super) fn values<'t>(text: &'t str, key: &str) -> Vec<&'t str> {
    let mut lines = text.lines();
    let after_key = |line: &'t str| {
        let (name, rest) = line.split_once([':', '='])?;
        plain(name).eq_ignore_ascii_case(key).then(|| rest.split(" #").next().unwrap_or(rest).trim())
    };
    let items: Vec<&str> = match lines.by_ref().find_map(after_key) {
        None => Vec::new(),
        Some("") => lines.map_while(|line| line.trim().strip_prefix("- ")).collect(),
        Some("|" | "|-") => lines.take_while(|line| line.is_empty() || line.starts_with(' ')).collect(),
        Some(list) if list.starts_with('[') => list.split(['[', ',', ']']).collect(),
        Some(value) => vec![value],
    };
    items.into_iter().map(plain).filter(|item| !item.is_empty()).collect()
}

/// The first of the [`values`] of `key`.
pub(in crate::refs) fn value<'t>(text: &'t str, key: &str) -> Option<&'t str> {
    values(text, key).first().copied()
}

/// The folder that `key` sets, or else the `default`. The root is empty, and an absolute path stays one.
pub(super) fn folder(text: &str, key: &str, default: &str) -> String {
    let folder = value(text, key).unwrap_or(default);
    if folder == "." { "" } else { folder.trim_start_matches("./").trim_end_matches('/') }.to_owned()
}

pub(super) fn is_set_to(text: &str, key: &str, wanted: &str) -> bool {
    value(text, key).is_some_and(|value| value.eq_ignore_ascii_case(wanted))
}

/// Whether any of these `words`, which are in lower case, stands anywhere in the settings.
pub(in crate::refs) fn mentions(text: &str, words: &[&str]) -> bool {
    let text = text.to_ascii_lowercase();
    words.iter().any(|word| text.contains(word))
}

fn plain(value: &str) -> &str {
    value.trim().trim_end_matches(',').trim_matches(['"', '\''])
}
