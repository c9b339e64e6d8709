//! What every other folder builds on: errors, paths, text encodings, safe writes and size limits.

pub(crate) mod description;
pub(crate) mod disk;
pub(crate) mod edit;
mod error;
pub(crate) mod key;
pub(crate) mod language;
pub(crate) mod limits;
pub(crate) mod paths;
pub(crate) mod pattern;
mod repo_path;
pub(crate) mod shell;
pub(crate) mod text;

pub(crate) use error::{Error, IoContext, Result};
pub(crate) use repo_path::RepoPath;

use std::time::{Duration, Instant};

use sha2::{Digest, Sha256};

/// The folder of the cache and of the saved runs.
pub(crate) const STORE: &str = ".image_namer";

/// The SHA-256 of `bytes` in lower-case hex.
pub(crate) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|n| char::from_digit(n.into(), 16))
        .collect()
}

/// `1 image`, `2 images`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// How long it is until the `deadline`: zero once it has passed, and as good as for ever if there is none.
pub(crate) fn time_left(deadline: Option<Instant>) -> Duration {
    deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()))
}

/// Locks a mutex even if a holder panicked: one thread's panic must not spread to the others.
pub(crate) fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// The settings of every property test. `PROPTEST_CASES=100000` makes a fuzz run of them.
#[cfg(test)]
pub(crate) fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}
