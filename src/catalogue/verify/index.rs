//! Checks the optional index: the tables that store the rows of the views `terms` and `equations`.
//!
//! The workers of `proof.rs` call [`check`] on each of the [`pieces`]. It makes the expected rows
//! from `solutions` again, a batch at a time, and compares them in order with the stored ones.

use std::ops::Range;

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::fault::Faults;
use crate::catalogue::file::describe;
use crate::catalogue::index::Unpacker;
use crate::catalogue::sqlite::{Failure, FileResult, Rows};
use crate::runtime::{FileProblem, joined};

const IDS_PER_PIECE: i64 = 50_000;
const TERM_COLUMNS: usize = 8;
const EQUATION_COLUMNS: usize = 2;

const STORED_TERMS: &str = "SELECT * FROM unitfrac_terms
    WHERE solution_id >= ? AND solution_id < ? ORDER BY solution_id, b, a";

/// Selects the id and text of each stored equation. If its other columns differ from those in
/// `solutions`, a complaint replaces the text, so that the comparison fails.
const STORED_EQUATIONS: &str = "SELECT e.id, CASE WHEN
        (e.k, e.n, e.parent_id, e.move_id, e.is_distinct, e.is_trivial, e.max_denominator, e.depth,
         e.multiplicities) IS
        (s.k, s.n, s.parent_id, s.move_id, s.is_distinct, s.is_trivial, s.max_denominator, s.depth,
         s.multiplicities) THEN e.equation ELSE 'other columns than in solutions' END
    FROM unitfrac_equations AS e LEFT JOIN solutions AS s ON s.id = e.id
    WHERE e.id >= ? AND e.id < ? ORDER BY e.id";

/// Splits the ids into ranges. They span all of `i64`, so that stray rows of the index are found.
pub(super) fn pieces(rows: i64) -> Vec<Range<i64>> {
    let inner = (IDS_PER_PIECE..rows).step_by(IDS_PER_PIECE as usize);
    let ends: Vec<i64> = [i64::MIN].into_iter().chain(inner).chain([i64::MAX]).collect();
    ends.array_windows().map(|&[start, end]| start..end).collect()
}

pub(super) fn check(file: &Connection, mut ids: Range<i64>, faults: &mut Faults) -> FileResult<()> {
    let mut unpacker = Unpacker::default();
    while !ids.is_empty() {
        let start = ids.start;
        let (terms, equations) = match unpacker.next(file, &mut ids) {
            Err(Failure::File(FileProblem::Damaged(why))) => {
                faults.add(None, "index", "solutions to compare it with", why);
                return Ok(());
            }
            batch => batch?,
        };
        let mut batch = Batch { connection: file, ids: start..ids.start, faults };
        batch.compare("index of terms", STORED_TERMS, &terms, TERM_COLUMNS)?;
        batch.compare("index of equations", STORED_EQUATIONS, &equations, EQUATION_COLUMNS)?;
    }
    Ok(())
}

struct Batch<'a> {
    connection: &'a Connection,
    ids: Range<i64>,
    faults: &'a mut Faults,
}

impl Batch<'_> {
    /// Compares the rows that `sql` selects with `expected`. Only the first difference is a fault,
    /// since after a missing row all the others would differ.
    fn compare<R: Rows>(
        &mut self,
        subject: &str,
        sql: &str,
        expected: &R,
        columns: usize,
    ) -> FileResult<()> {
        let mut statement = self.connection.prepare_cached(sql)?;
        let mut stored = statement.query([self.ids.start, self.ids.end])?;
        // One position past the end, to catch an extra stored row.
        for position in 0..=expected.count() {
            let wanted =
                |column| (position < expected.count()).then(|| expected.value(position, column));
            let row = stored.next()?;
            let found = |column: usize| row.and_then(|row| row.get_ref(column).ok());
            if (0..columns).any(|column| wanted(column) != found(column)) {
                let ids = [wanted(0), found(0)].into_iter().flatten();
                let id = ids.filter_map(|id| id.as_i64().ok()).min();
                self.faults.add(id, subject, row_text(wanted, columns), row_text(found, columns));
                break;
            }
        }
        Ok(())
    }
}

/// Formats a row for a fault. `value` gives each column, or `None` if there is no such row.
fn row_text<'a>(value: impl Fn(usize) -> Option<ValueRef<'a>>, columns: usize) -> String {
    let values: Option<Vec<_>> = (0..columns).map(|column| value(column).map(describe)).collect();
    values.map_or("no row".into(), |values| format!("({})", joined(values, ", ")))
}
