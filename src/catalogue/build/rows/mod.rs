//! Making the rows of each level, on several cores, in the order of their ids.

pub(super) mod batch;
pub(super) mod generate;
mod other_families;
mod paper;
