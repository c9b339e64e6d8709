//! Pages that were moved and edited at once, found by the lines that they share.

use std::cmp::Reverse;
use std::collections::HashMap;

use rayon::prelude::*;

use crate::git::Change;
use crate::workspace::fingerprint;

/// A line that more pages than this have says nothing about any of them. Leaving it out keeps the time linear.
const MOST_OWNERS: usize = 8;

pub(super) struct Similar<'c> {
    pub(super) old: &'c Change,
    pub(super) new: &'c Change,
    /// Whether they share four fifths of the longer one. Two short pages from one template may well share half.
    pub(super) is_mostly_same: bool,
}

/// The length of each different line, by its hash.
type Lines = HashMap<u64, usize>;

/// For each page that has `arrived`, the one page that has `left` with which it shares most, if that is half of either.
/// So both parts of a page that is split find it.
pub(super) fn pages<'c>(
    left: &[&'c Change],
    arrived: &[&'c Change],
    read: impl Fn(&Change, Option<&String>) -> Option<Vec<u8>> + Sync,
) -> Vec<Similar<'c>> {
    if left.is_empty() || arrived.is_empty() {
        return Vec::new();
    }
    let lines = |change: &Change, blob: Option<&String>| -> Lines {
        let bytes = read(change, blob).unwrap_or_default();
        let lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii);
        lines.filter(|line| !line.is_empty()).map(|line| (fingerprint(line), line.len())).collect()
    };
    let (mut owners, mut lengths): (HashMap<u64, Vec<usize>>, Vec<usize>) = Default::default();
    for (number, old) in left.iter().enumerate() {
        let lines = lines(old, old.before.as_ref());
        for line in lines.keys() {
            owners.entry(*line).or_default().push(number);
        }
        lengths.push(lines.values().sum());
    }
    owners.retain(|_, owners| owners.len() <= MOST_OWNERS);
    let most_similar = |new: &&'c Change| {
        let (lines, mut shared) = (lines(new, new.after.as_ref()), HashMap::<usize, usize>::new());
        for (line, length) in &lines {
            for old in owners.get(line).into_iter().flatten() {
                *shared.entry(*old).or_default() += length;
            }
        }
        let mut ranked: Vec<(usize, usize)> = shared.into_iter().collect();
        ranked.sort_unstable_by_key(|(_, shared)| Reverse(*shared));
        let (old, shared) = *ranked.first()?;
        let is_tied = ranked.get(1).is_some_and(|(_, second)| *second == shared);
        let length: usize = lines.values().sum();
        let is_mostly_same = 5 * shared >= 4 * length.max(lengths[old]);
        if is_tied || 2 * shared < length.min(lengths[old]) {
            return None;
        }
        Some(Similar { old: left[old], new, is_mostly_same })
    };
    arrived.par_iter().filter_map(most_similar).collect()
}
