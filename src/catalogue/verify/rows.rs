//! Checks every column of the rows of `solutions`.

use std::cmp::Ordering;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row, named_params};

use super::fault::Faults;
use crate::catalogue::file::contents::Level;
use crate::catalogue::file::diagnosis::Attempt;
use crate::catalogue::file::stored_values::{CellValues, describe};
use crate::paper::algorithm::walk_order;
use crate::paper::array;
use crate::paper::array::Tip;
use crate::paper::moves::Reduction;
use crate::solution::array_json;
use crate::text::excerpt;
use crate::walk::pruner::Pruner;
use crate::{Scope, Solution};

const ROWS_PER_STRETCH: i64 = 50_000;

/// The columns of `queries/internal/verify_rows.sql`, in its order.
#[derive(Clone, Copy)]
enum Column {
    Id,
    K,
    N,
    ParentId,
    MoveId,
    IsDistinct,
    IsTrivial,
    MaxDenominator,
    Depth,
    Multiplicities,
    ParentK,
    ParentDepth,
    ParentMultiplicities,
}

fn value<'a>(row: &'a Row, column: Column) -> ValueRef<'a> {
    row.get_ref(column as usize).unwrap_or(ValueRef::Null)
}

/// What the rows of a level add up to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub rows: i64,
    pub distinct: i64,
    pub trivial: i64,
    /// The height of the tallest array.
    pub height: usize,
}

impl Tally {
    pub fn merge(&mut self, other: Self) {
        self.rows += other.rows;
        self.distinct += other.distinct;
        self.trivial += other.trivial;
        self.height = self.height.max(other.height);
    }
}

/// Consecutive ids of one level.
pub(super) struct Stretch {
    pub level: Level,
    first: i64,
    last: i64,
}

impl Stretch {
    pub fn cover(&level: &Level) -> impl Iterator<Item = Self> + use<> {
        let starts = (level.first_id..level.end_id()).step_by(ROWS_PER_STRETCH as usize);
        starts.map(move |first| Self {
            level,
            first,
            last: (first + ROWS_PER_STRETCH).min(level.end_id()) - 1,
        })
    }

    pub fn len(&self) -> u64 {
        self.last.abs_diff(self.first) + 1
    }

    pub fn check(
        &self,
        connection: &Connection,
        scope: &Scope,
        faults: &mut Faults,
    ) -> Attempt<Tally> {
        let mut checker = Checker {
            level: self.level,
            pruner: Pruner::new(scope.region(self.level.k)),
            values: CellValues::new(self.level.k),
            faults,
            tally: Tally::default(),
            previous: None,
            scratch: Vec::new(),
            text: Vec::new(),
        };
        // The row before the stretch is read too, so that the order is checked across stretches.
        let from = (self.first - 1).max(self.level.first_id);
        let mut statement = connection.prepare_cached(internal_sql!("verify_rows"))?;
        let mut rows = statement.query(named_params! { ":first": from, ":last": self.last })?;
        let mut expected_id = self.first;
        while let Some(row) = rows.next()? {
            let id: i64 = row.get(Column::Id as usize)?;
            if id < self.first {
                let solution = checker.read(row).ok();
                checker.previous = solution.map(|solution| Placed {
                    id,
                    rows: solution.multiplicities().to_vec(),
                    link: None,
                });
                continue;
            }
            checker.note_gap(expected_id, id);
            checker.check(id, row);
            expected_id = id.saturating_add(1);
        }
        checker.note_gap(expected_id, self.last + 1);
        Ok(checker.tally)
    }
}

/// A row's parent, found to be its priority reduction.
#[derive(Clone, Copy)]
struct Link {
    parent_id: i64,
    reduction: Reduction,
}

/// What tells a row's place in the walk.
struct Placed {
    id: i64,
    rows: Vec<array::Row>,
    link: Option<Link>,
}

struct Checker<'a> {
    level: Level,
    pruner: Pruner,
    values: CellValues,
    faults: &'a mut Faults,
    tally: Tally,
    previous: Option<Placed>,
    scratch: Vec<array::Row>,
    text: Vec<u8>,
}

