//! Picks the method when the denominators are products of powers. `ns` are numbers of terms.
//!
//! The family of Louwsma's paper, 2^a k^b with a ≤ 2, is listed by walking a tree of solutions. It
//! is counted by the *counter*, a dynamic programme whose `Layout` gives its cost in advance. In
//! other products the counter competes with two searches that build decision diagrams, the
//! ascending one and the one by prime powers: see [`race_or_counter`]. `ns` always ascend.
//!
//! In any product, k is the base written last. A match is *trivial* if no term has a power of k,
//! and a base is *uncapped* if the family puts no limit on its exponent.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::costs::{CHEAP_COUNTER, FOLLOWING_A_TERM, LONGEST_RACE, QUICK_WITNESS, SHARE_OF_RIVAL};
use super::method::{Listing, Method, pad_with_zeros};
use super::race::Race;
use crate::family::{Advised, Remedy, Shard};
use crate::methods::ascending::{self, LayerShard};
use crate::methods::constraints::Conditions;
use crate::methods::diagram::{Diagram, Found};
use crate::methods::ranking::Lexicographic;
use crate::methods::rows::{Counter, Layout, USUAL_BITS_PER_TERM, counter, longest, tables, total};
use crate::methods::walk::largest_denominator;
use crate::methods::{
    Extreme, Outcome, Tally, TermBound, evident_term_bound, has_one_match_at_most, is_filled_past,
    narrower_layouts, prime_powers, useful_ns,
};
use crate::runtime::{Error, MAX_TERMS, Steps, Watch, excerpt, grouped};
use crate::solve::question::{Denominators, Question};

/// Which of the counter's tables must be in memory. It makes a set for each number of terms.
#[derive(Clone, Copy)]
enum Keep {
    /// Only the latest set, which is enough for a count or an extreme at each n.
    Last,
    /// Every set, as is needed to trace single solutions.
    All,
}

impl Question {
    /// Returns the most terms in a match. Fails if there is no most, or it is past [`MAX_TERMS`].
    pub(super) fn last_n_of_product(&self, watch: &Watch) -> Advised<u32> {
        let (conditions, k) = (self.product(), self.k());
        let too_far = |how_far: String| {
            let limit = grouped(MAX_TERMS);
            let why =
                format!("for k = {k} the solutions run {how_far}past the limit of {limit} terms");
            Error::Limit(why).advising([Remedy::NameN])
        };
        let term_bound = match evident_term_bound(conditions) {
            Some(term_bound) => term_bound,
            None if is_filled_past(conditions, MAX_TERMS) => return Err(too_far(String::new())),
            None => term_bound(conditions, watch)?,
        };
        match term_bound {
            TermBound::UpTo(most) => match most.to_u32() {
                Some(n @ ..=MAX_TERMS) => Ok(n),
                _ => Err(too_far(format!("to n = {}, ", excerpt(grouped(most))))),
            },
            TermBound::Endless => {
                let of_family =
                    self.family.fixed_k().map(|_| format!("the family {}", self.family));
                let subject = of_family.unwrap_or(format!("k = {k}"));
                let why = format!("{subject} has infinitely many such solutions");
                Err(Error::Invalid(why).advising([Remedy::NameNOrBound]))
            }
        }
    }

    /// Counts the matches with any n in one pass. `None` means that it is better to sum by n.
    pub(super) fn count_of_product_over_all_n(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        let conditions = self.product();
        let is_one_pass = conditions.is_finite() && !has_one_match_at_most(conditions);
        is_one_pass.then(|| count_over_all_n(conditions, watch)).transpose()
    }

    /// Whether the counter or the search by prime powers has a chance of counting over all n.
    pub(super) fn product_may_be_summed(&self, watch: &Watch) -> bool {
        let conditions = self.product();
        conditions.is_finite()
            && (layout_over_all_n(conditions, watch).is_some()
                || !prime_powers::is_hopeless(conditions, watch))
    }

    /// Returns the counts for n = 1, 2, …, `max_n`, in any family. In the paper's they are worked
    /// out only as they are read, so that a caller can stop at one that is too large for it.
    pub fn counts_up_to(
        &self,
        max_n: u32,
        watch: &Watch,
    ) -> Advised<Box<dyn Iterator<Item = BigUint>>> {
        let last = self.is_paper().then(|| self.useful_ns(1..=max_n).pop()).flatten();
        let layout = last.and_then(|n| Layout::new(self.product(), Some(n)));
        let Some((layout, last)) = layout.zip(last) else {
            return Ok(Box::new(self.counts(&Vec::from_iter(1..=max_n), watch)?.into_iter()));
        };
        let counts = Counter::new(layout, last, watch)?.chain(std::iter::repeat(BigUint::ZERO));
        Ok(Box::new(counts.take(max_n as usize)))
    }

