//! The file itself: opening it, its format, and what it says that it holds.

pub(crate) mod connect;
pub(crate) mod connection;
pub(crate) mod contents;
pub(crate) mod definitions;
pub(crate) mod diagnosis;
pub(crate) mod feed;
mod header;
pub(crate) mod integrity;
pub(crate) mod lock;
pub(crate) mod math_functions;
pub(crate) mod paths;
pub(crate) mod pool;
pub(crate) mod records;
mod recovery;
pub(crate) mod schema;
pub(crate) mod snapshot;
pub(crate) mod stored_values;

pub(crate) mod used_cells;
