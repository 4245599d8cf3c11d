//! The methods for counts and lists in a set: the sweep by prime powers, or the search by divisors.

use num_bigint::BigUint;
use num_traits::Zero;

use super::method::{Method, Ranks, spread};
use super::race::unless_too_large;
use crate::family::{Advised, Remedy, Shard};
use crate::methods::constraints::SetConditions;
use crate::methods::diagram::Diagram;
use crate::methods::divisors::{DivisorSearch, List, Summary};
use crate::methods::ranking::Ranked;
use crate::methods::{Tally, prime_powers};
use crate::runtime::{
    Error, MAX_LISTED_DENOMINATORS, MAX_TERMS, Steps, Watch, check_term_count, excerpt, grouped,
};
use crate::solve::question::{Ordering, Question};

/// A sweep that costs no more than this is used with no forecast of the other search.
const CHEAP: Steps = 5e6;

/// The least values for several n come from one sweep, if it costs no more than this.
const SHARED_SWEEP: Steps = 2e9;

/// Every part of a count tries the sweep, so it gets no more than this.
const SWEEP_OF_A_SHARD: Steps = 5e8;

/// Before its first step, a sweep works out a number for each denominator, and the length of those
/// grows with how many there are. Measured on `1..20000`.
const SET_UP_A_PAIR: Steps = 4.0;
const LONGEST_SET_UP: Steps = SET_UP_A_PAIR * MAX_LISTED_DENOMINATORS.pow(2) as Steps;

enum Picked {
    Diagram(Diagram),
    Search(DivisorSearch),
}

/// For useful n. The sweep's cost is not known in advance, so it gets a share of the forecast for
/// the search by divisors.
fn pick(conditions: &SetConditions, ns: &[u32], order: Ordering, watch: &Watch) -> Advised<Picked> {
    let (Some(&first), Some(&last)) = (ns.first(), ns.last()) else {
        return Diagram::empty(watch).map(Picked::Diagram);
    };
    let search = || DivisorSearch::new(conditions, ns, watch);
    let candidates = conditions.indexes();
    let set_up = SET_UP_A_PAIR * ((candidates.end - candidates.start) as Steps).powi(2);
    if order == Ordering::Free && conditions.is_finite() && set_up > CHEAP {
        let search = search()?;
        if search.forecast <= set_up.min(LONGEST_SET_UP) {
            return Ok(Picked::Search(search));
        }
    }
    let sweep =
        conditions.is_finite().then(|| prime_powers::search(conditions, Some(first..=last), watch));
    let Some(mut sweep) = unless_too_large(sweep.transpose())?.flatten() else {
        return search()?.unless_hopeless().map(Picked::Search);
    };
    let (mut swept, mut rival) = (sweep.finish_within(CHEAP, watch), None);
    if matches!(swept, Ok(None)) {
        swept = sweep.finish_within(rival.insert(search()?).forecast / 4.0, watch);
    }
    drop(sweep);
    let refusal = match swept {
        Ok(Some(found)) => {
            return found.diagram().restrict(&conditions.demands(), watch).map(Picked::Diagram);
        }
        Ok(None) => None,
        Err(refusal) if refusal.is_for_memory() => Some(refusal),
        Err(refusal) => return Err(refusal),
    };
    let search = rival.map_or_else(search, Ok)?.unless_hopeless();
    search.map(Picked::Search).map_err(|hopeless| refusal.unwrap_or(hopeless))
}

