//! How a project wants its names written. The cache keeps answers in the rubric's form, and they are shaped on the way out.

use serde::Deserialize;

use super::{Generic, grammar, ideographs, rubric};
use crate::base::paths;

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum NameStyle {
    #[default]
    Rubric,
    Kebab,
    Snake,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Script {
    #[default]
    Ascii,
    /// The page's own letters.
    Native,
}

/// What the `[names]` table says about a name's own words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shape {
    pub(crate) style: NameStyle,
    pub(crate) max_words: usize,
    pub(crate) script: Script,
}

impl Default for Shape {
    fn default() -> Self {
        Self { style: NameStyle::Rubric, max_words: rubric::MOST_WORDS, script: Script::Ascii }
    }
}

impl Shape {
    /// A stem in the rubric's form, as this project writes it.
    pub(crate) fn apply(self, stem: &str) -> String {
        let mut kept = first_words(stem, self.max_words);
        // A name that is cut short must not end with a word such as "of".
        while kept.len() < stem.len() && words(kept).last().is_some_and(|last| !grammar::may_end_a_name(last)) {
            let Some(shorter) = rubric::without_last_word(kept, '-') else { break };
            kept = shorter;
        }
        self.styled(kept)
    }

    /// Whether this shape gives the file `name` for `stem`, or did in a release that knew fewer small words.
    pub(crate) fn has_given(self, name: &str, stem: &str) -> bool {
        let fewest = self.apply(stem).split(['-', '_']).filter(|word| !word.is_empty()).count();
        (fewest..=self.max_words).any(|count| rubric::comes_from(name, &self.styled(first_words(stem, count))))
    }

    fn styled(self, stem: &str) -> String {
        match self.style {
            NameStyle::Rubric => stem.to_owned(),
            NameStyle::Kebab => words(stem).collect::<Vec<_>>().join("-"),
            NameStyle::Snake => words(stem).collect::<Vec<_>>().join("_"),
        }
    }

    /// Like [`Self::apply`], but a stem keeps all its words if the first ones alone are a generic name, such as
    /// `screen-shot`.
    pub(crate) fn apply_keeping_sense(self, stem: &str) -> String {
        let shaped = self.apply(stem);
        if Generic::of(&shaped).is_some() { Self { max_words: usize::MAX, ..self }.apply(stem) } else { shaped }
    }

    /// What a person or a model has proposed, in the rubric's form and in this project's script.
    pub(crate) fn repair(self, proposal: &str) -> Result<String, &'static str> {
        let ascii = rubric::repair(proposal)?;
        match self.script {
            Script::Native => Ok(rubric::native(proposal).unwrap_or(ascii)),
            Script::Ascii if ideographs::is_japanese(proposal) => {
                Err("Japanese letters need `script = \"native\"` under `[names]` in .image-namer.toml")
            }
            Script::Ascii => Ok(ascii),
        }
    }

    /// Whether the file `name` is written in this style and script, and is short enough.
    pub(crate) fn is_in_form(self, name: &str) -> bool {
        let is_letter = |letter: char| match self.script {
            Script::Native if !letter.is_ascii() => super::words::is_letter(letter) && !letter.is_uppercase(),
            _ => letter.is_ascii_lowercase() || letter.is_ascii_digit(),
        };
        let stem = rubric::without_number(paths::stem(name)).0;
        let words: Vec<&str> = match (self.style, stem.split_once("--")) {
            (NameStyle::Rubric, Some((subject, detail))) => subject.split('-').chain(detail.split('-')).collect(),
            (NameStyle::Rubric, None) => return false,
            (NameStyle::Kebab, _) => stem.split('-').collect(),
            (NameStyle::Snake, _) => stem.split('_').collect(),
        };
        let is_word = |word: &&str| !word.is_empty() && word.chars().all(is_letter);
        name.len() <= rubric::MOST_BYTES && words.len() <= self.max_words && words.iter().all(is_word)
    }
}

fn first_words(mut stem: &str, count: usize) -> &str {
    while words(stem).count() > count {
        let Some(shorter) = rubric::without_last_word(stem, '-') else { break };
        stem = shorter;
    }
    stem
}

fn words(stem: &str) -> impl Iterator<Item = &str> {
    stem.split('-').filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shaped_name_is_in_form() {
        for (style, max_words, shaped) in [
            (NameStyle::Rubric, 8, "red-fox--running-in-deep-snow"),
            (NameStyle::Rubric, 4, "red-fox--running"),
            (NameStyle::Kebab, 8, "red-fox-running-in-deep-snow"),
            (NameStyle::Snake, 2, "red_fox"),
        ] {
            let shape = Shape { style, max_words, ..Shape::default() };
            assert_eq!(shape.apply("red-fox--running-in-deep-snow"), shaped);
            assert!(
                [1, 2].iter().all(|number| shape.is_in_form(&rubric::file_name(shaped, *number, ".png"))),
                "{shaped}"
            );
            assert!(!shape.is_in_form("Red fox.png") && !shape.is_in_form("节点--状态.png"));
        }
    }

    #[test]
    fn native_letters_are_composed_and_fit() {
        let shape = Shape { script: Script::Native, ..Shape::default() };
        assert_eq!(shape.repair("Cafe\u{301} Menü -- Настройки/сети").as_deref(), Ok("café-menü--настройки-сети"));
        let long = shape.repair(&"节点状态 ".repeat(8)).unwrap();
        assert!(long.starts_with("节点状态") && rubric::file_name(&long, 10, ".jpeg").len() <= 80);
    }
}
