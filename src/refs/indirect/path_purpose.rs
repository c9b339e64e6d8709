//! Why a text names a folder or a glob. Only some purposes put its pictures in front of anybody.
//!
//! A wrong "no" here lets `tidy` remove a picture that is in use. So any word of the line may show that it is, and only
//! the key or the command that takes the path may show that it is not.

use crate::base::paths;
use crate::refs::format::{Format, is_of_an_editor};
use crate::refs::renderers::{RENDERERS, Renderer};

/// Words of keys that only filter files, or say where other paths start.
const SETTING_WORDS: [&str; 9] =
    ["exclude", "excludes", "ignore", "ignored", "alias", "aliases", "permalink", "redirect", "baseurl"];
/// These are such words only in the settings of a known tool. A program's own `watch_dir` may be the folder that it lists.
const TOOL_SETTING_WORDS: [&str; 2] = ["watch", "working"];
/// Whatever follows one of these on its line is such a setting.
const SETTING_SIGNS: [&str; 7] =
    ["<base ", "declare module", "resource-path", "media_folder", "public_folder", "publicpath", "filetree"];
const DESTINATION_WORDS: [&str; 3] = ["output", "out", "dest"];
const COPIES: [&str; 3] = ["cp", "rsync", "addpassthroughcopy"];
const LISTS_FILES: [&str; 9] =
    ["glob", "listdir", "readdir", "read_dir", "scandir", "walk", "getfiles", "go:embed", ".context"];
const SHOWS_MANY: [&str; 7] = ["galler", "album", "photos", "slide", "carousel", "screenshots", "pictures"];
const SHOWS_ONE: [&str; 7] = ["src", "image", "img", "icon", "photo", "thumb", "cover"];
const TAKES_FOLDER: [&str; 7] = ["dir", "folder", "path", "join", "load", "resources", "contains"];
/// Parts of the names of files that configure checks, builds and hosts.
const TOOLS: [&str; 12] = [
    "lint",
    "tsconfig",
    "jsconfig",
    "codeowners",
    "dockerfile",
    "netlify.",
    "vercel.",
    "renovate",
    "codecov",
    "cspell",
    "biome.",
    "crowdin.",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathPurpose {
    /// It says where to look, or which files a tool is to handle.
    Setting,
    /// A build copies or writes it. That shows none of a folder's pictures, unless a glob takes them.
    Copy,
    Unknown,
    /// It is given to something that takes a folder.
    Folder,
    /// It is given to something that shows a picture.
    Picture,
    /// A program lists the files in it.
    Listing,
    Gallery,
}

impl PathPurpose {
    /// The purpose of what stands `at` an offset of the `text` of `file`, by the words before it.
    pub(super) fn at(file: &str, text: &str, at: usize) -> Self {
        let written = words_before(text, at);
        let (before, key) = (written.to_lowercase(), key_in(written));
        let has = |signs: &[&str]| signs.iter().any(|sign| before.contains(sign));
        let command = before.rsplit([';', '&', '|']).next().unwrap_or_default();
        let runs =
            |commands: &[&str]| command.split([' ', '\t', '@', '"', '.', '(']).any(|word| commands.contains(&word));
        let is_key = |words: &[&str]| key.iter().any(|word| words.contains(&word.as_str()));
        // A workflow's `paths` say when it runs.
        let is_filter = (key == ["paths"] || is_key(&TOOL_SETTING_WORDS)) && is_settings(file);
        // A program's variables are no keys, whatever they are called.
        let is_data = Format::of(file) == Format::Data || is_settings(file);
        let may_have_front_matter = Format::of(file) == Format::Markdown;
        // Pages and editors' files may set up any renderer. In `conf.py`, Jekyll's `img_path` is only a variable.
        let is_page = Format::of(file).is_prose() && !matches!(Format::of(file), Format::Html | Format::Notebook);
        let sets_up = |renderer: &&Renderer| is_page || is_of_an_editor(file) || renderer.has_settings_in(file);
        // The first of these wins. A setting comes before all, since `exclude: photos` shows no photo. Showing and
        // listing come before copying, so that a line which does both keeps its pictures.
        if is_filter
            || (is_key(&SETTING_WORDS) && (is_data || may_have_front_matter))
            || runs(&["rm", "mkdir"])
            || has(&SETTING_SIGNS)
            || RENDERERS.iter().filter(sets_up).any(|renderer| has(renderer.folder_settings))
        {
            Self::Setting
        } else if has(&SHOWS_MANY) {
            Self::Gallery
        } else if has(&LISTS_FILES) {
            Self::Listing
        } else if runs(&COPIES) || (is_key(&DESTINATION_WORDS) && is_data) {
            Self::Copy
        } else if has(&SHOWS_ONE) {
            Self::Picture
        } else if has(&TAKES_FOLDER) {
            Self::Folder
        } else {
            Self::Unknown
        }
    }
}

/// The words of the last key or call in `line`, in lower case: `public` and `path` for `{ publicPath: "`.
fn key_in(line: &str) -> Vec<String> {
    let before = line.rfind([':', '=', '(']).map_or("", |end| line[..end].trim_end_matches([' ', '"', '\'']));
    let key =
        before.rsplit(|letter: char| !letter.is_alphanumeric() && !"_-".contains(letter)).next().unwrap_or_default();
    let mut words = vec![String::new()];
    for (letter, previous) in key.chars().zip(" ".chars().chain(key.chars())) {
        if !letter.is_alphanumeric() || (letter.is_uppercase() && previous.is_lowercase()) {
            words.push(String::new());
        }
        if letter.is_alphanumeric()
            && let Some(word) = words.last_mut()
        {
            word.extend(letter.to_lowercase());
        }
    }
    words
}

/// The start of the line. For an item of a list, that is the line of the list's key.
fn words_before(text: &str, at: usize) -> &str {
    const MOST_BYTES: usize = 100;
    const MOST_ITEMS: usize = 50;
    let before = &text[text.ceil_char_boundary(at.saturating_sub(MOST_BYTES * MOST_ITEMS))..at];
    let mut lines = before.rsplit('\n');
    let own = lines.next().unwrap_or_default();
    let is_item =
        |line: &str| line.trim_start().starts_with(['-', '"', '\'', '#']) && !line.trim_end().ends_with([':', '[']);
    let has_no_key = !own.contains(char::is_alphanumeric) && is_item(own);
    let line = if has_no_key { lines.find(|line| !is_item(line)).unwrap_or(own) } else { own };
    &line[line.ceil_char_boundary(line.len().saturating_sub(MOST_BYTES))..]
}

/// Whether `file` configures a tool or a renderer. Such a file names folders all the time, and seldom to show them.
pub(super) fn is_settings(file: &str) -> bool {
    let name = paths::name(file).to_lowercase();
    let is_of_tool = TOOLS.iter().any(|part| name.contains(part)) || name == "package.json";
    let is_hidden = name.starts_with('.')
        || [".github/", ".vscode/", ".obsidian/", ".circleci/"].iter().any(|folder| file.contains(folder));
    is_of_tool || is_hidden || RENDERERS.iter().any(|renderer| renderer.has_settings_in(file))
}
