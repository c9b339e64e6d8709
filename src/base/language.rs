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

/// Further languages that sites are translated into. As words they are too common to say which language a page is in.
const RARER_LANGUAGES: &str = "af am az be bs cy eo et eu ff ga gl gu ha hr ht hy is ka kk km kn ku ky lo lt lv mk ml mn mr ms \
    my nb ne nn ny pa si sl sq sr ta te tl ur uz yo zu";

/// Whether a folder's name, or a part of a file's, may be such a tag.
pub(crate) fn is_tag(tag: &str) -> bool {
    let (language, region) = tag.split_once(['-', '_']).unwrap_or((tag, "US"));
    let is_region =
        || region.len() == 2 || ["hans", "hant", "latn", "419"].contains(&region.to_ascii_lowercase().as_str());
    language.len() == 2
        && is_region()
        && (LANGUAGES.contains(&language) || RARER_LANGUAGES.split(' ').any(|rarer| rarer == language))
}
