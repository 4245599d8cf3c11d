//! Louwsma's paper, arXiv:2402.09515, and nothing else. Read it in the paper's order: [`mod@array`],
//! [`moves`], [`algorithm`], [`theorem`].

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
