//! Creating, extending and resuming a catalogue.

mod batch;
mod estimate;
mod feed;
mod flusher;
mod generate;
pub(super) mod level_sizes;
mod options;
mod plan;
pub(super) mod suggestion;
mod write;

pub use estimate::Estimate;
pub use options::{Build, BuildSummary};

pub(crate) use plan::Wanted;
