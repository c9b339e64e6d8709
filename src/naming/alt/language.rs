//! The language that a page is written in.

use whatlang::{Detector, Info, Lang, Script};

use crate::naming::page::{Outline, language_tag};

/// The characters of a page's prose that are read.
const SAMPLE: usize = 4000;
/// Fewer words are not enough for a guess.
const LEAST_WORDS: usize = 8;
/// Common characters in their traditional form, and in their simplified one.
const CHINESE_SCRIPTS: [&str; 2] = [
    "這個們為來說時會對於與學開關點圖資訊網應統體數據設計務機選擇顯頁請載檔後執裝傳輸錄擊鈕",
    "这个们为来说时会对于与学开关点图资讯网应统体数据设计务机选择显页请载档后执装传输录击钮",
];

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Language {
    Known(Lang),
    TraditionalChinese,
    /// It may be a close relative of this one, as Norwegian is of Danish, so no model is told it.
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
        let tagged =
            language_tag(page).map(|tag| if tag == "en" { Self::Likely(Lang::Eng) } else { Self::Tagged(tag) });
        // Latin is most likely lorem ipsum.
        let Some(found) = whatlang::detect(&prose).filter(|found| found.lang() != Lang::Lat) else {
            return tagged.unwrap_or_default();
        };
        if found.lang() == Lang::Cmn {
            return Self::of_chinese_letters(page, &prose);
        } else if found.is_reliable() {
            return Self::Known(found.lang());
        } else if found.script() != Script::Latin {
            return Self::Likely(found.lang());
        } else if prose.split_whitespace().count() < LEAST_WORDS {
            return tagged.unwrap_or_default();
        }
        // A short English text is often taken for another language, so that one has to win against English alone.
        let of_the_two = Detector::with_allowlist(vec![found.lang(), Lang::Eng]).detect(&prose);
        let is_foreign = of_the_two.is_some_and(|again| again.lang() != Lang::Eng && again.is_reliable());
        if is_foreign { Self::Likely(found.lang()) } else { tagged.unwrap_or(Self::Likely(Lang::Eng)) }
    }

    /// A short `text` may have no letter that tells the two Chinese scripts and Japanese apart. Then the path of its page does.
    fn of_chinese_letters(page: &str, text: &str) -> Self {
        let [traditional, simplified] =
            CHINESE_SCRIPTS.map(|own| text.chars().filter(|letter| own.contains(*letter)).count());
        let page = page.to_lowercase();
        let is_marked = |marks: &[&str]| page.split(['/', '.', '-', '_']).any(|part| marks.contains(&part));
        if simplified == 0 && is_marked(&["ja", "jp"]) {
            Self::Known(Lang::Jpn)
        } else if traditional > simplified || (traditional == simplified && is_marked(&["tw", "hk", "hant"])) {
            Self::TraditionalChinese
        } else {
            Self::Known(Lang::Cmn)
        }
    }

    /// The position among the `candidates` of the one that `text` is in, if any is. One sentence is often too short to tell
    /// from all languages, and enough to tell from a few.
    pub(crate) fn likeliest(text: &str, candidates: &[&Self]) -> Option<usize> {
        let text = main_script(text.to_owned());
        let known = |language: &&Self| {
            if let Self::Known(known) | Self::Likely(known) = language { Some(*known) } else { None }
        };
        let allowed = candidates.iter().filter_map(known).chain([Lang::Eng, Lang::Cmn]).collect();
        let sure = whatlang::detect(&text).filter(Info::is_reliable).map(|found| found.lang());
        let fitting = match sure.or_else(|| Detector::with_allowlist(allowed).detect_lang(&text))? {
            // Each mark tips only a text whose letters leave it open.
            Lang::Cmn => ["", "tw", "ja"].map(|mark| Self::of_chinese_letters(mark, &text)).to_vec(),
            Lang::Eng => vec![Self::Known(Lang::Eng), Self::Unknown],
            // A page of which only the path tells is taken to be in it, if it is the only one.
            other => match candidates.iter().filter(|one| matches!(one, Self::Tagged(_))).collect::<Vec<_>>()[..] {
                [only] => vec![Self::Known(other), (*only).clone()],
                _ => vec![Self::Known(other)],
            },
        };
        fitting.iter().find_map(|wanted| candidates.iter().position(|language| language.key() == wanted.key()))
    }

    /// What the cache calls it.
    pub(crate) fn key(&self) -> &str {
        match self {
            Self::Known(known) | Self::Likely(known) => known.code(),
            Self::TraditionalChinese => "cmn-hant",
            Self::Tagged(tag) => tag,
            Self::Unknown => "",
        }
    }

    /// What it is called in English.
    pub(crate) fn name(&self) -> Option<&'static str> {
        match self {
            Self::Known(Lang::Cmn) => Some("Simplified Chinese"),
            Self::TraditionalChinese => Some("Traditional Chinese"),
            Self::Known(known) => Some(known.eng_name()),
            _ => None,
        }
    }

    pub(crate) fn may_be_english(&self) -> bool {
        matches!(self, Self::Known(Lang::Eng) | Self::Likely(Lang::Eng) | Self::Unknown)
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
        assert_eq!(of("de/a.md", "使用 kubectl get deployments 命令查看节点的状态").name(), Some("Simplified Chinese"));
        assert_eq!(of("a.md", "這個圖顯示系統的設計"), Language::TraditionalChinese);
        assert!(of("a.md", "A simple command line tool to convert Markdown files to PDF.").key() == "eng");
        assert!(!of("a.md", "Откройте меню.").may_be_english());
        assert_eq!(of("ja/a.md", "管理者権限").name(), Some("Japanese"));
        assert_eq!(Language::likeliest("回路基板", &[&Language::Unknown, &Language::Known(Lang::Jpn)]), Some(1));
        assert_eq!(Language::likeliest("لوحة على الطاولة", &[&Language::Unknown, &Language::Known(Lang::Fra)]), None);
        assert_eq!(of("a.de.md", "![](a.png)"), Language::Tagged("de".to_owned()));
        assert_eq!(of("a.md", "# Billing"), Language::Unknown);
        let danish =
            "Du kan importere dine noter med dette program. Det vil konvertere dine data til filer, som du kan bruge.";
        assert!(!of("a.md", danish).may_be_english());
    }
}
