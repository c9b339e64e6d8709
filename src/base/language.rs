//! Languages, as the names of files and folders give them.

const LANGUAGES: &[&str] = &[
    "ar", "bg", "bn", "ca", "cs", "da", "de", "el", "en", "es", "fa", "fi", "fr", "he", "hi", "hu", "id", "it", "ja",
    "ko", "nl", "no", "pl", "pt", "ro", "ru", "sk", "sv", "sw", "th", "tr", "uk", "vi", "zh",
    // Countries that often stand for their language.
    "cn", "jp", "kr", "tw",
];

/// The language of a tag such as `fr`, `pt_BR` or `zh-Hans`.
pub(crate) fn of_tag(tag: &str) -> Option<&str> {
    tag.split(['-', '_']).next().filter(|language| LANGUAGES.contains(language) && tag.len() <= 7)
}
