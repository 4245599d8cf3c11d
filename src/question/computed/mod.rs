//! Answers with no file: counts, lists, samples and witnesses.

pub(crate) mod existence;
pub(super) mod finding;
pub(super) mod listing;
pub(super) mod sampler;
pub(crate) mod walking;
pub(super) mod whole;
