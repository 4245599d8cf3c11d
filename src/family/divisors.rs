//! Finds the largest product of powers of some bases, within caps, that is at most a limit.
//!
//! The greedy split in `reduction.rs` asks this for each term that it writes. Trying every product
//! takes time exponential in the number of bases, so where products are many the search meets in
//! the middle. Two halves of the bases get a sorted table of products each. One pass goes up the
//! first table and down the second, and pairs each entry with the largest partner that fits.
//!
//! In miniature, the divisors of 2·3·5·7 have the tables 1, 2, 7, 14 and 1, 3, 5, 15. With the
//! limit 40 the pairs are 1·15, 2·15, 7·5 and 14·1, so the answer is 35.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedMul, ToPrimitive};

use super::bases::Exponents;
use crate::runtime::{Effort, Result};

/// No tables are made if the exponents after the first have at most this many combinations.
const MOST_TRIED: u64 = 64;

/// The most entries in a table. The bases that do not fit are tried one power at a time.
const MOST_TABULATED: usize = 1 << 18;

/// Logarithms closer than this may be in either order. It far exceeds the error of a few dozen
/// roundings of a logarithm below 10^5.
const SLACK: f64 = 1e-9;

/// The products of powers of `bases` with exponents up to `caps`, ready to be searched.
pub(super) struct Divisors<'a> {
    bases: &'a [u32],
    caps: Exponents,
    /// `None` where the products are few enough to try each.
    halves: Option<Halves>,
}

#[derive(Clone)]
pub(super) struct Product<N> {
    pub value: N,
    pub exponents: Exponents,
}

/// Products as their natural logarithms and their exponents, ascending.
type Table = Vec<(f64, Exponents)>;

/// The two tables, which between them cover the first `base_count` bases.
struct Halves {
    tables: [Table; 2],
    base_count: usize,
}

impl<'a> Divisors<'a> {
    /// Prepares for limits up to `greatest`, and makes the tables if they are worth it.
    #[inline]
    pub fn new(
        bases: &'a [u32],
        caps: Exponents,
        greatest: &impl Natural,
        effort: &mut Effort,
    ) -> Result<Self> {
        let choices = caps[..bases.len()].iter().skip(1).map(|&cap| u64::from(cap) + 1);
        let has_many_products =
            bases.len() > 2 && choices.fold(1, u64::saturating_mul) > MOST_TRIED;
        let halves = has_many_products
            .then(|| tabulate(bases, &caps, greatest.ln() + SLACK, effort))
            .transpose()?;
        Ok(Self { bases, caps, halves })
    }

    /// The largest product that is at most `limit`. Fails if `effort` runs out or is interrupted.
    #[inline]
    pub fn largest_up_to<N: Natural>(&self, limit: &N, effort: &mut Effort) -> Result<Product<N>> {
        let one = || Product { value: N::one(), exponents: Exponents::default() };
        let mut largest = one();
        self.search(&mut largest, self.bases.len(), one(), limit, effort)?;
        Ok(largest)
    }

    /// Multiplies `start` by powers of the first `count` bases, and keeps in `largest` the largest
    /// product so far that is at most `limit`. Each power of the last of those bases is tried, with
    /// a recursive search of the ones before it, until only tabulated bases are left.
    fn search<N: Natural>(
        &self,
        largest: &mut Product<N>,
        count: usize,
        mut start: Product<N>,
        limit: &N,
        effort: &mut Effort,
    ) -> Result<()> {
        if let Some(halves) = self.halves.as_ref().filter(|halves| halves.base_count == count) {
            return self.search_tables(largest, &halves.tables, start, limit, effort);
        }
        let Some(last) = count.checked_sub(1) else { return Ok(()) };
        loop {
            if last > 0 {
                self.search(largest, last, start.clone(), limit, effort)?;
            }
            let is_below_cap = start.exponents[last] < self.caps[last];
            match start.value.checked_mul(&self.bases[last].into()) {
                Some(next) if next <= *limit && is_below_cap => start.value = next,
                _ => break,
            }
            start.exponents[last] += 1;
        }
        // Going through the powers of a single base is too quick to count as effort.
        if self.bases.len() > 1 {
            effort.spend(start.value.steps() * (1 + u64::from(start.exponents[last])))?;
        }
        if start.value > largest.value {
            *largest = start;
        }
        Ok(())
    }

