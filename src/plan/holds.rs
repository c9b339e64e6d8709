//! When a rename is not safe.

use crate::base::{disk, paths};
use crate::config::{FILE_NAME, Settings};
use crate::naming::Generic;
use crate::refs::Meaning;
use crate::workspace::{Findings, Snapshot, Workspace};

/// What decides the holds of a run.
pub(crate) struct Rules<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(crate) settings: &'a Settings,
    /// Whether a person pointed at the images, which vouches for those that nothing references.
    pub(crate) hand_picked: bool,
    /// The folder whose pages may be rewritten. `None` if none may.
    pub(crate) relink_below: Option<&'a str>,
}

impl Rules<'_> {
    /// Why the image at `path`, which is number `image` of `findings`, has to keep its name.
    pub(crate) fn hold(&self, path: &str, image: usize, findings: &Findings, snapshot: &Snapshot) -> Option<String> {
        self.impossible(path, snapshot)
            .map(str::to_owned)
            .or_else(|| (!self.overrides(path)).then(|| self.unsafe_because(path, image, findings))?)
    }

    pub(super) fn overrides(&self, path: &str) -> bool {
        self.settings.force || self.settings.allow.matches(path)
    }

    /// Holds that nobody can override.
    fn impossible(&self, path: &str, snapshot: &Snapshot) -> Option<&'static str> {
        let is_on_disk = self.workspace.is_on_disk(path);
        match snapshot.entry(path) {
            _ if !paths::is_utf8(paths::name(path)) => {
                Some("its name is not valid UTF-8, so references to it cannot be found; rename it with `git mv`")
            }
            Some(entry) if entry.unmerged => Some("it has an unresolved conflict"),
            _ if is_on_disk && !self.workspace.has_file(path) => Some("it is a symbolic link, or lies behind one"),
            _ if is_on_disk && !disk::is_writable(&self.workspace.os_path(paths::folder(path))) => {
                Some("its folder is read-only")
            }
            None if !is_on_disk => Some("it is gone"),
            _ => None,
        }
    }

    fn unsafe_because(&self, path: &str, image: usize, findings: &Findings) -> Option<String> {
        if self.settings.protect.matches(path) {
            return Some(format!("protected by {FILE_NAME}"));
        }
        let by_mention = findings.mentions(image).find_map(|(page, mention)| {
            let reason = match mention.meaning {
                Meaning::Unclear(reason) => reason,
                Meaning::Link(_) if self.relink_below.is_some_and(|folder| !paths::is_within(&page.path, folder)) => {
                    "a link from outside --refs-root"
                }
                Meaning::Link(_) => return None,
            };
            Some(format!("{}:{}: {reason}", page.path, mention.line))
        });
        let is_unreferenced = findings.mentions(image).next().is_none();
        let may_be_computed =
            is_unreferenced && !self.hand_picked && !Generic::of_file(path).is_some_and(Generic::is_accidental);
        findings.fixed[image]
            .clone()
            .or(by_mention)
            .or_else(|| may_be_computed.then(|| "nothing references it, so a computed name may reach it".to_owned()))
    }
}
