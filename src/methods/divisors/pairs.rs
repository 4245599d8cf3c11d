//! The last two terms: every y ≤ z with 1/y + 1/z = u/v.
//!
//! That says (uy − v)(uz − v) = v². So y = (v + d)/u and z = (v + v²/d)/u, for the divisors d ≤ v
//! of v² with u | v + d. They are too many to try. Instead split v = v₁v₂ into coprime parts, and
//! write d = d₁v₂²/d₂ with d₁ | v₁² and d₂ | v₂². Then u | v + d just if d₁v₂ ≡ −d₂v₁ (mod u), so
//! two short lists of residues are matched through a table.

use num_bigint::BigUint;

use crate::family::{Factors, Refusal, Remedy};
use crate::methods::constraints::{Natural, Remainder};
use crate::runtime::Error;

/// The most residues in one list. It takes a denominator with some 25 primes to pass it.
const MOST_RESIDUES: usize = 1 << 20;

/// The table has so many slots for each residue, so that a look seldom meets one by chance.
const SLOTS_EACH: usize = 64;
const LEAST_SLOTS: usize = 1 << 14;

/// A list up to this length is read through to find a residue, and a longer one is sorted.
const LONGEST_READ: usize = 1 << 9;

/// How many residues are handled at once, where the processor can.
const LANES: usize = 8;

/// A number modulo u, in the narrowest type that holds 2u.
trait Residue: Clone + Default + PartialEq {
    fn multiplier(prime: u64, modulus: &Self) -> impl Fn(&Self) -> Self;

    fn low_bits(&self) -> usize;
}

/// Shoup's multiplication: one division estimates the quotients of a whole list, each to within 1.
macro_rules! word_residue {
    ($($word:ty, $signed:ty, $double:ty);*) => {$(
        impl Residue for $word {
            #[inline]
            fn multiplier(prime: u64, &modulus: &Self) -> impl Fn(&Self) -> Self {
                let wide = |word: Self| <$double>::from(word);
                let is_reduced = prime < modulus.into();
                let factor = if is_reduced { prime } else { prime % u64::from(modulus) } as Self;
                let ratio = ((wide(factor) << Self::BITS) / wide(modulus)) as Self;
                move |&x| {
                    let quotient = ((wide(x) * wide(ratio)) >> Self::BITS) as Self;
                    let over = x.wrapping_mul(factor).wrapping_sub(quotient.wrapping_mul(modulus));
                    let under = over.wrapping_sub(modulus);
                    under.wrapping_add(modulus & (under as $signed >> (Self::BITS - 1)) as Self)
                }
            }

            #[inline]
            fn low_bits(&self) -> usize {
                *self as usize
            }
        }
    )*};
}

word_residue!(u32, i32, u64; u64, i64, u128);

impl Residue for BigUint {
    fn multiplier(prime: u64, modulus: &Self) -> impl Fn(&Self) -> Self {
        move |x| x * prime % modulus
    }

    fn low_bits(&self) -> usize {
        self.iter_u64_digits().next().map_or(0, |word| word as usize)
    }
}

/// The memory that is used again from one fraction to the next.
#[derive(Default)]
pub(super) struct Splitter {
    table: Table,
    narrow: [Vec<u32>; 2],
    wide: [Vec<u64>; 2],
}

#[derive(Default)]
struct Table {
    /// Those of v₁ and of v₂, and the number of divisors of each one's square.
    factors: [Factors; 2],
    sizes: [usize; 2],
    /// By low bits. A slot has the current stamp if a residue of the first list falls there, and
    /// now and then from an earlier fraction, which only costs a look.
    slots: Vec<u16>,
    stamp: u16,
}

