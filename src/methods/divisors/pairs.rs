//! Finds the last two terms of a solution: every y ≤ z with 1/y + 1/z = u/v, in lowest terms.
//!
//! That says (uy − v)(uz − v) = v². So y = (v + d)/u and z = (v + v²/d)/u, for the divisors d ≤ v
//! of v² with u | v + d. They are too many to try, so the search meets in the middle. Split v into
//! coprime parts v₁v₂, and write d = d₁v₂²/d₂ with d₁ | v₁² and d₂ | v₂². Then u | v + d just if
//! d₁v₂ ≡ −d₂v₁ (mod u), so two short lists of residues are joined through a hash table.
//!
//! For 5/6, take v₁ = 2 and v₂ = 3. Modulo 5, the list for d₁ = 1, 2, 4 is 3, 1, 2, and the list
//! for d₂ = 1, 3, 9 is 3, 4, 2. They agree at d₁ = 4 and d₂ = 9, so d = 4, which gives 1/2 + 1/3.
//! They also agree at d₁ = d₂ = 1, where d = 9 gives the same pair reversed.

use num_bigint::BigUint;

use crate::family::{Factors, Refusal, Remedy};
use crate::methods::constraints::{Natural, Remainder};
use crate::runtime::Error;

/// The most residues in one list. A squarefree denominator needs 25 primes to exceed it.
const MOST_RESIDUES: usize = 1 << 20;

/// The table has this many slots for each residue, so that a lookup seldom hits by chance.
const SLOTS_PER_RESIDUE: usize = 64;
const LEAST_SLOTS: usize = 1 << 14;

/// A list up to this length is scanned to find a residue. A longer one is sorted and bisected.
const LONGEST_SCANNED: usize = 1 << 9;

/// How many residues are handled at once, where the processor can.
const LANES: usize = 8;

/// Splits fractions into two unit fractions, and reuses its buffers from one to the next.
#[derive(Default)]
pub(super) struct Splitter {
    table: Table,
    lists_u32: [Vec<u32>; 2],
    lists_u64: [Vec<u64>; 2],
}

/// The two parts of v, and a filter that tells which residues may be in the first list.
#[derive(Default)]
struct Table {
    /// The factors of v₁ and of v₂.
    factors: [Factors; 2],
    /// The number of divisors of v₁² and of v₂².
    sizes: [usize; 2],
    /// Indexed by a residue's low bits. A slot holds `stamp` if a residue of the first list falls
    /// there. Slots are never cleared, as a stale stamp only costs a search of that list.
    slots: Vec<u16>,
    stamp: u16,
}

impl Splitter {
    /// Calls `found` with each y ≤ z for which 1/y + 1/z is `remainder`, in a fixed but unsorted
    /// order. If `N` is `u128`, the denominator must be below 2^63.
    pub fn split<N: Natural, E: From<Refusal>>(
        &mut self,
        remainder: &Remainder<N>,
        mut found: impl FnMut(N, N) -> Result<(), E>,
    ) -> Result<(), E> {
        let Self { table, lists_u32, lists_u64 } = self;
        let (u, v) = (&remainder.numerator, &remainder.denominator);
        let [v1, v2]: [N; 2] = table.partition(&remainder.factors)?;
        // The lists start at v₂ and −v₁ modulo u.
        let starts = match [v2 % u.clone(), v1 % u.clone()] {
            [first, second] if !second.is_zero() => [first, u.clone() - second],
            zeros => zeros,
        };
        // d₁ and d₂ are at the places i and j of their lists, and v₂²/d₂ is at j from the end.
        let found = |table: &Table, i: usize, j: usize| {
            let d: N = divisor::<N>(&table.factors[0], i)
                * divisor(&table.factors[1], table.sizes[1] - 1 - j);
            let denominator = |d| (v.clone() + d) / u.clone();
            let [y, z] = [v.clone() * v.clone() / d.clone(), d].map(denominator);
            if y <= z { found(y, z) } else { found(z, y) }
        };
        let word = |number: N| number.to_u64().expect("it is less than the modulus");
        // Residues take the narrowest type that holds 2u.
        match u.to_u64() {
            Some(u @ ..0x8000_0000) => {
                table.join(lists_u32, starts.map(|x| word(x) as u32), &(u as u32), found)
            }
            Some(u @ ..0x8000_0000_0000_0000) => table.join(lists_u64, starts.map(word), &u, found),
            _ => table.join(&mut Default::default(), starts.map(N::into), &u.clone().into(), found),
        }
    }
}

