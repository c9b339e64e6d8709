//! The closed classes of words. What is known about all other words is fitted.

use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Word,
    /// It opens a noun phrase, and a name does without it.
    Article,
    /// It joins two phrases into one.
    Link,
    /// A verb follows it.
    Subject,
    /// A form of "be" or "have".
    Auxiliary,
    /// In a title it turns the meaning around.
    Turn,
    /// It is no part of any phrase.
    Stop,
}

const ARTICLES: &[&str] = &[
    "a", "an", "the", "this", "these", "those", "your", "our", "my", "their", "its", "his", "her", "each", "every",
    "any", "some", "another", "der", "die", "das", "dem", "den", "ein", "eine", "einen", "le", "les", "un", "une",
    "el", "la", "los", "las", "una", "um", "uma", "il",
];
const LINKS: &[&str] = &[
    "of", "to", "and", "for", "with", "in", "on", "by", "from", "vs", "versus", "or", "at", "per", "via", "into",
    "over", "between", "across", "as", "against", "under", "und", "mit", "von", "fur", "de", "du", "des", "et", "del",
    "con", "para", "por", "en", "com", "da", "di", "dan",
];
const SUBJECTS: &[&str] = &[
    "i", "you", "we", "they", "he", "she", "it", "who", "which", "will", "would", "can", "could", "should", "may",
    "might", "must", "shall", "cannot", "cant", "dont", "doesnt", "didnt", "wont", "please", "lets", "youll", "ill",
    "id",
];
const AUXILIARIES: &[&str] = &[
    "is", "are", "was", "were", "be", "been", "being", "am", "has", "have", "had", "having", "youre", "im", "ive",
    "weve", "youve", "isnt", "arent", "thats", "theres", "heres",
];
const TURNS: &[&str] = &["no", "not", "without", "before", "after", "all"];
const STOPS: &[&str] = &[
    "that",
    "but",
    "so",
    "if",
    "then",
    "than",
    "when",
    "where",
    "what",
    "how",
    "why",
    "whom",
    "whose",
    "there",
    "here",
    "also",
    "just",
    "only",
    "very",
    "about",
    "such",
    "both",
    "more",
    "most",
    "too",
    "now",
    "once",
    "while",
    "during",
    "within",
    "through",
    "itself",
    "yourself",
    "do",
    "does",
    "did",
    "us",
    "me",
    "them",
    "him",
    "because",
    "since",
    "until",
    "however",
    "therefore",
    "thus",
    "hence",
    "either",
    "whether",
    "though",
    "although",
    "again",
    "still",
    "even",
    "already",
    "always",
    "never",
    "often",
    "etc",
    "eg",
    "ie",
    "like",
    "below",
    "above",
    "following",
    "something",
    "anything",
    "everything",
    "using",
    "shown",
    "showing",
    "shows",
    "much",
    "many",
    "onto",
    "upon",
    "towards",
    "ist",
    "sie",
    "wir",
    "est",
    "que",
    "se",
    "es",
    "lo",
    "al",
    "nous",
    "vous",
    "yang",
    "untuk",
    "ini",
];

pub(crate) fn class(word: &str) -> Class {
    static CLASSES: LazyLock<HashMap<&str, Class>> = LazyLock::new(|| {
        let lists = [
            (ARTICLES, Class::Article),
            (LINKS, Class::Link),
            (SUBJECTS, Class::Subject),
            (AUXILIARIES, Class::Auxiliary),
            (TURNS, Class::Turn),
            (STOPS, Class::Stop),
        ];
        lists.into_iter().flat_map(|(words, class)| words.iter().map(move |word| (*word, class))).collect()
    });
    CLASSES.get(word).copied().unwrap_or(Class::Word)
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
        "paso",
        "figura",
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
    COUNTERS.contains(&word)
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
    VAGUE.contains(&word) || is_about_pictures(word)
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
    let verb = super::words::root(verb);
    match particle {
        "in" | "on" => ["sign", "log", "logg", "opt", "zoom", "built", "plug"].contains(&verb),
        "up" | "out" | "off" | "down" => true,
        _ => false,
    }
}