    /// Returns an upper bound on the denominators of the matches with at most `max_n` terms, with
    /// no search. `None` outside the paper's family.
    pub fn denominator_bound(&self, max_n: u32) -> Option<BigUint> {
        self.is_paper().then(|| largest_denominator(self.region(), max_n))
    }

    /// Whether the question is the paper's, whose matches a walk of the tree lists with no count.
    pub fn is_paper(&self) -> bool {
        matches!(&self.denominators, Denominators::Product(conditions) if conditions.is_paper())
    }

    /// Picks the method for a ranked list of the matches, with counts of type `T`.
    pub(super) fn listing_of_product<T: Tally>(&self, watch: &Watch) -> Advised<Listing> {
        let (conditions, max_n) = (self.product(), self.last_n(watch)?);
        let ns = useful_ns(conditions, (1..=max_n).filter(|&n| self.admits_n(n)));
        let is_over_all_n = self.ns.is_empty() && conditions.is_finite() && !conditions.is_paper();
        // With n left open, one diagram by prime powers serves every n, so it needs no `ns`.
        if is_over_all_n && !ns.is_empty() && !has_one_match_at_most(conditions) {
            let method = Method::Diagram(prime_powers::diagram(conditions, watch)?);
            return Ok(Listing { method, ns: Vec::new(), max_n });
        }
        Ok(Listing { method: pick::<T>(conditions, &ns, Keep::All, watch)?, ns, max_n })
    }

    /// Returns the matches with up to `max_n` terms, in lexicographic order for each n. Fails from
    /// 2^64 − 1 matches on. The question must not require or forbid a denominator, nor the base k.
    pub fn lexicographic(&self, max_n: u32, watch: &Watch) -> Advised<Lexicographic> {
        let diagram = ascending_diagram(self, &useful_ns(self.product(), 1..=max_n), watch)?;
        let ordered = Lexicographic::new(diagram, self.bases(), watch)?;
        if ordered.total() == u64::MAX {
            let why = "the solutions are past the limit of 2^64 that can be numbered";
            return Err(Error::Limit(why.into()).advising([Remedy::AskForLess]));
        }
        Ok(ordered)
    }
}

/// Returns the counter's layout and cost, or `None` if it has no layout or its tables do not fit.
/// In the paper's family the cost is given as 0 and memory is not checked, so it always wins.
fn plan_counter<T: Tally>(
    conditions: &Conditions,
    max_n: u32,
    kept: Keep,
    watch: &Watch,
) -> Option<(Layout, Steps)> {
    let layout = Layout::new(conditions, Some(max_n))?;
    let bytes = match kept {
        _ if conditions.is_paper() => return Some((layout, 0.0)),
        Keep::Last => counter::bytes::<T>(&layout, max_n, USUAL_BITS_PER_TERM),
        Keep::All => tables::bytes::<T>(&layout, max_n, USUAL_BITS_PER_TERM),
    };
    let cost = layout.all_entries(max_n) * counter::steps_per_entry::<T>(max_n);
    (bytes <= watch.budget().room()).then_some((layout, cost))
}

/// Answers `by_search` from the winner of `race`, or else `by_counter`. The searches get a share of
/// the cost of the counter: nothing if it is cheap, and no limit if it cannot be used.
fn race_or_counter<T: Tally, A>(
    race: Race,
    kept: Keep,
    by_search: impl FnOnce(Found) -> Advised<A>,
    by_counter: impl FnOnce(Layout) -> Advised<A>,
    watch: &Watch,
) -> Advised<A> {
    let Some(&max_n) = race.ns.last() else {
        return by_search(Found::Diagram(Diagram::empty(watch)?));
    };
    let Some((layout, cost)) = plan_counter::<T>(race.conditions, max_n, kept, watch) else {
        return by_search(race.run(watch)?.or_refuse()?);
    };
    let race = Race { most_cost: LONGEST_RACE.min(cost * SHARE_OF_RIVAL), ..race };
    if cost > CHEAP_COUNTER
        && let Outcome::Found(answer) = race.run(watch)?.try_map(by_search)?
    {
        return Ok(answer);
    }
    by_counter(layout)
}

