//! Lists and ranks *plain* matches, whose denominators come from a set or whose sum is not 1. They
//! go in the order of their ids in a catalogue: by number of terms n, and then lexicographically.
//!
//! The search by divisors meets them in that order, and implements these traits itself. A diagram
//! has another order, so its solutions are sorted here. If those for one n do not fit in memory,
//! each of several passes goes through them all and selects the next smallest.

use std::cmp::Reverse;
use std::sync::Arc;

use rayon::prelude::*;

use crate::family::Advised;
use crate::methods::choices::{Choices, Cursor};
use crate::methods::diagram::TalliedDiagram;
use crate::runtime::{Reservation, Result, Watch};
use crate::solution::Fraction;

const SORTING: &str = "ordering the solutions";

/// The most memory that a pass takes. It also takes at most half of what is free in the budget.
const MOST_BYTES_PER_PASS: f64 = 128e6;

/// A solution as the ascending keys of its denominators, each with its copies. More copies sort
/// first, as 3, 3, … comes before 3, 4, …, so rows compare as the written-out lists do.
type Row = Box<[(u32, Reverse<u32>)]>;

/// A callback that takes the ascending fractions of one match.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[Fraction]) -> Result<()>;

/// The plain matches of a question that requires no term, in the order of their ids.
pub(crate) trait SortedList {
    fn for_each(self: Arc<Self>, watch: &Watch, visit: Visit) -> Advised<()>;

    /// Prepares to rank matches. All the work that can fail is done here.
    fn ranks(self: Arc<Self>, watch: &Watch) -> Advised<Box<dyn SortedRanks>>;
}

/// Gives the rank of a match in a [`SortedList`]: the number of matches before it.
pub(crate) trait SortedRanks: Send + Sync {
    fn total(&self) -> u64;

    /// Returns the rank of the solution with these ascending fractions, which must be a match.
    fn of(&mut self, fractions: &[Fraction]) -> u64;
}

/// The diagram must have a root for each n.
impl SortedList for TalliedDiagram<u64> {
    fn for_each(self: Arc<Self>, watch: &Watch, visit: Visit) -> Advised<()> {
        let bytes = MOST_BYTES_PER_PASS.min(watch.budget().free() / 2.0);
        Level::all_in(&self).try_for_each(|level| {
            level.visit((bytes / level.bytes_per_row() / 2.0) as usize, watch, visit)
        })
    }

    fn ranks(self: Arc<Self>, watch: &Watch) -> Advised<Box<dyn SortedRanks>> {
        let bytes = Level::all_in(&self).map(|level| level.count() as f64 * level.bytes_per_row());
        let _reservation = watch.reserve(bytes.sum(), SORTING)?;
        let (mut levels, mut first_rank) = (Vec::new(), 0);
        for level in Level::all_in(&self) {
            let rows = level.least_rows(None, level.count() as usize, watch)?;
            levels.push(SortedLevel { n: level.n, first_rank, rows });
            first_rank += level.count();
        }
        Ok(Box::new(SortedRows { diagram: self, levels, _reservation }))
    }
}

/// All the solutions of a diagram, sorted in memory.
struct SortedRows {
    diagram: Arc<TalliedDiagram<u64>>,
    levels: Vec<SortedLevel>,
    _reservation: Reservation,
}

struct SortedLevel {
    n: u32,
    first_rank: u64,
    rows: Vec<Row>,
}

impl SortedRanks for SortedRows {
    fn total(&self) -> u64 {
        self.diagram.total()
    }

    fn of(&mut self, fractions: &[Fraction]) -> u64 {
        let n: u32 = fractions.iter().map(|(count, _)| count).sum();
        let level = &self.levels[self.levels.partition_point(|level| level.n < n)];
        let key = |x| self.diagram.denominators().partition_point(|other| other < x) as u32;
        let row = Row::from_iter(fractions.iter().map(|(count, x)| (key(x), Reverse(*count))));
        level.first_rank + level.rows.binary_search(&row).expect("it is a match") as u64
    }
}

