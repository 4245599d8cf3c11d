//! The first non-empty choice of items whose weights sum to 0 modulo some number.

use std::collections::HashSet;

/// Past this many sums of later items, earlier items are searched and not tabulated.
const MOST_SUMS: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// Below the modulus.
    pub weight: u32,
    pub available: u32,
    pub taken: u32,
}

/// Sets `taken` to the least choice, comparing from the first item on. False if there is none.
///
/// The least choice starts as late as it can. So this goes back through the items, keeping the
/// sums that the later ones can make, until one can start a choice.
pub(super) fn choose_least(items: &mut [Item], modulus: u32) -> bool {
    match modulus {
        ..=64 => Search::<u64>::run(items, modulus.into()),
        _ => Search::<HashSet<u64>>::run(items, modulus.into()),
    }
}

/// A set of remainders.
trait Sums: Sized {
    fn zero() -> Self;
    fn has(&self, sum: u64) -> bool;
    /// The sums with `item` added any number of times, unless they are too many to keep.
    fn with(&self, item: Item, modulus: u64) -> Option<Self>;
}

/// A bit for each remainder.
impl Sums for u64 {
    fn zero() -> Self {
        1
    }

    fn has(&self, sum: u64) -> bool {
        self >> sum & 1 == 1
    }

    fn with(&self, item: Item, modulus: u64) -> Option<Self> {
        let grow = |sums: u64, _| {
            let shifted = u128::from(sums) << item.weight;
            (sums | (shifted | shifted >> modulus) as u64) & u64::MAX >> (64 - modulus)
        };
        Some((0..modulus.min(item.available.into())).fold(*self, grow))
    }
}

impl Sums for HashSet<u64> {
    fn zero() -> Self {
        Self::from([0])
    }

    fn has(&self, sum: u64) -> bool {
        self.contains(&sum)
    }

    fn with(&self, item: Item, modulus: u64) -> Option<Self> {
        let (mut sums, mut newest) = (self.clone(), Vec::from_iter(self.iter().copied()));
        for _ in 0..item.available {
            newest.retain_mut(|sum| {
                *sum = (*sum + u64::from(item.weight)) % modulus;
                sums.insert(*sum)
            });
            if sums.len() > MOST_SUMS {
                return None;
            }
        }
        Some(sums)
    }
}

struct Search<'a, S> {
    items: &'a mut [Item],
    modulus: u64,
    /// The sums of the last 0, 1, 2, … items.
    tails: Vec<S>,
    /// Positions and sums from which no choice was found, before the tails begin.
    dead_ends: Vec<HashSet<u64>>,
}

impl<'a, S: Sums> Search<'a, S> {
    fn run(items: &'a mut [Item], modulus: u64) -> bool {
        let count = items.len();
        let mut tails = Vec::with_capacity(count + 1);
        tails.push(S::zero());
        let mut search = Self { items, modulus, tails, dead_ends: Vec::new() };
        (0..count).rev().any(|first| {
            let is_found = search.take(first, 1, 0);
            if !is_found && search.tails.len() == count - first {
                let longer =
                    search.tails.last().and_then(|tail| tail.with(search.items[first], modulus));
                search.tails.extend(longer);
            }
            is_found
        })
    }

    /// Takes the fewest copies of one item, from `least` on, that the later ones can finish.
    fn take(&mut self, index: usize, least: u32, sum: u64) -> bool {
        let Item { weight, available, .. } = self.items[index];
        let taken = (least..=available).take(self.modulus as usize).find(|&taken| {
            self.finish(index + 1, (sum + u64::from(taken) * u64::from(weight)) % self.modulus)
        });
        self.items[index].taken = taken.unwrap_or(0);
        taken.is_some()
    }

    fn finish(&mut self, index: usize, sum: u64) -> bool {
        if sum == 0 {
            return true;
        }
        let later = self.items.len() - index;
        let is_possible = match self.tails.get(later) {
            Some(tail) => tail.has(self.modulus - sum),
            None => {
                self.dead_ends.resize_with(self.items.len(), HashSet::new);
                let known = &mut self.dead_ends[index];
                if known.len() < MOST_SUMS { known.insert(sum) } else { !known.contains(&sum) }
            }
        };
        is_possible && self.take(index, 0, sum)
    }
}
