//! Parses and prints lists of k (the last base in 2^a k^b) and of n (the number of terms). Single
//! values and inclusive ranges mix freely, as in `3,5,7..19` or `3-19`.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::number::{parse_k_candidate, parse_number};
use crate::family::{Family, K};
use crate::runtime::{
    Error, MAX_LIST_VALUES, Result, check_n, collect_capped, excerpt, grouped, joined,
    too_many_terms,
};

/// A list of k as it was typed. Which of its values count depends on the family.
#[derive(Clone, Debug, Default)]
pub(crate) struct KList(Vec<RangeInclusive<u32>>);

impl KList {
    pub fn parse(text: &str) -> Result<Self> {
        parse_ranges(text, 2, parse_k_candidate).map(Self)
    }

    /// Expands the list, skipping each k that `family` does not accept. It is an error if a range
    /// or a single value starts at 0 or has no accepted k.
    pub fn in_family(&self, family: &Family) -> Result<BTreeSet<K>> {
        for range in &self.0 {
            let has_none = match family.fixed_k() {
                Some(k) => k == K::NONE || !range.contains(&k.get()),
                None => range.clone().all(|k| family.accepted_k(k).is_none()),
            };
            if *range.start() == 0 || has_none {
                // Called only for its error, which says why this k is refused.
                family.k(*range.start())?;
            }
        }
        let ks = match family.fixed_k() {
            Some(k) => self.0.iter().map(|_| k).collect(),
            None => collect_capped(union(self.0.clone()).filter_map(|k| family.accepted_k(k))),
        };
        if ks.len() > MAX_LIST_VALUES { Err(list_too_long("the list of k")) } else { Ok(ks) }
    }
}

impl FromIterator<Self> for KList {
    fn from_iter<I: IntoIterator<Item = Self>>(lists: I) -> Self {
        Self(lists.into_iter().flat_map(|list| list.0).collect())
    }
}

pub(crate) fn parse_n_list(text: &str) -> Result<BTreeSet<u32>> {
    Ok(union(parse_ranges(text, 1, parse_n)?).collect())
}

/// Reads `5`, `..5` or `1..5`, which all mean every n up to 5, and returns the last n.
pub(crate) fn parse_max_n(text: &str) -> Result<u32> {
    parse_n(text).or_else(|error| match parse_ranges(text, 1, parse_n).as_deref() {
        Ok([range]) if *range.start() == 1 => Ok(*range.end()),
        Ok([range]) => {
            let why = "leaves out the first levels, which the others grow from";
            Err(Error::Invalid(format!("{} {why}; write {}", excerpt(text), range.end())))
        }
        _ => Err(error),
    })
}

pub(crate) fn parse_n(text: &str) -> Result<u32> {
    check_n(u64::try_from(parse_number(text)?).map_err(|_| too_many_terms(excerpt(text)))?)
}

pub(crate) fn list_too_long(list: &str) -> Error {
    let most = grouped(MAX_LIST_VALUES);
    Error::Limit(format!("{list} is past the limit of {most} values in a list"))
}

/// Splits a list into its ranges, and reads each end with `parse`. A single value is a range of
/// one, and a range with no start, such as `..5`, starts at `least`.
fn parse_ranges(
    text: &str,
    least: u32,
    parse: impl Fn(&str) -> Result<u32>,
) -> Result<Vec<RangeInclusive<u32>>> {
    let mut ranges = Vec::new();
    for item in text.split(',').map(str::trim) {
        if item.len() > 1 && item.starts_with('0') && item.bytes().all(|b| b.is_ascii_digit()) {
            let why = "a comma parts the values of a list, not thousands";
            return Err(Error::Invalid(format!("\"{}\" is ambiguous: {why}", excerpt(text))));
        }
        if let Some(last) = item.strip_prefix("..=").or(item.strip_prefix("..")) {
            let last = parse(last)?;
            ranges.push(least.min(last)..=last);
            continue;
        }
        let ends = ["..=", "..", "-", "–"].iter().find_map(|dots| item.split_once(dots));
        let (first, last) =
            ends.filter(|(a, b)| !a.is_empty() && !b.is_empty()).unwrap_or((item, item));
        let (first, last) = (parse(first)?, parse(last)?);
        if first > last {
            let why = format!("the range {item} is empty; write {last}..{first}");
            return Err(Error::Invalid(why));
        }
        ranges.push(first..=last);
    }
    Ok(ranges)
}

/// Yields the ranges' values, ascending. Overlaps are cut off, so a repeated range costs nothing.
fn union(mut ranges: Vec<RangeInclusive<u32>>) -> impl Iterator<Item = u32> {
    ranges.sort_by_key(|range| *range.start());
    let mut covered_to = 0;
    ranges.into_iter().flat_map(move |range| {
        let (first, last) = range.into_inner();
        let already = covered_to.max(first.saturating_sub(1));
        covered_to = covered_to.max(last);
        (already..last).map(|value| value + 1)
    })
}

/// Writes ascending values as a list that [`parse_n_list`] reads back.
pub(crate) fn format_list(values: impl IntoIterator<Item = u32>) -> String {
    format_runs(&Vec::from_iter(values), |a, b| b - a == 1)
}

/// Writes ascending k as a list that [`KList`] reads back in their family.
pub(crate) fn format_k_list(family: &Family, ks: impl IntoIterator<Item = K>) -> String {
    let values = Vec::from_iter(ks.into_iter().map(K::get));
    format_runs(&values, |a, b| (a + 1..b).all(|between| family.accepted_k(between).is_none()))
}

/// Joins values with commas, but writes three or more in a row as `first..last`. `follows(a, b)`
/// says whether `b` comes straight after `a`.
fn format_runs(values: &[u32], follows: impl Fn(u32, u32) -> bool) -> String {
    let runs = values.chunk_by(|&a, &b| follows(a, b)).map(|run| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        short => joined(short, ","),
    });
    joined(runs, ",")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn parse_k_list(text: &str) -> Result<BTreeSet<K>> {
        KList::parse(text)?.in_family(&Family::default())
    }

    #[test]
    fn forms_mix_freely_and_ranges_skip_powers_of_2() {
        let ks = |text| parse_k_list(text).unwrap().into_iter().map(K::get).collect::<Vec<_>>();
        assert_eq!(ks("3, 7-10,1..5,9..=11"), [3, 5, 7, 9, 10, 11]);
        assert_eq!(ks("4294967294..4294967295"), [u32::MAX - 1, u32::MAX]);
        let texts = ["8", "3,4", "1..2", "0..5", "3..", "", "3,,5"];
        assert!(texts.iter().all(|text| parse_k_list(text).is_err()));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn what_is_printed_reads_back(ns in prop::collection::btree_set(1..40u32, 1..30)) {
            prop_assert_eq!(&parse_n_list(&format_list(ns.clone())).unwrap(), &ns);
            let ks: BTreeSet<K> = ns.iter().filter_map(|&k| K::new(k).ok()).chain([K::LEAST]).collect();
            prop_assert_eq!(parse_k_list(&format_k_list(&Family::default(), ks.clone())).unwrap(), ks);
        }

        #[test]
        fn any_text_is_a_list_within_the_limit_or_an_error(text in "[0-9,.e^ –=-]{0,12}") {
            prop_assert!(parse_k_list(&text).iter().all(|ks| (1..=MAX_LIST_VALUES).contains(&ks.len())));
            prop_assert!(parse_n_list(&text).iter().all(|ns| (1..=MAX_LIST_VALUES).contains(&ns.len())));
        }
    }
}
