//! Chinese and Japanese, which put no spaces between their words.

use icu_segmenter::WordSegmenter;
use icu_segmenter::options::WordBreakInvariantOptions;
use pinyin::{Pinyin, ToPinyin as _};

use crate::base::pattern::patterns;

/// The characters of a text that are enough to tell Japanese from Chinese.
const SAMPLE: usize = 300;
/// Common words in which a character does not have its most frequent reading.
const READINGS: [(&str, &str); 24] = [
    ("银行", "yinhang"),
    ("命令行", "minglinghang"),
    ("行业", "hangye"),
    ("行列", "hanglie"),
    ("换行", "huanhang"),
    ("重启", "chongqi"),
    ("重置", "chongzhi"),
    ("重新", "chongxin"),
    ("重定向", "chongdingxiang"),
    ("重复", "chongfu"),
    ("重写", "chongxie"),
    ("重构", "chonggou"),
    ("重命名", "chongmingming"),
    ("调试", "tiaoshi"),
    ("调整", "tiaozheng"),
    ("调节", "tiaojie"),
    ("增长", "zengzhang"),
    ("长度", "changdu"),
    ("音乐", "yinyue"),
    ("还原", "huanyuan"),
    ("弹性", "tanxing"),
    ("模板", "muban"),
    ("阻塞", "zuse"),
    ("校验", "jiaoyan"),
];

patterns! {
    NEGATIVE_ENDING = r"[ぁ-ゟ]*(?:ません|ない|なかった)";
}

fn is_han(letter: char) -> bool {
    matches!(letter, '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{323af}' | '々')
}

pub(super) fn is_hiragana(letter: char) -> bool {
    matches!(letter, '\u{3041}'..='\u{309f}')
}

/// The middle dot lies among them, but is punctuation, and Chinese has it too.
fn is_katakana(letter: char) -> bool {
    matches!(letter, '\u{30a1}'..='\u{30fa}' | '\u{30fc}'..='\u{30ff}' | '\u{ff66}'..='\u{ff9f}')
}

pub(crate) fn is_unspaced(letter: char) -> bool {
    is_han(letter) || is_hiragana(letter) || is_katakana(letter)
}

/// Whether `text` has its share of kana, or else characters that only Japanese writes together, as in 設定画面.
pub(crate) fn is_japanese(text: &str) -> bool {
    let sample: Vec<char> = text.chars().filter(|letter| is_unspaced(*letter)).take(SAMPLE).collect();
    let han: String = sample.iter().filter(|letter| is_han(**letter)).collect();
    let kana = sample.len() - han.chars().count();
    if kana > 0 || han.is_empty() {
        return kana * 10 > sample.len();
    }
    // Each country's old encoding has just the characters that are in use there. GB 2312 is the upper half of GBK.
    let (simplified, _, is_beyond_gbk) = encoding_rs::GBK.encode(&han);
    let is_simplified = !is_beyond_gbk && simplified.iter().all(|byte| *byte > 0xa0);
    let fits = |encoding: &'static encoding_rs::Encoding| !encoding.encode(&han).2;
    !is_simplified && fits(encoding_rs::SHIFT_JIS) && !fits(encoding_rs::BIG5)
}

/// Whether `word` is a particle or an ending, which are written in hiragana, or a verb that has its ending.
pub(super) fn is_japanese_grammar(word: &str) -> bool {
    word.chars().all(is_hiragana)
        || word.ends_with(['う', 'く', 'ぐ', 'す', 'つ', 'ぶ', 'む', 'る', 'て', 'た', 'っ', 'ん'])
}

/// Whether `word` is a Japanese verb or ending that denies, as しません does.
pub(super) fn is_japanese_negation(word: &str) -> bool {
    word.ends_with(is_hiragana) && NEGATIVE_ENDING.is_match(word)
}

/// The words of a `run` of unspaced letters.
///
/// The dictionary lacks many technical terms, and leaves their characters single. Unless one `is_small`, it is joined to
/// the next single one, as in 线程, or else to the word before it, as in 数据库.
pub(super) fn words(run: &str, is_small: impl Fn(&str) -> bool) -> Vec<&str> {
    let mut cuts: Vec<usize> =
        WordSegmenter::new_dictionary(WordBreakInvariantOptions::default()).segment_str(run).collect();
    // The dictionary would cut a negative ending into syllables that mean nothing.
    for ending in NEGATIVE_ENDING.find_iter(run) {
        cuts.retain(|cut| *cut <= ending.start() || *cut >= ending.end());
    }
    let pieces: Vec<&str> = cuts.array_windows().map(|[start, end]| &run[*start..*end]).collect();
    let is_loose = |piece: &str| piece.chars().count() == 1 && !is_small(piece);
    let (mut found, mut at, mut end): (Vec<&str>, usize, usize) = (Vec::new(), 0, 0);
    while let Some(piece) = pieces.get(at) {
        let partner = pieces.get(at + 1).filter(|next| is_loose(piece) && is_loose(next));
        let mut start = end;
        end += piece.len() + partner.map_or(0, |partner| partner.len());
        at += 1 + usize::from(partner.is_some());
        if partner.is_none()
            && is_loose(piece)
            && let Some(before) = found.pop_if(|before| !is_small(before) && before.chars().count() <= 2)
        {
            start -= before.len();
        }
        found.push(&run[start..end]);
    }
    found
}

/// The most frequent pinyin of a Chinese `letter`. General tables of transliteration have rare ones, such as `yan` for 广.
pub(super) fn reading(letter: char) -> Option<&'static str> {
    letter.to_pinyin().map(Pinyin::plain)
}

/// The pinyin of a Chinese `word`, where its characters one by one would give a wrong one.
pub(super) fn irregular_reading(word: &str) -> Option<&'static str> {
    READINGS.iter().find(|(known, _)| *known == word).map(|(_, reading)| *reading)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn japanese_is_told_from_chinese() {
        for text in ["ログイン", "節点の状態", "設定画面", "回路図", "検索結果"] {
            assert!(is_japanese(text), "{text}");
        }
        for text in ["节点状态", "節點狀態", "系統設計", "中文", "Login", "台北的夜市小吃推荐以及营业时间の整理"]
        {
            assert!(!is_japanese(text), "{text}");
        }
    }
}
