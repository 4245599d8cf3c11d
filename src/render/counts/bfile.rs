//! A sequence as the OEIS takes it: lines of `n a(n)`, each n one more than the last.

use std::io::Write;

use num_bigint::BigUint;

use super::entry::Entry;
use crate::advice::{Advised, Remedy};
use crate::text::grouped;
use crate::{CountTable, Error};

/// Some of the OEIS's programs fail on longer terms: <https://oeis.org/SubmitB.html>.
const MAX_DIGITS: u32 = 1_000;

/// An extreme's sequence runs from the first n with a match to the last.
pub(super) fn write(out: &mut dyn Write, table: &CountTable) -> Advised<()> {
    let &[k] = table.ks() else {
        let why = format!("a b-file holds one k, not {}", table.ks().len());
        return Err(Error::Invalid(why).advising(table.ks().first().copied().map(Remedy::NameK)));
    };
    let term = |&n: &u32| Some((n, Entry::at(table, k, n).value()?));
    let terms = Vec::from_iter(table.ns().iter().filter_map(term));

    if let Some(pair) = terms.windows(2).find(|pair| pair[0].0 + 1 != pair[1].0) {
        let gap = pair[0].0 + 1;
        let cause = if table.ns().contains(&gap) { "has no match" } else { "is left out" };
        return Err(Error::Invalid(format!(
            "a b-file has no gaps, but n = {gap} {cause}; name one unbroken range of n, or choose \
             the format csv"
        ))
        .into());
    }
    let too_long = BigUint::from(10u32).pow(MAX_DIGITS);
    if let Some((n, _)) = terms.iter().find(|(_, value)| **value >= too_long) {
        return Err(Error::Limit(format!(
            "the term at n = {n} is past the OEIS's limit of {} digits; stop at n = {}, or choose \
             the format csv",
            grouped(MAX_DIGITS),
            n - 1
        ))
        .into());
    }
    Ok(terms.iter().try_for_each(|(n, value)| writeln!(out, "{n} {value}"))?)
}
