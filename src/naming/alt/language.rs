//! The language that a page is written in.

use whatlang::{Detector, Info, Lang};

use crate::naming::page::{Outline, language_tag};

/// The characters of a page's prose that are read.
const SAMPLE: usize = 4000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Language {
    Known(Lang),
    /// It is not English, but may be a close relative of this one, as Norwegian is of Danish. So no model is told it.
    Likely(Lang),
    /// The page has too little prose to tell, but its path marks it as a translation. `how-to-do-it.md` has such a mark too,
    /// so it only keeps the page apart from others, and no model is told it.
    Tagged(String),
    #[default]
    Unknown,
}

impl Language {
    pub(crate) fn of(page: &str, outline: &Outline) -> Self {
        let (headings, sentences) = outline.prose();
        let prose = sentences.iter().chain(&headings).flat_map(|text| text.chars().chain([' '])).take(SAMPLE);
        let prose = main_script(prose.collect());
        let is_not_english = |found: &Info| {
            let of_the_two = Detector::with_allowlist(vec![found.lang(), Lang::Eng]).detect(&prose);
            found.lang() != Lang::Eng
                && of_the_two.is_some_and(|again| again.lang() != Lang::Eng && again.is_reliable())
        };
        match whatlang::detect(&prose) {
            Some(found) if found.is_reliable() => Self::Known(found.lang()),
            Some(found) if is_not_english(&found) => Self::Likely(found.lang()),
            _ => language_tag(page).filter(|tag| tag != "en").map_or(Self::Unknown, Self::Tagged),
        }
    }

    /// The position among the `candidates` of the one that `text` is most likely in. One sentence is too short to tell
    /// from all languages, and enough to tell from a few.
    pub(crate) fn likeliest(text: &str, candidates: &[&Self]) -> Option<usize> {
        let known = |language: &&Self| {
            if let Self::Known(known) | Self::Likely(known) = language { Some(*known) } else { None }
        };
        let allowed = candidates.iter().filter_map(known).chain([Lang::Eng]).collect();
        let found = Detector::with_allowlist(allowed).detect_lang(&main_script(text.to_owned()))?;
        let position = |wanted: Self| candidates.iter().position(|language| **language == wanted);
        [Self::Known(found), Self::Likely(found), Self::Unknown].into_iter().find_map(position)
    }

    /// What the cache calls it.
    pub(crate) fn key(&self) -> &str {
        match self {
            Self::Known(known) | Self::Likely(known) => known.code(),
            Self::Tagged(tag) => tag,
            Self::Unknown => "",
        }
    }

    /// What it is called in English.
    pub(crate) fn name(&self) -> Option<&'static str> {
        match self {
            Self::Known(Lang::Cmn) => Some("Chinese"),
            Self::Known(known) => Some(known.eng_name()),
            _ => None,
        }
    }

    pub(crate) fn may_be_english(&self) -> bool {
        matches!(self, Self::Known(Lang::Eng) | Self::Unknown)
    }
}

/// A Chinese or Russian manual can have more Latin letters in its commands and product names than letters of its own.
fn main_script(text: String) -> String {
    let letters = || text.chars().filter(|character| character.is_alphabetic());
    let is_latin = |letter: &char| *letter < '\u{250}' || ('\u{1e00}'..'\u{1f00}').contains(letter);
    let is_mixed = letters().filter(|letter| !is_latin(letter)).count() * 6 > letters().count();
    if is_mixed { text.replace(|character: char| character.is_ascii_alphabetic(), "") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_told_by_the_prose_and_else_by_the_path() {
        let of = |page: &str, text: &str| Language::of(page, &Outline::new(page, text));
        assert_eq!(of("de/a.md", "使用 kubectl get deployments 命令查看节点的状态").name(), Some("Chinese"));
        assert_eq!(of("a.de.md", "![](a.png)"), Language::Tagged("de".to_owned()));
        assert_eq!(of("a.md", "# Billing"), Language::Unknown);
        let danish =
            "Du kan importere dine noter med dette program. Det vil konvertere dine data til filer, som du kan bruge.";
        assert!(!of("a.md", danish).may_be_english());
    }
}
