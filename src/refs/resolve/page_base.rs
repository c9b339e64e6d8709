//! Paths in a page that says itself where they start, as with `<base href>`.

use super::{Match, Resolution, Tree};
use crate::refs::reference::Reference;
use crate::refs::resolve::matching::Start;
use crate::refs::syntax::{BaseOf, PageBase};

impl<'a> Tree<'a> {
    /// What `reference` means, when it would mean `plain` without the `base` that its page declares.
    pub(super) fn with_base<'t>(
        &'t self,
        page: &str,
        reference: &Reference,
        base: &PageBase,
        plain: Resolution<'t, 'a>,
    ) -> Resolution<'t, 'a> {
        let prefix = [&base.folder, reference.prefix.trim_start_matches('/')].concat();
        let Some((file, matched)) = self.find(page, &Reference { prefix, page_base: None, ..reference.clone() }) else {
            // The base leads to no file. One that is found without it is then only a guess, unless just an editor reads
            // the base.
            return match plain {
                Resolution::File { path, matched, scope } if base.of != BaseOf::RootInEditor => {
                    Resolution::File { path, matched: Match::guess(matched.start), scope }
                }
                plain => plain,
            };
        };
        let is_decisive = matched.is_sure() && base.of != BaseOf::RootInEditor;
        match plain {
            // An editor's setting leaves a site reading the path in its own way, and a base that leads to a file only by a
            // guess may be the address that the page's folder has anyway. So both readings count, and have to agree.
            Resolution::File { path, matched: own, .. } if own.is_sure() && !is_decisive => {
                if path == file {
                    plain
                } else {
                    Resolution::Ambiguous(vec![path, file].into())
                }
            }
            _ if matched.is_sure() => {
                Resolution::File { path: file, matched: Match::by_rule(Start::Declared), scope: None }
            }
            _ => Resolution::File { path: file, matched, scope: None },
        }
    }
}
