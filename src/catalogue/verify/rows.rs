//! Checks every column of the rows of `solutions`, one span (a range of ids) at a time.
//!
//! The workers of `proof.rs` call [`check_span`]. Each row's `multiplicities` is parsed into a
//! solution, from which the other columns are worked out again. The row must also sort after the
//! one before it, which rules out repeats. `RowRules` gives each family's parents and order.

use std::collections::BTreeMap;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row, named_params};

use super::fault::Faults;
use crate::catalogue::ask::Span;
use crate::catalogue::file::{Contents, Level, describe};
use crate::catalogue::sqlite::FileResult;
use crate::family::{Equation, K};
use crate::runtime::{Error, Watch, excerpt};
use crate::solution::array_json::SolutionCodec;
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

pub(super) type SumsByLevel = BTreeMap<(K, u32), LevelSums>;

/// Totals over the rows read in a level (one last base k, n terms), for `tables.rs` to check.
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

/// Checks the rows of a span, adds what is wrong to `faults`, and returns the span's totals.
pub(super) fn check_span(
    connection: &Connection,
    contents: &Contents,
    span: Span,
    faults: &mut Faults,
    watch: &Watch,
) -> FileResult<LevelSums> {
    let equation = Equation { family: contents.family.for_k(span.level.k)?, ..contents.equation() };
    let mut checker = Checker {
        level: span.level,
        equation,
        arrays: SolutionCodec::default(),
        rules: equation.row_rules(span.level.k, &contents.scope, watch)?,
        faults,
        sums: LevelSums::default(),
        previous: None,
        parent_text: Vec::new(),
    };
    // The row before the span is read too, so that the order is checked across spans.
    let from = (span.first - 1).max(span.level.first_id);
    let mut statement = connection.prepare_cached(internal_sql!("verify_rows"))?;
    let mut rows = statement.query(named_params! { ":first": from, ":last": span.last })?;
    let mut expected_id = span.first;
    while let Some(row) = rows.next()? {
        let id: i64 = row.get(Column::Id as usize)?;
        if id < span.first {
            let solution = checker.read(row).ok();
            checker.previous = solution.map(|solution| Placed { id, solution, link: None });
            continue;
        }
        checker.check_no_gap(expected_id, id);
        checker.check(id, row)?;
        expected_id = id.saturating_add(1);
    }
    checker.check_no_gap(expected_id, span.last + 1);
    Ok(checker.sums)
}

/// Checks the rows of one span, in order of id.
struct Checker<'a> {
    level: Level,
    /// The file's family and target, with k fixed at the level's.
    equation: Equation,
    arrays: SolutionCodec,
    rules: RowRules,
    faults: &'a mut Faults,
    sums: LevelSums,
    previous: Option<Placed>,
    /// The `multiplicities` that the current row's parent must have.
    parent_text: Vec<u8>,
}

impl Checker<'_> {
    fn check_no_gap(&mut self, expected_id: i64, id: i64) {
        if id > expected_id {
            let found =
                if id == expected_id + 1 { "none".into() } else { format!("none before id {id}") };
            let expected = format!("a row of k = {}, n = {}", self.level.k, self.level.n);
            self.faults.add(Some(expected_id), "missing row", expected, found);
        }
    }

    /// Parses a row's solution. An error holds the `expected` and `found` texts of the fault.
    fn read(&mut self, row: &Row) -> Result<Solution, (String, String)> {
        let stored = value(row, Column::Multiplicities);
        let parsed = match stored {
            ValueRef::Text(text) => self.arrays.parse(&self.equation, text),
            _ => None,
        };
        let form = match self.equation.is_plain() {
            true => "an object in compact JSON with ascending denominators",
            false => "an array in compact JSON with a nonzero top row",
        };
        parsed.ok_or_else(|| (form.into(), describe(stored)))?.map_err(|why| {
            let expected = format!("terms that sum to {}", self.equation.target);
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
        let is_distinct = i64::from(solution.is_distinct());
        let is_trivial = i64::from(solution.is_trivial());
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
            let expected = "a solution within the file's scope";
            self.faults.add(Some(id), "multiplicities", expected, found);
        }
        let edge = match self.rules.parent(&solution, &mut self.parent_text) {
            Err(Error::Limit(why)) => return Err(Error::Limit(format!("id {id}: {why}"))),
            edge => edge?,
        };
        let link = self.check_parent(id, row, edge);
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

    /// Checks `parent_id`, `move_id` and `depth` against `edge`, which is `None` if no parent is
    /// due. Returns the parent's id with the edge, if the row has the right parent.
    fn check_parent(&mut self, id: i64, row: &Row, edge: Option<Edge>) -> Option<(i64, Edge)> {
        let Some(edge) = edge else {
            self.compare(id, "parent_id", ValueRef::Null, value(row, Column::ParentId));
            self.compare(id, "move_id", ValueRef::Null, value(row, Column::MoveId));
            self.compare(id, "depth", ValueRef::Integer(0), value(row, Column::Depth));
            return None;
        };
        let move_id = ValueRef::Integer(edge.by.id().into());
        self.compare(id, "move_id", move_id, value(row, Column::MoveId));

        let (k, array) = (value(row, Column::ParentK), value(row, Column::ParentMultiplicities));
        let expected_k = ValueRef::Integer(self.level.k.get().into());
        if k != expected_k || array != ValueRef::Text(&self.parent_text) {
            let expected = format!("the row of {}", String::from_utf8_lossy(&self.parent_text));
            let parent_id = describe(value(row, Column::ParentId));
            let found = match array {
                ValueRef::Null => format!("{parent_id}, which is no row"),
                _ => format!("{parent_id}, which is {} with k = {}", describe(array), describe(k)),
            };
            self.faults.add(Some(id), "parent_id", expected, found);
            return None;
        }
        if let ValueRef::Integer(depth) = value(row, Column::ParentDepth) {
            let expected = ValueRef::Integer(depth.saturating_add(edge.moves.into()));
            self.compare(id, "depth", expected, value(row, Column::Depth));
        }
        Some((value(row, Column::ParentId).as_i64().ok()?, edge))
    }

    fn check_order(&mut self, row: Placed) {
        if let Some(previous) = &self.previous
            && let order = self.rules.order(previous, &row)
            && order.is_ge()
        {
            let expected =
                format!("a solution that follows id {} in the order of ids", previous.id);
            let found = if order.is_eq() { "a repeat of it" } else { "an earlier one" };
            self.faults.add(Some(row.id), "multiplicities", expected, found);
        }
        self.previous = Some(row);
    }
}
