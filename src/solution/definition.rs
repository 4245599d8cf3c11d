//! A solution: a k and an array whose terms sum to 1.

use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;

use crate::limits::{MAX_NUMBER_BITS, check_term_count};
use crate::paper::array::{
    Cell, EMPTY_ROW, Row, Tip, repeats_a_term, sums_to_one, term_count, units,
};
use crate::paper::theorem::witness_array;
use crate::{Error, K, Result};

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
    pub(crate) k: K,
    pub(crate) rows: Vec<Row>,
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

pub(crate) fn sum_is_not_one(numerator: &BigUint, denominator: &BigUint) -> Error {
    let common = numerator.gcd(denominator);
    let sum = format!("{}/{}", numerator / &common, denominator / &common);
    Error::NotASolution(format!("the sum is {}, not 1", sum.strip_suffix("/1").unwrap_or(&sum)))
}

/// The nontrivial solution with `n` terms that the proof of the theorem constructs.
///
/// `None` if `n` is below [`least_nontrivial_n`](crate::least_nontrivial_n) or above the limit of 10,000 terms.
///
/// ```
/// use unitfrac::{K, witness};
/// assert_eq!(witness(K::new(5)?, 4).unwrap().to_string(), "1/2 + 1/4 + 1/5 + 1/20");
/// assert_eq!(witness(K::new(5)?, 3), None);
/// # Ok::<(), unitfrac::Error>(())
/// ```
pub fn witness(k: K, n: u64) -> Option<Solution> {
    Some(Solution { k, rows: witness_array(k, check_term_count(n).ok()?)? })
}
