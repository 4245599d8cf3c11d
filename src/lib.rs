//! Solutions of 1/x_1 + … + 1/x_n = 1 in integers 2^a k^b with a ≤ 2.

mod catalogue;
mod error;
mod limits;
mod math;
mod text;

pub use catalogue::{
    Answer, Build, BuildSummary, Catalogue, Coverage, Estimate, Fault, Progress, Report,
};
pub use error::{Error, FileProblem, Result};
pub use math::{
    ArithmeticalStructure, Bound, CountTable, Filter, K, Move, Record, Sampler, Scope, Shard,
    Solution, Solutions, count, least_nontrivial_n, table, witness,
};
pub use num_bigint::BigUint;
