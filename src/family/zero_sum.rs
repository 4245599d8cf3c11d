//! Subset sum modulo m: finds the lexicographically least non-empty choice of copies of some items
//! whose weights sum to 0. `reduction.rs` picks the terms to carry with it.
//!
//! The least choice starts as late as it can. So the search goes backwards through the items,
//! keeping the sums that the later ones can make, until an item can start a choice. Where those
//! sums are too many to keep, it backtracks over the earlier items and memoises its dead ends.
//!
//! Modulo 7, take one item of weight 5, two copies of weight 2, and one of weight 3. The last
//! cannot start a choice, and makes the sums 0 and 3. One copy of the 2 would need a 5 from those,
//! but two copies need a 3. So the choice is (0, 2, 1), which comes before (1, 1, 0).

use hashbrown::HashSet;

use crate::runtime::{Effort, Result};

/// The most sums in one table. Once a table would exceed it, the earlier items get no tables.
const MOST_SUMS: usize = 1 << 16;

/// The most dead ends that are memoised, for all items together.
const MOST_DEAD_ENDS: usize = 1 << 20;

/// How many steps of [`Effort`] one lookup in a table of sums counts as.
const STEPS_PER_LOOKUP: u64 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// The weight of one copy, which must be below the modulus.
    pub weight: u32,
    pub available: u32,
    /// How many of the `available` copies are chosen. It must be 0 before the search.
    pub taken: u32,
}

/// Sets each `taken` to make the least choice, or returns `false` if no choice sums to 0. Fails if
/// `effort` runs out or is interrupted.
pub(super) fn choose_least(items: &mut [Item], modulus: u32, effort: &mut Effort) -> Result<bool> {
    match modulus {
        ..=64 => SubsetSearch::<u64>::run(items, modulus.into(), effort),
        _ => SubsetSearch::<HashSet<u64>>::run(items, modulus.into(), effort),
    }
}

struct SubsetSearch<'a, S> {
    items: &'a mut [Item],
    modulus: u64,
    /// Entry i has the sums of the last i items. The entries stop where the sums become too many.
    suffix_sums: Vec<S>,
    /// An entry for each item, made when the search first meets an item with no `suffix_sums`.
    untabulated: Vec<Untabulated>,
    effort: &'a mut Effort,
}

/// What prunes the search at an item for which there is no table of sums.
#[derive(Default)]
struct Untabulated {
    /// The weight of all copies of this item and the later ones, not reduced by the modulus.
    total: u64,
    /// The sums of earlier items that this item and the later ones failed to bring to 0.
    dead_ends: HashSet<u64>,
}

impl<'a, S: SubsetSums> SubsetSearch<'a, S> {
    fn run(items: &'a mut [Item], modulus: u64, effort: &'a mut Effort) -> Result<bool> {
        let count = items.len();
        let mut suffix_sums = Vec::with_capacity(count + 1);
        suffix_sums.push(S::zero());
        let mut search = Self { items, modulus, suffix_sums, untabulated: Vec::new(), effort };
        for first in (0..count).rev() {
            if search.take(first, 1, 0)? {
                return Ok(true);
            }
            // No choice starts here. If every later item has its table, make this item's.
            if search.suffix_sums.len() == count - first {
                let sums = &search.suffix_sums[count - first - 1];
                search.effort.spend(STEPS_PER_LOOKUP * sums.word_count())?;
                search.suffix_sums.extend(sums.with_item(search.items[first], modulus));
            }
        }
        Ok(false)
    }

    /// Takes the fewest copies of item `index`, from `least` on, with which the later items can
    /// bring `sum` to 0. Returns `false` if no number of copies will do.
    fn take(&mut self, index: usize, least: u32, sum: u64) -> Result<bool> {
        let Item { weight, available, .. } = self.items[index];
        // The sums repeat after `modulus` numbers of copies, so no more are tried.
        for taken in (least..=available).take(self.modulus as usize) {
            let sum = (sum + u64::from(taken) * u64::from(weight)) % self.modulus;
            if self.finish(index + 1, sum)? {
                self.items[index].taken = taken;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Chooses among the items from `index` on so as to bring `sum` to 0, or returns `false`.
    fn finish(&mut self, index: usize, sum: u64) -> Result<bool> {
        if sum == 0 {
            return Ok(true);
        }
        self.effort.spend(STEPS_PER_LOOKUP)?;
        let is_possible = match self.suffix_sums.get(self.items.len() - index) {
            Some(sums) => sums.has(self.modulus - sum),
            None => self.is_worth_trying(index, sum),
        };
        Ok(is_possible && self.take(index, 0, sum)?)
    }

    /// Whether the items from `index` on weigh enough to finish `sum`, and have not yet failed to.
    /// The sum is memoised as a dead end at once, since a success ends the whole search.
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

/// The residues that choices among some items can sum to. The empty choice counts, and gives 0.
trait SubsetSums: Sized {
    fn zero() -> Self;
    fn has(&self, sum: u64) -> bool;
    /// The size of the table, which is how many lookups it counts as to extend it.
    fn word_count(&self) -> u64;
    /// The sums once `item` may be chosen too. `None` if they are too many to keep.
    fn with_item(&self, item: Item, modulus: u64) -> Option<Self>;
}

/// A bit set, for a modulus of at most 64: bit s is set if s is a sum. Adding a weight to every sum
/// rotates the low `modulus` bits.
impl SubsetSums for u64 {
    fn zero() -> Self {
        1
    }

    fn has(&self, sum: u64) -> bool {
        self >> sum & 1 == 1
    }

    fn word_count(&self) -> u64 {
        1
    }

    fn with_item(&self, item: Item, modulus: u64) -> Option<Self> {
        let grow = |sums: u64, _| {
            let shifted = u128::from(sums) << item.weight;
            (sums | (shifted | shifted >> modulus) as u64) & u64::MAX >> (64 - modulus)
        };
        Some((0..modulus.min(item.available.into())).fold(*self, grow))
    }
}

impl SubsetSums for HashSet<u64> {
    fn zero() -> Self {
        Self::from([0])
    }

    fn has(&self, sum: u64) -> bool {
        self.contains(&sum)
    }

    fn word_count(&self) -> u64 {
        self.len() as u64
    }

    fn with_item(&self, item: Item, modulus: u64) -> Option<Self> {
        let (mut sums, mut newest) = (self.clone(), Vec::from_iter(self.iter().copied()));
        // Each round adds one more copy, but only to the sums that the last round found to be new.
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
