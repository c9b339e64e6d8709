//! Lets tests interrupt a run between any two changes. Release builds have none of it.

use crate::base::Result;

/// With `IMAGE_NAMER_FAULT=kill:N` the process dies at the Nth point; with `fail:N` that step fails.
#[cfg(debug_assertions)]
pub(super) fn point() -> Result<()> {
    use std::sync::atomic::{AtomicUsize, Ordering};
    static PASSED: AtomicUsize = AtomicUsize::new(0);
    let number = PASSED.fetch_add(1, Ordering::Relaxed) + 1;
    match crate::config::variable("IMAGE_NAMER_FAULT") {
        Some(fault) if fault == format!("kill:{number}") => std::process::exit(137),
        Some(fault) if fault == format!("fail:{number}") => Err(crate::base::Error::new("an injected fault")),
        _ => Ok(()),
    }
}

#[cfg(not(debug_assertions))]
pub(super) fn point() -> Result<()> {
    Ok(())
}
