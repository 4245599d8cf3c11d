//! Counts by k and n.

use num_bigint::BigUint;

use crate::family::{Equation, K};

static ZERO: BigUint = BigUint::ZERO;

/// What a table says of the matches with one k and n. Where there is none, each is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statistic {
    /// How many they are.
    #[default]
    Count,
    /// The least value of their largest denominator.
    Least,
    /// The greatest value of their largest denominator.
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
    /// For the first n of the table.
    counts: Vec<BigUint>,
    /// Whether the counts past those are known to be 0.
    rest_is_zero: bool,
}

impl CountTable {
    /// A table whose columns are still to be pushed, one for each k.
    pub(crate) fn new(equation: Equation, statistic: Statistic, ks: Vec<K>, ns: Vec<u32>) -> Self {
        Self { statistic, equation, ks, ns, columns: Vec::new() }
    }

    pub(crate) fn push_column(&mut self, counts: Vec<BigUint>, rest_is_zero: bool) {
        self.columns.push(Column { counts, rest_is_zero });
    }

    /// The k of the columns, ascending.
    pub fn ks(&self) -> &[K] {
        &self.ks
    }

    /// The n of the rows, ascending.
    pub fn ns(&self) -> &[u32] {
        &self.ns
    }

    /// One count. `None` means that it is not known, never that it is 0.
    pub fn get(&self, k: K, n: u32) -> Option<&BigUint> {
        let column = self.columns.get(self.ks.binary_search(&k).ok()?)?;
        column.counts.get(self.ns.binary_search(&n).ok()?).or(column.rest_is_zero.then_some(&ZERO))
    }

    /// The sum of the known counts.
    pub fn total(&self) -> BigUint {
        self.columns.iter().flat_map(|column| &column.counts).sum()
    }
}
