//! Numbers that only count a page's parts, and so are no part of a name.

use super::text_source::TextSource;
use super::tokens::{Clause, Token};
use crate::naming::grammar::Class;
use crate::naming::word_lists;

/// What makes an amount of the number before it.
const UNITS: &str = "hz khz mhz ghz v kv mv ma mah w kw kwh ohm mm cm km m kg g mg ml l kb mb gb tb kbps mbps gbps ms \
    bit bits inch inches px dpi fps db percent";

/// The clauses of a text without `Step 2`, `Figure 4.8` and a list's number. A clause is cut where one stood.
pub(super) fn without_numbering(mut clauses: Vec<Clause>, source: TextSource) -> Vec<Clause> {
    clauses.retain(|clause| !clause.tokens.is_empty());
    // Whoever has put a number into a file's name needs it to tell that file from others.
    if source == TextSource::OwnName {
        return clauses;
    }
    let ending = if source.is_description() { take_final_count(&mut clauses) } else { Vec::new() };
    let mut parts: Vec<Clause> = Vec::new();
    for clause in clauses {
        let is_dropped: Vec<bool> =
            (0..clause.tokens.len()).map(|at| is_numbering(&clause.tokens, at, source)).collect();
        let mut part = Clause::default();
        for (token, is_dropped) in clause.tokens.into_iter().zip(is_dropped) {
            if is_dropped {
                parts.push(std::mem::take(&mut part));
            } else {
                part.tokens.push(token);
            }
        }
        parts.push(Clause { is_continued: clause.is_continued, ..part });
    }
    parts.retain(|part| !part.tokens.is_empty());
    if let Some(last) = parts.last_mut() {
        last.tokens.extend(ending);
    }
    parts
}

/// Takes "page 2" from the end of "Tax return, page 2". There it tells which of several the picture shows.
fn take_final_count(clauses: &mut [Clause]) -> Vec<Token> {
    let Some(Clause { tokens, .. }) = clauses.last_mut() else { return Vec::new() };
    match &tokens[..] {
        [.., counter, count]
            if is_counter(counter) && !word_lists::is_about_pictures(counter.last()) && is_count(count) =>
        {
            tokens.split_off(tokens.len() - 2)
        }
        _ => Vec::new(),
    }
}

fn is_numbering(tokens: &[Token], at: usize, source: TextSource) -> bool {
    let (token, before, after) = (&tokens[at], tokens.get(at.wrapping_sub(1)), tokens.get(at + 1));
    let is_counted =
        (is_counter(token) && after.is_some_and(is_count)) || (is_count(token) && before.is_some_and(is_counter));
    let is_glued = is_counter(token) && token.words.len() <= 2 && token.last().ends_with(char::is_numeric);
    if is_counted || is_glued {
        return true;
    } else if !token.is_number() || after.is_some_and(|next| UNITS.split_whitespace().any(|unit| unit == next.last())) {
        return false;
    }
    if token.is_decimal {
        // "Python 3.11" has a version. "2.1 Threads" has a section's number, and a picture's "Loss 0.25" a reading.
        let follows_a_name = before.is_some_and(|name| name.class == Class::Word && name.is_capitalised);
        return source.is_picture() || !(follows_a_name || (before.is_some() && !source.is_prose()));
    }
    // Several numbers written as one are a date or a range. One of three digits is a year or a code: "404 Not Found".
    let leads_title = before.is_none() && after.is_some_and(|next| next.is_capitalised || !next.is_latin());
    token.words.len() > 1 || (leads_title && (token.last().len() < 3 || source.is_picture()))
}

fn is_counter(token: &Token) -> bool {
    word_lists::is_counter(token.words[0].trim_end_matches(char::is_numeric))
}

fn is_count(token: &Token) -> bool {
    let rest = token.last().trim_start_matches(|character: char| character.is_ascii_digit());
    let is_ordinal = rest.len() < token.last().len() && ["st", "nd", "rd", "th"].contains(&rest);
    // As in "Question 1-b" and "Task 2a".
    let is_lettered = token.words[0].starts_with(char::is_numeric) && rest.len() == 1;
    let is_chinese = token.own[0].chars().all(|numeral| "一二三四五六七八九十".contains(numeral));
    token.is_number() || is_chinese || is_ordinal || is_lettered || ["i", "ii", "iii", "iv"].contains(&token.last())
}
