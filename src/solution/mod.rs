//! One solution, and its place in the tree.
//!
//! `representation.rs` defines [`Solution`], and `lineage.rs` finds its parent, children and
//! ancestors. `array.rs` lays a solution out as a table of counts, and `array_json.rs` writes and
//! reads the text that a catalogue stores.

mod array;
pub(crate) mod array_json;
mod lineage;
mod representation;

pub(crate) use array::UsedCells;
pub use lineage::Record;
pub(crate) use lineage::{Descent, FIELD_NAMES, unwrap_unlimited};
pub use representation::{ArithmeticalStructure, Solution, witness};
pub(crate) use representation::{Form, Fraction, add_copies, sum, sum_is_not};
