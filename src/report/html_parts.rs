//! What the report and the review page share: the style sheet, escaping, and pictures that a browser can show.

use crate::base::paths;
use crate::picture::{Extent, PictureFormat, Pixels};

pub(super) const STYLE: &str = include_str!("style.css");
pub(super) const THUMBNAIL_SIDE: u32 = 400;
pub(super) const SVG: &str = "image/svg+xml";

pub(super) fn escape(text: &str) -> String {
    html_escape::encode_quoted_attribute(&paths::printable(text)).into_owned()
}

/// A picture of at most `side` pixels, with its media type.
pub(super) fn for_browser(bytes: Vec<u8>, side: u32, extent: Extent) -> Option<(&'static str, Vec<u8>)> {
    match PictureFormat::sniff(&bytes).ok()? {
        PictureFormat::Raster(format) => {
            Some(("image/jpeg", Pixels::decode(&bytes, format, side, extent).ok()?.jpeg().ok()?))
        }
        PictureFormat::Svg => Some((SVG, bytes)),
        PictureFormat::Heif => None,
    }
}
