//! Inserts solutions into the two tables of the optional index: all of them when the index is
//! added, and each new level when an indexed file is extended. The caller owns the transaction.
//!
//! `unitfrac_terms` has a row for each different denominator of a solution. `unitfrac_equations`
//! has each row of `solutions` with its text, such as `1/2 + 2/4`. `unpack.rs` computes batches of
//! both, and a [`Feed`] shows a batch to SQLite as a virtual table, `temp.unitfrac_new_…`.

use std::ops::Range;

use rusqlite::Connection;

use super::unpack::{Equations, Terms, Unpacker};
use crate::catalogue::file::definitions;
use crate::catalogue::sqlite::{Feed, FileResult, unusable};

/// Inserts a batch of terms. OR ROLLBACK spares SQLite a statement journal.
const INSERT_TERMS: &str =
    "INSERT OR ROLLBACK INTO unitfrac_terms SELECT * FROM temp.unitfrac_new_terms";

/// Inserts a batch of (id, text) pairs, each with the other columns of its solution. In SQLite,
/// CROSS JOIN keeps the left table as the outer loop, so the batch is read once, as [`Feed`]
/// requires, and each solution is looked up by its id.
const INSERT_EQUATIONS: &str = "INSERT OR ROLLBACK INTO unitfrac_equations
    SELECT s.id, k, n, parent_id, move_id, is_distinct, is_trivial, max_denominator, depth,
           multiplicities, new.equation
    FROM temp.unitfrac_new_equations AS new CROSS JOIN solutions AS s WHERE s.id = new.id";

pub(crate) struct IndexWriter {
    terms: Feed<Terms>,
    equations: Feed<Equations>,
}

impl IndexWriter {
    /// Registers the virtual tables that carry batches. Fails if an index table is lost or altered.
    pub fn new(connection: &Connection) -> FileResult<Self> {
        let altered = definitions::altered(connection)?;
        if let Some((_, table)) = altered.iter().find(|(kind, _)| *kind == "table") {
            return Err(unusable(format!(
                "the table {table} of its index is missing or altered; drop the index, and add it again"
            )));
        }
        Ok(Self { terms: Feed::register(connection)?, equations: Feed::register(connection)? })
    }

    /// Adds the solutions with these ids, telling `report` how many are in each batch.
    pub fn add(
        &self,
        connection: &Connection,
        mut ids: Range<i64>,
        mut report: impl FnMut(usize) -> crate::runtime::Result<()>,
    ) -> FileResult<()> {
        let mut unpacker = Unpacker::default();
        while !ids.is_empty() {
            let (terms, equations) = unpacker.next(connection, &mut ids)?;
            let count = equations.0.len();
            self.terms.execute(connection, INSERT_TERMS, [], terms)?;
            self.equations.execute(connection, INSERT_EQUATIONS, [], equations)?;
            report(count)?;
        }
        Ok(())
    }

    /// Brings the statistics of SQLite's query planner up to date.
    pub fn analyze(&self, connection: &Connection) -> FileResult<()> {
        Ok(connection.execute_batch("ANALYZE unitfrac_terms; ANALYZE unitfrac_equations")?)
    }
}
