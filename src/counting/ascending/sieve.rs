//! A Bloom filter that turns away nearly every numerator which is not in the table of pairs.

use super::remainder::Numerator;

/// With two bits set for each numerator, about one absent numerator in a hundred passes.
const BITS_EACH: usize = 16;

/// Numerators of one length in bytes have a part to themselves. Most that are asked about are
/// short and most in the table are long, so the parts in use stay in the cache.
const PARTS: usize = 10;

pub(super) struct Sieve([Vec<u64>; PARTS]);

impl Sieve {
    pub fn of<'a>(numerators: impl Iterator<Item = &'a Numerator> + Clone) -> Self {
        let mut sizes = [0usize; PARTS];
        numerators.clone().for_each(|numerator| sizes[part(numerator)] += BITS_EACH);
        let mut sieve = Self(sizes.map(|bits| vec![0; (bits / 64 + 1).next_power_of_two()]));
        for numerator in numerators {
            let (part, word, bits) = sieve.place(numerator);
            sieve.0[part][word] |= bits;
        }
        sieve
    }

    #[inline]
    pub fn may_hold(&self, numerator: &Numerator) -> bool {
        let (part, word, bits) = self.place(numerator);
        self.0[part][word] & bits == bits
    }

    #[inline]
    fn place(&self, numerator: &Numerator) -> (usize, usize, u64) {
        let (part, hash) = (part(numerator), numerator.scrambled());
        (part, hash as usize & (self.0[part].len() - 1), 1 << (hash >> 58) | 1 << (hash >> 52 & 63))
    }
}

#[inline]
fn part(numerator: &Numerator) -> usize {
    match numerator {
        Numerator::Small(small) => small.leading_zeros() as usize / 8,
        Numerator::Large(_) => PARTS - 1,
    }
}
