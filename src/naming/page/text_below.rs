//! Whether the text after an image speaks of that image, or leads to the next one.

use super::blocks::{Block, Content};
use super::figure::Figure;
use crate::base::pattern::patterns;

/// The words of a line that may be a caption.
const LONGEST_CAPTION: usize = 10;

patterns! {
    POINTS_BACK = r"(?i-u:\babove\b|\boben\b|ci-dessus|\bacima\b)|выше|上图|上圖|上図";
    POINTS_ON = r"(?i-u:\bbelow\b|\bfollow(?:ing|s)\b|\bfolgend|\bsiguiente|\bsuivant|\babaixo\b)|ниже|下图|下圖|如下|下図|[:：]\z";
}

/// Marks the sentences that belong to the image before them, and makes a caption of those that are one.
pub(super) fn settle(blocks: &mut [Block]) {
    for section in blocks.split_mut(|block| block.content.heading().is_some()) {
        let is_captioned_below = has_text_below_each_image(section);
        for at in 0..section.len() {
            let Some((Block { content: Content::Figure(figure), is_apart, .. }, rest)) =
                section[at..].split_first_mut()
            else {
                continue;
            };
            let length = rest.iter().take_while(|block| block.range == rest[0].range).count();
            let (paragraph, later) = rest.split_at_mut(length);
            let Some(first) = paragraph.first().and_then(|block| block.content.sentence()) else { continue };
            let leads_on =
                paragraph.iter().filter_map(|block| block.content.sentence()).any(|one| POINTS_ON.is_match(&one.text));
            // Blank lines set the image and this paragraph apart together.
            let is_attached = *is_apart && !paragraph[0].is_apart && later.first().is_none_or(|next| next.is_apart);
            let is_placed_below = !leads_on && !first.opens_item && (is_attached || is_captioned_below);
            if !is_placed_below && !POINTS_BACK.is_match(&first.text) {
                continue;
            }
            if is_placed_below && length == 1 && figure.caption.is_empty() && is_caption(&first.text) {
                figure.caption = super::description(&first.text);
            }
            // Of a paragraph that goes on to the next image, only the first sentence looks back.
            for block in &mut paragraph[..if leads_on { 1 } else { length }] {
                if let Content::Sentence(sentence) = &mut block.content {
                    sentence.is_about_the_last_image = true;
                }
            }
        }
    }
}

/// Whether the `sentence` before an `image` points at it, or is its caption.
pub(super) fn introduces(sentence: &str, image: &Figure) -> bool {
    let letters = |text: &str| text.chars().filter(|letter| letter.is_alphanumeric()).collect::<String>();
    let caption = letters(&image.caption);
    POINTS_ON.is_match(sentence) || (!caption.is_empty() && caption.starts_with(&letters(sentence)))
}

/// Whether a `section` goes image, paragraph, image, paragraph. Then no paragraph is left to introduce an image.
fn has_text_below_each_image(section: &[Block]) -> bool {
    let parts: Vec<&Content> = section.chunk_by(|a, b| a.range == b.range).map(|part| &part[0].content).collect();
    parts.len() >= 4 && parts.chunks(2).all(|pair| matches!(pair, [Content::Figure(_), Content::Sentence(_)]))
}

/// A line in lower case or with a full stop is a remark on the image, and not its title.
fn is_caption(text: &str) -> bool {
    !text.starts_with(char::is_lowercase)
        && text.split(' ').count() <= LONGEST_CAPTION
        && text.chars().count() <= 8 * LONGEST_CAPTION
        && !text.ends_with(['.', '?'])
}