impl Splitter {
    /// Gives `found` each pair, in a fixed order. In `u128`, v must be below 2^63.
    pub fn split<N: Natural, E: From<Refusal>>(
        &mut self,
        rest: &Remainder<N>,
        mut found: impl FnMut(N, N) -> Result<(), E>,
    ) -> Result<(), E> {
        let (Self { table, narrow, wide }, u, v) = (self, &rest.numerator, &rest.denominator);
        let [v1, v2]: [N; 2] = table.partition(&rest.factors)?;
        let starts = [v2 % u.clone(), v1 % u.clone()];
        let starts = match starts {
            [first, second] if !second.is_zero() => [first, u.clone() - second],
            zeros => zeros,
        };
        let found = |table: &Table, first: usize, second: usize| {
            let d: N = divisor::<N>(&table.factors[0], first)
                * divisor(&table.factors[1], table.sizes[1] - 1 - second);
            let [y, z] =
                [v.clone() * v.clone() / d.clone(), d].map(|d| (v.clone() + d) / u.clone());
            if y <= z { found(y, z) } else { found(z, y) }
        };
        let word = |number: N| number.to_u64().expect("it is less than the modulus");
        match u.to_u64() {
            Some(u @ ..0x8000_0000) => {
                table.join(narrow, starts.map(|x| word(x) as u32), &(u as u32), found)
            }
            Some(u @ ..0x8000_0000_0000_0000) => table.join(wide, starts.map(word), &u, found),
            _ => table.join(&mut Default::default(), starts.map(N::into), &u.clone().into(), found),
        }
    }
}

impl Table {
    /// Deals the primes to two parts with about as many divisors each, and gives the parts.
    #[inline]
    fn partition<N: Natural>(&mut self, factors: &Factors) -> Result<[N; 2], Refusal> {
        self.factors.iter_mut().for_each(Vec::clear);
        let mut sizes = [1usize; 2];
        for &(prime, exponent) in factors {
            let side = usize::from(sizes[1] < sizes[0]);
            self.factors[side].push((prime, exponent));
            sizes[side] = sizes[side].saturating_mul(2 * exponent as usize + 1);
        }
        if sizes[0].max(sizes[1]) > MOST_RESIDUES {
            let why =
                "the last two terms would have to be found among divisors past the limit of 10^12";
            return Err(Error::Limit(why.into()).advising([Remedy::AskForLess]));
        }
        self.sizes = sizes;
        let with = |part: N, &(prime, exponent): &(u64, u32)| {
            (1..exponent).fold(part * prime.into(), |part, _| part * prime.into())
        };
        Ok(self.factors.each_ref().map(|factors| factors.iter().fold(N::one(), with)))
    }

