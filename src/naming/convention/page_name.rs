//! What `{page}` stands for.

use super::framed_stem::cut;
use crate::base::pattern::{capture, patterns};
use crate::base::{language, paths};
use crate::naming::{NameStyle, Script, Shape, ideographs, rubric, words};

patterns! {
    /// Blogs take a post's date from the start of its file name, and leave it out of the post's own name.
    DATED_POST = r"^[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}[-_ ](.*\w.*)$";
    /// A page that stands for its folder, with what may be the tag of a language.
    INDEX = r"(?i)^_?(index|readme)(?:[-_](.+))?$";
}

/// The name of the page at `path`, which counts from the project's root, in this `shape`. `None` if it has no letters,
/// or is Japanese and so has no Latin ones.
pub(crate) fn page_name(path: &str, shape: Shape) -> Option<String> {
    let stem = without_language(paths::stem(path));
    let name = match (index_word(stem), paths::name(paths::folder(path))) {
        // The root is called something else in each clone, so its name would not be the same for everybody.
        (Some(word), "") => word,
        (Some(_), folder) => folder,
        (None, _) => stem,
    };
    let name = capture(&DATED_POST, name).unwrap_or(name);
    let words: Vec<String> = match shape.script {
        Script::Ascii if ideographs::is_japanese(name) => return None,
        Script::Ascii => words::split(name),
        Script::Native => words::split_native(name),
    };
    let joined = words.join(if shape.style == NameStyle::Snake { "_" } else { "-" });
    (!joined.is_empty()).then(|| cut(&joined, rubric::MOST_BYTES).to_owned())
}

/// `guide` for `guide.fr`. After a hyphen such letters are too often a word, as in `user-id`.
fn without_language(stem: &str) -> &str {
    stem.rsplit_once('.').filter(|(_, tag)| language::is_tag(tag)).map_or(stem, |(rest, _)| rest)
}

/// `README` for `README` and `README-ja`, and `None` for a page that does not stand for its folder.
fn index_word(stem: &str) -> Option<&str> {
    let found = INDEX.captures(stem)?;
    let is_index = found.get(2).is_none_or(|tag| language::is_tag(&tag.as_str().to_lowercase()));
    if is_index { Some(found.get(1)?.as_str()) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_is_called_as_its_readers_know_it() {
        for (path, name) in [
            ("docs/Getting Started.md", "getting-started"),
            ("docs/setup/index.md", "setup"),
            ("docs/setup/_index.fr.md", "setup"),
            ("tools/README_zh-CN.md", "tools"),
            ("README.md", "readme"),
            ("docs/index-tuning.md", "index-tuning"),
            ("docs/user-id.md", "user-id"),
            ("docs/guide.pt-BR.md", "guide"),
            ("_posts/2026-01-14-hello-world.md", "hello-world"),
            ("blog/2026-01-14-hello/index.md", "hello"),
            ("daily/2026-01-14.md", "2026-01-14"),
            ("Настройки сети.md", "nastroiki-seti"),
        ] {
            assert_eq!(page_name(path, Shape::default()).as_deref(), Some(name), "{path}");
        }
        let shape = Shape { style: NameStyle::Snake, script: Script::Native, max_words: 2 };
        assert_eq!(page_name("Настройки моей сети.md", shape).as_deref(), Some("настройки_моей_сети"));
        assert_eq!(page_name("+++.md", shape), None);
        assert_eq!(page_name("ログイン画面.md", shape).as_deref(), Some("ログイン画面"));
        assert_eq!(page_name("ログイン画面.md", Shape::default()), None);
    }
}