/// The solutions of a diagram that have `n` terms.
struct Level<'a> {
    diagram: &'a Arc<TalliedDiagram<u64>>,
    root: usize,
    n: u32,
}

impl<'a> Level<'a> {
    fn all_in(diagram: &'a Arc<TalliedDiagram<u64>>) -> impl Iterator<Item = Self> {
        diagram.ns().enumerate().map(move |(root, n)| Self { diagram, root, n })
    }

    fn count(&self) -> u64 {
        *self.diagram.ways(self.diagram.roots()[self.root])
    }

    /// Estimates the memory of a row, including its slot in a vector that has room to grow.
    fn bytes_per_row(&self) -> f64 {
        48.0 + 8.0 * self.diagram.denominators().len().min(self.n as usize) as f64
    }

    /// Calls `visit` with each solution in order, selecting `rows_per_pass` of them in each pass.
    fn visit(&self, rows_per_pass: usize, watch: &Watch, visit: Visit) -> Advised<()> {
        let (rows_per_pass, denominators) = (rows_per_pass.max(1), self.diagram.denominators());
        let kept = self.count().min(2 * rows_per_pass as u64);
        let _reservation = watch.reserve(kept as f64 * self.bytes_per_row(), SORTING)?;
        let (mut last, mut fractions) = (None, Vec::new());
        for _ in 0..self.count().div_ceil(rows_per_pass as u64) {
            for row in self.least_rows(last.take(), rows_per_pass, watch)? {
                fractions.clear();
                for &(key, Reverse(count)) in &row {
                    fractions.push((count, denominators[key as usize].clone()));
                }
                visit(&fractions)?;
                last = Some(row);
            }
        }
        Ok(())
    }

    /// Returns the first `most` rows past `after`, sorted. It holds up to twice as many at a time.
    fn least_rows(&self, after: Option<Row>, most: usize, watch: &Watch) -> Result<Vec<Row>> {
        let mut cursor = Cursor::new(self.diagram.clone(), self.root..self.root + 1, 0);
        let (mut rows, mut turn) = (Vec::<Row>::new(), 0);
        // No row from this one on can be among the first `most`.
        let mut cutoff = None::<Row>;
        while let Some(taken) = cursor.advance() {
            turn += 1;
            watch.check_at(turn)?;
            let row = || taken.0.iter().map(|&(key, count)| (key, Reverse(count)));
            if after.as_ref().is_none_or(|after| row().gt(after.iter().copied()))
                && cutoff.as_ref().is_none_or(|cutoff| row().lt(cutoff.iter().copied()))
            {
                rows.push(row().collect());
            }
            if rows.len() == 2 * most {
                cutoff = Some(rows.select_nth_unstable(most).1.clone());
                rows.truncate(most);
            }
        }
        rows.par_sort_unstable();
        rows.truncate(most);
        Ok(rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::{Family, Scope, Target};
    use crate::methods::constraints::SetConditions;
    use crate::methods::prime_powers;

    #[test]
    fn any_number_of_passes_gives_a_level_in_order() {
        let (set, watch) = ("1..30".parse::<Family>().unwrap().set().unwrap(), Watch::default());
        let all = SetConditions::new(set, Target::ONE, &Scope::default(), []).unwrap();
        let diagram = prime_powers::diagram(&all, &watch).unwrap().with_terms(&[7], &watch);
        let diagram = Arc::new(TalliedDiagram::new(diagram.unwrap(), &watch).unwrap());
        let level = Level::all_in(&diagram).next().unwrap();
        for rows_per_pass in [7, 100, 1 << 20] {
            let mut lists = Vec::<Vec<_>>::new();
            let mut keep = |fractions: &[Fraction]| {
                let copies = fractions.iter().map(|(count, x)| vec![x.clone(); *count as usize]);
                lists.push(copies.flatten().collect());
                Ok(())
            };
            level.visit(rows_per_pass, &watch, &mut keep).unwrap();
            assert!(lists.len() as u64 == level.count() && lists.len() > 200);
            assert!(lists.is_sorted_by(|a, b| a < b));
        }
    }
}
