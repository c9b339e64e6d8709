//! Gives the images in a Git repository names that say what they show, and keeps every link working.

pub mod agent;
mod base;
mod git;
mod refs;
mod picture;
mod naming;
mod config;
mod workspace;
mod cache;
mod pipeline;
mod plan;
mod hook;
