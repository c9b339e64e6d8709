//! Tables that are read by column: the grid and simple tables of Pandoc and of reStructuredText.
//!
//! A name of another length would push the text after it into the next cell, so the table has to follow. A pipe table is
//! read by its bars, and is left as it is.

mod align;

use std::ops::Range;

pub(crate) use align::with_tables_aligned;

use super::format::Format;

pub(super) struct Table {
    /// Its whole lines.
    pub(super) range: Range<usize>,
    kind: Kind,
}

enum Kind {
    /// Cells lie between `|` and `+`.
    Grid,
    /// Cells start where the runs of this line do, as in `-----  -----`.
    Simple { rule: Range<usize> },
}

/// A line without its indent, its marks of quotation and its end.
struct Line<'t> {
    whole: Range<usize>,
    content: &'t str,
}

/// The tables of a page, in order.
pub(super) fn tables(text: &str, format: Format) -> Vec<Table> {
    let mark = match format {
        Format::Markdown => '-',
        Format::Rst => '=',
        _ => return Vec::new(),
    };
    if !text.contains("--") && !text.contains("==") {
        return Vec::new();
    }
    let lines = text.split_inclusive('\n').scan(0, |at, line| {
        let whole = *at..*at + line.len();
        *at = whole.end;
        Some(Line { whole, content: line.trim_start_matches([' ', '\t', '>', '\u{feff}']).trim_end() })
    });
    let (lines, mut found, mut at, mut done): (Vec<Line<'_>>, Vec<Table>, usize, usize) =
        (lines.collect(), Vec::new(), 0, 0);
    while let Some(line) = lines.get(at) {
        let (rows, kind) = if is_grid_border(line.content) {
            (at..at + lines[at..].iter().take_while(|line| line.content.starts_with(['+', '|'])).count(), Kind::Grid)
        } else if is_rule(line.content, mark)
            && line.content.contains(' ')
            && line.content.contains(&mark.to_string().repeat(2))
        {
            let rows = if format == Format::Rst { rows_in_rst(&lines, at) } else { rows_in_pandoc(&lines, done, at) };
            (rows, Kind::Simple { rule: line.whole.clone() })
        } else {
            at += 1;
            continue;
        };
        found.push(Table { range: lines[rows.start].whole.start..lines[rows.end - 1].whole.end, kind });
        (at, done) = (rows.end, rows.end);
    }
    found
}

fn is_grid_border(content: &str) -> bool {
    content.len() > 3
        && content.starts_with('+')
        && content.ends_with('+')
        && content.bytes().all(|byte| b"+-=:".contains(&byte))
}

/// Whether a line has runs of `mark` and nothing else.
fn is_rule(content: &str, mark: char) -> bool {
    content.starts_with(mark) && content.chars().all(|character| character == mark || character == ' ')
}

/// The lines from the `rule` to the next one that an empty line follows.
fn rows_in_rst(lines: &[Line<'_>], rule: usize) -> Range<usize> {
    rule..closing_rule(lines, rule, '=').unwrap_or(rule) + 1
}

/// The lines of the table whose columns `rule` sets. Those before `done` are another table's.
fn rows_in_pandoc(lines: &[Line<'_>], done: usize, rule: usize) -> Range<usize> {
    let has_text = |line: &&Line<'_>| !line.content.is_empty();
    let top = (done..rule).rev().take_while(|at| has_text(&&lines[*at])).find(|at| is_rule(lines[*at].content, '-'));
    let has_header = rule > done && has_text(&&lines[rule - 1]);
    let first = top.unwrap_or(rule - usize::from(has_header));
    // Only a table that opens with a line of dashes may have empty lines between its rows.
    let closer = if top.is_some() || !has_header { closing_rule(lines, rule, '-') } else { None };
    first..closer.map_or_else(|| rule + lines[rule..].iter().take_while(has_text).count(), |closer| closer + 1)
}

/// The rule that ends a table: it is as long as the `opener`, and an empty line follows it.
fn closing_rule(lines: &[Line<'_>], opener: usize, mark: char) -> Option<usize> {
    let ends_block = |at: &usize| lines.get(at + 1).is_none_or(|next| next.content.is_empty());
    let next = (opener + 1..lines.len()).filter(|at| is_rule(lines[*at].content, mark)).find(ends_block)?;
    (2 * lines[next].content.len() > lines[opener].content.len()).then_some(next)
}
