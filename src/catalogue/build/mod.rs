//! Creating, extending and resuming a catalogue.

mod denominators;
mod estimate;
mod feed;
mod flusher;
pub(crate) mod level_sizes;
mod options;
mod plan;
mod row_size;
mod rows;
pub(super) mod suggestion;
mod write;

pub use estimate::Estimate;
pub use options::{Build, BuildSummary};

pub(crate) use plan::Wanted;
