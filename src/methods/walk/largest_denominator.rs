//! Bounds the largest denominator in n terms, for the family 2^a k^b (a ≤ 2) of Louwsma's paper.
//!
//! A solution is an array, whose cell in row b and column a counts the terms 1/(2^a k^b). Each is
//! made from 1/1 by *moves*, which replace terms by smaller ones. So the fewest terms needed to use
//! a cell follow from those for the row below. This goes up the rows until all need more than n.

use num_bigint::BigUint;

use crate::methods::constraints::Region;
use crate::paper::{Cell, EMPTY_ROW, Moves, Row, Tip};

/// An upper bound on the denominators in the solutions of `region` with at most `max_n` terms.
pub(crate) fn largest_denominator(region: Region, max_n: u32) -> BigUint {
    let (k, moves) = (region.k, Moves::new(region.k));
    let mut largest = Cell { row: 0, column: 0 };
    // By column of the current row: the fewest terms in a solution that uses the cell.
    let mut fewest_terms = [1, u32::MAX, u32::MAX];
    for row in 0.. {
        let mut fewest_above = [u32::MAX; 3];
        // The terms that a move can take from a row: never two from one cell. In this order, a
        // cell's value is final before it is used.
        for taken in [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 1, 1]] {
            let before = used_columns(taken).map(|column| fewest_terms[column]).max().unwrap_or(0);
            for expansion in moves.expansions() {
                let tip = Tip { row, top: taken, below: EMPTY_ROW };
                let is_within = |child: &Tip| region.ceiling.admits(child.largest_cell(k));
                let Some(child) = moves.expand(tip, expansion).filter(is_within) else { continue };
                let updated = if child.row == row { &mut fewest_terms } else { &mut fewest_above };
                for column in used_columns(child.top) {
                    updated[column] = updated[column].min(before.saturating_add(expansion.growth));
                }
            }
        }
        let Some(column) = fewest_terms.iter().rposition(|&terms| terms <= max_n) else { break };
        largest = std::cmp::max_by_key(largest, Cell { row, column }, |cell| cell.rank(k));
        fewest_terms = fewest_above;
    }
    largest.denominator(k)
}

fn used_columns(row: Row) -> impl Iterator<Item = usize> {
    (0..3).filter(move |&column| row[column] > 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::{Bound, K, Scope};
    use crate::methods::walk::matches::Walk;

    #[test]
    fn it_is_the_largest_that_the_walk_meets() {
        for (k, last_n) in [(3, 9), (5, 10), (6, 11), (7, 12), (11, 16), (12, 16), (13, 16)] {
            for (max_n, bound) in (1..=last_n).flat_map(|n| [(n, None), (n, Some(150))]) {
                let scope = Scope { distinct: false, max_denominator: bound.map(Bound::from) };
                let region = scope.region(K::new(k).unwrap());
                let mut walk = Walk::from_root(region, max_n);
                let met = std::iter::from_fn(|| {
                    walk.advance().map(|_| walk.record().solution.max_denominator())
                });
                assert_eq!(Some(largest_denominator(region, max_n)), met.max(), "{k} {max_n}");
            }
        }
    }
}
