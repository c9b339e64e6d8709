//! Why a text names a folder or a glob. Only some purposes put its pictures in front of anybody.

use crate::base::paths;
use crate::refs::renderers::RENDERERS;

/// Words before a folder or a glob that only filter or make files, or say where other paths start.
const HANDLES_FILES: &[&str] = &[
    "exclude",
    "ignore",
    "skip",
    "paths:",
    "paths-",
    "watch",
    "working-directory",
    "output",
    "dest",
    "alias",
    "permalink",
    "redirect",
    "baseurl",
    "base_url",
    "<base",
    "media_folder",
    "public_folder",
    "mkdir",
    "rm ",
    "clean",
    "cache",
    "lint",
    "declare module",
    "resource-path",
    "filetree",
];
const COPIES: [&str; 3] = ["cp ", "rsync ", "passthrough"];
const SHOWS_MANY: [&str; 7] = ["galler", "album", "photos", "slide", "carousel", "screenshots", "pictures"];
const SHOWS_ONE: [&str; 7] = ["src", "image", "img", "icon", "photo", "thumb", "cover"];
const TAKES_FOLDER: [&str; 13] = [
    "dir",
    "folder",
    "path",
    "glob",
    "walk",
    "list",
    "read",
    "join",
    "load",
    "resources",
    "contains",
    "embed",
    "context",
];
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
pub(super) enum Purpose {
    /// It says where to look, or which files a tool is to handle.
    Setting,
    /// It is copied into a build. That publishes a folder's pictures and shows none, unless a glob singles them out.
    Copy,
    Unknown,
    /// It is given to something that takes a folder, and so even a bare word is one.
    Folder,
    /// It is given to something that shows a picture.
    Picture,
    Gallery,
}

impl Purpose {
    /// The purpose of what stands `at` an offset of `text`, by the words before it.
    pub(super) fn at(text: &str, at: usize) -> Self {
        let before = words_before(text, at).to_lowercase();
        // `form ` is no `rm `.
        let is_command = |word: &str| before.split([' ', '\t', '@', '"']).any(|own| own == word.trim_end());
        let has = |words: &[&str]| {
            words.iter().any(|word| if word.ends_with(' ') { is_command(word) } else { before.contains(word) })
        };
        if has(HANDLES_FILES) || RENDERERS.iter().any(|renderer| has(renderer.folder_settings)) {
            Self::Setting
        } else if has(&COPIES) {
            Self::Copy
        } else if has(&SHOWS_MANY) {
            Self::Gallery
        } else if has(&SHOWS_ONE) && has(&TAKES_FOLDER) {
            Self::Picture
        } else if has(&TAKES_FOLDER) {
            Self::Folder
        } else if has(&SHOWS_ONE) {
            Self::Picture
        } else {
            Self::Unknown
        }
    }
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
    let is_of_renderer =
        |start: &&str| name.starts_with(paths::name(start)) && paths::folder(file).ends_with(paths::folder(start));
    let is_of_tool = TOOLS.iter().any(|part| name.contains(part)) || name == "package.json";
    let is_hidden = name.starts_with('.')
        || [".github/", ".vscode/", ".obsidian/", ".circleci/"].iter().any(|folder| file.contains(folder));
    is_of_tool || is_hidden || RENDERERS.iter().flat_map(|renderer| renderer.settings).any(is_of_renderer)
}
