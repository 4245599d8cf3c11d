//! A table that gives the ascending search its last two terms in one lookup.
//!
//! Denominators are products of *atoms*, the coprime factors of the bases. In 1/y + 1/z, write y as
//! ga and z as gb, where a and b are coprime. The sum is (a + b)/(gab), and ab divides its
//! denominator, as a + b is coprime to ab. So the table lists every such a and b with ab up to some
//! size, keyed by a + b with the atoms divided out. That key is the numerator of the remainder, and
//! the exponents of the remainder then give g.
//!
//! With the atoms 2 and 3, the pairs (1, 1), (1, 2) and (1, 3) all have the key 1. For the
//! remainder 1/2 they give g = 4, 3 and 8/3. The whole ones make 1/4 + 1/4 and 1/3 + 1/6.

use hashbrown::HashTable;

use super::remainder::{Arithmetic, Lanes, Numerator, Remainder};
use crate::family::Advised;
use crate::runtime::{Reservation, Watch};

/// The limit on ln(ab), so that a + b fits 128 bits.
const GREATEST_LOG: f64 = 87.0;

/// The table of coprime pairs a ≤ b, for a family with at most `N` atoms.
pub(super) struct Pairs<const N: usize> {
    /// The table serves every remainder whose denominator has a logarithm below this.
    pub log_limit: f64,
    /// For each pair, its key, and what to add to the exponents of a remainder to get y ≤ z.
    by_numerator: HashTable<(Numerator, [Lanes<N>; 2])>,
    bloom_filter: BloomFilter,
    count: usize,
    reservation: Reservation,
}

impl<const N: usize> Pairs<N> {
    /// The bytes for one pair, with its share of the table's gaps and of building the table.
    pub const BYTES_EACH: usize = 128 + 4 * size_of::<[Lanes<N>; 2]>();

    pub fn new(watch: &Watch) -> Advised<Self> {
        Ok(Self {
            log_limit: 0.0,
            by_numerator: HashTable::new(),
            bloom_filter: BloomFilter::of([].iter()),
            count: 0,
            reservation: watch.reserve(0.0, "counting")?,
        })
    }

    /// Rebuilds the table with a `log_limit` as near to `wanted` as `most` pairs allow, and returns
    /// its number of pairs. Returns 0 and keeps the old table if that reaches as far, or if `most`
    /// is under twice its size. No denominator may have an exponent above `caps`.
    pub fn grow(
        &mut self,
        wanted: f64,
        most: usize,
        caps: &Lanes<N>,
        arithmetic: &Arithmetic<N>,
        watch: &Watch,
    ) -> Advised<usize> {
        // Each 0.01 is a margin for rounding. A limit that needs too many pairs is cut by a tenth.
        let mut log_limit = (wanted + 0.01).min(GREATEST_LOG);
        let products = loop {
            if log_limit <= self.log_limit || most < 2 * self.count {
                return Ok(0);
            }
            match products(log_limit + 0.01, most, caps, &arithmetic.logs) {
                Some(products) => break products,
                None => log_limit *= 0.9,
            }
            watch.check()?;
        };
        let count = products.iter().map(splittings).sum();
        self.reservation.resize((count * Self::BYTES_EACH) as f64)?;
        self.count = count;
        self.by_numerator = HashTable::with_capacity(self.count);
        let value = |lanes: &Lanes<N>| -> u128 {
            let powers = arithmetic.atoms.values.iter().zip(lanes);
            powers.map(|(&atom, &exponent)| u128::from(atom).pow(exponent as u32)).product()
        };
        for (index, product) in products.iter().enumerate() {
            watch.check_at(index << 4)?; // A product counts as 16 iterations.
            // Each atom of ab goes wholly to a or to b, so go through the subsets of a bit mask.
            let used = (0..N).filter(|&lane| product[lane] > 0).fold(0, |m, lane| m | 1 << lane);
            let next_subset = |&subset: &usize| (subset > 0).then(|| (subset - 1) & used);
            for subset in std::iter::successors(Some(used), next_subset) {
                let [a, b]: [Lanes<N>; 2] = [subset, !subset].map(|mask| {
                    std::array::from_fn(|lane| product[lane] * (mask >> lane & 1) as i16)
                });
                let (small, large) = (value(&a), value(&b));
                if small <= large
                    && let Some(sum) = arithmetic.reduced(small + large, [0; N])
                {
                    // The remainder has the exponents of g, a and b, plus `sum.exponents`. Taking
                    // away the last and those of b leaves y = ga, and likewise a gives z = gb.
                    let shift = |c: Lanes<N>| std::array::from_fn(|i| -sum.exponents[i] - c[i]);
                    let shifts = [b, a].map(shift);
                    let hash = sum.numerator.stable_hash();
                    self.by_numerator
                        .insert_unique(hash, (sum.numerator, shifts), |(key, _)| key.stable_hash());
                }
            }
        }
        self.log_limit = log_limit;
        self.bloom_filter = BloomFilter::of(self.by_numerator.iter().map(|(key, _)| key));
        Ok(self.count)
    }

    /// Returns true if some pair has this key, and false for nearly every other numerator.
    #[inline]
    pub fn may_split(&self, numerator: &Numerator) -> bool {
        self.bloom_filter.may_contain(numerator)
    }

    /// Calls `found` with each y ≤ z, products of the atoms, for which 1/y + 1/z = `r`. It may miss
    /// some unless the denominator of `r` is within `log_limit`.
    #[inline]
    pub fn split(&self, r: &Remainder<N>, mut found: impl FnMut([Lanes<N>; 2])) {
        if !self.may_split(&r.numerator) {
            return;
        }
        let candidates = self.by_numerator.iter_hash(r.numerator.stable_hash());
        for (_, shifts) in candidates.filter(|(key, _)| *key == r.numerator) {
            let pair = shifts.map(|shift| std::array::from_fn(|i| r.exponents[i] + shift[i]));
            if pair.as_flattened().iter().all(|&exponent| exponent >= 0) {
                found(pair);
            }
        }
    }
}

