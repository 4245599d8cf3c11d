//! The largest product of some bases, within caps, that is at most a given number.
//!
//! A carry asks this for each term that it writes. Trying every product takes time exponential in
//! the number of bases, so where they are many, two halves of the bases get a sorted table each.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedMul, ToPrimitive};

use super::bases::Exponents;
use crate::runtime::{Effort, Result};

/// Up to this many choices of all exponents but the first, trying each is the quicker way.
const MOST_TRIED: u64 = 64;

/// Bases that would make a table longer are tried one power at a time.
const MOST_TABULATED: usize = 1 << 18;

/// Logarithms stay below 10^5 and are rounded a few dozen times, so they are off by far less.
const SLACK: f64 = 1e-9;

pub(super) trait Whole:
    Integer + Clone + From<u32> + CheckedAdd + CheckedMul + ToPrimitive
{
    fn ln(&self) -> f64;

    /// What one multiplication counts as.
    fn steps(&self) -> u64;
}

impl Whole for u64 {
    fn ln(&self) -> f64 {
        (*self as f64).ln()
    }

    fn steps(&self) -> u64 {
        1
    }
}

impl Whole for BigUint {
    fn ln(&self) -> f64 {
        let dropped = self.bits().saturating_sub(64);
        let leading = (self >> dropped).iter_u64_digits().next().unwrap_or(0);
        leading.ln() + dropped as f64 * std::f64::consts::LN_2
    }

    fn steps(&self) -> u64 {
        4 + self.bits() / 512
    }
}

/// A product with its exponents.
pub(super) type Product<N> = (N, Exponents);

/// Products by their logarithms, ascending.
type Table = Vec<Product<f64>>;

pub(super) struct Divisors<'a> {
    bases: &'a [u32],
    caps: Exponents,
    /// The tables, and the number of bases that they have between them.
    halves: Option<([Table; 2], usize)>,
}

impl<'a> Divisors<'a> {
    /// For limits up to `greatest`.
    #[inline]
    pub fn new(
        bases: &'a [u32],
        caps: Exponents,
        greatest: &impl Whole,
        effort: &mut Effort,
    ) -> Result<Self> {
        let choices = caps[..bases.len()].iter().skip(1).map(|&cap| u64::from(cap) + 1);
        let is_wide = bases.len() > 2 && choices.fold(1, u64::saturating_mul) > MOST_TRIED;
        let halves =
            is_wide.then(|| halves(bases, &caps, greatest.ln() + SLACK, effort)).transpose()?;
        Ok(Self { bases, caps, halves })
    }

    #[inline]
    pub fn largest_up_to<N: Whole>(&self, limit: &N, effort: &mut Effort) -> Result<Product<N>> {
        let mut largest = (N::one(), Exponents::default());
        self.raise(
            &mut largest,
            self.bases.len(),
            (N::one(), Exponents::default()),
            limit,
            effort,
        )?;
        Ok(largest)
    }

    /// Raises `largest` to the largest multiple of `start` by powers of the first `count` bases.
    fn raise<N: Whole>(
        &self,
        largest: &mut Product<N>,
        count: usize,
        mut start: Product<N>,
        limit: &N,
        effort: &mut Effort,
    ) -> Result<()> {
        if let Some((tables, _)) = self.halves.as_ref().filter(|(_, bases)| *bases == count) {
            return self.raise_by_tables(largest, tables, start, limit, effort);
        }
        let Some(last) = count.checked_sub(1) else { return Ok(()) };
        loop {
            if last > 0 {
                self.raise(largest, last, start.clone(), limit, effort)?;
            }
            match start.0.checked_mul(&self.bases[last].into()) {
                Some(next) if next <= *limit && start.1[last] < self.caps[last] => start.0 = next,
                _ => break,
            }
            start.1[last] += 1;
        }
        // The powers of a single base are no search.
        if self.bases.len() > 1 {
            effort.spend(start.0.steps() * (1 + u64::from(start.1[last])))?;
        }
        if start.0 > largest.0 {
            *largest = start;
        }
        Ok(())
    }

