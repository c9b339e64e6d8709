//! Pages that another includes. Their paths are then read from that one's folder, wherever they lie themselves.

use super::inclusions::Inclusions;
use super::tree::Tree;
use super::written_folders::PathKind;
use crate::refs::reference::Reference;
use crate::refs::syntax::Form;

impl<'a> Tree<'a> {
    /// The pages that include the one at `page`, whether or not it is still there. It reads every page once.
    pub(in crate::refs) fn includers(&self, page: &str) -> Vec<&'a str> {
        let read = || Inclusions::read(self.files, self.disk, |page| self.site_of(page));
        self.inclusions.get_or_init(read).includers(page)
    }

    /// The pages that read the relative path of `reference` from their own folders, since they include `page`, or include
    /// one that does.
    pub(in crate::refs) fn includers_reading(&self, page: &str, reference: &Reference) -> Vec<&'a str> {
        if !reference.is_relative() || !matches!(reference.form, Form::Link | Form::Attribute) {
            return Vec::new();
        }
        let (mut includers, mut done): (Vec<&'a str>, usize) = (self.includers(page), 0);
        while let Some(includer) = includers.get(done) {
            let outer: Vec<&str> =
                self.includers(includer).into_iter().filter(|outer| !includers.contains(outer)).collect();
            includers.extend(outer);
            done += 1;
        }
        includers
    }

    /// The other files that the pages which include `page` show for `reference`, where `page` itself shows
    /// `file`.
    pub(in crate::refs) fn shown_instead(&self, page: &str, reference: &Reference, file: &str) -> Vec<&'a str> {
        let PathKind::Path(written) = PathKind::of(reference) else { return Vec::new() };
        // Reading every page is worth it only if the path could lead to a second file from somewhere.
        if self.namesakes_of(reference).ending_in(&written.ending()).iter().all(|other| *other == file) {
            return Vec::new();
        }
        let shown =
            self.includers_reading(page, reference).into_iter().filter_map(|includer| self.shown(includer, reference));
        shown.filter(|other| *other != file).collect()
    }
}
