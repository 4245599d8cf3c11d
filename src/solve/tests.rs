//! Checks the methods against each other. `plan/` would pick just one for each question, so these
//! tests call them directly, and expect the same solutions and counts from all.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::BigUint;

use super::filter::Filter;
use super::list::Solutions;
use super::question::{Denominators, Question};
use crate::family::{Bound, Family, Scope};
use crate::methods::diagram::{Found, Search};
use crate::methods::divisors::DivisorSearch;
use crate::methods::ranking::RankedList;
use crate::methods::rows::Layout;
use crate::methods::{TermBound, ascending, prime_powers, useful_ns};
use crate::runtime::Watch;
use crate::solution::Solution;
use crate::solve::plan::Method;

/// Returns the resolved filter that `narrow` makes in a family, and its question for the least k.
fn case(family: &str, narrow: impl Fn(Filter) -> Filter) -> (Filter, Question) {
    let family = family.parse().unwrap();
    let filter = narrow(Filter::new().family(family)).resolved(family.into()).unwrap();
    let question = Question::for_each(&filter, [family.least_k()]).next().unwrap().unwrap();
    (filter, question)
}

fn bound(text: &str) -> Bound {
    text.parse().unwrap()
}

fn listed(question: &Question, list: &Arc<dyn RankedList<u64>>) -> Vec<Solution> {
    let mut cursor = list.clone().cursor(0, &Watch::default());
    let mut solution = question.blank_solution();
    let next = || cursor.write_next(&mut solution).unwrap().then(|| solution.clone());
    std::iter::from_fn(next).collect()
}

/// Runs an ascending search that keeps only counts. Returns each n with its count, and the cost.
fn only_counted(question: &Question, ns: &[u32], watch: &Watch) -> (Vec<(u32, u128)>, f64) {
    let mut search = ascending::search(question.product(), ns, true, watch).unwrap();
    match search.finish(watch).unwrap() {
        Found::Counts(counts) => (counts, search.cost()),
        Found::Diagram(_) => panic!("it kept its diagram"),
    }
}

#[test]
fn the_walk_the_counter_and_both_searches_agree() {
    let watch = &Watch::default();
    for (filter, question) in [
        case("2^a 3^b, a<=2", |f| f.n(1..=10).under(3000)),
        case("2^a 3^b, a<=2", |f| f.n(1..=15).distinct().nontrivial().under(100_000)),
        case("2^a 6^b, a<=2", |f| f.n([7, 10]).under(9000).contains(12).without_copies(36, 3)),
        case("2^a 5^b, a<=2", |f| f.n(60..=62).distinct().under(bound("1e60"))),
        // The remainder has a numerator past 2^64 throughout.
        case("2^a 5^b, a<=2", |f| f.n(40..=44).under(bound("1e40")).contains(bound("5^38"))),
        case("2^a 3^b", |f| f.n(7..=8).under(300).nontrivial().without_copies(8, 3)),
        case("6^a 4^b", |f| f.n(1..=16).under(1000).contains_copies(4, 2)),
        case("2^a 3^b 5^c", |f| f.n(1..=12).under(41).distinct().without(4)),
        case("10^a 3^b, b<=2", |f| f.n(1..=22).under(1000).nontrivial()),
    ] {
        let conditions = question.product();
        let ns = useful_ns(conditions, filter.ns.clone());
        let found = |mut search: Box<dyn Search>| {
            Method::of_search(search.finish(watch).unwrap(), conditions, watch).unwrap()
        };
        let expected = BTreeSet::from_iter(Solutions::new(&filter).unwrap().map(|r| r.solution));
        assert!(expected.len() > 2, "{filter:?}");
        for method in [
            Method::Counter(Layout::new(conditions, ns.last().copied()).unwrap()),
            found(ascending::search(conditions, &ns, false, watch).unwrap()),
            found(prime_powers::search(conditions, ns.last().map(|&n| 0..=n), watch).unwrap()),
        ] {
            let ranked = method.ranked::<u64>(&question, &ns, "listing", watch).unwrap();
            let all = listed(&question, &ranked);
            assert_eq!(ranked.total(), Some(expected.len() as u64), "{filter:?}");
            assert_eq!(BTreeSet::from_iter(all), expected, "{filter:?}");
            let largest = expected.iter().map(Solution::max_denominator).max();
            assert_eq!(ranked.largest(watch).unwrap(), largest);
        }
    }
}

