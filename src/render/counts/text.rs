//! Writes a table as aligned text, with a row for each n (terms) and a column for each base k.

use std::io::{self, Write};
use std::iter::once;

use num_bigint::BigUint;

use super::entries::{Entry, Spelling, caption, names_k};
use crate::family::K;
use crate::parse::Choice;
use crate::render::columns::Columns;
use crate::runtime::{grouped, joined};
use crate::solve::{CountTable, Filter, Statistic};

type Line = Vec<String>;

const TOTAL: &str = "total";

const SPELLING: Spelling = Spelling { number: BigUint::to_string, equation: family_and_target };

fn family_and_target(CountTable { equation, .. }: &CountTable) -> String {
    match (equation.is_paper(), equation.target) {
        (true, _) => String::new(),
        (false, target) if target.is_one() => format!(" in the family {}", equation.family),
        (false, target) => format!(" in the family {} with target {target}", equation.family),
    }
}

/// Returns the caption that [`write()`] leaves out, if any, for the caller to show apart. A table
/// of counts for the default family (the paper's) starts with its header, as scripts expect.
pub(crate) fn separate_caption(table: &CountTable, filter: &Filter) -> Option<String> {
    starts_with_header(table).then(|| caption(table, filter, &SPELLING))?
}

fn starts_with_header(table: &CountTable) -> bool {
    table.statistic == Statistic::Count && table.equation.is_paper()
}

/// Writes the table. Counts have totals wherever there are several to add. A table can have 10^8
/// cells, so only one line is held as text at a time.
pub(super) fn write(out: &mut dyn Write, table: &CountTable, filter: &Filter) -> io::Result<()> {
    let (ks, ns) = (table.ks(), table.ns());
    let has_totals = |length: usize| table.statistic == Statistic::Count && length > 1;
    let column_of = |k: K| ns.iter().map(move |&n| table.get(k, n));
    let row_of = |n: u32| ks.iter().map(move |&k| table.get(k, n));
    // A sum with an unknown part is unknown.
    let n_totals: Option<Vec<Option<BigUint>>> =
        has_totals(ks.len()).then(|| ns.iter().map(|&n| row_of(n).sum()).collect());
    let readable = |value: Option<&BigUint>| value.map_or("?".into(), grouped);

    if !starts_with_header(table) {
        writeln!(out, "{}", joined(caption(table, filter, &SPELLING), ""))?;
    }
    let word = table.statistic.word();
    let names = ks.iter().map(|k| if names_k(table) { format!("k={k}") } else { word.into() });
    let header = line("n", names, n_totals.as_ref().map(|_| TOTAL.into()));
    let footer = has_totals(ns.len()).then(|| {
        let k_totals = ks.iter().map(|&k| readable(column_of(k).sum::<Option<BigUint>>().as_ref()));
        let grand_total = |totals: &Vec<_>| totals.iter().cloned().sum::<Option<BigUint>>();
        line(TOTAL, k_totals, n_totals.as_ref().map(|all| readable(grand_total(all).as_ref())))
    });
    // The largest value of a column is also its widest.
    let widest = line(
        joined(ns.last(), ""),
        ks.iter().map(|&k| readable(column_of(k).flatten().max())),
        n_totals.as_ref().map(|totals| readable(totals.iter().flatten().max())),
    );
    let sizing = Vec::from_iter([header.clone(), widest].into_iter().chain(footer.clone()));
    let columns = Columns::fit(&sizing).flush_right();

    columns.write_line(out, &header)?;
    for (row, &n) in ns.iter().enumerate() {
        let entries = ks.iter().map(|&k| Entry::at(table, k, n).readable("-"));
        let total = n_totals.as_ref().map(|totals| readable(totals[row].as_ref()));
        columns.write_line(out, &line(n, entries, total))?;
    }
    footer.map_or(Ok(()), |footer| columns.write_line(out, &footer))
}

fn line(label: impl ToString, cells: impl Iterator<Item = String>, total: Option<String>) -> Line {
    once(label.to_string()).chain(cells).chain(total).collect()
}
