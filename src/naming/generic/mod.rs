//! Names that say nothing, recognised by rule. `docs/naming.md` has the kinds, and how often the rule errs.

mod random;
#[cfg(test)]
mod tests;
mod timestamp;
mod tool_patterns;
mod vocabulary;

use vocabulary::{StemWord, WordRole};

use super::words::is_letter;
use crate::base::key::Key;
use crate::base::paths;
use crate::base::pattern::patterns;

/// A date with an hour and a minute has at least this many digits.
const DIGITS_OF_TIME: usize = 11;

patterns! {
    /// nbconvert's `NOTEBOOK_files/NOTEBOOK_CELL_OUTPUT`.
    CELL_OUTPUT = r"^_[0-9]+_[0-9]+$";
    SIZE = r"[0-9]x[0-9]";
}

/// The kind of a name that says nothing about its picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Generic {
    /// `IMG_0042`, `DSC01234`.
    Camera,
    /// From a screenshot tool, an editor or a site.
    Tool,
    /// From a tool too, but known by its time or its id. As a text, its words could be a person's.
    Stamped,
    /// `photo`, `untitled`.
    Bare,
    Hash,
    /// From a notebook or a plotting library, which may write it again.
    Export,
    /// `3`, `frame1`, `Slide12`: perhaps one of a series that a program counts through.
    Numbered,
}

impl Generic {
    /// For a file, whose folder can tell too.
    pub(crate) fn of_file(path: &str) -> Option<Self> {
        let stem = paths::stem(path);
        let notebook = paths::name(paths::folder(path)).strip_suffix("_files");
        let is_cell_output =
            notebook.and_then(|notebook| stem.strip_prefix(notebook)).is_some_and(|rest| CELL_OUTPUT.is_match(rest));
        if is_cell_output { Some(Self::Export) } else { Self::of(stem) }
    }

    /// Whether editors hand out a file's name again and again. A date, a hash or a camera's counter has more digits.
    pub(crate) fn is_given_often(path: &str) -> bool {
        Self::of_file(path).is_some_and(|kind| !matches!(kind, Self::Hash | Self::Stamped))
            && paths::stem(path).bytes().filter(u8::is_ascii_digit).count() < 4
    }

    /// `None` if the stem may say something.
    pub(crate) fn of(stem: &str) -> Option<Self> {
        if tool_patterns::is_export(stem) {
            return Some(Self::Export);
        }
        // macOS puts soft hyphens into the longer words of some languages.
        let stem = percent_encoding::percent_decode_str(stem).decode_utf8_lossy().replace('\u{ad}', "");
        let original = tool_patterns::unwrapped(&stem);
        let hyphenated = tokens(Key::of(original).as_str()).collect::<Vec<_>>().join("-");
        tool_patterns::recognise(original, &hyphenated).or_else(|| Self::by_words(original, original != stem))
    }

    fn by_words(stem: &str, is_a_copy: bool) -> Option<Self> {
        let has_hash = tokens(stem).any(random::is_random);
        // The shorter groups of a UUID are no hashes by themselves.
        let is_group = |token: &str| token.len() >= 4 && token.bytes().all(|digit| digit.is_ascii_hexdigit());
        let readable = tokens(stem).filter(|token| !(has_hash && (is_group(token) || random::is_random(token))));
        let readable = Key::of(&readable.collect::<Vec<_>>().join(" "));
        let untitled = vocabulary::with_untitled(readable.as_str());
        let letters =
            untitled.as_deref().unwrap_or(readable.as_str()).split(|one: char| one == ' ' || one.is_numeric());
        let parsed = ParsedStem {
            stem,
            words: letters.flat_map(vocabulary::words).collect(),
            digits: stem.chars().filter(|character| character.is_numeric()).count(),
            has_hash,
            is_untitled: untitled.is_some(),
            is_a_copy,
        };
        parsed.of_plain_words().or_else(|| parsed.is_stamped().then_some(Self::Stamped))
    }

    pub(super) fn reason(self) -> &'static str {
        match self {
            Self::Camera => "camera name",
            Self::Tool | Self::Stamped => "screenshot or editor name",
            Self::Bare | Self::Numbered => "generic name",
            Self::Hash => "hash name",
            Self::Export => "an exporter's default name",
        }
    }

    /// Whether no program would compute such a name, so that an image with no references can lose it.
    pub(crate) fn is_accidental(self) -> bool {
        matches!(self, Self::Camera | Self::Tool | Self::Stamped | Self::Bare)
    }
}

/// The runs of letters and digits.
fn tokens(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_letter(character)).filter(|token| !token.is_empty())
}

/// A stem, taken apart.
struct ParsedStem<'a> {
    stem: &'a str,
    /// Without numbers and hashes.
    words: Vec<StemWord<'a>>,
    digits: usize,
    has_hash: bool,
    is_untitled: bool,
    is_a_copy: bool,
}

