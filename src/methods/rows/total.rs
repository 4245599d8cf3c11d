//! Counts the solutions with any number of terms, where the denominators have a bound.
//!
//! The denominators c q^b form an array, with a row for each b. This is the dynamic programme for
//! making change: one table holds the ways to fill each remainder, in units of the current row,
//! with the cells so far. A unit of the row below is q times as large, so it keeps each q-th entry.

use num_bigint::BigUint;
use num_traits::One;

use super::layout::Layout;
use crate::family::Advised;
use crate::methods::constraints::{ANY_NUMBER, Conditions};
use crate::methods::tally::Tally;
use crate::runtime::Watch;

/// Returns the largest remainder in the top row, in units, and an estimate of the bytes that the
/// table takes. Both are floats, as they may be far too large for memory.
pub(crate) fn size(layout: &Layout, distinct: bool) -> (f64, f64) {
    let top_row = layout.cells.last().map_or(0, |cell| cell.row);
    let units = match distinct {
        true => layout.grid.most_distinct_units() as f64,
        false => layout.grid.whole as f64 * (layout.grid.q as f64).powf(top_row as f64),
    };
    (units, units * BigUint::bytes(layout.cells.len() as f64 * units.log2() / 2.0))
}

/// Counts the matches with any number of terms. The layout must have a last row, and so no ring.
pub(crate) fn total(layout: &Layout, conditions: &Conditions, watch: &Watch) -> Advised<BigUint> {
    let (units, bytes) = size(layout, conditions.distinct);
    let _reservation = watch.reserve(bytes, "counting over all n")?;
    let all = count_up_to_row(layout, usize::MAX, units.round() as usize, watch)?;
    // Only the family 2^a k^b comes here, with q = k. So if some term must have b > 0,
    // subtract the solutions that lie within row 0.
    let needs_k = conditions.remainder_needs_k();
    Ok(if needs_k { all - count_up_to_row(layout, 0, layout.grid.whole, watch)? } else { all })
}

/// Counts the solutions with no term above `top_row` and no remainder above `max_remainder`.
fn count_up_to_row(
    layout: &Layout,
    top_row: usize,
    max_remainder: usize,
    watch: &Watch,
) -> Advised<BigUint> {
    let (q, whole) = (layout.grid.q, layout.grid.whole);
    let mut table = vec![BigUint::one()];
    for row in layout.cells.chunk_by(|a, b| a.row == b.row).rev().filter(|r| r[0].row <= top_row) {
        table = table.into_iter().step_by(q).collect();
        let one_in_units = q.saturating_pow(row[0].row as u32).saturating_mul(whole);
        let length = one_in_units.min(max_remainder) + 1;
        table.shrink_to(length);
        table.resize(length, BigUint::ZERO);
        for cell in row {
            let (least, most) = (cell.copies.least as usize, cell.copies.most);
            // Allow any number of copies, subtract the ways with too many, and add required ones.
            for remainder in cell.units..length {
                watch.report_at(remainder, length)?;
                let (lower, upper) = table.split_at_mut(remainder);
                upper[0] += &lower[remainder - cell.units];
            }
            let too_many = (most as usize + 1 - least) * cell.units;
            for remainder in (too_many..length).rev().take_while(|_| most != ANY_NUMBER) {
                let (lower, upper) = table.split_at_mut(remainder);
                upper[0] -= &lower[remainder - too_many];
            }
            let shift = length.min(least * cell.units);
            table.rotate_right(shift);
            table[..shift].fill(BigUint::ZERO);
        }
    }
    Ok(table.into_iter().nth(whole).unwrap_or_default())
}
