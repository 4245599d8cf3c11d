//! The ranked list of a diagram or of the tables of `rows/`: paths of take-or-skip [`Choices`].
//!
//! A path names its denominators by *keys*, small numbers that ascend with them. [`Paths`] turns
//! those into a [`Term`] each, or into a [`Fraction`] for a *plain* solution: one whose
//! denominators come from a set, or whose sum is not 1.
//! [`Lexicographic`] also goes the other way, from a solution to its rank.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use num_bigint::BigUint;

use super::list::{ListCursor, RankedList};
use crate::family::{Advised, Bases, Term};
use crate::methods::choices::{self, Choices, Cursor, Taken};
use crate::methods::diagram::{Diagram, TalliedDiagram};
use crate::methods::rows::Tables;
use crate::methods::tally::{Rank, Tally};
use crate::runtime::Watch;
use crate::solution::{Fraction, Solution};

/// The solutions that are the paths through the choices `C`, written with summands of type `X`.
#[derive(Debug)]
pub(crate) struct Paths<C, X = Term> {
    choices: Arc<C>,
    /// The unit fraction of each key.
    by_key: Arc<[X]>,
}

impl<T: Tally> Paths<Tables<T>> {
    pub fn of_tables(tables: Tables<T>) -> Self {
        Self { by_key: tables.terms.clone(), choices: Arc::new(tables) }
    }
}

impl<T: Tally> Paths<TalliedDiagram<T>> {
    /// Tallies a diagram whose denominators are products of `bases`, to give solutions as terms.
    pub fn of_diagram(diagram: Diagram, bases: &Bases, watch: &Watch) -> Advised<Self> {
        let term = |x: &_| bases.factor(x).expect("a search takes only the family's denominators");
        let by_key = diagram.denominators.iter().map(term).collect();
        Ok(Self { by_key, choices: Arc::new(TalliedDiagram::new(diagram, watch)?) })
    }
}

impl<T: Tally> Paths<TalliedDiagram<T>, Fraction> {
    /// Tallies a diagram of any denominators, to give solutions as fractions.
    pub fn plain(diagram: Diagram, watch: &Watch) -> Advised<Self> {
        let by_key = diagram.denominators.iter().map(|x| (1, x.clone())).collect();
        Ok(Self { by_key, choices: Arc::new(TalliedDiagram::new(diagram, watch)?) })
    }
}

impl<C: Choices, X: Summand> Paths<C, X> {
    /// Returns the ascending terms of the solution that a cursor meets first. There must be one.
    pub fn first(&self) -> Vec<X> {
        let taken = choices::first(&*self.choices).expect("it was found to have a solution");
        summands(&taken, &self.by_key).collect()
    }
}

impl<C: Choices<Ways: Rank>, X: Summand> Paths<C, X> {
    /// Streams the solutions of the roots with these indexes, from a rank among them.
    fn stream(&self, roots: std::ops::Range<usize>, rank: u64) -> Stream<C, X> {
        let cursor = Cursor::new(self.choices.clone(), roots, rank.into());
        Stream { cursor, by_key: self.by_key.clone(), current: Vec::new() }
    }
}

impl<C: Choices<Ways: Rank>, X: Summand> RankedList<C::Ways> for Paths<C, X> {
    fn total(&self) -> Option<C::Ways> {
        Some(self.choices.total())
    }

    fn count(&self, _is_for_draws: bool, _: &Watch) -> Advised<C::Ways> {
        Ok(self.choices.total())
    }

    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        self.choices.largest(watch)
    }

    fn unrank(&self, rank: C::Ways, solution: &mut Solution) {
        let taken = choices::unrank(&*self.choices, rank);
        X::write(&mut summands(&taken, &self.by_key).collect(), solution);
    }

    fn cursor(self: Arc<Self>, rank: u64, _: &Watch) -> Box<dyn ListCursor> {
        Box::new(self.stream(0..self.choices.roots().len(), rank))
    }
}