/// Returns the number of ways to write `product` as ab, with a ≤ b coprime.
fn splittings<const N: usize>(product: &Lanes<N>) -> usize {
    1 << product.iter().filter(|&&exponent| exponent > 0).count().saturating_sub(1)
}

/// Lists the products of the atoms, within `caps`, whose logarithm is at most `log_limit`. Returns
/// `None` if they split into more than `most_pairs` pairs. `logs` are those of the atoms.
fn products<const N: usize>(
    log_limit: f64,
    most_pairs: usize,
    caps: &Lanes<N>,
    logs: &[f64; N],
) -> Option<Vec<Lanes<N>>> {
    let (mut all, mut pairs) = (vec![([0; N], 0.0)], 1);
    for lane in 0..N {
        for index in 0..all.len() {
            let (mut product, mut log) = all[index];
            while product[lane] < caps[lane] && log + logs[lane] <= log_limit {
                (product[lane], log) = (product[lane] + 1, log + logs[lane]);
                pairs = Some(pairs + splittings(&product)).filter(|&pairs| pairs <= most_pairs)?;
                all.push((product, log));
            }
        }
    }
    Some(all.into_iter().map(|(product, _)| product).collect())
}

/// The Bloom filter's bits for each key. Two are set, so about one absent key in a hundred passes.
const BITS_EACH: usize = 16;

/// The Bloom filter has a part for each length of numerator in bytes. Most that are looked up are
/// short and most in the table are long, so the parts in use stay in the cache.
const PARTS: usize = 10;

/// A Bloom filter that turns away nearly every numerator which is not in the table.
struct BloomFilter([Vec<u64>; PARTS]);

impl BloomFilter {
    fn of<'a>(numerators: impl Iterator<Item = &'a Numerator> + Clone) -> Self {
        let mut sizes = [0usize; PARTS];
        numerators.clone().for_each(|numerator| sizes[part(numerator)] += BITS_EACH);
        let mut bloom_filter = Self(sizes.map(|bits| vec![0; (bits / 64 + 1).next_power_of_two()]));
        for numerator in numerators {
            let (part, word, bits) = bloom_filter.place(numerator);
            bloom_filter.0[part][word] |= bits;
        }
        bloom_filter
    }

    #[inline]
    fn may_contain(&self, numerator: &Numerator) -> bool {
        let (part, word, bits) = self.place(numerator);
        self.0[part][word] & bits == bits
    }

    /// Returns the part, the index of the word in it, and the mask of the two bits for `numerator`.
    #[inline]
    fn place(&self, numerator: &Numerator) -> (usize, usize, u64) {
        let (part, hash) = (part(numerator), numerator.stable_hash());
        (part, hash as usize & (self.0[part].len() - 1), 1 << (hash >> 58) | 1 << (hash >> 52 & 63))
    }
}

/// Returns the index of the Bloom filter's part for numerators of this length.
#[inline]
fn part(numerator: &Numerator) -> usize {
    match numerator {
        Numerator::Small(small) => small.leading_zeros() as usize / 8,
        Numerator::Large(_) => PARTS - 1,
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use num_integer::Integer;

    use super::*;
    use crate::family::Family;
    use crate::methods::atoms::Atoms;

    /// For u/v in lowest terms, the pairs come from the divisors d ≤ v of v² with u | v + d.
    fn by_divisors(u: u64, v: u64) -> impl Iterator<Item = [u64; 2]> {
        let fits = move |d: &u64| (v * v).is_multiple_of(*d) && (v + d).is_multiple_of(u);
        (1..=v).filter(fits).map(move |d| [(v + d) / u, (v + v * v / d) / u])
    }

    #[test]
    fn the_table_has_every_pair_of_the_family_for_each_remainder_within_its_reach() {
        let watch = &Watch::default();
        for text in ["2^a 3^b 5^c", "3^a 5^b 7^c", "4^a 9^b"] {
            let family: Family = text.parse().unwrap();
            let bases = family.bases(family.least_k()).unwrap();
            let arithmetic = Arithmetic::<3>::new(Atoms::new(bases));
            let mut pairs = Pairs::new(watch).unwrap();
            let caps = [99, 99, 99 * i16::from(bases.last() == 2)];
            pairs.grow(10f64, usize::MAX, &caps, &arithmetic, watch).unwrap();
            let value = |x: Lanes<3>| {
                u64::try_from(arithmetic.atoms.product(&Arithmetic::powers(&x))).unwrap()
            };
            let mut met = 0;
            for term in bases.ascending().take_while(|term| term.small() < Some(1500)) {
                let (whole, exponents) =
                    (term.small().unwrap(), Arithmetic::lanes(&arithmetic.atoms.of(&term)));
                for over in 1..=whole.min(150) {
                    let mut found = BTreeSet::new();
                    let remainder = arithmetic.reduced(over.into(), exponents).unwrap();
                    pairs.split(&remainder, |pair| assert!(found.insert(pair.map(value))));
                    let common = over.gcd(&whole);
                    let expected = by_divisors(over / common, whole / common)
                        .filter(|pair| pair.iter().all(|&x| bases.factor(&x.into()).is_some()));
                    assert_eq!(found, expected.collect(), "{text}: {over}/{whole}");
                    met += found.len();
                }
            }
            assert!(met > 10, "{text}");
        }
    }
}
