//! The theorem of Louwsma's paper on which k and n have a *nontrivial* solution: one with n terms,
//! of which some denominator 2^a k^b has b > 0. Its proof constructs one, and so does this file.

use super::array::Row;
use crate::family::K;

/// The least n for which `k` has a nontrivial solution. Every larger n has one too.
pub fn least_nontrivial_n(k: K) -> u64 {
    let k = u64::from(k.get());
    // The two terms of row 0 in `witness_array`, and the ⌊k/4⌋ + 0, 1, 1 or 2 of its top row.
    if k == 3 { 3 } else { (k + [8, 11, 10, 13][(k % 4) as usize]) / 4 }
}

/// The proof's solution with `n` terms, if any, as the counts of k^b, 2k^b and 4k^b for each b.
pub(crate) fn witness_array(k: K, n: u32) -> Option<Vec<Row>> {
    if u64::from(n) < least_nontrivial_n(k) {
        return None;
    }
    if (k.get(), n) == (3, 3) {
        return Some(vec![[0, 1, 0], [1, 1, 0]]);
    }
    // Row 0 is 1/2 + 1/4, a unit short of 1, where the unit of row b is 1/(4k^b). The top row sums
    // to k units and each middle row to k − 1, so every row carries one unit to the row below.
    let q = k.get() / 4;
    let (middle, top): (Row, Row) = match k.get() % 4 {
        0 => ([q - 1, 1, 1], [q, 0, 0]),
        1 => ([q, 0, 0], [q, 0, 1]),
        2 => ([q, 0, 1], [q, 1, 0]),
        _ => ([q, 1, 0], [q, 1, 1]),
    };
    let spare = n - 2 - top.iter().sum::<u32>();
    let per_row = middle.iter().sum::<u32>();
    let mut rows = vec![[0, 1, 1]];
    rows.extend(std::iter::repeat_n(middle, (spare / per_row) as usize));
    // Move 1 splits one term of the top row for each term still missing.
    let splits = spare % per_row;
    rows.push([top[0] - splits, top[1] + 2 * splits, top[2]]);
    Some(rows)
}
