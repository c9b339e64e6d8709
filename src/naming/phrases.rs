//! Picks the words and phrases that say what a text is about.

use super::words::{self, is_in};

pub(super) type Words = Vec<String>;

/// Words about the picture as a picture.
const FILLER: &str = "screenshot screenshots image images img picture pictures photo pic figure fig illustration alt showing shows \
    shown show displays displaying depicts see look looks like below above following follows example examples png jpg jpeg gif \
    webp svg pasted untitled";
/// Words of headings and page names that never say anything.
const SCAFFOLDING: &str =
    "index readme guide guides overview introduction intro untitled misc chapter part unit step steps use using";
/// Words that say nothing alone, though they do in "GitHub Pages" or "Release notes".
const VAGUE: &str = "docs doc documentation page pages post posts content usage notes note summary description details src assets \
    static files section demo sample samples preview main general result results conclusion contents draft project procedure key explanation";
/// Small words that turn a description around.
const DECISIVE: &str = "no not without before after";
/// Words that carry a sentence without saying what it is about.
const WEAK: &str = "click clicking clicked press pressing tap go goes get gets used uses make makes made need needs want please first \
    second next last able let lets allow allows one two three something anything everything thing things way well etc eg ie take \
    takes give gives given called known know means provide provides provided offer offers inside up out down again still even \
    already sure always never often soon many much few several further another either whether however therefore thus because \
    since until top bottom left right corner desired required respective available possible appear appears find help helps \
    depending based becomes become comes come contains includes including consists represents say says try yes ok cancel ex theres instead got exist exists occurs occur \
    www com org net html http https";
/// Instructions, which say something only together with their object.
const VERBS: &str =
    "choose enter select open navigate fill decide start change set save run put draw assume pick type check view";
/// What interfaces and figures are made of. A phrase that ends in one names a thing that can be seen.
const THINGS: &str = "button menu dialog modal form tab panel pane list table page screen window toolbar sidebar bar icon field \
    dropdown wizard settings view editor dashboard card badge chart graph diagram tree model architecture flow layout popup prompt";

/// The words of `text` that say something.
pub(super) fn content(text: &str) -> Words {
    let words = words::split(&words::without_private(text).replace(words::is_particle, " "));
    let is_empty =
        |word: &str| (words::is_stop_word(word) && !is_in(DECISIVE, word)) || is_in(FILLER, word) || word.len() > 20;
    let completes_verb =
        |at: usize| at > 0 && is_in("sign signing log logging opt", &words[at - 1]) && is_in("in on", &words[at]);
    (0..words.len()).filter(|at| !is_empty(&words[*at]) || completes_verb(*at)).map(|at| words[at].clone()).collect()
}

/// The words of a heading or a page's name, without numbering.
pub(super) fn place(text: &str) -> Words {
    let is_numbering =
        |word: &str| word.bytes().all(|byte| byte.is_ascii_digit()) || is_in("ii iii iv", word) || word.len() < 2;
    let is_one_of = |list: &str, word: &str| is_in(list, word.trim_end_matches(char::is_numeric));
    let words: Words = content(text)
        .into_iter()
        .filter(|word| !is_one_of(SCAFFOLDING, word) && !is_in(DECISIVE, word) && !is_numbering(word))
        .collect();
    if words.iter().all(|word| is_one_of(VAGUE, word) || is_one_of("version", word)) { Words::new() } else { words }
}

fn is_telling(word: &str) -> bool {
    let is_adverb = word.len() > 5 && word.ends_with("ly") && !is_in("family supply assembly anomaly", word);
    let is_empty =
        words::is_stop_word(word) || is_in(FILLER, word) || is_in(WEAK, word) || is_in("use using note step", word);
    !is_empty && !is_adverb && (2..=20).contains(&word.len()) && word.starts_with(char::is_alphabetic)
}

/// The runs of telling words in a sentence, best first. Long runs, emphasised ones and those that name a part of an
/// interface are likeliest to be what the picture shows.
pub(super) fn of_sentence(sentence: &str) -> Vec<Words> {
    let public = words::without_private(sentence);
    let mut scored: Vec<(usize, Words)> = Vec::new();
    for (position, stretch) in public.split(['“', '”']).enumerate() {
        for clause in
            stretch.split(|character: char| ",;:()，；：、（）".contains(character) || words::is_particle(character))
        {
            for run in words::split(clause).split(|word| !is_telling(word)) {
                // A participle at the end is the sentence's verb, and the last words of a long run are its noun.
                let run = run
                    .split_last()
                    .filter(|(last, _)| last.len() > 4 && last.ends_with("ed"))
                    .map_or(run, |(_, rest)| rest);
                let run = &run[run.len().saturating_sub(4)..];
                let is_thing = run.last().is_some_and(|last| is_in(THINGS, last));
                scored.push((run.len().min(3) + 2 * (position % 2) + usize::from(is_thing), run.to_vec()));
            }
        }
    }
    scored.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
    scored.into_iter().map(|(_, run)| run).filter(|run| !run.iter().all(|word| is_in(VERBS, word))).collect()
}

/// The phrases of a picture's most prominent lines, with what OCR makes of icons and rules left out.
pub(super) fn of_picture(lines: &[String]) -> Vec<Words> {
    let is_word = |word: &String| {
        word.len() >= 3
            && word.contains(['a', 'e', 'i', 'o', 'u', 'y'])
            && word.bytes().all(|byte| byte.is_ascii_alphabetic())
    };
    let legible = |line: &String| {
        content(line).into_iter().filter(|word| is_word(word) && is_telling(word)).take(4).collect::<Words>()
    };
    let mut phrases: Vec<Words> =
        lines.iter().map(legible).filter(|words| words.iter().any(|word| word.len() > 3)).take(5).collect();
    // A title has several words; a lone word in large type is often a logo.
    phrases.sort_by_key(|words| words.len() < 2);
    phrases
}
