//! One solution, and its place in the tree.

mod arithmetical_structure;
mod array;
pub(crate) mod array_json;
mod lineage;
mod plain;
mod record;
mod representation;
mod used_cells;

pub use arithmetical_structure::ArithmeticalStructure;
pub(crate) use lineage::{Descent, sure};
pub(crate) use plain::{Fraction, add_copies, sum};
pub(crate) use record::FIELD_NAMES;
pub use record::Record;
pub(crate) use representation::{Form, sum_is_not};
pub use representation::{Solution, witness};
pub(crate) use used_cells::UsedCells;
