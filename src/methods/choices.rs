//! Solutions as paths: at each place, take one more copy of a term or skip the term for good.
//!
//! Where the number of ways on from each place is known, a list has no dead ends, and the
//! solution of any rank is one path away.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use num_bigint::BigUint;

use super::tally::{Rank, Tally};
use crate::family::Advised;
use crate::runtime::Watch;

/// Keys ascend with denominators. Either branch is `None` if no solution lies that way.
pub(crate) struct Choice<P> {
    pub key: u32,
    pub take: Option<P>,
    pub skip: Option<P>,
}

pub(crate) trait Choices: Debug + Send + Sync + RefUnwindSafe + 'static {
    type Place: Copy + Debug + Send + Sync;
    type Ways: Tally;

    /// Where the paths start. Each has a solution.
    fn roots(&self) -> &[Self::Place];

    /// `None` where a solution ends.
    fn choice(&self, place: Self::Place) -> Option<Choice<Self::Place>>;

    fn ways(&self, place: Self::Place) -> &Self::Ways;

    /// The largest denominator in any of the solutions.
    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>>;

    /// The tally of all the solutions.
    fn total(&self) -> Self::Ways {
        let mut total = Self::Ways::default();
        self.roots().iter().for_each(|&root| total.merge(self.ways(root)));
        total
    }

    /// What every solution has besides its path.
    fn required(&self) -> Taken {
        Taken::default()
    }
}

/// Keys, ascending, with their copies.
#[derive(Clone, Debug, Default)]
pub(crate) struct Taken(pub Vec<(u32, u32)>);

impl Taken {
    #[inline]
    fn add(&mut self, key: u32) {
        match self.0.iter().rposition(|&(other, _)| other <= key) {
            Some(index) if self.0[index].0 == key => self.0[index].1 += 1,
            before => self.0.insert(before.map_or(0, |index| index + 1), (key, 1)),
        }
    }

    #[inline]
    fn remove(&mut self, key: u32) {
        let index = self.0.iter().rposition(|&(other, _)| other == key);
        let index = index.expect("a path gives back only what it took");
        self.0[index].1 -= 1;
        if self.0[index].1 == 0 {
            self.0.remove(index);
        }
    }
}

/// The solution that takes a term wherever it can.
pub(crate) fn first(choices: &impl Choices) -> Option<Taken> {
    let (mut place, mut taken) = (*choices.roots().first()?, choices.required());
    while let Some(Choice { key, take, skip }) = choices.choice(place) {
        place = take.inspect(|_| taken.add(key)).or(skip).expect("no place is a dead end");
    }
    Some(taken)
}

/// The solution of a rank below the total, where skipping a term comes before taking it.
pub(crate) fn unrank<C: Choices<Ways: Rank>>(choices: &C, mut rank: C::Ways) -> Taken {
    let mut lies_at = |&place: &_| {
        let is_there = rank < *choices.ways(place);
        if !is_there {
            rank -= choices.ways(place);
        }
        is_there
    };
    let mut taken = choices.required();
    let mut place = choices.roots().iter().copied().find(&mut lies_at);
    while let Some(Choice { key, take, skip }) = place.and_then(|place| choices.choice(place)) {
        place = skip.filter(&mut lies_at).or_else(|| {
            taken.add(key);
            take
        });
    }
    taken
}

/// Streams solutions root by root, where taking a term comes before skipping it.
#[derive(Debug)]
pub(crate) struct Cursor<C: Choices> {
    choices: Arc<C>,
    /// The indexes of the roots that are still to come.
    roots: std::ops::Range<usize>,
    /// Each term that the path took, and where skipping it leads.
    path: Vec<(u32, Option<C::Place>)>,
    taken: Taken,
    /// How many solutions the next step passes over.
    passing: C::Ways,
}

impl<C: Choices<Ways: Rank>> Cursor<C> {
    /// Starts at a rank among the solutions of some roots.
    pub fn new(choices: Arc<C>, roots: std::ops::Range<usize>, rank: C::Ways) -> Self {
        let taken = choices.required();
        Self { choices, roots, path: Vec::new(), taken, passing: rank }
    }

    /// The next solution.
    pub fn advance(&mut self) -> Option<&Taken> {
        let mut place = self.next_branch()?;
        while let Some(Choice { key, take, skip }) = self.choices.choice(place) {
            place = match take.filter(|&take| !self.passes(take)) {
                Some(take) => {
                    self.path.push((key, skip));
                    self.taken.add(key);
                    take
                }
                None => skip.expect("a place with ways left to pass has a further branch"),
            };
        }
        Some(&self.taken)
    }

    fn next_branch(&mut self) -> Option<C::Place> {
        while let Some((key, skip)) = self.path.pop() {
            self.taken.remove(key);
            if skip.is_some() {
                return skip;
            }
        }
        loop {
            let root = self.choices.roots()[self.roots.next()?];
            if !self.passes(root) {
                return Some(root);
            }
        }
    }

    /// Passes over the solutions from `place` on, if they all come before the start.
    #[inline]
    fn passes(&mut self, place: C::Place) -> bool {
        let is_passed = !self.passing.is_none() && *self.choices.ways(place) <= self.passing;
        if is_passed {
            self.passing -= self.choices.ways(place);
        }
        is_passed
    }
}

impl<C: Choices> Clone for Cursor<C> {
    fn clone(&self) -> Self {
        let (choices, roots, path) = (self.choices.clone(), self.roots.clone(), self.path.clone());
        Self { choices, roots, path, taken: self.taken.clone(), passing: self.passing.clone() }
    }
}
