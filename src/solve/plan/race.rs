//! The two searches for a diagram, taking turns.
//!
//! Neither's cost is known in advance. So the one that has cost least goes next, until one is done.

use crate::family::Advised;
use crate::methods::constraints::Conditions;
use crate::methods::diagram::Found;
use crate::methods::{Outcome, ascending, prime_powers};
use crate::runtime::{Steps, Watch};

pub(super) struct Race<'a> {
    pub conditions: &'a Conditions,
    /// Ascending, and not empty.
    pub ns: &'a [u32],
    pub only_counts: bool,
    /// A search that would cost more drops out.
    pub most_cost: Steps,
}

impl Race<'_> {
    /// Runs the searches until one is done or both have dropped out.
    pub fn run(&self, watch: &Watch) -> Advised<Outcome<Found>> {
        Outcome::attempt(|| self.take_turns(watch))
    }

    /// The search by prime powers starts only once the ascending one has met the bound, so a bound
    /// that is never met costs nothing.
    fn take_turns(&self, watch: &Watch) -> Advised<Outcome<Found>> {
        let Self { conditions, ns, only_counts, most_cost } = *self;
        let mut searches = vec![ascending::search(conditions, ns, only_counts, watch)?];
        let (mut rival_waits, mut is_out_of_steps) = (conditions.is_finite(), false);
        let mut last_to_drop_out = Outcome::OutOfSteps;
        loop {
            is_out_of_steps |= searches.iter().any(|search| search.cost() > most_cost);
            searches.retain(|search| search.cost() <= most_cost);
            if rival_waits && searches.iter().all(|search| search.has_met_the_end()) {
                rival_waits = false;
                let rival = prime_powers::search(conditions, ns.last().map(|&n| 0..=n), watch);
                searches.extend(Outcome::of(rival)?.found());
            }
            searches.sort_by(|a, b| b.cost().total_cmp(&a.cost()));
            let Some(mut search) = searches.pop() else {
                return Ok(if is_out_of_steps { Outcome::OutOfSteps } else { last_to_drop_out });
            };
            match search.advance(watch)? {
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

    /// An ascending count never runs out of memory, so it would keep its share from its rival for
    /// good. This gives each all of it, first the one that cannot do with less.
    fn one_after_the_other(&self, watch: &Watch) -> Advised<Outcome<Found>> {
        let Self { conditions, ns, most_cost, .. } = *self;
        let swept_ns = ns.last().map(|&n| 0..=n);
        match prime_powers::search_within(conditions, swept_ns, most_cost, watch)? {
            found @ Outcome::Found(_) => Ok(found),
            _ => ascending::search(conditions, ns, true, watch)?.finish_within(most_cost, watch),
        }
    }
}
