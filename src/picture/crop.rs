//! Cuts a very long picture down to its start. Shrunk as a whole, a capture of a full page would be a thread.

use image::RgbImage;
use image::imageops::crop_imm;

/// A picture that is narrower is a border or a strip of icons, and has no text to lose.
const LEAST_BREADTH: u32 = 256;
/// The screen of a phone is up to 2.4 times as high as it is wide, and a banner some 6 times as wide as it is high.
const TALLEST: u32 = 3;
const WIDEST: u32 = 8;

/// Whether a picture of this size is cut, where it has to fit a square of `side`.
pub(super) fn is_too_long((width, height): (u32, u32), side: u32) -> bool {
    let is_long = height / TALLEST > width || width / WIDEST > height;
    is_long && width.min(height) >= LEAST_BREADTH && width.max(height) > side
}

/// The top of a tall picture or the left of a wide one, where its title is. Any other picture stays whole.
pub(super) fn start(picture: RgbImage, side: u32) -> RgbImage {
    let (width, height) = picture.dimensions();
    if !is_too_long((width, height), side) {
        return picture;
    }
    if width > height {
        return crop_imm(&picture, 0, 0, (3 * height).max(side), height).to_image();
    }
    let kept = (width + width / 2).max(side);
    // A page may open with a screenful of nothing, where a video or a lazy image was not captured.
    let ground = picture.get_pixel(0, 0);
    let empty_rows = picture.rows().take_while(|row| row.clone().all(|pixel| pixel == ground)).count() as u32;
    let top = empty_rows.saturating_sub(width / 20).min(height - kept);
    crop_imm(&picture, 0, top, width, kept).to_image()
}
