//! The file itself: opening it, its format, and what it says that it holds.

pub(crate) mod connect;
pub(crate) mod contents;
pub(crate) mod diagnosis;
mod math_functions;
pub(crate) mod records;
pub(crate) mod schema;
pub(crate) mod snapshot;
pub(crate) mod stored_values;

pub(crate) mod used_cells;
