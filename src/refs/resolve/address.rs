//! A written path, taken apart.

use crate::base::key::Key;
use crate::base::pattern::patterns;
use crate::refs::fold::Folded;
use crate::refs::reference::{Base, Form};

/// Addresses that are no paths, and places on somebody's own machine.
const FOREIGN: &[&str] = &[
    "attachment:",
    "cid:",
    "data:",
    "ftp:",
    "s3:",
    "gs:",
    "app:",
    "\\\\",
    "~/Desktop",
    "~/Downloads",
    "~/Pictures",
    "~/Library",
    "file:/",
    "file:\\",
    "file:~",
];

patterns! {
    SCHEME = r"^[A-Za-z][A-Za-z0-9+.-]*:";
}

pub(in crate::refs) struct Address<'s> {
    /// What is written before the name.
    pub(in crate::refs) prefix: &'s str,
    /// The name as it is written.
    pub(in crate::refs) spelling: &'s str,
    pub(in crate::refs) name: Key,
    pub(in crate::refs) form: Form,
    pub(in crate::refs) bases: &'s [Base],
}

pub(super) enum Kind {
    Foreign,
    Web,
    Path(Route),
}

/// The folders before a name.
pub(super) struct Route {
    pub(super) folders: Vec<Key>,
    /// It starts with `/`, or with a template or an alias that stands for a site's root.
    pub(super) is_absolute: bool,
    /// It starts with `./` or `../`.
    pub(super) is_anchored: bool,
    /// It starts with a template or an alias, so only its end is known.
    pub(super) has_unknown_root: bool,
}

impl Address<'_> {
    /// The prefix without a scheme that only says "a path".
    fn local_prefix(&self) -> &str {
        let relative = self.prefix.strip_prefix("file://").or(self.prefix.strip_prefix("file:"));
        let relative = relative.filter(|rest| !rest.starts_with(['/', '\\', '~']) && !rest.starts_with("localhost/"));
        relative.or(self.prefix.strip_prefix("pathname://")).unwrap_or(self.prefix)
    }

    pub(in crate::refs) fn is_foreign(&self) -> bool {
        let prefix = self.local_prefix();
        let has_drive = matches!(prefix.trim_start_matches('/').as_bytes(), [letter, b':', b'/' | b'\\' | b'%', ..] if letter.is_ascii_alphabetic());
        has_drive || FOREIGN.iter().any(|start| prefix.starts_with(start))
    }

    /// Whether it starts like `attachment:`, `zotero:` or another component in Antora, and so is no path.
    pub(in crate::refs) fn has_scheme(&self) -> bool {
        SCHEME.is_match(&[self.local_prefix(), self.spelling].concat())
    }

    pub(in crate::refs) fn is_on_the_web(&self) -> bool {
        let scheme = self.prefix.split_once(':').map(|(scheme, _)| scheme.to_ascii_lowercase());
        self.prefix.starts_with("//") || matches!(scheme.as_deref(), Some("http" | "https"))
    }

    /// Whether the name starts where the prefix ends, and is not the end of a longer one.
    pub(in crate::refs) fn is_whole(&self) -> bool {
        let prefix = self.local_prefix();
        let is_encoded = ["%2f", "%5c"].iter().any(|slash| prefix.to_ascii_lowercase().ends_with(slash));
        prefix.is_empty()
            || prefix.ends_with(['/', '\\', '}', '>'])
            || is_encoded
            || (self.is_on_the_web() && prefix.ends_with('='))
    }

    /// The whole path as a file system would have it.
    pub(in crate::refs) fn decoded(&self) -> String {
        percent_encoding::percent_decode_str(&format!("{}{}", self.local_prefix(), self.spelling))
            .decode_utf8_lossy()
            .into_owned()
    }

    pub(super) fn kind(&self) -> Kind {
        if self.is_on_the_web() {
            return Kind::Web;
        } else if self.is_foreign() {
            return Kind::Foreign;
        }
        let prefix = self.local_prefix();
        let literal = prefix.rsplit(['}', '>']).next().unwrap_or(prefix);
        let folded = Folded::new(&literal.replace("\\.", "/.")).text;
        let mut folders: Vec<Key> = Key::of(&folded).parts().filter(|folder| folder.as_str() != ".").collect();
        let is_alias = literal.len() == prefix.len() && folded.starts_with(['@', '~', '$', '%', '#']);
        folders.drain(..usize::from(is_alias).min(folders.len()));
        let has_unknown_root = is_alias || literal.len() < prefix.len();
        Kind::Path(Route {
            folders,
            is_absolute: has_unknown_root || folded.starts_with('/'),
            is_anchored: folded.starts_with("./") || folded.starts_with("../"),
            has_unknown_root,
        })
    }
}
