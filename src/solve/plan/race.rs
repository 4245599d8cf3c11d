//! The two searches for a diagram, taking turns.
//!
//! Neither's cost is known in advance. So the one that has cost least goes next, until one is done.

use crate::family::{Advised, Refusal};
use crate::methods::constraints::Conditions;
use crate::methods::diagram::Found;
use crate::methods::{ascending, prime_powers};
use crate::runtime::{Error, Steps, Watch};

pub(super) struct Race<'a> {
    pub conditions: &'a Conditions,
    /// Ascending, and not empty.
    pub ns: &'a [u32],
    pub only_counts: bool,
    /// A search that would cost more drops out.
    pub most_cost: Steps,
}

pub(crate) fn unless_too_large<T>(result: Advised<T>) -> Advised<Option<T>> {
    match result {
        Err(Refusal { error: Error::Limit(_), .. }) => Ok(None),
        other => other.map(Some),
    }
}

impl Race<'_> {
    /// The search by prime powers starts only once the ascending one has met the bound, so a bound
    /// that is never met costs nothing. If both drop out, it fails with [`Error::Limit`].
    pub fn run(&self, watch: &Watch) -> Advised<Found> {
        let Self { conditions, ns, only_counts, most_cost } = *self;
        let mut searches = vec![ascending::search(conditions, ns, only_counts, watch)?];
        let (mut rival_waits, mut refusal) = (conditions.is_finite(), too_slow());
        loop {
            searches.retain(|search| search.cost() <= most_cost);
            if rival_waits && searches.iter().all(|search| search.has_met_the_end()) {
                rival_waits = false;
                let rival = prime_powers::search(conditions, ns.last().map(|&n| 0..=n), watch);
                searches.extend(unless_too_large(rival)?);
            }
            searches.sort_by(|a, b| b.cost().total_cmp(&a.cost()));
            let Some(mut search) = searches.pop() else { return Err(refusal) };
            match search.advance(watch) {
                Ok(None) => searches.push(search),
                Ok(Some(found)) => return Ok(found),
                Err(shortage)
                    if shortage.is_for_memory() && only_counts && !searches.is_empty() =>
                {
                    drop((search, searches));
                    return self.one_after_the_other(watch);
                }
                Err(limit @ Refusal { error: Error::Limit(_), .. }) => refusal = limit,
                Err(other) => return Err(other),
            }
        }
    }

    /// An ascending count never runs out of memory, so it would keep its share from its rival for
    /// good. This gives each all of it, first the one that cannot do with less.
    fn one_after_the_other(&self, watch: &Watch) -> Advised<Found> {
        let Self { conditions, ns, most_cost, .. } = *self;
        let sweep = prime_powers::search(conditions, ns.last().map(|&n| 0..=n), watch);
        let swept = sweep.and_then(|mut sweep| sweep.finish_within(most_cost, watch));
        if let Some(found) = unless_too_large(swept)?.flatten() {
            return Ok(found);
        }
        let mut search = ascending::search(conditions, ns, true, watch)?;
        search.finish_within(most_cost, watch)?.ok_or_else(too_slow)
    }
}

fn too_slow() -> Refusal {
    Error::Limit("no search is quick enough".into()).into()
}