/// The n that can have a match, where they are plain. Otherwise the question must be finite.
fn evident_ns(conditions: &SetConditions) -> Advised<Option<Vec<u32>>> {
    if conditions.remainder().is_none_or(|rest| rest.numerator.is_zero()) {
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

/// The matches over all n, and the most terms in one.
fn over_all_n(conditions: &SetConditions, watch: &Watch) -> Advised<(Diagram, u32)> {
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

pub(super) fn last_n(conditions: &SetConditions, watch: &Watch) -> Advised<u32> {
    match evident_ns(conditions)? {
        Some(ns) => Ok(ns.last().map_or(0, |&n| n)),
        None => Ok(over_all_n(conditions, watch)?.1),
    }
}

/// `None` where it is better summed from the counts by n.
pub(super) fn count_over_all_n(
    conditions: &SetConditions,
    watch: &Watch,
) -> Advised<Option<BigUint>> {
    evident_ns(conditions)?.is_none().then(|| prime_powers::count(conditions, watch)).transpose()
}

/// A value for each of `ns`, from a diagram or from a search's summary.
fn by_n(
    (conditions, ns): (&SetConditions, &[u32]),
    of_diagram: fn(Method, &[u32], &Watch) -> Advised<Vec<BigUint>>,
    of_summary: fn(Summary) -> BigUint,
    watch: &Watch,
) -> Advised<Vec<BigUint>> {
    let useful = conditions.useful_ns(ns.iter().copied());
    let values = match pick(conditions, &useful, Ordering::Free, watch)? {
        Picked::Diagram(diagram) => of_diagram(Method::Diagram(diagram), &useful, watch)?,
        Picked::Search(search) => search.summaries(watch)?.into_iter().map(of_summary).collect(),
    };
    Ok(spread(ns, &useful, values))
}

pub(super) fn counts(
    conditions: &SetConditions,
    ns: &[u32],
    watch: &Watch,
) -> Advised<Vec<BigUint>> {
    by_n((conditions, ns), Method::counts, |summary| summary.count.into(), watch)
}

/// `None` where the sweep is the better method, as it cannot be split.
pub(super) fn counts_of_shard(
    conditions: &SetConditions,
    ns: &[u32],
    shard: Shard,
    watch: &Watch,
) -> Advised<Option<Vec<BigUint>>> {
    let useful = conditions.useful_ns(ns.iter().copied());
    let search = DivisorSearch::new(conditions, &useful, watch)?;
    let (Some(&first), Some(&last)) = (useful.first(), useful.last()) else { return Ok(None) };
    let (is_hopeless, allowance) =
        (search.is_hopeless(), SWEEP_OF_A_SHARD.min(search.forecast / 4.0));
    let is_quickly_swept = |watch: &Watch| {
        let sweep = prime_powers::search(conditions, Some(first..=last), watch);
        let swept = sweep.and_then(|mut sweep| sweep.finish_within(allowance, watch));
        unless_too_large(swept).map(|found| found.flatten().is_some())
    };
    if conditions.is_finite()
        && (is_hopeless || watch.in_fixed_order("counting", is_quickly_swept)?)
    {
        return Ok(None);
    }
    let summaries = search.unless_hopeless()?.of_shard(shard, watch)?.summaries(watch)?;
    Ok(Some(summaries.into_iter().map(|summary| summary.count.into()).collect()))
}

pub(super) fn greatest_by_n(
    conditions: &SetConditions,
    ns: &[u32],
    watch: &Watch,
) -> Advised<Vec<BigUint>> {
    by_n((conditions, ns), Method::extremes::<false>, |summary| summary.greatest, watch)
}

/// It raises a bound for the last n that is not yet known. Under that bound, one sweep then gives
/// the value for most of the earlier n.
pub(super) fn least_by_n(
    question: &Question,
    conditions: &SetConditions,
    ns: &[u32],
    watch: &Watch,
) -> Advised<Vec<BigUint>> {
    let useful = conditions.useful_ns(ns.iter().copied());
    let mut values = vec![BigUint::ZERO; useful.len()];
    for last in (0..useful.len()).rev() {
        let is_known = !values[last].is_zero();
        let least =
            (!is_known).then(|| question.with_ns(&useful[last..=last]).least_largest(watch));
        let Some(least) = least.transpose()?.flatten() else { continue };
        values[last] = least.max_denominator();
        let (within, earlier) = (conditions.within(Some(least.max_denominator())), &useful[..last]);
        let shared = earlier.last().map(|&most| -> Advised<_> {
            let mut sweep = prime_powers::search(&within, Some(0..=most), watch)?;
            let Some(found) = sweep.finish_within(SHARED_SWEEP, watch)? else {
                return Ok(Vec::new());
            };
            Method::Diagram(found.diagram().restrict(&within.demands(), watch)?)
                .extremes::<true>(earlier, watch)
        });
        let shared = unless_too_large(shared.transpose())?.flatten().into_iter().flatten();
        values
            .iter_mut()
            .zip(shared)
            .filter(|(_, own)| !own.is_zero())
            .for_each(|(value, own)| *value = own);
    }
    Ok(spread(ns, &useful, values))
}

/// The least largest denominator, from a search through all the matches, unless that is foreseen
/// to take more than `allowance`. There must be a match.
pub(crate) fn least_by_search(
    conditions: &SetConditions,
    ns: &[u32],
    allowance: Steps,
    watch: &Watch,
) -> Advised<Option<BigUint>> {
    let search = DivisorSearch::new(conditions, &conditions.useful_ns(ns.iter().copied()), watch)?;
    let Some(search) = search.unless_hopeless().ok().filter(|search| search.forecast <= allowance)
    else {
        return Ok(None);
    };
    Ok(search
        .summaries(watch)?
        .into_iter()
        .filter(|summary| summary.count > 0)
        .map(|summary| summary.least)
        .min())
}

/// For some ascending n, or with none for all. It also gives the most terms in a match.
pub(super) fn ranks<T: Tally>(
    conditions: &SetConditions,
    ns: &[u32],
    order: Ordering,
    watch: &Watch,
) -> Advised<(Ranks<T>, u32)> {
    let ns = if ns.is_empty() { evident_ns(conditions)? } else { Some(ns.to_vec()) };
    let Some(ns) = ns.map(|ns| conditions.useful_ns(ns)) else {
        let (diagram, most_terms) = over_all_n(conditions, watch)?;
        return Ok((Ranks::Fractions(Ranked::plain(diagram, watch)?), most_terms));
    };
    let ranks = match pick(conditions, &ns, order, watch)? {
        Picked::Diagram(diagram) => {
            Ranks::Fractions(Ranked::plain(diagram.with_terms(&ns, watch)?, watch)?)
        }
        Picked::Search(search) => Ranks::Searched(List::new(search)),
    };
    Ok((ranks, ns.last().map_or(0, |&n| n)))
}
