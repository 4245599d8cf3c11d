//! The solutions of a catalogue in the order of their ids, outside the paper's family.
//!
//! Within a level that order is lexicographic, by the ascending denominators with their repeats.
//! It is part of the file format.

use std::sync::Arc;

use crate::advice::{Advised, Remedy};
use crate::counting::choices::{Choices, Cursor};
use crate::counting::conditions::Conditions;
use crate::counting::diagram::counted::Counted;
use crate::family::bases::Term;
use crate::progress::Watch;
use crate::question::conditions::useful_ns;
use crate::question::method::ascending_diagram;
use crate::solution::definition::Form;
use crate::{Error, Family, K, Scope, Solution};

/// Its `advance` gives the ascending terms of each solution in turn, to the end of the level.
pub(crate) type LevelCursor = Cursor<Counted<u64>>;

/// The levels of one k. Ranks start at 0 in each.
#[derive(Clone, Debug)]
pub(crate) struct Levels(Arc<Counted<u64>>);

impl Levels {
    /// They must have fewer than 2^64 − 1 solutions together.
    pub fn new(family: Family, scope: &Scope, k: K, max_n: u32, watch: &Watch) -> Advised<Self> {
        let conditions = Conditions::new(family.bases(k)?, scope, None);
        let diagram = ascending_diagram(&conditions, &useful_ns(&conditions, 1..=max_n), watch)?;
        let counted = Counted::new(diagram, watch)?;
        if counted.total() == u64::MAX {
            let why = "the solutions are past the limit of 2^64 that can be numbered";
            return Err(Error::Limit(why.into()).advising([Remedy::AskForLess]));
        }
        Ok(Self(Arc::new(counted)))
    }

    pub fn count(&self, n: u32) -> u64 {
        self.0.root_for(n).map_or(0, |root| *self.0.ways(self.0.roots()[root]))
    }

    pub fn cursor(&self, n: u32, rank: u64) -> LevelCursor {
        Cursor::new(self.0.clone(), self.0.root_for(n).map_or(0..0, |root| root..root + 1), rank)
    }

    /// The rank of the solution with these ascending terms, if it is in one of the levels.
    #[inline]
    pub fn rank(&self, terms: &[Term]) -> Option<u64> {
        self.0.rank(terms)
    }

    /// The same for a solution.
    #[inline]
    pub fn rank_of(&self, solution: &Solution) -> Option<u64> {
        match solution.form() {
            Form::Terms(_, terms) => self.rank(terms),
            Form::Array(..) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Filter, Solution, Solutions};

    #[test]
    fn each_level_is_in_lexicographic_order_from_any_rank() {
        for (family, distinct, bound, max_n) in [
            ("2^a 3^b", false, None, 6),
            ("2^a 6^b", false, None, 7),
            ("3^a 2^b, a<=2", true, None, 9),
            ("2^a 101^b, a<=3", false, None, 20),
            ("2^a 3^b", true, Some(150), 30),
            ("3^a 5^b 7^c", true, Some(999), 30),
            ("2^a 3^b 5^c", false, Some(15), 15),
        ] {
            let family: Family = family.parse().unwrap();
            let (k, scope) =
                (family.least_k(), Scope { distinct, max_denominator: bound.map(Into::into) });
            let levels = Levels::new(family, &scope, k, max_n, &Watch::default()).unwrap();
            let filter = Filter::within(scope).family(family).n(1..=max_n);
            let mut all = Vec::from_iter(Solutions::new(&filter).unwrap().map(|r| r.solution));
            all.sort_by_cached_key(|solution| (solution.n(), solution.denominators()));
            assert_eq!((1..=max_n).map(|n| levels.count(n)).sum::<u64>(), all.len() as u64);
            for level in all.chunk_by(|a, b| a.n() == b.n()) {
                let (n, level) = (level[0].n(), Vec::from_iter(level.iter().map(Solution::terms)));
                let mut cursor = levels.cursor(n, 0);
                for (rank, terms) in (0..).zip(&level) {
                    assert_eq!(cursor.advance(), Some(&terms[..]), "{family}");
                    assert_eq!(levels.cursor(n, rank).advance(), Some(&terms[..]));
                    assert_eq!(levels.rank(terms), Some(rank));
                    assert_eq!(levels.rank(&terms[1..]), None);
                }
                assert_eq!(cursor.advance(), None);
            }
        }
    }
}