#[test]
fn a_search_that_keeps_only_counts_agrees_with_the_counter() {
    let watch = &Watch::default();
    for (filter, question) in [
        case("2^a 3^b, a<=2", |f| f.n(1..=14)),
        case("2^a 3^b, a<=2", |f| f.n([3, 9, 20]).distinct()),
        case("2^a 3^b, a<=6", |f| f.n(1..=9)),
        case("2^a 3^b, a<=5", |f| f.n(1..=10).distinct().without(3)),
        case("2^a 5^b, b<=3", |f| f.n(5..=9).contains(20)),
        case("6^a 4^b", |f| f.n(1..=16).under(1000)),
        case("2^a 3^b 5^c", |f| f.n(1..=9).under(200).distinct()),
        case("2^a 3^b 5^c 7^d", |f| f.n(1..=7).under(30)),
    ] {
        let ns = useful_ns(question.product(), filter.ns.clone());
        let layout = Layout::new(question.product(), ns.last().copied()).unwrap();
        let by_rows = ns.iter().zip(Method::Counter(layout).counts(&ns, watch).unwrap());
        let mut expected = Vec::from_iter(by_rows.map(|(&n, x)| (n, x.try_into().unwrap())));
        expected.retain(|&(_, count)| count > 0);
        assert!(expected.len() > 1, "{filter:?}");
        assert_eq!(only_counted(&question, &ns, watch).0, expected, "{filter:?}");
    }
}

#[test]
fn a_search_that_is_short_of_memory_does_more_work_for_the_same_counts() {
    let (_, question) = case("3^a 5^b 7^c", Filter::distinct);
    // From tests/data/families.csv.
    let expected = vec![(11, 17), (13, 2034), (15, 374_349)];
    let (counts, usual_cost) = only_counted(&question, &[11, 13, 15], &Watch::default());
    assert_eq!(counts, expected);
    // Each of these runs short at other places.
    for bytes in (16_300_000..17_500_000).step_by(199_991) {
        let watch = Watch::default().memory(bytes);
        let (counts, cost) = only_counted(&question, &[11, 13, 15], &watch);
        assert_eq!(counts, expected, "{bytes}");
        assert!(cost > usual_cost, "{bytes}");
        assert_eq!(watch.budget().free(), watch.budget().room());
    }
}

#[test]
fn a_count_by_prime_powers_is_that_of_its_diagram_and_of_the_counter() {
    let watch = &Watch::default();
    for (filter, question) in [
        case("2^a 3^b", |f| f.under(40)),
        case("2^a 3^b", |f| f.under(3000).distinct()),
        case("2^a 3^b 5^c", |f| f.under(200).distinct().contains(10).without(2)),
        // These take their copies in bundles.
        case("2^a 37^b, a<=1", |f| f.under(100)),
        case("5^a 7^b", |f| f.under(130)),
        case("6^a 4^b", |f| f.under(100).without(4)),
    ] {
        let conditions = question.product();
        let diagram = prime_powers::diagram(conditions, watch).unwrap();
        let ns = Vec::from_iter(1..=diagram.most_terms() as u32);
        let counter = Method::Counter(Layout::new(conditions, ns.last().copied()).unwrap());
        let expected: BigUint = counter.counts(&ns, watch).unwrap().into_iter().sum();
        assert!(expected > 5u32.into(), "{filter:?}");
        assert_eq!(prime_powers::count(conditions, watch).unwrap(), expected, "{filter:?}");
        assert_eq!(diagram.total(watch).unwrap(), expected, "{filter:?}");
    }
}

#[test]
fn the_sweep_and_the_search_by_divisors_agree_in_a_set() {
    let watch = &Watch::default();
    let target = |text: &str| text.parse().unwrap();
    for (filter, question) in [
        case("all", |f| f.n(1..=6).under(60)),
        case("all", |f| f.n(5..=8).under(70).distinct().contains(6).without(4)),
        case("all", |f| f.n(4..=6).under(80).target(target("4/13")).without_copies(26, 3)),
        case("odd", |f| f.n([7, 9]).under(70)),
        case("squarefree 2..110", |f| f.n(6..=9).distinct()),
        case("squares", |f| f.n(4..=12).under(400).target(target("1/2"))),
        case("divisors of 720", |f| f.n(8..=10).distinct().target(target("2"))),
    ] {
        let Denominators::Set(conditions) = &question.denominators else { panic!("{filter:?}") };
        let ns = conditions.useful_ns(filter.ns.clone());
        let sweep = prime_powers::search(conditions, Some(ns[0]..=ns[ns.len() - 1]), watch);
        let found = sweep.unwrap().finish(watch).unwrap();
        let diagram = found.diagram().restrict(&conditions.demands(), watch).unwrap();
        let by = |method: Method| {
            listed(&question, &method.ranked(&question, &ns, "listing", watch).unwrap())
        };
        let swept = BTreeSet::from_iter(by(Method::Diagram(diagram)));
        let searched = by(Method::Divisors(DivisorSearch::new(conditions, &ns, watch).unwrap()));
        assert!(swept.len() > 20 && searched.len() == swept.len(), "{filter:?}");
        assert_eq!(BTreeSet::from_iter(searched), swept, "{filter:?}");
    }
}

