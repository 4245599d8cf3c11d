//! Writes a table of counts in LaTeX: a row for each number of terms, n, and a column for each
//! base k. A `tabular` cannot break across pages, so the table is cut into blocks that fit one.

use std::io::{self, Write};

use num_bigint::BigUint;

use super::entries::{Entry, Spelling, caption, names_k};
use crate::family::{Equation, K};
use crate::parse::Choice;
use crate::render::latex;
use crate::render::provenance::Provenance;
use crate::runtime::{counted, joined};
use crate::solve::{CountTable, Filter, Statistic};

/// The widths, in points, of the space round a cell, a comma, and the `k =` of a block's header.
const CELL_PADDING: usize = 12;
const COMMA_WIDTH: usize = 3;
const K_EQUALS_WIDTH: usize = 19;

/// The most groups of three digits in a row. A longer number continues in the rows below.
const GROUPS_PER_ROW: usize = 15;

const SPELLING: Spelling = Spelling { number: breakable_digits, equation: family_and_target };

/// Spells a number with a place to break the line every 20 digits, since a bound may have 300.
fn breakable_digits(number: &BigUint) -> String {
    let digits = Vec::from_iter(number.to_string().chars());
    joined(digits.chunks(20).map(String::from_iter), r"\allowbreak{}")
}

fn family_and_target(table: &CountTable) -> String {
    let Equation { family, target } = table.equation;
    let family = family.unless_default().map(|family| latex::family(&family));
    let family = family.map(|name| format!(", with denominators {name}"));
    let target = (!target.is_one()).then(|| format!(", for the target ${target}$"));
    joined(family.into_iter().chain(target), "")
}

/// The column of one k, for one page's worth of n.
struct Column {
    k: K,
    /// The text for each n, cut into the rows that it takes.
    entries: Vec<Vec<String>>,
}

impl Column {
    fn of(table: &CountTable, k: K, ns: &[u32]) -> Self {
        let rows = |&n: &u32| {
            let text = Entry::at(table, k, n).readable("--");
            let groups = Vec::from_iter(text.split_inclusive(','));
            groups.rchunks(GROUPS_PER_ROW).rev().map(<[&str]>::concat).collect()
        };
        Self { k, entries: ns.iter().map(rows).collect() }
    }

    fn width(&self) -> usize {
        let cells = self.entries.iter().flatten().map(|cell| cell_width(cell));
        cells.fold(cell_width(&self.k.to_string()), usize::max)
    }
}

fn cell_width(text: &str) -> usize {
    let width = |c| if c == ',' { COMMA_WIDTH } else { latex::DIGIT_WIDTH };
    text.chars().map(width).sum::<usize>() + CELL_PADDING
}

pub(super) fn write(
    out: &mut dyn Write,
    table: &CountTable,
    filter: &Filter,
    provenance: &Provenance,
) -> io::Result<()> {
    let count = match table.statistic {
        Statistic::Count => provenance.count.clone(),
        _ => counted(table.ks().len() * table.ns().len(), "cell"),
    };
    latex::begin(out, &Provenance { count, ..provenance.clone() }, latex::PORTRAIT)?;
    if let Some(caption) = caption(table, filter, &SPELLING) {
        // TeX reads no line of over 200,000 bytes, and a filter may name 500 long denominators.
        let caption = if caption.len() > 1000 { caption.replace(", ", ",\n") } else { caption };
        writeln!(out, r"\noindent {caption}.\par")?;
    }
    for ns in table.ns().chunks(latex::PAGE_ROWS) {
        let columns = Vec::from_iter(table.ks().iter().map(|&k| Column::of(table, k, ns)));
        let widths = Vec::from_iter(columns.iter().map(Column::width));
        let n_column = cell_width(&joined(ns.last(), "")) + K_EQUALS_WIDTH;
        for run in latex::runs_that_fit(&widths, latex::LINE_WIDTH - n_column) {
            write_blocks(out, table, ns, &columns[run])?;
        }
    }
    if table.ks().is_empty() || table.ns().is_empty() {
        writeln!(out, r"The table is empty.\par")?;
    }
    writeln!(out, "{}", latex::END)
}

/// Writes columns that fit side by side, as one `tabular` for each page. A number is split between
/// two of these only if it is taller than a page.
fn write_blocks(
    out: &mut dyn Write,
    table: &CountTable,
    ns: &[u32],
    columns: &[Column],
) -> io::Result<()> {
    let rows_of_n = |(index, n): (usize, &u32)| {
        let entries = || columns.iter().map(|column| &column.entries[index]);
        Vec::from_iter((0..entries().map(Vec::len).max().unwrap_or(0)).map(|row| {
            let cells = entries().map(|entry| entry.get(row).map_or("", String::as_str));
            let label = if row == 0 { n.to_string() } else { String::new() };
            format!(r"{label} & {} \\", joined(cells, " & "))
        }))
    };
    let rows_by_n = Vec::from_iter(ns.iter().enumerate().map(rows_of_n));
    let heights = Vec::from_iter(rows_by_n.iter().map(Vec::len));
    let header = match names_k(table) {
        false => table.statistic.word().into(),
        true => format!("$k = {}$", joined(columns.iter().map(|column| column.k), "$ & $")),
    };
    for run in latex::runs_that_fit(&heights, latex::PAGE_ROWS) {
        for rows in rows_by_n[run].concat().chunks(latex::PAGE_ROWS) {
            writeln!(out, r"\begin{{center}}\begin{{tabular}}{{r|{}}}", "r".repeat(columns.len()))?;
            writeln!(out, "\\hline $n$ & {header} \\\\ \\hline\n{}", rows.join("\n"))?;
            writeln!(out, r"\hline \end{{tabular}}\end{{center}}")?;
        }
    }
    Ok(())
}
