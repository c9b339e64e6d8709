//! Alt text: which is only a placeholder, in which language a page wants it, and whose words may be written.

mod caption;
mod language;
mod placeholder;

pub(crate) use caption::Captions;
pub(crate) use language::Language;
pub(crate) use placeholder::is_placeholder;

use super::redact;
use crate::base::description::Description;
use crate::base::pattern::patterns;

/// Screen readers cannot skip within an alt text, so a model's is cut to the whole sentences that fit.
const MOST_CHARACTERS: usize = 250;
/// A longer answer comes from a model that has lost its way.
const RAMBLING_BYTES: usize = 4000;

patterns! {
    /// Marks of emphasis, with the word beside them.
    STARS = r"\B\*+(\w)|(\S)\*+\B";
    /// A model that talks of itself or to the user, or repeats its task, has not described the picture.
    CHATTER = concat!(
        r"(?i)\A(?:(?:i (?:am|apologi[sz]e|can|cannot|could|did|do|don’t|have|need|see|think|was|will|would)|i’[a-z]+",
        r"|sorry|unfortunately|as an ai|sure|certainly",
        r"|here is|here’s|please provide|unable to|(?:there is )?no (?:image|picture|description)|(?:image|picture|file) not",
        r"|one (?:plain|short) sentence|lo siento|no puedo|es tut mir leid|leider|ich kann|(?:je suis )?désolée?|je ne (?:peux|vois)",
        r"|mi dispiace|non (?:posso|riesco)|desculpe|sinto muito|não (?:posso|consigo)|het spijt me|helaas|przepraszam|niestety",
        r"|извините|к сожалению|я не)\b|(?:none|null|n/a|string)\.?\z|error:",
        r"|很?抱歉|对不起|我无法|申し訳|すみません|죄송)",
        r"|\bI (?:cannot|can’t)\b|\A(?:the|this) (?:image|picture|file) (?:could not|cannot|can’t|failed|was not|is not)\b"
    );
    /// The dot of "e.g." or "vs." ends none.
    SENTENCE_END = r"(?:[^.\s]{3}|[0-9A-Z]{2})[.!?] |[。！？]";
}

/// What can be written of a model's `answer`. It loses the same personal data and secrets as a name.
pub(crate) fn of_model(answer: &str) -> Option<Description> {
    if answer.len() > RAMBLING_BYTES {
        return None;
    }
    // Markup must not hide a label or an address from the filter.
    let answer = html_escape::decode_html_entities(answer.trim()).replace('`', "");
    let answer = &*STARS.replace_all(&answer, "$1$2");
    let unquoted = answer.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|rest| !rest.contains('"'));
    let public = redact::with_private_left_open(unquoted.unwrap_or(answer));
    let text = match public.char_indices().nth(MOST_CHARACTERS) {
        Some((limit, _)) => &public[..SENTENCE_END.find_iter(&public[..limit]).last()?.end()],
        None => &public,
    };
    let description = Description::new(text).ok()?;
    let is_idle = CHATTER.is_match(description.as_str()) || super::page::description(description.as_str()).is_empty();
    (!is_idle).then_some(description)
}

#[cfg(test)]
mod tests {
    use super::of_model;

    #[test]
    fn a_models_words_lose_what_is_private_and_what_is_too_much() {
        let written = |answer: &str| of_model(answer).map(|text| text.as_str().to_owned());
        let private = "\"Profile of ann@example.com with token: hunter2 and card 4111 1111 1111 1111 shown\"";
        assert_eq!(written(private).unwrap(), "Profile of … with token … and card … shown");
        for secret in [
            "卡号4111-1111-1111-1111和",
            "Card, tel:555-123-4111",
            "Header token: Bearer x4111 shown",
            "Card 4111, 1111, 1111, 1111",
            "*Password:* x4111 is",
            "**Password:** x4111 is",
            "页面，密码：x4111",
            "The password \"x4111\"",
            "Finder at /Users/田中4111/a shown",
            "Call 555 - 123 - 4111",
            "Call 555‑123‑4111",
            "The \"pin\": \"4111\" field",
        ] {
            assert!(!written(secret).unwrap().contains("4111"), "{secret}");
        }
        for harmless in
            ["Sales for 2021, 2022 and 2023", "From January 1, 2023 to 15.03.2024", "Values 120, 340 and 560"]
        {
            assert_eq!(written(harmless).unwrap(), harmless);
        }
        let chart = "Sales of $1,250,000 in 2019-2024, and 1 250 000 visitors";
        assert_eq!(written(chart).unwrap(), "Sales of ＄1,250,000 in 2019-2024, and … visitors");
        assert_eq!(written(&format!("A red fox. {}", "It runs and ".repeat(30))).unwrap(), "A red fox.");
        for idle in [
            "",
            "I'm sorry, I can't see it.",
            "An image.",
            "Lo siento, no puedo.",
            "抱歉，我无法查看。",
            "N/A",
            "There is no image attached.",
            "I’ve not received one.",
            "Unable to determine it.",
            "The image could not be loaded.",
            "IMG_1.png",
            &"and on ".repeat(50),
        ] {
            assert_eq!(written(idle), None, "{idle}");
        }
    }
}
