//! Counts by k and n.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::K;

/// The number of matches for each k and n.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CountTable {
    pub(crate) ks: Vec<K>,
    pub(crate) ns: Vec<u32>,
    pub(crate) counts: BTreeMap<(K, u32), BigUint>,
}

impl CountTable {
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
        self.counts.get(&(k, n))
    }

    /// The sum of the known counts.
    pub fn total(&self) -> BigUint {
        self.counts.values().sum()
    }
}