impl Table {
    /// Splits `factors` into v₁ and v₂, whose squares have about as many divisors each.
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
        let times_power = |part: N, &(prime, exponent): &(u64, u32)| {
            (1..exponent).fold(part * prime.into(), |part, _| part * prime.into())
        };
        Ok(self.factors.each_ref().map(|factors| factors.iter().fold(N::one(), times_power)))
    }

    /// Makes the two lists from their starts, and calls `found` with the places of equal residues.
    ///
    /// The divisor v²/d gives the same pair as d, and its places are those of d counted from the
    /// ends of the lists. So only the first list up to its middle entry is made, and that entry is
    /// paired only with the second list up to its middle.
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
        let wanted_slots = (first.len() * SLOTS_PER_RESIDUE).next_power_of_two();
        let mask = wanted_slots.clamp(LEAST_SLOTS, MOST_RESIDUES) - 1;
        self.mark(first, mask);
        let (slots, stamp) = (&self.slots[..=mask], self.stamp);
        let mut sorted = Vec::new();
        if first.len() > LONGEST_SCANNED {
            sorted.extend(first.iter().map(R::low_bits).zip(0..));
            sorted.sort_unstable();
        }
        for (j, residue) in second.iter().enumerate() {
            if slots[residue.low_bits() & mask] != stamp {
                continue;
            }
            let mut offer = |i: usize| {
                let is_pair = first[i] == *residue && (i < middles[0] || j <= middles[1]);
                if is_pair { found(self, i, j) } else { Ok(()) }
            };
            if sorted.is_empty() {
                // This has no early exit, so that a whole part can be compared at once.
                let has_residue = |part: &[R]| part.iter().fold(false, |b, x| b | (x == residue));
                let parts = first.chunks(2 * LANES).zip((0..).step_by(2 * LANES));
                let hits = parts.filter(|(part, _)| has_residue(part));
                hits.flat_map(|(part, start)| start..start + part.len()).try_for_each(offer)?;
            } else {
                let start = sorted.partition_point(|&(bits, _)| bits < residue.low_bits());
                let has_same_bits = |&&(bits, _): &&(usize, usize)| bits == residue.low_bits();
                let mut hits = sorted[start..].iter().take_while(has_same_bits);
                hits.try_for_each(|&(_, i)| offer(i))?;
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
        let (groups, tail) = residues.as_chunks::<LANES>();
        for group in groups {
            let places = group.each_ref().map(|residue| residue.low_bits() & mask);
            places.into_iter().for_each(|slot| slots[slot] = stamp);
        }
        tail.iter().for_each(|residue| slots[residue.low_bits() & mask] = stamp);
    }
}

/// Returns `start` times each of the first `length` divisors of the square of `factors`, in `list`.
/// A divisor's place has its exponents as digits in a mixed radix, with the first prime's lowest.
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
        let times = R::multiplier(prime, modulus);
        let end = length.min(stride * (2 * exponent as usize + 1));
        // Each entry is `prime` times the one `stride` earlier. Long strides can be vectorised.
        if stride < LANES / 2 {
            (stride..end).for_each(|place| list[place] = times(&list[place - stride]));
        } else {
            for place in (stride..end).step_by(stride) {
                let (known, tail) = list[..end].split_at_mut(place);
                let sources = &known[place - stride..];
                tail.iter_mut().zip(sources).for_each(|(to, from)| *to = times(from));
            }
        }
        stride = end;
    }
    &list[..length]
}

/// Returns the divisor at `place` in a list of [`multiples`].
fn divisor<N: Natural>(factors: &Factors, place: usize) -> N {
    let (mut divisor, mut place) = (N::one(), place as u32);
    for &(prime, exponent) in factors {
        let radix = 2 * exponent + 1;
        (0..place % radix).for_each(|_| divisor = divisor.clone() * prime.into());
        place /= radix;
    }
    divisor
}

/// A number modulo u, in the narrowest type that holds 2u.
trait Residue: Clone + Default + PartialEq {
    fn multiplier(prime: u64, modulus: &Self) -> impl Fn(&Self) -> Self;

    /// Returns the lowest word, which serves as a hash.
    fn low_bits(&self) -> usize;
}

/// Shoup's multiplication: one division estimates the quotients of a whole list, each to within 1.
macro_rules! word_residue {
    ($($word:ty, $signed:ty, $double:ty);*) => {$(
        impl Residue for $word {
            #[inline]
            fn multiplier(prime: u64, &modulus: &Self) -> impl Fn(&Self) -> Self {
                let widen = |word: Self| <$double>::from(word);
                let is_reduced = prime < modulus.into();
                let factor = if is_reduced { prime } else { prime % u64::from(modulus) } as Self;
                let ratio = ((widen(factor) << Self::BITS) / widen(modulus)) as Self;
                move |&x| {
                    let quotient = ((widen(x) * widen(ratio)) >> Self::BITS) as Self;
                    let over = x.wrapping_mul(factor).wrapping_sub(quotient.wrapping_mul(modulus));
                    // `over` is below twice the modulus. Reduce it once more, with no branch.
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
        let fractions = (1..400u64).flat_map(|v| (1..40).map(move |u| (u, v)));
        for (u, v) in fractions.filter(|(u, v)| u.gcd(v) == 1) {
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
        let remainder = Remainder { numerator: 1, denominator, factors };
        Splitter::default().split(&remainder, count).unwrap();
        assert_eq!(met, 3u32.pow(13).div_ceil(2));
    }

    /// For coprime y and z, (y + z)/(yz) is in lowest terms.
    #[test]
    fn each_width_of_residue_finds_a_pair_that_is_known() {
        for exponent in [10, 19, 20, 30, 39, 40, 70] {
            let y = BigUint::from(2u32 * 2 * 7 * 11);
            let z = BigUint::from(3u32).pow(exponent) * 5u32;
            let factors = vec![(2, 2), (3, exponent), (5, 1), (7, 1), (11, 1)];
            let (numerator, denominator) = (&y + &z, &y * &z);
            let found = pairs(numerator.clone(), factors);
            assert!(found.contains(&[y, z]), "{exponent}");
            assert!(found.iter().all(|[y, z]| (y + z) * &denominator == y * z * &numerator));
        }
    }
}
