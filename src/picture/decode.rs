//! Decodes an image into a small, upright, opaque picture with no metadata.

use std::sync::{Condvar, Mutex, PoisonError};

use fast_image_resize::images::{Image, ImageRef};
use fast_image_resize::{FilterType, PixelType, ResizeAlg, ResizeOptions, Resizer};
use image::codecs::jpeg::JpegEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, RgbImage};

use super::header::{damaged, open, within_limits};
use super::{PictureFormat, animation, crop, svg_drawing};
use crate::base::limits::DECODED_BYTES;
use crate::base::lock;

const UPLOAD_SIDE: u32 = 1024;

/// An image's only frame, the most telling one of a recording, or the first page.
pub(crate) struct Pixels {
    picture: RgbImage,
    /// Which part of the image it is, such as "one frame of a recording", in words for a model. `None` if it is all of
    /// it.
    pub(crate) part: Option<&'static str>,
}

/// What is kept of a very long picture.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Whole,
    /// Only its start, so that its text can still be read.
    Readable,
}

impl Pixels {
    /// Decodes `bytes` and shrinks the picture to fit a square of `longest_side`.
    pub(crate) fn decode(bytes: &[u8], format: ImageFormat, longest_side: u32, extent: Extent) -> Result<Self, String> {
        let mut decoder = within_limits(open(bytes, format).map_err(damaged)?)?;
        let _share = MemoryShare::take(decoder.total_bytes());
        // A few bytes can declare a picture that is within the limits and still more than this machine has.
        Vec::<u8>::new()
            .try_reserve_exact(decoder.total_bytes() as usize)
            .map_err(|_| "there is not enough memory to decode it")?;
        let (orientation, (width, height)) =
            (decoder.orientation().unwrap_or(Orientation::NoTransforms), decoder.dimensions());
        let (image, part) = match animation::telling_frame(bytes, format, u64::from(width) * u64::from(height)) {
            Some((frame, frames)) => (frame.into(), (frames > 1).then_some("one frame of a recording")),
            None => (DynamicImage::from_decoder(decoder).map_err(damaged)?, None),
        };
        let fitted = Self::fit(flatten(image), orientation, longest_side, extent)?;
        Ok(Self { part: part.or(fitted.part), ..fitted })
    }

    /// Turns the picture upright, cuts it if `extent` asks for that, and shrinks it.
    fn fit(picture: RgbImage, orientation: Orientation, longest_side: u32, extent: Extent) -> Result<Self, String> {
        let upright = |picture: RgbImage| {
            let mut turned = DynamicImage::ImageRgb8(picture);
            turned.apply_orientation(orientation);
            turned.into_rgb8()
        };
        let (width, height) = picture.dimensions();
        let may_be_cut = extent == Extent::Readable
            && [(width, height), (height, width)].into_iter().any(|size| crop::is_too_long(size, longest_side));
        // Turning a large picture takes a second copy, so it comes last unless it decides where the picture starts.
        let (small, part) = if may_be_cut {
            let whole = upright(picture);
            let is_cut = crop::is_too_long(whole.dimensions(), longest_side);
            (
                shrink(crop::start(whole, longest_side), longest_side),
                is_cut.then_some("the start of a much longer picture"),
            )
        } else {
            (shrink(picture, longest_side).map(upright), None)
        };
        Ok(Self { picture: small.ok_or("the image cannot be resized")?, part })
    }

    pub(super) fn longest_side(&self) -> u32 {
        self.picture.width().max(self.picture.height())
    }

    pub(crate) fn jpeg(&self) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        JpegEncoder::new_with_quality(&mut bytes, 85).encode_image(&self.picture).map_err(|cause| cause.to_string())?;
        Ok(bytes)
    }

    /// A greyscale PGM with dark text on a light ground, large enough for Tesseract to read screen fonts.
    pub(super) fn for_reading(self) -> Vec<u8> {
        let (width, height) = self.picture.dimensions();
        let larger = if width.max(height) < 1400 { resize(&self.picture, width * 2, height * 2) } else { None };
        let mut grey = DynamicImage::ImageRgb8(larger.unwrap_or(self.picture)).into_luma8();
        if grey.iter().filter(|shade| **shade < 128).count() * 2 > grey.len() {
            image::imageops::invert(&mut grey);
        }
        [format!("P5 {} {} 255\n", grey.width(), grey.height()).as_bytes(), grey.as_raw()].concat()
    }
}

