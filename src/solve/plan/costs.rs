//! The costs, in steps of about a nanosecond, that pick a method. They are frozen: do not retune.
//!
//! Each method meets the matches in an order of its own, and people cite shards of lists, seeded
//! samples and witnesses. A cost that moved would give some question to another method, and so
//! change those. `tests/cli/orders.rs` pins them with questions on both sides of each choice.
//!
//! The costs that the methods report are frozen for the same reason: `Search::cost`, the forecast
//! of the search by divisors, and the counter's `steps_per_entry`. The allowances in `solve/find/`
//! are not. The last three costs here apply only to choices in which no order shows.

use crate::runtime::Steps;

/// The counter (`methods/rows/`) is used at once up to this cost, as a search could save little.
pub(super) const CHEAP_COUNTER: Steps = 2e5;

/// A sweep (a search by prime powers) gets this much before the search by divisors is forecast.
pub(super) const CHEAP_SWEEP: Steps = 5e6;

/// A search of unknown cost gets this share of the known cost of the counter or divisor search.
pub(super) const SHARE_OF_RIVAL: f64 = 0.25;

/// The most steps that a search gets before the counter takes over.
pub(super) const LONGEST_RACE: Steps = 2e9;

/// A method that finds a witness within this is used before any narrower question is tried.
pub(super) const QUICK_WITNESS: Steps = 5e6;

/// The most steps that a sweep gets in a sharded count, where every shard repeats the attempt.
pub(super) const SWEEP_OF_A_SHARD: Steps = 5e8;

/// The cost of setting up a sweep, for each pair of denominators: it works out a number for each
/// denominator, whose length grows with how many there are. Measured on `1..20000`.
pub(super) const SET_UP_A_PAIR: Steps = 4.0;

/// The cost of following one term of a listed solution into an ascending diagram.
pub(super) const FOLLOWING_A_TERM: Steps = 5.0;
