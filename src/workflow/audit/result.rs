//! What an audit has found, as `--json` prints it. Fields may be added, never changed. Every list is sorted.

use serde::Serialize;

use crate::base::count;

#[derive(Default, Serialize)]
pub(crate) struct Audit {
    pub(super) schema: u32,
    pub(crate) broken: Vec<Broken>,
    pub(crate) unused: Vec<String>,
    pub(crate) duplicates: Vec<Vec<String>>,
    pub(crate) unused_bytes: u64,
    /// What all copies but one of each take up.
    pub(crate) wasted_bytes: u64,
    pub(crate) unjudged: Vec<Unjudged>,
    pub(crate) maybe_used: Vec<MaybeUsed>,
}

#[derive(Serialize)]
pub(crate) struct Broken {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) link: String,
    /// There is none if the file is simply missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cause: Option<&'static str>,
    #[serde(skip)]
    pub(super) reason: Option<String>,
    /// The file that it was most likely written for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) candidate: Option<String>,
    /// The candidate as the link would have to spell it.
    #[serde(skip)]
    pub(super) suggestion: Option<String>,
    /// Whether `sync --all` would mend it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) mendable: bool,
}

/// A link that may be dead or alive.
#[derive(Serialize)]
pub(crate) struct Unjudged {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) link: String,
    pub(super) cause: &'static str,
    #[serde(skip)]
    pub(crate) reason: &'static str,
}

/// An image that no link shows, and that something else may reach.
#[derive(Serialize)]
pub(crate) struct MaybeUsed {
    pub(crate) path: String,
    pub(crate) reason: String,
}

/// A kind of thing that an audit finds.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Finding {
    /// Dead links
    Dead,
    /// Unused images
    Unused,
    /// Identical images
    Copies,
}

impl Broken {
    /// What there is to say beyond that it is dead.
    pub(crate) fn remark(&self) -> Option<String> {
        let question = self.suggestion.as_ref().map(|path| format!("did you mean {path}?"));
        let parts: Vec<String> = self.reason.iter().cloned().chain(question).collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

impl Audit {
    pub(crate) fn has(&self, finding: Finding) -> bool {
        match finding {
            Finding::Dead => !self.broken.is_empty(),
            Finding::Unused => !self.unused.is_empty(),
            Finding::Copies => !self.duplicates.is_empty(),
        }
    }

    /// The counts, what could not be judged, and what to do next. Each is a sentence.
    pub(crate) fn summary(&self) -> Vec<String> {
        let size = |bytes: u64, what: &str| {
            if bytes == 0 { String::new() } else { format!(" ({}{what})", indicatif::HumanBytes(bytes)) }
        };
        let mut lines = vec![format!(
            "{}, {}{}, {} of copies{}.",
            count(self.broken.len(), "dead link"),
            count(self.unused.len(), "unused image"),
            size(self.unused_bytes, ""),
            count(self.duplicates.len(), "set"),
            size(self.wasted_bytes, " wasted"),
        )];
        if !self.unjudged.is_empty() {
            let mut reasons: Vec<&str> = self.unjudged.iter().map(|link| link.reason).collect();
            reasons.sort_unstable();
            let causes: Vec<String> =
                reasons.chunk_by(|a, b| a == b).map(|alike| format!("{} {}", alike.len(), alike[0])).collect();
            lines.push(format!("{} could not be judged: {}.", count(self.unjudged.len(), "link"), causes.join(", ")));
        }
        if !self.maybe_used.is_empty() {
            let images = count(self.maybe_used.len(), "image");
            lines.push(format!(
                "{images} without a link may be reached in another way, such as by a pattern or a folder's name."
            ));
        }
        let mendable = self.broken.iter().filter(|link| link.mendable).count();
        if mendable > 0 {
            lines.push(format!(
                "`image-namer sync --all` mends {}, whose picture or page has only moved.",
                count(mendable, "link")
            ));
        }
        lines
    }
}
