//! The words that are written as an image's alt text.

use serde::{Deserialize, Serialize};

use super::pattern::patterns;
use super::text::squeeze;

/// A link with a longer text is no longer read as one.
const MOST_BYTES: usize = 1000;

patterns! {
    EMPHASIS = r"\B\*+([^*\s](?:[^*]*[^*\s])?)\*+\B";
    /// Control characters, marks that turn the direction of the text, and the like. Persian and Indic words need joiners.
    INVISIBLE = r"[\p{Cc}\p{Cf}\p{Co}\p{Cn}\u{fffd}--\u{200c}\u{200d}]";
    /// `:smile:` is an emoji, and `http:` or `image:` starts a link.
    TIGHT_COLON = r":([^\s0-9])";
}

/// One line of plain text. No character in it can end or open a link, a tag, a string, a template's tag, a table's cell,
/// emphasis or mathematics: each of those has given way to one that reads alike. Escaping them would not do, since in an
/// image's text Hugo prints a character reference as it is written, markdown-it drops it, and Docusaurus escapes even a
/// bare `&` twice.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Description(String);

impl Description {
    /// Makes `text` plain. Doing so twice changes nothing more, so a description reads from the cache as it was written.
    pub(crate) fn new(text: &str) -> Result<Self, &'static str> {
        let mut text = text.to_owned();
        // One change can bring two signs together. Each pass leaves fewer of them, so this ends.
        loop {
            let next = plainer(&text);
            if next == text {
                break;
            }
            text = next;
        }
        // Obsidian takes `300x200` for a size.
        if text.chars().filter(|character| character.is_alphabetic()).count() < 2 {
            Err("it has no words")
        } else if text.len() > MOST_BYTES {
            Err("it is longer than 1,000 bytes")
        } else {
            Ok(Self(text))
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for Description {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Self::new(&text)
    }
}

fn plainer(text: &str) -> String {
    let text = html_escape::decode_html_entities(text).replace(char::is_whitespace, " ");
    let text = INVISIBLE.replace_all(&text, "").replace('`', "").replace("...", "…");
    let text = with_look_alikes(&EMPHASIS.replace_all(&text, "$1"));
    squeeze(&TIGHT_COLON.replace_all(&text, ": $1"), usize::MAX)
}

fn with_look_alikes(text: &str) -> String {
    let (mut plain, characters): (String, Vec<char>) = (String::new(), text.chars().collect());
    for (at, character) in characters.iter().copied().enumerate() {
        let (last, previous) = (plain.chars().next_back(), characters.get(at.wrapping_sub(1)).copied());
        let opens = last.is_none_or(|last| last == ' ' || "(“‘".contains(last));
        let next = characters.get(at + 1).copied();
        let is_in_word = [previous, next].iter().all(|beside| beside.is_some_and(char::is_alphanumeric));
        // A doubled sign is markup somewhere: `--` is a dash, `==` a highlight, `%%` a comment and `::` a list.
        let is_doubled = [previous, next].contains(&Some(character));
        let alike = match character {
            '[' | '{' => '(',
            ']' | '}' => ')',
            '<' => '‹',
            '>' => '›',
            '|' | '\\' => '/',
            '*' => '∗',
            '~' => '∼',
            '^' => 'ˆ',
            '&' => '＆',
            '$' => '＄',
            '_' if !is_in_word => '＿',
            '@' if !is_in_word => '＠',
            '-' if is_doubled => '‐',
            '=' if is_doubled => '＝',
            '%' if is_doubled => '％',
            ':' if is_doubled => '∶',
            '"' if opens => '“',
            '"' => '”',
            '\'' if opens => '‘',
            '\'' => '’',
            other => other,
        };
        // These say no more if they are doubled, and `((` or `;;` is markup too.
        if !(last == Some(alike) && "(;,.!?".contains(alike)) {
            plain.push(alike);
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn markup_gives_way_to_what_reads_alike() {
        for (given, plain) in [
            ("The user's \"Save\" button...", "The user’s “Save” button…"),
            ("**File** > Open [Ctrl+O]\n| `C++`, 2*3", "File › Open (Ctrl+O) / C++, 2∗3"),
            ("x](y) {{ z }} <b> :smile: at 10:30:15", "x)(y) ( z )) ‹b› : smile: at 10:30:15"),
            ("Q&amp;A on user_id, __init__ and --force for ~$5", "Q＆A on user_id, ＿＿init＿＿ and ‐‐force for ∼＄5"),
            ("\u{202e}节点状态", "节点状态"),
        ] {
            assert_eq!(Description::new(given).unwrap().as_str(), plain);
        }
        assert!(["", "300x200", "[]", &"a ".repeat(600)].iter().all(|text| Description::new(text).is_err()));
    }

    proptest! {
        #![proptest_config(crate::base::seeded())]

        #[test]
        fn a_description_is_left_as_it_is(text in "ab(:[01]?|[ -~]|[.*` \u{200b}\n]){0,30}") {
            let description = Description::new(&text).unwrap();
            prop_assert_eq!(Description::new(description.as_str()), Ok(description));
        }
    }
}
