//! The arithmetical structure on the complete graph that a solution gives.

use num_bigint::BigUint;

use super::representation::Solution;

/// Labels on the vertices of K_n such that d_i r_i is the sum of all other r_j.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ArithmeticalStructure {
    /// lcm(x_1, …, x_n) / x_i, in the order of the denominators.
    pub r: Vec<BigUint>,
    /// x_i − 1, in the order of the denominators.
    pub d: Vec<BigUint>,
}

impl Solution {
    /// The arithmetical structure on K_n that corresponds to this solution. With another target
    /// than 1 there is none, and both lists are empty.
    pub fn arithmetical_structure(&self) -> ArithmeticalStructure {
        let denominators = if self.target().is_one() { self.denominators() } else { Vec::new() };
        let lcm = self.lcm();
        ArithmeticalStructure {
            r: denominators.iter().map(|x| &lcm / x).collect(),
            d: denominators.into_iter().map(|x| x - 1u32).collect(),
        }
    }
}
