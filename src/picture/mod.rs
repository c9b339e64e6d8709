//! Image files: recognising, decoding and shrinking them, and reading the words in and around their pixels.

mod crop;
mod decode;
mod drawing;
mod format;
mod layout;
mod metadata;
mod ocr;
mod recording;
mod svg;
mod times;

pub(crate) use decode::{Extent, Pixels, check_size, for_model};
pub(crate) use format::{PictureFormat, is_image_extension, is_image_path, lfs_pointer};
pub(crate) use layout::{TextLine, lines};
pub(crate) use metadata::titles;
pub(crate) use ocr::{tesseract_version, try_tesseract, word_table};
pub(crate) use svg::svg_text;
pub(crate) use times::creation_times;
