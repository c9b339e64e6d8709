//! Images that a SQLite database names, as a small shop's does for its products.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};

use aho_corasick::AhoCorasick;

use crate::base::{Error, IoContext, RepoPath, Result, paths};
use crate::workspace::{Snapshot, Workspace};

/// The newest rows may be in a `-wal` file only.
const EXTENSIONS: &str = "db db3 sqlite sqlite3 db-wal db3-wal sqlite-wal sqlite3-wal";

/// For each folder of which a database names one of the `images`, that database. The whole folder counts, since other
/// names may be escaped, or split between two of the database's pages.
pub(super) fn by_folder<'s, 'i>(
    workspace: &Workspace,
    snapshot: &'s Snapshot,
    images: &[&'i str],
) -> Result<HashMap<&'i str, &'s RepoPath>> {
    let is_database = |file: &&RepoPath| paths::has_extension(file, EXTENSIONS) && workspace.has_file(file);
    let databases: Vec<&RepoPath> = snapshot.files.iter().filter(is_database).collect();
    let mut found = HashMap::new();
    if databases.is_empty() {
        return Ok(found);
    }
    let names = AhoCorasick::builder()
        .ascii_case_insensitive(true)
        .build(images.iter().map(|image| paths::name(image)))
        .map_err(|error| Error::new(format!("cannot search databases for so many images: {error}")))?;
    for database in databases {
        let file = workspace.os_path(database);
        let positions = File::open(&file).and_then(|file| names_in(file, &names)).doing("read", &file)?;
        found.extend(positions.into_iter().map(|position| (paths::folder(images[position]), database)));
    }
    Ok(found)
}

/// A row's values follow one another with nothing in between, so a name counts wherever its bytes stand.
fn names_in(file: File, names: &AhoCorasick) -> io::Result<Vec<usize>> {
    const PIECE_BYTES: u64 = 4 << 20;
    let (mut piece, mut is_named) = (Vec::new(), vec![false; names.patterns_len()]);
    while (&file).take(PIECE_BYTES).read_to_end(&mut piece)? > 0 {
        for found in names.find_overlapping_iter(&piece) {
            is_named[found.pattern().as_usize()] = true;
        }
        // A name may lie across two pieces.
        piece.drain(..piece.len().saturating_sub(names.max_pattern_len()));
    }
    Ok((0..is_named.len()).filter(|position| is_named[*position]).collect())
}
