//! The number of solutions over all n: the counter's recurrence without its t.

use num_bigint::BigUint;
use num_traits::One;

use super::layout::Layout;
use crate::family::Advised;
use crate::methods::constraints::{ANY_NUMBER, Conditions};
use crate::methods::tally::Tally;
use crate::runtime::Watch;

/// The most units that are left in the top row, however large, and what the table then takes.
pub(crate) fn size(layout: &Layout, distinct: bool) -> (f64, f64) {
    let top_row = layout.cells.last().map_or(0, |cell| cell.row);
    let units = match distinct {
        true => layout.grid.most_distinct_units() as f64,
        false => layout.grid.whole as f64 * (layout.grid.q as f64).powf(top_row as f64),
    };
    (units, units * BigUint::bytes(layout.cells.len() as f64 * units.log2() / 2.0))
}

/// The layout must have a last row.
pub(crate) fn total(layout: &Layout, conditions: &Conditions, watch: &Watch) -> Advised<BigUint> {
    let (units, bytes) = size(layout, conditions.distinct);
    let _reservation = watch.reserve(bytes, "counting over all n")?;
    let all = from_row(layout, usize::MAX, units.round() as usize, watch)?;
    let is_trivial_possible = conditions.remainder_needs_k();
    Ok(if is_trivial_possible { all - from_row(layout, 0, layout.grid.whole, watch)? } else { all })
}

/// Goes down from `top_row`, with a table of the ways to finish for each number of units left.
fn from_row(layout: &Layout, top_row: usize, most_left: usize, watch: &Watch) -> Advised<BigUint> {
    let (q, whole) = (layout.grid.q, layout.grid.whole);
    let mut table = vec![BigUint::one()];
    for row in layout.cells.chunk_by(|a, b| a.row == b.row).rev().filter(|r| r[0].row <= top_row) {
        table = table.into_iter().step_by(q).collect();
        let length = q.saturating_pow(row[0].row as u32).saturating_mul(whole).min(most_left) + 1;
        table.shrink_to(length);
        table.resize(length, BigUint::ZERO);
        for cell in row {
            let (least, most) = (cell.copies.least as usize, cell.copies.most);
            // Any number of copies, less the ways with too many, then shifted by those it must have.
            for left in cell.units..length {
                watch.report_at(left, length)?;
                let (lower, upper) = table.split_at_mut(left);
                upper[0] += &lower[left - cell.units];
            }
            let too_many = (most as usize + 1 - least) * cell.units;
            for left in (too_many..length).rev().take_while(|_| most != ANY_NUMBER) {
                let (lower, upper) = table.split_at_mut(left);
                upper[0] -= &lower[left - too_many];
            }
            let shift = length.min(least * cell.units);
            table.rotate_right(shift);
            table[..shift].fill(BigUint::ZERO);
        }
    }
    Ok(table.into_iter().nth(whole).unwrap_or_default())
}
