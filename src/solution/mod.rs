//! One solution, and its place in the tree.

mod array;
pub(crate) mod array_json;
mod lineage;
mod representation;

pub(crate) use array::UsedCells;
pub use lineage::Record;
pub(crate) use lineage::{Descent, FIELD_NAMES, sure};
pub use representation::{ArithmeticalStructure, Solution, witness};
pub(crate) use representation::{Form, Fraction, add_copies, sum, sum_is_not};
