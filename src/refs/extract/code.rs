//! Source code and every unknown format: a string may be a path.

use std::ops::Range;

use super::{Document, markup, rst, strings};
use crate::refs::syntax::Form;

pub(super) fn read(document: &mut Document<'_>, range: Range<usize>) {
    markup(document, range.clone());
    rst::read_directives(document, range.clone());
    strings::read(document, range, Form::Literal);
}