impl Checker<'_> {
    fn note_gap(&mut self, expected_id: i64, id: i64) {
        if id > expected_id {
            let found =
                if id == expected_id + 1 { "none".into() } else { format!("none before id {id}") };
            let expected = format!("a row of k = {}, n = {}", self.level.k, self.level.n);
            self.faults.add(Some(expected_id), "missing row", expected, found);
        }
    }

    /// The row's array as a solution, or what was expected and found instead.
    fn read(&self, row: &Row) -> Result<Solution, (&'static str, String)> {
        let stored = value(row, Column::Multiplicities);
        let rows = match stored {
            ValueRef::Text(text) => {
                array_json::parse(text).filter(|rows| rows.last() != Some(&array::EMPTY_ROW))
            }
            _ => None,
        };
        let rows = rows
            .ok_or_else(|| ("an array in compact JSON with a nonzero top row", describe(stored)))?;
        Solution::new(self.level.k, rows).map_err(|why| {
            ("terms that sum to 1", format!("{}: {}", describe(stored), excerpt(why)))
        })
    }

    fn check(&mut self, id: i64, row: &Row) {
        self.tally.rows += 1;
        let solution = match self.read(row) {
            Ok(solution) => solution,
            Err((expected, found)) => {
                return self.faults.add(Some(id), "multiplicities", expected, found);
            }
        };
        let (level, rows) = (self.level, solution.multiplicities());
        let (is_distinct, is_trivial) =
            (i64::from(solution.is_distinct()), i64::from(solution.is_trivial()));
        self.tally.merge(Tally {
            rows: 0,
            distinct: is_distinct,
            trivial: is_trivial,
            height: rows.len(),
        });

        let largest = self.values.get(Tip::of(rows).largest_cell(level.k));
        for (name, column, expected) in [
            ("k", Column::K, ValueRef::Integer(level.k.get().into())),
            ("n", Column::N, ValueRef::Integer(level.n.into())),
            ("is_distinct", Column::IsDistinct, ValueRef::Integer(is_distinct)),
            ("is_trivial", Column::IsTrivial, ValueRef::Integer(is_trivial)),
            ("max_denominator", Column::MaxDenominator, largest.as_value()),
        ] {
            self.compare(id, name, expected, value(row, column));
        }
        if !self.pruner.keeps_solution(&solution) {
            self.faults.add(
                Some(id),
                "multiplicities",
                "a solution within the file's scope",
                array_json::to_string(rows),
            );
        }
        let link = self.check_parent(id, row, rows);
        if solution.n() == level.n {
            self.check_order(Placed { id, rows: solution.multiplicities().to_vec(), link });
        } else {
            self.faults.add(Some(id), "multiplicities", format!("{} terms", level.n), solution.n());
        }
    }

    fn compare(&mut self, id: i64, name: &str, expected: ValueRef, found: ValueRef) {
        if expected != found {
            self.faults.add(Some(id), name, describe(expected), describe(found));
        }
    }

    fn check_parent(&mut self, id: i64, row: &Row, rows: &[array::Row]) -> Option<Link> {
        rows.clone_into(&mut self.scratch);
        let Some(reduction) = self.pruner.moves.reduce(&mut self.scratch) else {
            self.compare(id, "parent_id", ValueRef::Null, value(row, Column::ParentId));
            self.compare(id, "move_id", ValueRef::Null, value(row, Column::MoveId));
            self.compare(id, "depth", ValueRef::Integer(0), value(row, Column::Depth));
            return None;
        };
        self.compare(
            id,
            "move_id",
            ValueRef::Integer(reduction.id.id().into()),
            value(row, Column::MoveId),
        );

        self.text.clear();
        array_json::push_array(&mut self.text, &self.scratch);
        let (k, array) = (value(row, Column::ParentK), value(row, Column::ParentMultiplicities));
        if (k, array) != (ValueRef::Integer(self.level.k.get().into()), ValueRef::Text(&self.text))
        {
            let expected = format!("the row of {}", array_json::to_string(&self.scratch));
            let parent_id = describe(value(row, Column::ParentId));
            let found = match array {
                ValueRef::Null => format!("{parent_id}, which is no row"),
                _ => format!("{parent_id}, which is {} with k = {}", describe(array), describe(k)),
            };
            self.faults.add(Some(id), "parent_id", expected, found);
            return None;
        }
        if let ValueRef::Integer(depth) = value(row, Column::ParentDepth) {
            self.compare(
                id,
                "depth",
                ValueRef::Integer(depth.saturating_add(1)),
                value(row, Column::Depth),
            );
        }
        Some(Link { parent_id: value(row, Column::ParentId).as_i64().ok()?, reduction })
    }

    fn check_order(&mut self, row: Placed) {
        if let Some(mut previous) = self.previous.take() {
            let order = match previous.link.zip(row.link) {
                // Parents in one level are checked to be in order themselves. Their ids spare a
                // climb to the common ancestor, which is long for a large k.
                Some((a, b)) if a.reduction.shrinkage == b.reduction.shrinkage => {
                    (a.parent_id, a.reduction.position).cmp(&(b.parent_id, b.reduction.position))
                }
                _ => {
                    row.rows.clone_into(&mut self.scratch);
                    walk_order(&self.pruner.moves, &mut previous.rows, &mut self.scratch)
                }
            };
            let found = match order {
                Ordering::Less => None,
                Ordering::Equal => Some("a repeat of it"),
                Ordering::Greater => Some("an earlier one"),
            };
            if let Some(found) = found {
                let expected = format!("a solution that follows id {} in the walk", previous.id);
                self.faults.add(Some(row.id), "multiplicities", expected, found);
            }
        }
        self.previous = Some(row);
    }
}
