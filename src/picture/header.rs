//! Reads an image's header, and refuses one that is damaged or too large before any pixel is decoded.

use std::io::Cursor;

use image::{ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::PictureFormat;
use crate::base::limits::{DECODED_BYTES, IMAGE_PIXELS};

/// Refuses an image whose header is damaged or declares more than the limits allow. Decodes no pixel.
pub(crate) fn check_size(bytes: &[u8], format: PictureFormat) -> Result<(), String> {
    let PictureFormat::Raster(format) = format else { return Ok(()) };
    match open(bytes, format) {
        // Its page and metadata can still name it.
        Err(ImageError::Unsupported(_)) => Ok(()),
        opened => within_limits(opened.map_err(damaged)?).map(drop),
    }
}

pub(super) fn open(bytes: &[u8], format: ImageFormat) -> Result<impl ImageDecoder, ImageError> {
    ImageReader::with_format(Cursor::new(bytes), format).into_decoder()
}

pub(super) fn within_limits<Decoder: ImageDecoder>(decoder: Decoder) -> Result<Decoder, String> {
    let (width, height) = decoder.dimensions();
    if width == 0
        || height == 0
        || u64::from(width) * u64::from(height) > IMAGE_PIXELS
        || decoder.total_bytes() > DECODED_BYTES
    {
        let (pixels, memory) = (IMAGE_PIXELS / 1_000_000, DECODED_BYTES >> 20);
        return Err(format!(
            "it declares {width}×{height} pixels, past the limit of {pixels} megapixels or {memory} MiB; name it with `image-namer mv`"
        ));
    }
    Ok(decoder)
}

pub(super) fn damaged(cause: ImageError) -> String {
    match cause {
        ImageError::Limits(_) => "it is too large to decode; name it with `image-namer mv`".to_owned(),
        _ => format!("it is damaged or of a rare kind ({}); save it again", cause.to_string().trim()),
    }
}
