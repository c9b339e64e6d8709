//! Chooses the frame that stands for an animated GIF, PNG or WebP. The first is often black, or an empty window.

use std::io::Cursor;
use std::time::Duration;

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::webp::WebPDecoder;
use image::{AnimationDecoder as _, Frame, Frames, ImageFormat, Rgba, RgbaImage};

/// A long recording is read only until its frames add up to so many pixels, which takes a few seconds.
const MOST_PIXELS: u64 = 600_000_000;
const MOST_FRAMES: u64 = 5000;
/// About how many rows of a frame are looked at.
const ROWS: usize = 150;
/// Neighbouring pixels that differ by less are a gradient or dithering, and no edge.
const LEAST_CONTRAST: u32 = 32;

/// The frame that shows most, and for longest, and how many were read. `None` if the image is no
/// recording, or none of its frames can be read. Each frame has so many `pixels`.
pub(super) fn telling_frame(bytes: &[u8], format: ImageFormat, pixels: u64) -> Option<(RgbaImage, usize)> {
    let most = (MOST_PIXELS / pixels.max(1)).clamp(1, MOST_FRAMES) as usize;
    // A recording that is cut off still has the frames before the cut.
    let frames = frames(bytes, format)?.take(most).map_while(Result::ok);
    let mut count = 0;
    let rated = frames.inspect(|_| count += 1).map(|frame| (worth(&frame), frame));
    let (_, best) = rated.max_by(|(a, _), (b, _)| a.total_cmp(b))?;
    Some((best.into_buffer(), count))
}

fn frames(bytes: &[u8], format: ImageFormat) -> Option<Frames<'_>> {
    let file = Cursor::new(bytes);
    match format {
        ImageFormat::Gif => Some(GifDecoder::new(file).ok()?.into_frames()),
        ImageFormat::Png => {
            let decoder = PngDecoder::new(file).ok().filter(|decoder| decoder.is_apng().unwrap_or(false))?;
            Some(decoder.apng().ok()?.into_frames())
        }
        ImageFormat::WebP => Some(WebPDecoder::new(file).ok().filter(WebPDecoder::has_animation)?.into_frames()),
        _ => None,
    }
}

/// Text and drawings have many edges. A frame on which the recording rests for a second counts twice, since one that
/// flashes by is often half-way between two screens.
fn worth(frame: &Frame) -> f64 {
    let rest = Duration::from(frame.delay()).as_secs_f64().min(1.0);
    edges(frame.buffer()) as f64 * (1.0 + rest)
}

fn edges(frame: &RgbaImage) -> usize {
    // What is transparent counts as grey, against which both light and dark ink show.
    let shade = |Rgba([red, green, blue, alpha]): &Rgba<u8>| {
        if *alpha < 64 { 128 } else { (2 * u32::from(*red) + 5 * u32::from(*green) + u32::from(*blue)) / 8 }
    };
    let step = (frame.height() as usize / ROWS).max(1);
    let (mut count, mut above) = (0, Vec::new());
    for row in frame.rows().step_by(step) {
        let shades: Vec<u32> = row.map(shade).collect();
        let neighbours = shades.iter().zip(shades.iter().skip(1)).chain(shades.iter().zip(&above));
        count += neighbours.filter(|(a, b)| a.abs_diff(**b) >= LEAST_CONTRAST).count();
        above = shades;
    }
    count
}
