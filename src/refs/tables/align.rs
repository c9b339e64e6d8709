//! Pads a table's cells after some links in it have changed, and widens a column where they no longer fit.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use unicode_width::{UnicodeWidthChar as _, UnicodeWidthStr as _};

use super::{ColumnTable, TableKind, is_rule, tables};
use crate::base::edit::Edit;
use crate::base::text::with_line_feeds;
use crate::refs::format::Format;

/// What one line has of one cell.
struct Piece {
    range: Range<usize>,
    /// The columns of the edges on either side.
    edges: Range<usize>,
    /// By how many columns its links grow.
    growth: isize,
    /// The spaces at its end that it can give up.
    slack: usize,
    padding: Padding,
}

/// How a piece is brought to its width.
#[derive(Clone, Copy, PartialEq)]
enum Padding {
    After,
    /// Pandoc aligns a column to the right if its heading is.
    Before,
    /// With more of its dashes.
    Rule,
    /// Nothing follows it on its line.
    Unneeded,
}

/// The `edits` of a page, which are in order, and those that keep its tables' columns in line.
pub(crate) fn with_tables_aligned(page: &str, text: &str, mut edits: Vec<Edit>) -> Vec<Edit> {
    let (text, format) = (with_line_feeds(text), Format::of(page));
    let mut paddings: Vec<Edit> = Vec::new();
    for table in tables(&text, format).iter().filter(|table| !within(&edits, &table.range).is_empty()) {
        let pieces = table.pieces(&text, format, &edits);
        let shifts = shifts(&pieces);
        paddings.extend(pieces.iter().filter_map(|piece| piece.pad(&text, &shifts)));
    }
    edits.extend(paddings);
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    edits
}

/// Those of the ordered `edits` that start in `range`.
fn within<'e>(edits: &'e [Edit], range: &Range<usize>) -> &'e [Edit] {
    let [first, last] = [range.start, range.end].map(|at| edits.partition_point(|edit| edit.range.start < at));
    &edits[first..last]
}

/// For the column of each edge, how far it has to move to the right so that every piece fits.
fn shifts(pieces: &[Piece]) -> BTreeMap<usize, isize> {
    let mut by_right_edge: Vec<&Piece> = pieces.iter().collect();
    by_right_edge.sort_by_key(|piece| piece.edges.end);
    let (mut shifts, mut farthest): (BTreeMap<usize, isize>, isize) = (BTreeMap::new(), 0);
    for piece in by_right_edge {
        farthest = farthest.max(shift_at(&shifts, piece.edges.start) + piece.growth - piece.slack.cast_signed());
        shifts.insert(piece.edges.end, farthest);
    }
    shifts
}

fn shift_at(shifts: &BTreeMap<usize, isize>, column: usize) -> isize {
    shifts.range(..=column).next_back().map_or(0, |(_, shift)| *shift)
}

impl Piece {
    /// The edit that brings it to the width between its shifted edges, if it needs one.
    fn pad(&self, text: &str, shifts: &BTreeMap<usize, isize>) -> Option<Edit> {
        let missing = shift_at(shifts, self.edges.end) - shift_at(shifts, self.edges.start) - self.growth;
        let insert =
            |at: usize, filler: &str| Some(Edit { range: at..at, text: filler.repeat(missing.unsigned_abs()) });
        let Range { start, end } = self.range;
        if missing == 0 {
            return None;
        }
        match self.padding {
            Padding::Unneeded => None,
            _ if missing < 0 => Some(Edit { range: end - missing.unsigned_abs()..end, text: String::new() }),
            Padding::After => insert(end, " "),
            Padding::Before => insert(start, " "),
            Padding::Rule => {
                let dash = start + text[start..end].find(['-', '='])?;
                insert(dash, &text[dash..=dash])
            }
        }
    }
}

/// A place in a line.
#[derive(Clone, Copy)]
struct Spot {
    at: usize,
    column: usize,
    character: char,
}

/// The characters of the line that starts `at` an offset, each with the column where it shows.
fn spots(line: &str, at: usize) -> Vec<Spot> {
    let spot = |next: &mut usize, (offset, character): (usize, char)| {
        let column = std::mem::replace(next, *next + character.width().unwrap_or(0));
        Some(Spot { at: at + offset, column, character })
    };
    line.char_indices().scan(0, spot).collect()
}

