//! Names that ad blockers hide on every site. The words and sizes are those of EasyList's general rules.

/// Any one of these words gets a picture hidden.
const ADVERTS: [&str; 12] = [
    "advert",
    "adverts",
    "advertise",
    "adserver",
    "adimage",
    "adchoice",
    "adsbanner",
    "videoad",
    "sponsorad",
    "partnerbanner",
    "publicidade",
    "reklama",
];
/// What makes an advertisement of an `ad` beside it. `azure-ad-login` is none.
const PLACES: &str = "banner sidebar side top bottom left right small skyscraper sponsor server choices bg common";
/// The usual sizes of banners.
const SIZES: &str = "120x600 160x600 300x250 300x600 336x280 460x60 468x60 468x80 480x60 720x90 728x90 768x90 980x90";

/// Whether a picture with this stem, in lower case, is hidden.
pub(super) fn hide(stem: &str) -> bool {
    let words: Vec<&str> = stem.split(['-', '_', '.']).filter(|word| !word.is_empty()).collect();
    let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
    let is_placed_ad = |ad: &str, place: &str| ["ad", "ads", "adv"].contains(&ad) && is_in(PLACES, place);
    let is_hidden_pair = |(one, next): (&&str, &&str)| {
        is_placed_ad(one, next)
            || is_placed_ad(next, one)
            || is_in(SIZES, &format!("{one}x{next}"))
            || [("banner", "affiliate"), ("sponsored", "link")].contains(&(one, next))
    };
    words.iter().any(|word| ADVERTS.contains(word) || is_in(SIZES, word))
        || words.iter().zip(words.iter().skip(1)).any(is_hidden_pair)
}