    /// Gives `found` the places of equal residues in the two lists.
    ///
    /// The divisor v²/d gives the same pair as d, and has the mirror image of its places. So half
    /// of the first list is enough, and beside its middle, half of the second.
    fn join<R: Residue, E>(
        &mut self,
        [first, second]: &mut [Vec<R>; 2],
        [first_start, second_start]: [R; 2],
        modulus: &R,
        mut found: impl FnMut(&Self, usize, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let middles = self.sizes.map(|size| size / 2);
        let first = multiples(first, middles[0] + 1, first_start, &self.factors[0], modulus);
        let second = multiples(second, self.sizes[1], second_start, &self.factors[1], modulus);
        let mask =
            (first.len() * SLOTS_EACH).next_power_of_two().clamp(LEAST_SLOTS, MOST_RESIDUES) - 1;
        self.mark(first, mask);
        let (slots, stamp) = (&self.slots[..=mask], self.stamp);
        let mut sorted = Vec::new();
        if first.len() > LONGEST_READ {
            sorted.extend(first.iter().map(R::low_bits).zip(0..));
            sorted.sort_unstable();
        }
        for (other, residue) in second.iter().enumerate() {
            if slots[residue.low_bits() & mask] != stamp {
                continue;
            }
            let mut offer = |own: usize| match first[own] == *residue
                && (own < middles[0] || other <= middles[1])
            {
                true => found(self, own, other),
                false => Ok(()),
            };
            if sorted.is_empty() {
                let has_it =
                    |part: &[R]| part.iter().fold(false, |has, own| has | (own == residue));
                let parts = first
                    .chunks(2 * LANES)
                    .zip((0..).step_by(2 * LANES))
                    .filter(|(part, _)| has_it(part));
                parts.flat_map(|(part, start)| start..start + part.len()).try_for_each(offer)?;
            } else {
                let from = &sorted[sorted.partition_point(|own| own.0 < residue.low_bits())..];
                from.iter()
                    .take_while(|own| own.0 == residue.low_bits())
                    .try_for_each(|own| offer(own.1))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn mark<R: Residue>(&mut self, residues: &[R], mask: usize) {
        self.slots.resize(self.slots.len().max(mask + 1), 0);
        self.stamp = self.stamp.wrapping_add(1);
        let (slots, stamp) = (&mut self.slots[..=mask], self.stamp);
        // Several are read before any is written, as a read may have to wait for earlier writes.
        let (groups, rest) = residues.as_chunks::<LANES>();
        for group in groups {
            group
                .each_ref()
                .map(|residue| residue.low_bits() & mask)
                .into_iter()
                .for_each(|slot| slots[slot] = stamp);
        }
        rest.iter().for_each(|residue| slots[residue.low_bits() & mask] = stamp);
    }
}

/// `start` times each divisor of a square, as far as `length` of them. The place of a divisor has
/// its exponents as digits, the first prime's lowest.
#[inline]
fn multiples<'a, R: Residue>(
    list: &'a mut Vec<R>,
    length: usize,
    start: R,
    factors: &Factors,
    modulus: &R,
) -> &'a [R] {
    list.resize(list.len().max(length), R::default());
    list[0] = start;
    let mut stride = 1;
    for &(prime, exponent) in factors {
        let (times, end) =
            (R::multiplier(prime, modulus), length.min(stride * (2 * exponent as usize + 1)));
        if stride < LANES / 2 {
            (stride..end).for_each(|place| list[place] = times(&list[place - stride]));
        } else {
            for place in (stride..end).step_by(stride) {
                let (known, rest) = list[..end].split_at_mut(place);
                rest.iter_mut()
                    .zip(&known[place - stride..])
                    .for_each(|(to, from)| *to = times(from));
            }
        }
        stride = end;
    }
    &list[..length]
}

/// The divisor at a place in a list of [`multiples`].
fn divisor<N: Natural>(factors: &Factors, place: usize) -> N {
    let (mut divisor, mut place) = (N::one(), place as u32);
    for &(prime, exponent) in factors {
        let radix = 2 * exponent + 1;
        (0..place % radix).for_each(|_| divisor = divisor.clone() * prime.into());
        place /= radix;
    }
    divisor
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use super::*;
    use crate::family::{factors, product};

    fn pairs<N: Natural>(numerator: N, factors: Factors) -> Vec<[BigUint; 2]>
    where
        BigUint: TryInto<N>,
    {
        let (denominator, mut pairs) = (product(&factors).try_into().ok().unwrap(), Vec::new());
        let found = |y: N, z: N| {
            pairs.push([y.into(), z.into()]);
            Ok::<_, Refusal>(())
        };
        Splitter::default().split(&Remainder { numerator, denominator, factors }, found).unwrap();
        pairs.sort();
        pairs
    }

    #[test]
    fn small_fractions_have_the_pairs_of_a_plain_loop() {
        for (u, v) in
            (1..400u64).flat_map(|v| (1..40).map(move |u| (u, v))).filter(|(u, v)| u.gcd(v) == 1)
        {
            let ys = (v / u + 1..=2 * v / u).filter(|y| (v * y).is_multiple_of(u * y - v));
            let expected = Vec::from_iter(ys.map(|y| [y, v * y / (u * y - v)].map(BigUint::from)));
            assert_eq!(pairs(u128::from(u), factors(v)), expected, "{u}/{v}");
        }
    }

    /// With u = 1 every divisor fits, and the lists are long enough to be sorted.
    #[test]
    fn a_unit_fraction_has_a_pair_for_every_two_divisors_of_its_square() {
        let primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
        let mut met = 0;
        let (factors, denominator) =
            (primes.map(|p| (p, 1)).to_vec(), primes.iter().product::<u64>().into());
        let count = |_: u128, _| {
            met += 1;
            Ok::<_, Refusal>(())
        };
        Splitter::default()
            .split(&Remainder { numerator: 1, denominator, factors }, count)
            .unwrap();
        assert_eq!(met, 3u32.pow(13).div_ceil(2));
    }

    /// For coprime y and z, (y + z)/(yz) is in lowest terms.
    #[test]
    fn each_width_of_residue_finds_a_pair_that_is_known() {
        for exponent in [10, 19, 20, 30, 39, 40, 70] {
            let (y, z) =
                (BigUint::from(2u32 * 2 * 7 * 11), BigUint::from(3u32).pow(exponent) * 5u32);
            let factors = vec![(2, 2), (3, exponent), (5, 1), (7, 1), (11, 1)];
            let (numerator, denominator) = (&y + &z, &y * &z);
            let found = pairs(numerator.clone(), factors);
            assert!(found.contains(&[y, z]), "{exponent}");
            assert!(found.iter().all(|[y, z]| (y + z) * &denominator == y * z * &numerator));
        }
    }
}
