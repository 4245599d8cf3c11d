//! From typed text to a solution: finds the k that fits, or says why it is none.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::grammar;
use super::grammar::Written;
use crate::limits::{MAX_NUMBER_BITS, MAX_TERMS, MAX_TYPED_BYTES, check_term_count};
use crate::paper::array::{Cell, EMPTY_ROW, Row, sums_to_one, term_count, units};
use crate::solution::definition::sum_is_not_one;
use crate::text::{excerpt, joined};
use crate::{Error, K, Result, Solution};

type Term = (BigUint, u32);

/// Terms that are a solution, for one k or more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    /// The solution for the least k that fits.
    pub solution: Solution,
    /// The k that fit, ascending. Empty if every k does.
    pub ks: Vec<K>,
}

impl Reading {
    /// Whether both are the same terms.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.solution == other.solution
            || self.solution.denominators() == other.solution.denominators()
    }

    /// The solution, if only one k fits.
    pub fn only(self) -> Result<Solution> {
        let fitting = match self.ks[..] {
            [_] => return Ok(self.solution),
            [] => "this solution is trivial, so every k fits".to_owned(),
            _ => format!("several k fit this solution: {}", joined(&self.ks, ", ")),
        };
        Err(Error::Invalid(format!("{fitting}; choose one, as in -k {}", self.solution.k())))
    }
}

impl Solution {
    /// Reads a solution as people write one: denominators, fractions, LaTeX or an array.
    ///
    /// Without `k`, the k that fits is used, and it is an error if several do.
    ///
    /// ```
    /// use unitfrac::Solution;
    /// let solution = Solution::parse(r"\frac12 + \frac13 + \frac16 = 1", None)?;
    /// assert_eq!(solution, Solution::parse("2 3 6", None)?);
    /// assert_eq!(solution.k().get(), 3);
    /// let error = Solution::parse("2 3 9", None).unwrap_err();
    /// assert_eq!(error.to_string(), "the sum is 17/18, not 1");
    /// # Ok::<(), unitfrac::Error>(())
    /// ```
    pub fn parse(text: &str, k: Option<K>) -> Result<Self> {
        read_solution(text, k)?.only()
    }
}

pub(crate) fn read_solution(text: &str, k: Option<K>) -> Result<Reading> {
    if text.len() > MAX_TYPED_BYTES {
        let megabytes = MAX_TYPED_BYTES >> 20;
        return Err(Error::Limit(format!(
            "the text is past the limit of {megabytes} MB for a solution"
        )));
    }
    let (labelled_k, text) = without_labels(text)?;
    let written = grammar::parse(text)?;
    match (written, k.or(labelled_k)) {
        (Written::Terms(terms), Some(k)) => {
            Ok(Reading { solution: from_terms(k, &terms)?, ks: vec![k] })
        }
        (Written::Array(rows), Some(k)) => {
            Ok(Reading { solution: from_array(k, rows)?, ks: vec![k] })
        }
        (Written::Terms(terms), None) => terms_for_any_k(&terms),
        (Written::Array(rows), None) => array_for_any_k(rows),
    }
}

/// Takes off the `k=3 n=3 id=4` with which our own text output starts a line.
fn without_labels(mut text: &str) -> Result<(Option<K>, &str)> {
    let mut k = None;
    while let Some((word, rest)) = text.trim_start().split_once(' ') {
        match word.split_once('=') {
            Some(("k", value)) => k = Some(value.trim_end_matches([',', ':']).parse()?),
            Some(("n" | "id" | "move", _)) => {}
            _ => break,
        }
        text = rest;
    }
    Ok((k, text))
}

fn from_terms(k: K, terms: &[Term]) -> Result<Solution> {
    let mut rows = Vec::new();
    for (denominator, count) in terms {
        let cell = Cell::of(k, denominator).ok_or_else(|| outside(k, denominator))?;
        rows.resize(rows.len().max(cell.row + 1), EMPTY_ROW);
        rows[cell.row][cell.column] += count;
    }
    Solution::new(k, rows)
}

fn outside(k: K, denominator: &BigUint) -> Error {
    // What is left after dividing by the largest power of k tells which fault it is.
    let (mut rest, k_value) = (denominator.clone(), k.get());
    while (&rest % k_value).to_u32() == Some(0) {
        rest /= k_value;
    }
    let denominator = excerpt(denominator);
    Error::NotASolution(if rest.count_ones() == 1 {
        format!("{denominator} has 2 to a power above 2; a denominator is 2^a {k}^b with a <= 2")
    } else {
        format!("{denominator} is not of the form 2^a {k}^b")
    })
}

