//! Words that are neither grammar nor a picture's subject: chatter, opinions, counters, and what any document has.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::grammar::{ListedWord, foreign_counters, foreign_vague_words, is_everyday, is_in};
use super::words;

/// The vague words of other languages in Latin letters, but for those that are English too: Russian "primer" is vague,
/// and the English one is not.
static FOREIGN_VAGUE_WORDS: LazyLock<HashSet<String>> = LazyLock::new(|| {
    foreign_vague_words().flat_map(|listed| transliterated(&listed)).filter(|word| !is_everyday(word)).collect()
});

/// The counters of other languages in Latin letters. A Cyrillic one stays even if it reads as an English word, which
/// does no harm, since a counter counts only before a number.
static FOREIGN_COUNTERS: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let mut counters = HashSet::new();
    for listed in foreign_counters() {
        counters.extend(transliterated(&listed).into_iter().filter(|word| listed.is_cyrillic || !is_everyday(word)));
    }
    counters
});

fn transliterated(listed: &ListedWord) -> Vec<String> {
    words::read(listed.word, listed.grammar).into_iter().map(|word| word.latin).collect()
}

/// Whether the word is an outburst, which turns its clause into chatter.
pub(super) fn is_interjection(word: &str) -> bool {
    const INTERJECTIONS: &str = "oh ohh omg lol lmao haha hahaha hehe wow woah whoa yay yey yeah yep nope ugh oops \
        whoops damn dang hmm hmmm btw tbh idk imo wtf voila tada bingo woohoo hooray hurray congrats congratulations \
        thanks thank sorry gonna wanna kinda fuck fucking shit crap xd";
    is_in(INTERJECTIONS, word)
}

/// Whether the word only tells what the writer thinks of a thing. It may be part of a term: "Bad Gateway".
pub(super) fn is_opinion(word: &str) -> bool {
    const OPINIONS: &str = "good bad great nice cool awesome amazing beautiful terrible horrible awful ugly weird \
        perfect fine interesting pretty really quite super better worse lot lots bit thing things stuff done okay \
        welcome hello hi hey enjoy happy fun easy idea clue luck";
    is_in(OPINIONS, word)
}

/// Whether the word, before a number, only counts: `Step 2`, `Figure 4.8`, `Aug 31st`.
pub(super) fn is_counter(word: &str) -> bool {
    const COUNTERS: &[&str] = &[
        "step",
        "figure",
        "fig",
        "table",
        "chapter",
        "lecture",
        "part",
        "unit",
        "week",
        "lesson",
        "section",
        "task",
        "lab",
        "exercise",
        "example",
        "assignment",
        "question",
        "module",
        "day",
        "reading",
        "method",
        "option",
        "image",
        "theorem",
        "algorithm",
        "slide",
        "page",
        "ex",
        "jan",
        "feb",
        "mar",
        "apr",
        "jun",
        "jul",
        "aug",
        "sep",
        "oct",
        "nov",
        "dec",
    ];
    COUNTERS.contains(&word) || FOREIGN_COUNTERS.contains(word)
}

/// Whether the word, alone, only says that there is a picture.
pub(super) fn is_about_pictures(word: &str) -> bool {
    [
        "screenshot",
        "screenshots",
        "image",
        "images",
        "img",
        "picture",
        "pictures",
        "photo",
        "pic",
        "figure",
        "fig",
        "illustration",
        "png",
        "jpg",
    ]
    .contains(&word)
}

/// Whether the word names a part of any document, so that it says nothing alone. It may in "Release notes".
pub(super) fn is_vague(word: &str) -> bool {
    const VAGUE: &[&str] = &[
        "index",
        "readme",
        "guide",
        "guides",
        "overview",
        "introduction",
        "intro",
        "untitled",
        "misc",
        "chapter",
        "part",
        "step",
        "steps",
        "docs",
        "doc",
        "documentation",
        "page",
        "pages",
        "post",
        "posts",
        "content",
        "contents",
        "usage",
        "notes",
        "note",
        "summary",
        "description",
        "details",
        "src",
        "assets",
        "static",
        "files",
        "section",
        "demo",
        "sample",
        "preview",
        "main",
        "general",
        "result",
        "results",
        "conclusion",
        "draft",
        "project",
        "procedure",
        "key",
        "journal",
        "report",
        "example",
        "examples",
        "explanation",
        "explanations",
        "definition",
        "definitions",
        "category",
        "tags",
        "topic",
        "optional",
        "tip",
        "background",
        "info",
        "output",
        "task",
        "tasks",
        "changelog",
        "basics",
        "points",
        "takeaways",
        "lecture",
        "lectures",
        "getting",
        "started",
        "gallery",
        "tutorial",
        "tutorials",
        "solution",
        "answer",
        "blog",
        "log",
    ];
    VAGUE.contains(&word) || is_about_pictures(word) || FOREIGN_VAGUE_WORDS.contains(word)
}

/// Whether the verb only points at what the picture shows.
pub(super) fn is_pointing(word: &str) -> bool {
    ["click", "clicking", "press", "tap", "hit", "see", "go", "navigate", "notice", "ensure", "make"].contains(&word)
}

pub(super) fn is_adverb(word: &str) -> bool {
    const NOUNS: [&str; 9] =
        ["family", "supply", "assembly", "anomaly", "reply", "apply", "multiply", "monopoly", "butterfly"];
    word.len() > 5 && word.ends_with("ly") && !NOUNS.contains(&word)
}

/// Whether the two words are one verb, as in `sign in`.
pub(super) fn is_phrasal(verb: &str, particle: &str) -> bool {
    let verb = words::root(verb);
    match particle {
        "in" | "on" => ["sign", "log", "logg", "opt", "zoom", "built", "plug"].contains(&verb),
        "up" | "out" | "off" | "down" => true,
        _ => false,
    }
}
