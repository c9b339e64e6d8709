//! Tables that are read by column: the grid and simple tables of Pandoc and of reStructuredText.
//!
//! A name of another length would push the text after it into the next cell, so the table has to follow. A pipe table is
//! read by its bars, and is left as it is.

mod align;

use std::ops::Range;

use unicode_width::UnicodeWidthChar as _;

pub(crate) use align::with_tables_aligned;

use super::format::Format;
use crate::base::pattern::patterns;

const BOM: char = '\u{feff}';

patterns! {
    /// The marker of a list's item, a field or a directive, where a table starts on the same line.
    MARKER = r"^((?:(?:[-*+:~]|\(?[0-9A-Za-z#]{1,3}[.)]|:[^:]+:|\.\. [^ ]+) +)+)(?:\+[-=:]|==|---)";
    /// A column that has room for a link, and the start of the next.
    INNER_RULE = r"-{5,} +--|={5,} +==";
}

pub(super) struct ColumnTable {
    /// Its whole lines.
    pub(super) range: Range<usize>,
    kind: TableKind,
}

enum TableKind {
    /// Cells lie between `|` and `+`.
    Grid,
    /// Cells start where the runs of this line do, as in `-----  -----`. The first has `margin` characters before it.
    Simple { rule: Range<usize>, margin: usize },
}

impl ColumnTable {
    /// Renderers differ in how wide a tab or a combining mark is, and a table in a cell has columns of its own.
    pub(super) fn can_be_aligned(&self, text: &str) -> bool {
        let has_inner_table = |line: &str| match self.kind {
            TableKind::Grid => INNER_RULE.is_match(line),
            TableKind::Simple { margin, .. } => {
                let row = line.char_indices().nth(margin).map_or("", |(at, _)| line[at..].trim_end());
                !is_rule(row, '-') && !is_rule(row, '=') && (INNER_RULE.is_match(row) || row.contains("+--"))
            }
        };
        let is_of_unsure_width = |character: char| character == '\t' || character.width() == Some(0);
        let table = &text[self.range.clone()];
        !table.trim_start_matches(BOM).contains(is_of_unsure_width) && !table.lines().any(has_inner_table)
    }
}

/// A line of the page, as a table would have it.
struct TableLine<'t> {
    whole: Range<usize>,
    /// Its indent, its marks of quotation and any [`MARKER`].
    margin: &'t str,
    /// The rest, without its end.
    content: &'t str,
}

impl<'t> TableLine<'t> {
    fn new(line: &'t str, at: usize) -> Self {
        let rest = line.trim_start_matches([' ', '\t', '>', BOM]);
        let marker = MARKER.captures(rest).map_or(0, |parts| parts[1].len());
        let (margin, content) = line.split_at(line.len() - rest.len() + marker);
        Self { whole: at..at + line.len(), margin, content: content.trim_end() }
    }

    /// Whether it starts where the `rule` does and is about as long, unlike the underline of some heading.
    fn may_frame(&self, rule: &Self) -> bool {
        self.margin.trim_start_matches(BOM).len() == rule.margin.len() && 2 * self.content.len() > rule.content.len()
    }
}

/// The tables of a page, in order.
pub(super) fn tables(text: &str, format: Format) -> Vec<ColumnTable> {
    let mark = match format {
        Format::Markdown => '-',
        Format::Rst => '=',
        _ => return Vec::new(),
    };
    if !text.contains("--") && !text.contains("==") {
        return Vec::new();
    }
    let lines = text
        .split_inclusive('\n')
        .scan(0, |at, line| Some(TableLine::new(line, std::mem::replace(at, *at + line.len()))));
    let lines: Vec<TableLine<'_>> = lines.collect();
    // A listing often has a rule in it, and no table reaches out of a fence or into one.
    let is_fence = |line: &TableLine<'_>| {
        format == Format::Markdown
            && ["```", "~~~"].iter().any(|mark| line.content.starts_with(mark))
            && !line.content.trim_start_matches('`').contains('`')
    };
    lines.split(is_fence).flat_map(|lines| tables_among(lines, format, mark)).collect()
}

/// The tables among `lines`, where the rules of simple ones are made of `mark`.
fn tables_among(lines: &[TableLine<'_>], format: Format, mark: char) -> Vec<ColumnTable> {
    let ends_block =
        |at: &usize| lines.get(at + 1).is_none_or(|next| next.content.is_empty() || next.content.starts_with(":::"));
    let closers: Vec<usize> =
        (0..lines.len()).filter(|at| is_rule(lines[*at].content, mark)).filter(ends_block).collect();
    let (mut found, mut at, mut done): (Vec<ColumnTable>, usize, usize) = (Vec::new(), 0, 0);
    while let Some(line) = lines.get(at) {
        let (rows, kind) = if is_grid_border(line.content) {
            (
                at..at + lines[at..].iter().take_while(|line| line.content.starts_with(['+', '|'])).count(),
                TableKind::Grid,
            )
        } else if is_rule(line.content, mark)
            && line.content.contains([' ', '\t'])
            && line.content.contains(&mark.to_string().repeat(2))
        {
            // An empty line, or the end of a div, follows the rule that ends a table.
            let closer = closers.get(closers.partition_point(|closer| *closer <= at)).copied();
            let closer = closer.filter(|closer| lines[*closer].may_frame(line));
            let rows = if format == Format::Rst {
                at..closer.unwrap_or(at) + 1
            } else {
                rows_in_pandoc(lines, done, at, closer)
            };
            (rows, TableKind::Simple { rule: line.whole.clone(), margin: line.margin.chars().count() })
        } else {
            at += 1;
            continue;
        };
        found.push(ColumnTable { range: lines[rows.start].whole.start..lines[rows.end - 1].whole.end, kind });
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
    content.starts_with(mark) && content.chars().all(|character| [mark, ' ', '\t'].contains(&character))
}

/// The lines of the table whose columns `rule` sets. Those before `done` are another table's.
fn rows_in_pandoc(lines: &[TableLine<'_>], done: usize, rule: usize, closer: Option<usize>) -> Range<usize> {
    let has_text = |line: &&TableLine<'_>| !line.content.is_empty();
    let top = (done..rule).rev().take_while(|at| has_text(&&lines[*at])).find(|at| is_rule(lines[*at].content, '-'));
    let top = top.filter(|top| lines[*top].may_frame(&lines[rule]));
    let has_header = rule > done && has_text(&&lines[rule - 1]);
    let first = top.unwrap_or(rule - usize::from(has_header));
    // Only a table that opens with a line of dashes may have empty lines between its rows.
    let closer = if top.is_some() || !has_header { closer } else { None };
    first..closer.map_or_else(|| rule + lines[rule..].iter().take_while(has_text).count(), |closer| closer + 1)
}
