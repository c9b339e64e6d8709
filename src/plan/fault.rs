//! Lets tests interrupt a run between any two changes. Release builds have none of it.

use crate::base::Result;

/// `IMAGE_NAMER_FAULT` lists faults: with `kill:N` the process dies at the Nth point, and with `fail:N` that step fails.
#[cfg(debug_assertions)]
pub(super) fn point() -> Result<()> {
    use std::sync::atomic::{AtomicUsize, Ordering};
    static PASSED: AtomicUsize = AtomicUsize::new(0);
    let number = PASSED.fetch_add(1, Ordering::Relaxed) + 1;
    let faults = crate::config::variable("IMAGE_NAMER_FAULT").unwrap_or_default();
    let is_due = |kind: &str| faults.split(',').any(|fault| fault == format!("{kind}:{number}"));
    if is_due("kill") {
        std::process::exit(137);
    }
    if is_due("fail") { Err(crate::base::Error::new("an injected fault")) } else { Ok(()) }
}

#[cfg(not(debug_assertions))]
pub(super) fn point() -> Result<()> {
    Ok(())
}