impl ColumnTable {
    fn pieces(&self, text: &str, format: Format, edits: &[Edit]) -> Vec<Piece> {
        let lines = text[self.range.clone()].split_inclusive('\n');
        let lines = lines
            .scan(self.range.start, |at, line| Some(spots(line.trim_end(), std::mem::replace(at, *at + line.len()))));
        let lines: Vec<Vec<Spot>> = lines.collect();
        let mut pieces = match &self.kind {
            TableKind::Grid => grid_pieces(text, &lines),
            TableKind::Simple { rule, margin } => {
                let rule = spots(text[rule.clone()].trim_end(), rule.start);
                let gaps = gaps(&rule[*margin..]);
                let rows = lines.iter().filter_map(|line| line.get(*margin..));
                rows.flat_map(|line| simple_pieces(text, format, line, &gaps, edits)).collect()
            }
        };
        for piece in &mut pieces {
            let growth = |edit: &Edit| edit.text.width().cast_signed() - text[edit.range.clone()].width().cast_signed();
            piece.growth = within(edits, &piece.range).iter().map(growth).sum();
        }
        pieces
    }
}

fn trailing_spaces(text: &str) -> usize {
    text.len() - text.trim_end_matches(' ').len()
}

/// A line is cut only where it has a bar, so a cell that spans columns is one piece.
fn grid_pieces(text: &str, lines: &[Vec<Spot>]) -> Vec<Piece> {
    let is_corner = |spot: &&Spot| {
        let is_border = |next: &[u8]| next.len() == 2 && next.iter().all(|byte| b"-=:".contains(byte));
        let bytes = text.as_bytes();
        spot.character == '+'
            && (is_border(&bytes[spot.at.saturating_sub(2)..spot.at])
                || bytes.get(spot.at + 1..spot.at + 3).is_some_and(is_border))
    };
    let edges: BTreeSet<usize> = lines.iter().flatten().filter(is_corner).map(|spot| spot.column).collect();
    let mut pieces = Vec::new();
    for line in lines {
        let bars: Vec<&Spot> =
            line.iter().filter(|spot| "|+".contains(spot.character) && edges.contains(&spot.column)).collect();
        for (left, right) in bars.iter().zip(bars.iter().skip(1)) {
            let range = left.at + 1..right.at;
            let content = &text[range.clone()];
            let padding =
                if content.bytes().all(|byte| b"-=:".contains(&byte)) { Padding::Rule } else { Padding::After };
            let slack = trailing_spaces(content).saturating_sub(1);
            pieces.push(Piece { range, edges: left.column..right.column, growth: 0, slack, padding });
        }
    }
    pieces
}

/// The columns of the spaces between the runs of a rule. A cell starts where each ends.
fn gaps(rule: &[Spot]) -> Vec<Range<usize>> {
    let runs = rule.chunk_by(|one, next| one.character == next.character);
    runs.filter(|run| run[0].character == ' ').map(|run| run[0].column..run[0].column + run.len()).collect()
}

/// The last column may run on, so it has no piece.
fn simple_pieces(text: &str, format: Format, line: &[Spot], gaps: &[Range<usize>], edits: &[Edit]) -> Vec<Piece> {
    let (Some(first), Some(last)) = (line.first(), line.last()) else { return Vec::new() };
    let (line_end, width) = (last.at + last.character.len_utf8(), last.column + last.character.width().unwrap_or(0));
    let content = text[first.at..line_end].trim_start();
    let is_rule = is_rule(content, '-') || is_rule(content, '=');
    let (mut pieces, mut start, mut left) = (Vec::new(), first.at, 0);
    for gap in gaps {
        let edges = left..gap.end;
        let Some(next) = line.iter().find(|spot| spot.column >= gap.end) else {
            let (range, slack) = (start..line_end, gap.start.saturating_sub(width));
            pieces.push(Piece { range, edges, growth: 0, slack, padding: Padding::Unneeded });
            break;
        };
        let (range, cell) = (start..next.at, &text[start..next.at]);
        let is_in_link = within(edits, &range).last().is_some_and(|edit| edit.range.end > next.at);
        // Pandoc's cells span no columns, so this row is out of line already, and padding could only shift it further.
        if is_in_link && format == Format::Markdown {
            return Vec::new();
        } else if is_in_link || !(is_rule || cell.ends_with(' ')) {
            continue;
        }
        let spaces = trailing_spaces(cell);
        let is_flush_right = format == Format::Markdown && spaces == gap.len() && cell.starts_with(' ');
        let padding = if is_rule {
            Padding::Rule
        } else if is_flush_right {
            Padding::Before
        } else {
            Padding::After
        };
        pieces.push(Piece { range, edges, growth: 0, slack: spaces.saturating_sub(gap.len()), padding });
        (start, left) = (next.at, gap.end);
    }
    pieces
}
