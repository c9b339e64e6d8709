//! Which kind of image some bytes are.

use image::ImageFormat;

use crate::base::{paths, text};

/// The extensions that make a file worth looking at. What it is, its bytes decide.
const EXTENSIONS: [&str; 13] =
    ["png", "jpg", "jpeg", "jfif", "gif", "webp", "bmp", "tif", "tiff", "svg", "avif", "heic", "heif"];

pub(crate) fn is_image_path(path: &str) -> bool {
    paths::last_extension(path).get(1..).is_some_and(is_image_extension)
}

/// `extension` is without its dot.
pub(crate) fn is_image_extension(extension: &str) -> bool {
    EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PictureFormat {
    /// Its pixels can be read.
    Raster(ImageFormat),
    Svg,
    /// AVIF and HEIC, whose decoders are C libraries that are not shipped.
    Heif,
}

impl PictureFormat {
    pub(crate) fn sniff(bytes: &[u8]) -> Result<Self, String> {
        use ImageFormat::{Bmp, Gif, Jpeg, Png, Tiff, WebP};
        const HEIF_BRANDS: [&[u8]; 7] = [b"avif", b"avis", b"heic", b"heix", b"hevc", b"mif1", b"msf1"];
        if let Ok(format @ (Png | Jpeg | Gif | WebP | Bmp | Tiff)) = image::guess_format(bytes) {
            return Ok(Self::Raster(format));
        }
        if bytes.get(4..8) == Some(b"ftyp") && bytes.get(8..12).is_some_and(|brand| HEIF_BRANDS.contains(&brand)) {
            return Ok(Self::Heif);
        }
        let start = text::read(&bytes[..bytes.len().min(8192)]).unwrap_or_default();
        if start.split_once("<svg").is_some_and(|(prologue, _)| !prologue.to_ascii_lowercase().contains("<html")) {
            return Ok(Self::Svg);
        }
        let fault = if bytes.is_empty() { "empty" } else { "not an image, whatever its extension says" };
        Err(format!(
            "the file is {fault}; replace or remove it, or add it to `exclude` in .image-namer.toml if it is meant to be so"
        ))
    }
}

/// If `bytes` are a Git LFS pointer, the SHA-256 of the content that it stands for.
pub(crate) fn lfs_pointer(bytes: &[u8]) -> Option<String> {
    let pointer = std::str::from_utf8(bytes.get(..bytes.len().min(1024))?)
        .ok()
        .filter(|text| text.starts_with("version https://git-lfs"))?;
    let hash = pointer.lines().find_map(|line| line.strip_prefix("oid sha256:"))?;
    (hash.len() == 64 && hash.bytes().all(|digit| digit.is_ascii_hexdigit())).then(|| hash.to_ascii_lowercase())
}
