//! A solution: a k and an array whose terms sum to 1.

use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;

use super::cell::{Cell, EMPTY_ROW, Row, repeats_a_term, term_count, units};
use super::moves::{Move, Moves};
use super::node::{Node, Tip};
use super::{K, check_term_count};
use crate::limits::{MAX_NUMBER_BITS, MAX_TERMS};
use crate::{Error, Result};

/// A solution of 1/x_1 + … + 1/x_n = 1 with each x_i = 2^a k^b, a ≤ 2, and n ≤ 10,000.
///
/// It is held as the paper's array: `multiplicities()[b][a]` is how often 2^a k^b occurs.
///
/// ```
/// use unitfrac::{K, Solution};
/// let solution = Solution::new(K::new(3)?, vec![[0, 1, 0], [1, 1, 0]])?;
/// assert_eq!(solution.to_string(), "1/2 + 1/3 + 1/6");
/// let (by, parent) = solution.parent().unwrap();
/// assert_eq!((by.id(), parent.to_string().as_str()), (4, "2/2"));
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Solution {
    pub(super) k: K,
    pub(super) rows: Vec<Row>,
}

impl Solution {
    /// Checks that the array, given row 0 first, sums to exactly 1.
    pub fn new(k: K, mut multiplicities: Vec<[u32; 3]>) -> Result<Self> {
        while multiplicities.last() == Some(&EMPTY_ROW) {
            multiplicities.pop();
        }
        check_term_count(multiplicities.iter().copied().map(term_count).sum())?;
        if sums_to_one(k, &multiplicities) {
            Ok(Self { k, rows: multiplicities })
        } else {
            Err(wrong_sum(k, &multiplicities))
        }
    }

    /// The solution 1/1, from which all others grow.
    pub fn root(k: K) -> Self {
        Self { k, rows: vec![[1, 0, 0]] }
    }

    /// The base of the denominators.
    pub fn k(&self) -> K {
        self.k
    }

    /// The number of terms.
    pub fn n(&self) -> u32 {
        self.rows.as_flattened().iter().sum()
    }

    /// The array, row 0 first. Only its last row is sure not to be all zero.
    pub fn multiplicities(&self) -> &[[u32; 3]] {
        &self.rows
    }

    pub(crate) fn into_multiplicities(self) -> Vec<Row> {
        self.rows
    }

    /// Whether no denominator repeats.
    pub fn is_distinct(&self) -> bool {
        !self.rows.iter().copied().any(repeats_a_term)
    }

    /// Whether every denominator is 1, 2 or 4.
    pub fn is_trivial(&self) -> bool {
        self.rows.len() == 1
    }

    /// The n denominators, ascending, with repeats.
    pub fn denominators(&self) -> Vec<BigUint> {
        self.terms()
            .flat_map(|(cell, count)| std::iter::repeat_n(cell.denominator(self.k), count as usize))
            .collect()
    }

    /// The largest denominator.
    pub fn max_denominator(&self) -> BigUint {
        Tip::of(&self.rows).largest_cell(self.k).denominator(self.k)
    }

    /// The priority reduction and its move. The root has none.
    pub fn parent(&self) -> Option<(Move, Self)> {
        let mut parent = self.clone();
        let reduction = Moves::new(self.k).reduce(&mut parent.rows)?;
        Some((reduction.id, parent))
    }

    /// The priority expansions of at most 10,000 terms and their moves, in the order of the walk.
    pub fn children(&self) -> Vec<(Move, Self)> {
        let moves = Moves::new(self.k);
        let children = Node::of(self, 0).children(&moves, MAX_TERMS);
        children
            .filter_map(|node| {
                let mut child = self.clone();
                node.write_into(&mut child.rows);
                Some((node.move_id?, child))
            })
            .collect()
    }

    /// The number of moves from the root.
    pub fn depth(&self) -> u32 {
        let (moves, mut rows) = (Moves::new(self.k), self.rows.clone());
        std::iter::from_fn(|| moves.reduce(&mut rows)).map(|_| 1).sum()
    }

    /// Whether [`children`](Self::children) leaves one out for having too many terms.
    pub(crate) fn has_children_past_limit(&self) -> bool {
        let moves = Moves::new(self.k);
        Node::of(self, 0).children(&moves, u32::MAX).any(|child| child.n > MAX_TERMS)
    }

    /// Each different denominator and how often it occurs, ascending.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (Cell, u32)> {
        Cell::ascending(self.k, self.rows.len())
            .map(|cell| (cell, self.rows[cell.row][cell.column]))
            .filter(|&(_, count)| count > 0)
    }

    #[inline]
    pub(crate) fn multiplicity(&self, cell: Cell) -> u32 {
        self.rows.get(cell.row).map_or(0, |row| row[cell.column])
    }
}

/// Writes `1/2 + 1/3 + 1/6`, or `2/4 + 3/6` where denominators repeat.
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (cell, count)) in self.terms().enumerate() {
            let plus = if index > 0 { " + " } else { "" };
            write!(f, "{plus}{count}/{}", cell.denominator(self.k))?;
        }
        Ok(())
    }
}

/// Exact without big numbers: from the top down, each row must carry whole units into the next.
pub(super) fn sums_to_one(k: K, rows: &[Row]) -> bool {
    let Some((&bottom, upper)) = rows.split_first() else { return false };
    let carry = upper.iter().rev().try_fold(0, |carry, &row| {
        let (whole, rest) = (units(row) + carry).div_rem(&u64::from(k.get()));
        (rest == 0).then_some(whole)
    });
    carry.is_some_and(|carry| units(bottom) + carry == 4)
}

fn wrong_sum(k: K, rows: &[Row]) -> Error {
    if rows.len() as f64 * f64::from(k.get()).log2() > MAX_NUMBER_BITS as f64 {
        return Error::Limit(format!(
            "an array of {} rows has denominators past the limit of 2^{MAX_NUMBER_BITS}",
            rows.len()
        ));
    }
    let numerator = rows.iter().fold(BigUint::ZERO, |sum, &row| sum * k.get() + units(row));
    let finest = Cell { row: rows.len().saturating_sub(1), column: 2 };
    sum_is_not_one(&numerator, &finest.denominator(k))
}

pub(super) fn sum_is_not_one(numerator: &BigUint, denominator: &BigUint) -> Error {
    let common = numerator.gcd(denominator);
    let sum = format!("{}/{}", numerator / &common, denominator / &common);
    Error::NotASolution(format!("the sum is {}, not 1", sum.strip_suffix("/1").unwrap_or(&sum)))
}
