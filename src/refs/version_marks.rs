//! The marks by which a name or a folder says that it holds another version of a picture: `x@2x`, `x.fr`, `x-dark`, `thumbs/`.

use crate::base::{RepoPath, language, paths};

pub(super) const SEPARATORS: [char; 5] = ['.', '-', '_', '@', '~'];

/// Words for another size, theme or state of the same picture.
const VERSIONS: &str = "thumb thumbs thumbnail thumbnails tn small medium large full original originals orig preview previews \
    dark light inverted mobile desktop retina webp avif hires lowres min opt optimized scaled xs sm md lg xl blur lqip \
    placeholder poster hover active pressed disabled";

/// The stem without the marks that sites and platforms choose a file by: `login` for `login-dark@2x` and for `login.fr`.
pub(super) fn unmarked(stem: &str) -> &str {
    match stem.rfind(SEPARATORS).filter(|at| *at > 0) {
        Some(at) if is_theme(&stem[at + 1..]) => unmarked(&stem[..at]),
        _ => without_scale(stem).or_else(|| without_language_or_platform(stem)).map_or(stem, unmarked),
    }
}

/// What [`unmarked`] takes away from the stem of `path`.
pub(super) fn mark_of(path: &str) -> &str {
    let stem = paths::stem(path);
    &stem[unmarked(stem).len()..]
}

pub(super) fn is_theme(word: &str) -> bool {
    word.eq_ignore_ascii_case("dark") || word.eq_ignore_ascii_case("light")
}

/// `2x` or `1.5x`
pub(super) fn is_scale(word: &str) -> bool {
    word.strip_suffix('x').is_some_and(|factor| factor.starts_with(char::is_numeric) && factor.parse::<f32>().is_ok())
}

fn without_scale(stem: &str) -> Option<&str> {
    let (rest, scale) = stem.rsplit_once('@')?;
    // Apple's devices follow the scale, as in `@2x~ipad`.
    (!rest.is_empty() && is_scale(scale.split('~').next()?)).then_some(rest)
}

/// React Native picks `x.ios.png` as Hugo picks `x.de.png`.
fn without_language_or_platform(stem: &str) -> Option<&str> {
    let is_mark = |mark: &str| language::is_tag(mark) || ["ios", "android"].contains(&mark);
    stem.rsplit_once('.').filter(|(rest, mark)| !rest.is_empty() && is_mark(mark)).map(|(rest, _)| rest)
}

/// Whether a word in a name, or the name of a folder, stands for a language, a theme, a state or a size.
pub(super) fn is_version(word: &str) -> bool {
    let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    let is_size = word.strip_suffix("px").or(word.strip_suffix('w')).is_some_and(is_number)
        || word.split_once('x').is_some_and(|(width, height)| is_number(width) && is_number(height));
    is_size || is_scale(word) || language::is_tag(word) || VERSIONS.split(' ').any(|known| known == word)
}

/// Whether a number is more likely a picture's width than a year or an editor's count of its pastes.
pub(super) fn is_width(word: &str) -> bool {
    let is_round = |number: usize| number >= 16 && (number.is_multiple_of(16) || number.is_multiple_of(50));
    !word.starts_with('0') && word.parse().is_ok_and(|number| is_round(number) && !(1990..2040).contains(&number))
}

/// The files beside `path` that are marked versions of it, whether or not it exists. `files` are sorted.
pub(crate) fn marked_versions<'f>(files: &'f [RepoPath], path: &str) -> impl Iterator<Item = &'f RepoPath> {
    let stem = paths::without_extension(path);
    let starting_alike =
        SEPARATORS.iter().flat_map(move |separator| paths::starting_with(files, &format!("{stem}{separator}")));
    starting_alike.filter(move |file| {
        let mark = mark_of(file);
        !mark.is_empty()
            && paths::share_extension(file, path)
            && paths::without_extension(file).len() == stem.len() + mark.len()
    })
}

/// Whether there is no file at `path`, but some that a link to it may show: Hugo takes `x.de.png` for `x.png`, and iOS takes
/// `x@2x.png`. A theme's mark counts only in a pair, since `traffic-light.png` is no version of `traffic.png`.
pub(super) fn has_stand_in(files: &[RepoPath], path: &str) -> bool {
    let versions: Vec<&RepoPath> = marked_versions(files, path).collect();
    let is_word = matches!(versions[..], [only] if is_theme(&mark_of(only)[1..]));
    !versions.is_empty() && !is_word && !paths::is_among(files, path)
}

/// The name of the file that `image` stands in for, if it does.
pub(super) fn stands_in_for(files: &[RepoPath], image: &str) -> Option<String> {
    if mark_of(image).is_empty() {
        return None;
    }
    let path = paths::with_stem(image, unmarked(paths::stem(image)));
    has_stand_in(files, &path).then(|| paths::name(&path).to_owned())
}
