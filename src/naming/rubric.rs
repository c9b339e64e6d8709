//! The form of a name: `subject--detail`, at most eight lower-case ASCII words and 80 characters.

use super::{Generic, grammar, redact, words};
use crate::base::paths;
use crate::picture::is_image_path;

/// Part of every cache key.
pub(crate) const VERSION: &str = "v1";
pub(crate) const MOST_WORDS: usize = 8;
pub(super) const MOST_BYTES: usize = 80;

/// How answers start that talk to the user instead of naming the picture.
const CHATTER: &str = "i-am i-apologize i-can i-cannot i-cant i-do i-dont i-see i-think i-would im-not im-sorry im-unable sorry sure \
    certainly unfortunately as-an-ai here-is heres here-are unable-to-see unable-to-view unable-to-identify unable-to-determine \
    unable-to-describe cannot-see cannot-view no-image-provided no-image-attached please-provide the-image-shows this-image this-is";
const PLACEHOLDERS: [&str; 10] =
    ["none", "null", "n-a", "string", "stem", "suitable", "filename", "subject-detail", "no-image", "undefined"];

/// Whether Windows takes a file with this stem for a device.
pub(crate) fn is_reserved(stem: &str) -> bool {
    let stem = stem.to_ascii_lowercase();
    ["con", "prn", "aux", "nul"].contains(&stem.as_str())
        || (stem.len() == 4 && ["com", "lpt"].contains(&stem.trim_end_matches(char::is_numeric)))
}

/// Brings a proposed stem into form, or says why it is no name at all. What it gives, it leaves as it is, so a
/// name reads from the cache as it was written.
pub(crate) fn repair(proposal: &str) -> Result<String, &'static str> {
    let stem = repair_once(proposal)?;
    // After the first pass a pass can only take words away, so this ends.
    if stem == proposal { Ok(stem) } else { repair(&stem) }
}

fn repair_once(proposal: &str) -> Result<String, &'static str> {
    let proposal = proposal.trim().trim_matches(['"', '\'', '`', '*']);
    if proposal.contains("://") || proposal.starts_with("www.") {
        return Err("it is a URL");
    }
    if proposal.starts_with(['/', '\\']) || proposal.contains("../") || proposal.contains("..\\") {
        return Err("it is a path");
    }
    let whole = words::split(proposal).join("-");
    let starts_as_chatter = CHATTER
        .split(' ')
        .any(|start| whole.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with('-')));
    let is_paragraph = !proposal.contains("--") && proposal.split_whitespace().count() > 2 * MOST_WORDS;
    let stem = slug(proposal, words::split);
    if stem.is_empty() {
        Err("it is empty")
    } else if starts_as_chatter || is_paragraph || PLACEHOLDERS.contains(&whole.as_str()) {
        Err("it reads like a reply or a refusal")
    } else if Generic::of(&stem).is_some() || is_reserved(&stem) {
        Err("it says nothing")
    } else {
        Ok(stem)
    }
}

/// A proposed stem in the rubric's form but in its own letters. `None` if those are ASCII, or it is no name.
pub(crate) fn native(proposal: &str) -> Option<String> {
    let stem = slug(proposal, words::split_native);
    (!stem.is_ascii() && Generic::of(&stem).is_none() && repair(&stem).is_ok()).then_some(stem)
}

/// Any text in the rubric's spelling, without a trailing extension or private data.
fn slug(text: &str, split: fn(&str) -> Vec<String>) -> String {
    let text = if is_image_path(text) { paths::without_extension(text) } else { text };
    let (subject, detail) = text.split_once("--").or_else(|| text.split_once('—')).unwrap_or((text, ""));
    let [subject, detail] =
        [subject, detail].map(|part| redact::without_long_numbers(&split(&redact::without_private(part))));
    assemble(&subject, &detail)
}

/// Joins words into a stem, and drops from the end what does not fit.
fn assemble(subject: &[String], detail: &[String]) -> String {
    let mut kept: Vec<&String> = subject.iter().chain(detail).take(MOST_WORDS).collect();
    let length = |kept: &[&String]| kept.iter().map(|word| word.len() + 1).sum::<usize>();
    while length(&kept) > MOST_BYTES - ".png".len()
        || (kept.len() < subject.len() + detail.len() && kept.last().is_some_and(|word| !grammar::may_end_a_name(word)))
    {
        kept.pop();
    }
    // A name that has lost its "not" says the opposite. So the first word goes instead, or the half that denies
    // nothing.
    if subject.iter().chain(detail).skip(kept.len().max(1)).any(|word| grammar::may_deny(word)) {
        return if subject.is_empty() || detail.is_empty() {
            assemble(&[subject, detail].concat()[1..], &[])
        } else if detail.iter().any(|word| grammar::may_deny(word)) {
            assemble(detail, &[])
        } else {
            assemble(subject, &[])
        };
    }
    let separator = |position: usize| {
        if position == 0 {
            ""
        } else if position == subject.len() {
            "--"
        } else {
            "-"
        }
    };
    kept.iter().enumerate().flat_map(|(position, word)| [separator(position), word]).collect()
}

