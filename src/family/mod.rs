//! The types that say which solutions are meant.
//!
//! A [`Family`] (`denominators.rs`) is a product of powers (`bases.rs`) or a set (`set.rs`). With a
//! [`Target`] it makes an [`Equation`], and a [`Scope`] and a [`Shard`] select among the solutions.
//! `reduction.rs` takes a solution of any product one step towards 1/1, by the searches in
//! `zero_sum.rs` and `divisors.rs`. `advice.rs` describes what to ask when a question is refused.

mod advice;
mod bases;
mod cofactors;
mod denominators;
mod divisors;
mod equation;
mod k;
mod move_id;
mod primes;
mod reduction;
mod scope;
mod set;
mod shard;
mod zero_sum;

pub(crate) use advice::{Advised, Computation, Refusal, Remedy, SuggestedBuild};
pub(crate) use bases::{Ascending, Bases, Exponents, NO_CAP, Term};
pub(crate) use cofactors::Cofactors;
pub use denominators::Family;
pub(crate) use denominators::FamilyKind;
pub use equation::Target;
pub(crate) use equation::{Equation, Ratio};
pub use k::K;
pub use move_id::Move;
pub(crate) use primes::{Factors, SMALL_PRIMES, factors, product};
pub(crate) use reduction::Reducer;
pub(crate) use scope::TypedBound;
pub use scope::{Bound, Scope};
pub(crate) use set::{Candidates, Condition, ENDLESS, Primes, Run, Set};
pub use shard::Shard;
