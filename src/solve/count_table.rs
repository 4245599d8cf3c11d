//! [`CountTable`] holds the number of matches, or an extreme of their denominators, for each base k
//! (a column) and number of terms n (a row). One read from a catalogue may have unknown cells.

use num_bigint::BigUint;

use crate::family::{Equation, K};

static ZERO: BigUint = BigUint::ZERO;

/// What a table says of the matches with one k and n. Every statistic is 0 if nothing matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statistic {
    /// The number of matches.
    #[default]
    Count,
    /// The least value that the largest denominator of a match takes.
    Least,
    /// The greatest value that the largest denominator of a match takes.
    Largest,
}

/// The number of matches for each k and n, or another [`Statistic`] of them.
#[derive(Clone, Debug)]
pub struct CountTable {
    pub(crate) statistic: Statistic,
    pub(crate) equation: Equation,
    ks: Vec<K>,
    ns: Vec<u32>,
    columns: Vec<Column>,
}

#[derive(Clone, Debug)]
struct Column {
    /// The values for a prefix of the rows.
    counts: Vec<BigUint>,
    /// Whether the values in the later rows are 0. If not, they are unknown.
    rest_is_zero: bool,
}

impl CountTable {
    /// Starts a table whose columns are still to be pushed, one for each k.
    pub(crate) fn new(equation: Equation, statistic: Statistic, ks: Vec<K>, ns: Vec<u32>) -> Self {
        Self { statistic, equation, ks, ns, columns: Vec::new() }
    }

    /// Adds the column of the next k. Rows past `counts` are 0 if `rest_is_zero`, and else unknown.
    pub(crate) fn push_column(&mut self, counts: Vec<BigUint>, rest_is_zero: bool) {
        self.columns.push(Column { counts, rest_is_zero });
    }

    /// Returns the k of the columns, ascending.
    pub fn ks(&self) -> &[K] {
        &self.ks
    }

    /// Returns the n of the rows, ascending.
    pub fn ns(&self) -> &[u32] {
        &self.ns
    }

    /// Returns the value for `k` and `n`. `None` means that it is not known, never that it is 0.
    pub fn get(&self, k: K, n: u32) -> Option<&BigUint> {
        let column = self.columns.get(self.ks.binary_search(&k).ok()?)?;
        column.counts.get(self.ns.binary_search(&n).ok()?).or(column.rest_is_zero.then_some(&ZERO))
    }

    /// Returns the sum of the known values.
    pub fn total(&self) -> BigUint {
        self.columns.iter().flat_map(|column| &column.counts).sum()
    }
}
