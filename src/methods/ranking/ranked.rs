//! The matches for one k in a fixed order, whichever method found them.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::family::{Advised, Bases, Term};
use crate::methods::choices::{self, Choices, Cursor, Taken};
use crate::methods::diagram::{Counted, Diagram};
use crate::methods::rows::Tables;
use crate::methods::tally::Tally;
use crate::runtime::Watch;
use crate::solution::Fraction;

/// How a kind of solution holds the copies of one unit fraction.
pub(crate) trait Copies: Clone {
    fn times(&self, count: u32) -> Self;
}

impl Copies for Term {
    #[inline]
    fn times(&self, count: u32) -> Self {
        Term::times(*self, count)
    }
}

impl Copies for Fraction {
    #[inline]
    fn times(&self, count: u32) -> Self {
        (count, self.1.clone())
    }
}

/// `T` is what is known of the ways on from each choice.
#[derive(Clone, Debug)]
pub(crate) struct Ranked<T, X = Term> {
    paths: Paths<T>,
    /// The unit fraction of each key.
    terms: Arc<[X]>,
}

#[derive(Clone, Debug)]
enum Paths<T> {
    Tables(Arc<Tables<T>>),
    Diagram(Arc<Counted<T>>),
}

/// Gives the ascending terms of each solution in turn.
#[derive(Clone, Debug)]
pub(crate) struct Stream<X = Term> {
    cursor: AnyCursor,
    by_key: Arc<[X]>,
    current: Vec<X>,
}

#[derive(Clone, Debug)]
enum AnyCursor {
    Tables(Cursor<Tables<u64>>),
    Diagram(Cursor<Counted<u64>>),
}

fn terms_of<X: Copies>(taken: &Taken, by_key: &[X]) -> impl Iterator<Item = X> {
    taken.0.iter().map(|&(key, copies)| by_key[key as usize].times(copies))
}

impl<T: Tally> Ranked<T> {
    pub fn of_tables(tables: Tables<T>) -> Self {
        Self { terms: tables.terms.clone(), paths: Paths::Tables(Arc::new(tables)) }
    }

    pub fn of_diagram(diagram: Diagram, bases: &Bases, watch: &Watch) -> Advised<Self> {
        let term = |x: &_| bases.factor(x).expect("a search takes only the family's denominators");
        Self::keyed(diagram, term, watch)
    }
}

impl<T: Tally> Ranked<T, Fraction> {
    pub fn plain(diagram: Diagram, watch: &Watch) -> Advised<Self> {
        Self::keyed(diagram, |x| (1, x.clone()), watch)
    }
}

impl<T: Tally, X: Copies> Ranked<T, X> {
    fn keyed(diagram: Diagram, term: impl Fn(&BigUint) -> X, watch: &Watch) -> Advised<Self> {
        let terms = diagram.denominators.iter().map(term).collect();
        Ok(Self { terms, paths: Paths::Diagram(Arc::new(Counted::new(diagram, watch)?)) })
    }

    /// It must have been made of one.
    pub fn diagram(&self) -> Arc<Counted<T>> {
        let Paths::Diagram(diagram) = &self.paths else { unreachable!("it was made of a diagram") };
        diagram.clone()
    }

    pub fn total(&self) -> T {
        match &self.paths {
            Paths::Tables(tables) => tables.total(),
            Paths::Diagram(diagram) => diagram.total(),
        }
    }

    pub fn first(&self) -> Option<Vec<X>> {
        let taken = match &self.paths {
            Paths::Tables(tables) => choices::first(&**tables),
            Paths::Diagram(diagram) => choices::first(&**diagram),
        };
        Some(terms_of(&taken?, &self.terms).collect())
    }

    /// The largest denominator in any of the solutions.
    pub fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        match &self.paths {
            Paths::Tables(tables) => tables.largest(watch),
            Paths::Diagram(diagram) => diagram.largest(watch),
        }
    }
}

impl<X: Copies> Ranked<BigUint, X> {
    pub fn unrank(&self, rank: BigUint) -> Vec<X> {
        let taken = match &self.paths {
            Paths::Tables(tables) => choices::unrank(&**tables, rank),
            Paths::Diagram(diagram) => choices::unrank(&**diagram, rank),
        };
        terms_of(&taken, &self.terms).collect()
    }
}

impl<X: Copies> Ranked<u64, X> {
    /// All but the first `rank` solutions.
    pub fn stream_from(&self, rank: u64) -> Stream<X> {
        self.stream(match &self.paths {
            Paths::Tables(tables) => {
                AnyCursor::Tables(Cursor::new(tables.clone(), 0..tables.roots().len(), rank))
            }
            Paths::Diagram(diagram) => {
                AnyCursor::Diagram(Cursor::new(diagram.clone(), 0..diagram.roots().len(), rank))
            }
        })
    }

    fn stream(&self, cursor: AnyCursor) -> Stream<X> {
        Stream { cursor, by_key: self.terms.clone(), current: Vec::new() }
    }
}

impl<X: Copies> Stream<X> {
    #[inline]
    pub fn advance(&mut self) -> Option<&[X]> {
        let mut current = std::mem::take(&mut self.current);
        let has_advanced = self.advance_into(&mut current);
        self.current = current;
        has_advanced.then_some(&self.current)
    }

    /// Says whether there was another.
    #[inline]
    pub fn advance_into(&mut self, terms: &mut Vec<X>) -> bool {
        let taken = match &mut self.cursor {
            AnyCursor::Tables(cursor) => cursor.advance(),
            AnyCursor::Diagram(cursor) => cursor.advance(),
        };
        terms.clear();
        taken.map(|taken| terms.extend(terms_of(taken, &self.by_key))).is_some()
    }
}

/// The matches for each n in the lexicographic order of their ascending denominators, written out
/// with their repeats. Ranks start at 0 for each n.
#[derive(Clone, Debug)]
pub(crate) struct Lexicographic {
    ranked: Ranked<u64>,
    diagram: Arc<Counted<u64>>,
}

impl Lexicographic {
    /// The diagram's paths must ascend, and it must require no term.
    pub fn new(diagram: Diagram, bases: &Bases, watch: &Watch) -> Advised<Self> {
        let ranked = Ranked::of_diagram(diagram, bases, watch)?;
        Ok(Self { diagram: ranked.diagram(), ranked })
    }

    /// `u64::MAX` stands for that many or more.
    pub fn total(&self) -> u64 {
        self.ranked.total()
    }

    pub fn count(&self, n: u32) -> u64 {
        self.diagram.root_for(n).map_or(0, |root| *self.diagram.ways(self.diagram.roots()[root]))
    }

    /// The solutions with `n` terms, from one rank on.
    pub fn stream_from(&self, n: u32, rank: u64) -> Stream {
        let roots = self.diagram.root_for(n).map_or(0..0, |root| root..root + 1);
        self.ranked.stream(AnyCursor::Diagram(Cursor::new(self.diagram.clone(), roots, rank)))
    }

    /// The rank of the solution with these ascending terms, if it is a match.
    #[inline]
    pub fn rank(&self, terms: &[Term]) -> Option<u64> {
        let by_key = &*self.ranked.terms;
        let tests = terms.iter().map(|term| {
            (move |key: usize| by_key[key].exponents() == term.exponents(), term.count)
        });
        self.diagram.rank(terms.iter().map(|term| term.count).sum(), tests)
    }
}
