//! Keeps personal data and secrets out of names and alt text.

use regex::Captures;

use crate::base::pattern::patterns;

const SECRET_PREFIXES: [&str; 9] = ["sk-", "sk_", "pk_", "ghp_", "gho_", "github_pat_", "glpat-", "xoxb-", "xoxp-"];
const SECRET_LABELS: [&str; 6] = ["password", "passwd", "token", "secret", "key", "pin"];
/// What stands before a login name in a path.
const HOMES: [&str; 3] = ["/Users/", "\\Users\\", "/home/"];

patterns! {
    /// Its groups may be parted in any way.
    CARD = r"[3-6]\d{3}(?:[\W_]{1,3}\d{4}){3}";
    /// A number with all its groups. A comma and a space part two numbers.
    NUMBER = r"\+?(?:\(\d+\)[ -]?)?\d+(?:(?:[.,:/\p{Pd} ]| [/\p{Pd}] )\d+)*";
    /// They have many digits, and are nobody's number: `2019-2024`, `15.03.2024`, `10:30:15`, `1,250,000`.
    DATE_OR_AMOUNT = concat!(
        r"\A(?:(?:19|20)[0-9]{2}(?:[-–/](?:19|20)[0-9]{2}|[-/.][01]?[0-9][-/.][0-3]?[0-9])?|(?:[0-3]?[0-9][-./]){2}(?:19|20)[0-9]{2}",
        r"|(?:[0-9]{1,2}(?::[0-5][0-9]){1,2}[-–]?){1,2}|[0-9]{1,3}(?:(?:,[0-9]{3}){1,3}(?:\.[0-9]{2})?|\.[0-9]{3}\.000)|[-–])\z"
    );
    /// A sentence may quote a secret, and may label it in the page's language.
    LABELLED = concat!(
        r"((?i:password|passwort|kennwort|mot de passe|contraseña|senha|пароль|token|secret|(?:api.|_)key|(?-u:\b)pin)|密[码碼钥鑰]|パスワード|비밀번호)",
        r#"(?:["”]? ?[:：=] ?(?:["“][^"”]*["”]|[^\s。，]+)| ["“'‘][!-~]+["”'’])"#
    );
}

/// `text` without e-mail addresses, URLs, login names, tokens, labelled secrets and long numbers.
pub(super) fn without_private(text: &str) -> String {
    let tokens: Vec<&str> = text.split_whitespace().collect();
    let digits = |at: usize| {
        tokens.get(at).filter(|token| !token.contains(char::is_alphabetic)).map_or(0, |token| count_digits(token))
    };
    // Telephone and card numbers come in groups.
    let is_in_number = |at: usize| digits(at) > 0 && digits(at.wrapping_sub(1)) + digits(at) + digits(at + 1) > 4;
    let parts = public_parts(&tokens).into_iter().enumerate().filter(|(at, _)| !is_in_number(*at));
    parts.filter_map(|(_, part)| part).collect::<Vec<_>>().join(" ")
}

/// Like [`without_private`], but for a sentence, which would turn false if words just vanished from it. Each gap gets a
/// `…`, and a number goes whole, so that "1 250 000 visitors" does not become "1 visitors".
pub(super) fn with_private_left_open<'t>(text: &'t str) -> String {
    let tokens: Vec<&str> = text.split_whitespace().collect();
    let shown =
        |(token, public): (&&'t str, Option<String>)| if public.as_deref() == Some(token) { *token } else { "…" };
    let text = tokens.iter().zip(public_parts(&tokens)).map(shown).collect::<Vec<_>>().join(" ");
    let without_long = |number: &Captures<'_>| {
        let is_harmless = number[0].chars().filter(|one| one.is_numeric()).count() < 6
            || number[0].split(' ').all(|group| DATE_OR_AMOUNT.is_match(group));
        if is_harmless { number[0].to_owned() } else { "…".to_owned() }
    };
    let text = LABELLED.replace_all(&text, "$1 …");
    NUMBER.replace_all(&CARD.replace_all(&text, "…"), without_long).into_owned()
}

/// What may be shown of each of the `tokens`, if anything. Numbers in several groups are left to the caller.
fn public_parts(tokens: &[&str]) -> Vec<Option<String>> {
    let is_private = |at: usize| {
        let (token, previous) = (tokens[at], at.checked_sub(1).map_or("", |previous| tokens[previous]));
        let names_secret = |label: &str| SECRET_LABELS.iter().any(|word| label.to_lowercase().ends_with(word));
        let bare = token.trim_matches(|character: char| !character.is_alphanumeric());
        // OCR puts spaces around an `@`.
        let is_in_address = token.contains('@')
            || previous.ends_with('@')
            || tokens.get(at + 1).is_some_and(|next| next.starts_with('@'));
        let is_labelled = previous.strip_suffix([':', '=']).is_some_and(names_secret)
            || token.split_once(['=', ':']).is_some_and(|(label, value)| names_secret(label) && !value.is_empty());
        let has_prefix = SECRET_PREFIXES.iter().any(|prefix| bare.to_lowercase().starts_with(prefix))
            && bare.split(['-', '_']).any(|part| part.len() >= 15 || (part.len() >= 6 && count_digits(part) > 0));
        // A shell's prompt, as in `host:folder ann$`.
        let is_in_prompt =
            ends_prompt(token) || (token.contains(':') && tokens.get(at + 1).is_some_and(|next| ends_prompt(next)));
        let has_login = is_in_prompt || HOMES.iter().any(|home| token.contains(home));
        is_in_address || has_login || is_labelled || has_prefix || token.contains("://") || previous == "Bearer"
    };
    let without_codes =
        |token: &str| token.split_inclusive(['-', '_', '.', '/']).filter(|part| !is_code(part)).collect();
    (0..tokens.len()).map(|at| (!is_private(at)).then(|| without_codes(tokens[at]))).collect()
}

/// `words` without the runs of numbers that are longer than a date, such as a telephone number.
pub(super) fn without_long_numbers(words: &[String]) -> Vec<String> {
    let is_number = |word: &String| count_digits(word) == word.len();
    let runs = words.chunk_by(|a, b| is_number(a) && is_number(b));
    runs.filter(|run| !is_number(&run[0]) || run.concat().len() <= 8).flatten().cloned().collect()
}

/// LaTeX's `$x$` ends no prompt.
fn ends_prompt(token: &str) -> bool {
    token.strip_suffix('$').is_some_and(|login| login.ends_with(char::is_alphanumeric) && !login.contains('$'))
}

fn count_digits(text: &str) -> usize {
    text.chars().filter(char::is_ascii_digit).count()
}

/// A long number, or a run of letters and digits that is no word.
fn is_code(part: &str) -> bool {
    let is_long_code = |run: &str| {
        let case_changes = run
            .as_bytes()
            .windows(2)
            .filter(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase())
            .count();
        let is_resolution = run
            .split_once('x')
            .is_some_and(|(width, height)| [width, height].iter().all(|side| side.parse::<u16>().is_ok()));
        !is_resolution
            && (count_digits(run) > 4
                || (run.len() >= 12 && count_digits(run) >= 2)
                || (run.len() >= 16 && (case_changes * 4 > run.len() || !run.contains(char::is_lowercase)))
                || run.len() > 30)
    };
    part.split(|character: char| !character.is_ascii_alphanumeric()).any(is_long_code)
}
