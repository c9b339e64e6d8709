//! Why the builtin namer has found no name, and what would help.

use super::HAS_TESSERACT;
use crate::naming::page::Passage;
use crate::picture::PictureFormat;

pub(super) struct NoName<'a> {
    pub(super) passage: &'a Passage,
    pub(super) format: PictureFormat,
    /// Whether the picture's text was wanted and could not be read.
    pub(super) lacks_text: bool,
    pub(super) had_witness: bool,
}

impl NoName<'_> {
    pub(super) fn reason(&self) -> String {
        let (cause, other_step) = self.cause_and_other_step();
        if self.passage.page.is_empty() {
            // Alt text has no place to stand, and the first question is whether the image is needed at all.
            return format!(
                "no page shows it, and {cause}; ask `image-namer audit` whether it is unused, or name it with `image-namer mv`{other_step}"
            );
        }
        let is_described = !(self.passage.alt.is_empty() && self.passage.caption.is_empty());
        let step = if is_described { "say more in its alt text or caption" } else { "add alt text or a caption" };
        format!("{cause}; {step}{other_step}")
    }

    fn cause_and_other_step(&self) -> (&'static str, &'static str) {
        if self.had_witness {
            ("neither the model nor any text says what is in it", "")
        } else if !matches!(self.format, PictureFormat::Raster(_)) {
            ("its pixels were not read, and nothing else says what is in it", "")
        } else if !self.lacks_text {
            ("nothing says what is in it", ", or use a vision model")
        } else if *HAS_TESSERACT {
            ("Tesseract did not read it, and nothing else says what is in it", ", or see `image-namer doctor`")
        } else {
            ("nothing says what is in it", ", or install Tesseract, or use a vision model")
        }
    }
}