    /// Does the work of [`search`](Self::search) for the tabulated bases. Logarithms find the few
    /// pairs that may be the largest, and exact products decide among them.
    fn search_tables<N: Natural>(
        &self,
        largest: &mut Product<N>,
        [left, right]: &[Table; 2],
        start: Product<N>,
        limit: &N,
        effort: &mut Effort,
    ) -> Result<()> {
        // A pair of entries fits if the sum of its logarithms is at most `room`.
        let room = limit.ln() - start.value.ln();
        let [left, right] =
            [left, right].map(|all| &all[..all.partition_point(|x| x.0 <= room + SLACK)]);
        // The constants in `spend` are rough costs, in steps, of a call, an entry or a product.
        effort.spend(16 + (left.len() + right.len()) as u64 / 2)?;
        // `surely_fits` is the greatest logarithm so far that is below `room` despite rounding.
        let mut surely_fits = 0f64;
        let mut contenders = Vec::new();
        // `right[..end]` are the partners that may fit `a`. As `a` ascends, they only get fewer.
        let mut end = right.len();
        for a in left {
            while end > 0 && a.0 + right[end - 1].0 > room + SLACK {
                end -= 1;
            }
            for b in right[..end].iter().rev() {
                let log = a.0 + b.0;
                if log < surely_fits - SLACK {
                    break;
                }
                contenders.push((log, &a.1, &b.1));
                if log < room - SLACK {
                    surely_fits = surely_fits.max(log);
                }
            }
        }
        for (_, a, b) in contenders.into_iter().filter(|&(log, ..)| log >= surely_fits - SLACK) {
            let times = |product: N, (index, &base): (usize, &u32)| {
                let exponent = a[index] + b[index];
                product.checked_mul(&num_traits::checked_pow(base.into(), exponent.into())?)
            };
            let product = self.bases.iter().enumerate().try_fold(start.value.clone(), times);
            effort.spend(16 * limit.steps())?;
            if let Some(value) = product.filter(|value| value <= limit && *value > largest.value) {
                let exponents = std::array::from_fn(|i| start.exponents[i] + a[i] + b[i]);
                *largest = Product { value, exponents };
            }
        }
        Ok(())
    }
}

/// Tabulates the products whose logarithms are at most `max_log`. Each base in turn joins the
/// shorter table, until one would make it longer than [`MOST_TABULATED`].
fn tabulate(bases: &[u32], caps: &Exponents, max_log: f64, effort: &mut Effort) -> Result<Halves> {
    let mut tables = [(); 2].map(|()| vec![(0.0, Exponents::default())]);
    let mut base_count = 0;
    for (index, &base) in bases.iter().enumerate() {
        // The sort below keeps the shorter table first.
        let table = &mut tables[0];
        let multiples = table.iter().flat_map(|&(log, exponents)| {
            let powers = (0..=caps[index]).map(move |exponent| {
                let mut exponents = exponents;
                exponents[index] = exponent;
                (log + f64::from(exponent) * f64::from(base).ln(), exponents)
            });
            powers.take_while(|&(log, _)| log <= max_log)
        });
        let longer = Table::from_iter(multiples.take(MOST_TABULATED + 1));
        effort.spend(6 * longer.len() as u64)?;
        if longer.len() > MOST_TABULATED {
            break;
        }
        *table = longer;
        base_count += 1;
        tables.sort_by_key(Vec::len);
    }
    tables.iter_mut().for_each(|table| table.sort_unstable_by(|a, b| a.0.total_cmp(&b.0)));
    Ok(Halves { tables, base_count })
}

/// The integers that the search computes with: `u64` where they fit, and else `BigUint`.
pub(super) trait Natural:
    Integer + Clone + From<u32> + CheckedAdd + CheckedMul + ToPrimitive
{
    fn ln(&self) -> f64;

    /// How many steps of [`Effort`] one multiplication of this number counts as.
    fn steps(&self) -> u64;
}

impl Natural for u64 {
    fn ln(&self) -> f64 {
        (*self as f64).ln()
    }

    fn steps(&self) -> u64 {
        1
    }
}

impl Natural for BigUint {
    fn ln(&self) -> f64 {
        let dropped = self.bits().saturating_sub(64);
        let leading = (self >> dropped).iter_u64_digits().next().unwrap_or(0);
        leading.ln() + dropped as f64 * std::f64::consts::LN_2
    }

    fn steps(&self) -> u64 {
        4 + self.bits() / 512
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_find_what_a_list_of_all_divisors_has() {
        let (bases, caps) = ([2, 3, 5, 7, 11], [5, 4, 3, 3, 2, 0, 0, 0, 0, 0]);
        let whole: u64 = 32 * 81 * 125 * 343 * 121;
        let small = (1..=whole.isqrt()).filter(|&d| whole.is_multiple_of(d));
        let mut all = Vec::from_iter(small.flat_map(|d| [d, whole / d]));
        all.sort_unstable();
        let effort = &mut Effort::default();
        let in_full = Divisors::new(&bases, caps, &(2 * whole), effort).unwrap();
        assert!(in_full.halves.is_some());
        let in_part =
            Divisors { halves: tabulate(&bases[..3], &caps, 99.0, effort).ok(), ..in_full };
        let untabulated = Divisors { halves: None, ..in_full };
        for pair in all.windows(2) {
            for (divisors, limit) in [&in_full, &in_part, &untabulated]
                .into_iter()
                .flat_map(|d| [(d, pair[0]), (d, pair[1] - 1)])
            {
                let Product { value, exponents } = divisors.largest_up_to(&limit, effort).unwrap();
                let powers =
                    bases.iter().zip(exponents).map(|(&base, e)| u64::from(base).pow(e.into()));
                assert_eq!((value, powers.product()), (pair[0], pair[0]));
            }
        }
    }
}
