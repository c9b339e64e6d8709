//! Gives the images in a Git repository names that say what they show, and keeps every link working.
//!
//! The crate exports three things: [`run`], which is the whole command line; the [`manifest`] that a run
//! returns; and the [`agent`] runtime that the naming pipeline is built on.
//!
//! ```no_run
//! let outcome = image_namer::run(["image-namer", "sync", "--since", "main", "--dry-run", "--quiet"]);
//! for image in outcome.manifest.iter().flat_map(|manifest| &manifest.images) {
//!     println!("{} {:?}", image.path, image.new_path);
//! }
//! ```

pub mod agent;
mod base;
mod cache;
mod cli;
mod config;
mod git;
mod github;
mod hook;
mod memo;
mod naming;
mod picture;
mod pipeline;
mod plan;
mod refs;
mod report;
mod workflow;
mod workspace;

pub use cli::{Outcome, run};
pub use plan::manifest;