fn summands<X: Summand>(taken: &Taken, by_key: &[X]) -> impl Iterator<Item = X> {
    taken.0.iter().map(|&(key, copies)| by_key[key as usize].with_count(copies))
}

/// Gives the ascending terms of each solution in turn.
#[derive(Debug)]
pub(crate) struct Stream<C: Choices, X = Term> {
    cursor: Cursor<C>,
    by_key: Arc<[X]>,
    current: Vec<X>,
}

impl<C: Choices<Ways: Rank>, X: Summand> Stream<C, X> {
    #[inline]
    pub fn advance(&mut self) -> Option<&[X]> {
        let taken = self.cursor.advance()?;
        self.current.clear();
        self.current.extend(summands(taken, &self.by_key));
        Some(&self.current)
    }
}

impl<C: Choices<Ways: Rank>, X: Summand> ListCursor for Stream<C, X> {
    fn write_next(&mut self, solution: &mut Solution) -> Advised<bool> {
        Ok(self.advance().is_some().then(|| X::write(&mut self.current, solution)).is_some())
    }

    fn boxed_clone(&self) -> Box<dyn ListCursor> {
        let (cursor, by_key) = (self.cursor.clone(), self.by_key.clone());
        Box::new(Self { cursor, by_key, current: Vec::new() })
    }
}

/// The matches for each n in the lexicographic order of their ascending denominators, written out
/// with their repeats. Ranks start at 0 for each n.
#[derive(Debug)]
pub(crate) struct Lexicographic(Paths<TalliedDiagram<u64>>);

impl Lexicographic {
    /// Ranks a diagram. It must have a root for each n, paths that ascend, and no required term.
    pub fn new(diagram: Diagram, bases: &Bases, watch: &Watch) -> Advised<Self> {
        Paths::of_diagram(diagram, bases, watch).map(Self)
    }

    /// Returns the number of matches over all n. `u64::MAX` stands for that many or more.
    pub fn total(&self) -> u64 {
        self.0.choices.total()
    }

    pub fn count(&self, n: u32) -> u64 {
        let diagram = &self.0.choices;
        diagram.root_for(n).map_or(0, |root| *diagram.ways(diagram.roots()[root]))
    }

    pub fn stream_from(&self, n: u32, rank: u64) -> Stream<TalliedDiagram<u64>> {
        self.0.stream(self.0.choices.root_for(n).map_or(0..0, |root| root..root + 1), rank)
    }

    /// Returns the rank of the solution with these ascending terms, or `None` if it is no match.
    #[inline]
    pub fn rank(&self, terms: &[Term]) -> Option<u64> {
        let by_key = &*self.0.by_key;
        let tests = terms.iter().map(|term| {
            (move |key: usize| by_key[key].exponents() == term.exponents(), term.count)
        });
        self.0.choices.rank(terms.iter().map(|term| term.count).sum(), tests)
    }
}

/// Some copies of one unit fraction, in the form that a kind of solution stores.
pub(crate) trait Summand: Clone + Debug + Send + Sync + RefUnwindSafe + 'static {
    fn with_count(&self, count: u32) -> Self;

    /// Makes `solution` the sum of `summands`. The vector is left with unspecified contents.
    fn write(summands: &mut Vec<Self>, solution: &mut Solution);
}

impl Summand for Term {
    #[inline]
    fn with_count(&self, count: u32) -> Self {
        Term::with_count(*self, count)
    }

    #[inline]
    fn write(terms: &mut Vec<Self>, solution: &mut Solution) {
        solution.set_terms(&solution.bases(), terms);
    }
}

impl Summand for Fraction {
    #[inline]
    fn with_count(&self, count: u32) -> Self {
        (count, self.1.clone())
    }

    #[inline]
    fn write(fractions: &mut Vec<Self>, solution: &mut Solution) {
        std::mem::swap(fractions, solution.fractions_mut());
    }
}
