//! A table for the eye.

use std::io::{self, Write};
use std::iter::once;

use num_bigint::BigUint;

use super::entry::Entry;
use crate::render::columns::Columns;
use crate::text::grouped;
use crate::{CountTable, K, Statistic};

const TOTAL: &str = "total";

/// Counts have totals wherever there are several to add.
pub(super) fn write(out: &mut dyn Write, table: &CountTable) -> io::Result<()> {
    let (ks, ns) = (table.ks(), table.ns());
    let has_total = |length: usize| table.statistic == Statistic::Count && length > 1;
    let (has_total_column, has_total_row) = (has_total(ks.len()), has_total(ns.len()));
    // A sum with an unknown part is unknown.
    let total = |ks: &[K], ns: &[u32]| {
        let counts = ks.iter().flat_map(|&k| ns.iter().map(move |&n| table.get(k, n)));
        counts.sum::<Option<BigUint>>().map_or("?".into(), grouped)
    };

    let names = ks.iter().map(|k| format!("k={k}")).chain(has_total_column.then(|| TOTAL.into()));
    let mut lines = vec![Vec::from_iter(once("n".into()).chain(names))];
    for &n in ns {
        let entries = ks.iter().map(|&k| Entry::at(table, k, n).readable("-"));
        let sum = has_total_column.then(|| total(ks, &[n]));
        lines.push(once(n.to_string()).chain(entries).chain(sum).collect());
    }
    if has_total_row {
        let sums = ks.iter().map(|&k| total(&[k], ns));
        let sum = has_total_column.then(|| total(ks, ns));
        lines.push(once(TOTAL.into()).chain(sums).chain(sum).collect());
    }
    let columns = Columns::fit(&lines).flush_right();
    lines.iter().try_for_each(|line| columns.write_line(out, line))
}