impl ParsedStem<'_> {
    fn has(&self, role: WordRole) -> bool {
        self.words.iter().any(|word| word.role == Some(role))
    }

    fn starts_with(&self, words: &[&str]) -> bool {
        self.words.iter().map(|word| word.text).take(words.len()).eq(words.iter().copied())
    }

    /// The kind of a name whose words say nothing wherever they stand.
    fn of_plain_words(&self) -> Option<Generic> {
        let Self { stem, digits, has_hash, .. } = *self;
        if self.is_from_android() {
            return Some(Generic::Tool);
        }
        let is_plain = |word: &StemWord<'_>| match word.role {
            None | Some(WordRole::Month) => false,
            Some(WordRole::App | WordRole::Document) => self.is_untitled,
            Some(WordRole::Series) => digits > 0,
            Some(_) => true,
        };
        let (has_tool, has_bare, has_camera) =
            (self.has(WordRole::Tool), self.has(WordRole::Bare), self.has(WordRole::Camera));
        let is_numbered = digits > 0 || self.is_a_copy;
        let says_nothing = has_tool
            || has_bare
            || (self.words.len() == 1 && self.starts_with(&["img"]))
            || (is_numbered && (has_camera || self.has(WordRole::Layer) || self.has(WordRole::Series)))
            || has_hash
            || self.words.is_empty()
            || digits >= 8;
        if !says_nothing || !self.words.iter().all(is_plain) || self.is_a_thing() {
            return None;
        }
        let is_pasted = stem.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("image-"));
        Some(if self.has(WordRole::Series) {
            Generic::Numbered
        } else if has_tool || self.starts_with(&["screen", "shot"]) {
            Generic::Tool
        } else if has_hash && !has_bare && !has_camera {
            Generic::Hash
        } else if (has_camera && !has_bare && (digits >= 4 || stem.starts_with(char::is_uppercase)))
            || (self.words.is_empty() && digits >= 8)
        {
            Generic::Camera
        } else if self.words.is_empty() {
            Generic::Numbered
        } else if !is_numbered {
            Generic::Bare
        } else if digits >= 8 || self.is_a_copy || stem.contains([' ', '(']) || is_pasted {
            Generic::Tool
        } else {
            Generic::Numbered
        })
    }

    /// Android appends the app's name to the time.
    fn is_from_android(&self) -> bool {
        let Self { stem, .. } = *self;
        let after_word = stem.get("screenshot".len()..).unwrap_or_default();
        self.digits >= 14
            && self.starts_with(&["screenshot"])
            && after_word.trim_start_matches(['_', '-']).starts_with(char::is_numeric)
            && stem.contains('_')
            && !stem.contains(' ')
            && (self.words.len() == 2 || stem.contains('.'))
    }

    /// Without a date, `telegram-2.png` is a logo, `paste.png` and `file-download.png` are icons, and `page-404.png` is a page.
    fn is_a_thing(&self) -> bool {
        const BRANDS: &str = "whatsapp telegram signal qq wx chatgpt excalidraw flameshot greenshot lightshot cleanshot \
            shottr webcam win 微信";
        const ICONS: &str = "paste clip clipboard snip file screen scan";
        const ACTIONS: &str = "file edit to maker cover";
        let is_in = |list: &str, word: &StemWord<'_>| list.split(' ').any(|known| known == word.text);
        let is_unnumbered = self.digits == 0 && !self.is_a_copy;
        match &self.words[..] {
            _ if self.has_hash => self.words.len() == 1 && is_in(BRANDS, &self.words[0]),
            [word] if word.text == "page" => self.digits == 3 && self.stem.contains("404"),
            [word] => (self.digits <= 4 && is_in(BRANDS, word)) || (is_unnumbered && is_in(ICONS, word)),
            words => is_unnumbered && !self.is_untitled && words.iter().any(|word| is_in(ACTIONS, word)),
        }
    }

    /// Whether a time or a long id shows that its words are a tool's.
    fn is_stamped(&self) -> bool {
        // The name of a month stands for two digits, and `AM` or `PM` shows that there is a time.
        let has_clock = self.words.iter().any(|word| matches!(word.text, "am" | "pm"));
        let least = match (self.has(WordRole::Month), has_clock) {
            (true, true) => 5,
            (true, false) => DIGITS_OF_TIME - 2,
            (false, _) => DIGITS_OF_TIME,
        };
        let is_id = |token: &str| token.len() >= 9 && token.bytes().all(|digit| digit.is_ascii_digit());
        let has_time = (self.digits >= least && !SIZE.is_match(self.stem)) || tokens(self.stem).any(is_id);
        let is_a_tools = |word: &StemWord<'_>| !matches!(word.role, None | Some(WordRole::Document));
        // A word after the time is how people label their photos.
        let is_listed = !self.stem.starts_with(char::is_numeric) && self.words.iter().all(is_a_tools);
        let is_only_a_date = self.words.iter().all(|word| matches!(word.role, Some(WordRole::Month | WordRole::Glue)));
        has_time && !self.has_hash && !is_only_a_date && (is_listed || timestamp::is_stamped(self.stem, &self.words))
    }
}