#[test]
fn reordering_a_list_gives_the_order_of_the_ascending_search() {
    let (watch, (_, question)) = (&Watch::default(), case("2^a 3^b", |f| f.under(25)));
    let (conditions, ns) = (question.product(), Vec::from_iter(1..=12));
    let ranked = |method: Method| method.ranked(&question, &ns, "listing", watch).unwrap();
    let any_order = ranked(Method::Diagram(prime_powers::diagram(conditions, watch).unwrap()));
    let reordered = ascending::reordered(any_order.clone(), conditions, watch).unwrap();
    let mut search = ascending::search(conditions, &ns, false, watch).unwrap();
    let direct = Method::of_search(search.finish(watch).unwrap(), conditions, watch).unwrap();
    let reordered = ranked(Method::Diagram(reordered));
    assert_eq!(listed(&question, &reordered), listed(&question, &ranked(direct)));
    assert!(any_order.total().unwrap() > 1000);
}

#[test]
fn each_level_is_in_lexicographic_order_from_any_rank() {
    for (family, distinct, bound, max_n) in [
        ("2^a 3^b", false, None, 6),
        ("2^a 6^b", false, None, 7),
        ("3^a 2^b, a<=2", true, None, 9),
        ("2^a 101^b, a<=3", false, None, 20),
        ("2^a 3^b", true, Some(150), 30),
        ("3^a 5^b 7^c", true, Some(999), 30),
        ("2^a 3^b 5^c", false, Some(15), 15),
    ] {
        let family: Family = family.parse().unwrap();
        let scope = Scope { distinct, max_denominator: bound.map(Into::into) };
        let question = Question::within(family.into(), &scope, family.least_k()).unwrap();
        let levels = question.lexicographic(max_n, &Watch::default()).unwrap();
        let filter = Filter::within(scope).family(family).n(1..=max_n);
        let mut all = Vec::from_iter(Solutions::new(&filter).unwrap().map(|r| r.solution));
        all.sort_by_cached_key(|solution| (solution.n(), solution.denominators()));
        assert_eq!((1..=max_n).map(|n| levels.count(n)).sum::<u64>(), all.len() as u64);
        for level in all.chunk_by(|a, b| a.n() == b.n()) {
            let (n, level) = (level[0].n(), Vec::from_iter(level.iter().map(Solution::terms)));
            let mut stream = levels.stream_from(n, 0);
            for (rank, terms) in (0..).zip(&level) {
                assert_eq!(stream.advance(), Some(&terms[..]), "{family}");
                assert_eq!(levels.stream_from(n, rank).advance(), Some(&terms[..]));
                assert_eq!(levels.rank(terms), Some(rank));
                assert_eq!(levels.rank(&terms[1..]), None);
            }
            assert_eq!(stream.advance(), None);
        }
    }
}

#[test]
fn a_diagram_counts_by_n_as_the_counter_does_past_any_fixed_width() {
    let watch = &Watch::default();
    let cases = [("1e20", 0..64), ("1e35", 64..128), ("1e80", 128..256), ("1e100", 256..999)];
    for (most, bits) in cases {
        let (_, question) = case("2^a 3^b, a<=2", |f| f.distinct().max_denominator(bound(most)));
        let diagram = prime_powers::diagram(question.product(), watch).unwrap();
        let (total, last) = (diagram.total(watch).unwrap(), diagram.most_terms() as u32);
        assert!(bits.contains(&total.bits()), "{most}: {}", total.bits());
        assert_eq!(prime_powers::count(question.product(), watch).unwrap(), total);
        let by_rows = Vec::from_iter(question.counts_up_to(last, watch).unwrap());
        assert_eq!(diagram.counts_by_n(last, watch).unwrap(), by_rows);
    }
}

#[test]
fn the_term_bound_is_the_last_n_with_a_match() {
    let watch = &Watch::default();
    for (filter, question) in [
        case("2^a 3^b", |f| f.under(9).nontrivial()),
        case("2^a 3^b", |f| f.under(20).contains(16).without_copies(18, 5)),
        case("2^a 3^b, a<=2", |f| f.under(5).nontrivial()),
        case("2^a 3^b, a<=2", |f| f.distinct().under(1000).contains(9)),
        case("2^a 3^b, a<=2", |f| f.distinct().without(2).without(3)),
        case("2^a 5^b, a<=2", |f| f.distinct().without(25).without(50).without(100)),
        case("3^a 5^b 7^c", |f| f.distinct().under(700)),
    ] {
        let counts = Vec::from_iter(question.counts_up_to(40, watch).unwrap());
        let last = counts.iter().rposition(|count| count.bits() > 0).map_or(0, |n| n as u32 + 1);
        assert_eq!(question.term_bound(watch).unwrap(), TermBound::UpTo(last.into()), "{filter:?}");
        let with_ns = question.with_ns(&Vec::from_iter(1..=40));
        for n in [last.saturating_sub(1), last] {
            for question in [&question, &with_ns] {
                assert_eq!(question.has_match_past(n, watch).unwrap(), n < last, "{filter:?}");
            }
        }
    }
}
