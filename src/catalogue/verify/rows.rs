//! Checks every column of the rows of `solutions`.

use std::cmp::Ordering;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row, named_params};

use super::fault::Faults;
use crate::catalogue::ask::Span;
use crate::catalogue::file::{Contents, Level, describe};
use crate::catalogue::sqlite::FileResult;
use crate::family::Equation;
use crate::runtime::{Error, Watch, excerpt};
use crate::solution::array_json::Arrays;
use crate::solution::{Solution, UsedCells};
use crate::tree::{Edge, Placed, RowRules};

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
#[derive(Clone, Debug, Default)]
pub(super) struct LevelSums {
    pub rows: i64,
    pub distinct: i64,
    pub trivial: i64,
    pub cells: UsedCells,
}

impl LevelSums {
    pub fn merge(&mut self, other: Self) {
        self.rows += other.rows;
        self.distinct += other.distinct;
        self.trivial += other.trivial;
        self.cells.merge(&other.cells);
    }
}

pub(super) fn check_span(
    connection: &Connection,
    contents: &Contents,
    span: Span,
    faults: &mut Faults,
    watch: &Watch,
) -> FileResult<LevelSums> {
    let own = Equation { family: contents.family.for_k(span.level.k)?, ..contents.equation() };
    let mut checker = Checker {
        level: span.level,
        own,
        arrays: Arrays::default(),
        rules: own.row_rules(span.level.k, &contents.scope, watch)?,
        faults,
        sums: LevelSums::default(),
        previous: None,
        text: Vec::new(),
    };
    // The row before the span is read too, so that the order is checked across spans.
    let from = (span.first - 1).max(span.level.first_id);
    let mut statement = connection.prepare_cached(internal_sql!("verify_rows"))?;
    let mut rows = statement.query(named_params! { ":first": from, ":last": span.last })?;
    let mut expected_id = span.first;
    while let Some(row) = rows.next()? {
        let id: i64 = row.get(Column::Id as usize)?;
        if id < span.first {
            checker.previous =
                checker.read(row).ok().map(|solution| Placed { id, solution, link: None });
            continue;
        }
        checker.note_gap(expected_id, id);
        checker.check(id, row)?;
        expected_id = id.saturating_add(1);
    }
    checker.note_gap(expected_id, span.last + 1);
    Ok(checker.sums)
}

struct Checker<'a> {
    level: Level,
    /// For the level's k.
    own: Equation,
    arrays: Arrays,
    rules: RowRules,
    faults: &'a mut Faults,
    sums: LevelSums,
    previous: Option<Placed>,
    /// The array that the current row's parent must have.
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
    fn read(&mut self, row: &Row) -> Result<Solution, (String, String)> {
        let stored = value(row, Column::Multiplicities);
        let parsed = match stored {
            ValueRef::Text(text) => self.arrays.parse(&self.own, text),
            _ => None,
        };
        let form = match self.own.is_plain() {
            true => "an object in compact JSON with ascending denominators",
            false => "an array in compact JSON with a nonzero top row",
        };
        parsed.ok_or_else(|| (form.into(), describe(stored)))?.map_err(|why| {
            let expected = format!("terms that sum to {}", self.own.target);
            (expected, format!("{}: {}", describe(stored), excerpt(why)))
        })
    }

    fn check(&mut self, id: i64, row: &Row) -> crate::runtime::Result<()> {
        self.sums.rows += 1;
        let solution = match self.read(row) {
            Ok(solution) => solution,
            Err((expected, found)) => {
                self.faults.add(Some(id), "multiplicities", expected, found);
                return Ok(());
            }
        };
        let level = self.level;
        let (is_distinct, is_trivial) =
            (i64::from(solution.is_distinct()), i64::from(solution.is_trivial()));
        self.sums.distinct += is_distinct;
        self.sums.trivial += is_trivial;
        self.arrays.mark(&solution, &mut self.sums.cells);

        let largest = self.rules.largest(&solution);
        for (name, column, expected) in [
            ("k", Column::K, ValueRef::Integer(level.k.get().into())),
            ("n", Column::N, ValueRef::Integer(level.n.into())),
            ("is_distinct", Column::IsDistinct, ValueRef::Integer(is_distinct)),
            ("is_trivial", Column::IsTrivial, ValueRef::Integer(is_trivial)),
            ("max_denominator", Column::MaxDenominator, largest.as_value()),
        ] {
            self.compare(id, name, expected, value(row, column));
        }
        if !self.rules.keeps(&solution) {
            let found = describe(value(row, Column::Multiplicities));
            self.faults.add(
                Some(id),
                "multiplicities",
                "a solution within the file's scope",
                found,
            );
        }
        let step = self.rules.parent(&solution, &mut self.text).map_err(|error| match error {
            Error::Limit(why) => Error::Limit(format!("id {id}: {why}")),
            other => other,
        });
        let link = self.check_parent(id, row, step?);
        if solution.n() == level.n {
            self.check_order(Placed { id, solution, link });
        } else {
            self.faults.add(Some(id), "multiplicities", format!("{} terms", level.n), solution.n());
        }
        Ok(())
    }

    fn compare(&mut self, id: i64, name: &str, expected: ValueRef, found: ValueRef) {
        if expected != found {
            self.faults.add(Some(id), name, describe(expected), describe(found));
        }
    }

    fn check_parent(&mut self, id: i64, row: &Row, step: Option<Edge>) -> Option<(i64, Edge)> {
        let Some(step) = step else {
            self.compare(id, "parent_id", ValueRef::Null, value(row, Column::ParentId));
            self.compare(id, "move_id", ValueRef::Null, value(row, Column::MoveId));
            self.compare(id, "depth", ValueRef::Integer(0), value(row, Column::Depth));
            return None;
        };
        self.compare(
            id,
            "move_id",
            ValueRef::Integer(step.by.id().into()),
            value(row, Column::MoveId),
        );

        let (k, array) = (value(row, Column::ParentK), value(row, Column::ParentMultiplicities));
        if (k, array) != (ValueRef::Integer(self.level.k.get().into()), ValueRef::Text(&self.text))
        {
            let expected = format!("the row of {}", String::from_utf8_lossy(&self.text));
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
                ValueRef::Integer(depth.saturating_add(step.moves.into())),
                value(row, Column::Depth),
            );
        }
        Some((value(row, Column::ParentId).as_i64().ok()?, step))
    }

    fn check_order(&mut self, row: Placed) {
        if let Some(previous) = &self.previous {
            let found = match self.rules.order(previous, &row) {
                Ordering::Less => None,
                Ordering::Equal => Some("a repeat of it"),
                Ordering::Greater => Some("an earlier one"),
            };
            if let Some(found) = found {
                let expected =
                    format!("a solution that follows id {} in the order of ids", previous.id);
                self.faults.add(Some(row.id), "multiplicities", expected, found);
            }
        }
        self.previous = Some(row);
    }
}
