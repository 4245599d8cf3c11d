//! Solutions of 1/x_1 + … + 1/x_n = 1 in integers 2^a k^b with a ≤ 2.

mod catalogue;
mod cli;
mod error;
mod input;
mod limits;
mod math;
mod render;
mod text;
mod web;

pub use catalogue::{
    Answer, Build, BuildSummary, Catalogue, Coverage, Estimate, Fault, Progress, Report,
};
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use error::{Error, FileProblem, Result};
pub use math::{
    ArithmeticalStructure, Bound, CountTable, Filter, K, Move, Record, Sampler, Scope, Shard,
    Solution, Solutions, count, least_nontrivial_n, table, witness,
};
pub use num_bigint::BigUint;
