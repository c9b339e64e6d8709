//! Alt text: which is only a placeholder, in which language a page wants it, and whose words may be written.

mod caption;
mod language;
mod placeholder;

pub(crate) use caption::Captions;
pub(crate) use language::Language;
pub(crate) use placeholder::is_placeholder;

use super::private;
use crate::base::description::Description;
use crate::base::pattern::patterns;

/// Screen readers cannot skip within an alt text, so a model's is cut to the whole sentences that fit.
const MOST_CHARACTERS: usize = 250;

patterns! {
    /// A model that talks of itself or to the user, or repeats its task, has not described the picture.
    CHATTER = concat!(
        r"(?i)\A(?:(?:i (?:am|apologi[sz]e|can|cannot|could|do|don’t|see|think|would)|i’m|sorry|unfortunately|as an ai|sure|certainly",
        r"|here is|here’s|please provide|unable to (?:see|view|describe)|no (?:image|picture|description)",
        r"|one (?:plain|short) sentence|lo siento|no puedo|es tut mir leid|leider|ich kann|(?:je suis )?désolée?|je ne (?:peux|vois)",
        r"|mi dispiace|non (?:posso|riesco)|desculpe|sinto muito|não (?:posso|consigo)|het spijt me|helaas|przepraszam|niestety",
        r"|извините|к сожалению|я не)\b|(?:none|null|n/a|string)\.?\z|很?抱歉|对不起|我无法|申し訳|すみません|죄송)"
    );
    SENTENCE_END = r"[.!?] |[。！？]";
}

/// What can be written of a model's `answer`. It loses the same personal data and secrets as a name.
pub(crate) fn of_model(answer: &str) -> Option<Description> {
    let answer = answer.trim();
    let unquoted = answer.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|rest| !rest.contains('"'));
    let public = private::with_private_left_open(unquoted.unwrap_or(answer));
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
        assert_eq!(written(private).unwrap(), "Profile of … with token: … and card … shown");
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
            "IMG_1.png",
            &"and on ".repeat(50),
        ] {
            assert_eq!(written(idle), None, "{idle}");
        }
    }
}
