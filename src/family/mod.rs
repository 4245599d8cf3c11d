//! Which solutions are meant: their denominators, their target, their scope and their shard. Also
//! the priority reduction for any product, and advice, which names another question to ask.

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
pub(crate) use denominators::Kind;
pub use equation::Target;
pub(crate) use equation::{Equation, Ratio};
pub use k::K;
pub use move_id::Move;
pub(crate) use primes::{Factors, SMALL_PRIMES, factors, product};
pub(crate) use reduction::Reducer;
pub use scope::{Bound, Scope};
pub(crate) use set::{Candidates, Condition, ENDLESS, Primes, Run, Set};
pub use shard::Shard;
