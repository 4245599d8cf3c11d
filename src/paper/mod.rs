//! Louwsma's paper, arXiv:2402.09515, and nothing else: the solutions of 1/x₁ + … + 1/xₙ = 1 whose
//! denominators are 2^a k^b with a ≤ 2.
//!
//! Read it in the paper's order. [`mod@array`] writes a solution as a table of counts, and
//! [`moves`] turns one solution into another. [`algorithm`] walks the tree that the moves make, and
//! [`theorem`] says which k and n have a nontrivial solution.

mod algorithm;
mod array;
mod moves;
mod theorem;

pub(crate) use algorithm::{Node, PendingNodes, walk_order};
pub(crate) use array::{
    COLUMN_UNITS, Cell, EMPTY_ROW, Row, Tip, repeats_a_term, sums_to_one, term_count, units,
};
pub(crate) use moves::{Moves, Reduction, Rule, rules};
pub use theorem::least_nontrivial_n;
pub(crate) use theorem::witness_array;
