//! Whether every denominator has just one set of exponents.

use num_integer::Integer;

use super::bases::{Bases, Term};
use crate::runtime::{Error, MAX_BASES, Result, excerpt, joined};

/// How many denominators are searched for an example, once the bases are refused anyway.
const SEARCHED: usize = 20_000;

/// Whether the bases are pairwise coprime, or are two with no common power within their caps.
pub(super) fn is_accepted(bases: &Bases) -> bool {
    sharing_pair(bases).is_none() || (bases.values().len() == 2 && common_power(bases).is_none())
}

pub(super) fn check(bases: &Bases) -> Result<()> {
    let Some((first, second)) = sharing_pair(bases).filter(|_| !is_accepted(bases)) else {
        return Ok(());
    };
    let spelled = |term: &Term| {
        joined(bases.powers(term).map(|(base, exponent)| format!("{base}^{exponent}")), " ")
    };
    Err(Error::Invalid(match common_power(bases).or_else(|| first_repeat(bases)) {
        Some([a, b]) => format!(
            "the denominator {} has two sets of exponents: it is {} and also {}",
            excerpt(bases.denominator(&a)),
            spelled(&a),
            spelled(&b)
        ),
        None => format!(
            "the bases {first} and {second} share a factor; three or more must be pairwise coprime"
        ),
    }))
}

fn sharing_pair(bases: &Bases) -> Option<(u32, u32)> {
    let values = bases.values();
    let mut pairs =
        values.iter().enumerate().flat_map(|(i, &a)| values[i + 1..].iter().map(move |&b| (a, b)));
    pairs.find(|(a, b)| a.gcd(b) > 1)
}

/// The least number that is a power of both of two bases, if it is within both caps.
fn common_power(bases: &Bases) -> Option<[Term; 2]> {
    let &[first, second] = bases.values() else { return None };
    // Euclid's algorithm on the logarithms finds the largest number of which both are powers.
    let (mut root, mut other) = (first.min(second), first.max(second));
    while root != other {
        let quotient = (other % root == 0).then(|| other / root)?;
        (root, other) = (root.min(quotient), root.max(quotient));
    }
    let power = |index: usize, exponent: u32| {
        let mut exponents = [0; MAX_BASES];
        exponents[index] = u16::try_from(exponent).ok().filter(|&e| e <= bases.caps()[index])?;
        Some(bases.term(exponents, 1))
    };
    Some([power(0, second.ilog(root))?, power(1, first.ilog(root))?])
}

fn first_repeat(bases: &Bases) -> Option<[Term; 2]> {
    let terms: Vec<Term> = bases.ascending().take(SEARCHED).collect();
    terms.array_windows().copied().find(|[a, b]| bases.compare(a, b).is_eq())
}
