//! Every method gives the same solutions, whichever would have been picked.

use std::collections::BTreeSet;

use super::computed::extent::{has_match_past, reach};
use super::conditions::{conditions, useful_ns};
use super::method::Method;
use crate::counting::diagram::search::Search;
use crate::counting::ranked::Ranked;
use crate::counting::reach::Reach;
use crate::counting::rows::layout::Layout;
use crate::counting::{ascending, prime_powers};
use crate::family::bases::Term;
use crate::progress::Watch;
use crate::{Bound, Filter, K, Solution, Solutions};

fn settled(family: &str, narrow: fn(Filter) -> Filter) -> (Filter, K) {
    let family = family.parse().unwrap();
    (narrow(Filter::new()).settled(family).unwrap(), family.least_k())
}

fn bound(text: &str) -> Bound {
    text.parse().unwrap()
}

fn listed(ranked: &Ranked<u64>) -> Vec<Vec<Term>> {
    let mut stream = ranked.stream_from(0);
    std::iter::from_fn(|| stream.advance().map(<[_]>::to_vec)).collect()
}

#[test]
fn the_walk_the_counter_and_both_searches_agree() {
    let watch = &Watch::default();
    for (filter, k) in [
        settled("2^a 3^b, a<=2", |f| f.n(1..=10).under(3000)),
        settled("2^a 3^b, a<=2", |f| f.n(1..=15).distinct().nontrivial().under(100_000)),
        settled("2^a 6^b, a<=2", |f| f.n([7, 10]).under(9000).contains(12).without_copies(36, 3)),
        settled("2^a 5^b, a<=2", |f| f.n(60..=62).distinct().under(bound("1e60"))),
        // What is left of 1 has a numerator past 2^64 throughout.
        settled("2^a 5^b, a<=2", |f| f.n(40..=44).under(bound("1e40")).contains(bound("5^38"))),
        settled("2^a 3^b", |f| f.n(7..=8).under(300).nontrivial().without_copies(8, 3)),
        settled("6^a 4^b", |f| f.n(1..=16).under(1000).contains_copies(4, 2)),
        settled("2^a 3^b 5^c", |f| f.n(1..=12).under(41).distinct().without(4)),
        settled("10^a 3^b, b<=2", |f| f.n(1..=22).under(1000).nontrivial()),
    ] {
        let conditions = conditions(&filter, k).unwrap();
        let ns = useful_ns(&conditions, filter.ns.clone());
        let found = |mut search: Box<dyn Search>| {
            Method::Diagram(search.finish(watch).unwrap().completed(&conditions, watch).unwrap())
        };
        let expected = BTreeSet::from_iter(Solutions::new(&filter).unwrap().map(|r| r.solution));
        assert!(expected.len() > 2, "{filter:?}");
        for method in [
            Method::Counter(Layout::new(&conditions, ns.last().copied()).unwrap()),
            found(ascending::search::search(&conditions, &ns, false, watch).unwrap()),
            found(prime_powers::search(&conditions, ns.last().copied(), watch).unwrap()),
        ] {
            let ranked = method.ranked::<u64>(&ns, "listing", watch).unwrap();
            let all = listed(&ranked).into_iter().map(|t| Solution::of_terms(conditions.bases, t));
            assert_eq!(ranked.total(), expected.len() as u64, "{filter:?}");
            assert_eq!(BTreeSet::from_iter(all), expected, "{filter:?}");
            let largest = ranked.largest(watch).unwrap().map(|x| conditions.bases.denominator(&x));
            assert_eq!(largest, expected.iter().map(Solution::max_denominator).max());
        }
    }
}

#[test]
fn reordering_a_list_gives_the_order_of_the_ascending_search() {
    let (watch, (filter, k)) = (&Watch::default(), settled("2^a 3^b", |f| f.under(25)));
    let (conditions, ns) = (conditions(&filter, k).unwrap(), Vec::from_iter(1..=12));
    let ranked = |diagram| Method::Diagram(diagram).ranked::<u64>(&ns, "listing", watch).unwrap();
    let any_order = ranked(prime_powers::diagram(&conditions, watch).unwrap());
    let reordered = ascending::reordering::reordered(&any_order, &conditions, watch).unwrap();
    let mut search = ascending::search::search(&conditions, &ns, false, watch).unwrap();
    let direct = search.finish(watch).unwrap().completed(&conditions, watch).unwrap();
    assert_eq!(listed(&ranked(reordered)), listed(&ranked(direct)));
    assert!(any_order.total() > 1000);
}

#[test]
fn a_diagram_counts_by_n_as_the_counter_does_past_any_fixed_width() {
    let watch = &Watch::default();
    for (bound, bits) in
        [("1e20", 0..64), ("1e35", 64..128), ("1e80", 128..256), ("1e100", 256..999)]
    {
        let (mut filter, k) = settled("2^a 3^b, a<=2", Filter::distinct);
        filter.scope.max_denominator = bound.parse().ok();
        let diagram = prime_powers::diagram(&conditions(&filter, k).unwrap(), watch).unwrap();
        let (total, last) = (diagram.total(watch).unwrap(), diagram.most_terms() as u32);
        assert!(bits.contains(&total.bits()), "{bound}: {}", total.bits());
        let by_rows = super::computed::counts::counts_up_to(&filter, k, last, watch).unwrap();
        assert_eq!(diagram.counts_by_n(last, watch).unwrap(), by_rows);
    }
}

#[test]
fn the_reach_is_the_last_n_with_a_match() {
    let watch = &Watch::default();
    for (filter, k) in [
        settled("2^a 3^b", |f| f.under(9).nontrivial()),
        settled("2^a 3^b", |f| f.under(20).contains(16).without_copies(18, 5)),
        settled("2^a 3^b, a<=2", |f| f.under(5).nontrivial()),
        settled("2^a 3^b, a<=2", |f| f.distinct().under(1000).contains(9)),
        settled("2^a 3^b, a<=2", |f| f.distinct().without(2).without(3)),
        settled("2^a 5^b, a<=2", |f| f.distinct().without(25).without(50).without(100)),
        settled("3^a 5^b 7^c", |f| f.distinct().under(700)),
    ] {
        let counts = super::computed::counts::counts_up_to(&filter, k, 40, watch).unwrap();
        let last = counts.iter().rposition(|count| count.bits() > 0).map_or(0, |n| n as u32 + 1);
        assert_eq!(reach(&filter, k, watch).unwrap(), Reach::UpTo(last.into()), "{filter:?}");
        for n in [last.saturating_sub(1), last] {
            for filter in [filter.clone(), filter.clone().n(1..=40)] {
                assert_eq!(has_match_past(&filter, k, n, watch).unwrap(), n < last, "{filter:?}");
            }
        }
    }
}
