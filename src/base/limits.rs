//! Sizes past which one file is refused. `docs/limits.md` states them for users.

pub(crate) const IMAGE_BYTES: u64 = 128 << 20;
pub(crate) const IMAGE_PIXELS: u64 = 128_000_000;
/// What one decoded picture may take, and also what all pictures being decoded may take together.
pub(crate) const DECODED_BYTES: u64 = 512 << 20;
pub(crate) const PAGE_BYTES: u64 = 32 << 20;
pub(crate) const PAGE_MENTIONS: usize = 100_000;
/// A cache entry or the configuration file.
pub(crate) const SMALL_FILE_BYTES: u64 = 1 << 20;
/// What a model's server or program answers.
pub(crate) const REPLY_BYTES: u64 = 4 << 20;
