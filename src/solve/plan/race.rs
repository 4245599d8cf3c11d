//! Races the two searches that can answer a question about a product of powers: the ascending
//! search, and the search by prime powers, which needs finitely many denominators.
//!
//! Neither's cost is known in advance. So they take turns on one thread, and the one that has cost
//! least so far goes next, until one is done. `products.rs` sets up the race.

use crate::family::Advised;
use crate::methods::constraints::Conditions;
use crate::methods::diagram::Found;
use crate::methods::{Outcome, ascending, prime_powers};
use crate::runtime::{MayLackMemory, Steps, Watch};

/// What the two searches are asked for, and how much each may spend.
pub(super) struct Race<'a> {
    pub conditions: &'a Conditions,
    /// The numbers of terms: ascending, and not empty.
    pub ns: &'a [u32],
    /// Whether the ascending search may return counts in place of a diagram, which saves memory.
    pub only_counts: bool,
    /// A search drops out once it has cost more than this.
    pub most_cost: Steps,
}

impl Race<'_> {
    pub fn run(&self, watch: &Watch) -> Advised<Outcome<Found>> {
        Outcome::attempt(|| self.take_turns(watch))
    }

    /// Interleaves the searches. The one by prime powers joins only when the ascending one has come
    /// to the last denominator or dropped out, so a bound that is never met costs nothing.
    fn take_turns(&self, watch: &Watch) -> Advised<Outcome<Found>> {
        let Self { conditions, ns, only_counts, most_cost } = *self;
        let mut searches = vec![ascending::search(conditions, ns, only_counts, watch)?];
        let mut rival_waits = conditions.is_finite();
        let mut is_out_of_steps = false;
        let mut last_to_drop_out = Outcome::OutOfSteps;
        loop {
            is_out_of_steps |= searches.iter().any(|search| search.cost() > most_cost);
            searches.retain(|search| search.cost() <= most_cost);
            if rival_waits && searches.iter().all(|search| search.has_all_denominators()) {
                rival_waits = false;
                let rival = prime_powers::search(conditions, ns.last().map(|&n| 0..=n), watch);
                searches.extend(Outcome::of(rival)?.found());
            }
            searches.sort_by(|a, b| b.cost().total_cmp(&a.cost()));
            let Some(mut search) = searches.pop() else {
                return Ok(if is_out_of_steps { Outcome::OutOfSteps } else { last_to_drop_out });
            };
            match search.advance(watch)? {
                // One turn was not enough, so the search stays in the race.
                Outcome::OutOfSteps => searches.push(search),
                Outcome::TooLarge(shortage)
                    if shortage.is_for_memory() && only_counts && !searches.is_empty() =>
                {
                    drop((search, searches));
                    return self.one_after_the_other(watch);
                }
                too_large @ Outcome::TooLarge(_) => last_to_drop_out = too_large,
                settled => return Ok(settled),
            }
        }
    }

    /// Starts again and gives each search all the memory, first the one by prime powers. Short of
    /// memory, an ascending count slows down but never gives up, so it would starve its rival.
    fn one_after_the_other(&self, watch: &Watch) -> Advised<Outcome<Found>> {
        let Self { conditions, ns, most_cost, .. } = *self;
        let swept_ns = ns.last().map(|&n| 0..=n);
        match prime_powers::search_within(conditions, swept_ns, most_cost, watch)? {
            found @ Outcome::Found(_) => Ok(found),
            _ => ascending::search(conditions, ns, true, watch)?.finish_within(most_cost, watch),
        }
    }
}
