//! Writes a table with one k as a b-file, the OEIS's format for a sequence: lines of `n a(n)`, each
//! n one more than the last.

use std::io::Write;

use num_bigint::BigUint;

use super::entries::Entry;
use crate::family::{Advised, K, Remedy};
use crate::runtime::{Error, grouped};
use crate::solve::CountTable;

/// The most digits in a term. Some OEIS programs fail on more: <https://oeis.org/SubmitB.html>.
const MAX_DIGITS: u32 = 1_000;

/// Writes a line for each n that has a value. A least or greatest has none if nothing matches.
pub(super) fn write(out: &mut dyn Write, table: &CountTable) -> Advised<()> {
    let &[k] = table.ks() else {
        let why = format!("a b-file holds one k, not {}", table.ks().len());
        return Err(Error::Invalid(why).advising(table.ks().first().copied().map(Remedy::NameK)));
    };
    Ok(terms(table, k).try_for_each(|(n, value)| writeln!(out, "{n} {value}"))?)
}

fn terms(table: &CountTable, k: K) -> impl Iterator<Item = (u32, &BigUint)> {
    table.ns().iter().filter_map(move |&n| Some((n, Entry::at(table, k, n).value()?)))
}

/// Returns why the OEIS would reject the b-file of a table with one k, or `None` if it would not.
pub(crate) fn bfile_objection(table: &CountTable) -> Option<String> {
    let terms = Vec::from_iter(terms(table, *table.ks().first()?));
    if let Some(pair) = terms.windows(2).find(|pair| pair[0].0 + 1 != pair[1].0) {
        let gap = pair[0].0 + 1;
        let cause = if table.ns().contains(&gap) { "has no match" } else { "is left out" };
        return Some(format!("the OEIS takes no b-file with a gap, and n = {gap} {cause}"));
    }
    let too_long = BigUint::from(10u32).pow(MAX_DIGITS);
    let (n, _) = terms.iter().find(|(_, value)| **value >= too_long)?;
    Some(format!("the OEIS takes no term past {} digits, as at n = {n}", grouped(MAX_DIGITS)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::Statistic;

    #[test]
    fn a_gap_and_a_term_past_1000_digits_are_objected_to() {
        let objection = |statistic, values: &[BigUint]| {
            let ns = (1..=values.len() as u32).collect();
            let mut table = CountTable::new(Default::default(), statistic, vec![K::LEAST], ns);
            table.push_column(values.to_vec(), true);
            bfile_objection(&table).unwrap_or_default()
        };
        let (values, too_long) = ([1u32, 0, 6].map(BigUint::from), BigUint::from(10u32).pow(1000));
        assert_eq!(objection(Statistic::Count, &values), "");
        assert!(objection(Statistic::Largest, &values).ends_with("n = 2 has no match"));
        assert_eq!(objection(Statistic::Count, &[&too_long - 1u32]), "");
        assert!(objection(Statistic::Count, &[too_long]).ends_with("1,000 digits, as at n = 1"));
    }
}