/// The file name for the `number`th image of a folder that gets `stem`. Words give way to the number.
pub(crate) fn file_name(stem: &str, number: usize, extension: &str) -> String {
    let (separator, ending) = (word_separator(stem), number_suffix(stem, number) + extension);
    let mut stem = stem;
    while stem.len() + ending.len() > MOST_BYTES
        && let Some(shorter) = without_last_word(stem, separator)
    {
        stem = shorter;
    }
    format!("{stem}{ending}")
}

fn word_separator(stem: &str) -> char {
    if stem.contains('_') { '_' } else { '-' }
}

/// What sets the `number`th image with this `stem` apart: nothing for the first, and `-2` or `_2` for the second.
pub(super) fn number_suffix(stem: &str, number: usize) -> String {
    if number > 1 { format!("{}{number}", word_separator(stem)) } else { String::new() }
}

/// `red-fox` for `red-fox--asleep`. `None` if `stem` is one word.
pub(super) fn without_last_word(stem: &str, separator: char) -> Option<&str> {
    let (shorter, _) = stem.rsplit_once(separator)?;
    Some(shorter.trim_end_matches('-'))
}

/// Whether `name` is what [`file_name`] makes of `stem`.
pub(crate) fn comes_from(name: &str, stem: &str) -> bool {
    paths::stem(name) == stem
        || [1, without_number(paths::stem(name)).1]
            .iter()
            .any(|number| file_name(stem, *number, paths::extension(name)) == name)
}

/// A stem without its [`number_suffix`], and that number, which is 1 if it has none.
pub(crate) fn without_number(stem: &str) -> (&str, usize) {
    stem.rsplit_once(['-', '_'])
        .and_then(|(rest, number)| Some((rest, number.parse().ok()?)))
        .filter(|(rest, _)| !rest.ends_with('-'))
        .unwrap_or((stem, 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sloppy_form_is_repaired() {
        for (proposal, stem) in [
            ("Café Menu_Board -- Chalk Prices, Spring.JPG", "cafe-menu-board--chalk-prices-spring"),
            ("`red-fox---in snow`", "red-fox--in-snow"),
            ("one-two--three-four-five-six-seven-of-nine", "one-two--three-four-five-six-seven"),
            ("inbox--mail from ann@example.org", "inbox--mail-from"),
            ("receipt--card-4111111111111111-declined", "receipt--card-declined"),
            ("id-card--call-555-123-4567", "id-card--call"),
            ("report--due-2026-03-02", "report--due-2026-03-02"),
            ("SK Telecom logo -- red butterfly", "sk-telecom-logo--red-butterfly"),
            ("Настройки -- сети", "nastroiki--seti"),
        ] {
            assert_eq!(repair(proposal).as_deref(), Ok(stem));
        }
    }

    #[test]
    fn a_name_that_is_too_long_keeps_its_negation() {
        let stem = native("администрирование--соединение-с-сервером-не-установлено");
        assert_eq!(stem.as_deref(), Some("соединение-с-сервером-не-установлено"));
    }

    #[test]
    fn what_is_no_name_is_refused() {
        for proposal in [
            "",
            "--",
            "I'm sorry, but I cannot help",
            "Sure! Here is a name",
            "https://a.example/b",
            "../x",
            "image",
            "N/A",
        ] {
            assert!(repair(proposal).is_err(), "{proposal}");
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::base::seeded())]

        #[test]
        fn a_repaired_stem_needs_no_repair(proposal in "(sk|ghp|I|sure|key:|555|4111|x2|fox|Café|图|of|png|[-_. —@]|--| ){0,24}") {
            if let Ok(stem) = repair(&proposal) {
                proptest::prop_assert_eq!(repair(&stem), Ok(stem));
            }
        }
    }

    #[test]
    fn a_numbered_name_fits_and_is_known_again() {
        let stem = repair(&format!("{0}-{0}--{0}-{0}", "extraordinarilylong")).unwrap();
        for number in [1, 2, 1000] {
            let name = file_name(&stem, number, ".jpeg");
            assert!(
                name.len() <= 80 && crate::naming::Shape::default().is_in_form(&name) && comes_from(&name, &stem),
                "{name}"
            );
        }
        assert!(!comes_from("red-fox--asleep.png", "red-fox"));
    }
}
