//! Counting and sampling. Nothing here uses a move, so it is an independent check of the tree.

pub(crate) mod counter;
pub(crate) mod reach;
pub(crate) mod sampler;
