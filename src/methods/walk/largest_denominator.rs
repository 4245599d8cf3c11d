//! How large a denominator can get in so many terms.
//!
//! Every term but 1/1 was made by a move, from terms that were there before. So the fewest terms
//! that a solution needs to use a cell follow from those for the row below.

use num_bigint::BigUint;

use crate::methods::constraints::Region;
use crate::paper::{Cell, EMPTY_ROW, Moves, Row, Tip};

/// No solution of the region with at most `max_n` terms has a larger denominator.
pub(crate) fn largest_denominator(region: Region, max_n: u32) -> BigUint {
    let (k, moves) = (region.k, Moves::new(region.k));
    let mut largest = Cell { row: 0, column: 0 };
    let mut fewest = [1, u32::MAX, u32::MAX];
    for row in 0.. {
        let mut above = [u32::MAX; 3];
        // No move takes two terms from one cell. In this order, a cell is final before it is used.
        for taken in [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 1, 1]] {
            let before = columns(taken).map(|column| fewest[column]).max().unwrap_or(0);
            for expansion in moves.expansions() {
                let tip = Tip { row, top: taken, below: EMPTY_ROW };
                let is_within = |child: &Tip| region.ceiling.admits(child.largest_cell(k));
                let Some(child) = moves.expand(tip, expansion).filter(is_within) else { continue };
                let made = if child.row == row { &mut fewest } else { &mut above };
                for column in columns(child.top) {
                    made[column] = made[column].min(before.saturating_add(expansion.growth));
                }
            }
        }
        let Some(column) = fewest.iter().rposition(|&terms| terms <= max_n) else { break };
        largest = std::cmp::max_by_key(largest, Cell { row, column }, |cell| cell.rank(k));
        fewest = above;
    }
    largest.denominator(k)
}

fn columns(row: Row) -> impl Iterator<Item = usize> {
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