fn from_array(k: K, rows: Vec<Row>) -> Result<Solution> {
    let is_upside_down = sums_to_one(k, &reversed(&rows));
    Solution::new(k, rows).map_err(|error| match error {
        Error::NotASolution(why) if is_upside_down => Error::NotASolution(format!(
            "{why}; rows are written row 0 first, and reversed this is a solution for k = {k}"
        )),
        other => other,
    })
}

fn reversed(rows: &[Row]) -> Vec<Row> {
    rows.iter().rev().copied().collect()
}

/// The k for which an array with two rows or more sums to 1. It divides the top row's units.
fn solve_for_k(rows: &[Row]) -> Option<K> {
    let top_units = units(*rows.iter().rfind(|&&row| row != EMPTY_ROW)?);
    let divisors = (3..=4 * MAX_TERMS).filter(|&k| top_units.is_multiple_of(u64::from(k)));
    divisors.filter_map(|k| K::new(k).ok()).find(|&k| sums_to_one(k, rows))
}

fn array_for_any_k(rows: Vec<Row>) -> Result<Reading> {
    check_term_count(rows.iter().copied().map(term_count).sum())?;
    if rows.iter().skip(1).all(|&row| row == EMPTY_ROW) {
        return Ok(Reading { solution: from_array(K::LEAST, rows)?, ks: Vec::new() });
    }
    let k = solve_for_k(&rows).or_else(|| solve_for_k(&reversed(&rows))).ok_or_else(|| {
        Error::NotASolution(
            "as an array of multiplicities this sums to 1 for no k; give -k to see its sum".into(),
        )
    })?;
    Ok(Reading { solution: from_array(k, rows)?, ks: vec![k] })
}

fn terms_for_any_k(terms: &[Term]) -> Result<Reading> {
    let nontrivial = terms.iter().map(|(denominator, _)| denominator);
    let Some(least) = nontrivial.filter(|x| !matches!(x.to_u8(), Some(1 | 2 | 4))).min() else {
        return Ok(Reading { solution: from_terms(K::LEAST, terms)?, ks: Vec::new() });
    };
    let candidates = candidates(least);
    let fits = |&k: &K| terms.iter().all(|(denominator, _)| Cell::of(k, denominator).is_some());
    let ks: Vec<K> = candidates.iter().copied().filter(fits).collect();
    if let Some(&k) = ks.first() {
        return Ok(Reading { solution: from_terms(k, terms)?, ks });
    }
    if let Some((numerator, denominator)) = small_sum(terms).filter(|(over, under)| over != under) {
        return Err(sum_is_not_one(&numerator, &denominator));
    }
    let why = match candidates.first() {
        Some(&k) => from_terms(k, terms).err(),
        None if least.count_ones() == 1 => Some(outside(K::LEAST, least)),
        None => None,
    };
    let why = why
        .map_or(format!("{} is too large to be the least multiple of k", excerpt(least)), |e| {
            e.to_string()
        });
    Err(Error::NotASolution(format!("no k fits all the denominators: {why}")))
}

/// Each k, ascending, for which `denominator` is 2^a k^b with b ≥ 1.
///
/// The least such denominator of a solution is at most 4n, so large ones need no roots taken.
fn candidates(denominator: &BigUint) -> Vec<K> {
    let Some(x) = denominator.to_u64() else { return Vec::new() };
    let mut ks = Vec::new();
    for power in [1, 2, 4].into_iter().filter(|twos| x % twos == 0).map(|twos| x / twos) {
        for b in 1..=power.ilog2() {
            let root = num_integer::Roots::nth_root(&power, b);
            ks.extend(root.to_u32().filter(|_| root.pow(b) == power).and_then(|k| K::new(k).ok()));
        }
    }
    ks.sort();
    ks
}

/// The sum of any terms as a numerator and a denominator, unless these would be huge.
fn small_sum(terms: &[Term]) -> Option<(BigUint, BigUint)> {
    terms.iter().try_fold((BigUint::ZERO, BigUint::one()), |(over, under), (x, count)| {
        (under.bits() + x.bits() <= MAX_NUMBER_BITS)
            .then(|| (over * x + &under * *count, under * x))
    })
}
