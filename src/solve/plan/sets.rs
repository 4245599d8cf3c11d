//! Picks the method for counts and lists in a set of denominators, such as the odd numbers.
//!
//! The *sweep* by prime powers builds a decision diagram of the matches. It needs finitely many
//! denominators, and its cost is not known in advance. The *search by divisors* needs the numbers
//! of terms n, and can forecast its cost. So the sweep goes first, for a share of that forecast.

use num_bigint::BigUint;
use num_traits::Zero;

use super::costs::{CHEAP_SWEEP, SET_UP_A_PAIR, SHARE_OF_RIVAL, SWEEP_OF_A_SHARD};
use super::method::{Listing, Method, pad_with_zeros};
use crate::family::{Advised, Remedy, Shard};
use crate::methods::constraints::SetConditions;
use crate::methods::diagram::Diagram;
use crate::methods::divisors::DivisorSearch;
use crate::methods::{Outcome, prime_powers};
use crate::runtime::{
    Error, MAX_LISTED_DENOMINATORS, MAX_TERMS, MayLackMemory, Steps, Watch, check_term_count,
    excerpt, grouped,
};
use crate::solve::question::MatchOrder;

/// The cost of setting up the largest sweep that is not refused.
const LONGEST_SET_UP: Steps = SET_UP_A_PAIR * MAX_LISTED_DENOMINATORS.pow(2) as Steps;

/// Picks the method for `ns`, which must be [useful](SetConditions::useful_ns): ascending, and
/// without the n that evidently have no match.
fn pick(
    conditions: &SetConditions,
    ns: &[u32],
    order: MatchOrder,
    watch: &Watch,
) -> Advised<Method> {
    let (Some(&first), Some(&last)) = (ns.first(), ns.last()) else {
        return Diagram::empty(watch).map(Method::Diagram);
    };
    let search = || DivisorSearch::new(conditions, ns, watch);
    let candidates = conditions.indexes();
    let set_up = SET_UP_A_PAIR * ((candidates.end - candidates.start) as Steps).powi(2);
    // Skip a sweep whose set-up alone costs more than the whole search. The methods meet the
    // matches in different orders, so this is only for callers that show no order.
    if order == MatchOrder::Free && conditions.is_finite() && set_up > CHEAP_SWEEP {
        let search = search()?;
        if search.forecast <= set_up.min(LONGEST_SET_UP) {
            return Ok(Method::Divisors(search));
        }
    }
    let sweep = || Outcome::of(prime_powers::search(conditions, Some(first..=last), watch));
    let Some(Outcome::Found(mut sweep)) = conditions.is_finite().then(sweep).transpose()? else {
        return search()?.unless_hopeless().map(Method::Divisors);
    };
    let mut swept = sweep.finish_within(CHEAP_SWEEP, watch)?;
    let mut rival = None;
    if let Outcome::OutOfSteps = swept {
        swept = sweep.finish_within(rival.insert(search()?).forecast * SHARE_OF_RIVAL, watch)?;
    }
    drop(sweep);
    let refusal = match swept {
        Outcome::Found(found) => {
            return found.diagram().restrict(&conditions.demands(), watch).map(Method::Diagram);
        }
        Outcome::TooLarge(refusal) if refusal.is_for_memory() => Some(refusal),
        Outcome::TooLarge(refusal) => return Err(refusal),
        _ => None,
    };
    let search = rival.map_or_else(search, Ok)?.unless_hopeless();
    // If neither method will do, report the sweep's lack of memory, where it had one.
    search.map(Method::Divisors).map_err(|hopeless| refusal.unwrap_or(hopeless))
}

/// Returns the n that have a match, if nothing can match or the required terms already sum to the
/// target. Otherwise returns `None`, or fails if the denominators are infinitely many.
fn evident_ns(conditions: &SetConditions) -> Advised<Option<Vec<u32>>> {
    if conditions.remainder().is_none_or(|remainder| remainder.numerator.is_zero()) {
        let n = check_term_count(conditions.demands().required_count());
        return Ok(Some(if conditions.remainder().is_some() { vec![n?] } else { Vec::new() }));
    }
    if !conditions.is_finite() {
        let family = excerpt(conditions.set);
        let why = format!(
            "the family {family} has infinitely many denominators, so its solutions may have no end"
        );
        return Err(Error::Invalid(why).advising([Remedy::NameNOrBound]));
    }
    Ok(None)
}