/// The picture as a model gets it. `None` if there is none to show: its format has no decoder, or it is an SVG that
/// cannot be drawn.
pub(crate) fn for_model(bytes: &[u8], format: PictureFormat) -> Result<Option<Pixels>, String> {
    let pixels = match format {
        PictureFormat::Raster(format) => Pixels::decode(bytes, format, UPLOAD_SIDE, Extent::Readable)?,
        PictureFormat::Svg => {
            let Some(drawn) = svg_drawing::draw(bytes, UPLOAD_SIDE) else { return Ok(None) };
            Pixels::fit(flatten(drawn.into()), Orientation::NoTransforms, UPLOAD_SIDE, Extent::Readable)?
        }
        PictureFormat::Heif => return Ok(None),
    };
    Ok(Some(pixels))
}

/// Puts a transparent picture on a ground against which it can be read.
fn flatten(image: DynamicImage) -> RgbImage {
    if !image.color().has_alpha() {
        return image.into_rgb8();
    }
    let (width, height) = (image.width(), image.height());
    let mut samples = image.into_rgba8().into_raw();
    let ground: u32 = if needs_dark_ground(&samples, width as usize) { 32 } else { 255 };
    // In place, since a second copy of a large picture would double the peak of memory.
    for pixel in 0..samples.len() / 4 {
        let alpha = u32::from(samples[4 * pixel + 3]);
        for channel in 0..3 {
            samples[3 * pixel + channel] =
                ((u32::from(samples[4 * pixel + channel]) * alpha + ground * (255 - alpha)) / 255) as u8;
        }
    }
    samples.truncate(samples.len() / 4 * 3);
    RgbImage::from_raw(width, height, samples).unwrap_or_default()
}

/// Whether what touches the transparent area is nearly all light. A chart's white plot area says nothing about
/// the labels in its margin, so the rest of the picture does not count.
fn needs_dark_ground(rgba: &[u8], width: usize) -> bool {
    let is_ink = |pixel: &[u8; 4]| pixel[3] >= 64;
    let (mut light, mut dark) = (0_u64, 0_u64);
    for pair in rgba.as_chunks::<4>().0.chunks(width).flat_map(|row| row.windows(2)) {
        if is_ink(&pair[0]) != is_ink(&pair[1]) {
            let ink = if is_ink(&pair[0]) { pair[0] } else { pair[1] };
            let brightness = (2 * u32::from(ink[0]) + 5 * u32::from(ink[1]) + u32::from(ink[2])) / 8;
            light += u64::from(brightness > 190);
            dark += u64::from(brightness < 100);
        }
    }
    light > 4 * dark
}

fn shrink(image: RgbImage, longest_side: u32) -> Option<RgbImage> {
    let longest = image.width().max(image.height());
    let scaled = |side: u32| (u64::from(side) * u64::from(longest_side) / u64::from(longest)).max(1) as u32;
    if longest <= longest_side { Some(image) } else { resize(&image, scaled(image.width()), scaled(image.height())) }
}

fn resize(image: &RgbImage, width: u32, height: u32) -> Option<RgbImage> {
    let source = ImageRef::new(image.width(), image.height(), image.as_raw(), PixelType::U8x3).ok()?;
    let mut target = Image::new(width, height, PixelType::U8x3);
    let options = ResizeOptions::new().resize_alg(ResizeAlg::Convolution(FilterType::CatmullRom));
    Resizer::new()
        .resize_typed::<fast_image_resize::pixels::U8x3>(
            &source.typed_image()?,
            &mut target.typed_image_mut()?,
            &options,
        )
        .ok()?;
    RgbImage::from_raw(width, height, target.into_vec())
}

static DECODING: Mutex<u64> = Mutex::new(0);
static FREED: Condvar = Condvar::new();

/// A claim on part of [`DECODED_BYTES`], so that several huge pictures are decoded one after the other.
struct MemoryShare(u64);

impl MemoryShare {
    fn take(bytes: u64) -> Self {
        let is_full = |taken: &mut u64| *taken + bytes > DECODED_BYTES;
        let mut taken = FREED.wait_while(lock(&DECODING), is_full).unwrap_or_else(PoisonError::into_inner);
        *taken += bytes;
        Self(bytes)
    }
}

impl Drop for MemoryShare {
    fn drop(&mut self) {
        *lock(&DECODING) -= self.0;
        FREED.notify_all();
    }
}