/// Picks the method for `ns`, which must be [useful](useful_ns). `T` is what the counter would keep
/// in each entry, such as a count, and affects its cost.
fn pick<T: Tally>(
    conditions: &Conditions,
    ns: &[u32],
    kept: Keep,
    watch: &Watch,
) -> Advised<Method> {
    let race = Race { conditions, ns, only_counts: false, most_cost: Steps::INFINITY };
    let by_search = |found| Method::of_search(found, conditions, watch);
    race_or_counter::<T, _>(race, kept, by_search, |layout| Ok(Method::Counter(layout)), watch)
}

/// Returns the least (if `LEAST`) or greatest largest denominator for each of `ns`, or 0 for none.
pub(super) fn extremes<const LEAST: bool>(
    conditions: &Conditions,
    ns: &[u32],
    watch: &Watch,
) -> Advised<Vec<BigUint>> {
    let useful = useful_ns(conditions, ns.iter().copied());
    let method = pick::<Extreme<LEAST>>(conditions, &useful, Keep::Last, watch)?;
    Ok(pad_with_zeros(ns, &useful, method.extremes::<LEAST>(&useful, watch)?))
}

/// Returns one shard's counts for `ns`. Only the ascending search can be split, so the result is
/// `None` wherever another method may be the best.
pub(super) fn counts_of_shard(
    conditions: &Conditions,
    ns: &[u32],
    shard: Shard,
    watch: &Watch,
) -> Advised<Option<Vec<BigUint>>> {
    let is_split = !conditions.is_finite() && conditions.uncapped().count() > 1;
    is_split.then(|| counts(conditions, ns, Some(&LayerShard::new(shard)), watch)).transpose()
}

/// Returns the number of matches for each of `ns`, or only those that fall to `shard`.
pub(super) fn counts(
    conditions: &Conditions,
    ns: &[u32],
    shard: Option<&LayerShard>,
    watch: &Watch,
) -> Advised<Vec<BigUint>> {
    let useful = useful_ns(conditions, ns.iter().copied());
    // A search that keeps only counts cannot require a term with k, so subtract those with none.
    if conditions.remainder_needs_k() && !conditions.is_paper() && !useful.is_empty() {
        let all = counts(&conditions.of_any_kind(), ns, shard, watch)?;
        let trivial = counts(&conditions.only_trivial(), ns, shard, watch)?;
        return Ok(all.into_iter().zip(trivial).map(|(all, trivial)| all - trivial).collect());
    }
    // A target other than 1 keeps the counter out. With at most one uncapped base the diagram is
    // then small, so keep it: its counts, unlike a search's, are not limited to 128 bits.
    let only_counts = conditions.target.is_one() || conditions.uncapped().count() > 1;
    let race = Race { conditions, ns: &useful, only_counts, most_cost: Steps::INFINITY };
    let by_method =
        |method: Method| Ok(pad_with_zeros(ns, &useful, method.counts(&useful, watch)?));
    let by_search = |found| match found {
        Found::Counts(counts) => {
            let (counted_ns, counts): (Vec<u32>, _) =
                counts.into_iter().map(|(n, count)| (n, BigUint::from(count))).unzip();
            Ok(pad_with_zeros(ns, &counted_ns, counts))
        }
        found => by_method(Method::of_search(found, conditions, watch)?),
    };
    if shard.is_some() {
        let mut search =
            ascending::search_of_shard(conditions, &useful, true, shard.cloned(), watch)?;
        return by_search(search.finish(watch)?);
    }
    let by_counter = |layout| by_method(Method::Counter(layout));
    race_or_counter::<BigUint, _>(race, Keep::Last, by_search, by_counter, watch)
}

/// Returns the counter's layout for all n at once, if the family is the paper's and the table fits.
fn layout_over_all_n(conditions: &Conditions, watch: &Watch) -> Option<Layout> {
    let layout = conditions.is_paper().then(|| Layout::new(conditions, None))??;
    (total::size(&layout, conditions.distinct).1 <= watch.budget().room()).then_some(layout)
}

/// Counts the matches with any number of terms. The denominators must be finitely many.
fn count_over_all_n(conditions: &Conditions, watch: &Watch) -> Advised<BigUint> {
    if conditions.remainder().is_none() {
        Ok(BigUint::ZERO)
    } else if let Some(layout) = layout_over_all_n(conditions, watch) {
        total::total(&layout, conditions, watch)
    } else if conditions.remainder_needs_k() {
        let all = count_over_all_n(&conditions.of_any_kind(), watch)?;
        Ok(all - count_over_all_n(&conditions.only_trivial(), watch)?)
    } else {
        prime_powers::count(conditions, watch)
    }
}