/// Sweeps for the diagram of the matches with any n, and returns it with the most terms in one.
fn diagram_over_all_n(conditions: &SetConditions, watch: &Watch) -> Advised<(Diagram, u32)> {
    let diagram = prime_powers::diagram(conditions, watch)?;
    match diagram.most_terms() {
        most if most <= MAX_TERMS.into() => Ok((diagram, most as u32)),
        most => {
            let (most, limit) = (grouped(most), grouped(MAX_TERMS));
            let why = format!("the solutions run to n = {most}, past the limit of {limit} terms");
            Err(Error::Limit(why).advising([Remedy::NameN]))
        }
    }
}

/// Returns the most terms in a match, or 0 if there is none.
pub(super) fn last_n(conditions: &SetConditions, watch: &Watch) -> Advised<u32> {
    match evident_ns(conditions)? {
        Some(ns) => Ok(ns.last().map_or(0, |&n| n)),
        None => Ok(diagram_over_all_n(conditions, watch)?.1),
    }
}

/// Counts the matches with any n in one sweep. `None` means that the counts by n should be summed.
pub(super) fn count_over_all_n(
    conditions: &SetConditions,
    watch: &Watch,
) -> Advised<Option<BigUint>> {
    evident_ns(conditions)?.is_none().then(|| prime_powers::count(conditions, watch)).transpose()
}

/// Returns a value for each of `ns`, such as a count, that `values` takes from the best method.
pub(super) fn by_n(
    conditions: &SetConditions,
    ns: &[u32],
    values: fn(Method, &[u32], &Watch) -> Advised<Vec<BigUint>>,
    watch: &Watch,
) -> Advised<Vec<BigUint>> {
    let useful = conditions.useful_ns(ns.iter().copied());
    let method = pick(conditions, &useful, MatchOrder::Free, watch)?;
    Ok(pad_with_zeros(ns, &useful, values(method, &useful, watch)?))
}

/// Returns one shard's counts for those of `ns` that may have a match, by the search by divisors.
/// `None` means that the work is not split: the sweep is the better method, or no n is left.
pub(super) fn counts_of_shard(
    conditions: &SetConditions,
    ns: &[u32],
    shard: Shard,
    watch: &Watch,
) -> Advised<Option<Vec<BigUint>>> {
    let useful = conditions.useful_ns(ns.iter().copied());
    let search = DivisorSearch::new(conditions, &useful, watch)?;
    let (Some(&first), Some(&last)) = (useful.first(), useful.last()) else { return Ok(None) };
    let allowance = SWEEP_OF_A_SHARD.min(search.forecast * SHARE_OF_RIVAL);
    let is_quickly_swept = |watch: &Watch| {
        let swept = prime_powers::search_within(conditions, Some(first..=last), allowance, watch);
        swept.map(|swept| swept.found().is_some())
    };
    if conditions.is_finite()
        && (search.is_hopeless() || watch.in_fixed_order("counting", is_quickly_swept)?)
    {
        return Ok(None);
    }
    let search = search.unless_hopeless()?.of_shard(shard, watch)?;
    Method::Divisors(search).counts(&useful, watch).map(Some)
}

/// Picks the method for a list of the matches with `ns` terms, or with any n if `ns` is empty.
pub(super) fn listing(
    conditions: &SetConditions,
    ns: &[u32],
    order: MatchOrder,
    watch: &Watch,
) -> Advised<Listing> {
    let ns = if ns.is_empty() { evident_ns(conditions)? } else { Some(ns.to_vec()) };
    let Some(ns) = ns.map(|ns| conditions.useful_ns(ns)) else {
        let (diagram, max_n) = diagram_over_all_n(conditions, watch)?;
        return Ok(Listing { method: Method::Diagram(diagram), ns: Vec::new(), max_n });
    };
    let max_n = ns.last().map_or(0, |&n| n);
    Ok(Listing { method: pick(conditions, &ns, order, watch)?, ns, max_n })
}
