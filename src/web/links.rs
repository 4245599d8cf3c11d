//! The addresses of solutions. They are made of k and the denominators, so they work with any file.

use crate::text::joined;
use crate::{Result, Solution};

/// Past about this many digits, an address writes powers and multiplicities instead.
const LONGEST_PLAIN: f64 = 1_000.0;

pub(super) fn solution_url(solution: &Solution) -> String {
    format!("/solution/{}", name(solution))
}

pub(super) fn tree_url(solution: &Solution) -> String {
    format!("/tree/{}", name(solution))
}

/// `3/2,3,6`, or for a long solution `3/2*3**0:1,1*3**1:1,…`.
fn name(solution: &Solution) -> String {
    let (k, bases, terms) = (solution.k(), solution.bases(), solution.terms());
    let longest = terms.last().map_or(0.0, |term| bases.log10(term)) + 1.0;
    if longest * f64::from(solution.n()) <= LONGEST_PLAIN {
        return format!("{k}/{}", joined(solution.denominators(), ","));
    }
    let terms = terms.iter().map(|term| {
        let powers = bases.powers(term).map(|(base, exponent)| format!("{base}**{exponent}"));
        format!("{}:{}", joined(powers, "*"), term.count)
    });
    format!("{k}/{}", joined(terms, ","))
}

/// Reads the two parts of an address.
pub(super) fn read_name(k: &str, terms: &str) -> Result<Solution> {
    Solution::parse(terms, Some(k.parse()?))
}
