//! From a text to its clauses, and from a clause to its words.

use super::numbering::without_numbering;
use super::text_source::TextSource;
use super::tokens::{Clause, Token};
use super::vocabulary::Vocabulary;
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::naming::grammar::{Class, Grammar};
use crate::naming::words::{self, Word};
use crate::naming::{ideographs, redact, word_lists};
use crate::picture::is_image_path;

/// What ends a word. All but spaces and quotes end its clause too.
const MARKS: &str = " ,;:()[]{}<>|=“”→–—•·…，；：、。！？（）【】《》・";
/// The tokens of a sentence that is short enough to be a label, and of the longest title.
const LONGEST_LABEL: usize = 5;
const LONGEST_TITLE: usize = 10;
const DO: [&str; 3] = ["do", "does", "did"];

patterns! {
    SCREEN_SHOT = r"(?i-u)screen[ -]shot";
    /// The quotes of German, French and Japanese.
    QUOTED = r"„([^“”]*)[“”]|«([^»]*)»|「([^」]*)」|『([^』]*)』";
    MINUS = r" [-−]([0-9])";
    DECIMAL_COMMA = r"([0-9]),([0-9]{1,2})(?-u:\b)";
    /// An amount or a version, and no date or address: `2.4`, `3.3V`, `1.12.2`.
    DECIMAL = r"^[0-9]{1,3}(?:\.[0-9]{1,3}){1,2}[A-Za-z]{0,4}$";
}

/// The clauses of `text`, without private data, outbursts and numbering, and with their verbs marked.
pub(super) fn of_text(text: &str, source: TextSource, grammar: Grammar, vocabulary: &Vocabulary) -> Vec<Clause> {
    let grammar = grammar.for_text(text);
    let text = redact::without_private(text);
    // Elsewhere such a hyphen is more likely a command's option, as in `head -5`.
    let text = if source.is_description() { MINUS.replace_all(&text, " minus-$1") } else { text.as_str().into() };
    let mut clauses = split(&text, grammar, vocabulary);
    let is_short = clauses.iter().map(|clause| clause.tokens.len()).sum::<usize>() <= LONGEST_LABEL;
    // "Oh god, this is really bad" tells how its writer feels, and not what the picture shows.
    let is_outburst = |token: &Token| token.stress.is_none() && word_lists::is_interjection(token.last());
    clauses.retain(|clause| !clause.tokens.iter().any(is_outburst));
    let mut clauses = without_numbering(clauses, source);
    for clause in &mut clauses {
        reread_endings(&mut clause.tokens);
        let may_be_title = (is_short || !source.is_prose()) && clause.tokens.len() <= LONGEST_TITLE;
        clause.is_title = may_be_title && !clause.has_predicate(vocabulary);
        clause.tag(grammar, vocabulary);
    }
    clauses
}

/// Settles the words that mean something else at the end of a clause.
fn reread_endings(tokens: &mut [Token]) {
    let Some((last, others)) = tokens.split_last_mut() else { return };
    // No verb follows the last word of "watering can".
    if last.own == ["can"] && others.last().is_some_and(|before| before.class == Class::Word) {
        last.class = Class::Word;
    }
    // French "plus" is "more", but "ne répond plus" is "no longer answers".
    if last.own == ["plus"] && others.iter().any(|token| token.own == ["ne"] || token.own == ["n"]) {
        (last.class, last.is_negation) = (Class::Turn, true);
    }
}