    /// Logarithms find the few pairs that may be the largest, and exact products decide.
    fn raise_by_tables<N: Whole>(
        &self,
        largest: &mut Product<N>,
        [left, right]: &[Table; 2],
        start: Product<N>,
        limit: &N,
        effort: &mut Effort,
    ) -> Result<()> {
        let room = limit.ln() - start.0.ln();
        let [left, right] =
            [left, right].map(|all| &all[..all.partition_point(|x| x.0 <= room + SLACK)]);
        effort.spend(16 + (left.len() + right.len()) as u64 / 2)?;
        let (mut surely_fits, mut near, mut end) = (0f64, Vec::new(), right.len());
        for a in left {
            while end > 0 && a.0 + right[end - 1].0 > room + SLACK {
                end -= 1;
            }
            for b in right[..end].iter().rev() {
                let log = a.0 + b.0;
                if log < surely_fits - SLACK {
                    break;
                }
                near.push((log, &a.1, &b.1));
                if log < room - SLACK {
                    surely_fits = surely_fits.max(log);
                }
            }
        }
        for (_, a, b) in near.into_iter().filter(|&(log, ..)| log >= surely_fits - SLACK) {
            let times = |product: N, (index, &base): (usize, &u32)| {
                product.checked_mul(&num_traits::checked_pow(
                    base.into(),
                    (a[index] + b[index]).into(),
                )?)
            };
            let product = self.bases.iter().enumerate().try_fold(start.0.clone(), times);
            effort.spend(16 * limit.steps())?;
            if let Some(product) =
                product.filter(|product| product <= limit && *product > largest.0)
            {
                *largest =
                    (product, std::array::from_fn(|index| start.1[index] + a[index] + b[index]));
            }
        }
        Ok(())
    }
}

/// Each base in turn joins the shorter table, while there is room.
fn halves(
    bases: &[u32],
    caps: &Exponents,
    most_log: f64,
    effort: &mut Effort,
) -> Result<([Table; 2], usize)> {
    let mut tables = [(); 2].map(|()| vec![(0.0, Exponents::default())]);
    let mut count = 0;
    for (index, &base) in bases.iter().enumerate() {
        let table = &mut tables[0];
        let multiples = table.iter().flat_map(|&(log, exponents)| {
            let powers = (0..=caps[index]).map(move |exponent| {
                let mut exponents = exponents;
                exponents[index] = exponent;
                (log + f64::from(exponent) * f64::from(base).ln(), exponents)
            });
            powers.take_while(|&(log, _)| log <= most_log)
        });
        let longer = Table::from_iter(multiples.take(MOST_TABULATED + 1));
        effort.spend(6 * longer.len() as u64)?;
        if longer.len() > MOST_TABULATED {
            break;
        }
        (*table, count) = (longer, count + 1);
        tables.sort_by_key(Vec::len);
    }
    tables.iter_mut().for_each(|table| table.sort_unstable_by(|a, b| a.0.total_cmp(&b.0)));
    Ok((tables, count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_find_what_a_list_of_all_divisors_has() {
        let (bases, caps) = ([2, 3, 5, 7, 11], [5, 4, 3, 3, 2, 0, 0, 0, 0, 0]);
        let whole: u64 = 32 * 81 * 125 * 343 * 121;
        let mut all = Vec::from_iter(
            (1..=whole.isqrt()).filter(|&d| whole.is_multiple_of(d)).flat_map(|d| [d, whole / d]),
        );
        all.sort_unstable();
        let effort = &mut Effort::default();
        let in_full = Divisors::new(&bases, caps, &(2 * whole), effort).unwrap();
        assert!(in_full.halves.is_some());
        let in_part = Divisors { halves: halves(&bases[..3], &caps, 99.0, effort).ok(), ..in_full };
        let untabulated = Divisors { halves: None, ..in_full };
        for pair in all.windows(2) {
            for (divisors, limit) in [&in_full, &in_part, &untabulated]
                .into_iter()
                .flat_map(|d| [(d, pair[0]), (d, pair[1] - 1)])
            {
                let (largest, exponents) = divisors.largest_up_to(&limit, effort).unwrap();
                let powers =
                    bases.iter().zip(exponents).map(|(&base, e)| u64::from(base).pow(e.into()));
                assert_eq!((largest, powers.product()), (pair[0], pair[0]));
            }
        }
    }
}
