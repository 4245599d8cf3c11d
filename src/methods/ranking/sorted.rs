//! Plain matches by n and then in lexicographic order, which is the order of their ids.
//!
//! The search by divisors meets them so. A diagram has an order of its own, so its solutions are
//! sorted, in as many passes as the memory makes necessary.

use std::cmp::Reverse;
use std::sync::Arc;

use rayon::prelude::*;

use crate::family::Advised;
use crate::methods::choices::{Choices, Cursor};
use crate::methods::diagram::Counted;
use crate::runtime::{Reservation, Result, Watch};
use crate::solution::Fraction;

const SORTING: &str = "ordering the solutions";

/// A pass keeps no more than this, nor more than half of the room that is left.
const BYTES_A_PASS: f64 = 128e6;

/// Keys with their copies. With more copies of a denominator, a list comes later to a larger one.
type Row = Box<[(u32, Reverse<u32>)]>;

/// Takes the ascending fractions of one match.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[Fraction]) -> Result<()>;

/// The plain matches of a question that requires no term, in the order of their ids.
pub(crate) trait SortedList {
    /// Gives `visit` each match in turn.
    fn for_each(self: Arc<Self>, watch: &Watch, visit: Visit) -> Advised<()>;

    /// Does all that can fail, so that any match can then be given its rank.
    fn ranks(self: Arc<Self>, watch: &Watch) -> Advised<Box<dyn SortedRanks>>;
}

/// Tells how many matches come before one.
pub(crate) trait SortedRanks: Send + Sync {
    fn total(&self) -> u64;

    /// The rank of the match with these ascending fractions.
    fn of(&mut self, fractions: &[Fraction]) -> u64;
}

/// The diagram must have a root for each n.
impl SortedList for Counted<u64> {
    fn for_each(self: Arc<Self>, watch: &Watch, visit: Visit) -> Advised<()> {
        let bytes = BYTES_A_PASS.min(watch.budget().free() / 2.0);
        Level::each(&self).try_for_each(|level| {
            level.visit((bytes / level.bytes_a_row() / 2.0) as usize, watch, visit)
        })
    }

    fn ranks(self: Arc<Self>, watch: &Watch) -> Advised<Box<dyn SortedRanks>> {
        let bytes = Level::each(&self).map(|level| level.count() as f64 * level.bytes_a_row());
        let _reservation = watch.reserve(bytes.sum(), SORTING)?;
        let (mut levels, mut first) = (Vec::new(), 0);
        for level in Level::each(&self) {
            levels.push((level.n, first, level.least_rows(None, level.count() as usize, watch)?));
            first += level.count();
        }
        Ok(Box::new(SortedRows { diagram: self, levels, _reservation }))
    }
}

/// All the solutions of a diagram, sorted in memory.
struct SortedRows {
    diagram: Arc<Counted<u64>>,
    /// The n, the first rank and the rows of each level.
    levels: Vec<(u32, u64, Vec<Row>)>,
    _reservation: Reservation,
}

impl SortedRanks for SortedRows {
    fn total(&self) -> u64 {
        self.diagram.total()
    }

    fn of(&mut self, fractions: &[Fraction]) -> u64 {
        let n: u32 = fractions.iter().map(|(count, _)| count).sum();
        let (_, first, rows) = &self.levels[self.levels.partition_point(|level| level.0 < n)];
        let key = |x| self.diagram.denominators().partition_point(|other| other < x) as u32;
        let row = Row::from_iter(fractions.iter().map(|(count, x)| (key(x), Reverse(*count))));
        first + rows.binary_search(&row).expect("it is a match") as u64
    }
}

/// The solutions of a diagram that have `n` terms.
struct Level<'a> {
    diagram: &'a Arc<Counted<u64>>,
    root: usize,
    n: u32,
}

impl<'a> Level<'a> {
    fn each(diagram: &'a Arc<Counted<u64>>) -> impl Iterator<Item = Self> {
        diagram.ns().enumerate().map(move |(root, n)| Self { diagram, root, n })
    }

    fn count(&self) -> u64 {
        *self.diagram.ways(self.diagram.roots()[self.root])
    }

    /// With its place in a list that has room to grow.
    fn bytes_a_row(&self) -> f64 {
        48.0 + 8.0 * self.diagram.denominators().len().min(self.n as usize) as f64
    }

    fn visit(&self, rows_a_pass: usize, watch: &Watch, visit: Visit) -> Advised<()> {
        let (rows_a_pass, denominators) = (rows_a_pass.max(1), self.diagram.denominators());
        let kept = self.count().min(2 * rows_a_pass as u64);
        let _reservation = watch.reserve(kept as f64 * self.bytes_a_row(), SORTING)?;
        let (mut last, mut fractions) = (None, Vec::new());
        for _ in 0..self.count().div_ceil(rows_a_pass as u64) {
            for row in self.least_rows(last.take(), rows_a_pass, watch)? {
                fractions.clear();
                fractions.extend(
                    row.iter()
                        .map(|&(key, Reverse(count))| (count, denominators[key as usize].clone())),
                );
                visit(&fractions)?;
                last = Some(row);
            }
        }
        Ok(())
    }

    /// The first `most` rows that come after `after`, in order. It keeps twice as many at a time.
    fn least_rows(&self, after: Option<Row>, most: usize, watch: &Watch) -> Result<Vec<Row>> {
        let mut cursor = Cursor::new(self.diagram.clone(), self.root..self.root + 1, 0);
        let (mut rows, mut too_late, mut turn) = (Vec::<Row>::new(), None::<Row>, 0);
        while let Some(taken) = cursor.advance() {
            turn += 1;
            watch.check_at(turn)?;
            let row = || taken.0.iter().map(|&(key, count)| (key, Reverse(count)));
            if after.as_ref().is_none_or(|after| row().gt(after.iter().copied()))
                && too_late.as_ref().is_none_or(|too_late| row().lt(too_late.iter().copied()))
            {
                rows.push(row().collect());
            }
            if rows.len() == 2 * most {
                too_late = Some(rows.select_nth_unstable(most).1.clone());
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
        let diagram = Arc::new(Counted::new(diagram.unwrap(), &watch).unwrap());
        let level = Level::each(&diagram).next().unwrap();
        for rows_a_pass in [7, 100, 1 << 20] {
            let mut lists = Vec::<Vec<_>>::new();
            let mut keep = |fractions: &[Fraction]| {
                let copies = fractions.iter().map(|(count, x)| vec![x.clone(); *count as usize]);
                lists.push(copies.flatten().collect());
                Ok(())
            };
            level.visit(rows_a_pass, &watch, &mut keep).unwrap();
            assert!(lists.len() as u64 == level.count() && lists.len() > 200);
            assert!(lists.is_sorted_by(|a, b| a < b));
        }
    }
}
