//! Finds one match, or a proved optimum, for `find` and `exists`. That can be far quicker than a
//! count, since a narrower search or a construction is enough for a yes. Only a full search or an
//! evident obstacle gives a no: see "Whether there is a solution" and "Sets and targets" in
//! `docs/mathematics.md`.
//!
//! An optimum comes from asking for ever less, until the answer is no. For 4/13 with distinct
//! terms, 1/4 + 1/20 + 1/130 has the fewest terms, and 1/6 + 1/13 + 1/26 + 1/39 the least largest
//! denominator. Memory keeps to the budget, but time has no bound: an undecided search goes on.
//!
//! `answers` combines the k of a filter. For one k, `witness` finds any match and `optimum`
//! improves it. In a set, `portfolio` takes turns among searches and `constructions`. `galloping`
//! raises a bound on the denominators, for both `portfolio` and `optimum`.

mod answers;
mod constructions;
mod galloping;
mod optimum;
mod portfolio;
mod witness;

pub(crate) use answers::{Existence, LeastN};
pub use answers::{Least, exists, find};
