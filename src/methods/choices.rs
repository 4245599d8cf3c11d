//! Lists and unranks solutions that are the paths of an acyclic graph.
//!
//! At each place in the graph, a path takes one more copy of a term or skips the term for good. A
//! decision diagram and the tables of `rows/` are both such graphs, and implement [`Choices`]. Each
//! place knows how many paths finish from it, so `ranking/` can list with no dead ends, and reach
//! the solution of any rank (position in the list) along a single path.
//!
//! [`unrank`] puts skipping before taking, and [`Cursor`] the reverse. Seeded samples rest on the
//! first order and lists on the second, so neither may change.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use num_bigint::BigUint;

use super::tally::{Rank, Tally};
use crate::family::Advised;
use crate::runtime::Watch;

/// The two branches from a place. Either is `None` if no solution lies that way.
pub(crate) struct Choice<P> {
    /// The index of the term that is taken or skipped. Keys ascend with denominators.
    pub key: u32,
    pub take: Option<P>,
    pub skip: Option<P>,
}

/// An acyclic graph in which each path from a root to an end is one solution.
pub(crate) trait Choices: Debug + Send + Sync + RefUnwindSafe + 'static {
    type Place: Copy + Debug + Send + Sync;
    /// The tally of the paths that finish from a place, such as their number.
    type Ways: Tally;

    /// Returns the places where paths start. Each leads to at least one solution.
    fn roots(&self) -> &[Self::Place];

    /// Returns the branches from `place`, or `None` if a solution ends there.
    fn choice(&self, place: Self::Place) -> Option<Choice<Self::Place>>;

    fn ways(&self, place: Self::Place) -> &Self::Ways;

    /// Returns the largest denominator in any solution, or `None` if there is no solution.
    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>>;

    fn total(&self) -> Self::Ways {
        let mut total = Self::Ways::default();
        self.roots().iter().for_each(|&root| total.merge(self.ways(root)));
        total
    }

    /// Returns the terms that every solution has besides those on its path.
    fn required(&self) -> Taken {
        Taken::default()
    }
}

/// A multiset of terms, as pairs of a key and its number of copies, by ascending key.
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

/// Returns the solution that takes a term wherever it can, or `None` if there is no solution.
pub(crate) fn first(choices: &impl Choices) -> Option<Taken> {
    let (mut place, mut taken) = (*choices.roots().first()?, choices.required());
    while let Some(Choice { key, take, skip }) = choices.choice(place) {
        place = take.inspect(|_| taken.add(key)).or(skip).expect("no place is a dead end");
    }
    Some(taken)
}

/// Returns the solution of `rank`, which must be below the total. A skip comes before a take.
pub(crate) fn unrank<C: Choices<Ways: Rank>>(choices: &C, mut rank: C::Ways) -> Taken {
    // Tells whether the rank lies under a place. If not, it moves the rank past that place.
    let mut holds_rank = |&place: &_| {
        let is_there = rank < *choices.ways(place);
        if !is_there {
            rank -= choices.ways(place);
        }
        is_there
    };
    let mut taken = choices.required();
    let mut place = choices.roots().iter().copied().find(&mut holds_rank);
    while let Some(Choice { key, take, skip }) = place.and_then(|place| choices.choice(place)) {
        place = skip.filter(&mut holds_rank).or_else(|| {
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
    /// The stack for backtracking: the key of each term taken, and where skipping it leads.
    path: Vec<(u32, Option<C::Place>)>,
    taken: Taken,
    /// How many solutions are still to be passed over before the first is returned.
    to_pass: C::Ways,
}

impl<C: Choices<Ways: Rank>> Cursor<C> {
    /// Starts at `rank` among the solutions of the roots with the indexes `roots`.
    pub fn new(choices: Arc<C>, roots: std::ops::Range<usize>, rank: C::Ways) -> Self {
        let taken = choices.required();
        Self { choices, roots, path: Vec::new(), taken, to_pass: rank }
    }

    pub fn advance(&mut self) -> Option<&Taken> {
        let mut place = self.next_branch()?;
        while let Some(Choice { key, take, skip }) = self.choices.choice(place) {
            place = match take.filter(|&take| !self.pass_over(take)) {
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

    /// Backtracks to the latest skip that is still untried, or else moves to the next root.
    fn next_branch(&mut self) -> Option<C::Place> {
        while let Some((key, skip)) = self.path.pop() {
            self.taken.remove(key);
            if skip.is_some() {
                return skip;
            }
        }
        loop {
            let root = self.choices.roots()[self.roots.next()?];
            if !self.pass_over(root) {
                return Some(root);
            }
        }
    }

    /// Passes over the solutions from `place` if all lie before the start, and says whether it did.
    #[inline]
    fn pass_over(&mut self, place: C::Place) -> bool {
        let is_passed = !self.to_pass.is_none() && *self.choices.ways(place) <= self.to_pass;
        if is_passed {
            self.to_pass -= self.choices.ways(place);
        }
        is_passed
    }
}

impl<C: Choices> Clone for Cursor<C> {
    fn clone(&self) -> Self {
        Self {
            choices: self.choices.clone(),
            roots: self.roots.clone(),
            path: self.path.clone(),
            taken: self.taken.clone(),
            to_pass: self.to_pass.clone(),
        }
    }
}