/// Cuts `text` at its punctuation. The tokens between “quotes” are marked as stressed.
fn split(text: &str, grammar: Grammar, vocabulary: &Vocabulary) -> Vec<Clause> {
    let (mut clauses, mut tokens): (Vec<Clause>, Vec<Token>) = Default::default();
    let (mut stress, mut stretches) = (None, 0);
    // In "UrbanNav - Medium", neither half stands alone.
    let is_pair = text.split(' ').filter(|word| word.contains(char::is_alphabetic)).count() == 2;
    let text = text.replace(" - ", if is_pair { " " } else { " – " }).replace('&', " and ").replace("--", " , ");
    let text = text.replace("C++", "Cpp").replace("C♯", "Csharp");
    let text = SCREEN_SHOT.replace_all(&text, "screenshot");
    let text = QUOTED.replace_all(&text, "“$1$2$3$4”");
    let text = DECIMAL_COMMA.replace_all(&text, "$1.$2");
    let is_mark = |character: char| MARKS.contains(character);
    for piece in text.split_inclusive(is_mark) {
        let written = piece.trim_end_matches(is_mark);
        let mark = piece[written.len()..].chars().next().unwrap_or(' ');
        let new = read(written, grammar, vocabulary);
        let is_cut =
            !written.is_empty() && (new.is_empty() || (written.ends_with(['.', '?', '!']) && written != "vs."));
        for token in new {
            match tokens.last_mut() {
                Some(verb) if verb.class == Class::Word && word_lists::is_phrasal(verb.last(), &token.own[0]) => {
                    verb.words.extend(token.words);
                    verb.own.extend(token.own);
                }
                // "Do not disturb" needs its first word.
                Some(verb)
                    if token.own == ["not"] && matches!(&verb.own[..], [word] if DO.contains(&word.as_str())) =>
                {
                    let both = [verb.own.clone(), token.own.clone()].concat();
                    *verb = Token { words: both.clone(), own: both, stress, ..token };
                }
                _ => tokens.push(Token { stress, ..token }),
            }
        }
        match mark {
            '“' => (stress, stretches) = (Some(stretches), stretches + 1),
            '”' => stress = None,
            _ => {}
        }
        if (is_cut || !" “”".contains(mark)) && !tokens.is_empty() {
            let is_continued = ":：–—".contains(mark);
            clauses.push(Clause { tokens: std::mem::take(&mut tokens), is_title: false, is_continued });
        }
    }
    clauses.push(Clause { tokens, ..Clause::default() });
    clauses
}

/// The tokens of what is written without a space. None for a path, an address or a date with dots.
fn read(written: &str, grammar: Grammar, vocabulary: &Vocabulary) -> Vec<Token> {
    let written = written.trim_matches(|character: char| !character.is_alphanumeric());
    let written = if is_image_path(written) { paths::stem(written) } else { written };
    let is_unspaced = written.contains(ideographs::is_unspaced);
    let is_dotted_number =
        !is_unspaced && written.contains('.') && written.starts_with(char::is_numeric) && written.len() < 16;
    let is_decimal = is_dotted_number && DECIMAL.is_match(written);
    let is_address = ["www.", ".com", ".org", ".io", ".net"].iter().any(|part| written.contains(part));
    let words = words::read(&spaced_identifier(written, vocabulary), grammar);
    if (is_dotted_number && !is_decimal)
        || is_address
        || written.matches(['/', '\\']).count() > 1
        || words.iter().any(|word| word.latin.chars().count() > 28)
    {
        return Vec::new();
    }
    // `IT` and `US` are no pronouns.
    let is_acronym = ["IT", "US", "ID", "DE", "AS", "OS", "UM", "DOS"].contains(&written);
    let token = |words: Vec<Word>| {
        let (words, own): (Vec<String>, Vec<String>) = words.into_iter().map(|word| (word.latin, word.own)).unzip();
        let is_plain = own.len() == 1 && !is_acronym;
        Token {
            class: if is_plain { grammar.class(&own[0]) } else { Class::Word },
            is_negation: is_plain && grammar.is_negation(&own[0]),
            is_verb: false,
            is_capitalised: written.starts_with(char::is_uppercase),
            is_decimal,
            stress: None,
            words,
            own,
        }
    };
    // "l'écran" and "ci-dessous" are two words each.
    let has_small_word = !grammar.is_english()
        && words.len() == 2
        && (written.contains(['\'', '’']) || words.iter().all(|word| grammar.class(&word.own) != Class::Word));
    match words.len() {
        0 => Vec::new(),
        1..=4 if !is_unspaced && !has_small_word => vec![token(words)],
        _ => words.into_iter().map(|word| token(vec![word])).collect(),
    }
}

/// `feeSwapPath` as three words. `GitHub` and `iPhone` stay one.
fn spaced_identifier(written: &str, vocabulary: &Vocabulary) -> String {
    let mut spaced = String::new();
    for character in written.chars() {
        if character.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(character);
    }
    let parts: Vec<String> = spaced.split(' ').map(str::to_lowercase).collect();
    let is_words = parts.len() > 2 || (written.len() > 10 && parts.iter().all(|part| vocabulary.knows(part)));
    if is_words && !vocabulary.knows(&written.to_lowercase()) { spaced } else { written.to_owned() }
}
