//! Image files: recognising, decoding and shrinking them, and reading the words in and around their pixels.

mod animation;
mod creation_times;
mod crop;
mod decode;
mod format;
mod header;
mod metadata;
mod ocr;
mod svg_drawing;
mod svg_text;
mod text_lines;

pub(crate) use creation_times::creation_times;
pub(crate) use decode::{Extent, Pixels, for_model};
pub(crate) use format::{PictureFormat, is_image_extension, is_image_path, lfs_pointer};
pub(crate) use header::check_size;
pub(crate) use metadata::titles;
pub(crate) use ocr::{tesseract_version, try_tesseract, word_table};
pub(crate) use svg_text::svg_text;
pub(crate) use text_lines::{TextLine, lines};
