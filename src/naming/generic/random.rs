//! Tells hashes and random ids from words and part numbers.

use crate::naming::grammar::is_everyday;

/// Imgur's ids have seven characters, and no site's have fewer.
const SHORTEST: usize = 7;
/// No part number is as long as this.
const LONG: usize = 16;
const RAREST_LETTERS: [char; 6] = ['j', 'q', 'z', 'J', 'Q', 'Z'];

/// Whether `token`, a run of letters and digits, was drawn at random.
pub(super) fn is_random(token: &str) -> bool {
    if token.len() < SHORTEST || !token.is_ascii() {
        return false;
    }
    let switches =
        token.as_bytes().windows(2).filter(|pair| pair[0].is_ascii_digit() != pair[1].is_ascii_digit()).count();
    if token.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return (token.len() >= 8 && switches >= 1) || switches >= 4;
    }
    // `LiFePO4`, `IPv4vs6` and `i2c2spi` are as mixed as an id of their length, but lack the rarest letters.
    let is_odd = token.contains(RAREST_LETTERS) || (switches >= 4 && (token.len() >= 10 || has_both_cases(token)));
    let is_mixed = || if has_both_cases(token) { is_jumble(token) } else { switches >= 4 && !has_words(token) };
    (token.len() >= LONG || (is_odd && !is_part_number(token))) && is_mixed()
}

/// Whether an id of letters in both cases is in pieces too short for words. That is enough where its place is known.
pub(super) fn is_jumble(token: &str) -> bool {
    has_both_cases(token) && pieces(token).count() * 3 > token.len() && !has_words(token)
}

fn has_both_cases(token: &str) -> bool {
    token.contains(|letter: char| letter.is_ascii_lowercase())
        && token.contains(|letter: char| letter.is_ascii_uppercase())
}

/// `stm32f103c8t6` and `w25q128jv` start with a family and its number, and `1920x1080x24` with the number.
fn is_part_number(token: &str) -> bool {
    let family = token.bytes().take_while(u8::is_ascii_alphabetic).count();
    family <= 6 && token.bytes().skip(family).take_while(u8::is_ascii_digit).count() >= 2
}

/// Whether words make up a third of it, as in `week1day2task3`. Chance gives a long id a short word now and then.
fn has_words(token: &str) -> bool {
    let is_word = |piece: &&str| piece.len() >= 3 && is_everyday(&piece.to_ascii_lowercase());
    let is_syllable = |piece: &&str| {
        let vowels = piece.matches(['a', 'e', 'i', 'o', 'u']).count();
        piece.len() >= 4 && vowels * 4 >= piece.len() && !piece.contains(RAREST_LETTERS)
    };
    let letters: usize = pieces(token).filter(|piece| is_syllable(piece) || is_word(piece)).map(str::len).sum();
    letters * 3 >= token.len()
}

/// `HTTP`, `Server`, `2` and `go` of `HTTPServer2go`.
fn pieces(token: &str) -> impl Iterator<Item = &str> {
    let bytes = token.as_bytes();
    let is_start = move |at: &usize| {
        let (before, this) = (bytes[at - 1], bytes[*at]);
        let starts_word = before.is_ascii_lowercase() || bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        before.is_ascii_digit() != this.is_ascii_digit() || (this.is_ascii_uppercase() && starts_word)
    };
    let mut start = 0;
    (1..token.len())
        .filter(is_start)
        .chain([token.len()])
        .filter_map(move |end| token.get(std::mem::replace(&mut start, end)..end))
}
