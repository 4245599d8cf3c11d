//! Packs a long solution into a few bytes a term for `address.rs`, as a URL ends at 65,534 bytes.
//!
//! Terms are separated by dots. Each is written as the change in exponents from the one before,
//! starting from 1. The letters a, b, … stand for the bases in order: a small letter raises that
//! base's exponent and a capital lowers it, by one or by the number that follows. `:3` gives three
//! copies. So for the bases 2 and 3, `~a.Ab.b.a` is 2, 3, 9, 18.
//!
//! A *plain* solution, which has no tree, has no exponents. Only repeats are packed: `~4:3.5.20`.

use crate::family::{Bases, Exponents, Term};
use crate::runtime::{Error, MAX_NUMBER_BITS, Result, excerpt, joined};
use crate::solution::{Fraction, Solution};

/// The first character of packed terms, which tells them from a list of denominators.
pub(super) const MARK: char = '~';

pub(super) fn pack(bases: &Bases, mut terms: Vec<Term>) -> String {
    // Sorting by the last base's exponent first keeps the steps short.
    terms.sort_by(|a, b| a.exponents().iter().rev().cmp(b.exponents().iter().rev()));
    let mut before = Exponents::default();
    let words = terms.iter().map(|term| {
        let mut word = String::new();
        for (base, letter) in (0..bases.values().len()).zip('a'..) {
            let (from, to) = (before[base], term.exponents()[base]);
            let letter = if to > from { letter } else { letter.to_ascii_uppercase() };
            match from.abs_diff(to) {
                0 => {}
                1 => word.push(letter),
                step => word += &format!("{letter}{step}"),
            }
        }
        before = *term.exponents();
        if term.count > 1 { format!("{word}:{}", term.count) } else { word }
    });
    format!("{MARK}{}", joined(words, "."))
}

pub(super) fn pack_plain(fractions: &[Fraction]) -> String {
    let word = |(n, x): &Fraction| if *n > 1 { format!("{x}:{n}") } else { x.to_string() };
    format!("{MARK}{}", joined(fractions.iter().map(word), "."))
}

/// Rewrites a packed plain solution, less its [`MARK`], as a sum for the usual parser.
pub(super) fn unpack_plain(packed: &str) -> String {
    let words = packed.split('.').map(|word| word.split_once(':').unwrap_or((word, "1")));
    joined(words.map(|(x, count)| format!("{count}/{x}")), " + ")
}

/// Reads a packed solution, less its [`MARK`], and checks its sum.
pub(super) fn unpack(bases: Bases, packed: &str) -> Result<Solution> {
    let mut exponents = Exponents::default();
    let terms = packed.split('.').map(|word| {
        let why =
            || format!("\"{}\" in this address is no term of the file's family", excerpt(word));
        read_term(&bases, word, &mut exponents).ok_or_else(|| Error::Invalid(why()))
    });
    Solution::from_terms(bases, terms.collect::<Result<_>>()?)
}

/// Applies one word's steps to `exponents`, and returns the term that they reach. Returns `None` if
/// the word is malformed, or the term is outside the family or too large.
fn read_term(bases: &Bases, word: &str, exponents: &mut Exponents) -> Option<Term> {
    let (mut steps, count) = word.split_once(':').unwrap_or((word, "1"));
    while let Some(letter) = steps.bytes().next() {
        let base = usize::from(letter.to_ascii_lowercase().checked_sub(b'a')?);
        let cap = *bases.caps().get(base)?;
        let rest = steps[1..].trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &steps[1..steps.len() - rest.len()];
        let step = if digits.is_empty() { 1 } else { digits.parse().ok()? };
        exponents[base] = match letter.is_ascii_lowercase() {
            true => exponents[base].checked_add(step).filter(|&exponent| exponent <= cap)?,
            false => exponents[base].checked_sub(step)?,
        };
        steps = rest;
    }
    let term = bases.term(*exponents, count.parse().ok()?);
    (bases.log10(&term) <= MAX_NUMBER_BITS as f64 * std::f64::consts::LOG10_2).then_some(term)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::family::K;

    #[test]
    fn terms_are_steps_between_exponents_and_read_back() {
        for (family, typed, packed) in [
            ("2^a 3^b, a<=2", "2 3 9 18", "~a.Ab.b.a"),
            ("2^a 3^b, a<=2", "1", "~"),
            ("2^a 5^b, a<=2", "4 4 4 5 20", "~a2:3.A2b.a2"),
            ("2^a 3^b 5^c", "2 3 10 15", "~a.Ab.aBc.Ab"),
        ] {
            let solution = Solution::parse_in(&family.parse().unwrap(), typed, None).unwrap();
            assert_eq!(pack(&solution.bases(), solution.terms()), packed);
            assert_eq!(unpack(solution.bases(), &packed[1..]).unwrap(), solution);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn any_text_is_a_solution_or_an_error(text in "[abcABé.:0-9]{0,14}") {
            if let Ok(solution) = unpack(Bases::paper(K::LEAST), &text) {
                prop_assert!(Solution::parse(&solution.to_string(), Some(K::LEAST)).is_ok());
            }
        }
    }
}
