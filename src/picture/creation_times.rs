//! When an image file says that it was made.

use std::io::Cursor;

use super::metadata::png_text;

/// The properties of XMP, and the one of an SVG's metadata, that tell it. The moment of taking comes first.
const PROPERTIES: [&str; 4] = ["exif:DateTimeOriginal", "photoshop:DateCreated", "xmp:CreateDate", "dc:date"];
/// Enough for a time and the list that XMP may put around it.
const VALUE_BYTES: usize = 200;

/// The times as the file writes them, the most telling first. Any of them may be nonsense.
pub(crate) fn creation_times(bytes: &[u8]) -> Vec<String> {
    let fields = exif::Reader::new().read_from_container(&mut Cursor::new(bytes)).ok();
    let in_exif = |tag: exif::Tag| match &fields.as_ref()?.get_field(tag, exif::In::PRIMARY)?.value {
        exif::Value::Ascii(lines) => Some(String::from_utf8_lossy(lines.first()?).into_owned()),
        _ => None,
    };
    let taken = [exif::Tag::DateTimeOriginal, exif::Tag::DateTimeDigitized].map(in_exif);
    let created = PROPERTIES.map(|property| in_xml(bytes, property));
    let in_png = png_text(bytes, &["Creation Time"]).pop();
    // An editor overwrites EXIF's plain `DateTime`, so that comes last.
    taken.into_iter().chain(created).chain([in_png, in_exif(exif::Tag::DateTime)]).flatten().collect()
}

/// The value of a property that is written as an attribute or as an element. XMP is plain text in every container.
fn in_xml(bytes: &[u8], property: &str) -> Option<String> {
    let start = memchr::memmem::find(bytes, property.as_bytes())? + property.len();
    let rest = String::from_utf8_lossy(&bytes[start..bytes.len().min(start + VALUE_BYTES)]);
    let value = match rest.trim_start().strip_prefix('=') {
        Some(quoted) => quoted.split(['"', '\'']).nth(1),
        None => rest.split("</").next()?.rsplit('>').next(),
    };
    value.map(str::to_owned)
}
