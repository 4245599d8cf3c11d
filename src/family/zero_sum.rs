//! The first non-empty choice of items whose weights sum to 0 modulo some number.

use hashbrown::HashSet;

use crate::runtime::{Effort, Result};

/// Past this many sums of later items, earlier items are searched and not tabulated.
const MOST_SUMS: usize = 1 << 16;

/// For all items together.
const MOST_DEAD_ENDS: usize = 1 << 20;

/// What one look into a table of sums counts as.
const STEPS_A_LOOK: u64 = 3;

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
pub(super) fn choose_least(items: &mut [Item], modulus: u32, effort: &mut Effort) -> Result<bool> {
    match modulus {
        ..=64 => SubsetSearch::<u64>::run(items, modulus.into(), effort),
        _ => SubsetSearch::<HashSet<u64>>::run(items, modulus.into(), effort),
    }
}

/// A set of remainders.
trait Equation: Sized {
    fn zero() -> Self;
    fn has(&self, sum: u64) -> bool;
    fn words(&self) -> u64;
    /// The sums with `item` added any number of times, unless they are too many to keep.
    fn with(&self, item: Item, modulus: u64) -> Option<Self>;
}

/// A bit for each remainder.
impl Equation for u64 {
    fn zero() -> Self {
        1
    }

    fn has(&self, sum: u64) -> bool {
        self >> sum & 1 == 1
    }

    fn words(&self) -> u64 {
        1
    }

    fn with(&self, item: Item, modulus: u64) -> Option<Self> {
        let grow = |sums: u64, _| {
            let shifted = u128::from(sums) << item.weight;
            (sums | (shifted | shifted >> modulus) as u64) & u64::MAX >> (64 - modulus)
        };
        Some((0..modulus.min(item.available.into())).fold(*self, grow))
    }
}

impl Equation for HashSet<u64> {
    fn zero() -> Self {
        Self::from([0])
    }

    fn has(&self, sum: u64) -> bool {
        self.contains(&sum)
    }

    fn words(&self) -> u64 {
        self.len() as u64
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

struct SubsetSearch<'a, S> {
    items: &'a mut [Item],
    modulus: u64,
    /// The sums of the last 0, 1, 2, … items.
    tails: Vec<S>,
    /// For each item before the tails begin.
    untabulated: Vec<Untabulated>,
    effort: &'a mut Effort,
}

#[derive(Default)]
struct Untabulated {
    /// The weight of all copies of this item and the later ones, not reduced.
    total: u64,
    /// Sums from which no choice was found.
    dead_ends: HashSet<u64>,
}

impl<'a, S: Equation> SubsetSearch<'a, S> {
    fn run(items: &'a mut [Item], modulus: u64, effort: &'a mut Effort) -> Result<bool> {
        let count = items.len();
        let mut tails = Vec::with_capacity(count + 1);
        tails.push(S::zero());
        let mut search = Self { items, modulus, tails, untabulated: Vec::new(), effort };
        for first in (0..count).rev() {
            if search.take(first, 1, 0)? {
                return Ok(true);
            }
            if search.tails.len() == count - first {
                let tail = &search.tails[count - first - 1];
                search.effort.spend(STEPS_A_LOOK * tail.words())?;
                search.tails.extend(tail.with(search.items[first], modulus));
            }
        }
        Ok(false)
    }

    /// Takes the fewest copies of one item, from `least` on, that the later ones can finish.
    fn take(&mut self, index: usize, least: u32, sum: u64) -> Result<bool> {
        let Item { weight, available, .. } = self.items[index];
        for taken in (least..=available).take(self.modulus as usize) {
            if self
                .finish(index + 1, (sum + u64::from(taken) * u64::from(weight)) % self.modulus)?
            {
                self.items[index].taken = taken;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn finish(&mut self, index: usize, sum: u64) -> Result<bool> {
        if sum == 0 {
            return Ok(true);
        }
        self.effort.spend(STEPS_A_LOOK)?;
        let is_possible = match self.tails.get(self.items.len() - index) {
            Some(tail) => tail.has(self.modulus - sum),
            None => self.is_worth_trying(index, sum),
        };
        Ok(is_possible && self.take(index, 0, sum)?)
    }

    fn is_worth_trying(&mut self, index: usize, sum: u64) -> bool {
        if self.untabulated.is_empty() {
            let totals = self.items.iter().rev().scan(0u64, |total, item| {
                *total = total.saturating_add(u64::from(item.weight) * u64::from(item.available));
                Some(Untabulated { total: *total, ..Untabulated::default() })
            });
            self.untabulated = totals.collect();
            self.untabulated.reverse();
        }
        let most_kept = MOST_DEAD_ENDS / self.items.len();
        let Untabulated { total, dead_ends } = &mut self.untabulated[index];
        self.modulus - sum <= *total
            && if dead_ends.len() < most_kept {
                dead_ends.insert(sum)
            } else {
                !dead_ends.contains(&sum)
            }
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    fn chosen(mut items: Vec<Item>, modulus: u32) -> Option<Vec<u32>> {
        let is_found = choose_least(&mut items, modulus, &mut Effort::default()).unwrap();
        is_found.then(|| items.iter().map(|item| item.taken).collect())
    }

    /// Counts up through all the choices, with the last item as the lowest digit.
    fn counted_up(items: &[Item], modulus: u32) -> Option<Vec<u32>> {
        let (mut taken, mut sum) = (vec![0; items.len()], 0);
        loop {
            let digit = (0..items.len()).rfind(|&index| taken[index] < items[index].available)?;
            for later in digit + 1..items.len() {
                sum -=
                    u64::from(std::mem::take(&mut taken[later])) * u64::from(items[later].weight);
            }
            taken[digit] += 1;
            sum += u64::from(items[digit].weight);
            if sum % u64::from(modulus) == 0 {
                return Some(taken);
            }
        }
    }

    #[test]
    fn the_choice_is_the_first_in_bits_in_tables_and_past_them() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut found = [0; 2];
        for (modulus, items, rounds) in
            [(7, 3, 60), (64, 5, 60), (65, 5, 60), (5003, 9, 30), (900_001, 16, 8)]
        {
            for _ in 0..rounds {
                let item = |_| Item {
                    weight: random.next_u32() % modulus,
                    available: 1 + random.next_u32() % 2,
                    taken: 0,
                };
                let items = Vec::from_iter((0..items).map(item));
                let expected = counted_up(&items, modulus);
                found[usize::from(expected.is_some())] += 1;
                assert_eq!(chosen(items, modulus), expected);
            }
        }
        assert!(found[0] > 20 && found[1] > 20, "{found:?}");
    }

    #[test]
    fn weights_that_only_all_together_reach_the_modulus_take_no_search() {
        let weights = Vec::from_iter((1..=60u32).map(|index| index.pow(4) + 7));
        let items = weights.iter().map(|&weight| Item { weight, available: 1, taken: 0 });
        assert_eq!(chosen(items.collect(), weights.iter().sum()), Some(vec![1; 60]));
    }
}
