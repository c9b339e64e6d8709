//! How a run tells its caller of its progress, and finds out who reviews it.

use std::time::Instant;

use super::review::Reviewer;
use crate::agent::Tracer;

/// Whoever watches a run.
pub(crate) trait Observer {
    /// `count` images are about to be asked about, by the `deadline` at the latest; the tracer tells of each. The `task`
    /// is a word such as "Naming".
    fn asking(&mut self, task: &'static str, count: usize, deadline: Option<Instant>, tracer: &Tracer);

    /// That task is over.
    fn answered(&mut self);

    /// `None` where nobody reviews.
    fn reviewer(&self) -> Option<&Reviewer<'_>>;
}