/// Returns one of `ns` that has a match, with a method that can give it, or `None` if none has.
///
/// The n are taken in groups, from one power of 2 to the next. A group with no quick method is
/// first tried with fewer denominators, which can find a match but not rule one out. The full
/// searches of those groups come last.
pub(crate) fn method_with_match(
    conditions: &Conditions,
    ns: &[u32],
    watch: &Watch,
) -> Advised<Option<(u32, Method)>> {
    let ns = useful_ns(conditions, ns.iter().copied());
    let try_with = |method: Method, ns| Ok(method.first_n(ns, watch)?.map(|n| (n, method)));
    let mut hard_groups = Vec::new();
    for ns in ns.chunk_by(|a, b| a.ilog2() == b.ilog2()) {
        let found = match quick_method(conditions, ns, watch)? {
            Outcome::Found(method) => try_with(method, ns),
            _ => {
                hard_groups.push(ns);
                let narrower = narrower_layouts(conditions, ns.last().copied());
                let mut tries = narrower.map(|layout| try_with(Method::Counter(layout), ns));
                tries.find_map(Advised::transpose).transpose()
            }
        }?;
        if found.is_some() {
            return Ok(found);
        }
    }
    let in_full = |ns| try_with(pick::<bool>(conditions, ns, Keep::Last, watch)?, ns);
    hard_groups.into_iter().map(in_full).find_map(Advised::transpose).transpose()
}

/// Picks a method for `ns` that costs about [`QUICK_WITNESS`] at most, or gives up.
fn quick_method(conditions: &Conditions, ns: &[u32], watch: &Watch) -> Advised<Outcome<Method>> {
    let max_n = ns[ns.len() - 1];
    let counter = plan_counter::<bool>(conditions, max_n, Keep::Last, watch).map(|(_, cost)| cost);
    if counter.is_some_and(|cost| cost <= QUICK_WITNESS) {
        return pick::<bool>(conditions, ns, Keep::Last, watch).map(Outcome::Found);
    }
    let found = Race { conditions, ns, only_counts: false, most_cost: QUICK_WITNESS }.run(watch)?;
    found.try_map(|found| Method::of_search(found, conditions, watch))
}

/// Returns the most terms in a match, or that there is no most. Fails if no method can tell.
pub(crate) fn term_bound(conditions: &Conditions, watch: &Watch) -> Advised<TermBound> {
    if let Some(term_bound) = evident_term_bound(conditions) {
        return Ok(term_bound);
    }
    if conditions.is_finite() {
        return Ok(TermBound::UpTo(prime_powers::diagram(conditions, watch)?.most_terms().into()));
    }
    let by_rows = |layout: &Layout| -> Advised<TermBound> {
        let most = longest::most_terms(layout, watch)?;
        Ok(most.map_or(TermBound::Endless, |n| TermBound::UpTo(n.into())))
    };
    if let Some(layout) = Layout::new(conditions, None) {
        return by_rows(&layout);
    }
    // Matches among fewer denominators are matches, so if they have no end, nor has the whole.
    for layout in narrower_layouts(conditions, None) {
        if by_rows(&layout)? == TermBound::Endless {
            return Ok(TermBound::Endless);
        }
    }
    let why = "it is not known how many terms such solutions can have";
    Err(Error::Limit(why.into()).advising([Remedy::NameNOrBound]))
}

/// Builds a diagram of the matches with `ns` terms, in which denominators ascend along each path.
///
/// The ascending search makes it directly. Where that meets too many dead ends, it is quicker to
/// insert each solution that another method lists.
fn ascending_diagram(question: &Question, ns: &[u32], watch: &Watch) -> Advised<Diagram> {
    let conditions = question.product();
    let Some(&max_n) = ns.last() else { return Diagram::empty(watch) };
    let search = || ascending::search(conditions, ns, false, watch);
    let restricted = |found: Found| found.diagram().restrict(&conditions.demands(), watch);
    let has_counter = || plan_counter::<u64>(conditions, max_n, Keep::All, watch).is_some();
    if !conditions.is_finite() && !has_counter() {
        return restricted(search()?.finish(watch)?);
    }
    let method = match pick::<u64>(conditions, ns, Keep::All, watch)? {
        // Only the ascending search gives a root for each n, so this diagram ascends already.
        Method::Diagram(diagram) if diagram.has_root_for_each_n() => return Ok(diagram),
        method => method,
    };
    let listed = method.ranked::<u64>(question, ns, "ordering the solutions", watch)?;
    let match_count = listed.count(false, watch)? as f64;
    match search()?.finish_within(FOLLOWING_A_TERM * match_count * f64::from(max_n), watch)? {
        Outcome::Found(found) => restricted(found),
        _ => ascending::reordered(listed, conditions, watch),
    }
}
