//! A virtual table that hands SQLite a batch of rows.
//!
//! One `INSERT … SELECT` keeps its cursors open from row to row. With the indexes in place that
//! takes little over half the time of binding the same values to `INSERT … VALUES`.
#![allow(unsafe_code, reason = "rusqlite's virtual-table traits are unsafe to implement")]

use std::borrow::Cow;
use std::ffi::{CStr, c_int};
use std::sync::{Arc, Mutex, PoisonError};

use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::vtab::{Context, Filters, IndexInfo, Module, VTab, VTabConnection, VTabCursor};
use rusqlite::{Connection, Result, ffi};

use super::plan::PlannedLevel;
use super::rows::batch::Batch;

const COLUMNS: &CStr =
    c"CREATE TABLE x (parent_id, move_id, is_distinct, is_trivial, max_denominator, depth, multiplicities)";

/// OR ROLLBACK spares SQLite a statement journal. Ids follow on from the last one.
const INSERT: &str = "INSERT OR ROLLBACK INTO solutions
    (k, n, parent_id, move_id, is_distinct, is_trivial, max_denominator, depth, multiplicities)
    SELECT ?, ?, * FROM unitfrac_feed";

/// Where a batch waits for the statement that reads it.
#[derive(Clone, Default)]
pub(super) struct Feed(Arc<Mutex<Batch>>);

impl Feed {
    pub fn register(connection: &Connection) -> Result<Self> {
        const MODULE: Module<Table> = Module::eponymous_only_module();
        let feed = Self::default();
        connection.create_module(c"unitfrac_feed", &MODULE, Some(feed.clone()))?;
        Ok(feed)
    }

    pub fn insert(
        &self,
        connection: &Connection,
        level: &PlannedLevel,
        batch: Batch,
    ) -> Result<()> {
        self.swap(batch);
        connection.prepare_cached(INSERT)?.execute([level.k.get(), level.n]).map(drop)
    }

    fn swap(&self, batch: Batch) -> Batch {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), batch)
    }
}

#[repr(C)]
struct Table {
    base: ffi::sqlite3_vtab,
    feed: Feed,
}

// SAFETY: the struct is `repr(C)` and starts with `sqlite3_vtab`, as the trait requires.
unsafe impl<'vtab> VTab<'vtab> for Table {
    type Aux = Feed;
    type Cursor = Cursor;

    fn connect(
        _: &mut VTabConnection,
        feed: Option<&Feed>,
        _module: &[u8],
        _database: &[u8],
        _table: &[u8],
        _arguments: &[&[u8]],
    ) -> Result<(Cow<'static, CStr>, Self)> {
        Ok((
            COLUMNS.into(),
            Self { base: Default::default(), feed: feed.cloned().unwrap_or_default() },
        ))
    }

    fn best_index(&self, _: &mut IndexInfo) -> Result<bool> {
        Ok(true)
    }

    fn open(&'vtab mut self) -> Result<Cursor> {
        Ok(Cursor {
            base: Default::default(),
            batch: self.feed.swap(Batch::default()),
            position: 0,
        })
    }
}

#[repr(C)]
struct Cursor {
    base: ffi::sqlite3_vtab_cursor,
    batch: Batch,
    position: usize,
}

// SAFETY: the struct is `repr(C)` and starts with `sqlite3_vtab_cursor`, as the trait requires.
unsafe impl VTabCursor for Cursor {
    fn filter(&mut self, _: c_int, _: Option<&str>, _: &Filters<'_>) -> Result<()> {
        self.position = 0;
        Ok(())
    }

    fn next(&mut self) -> Result<()> {
        self.position += 1;
        Ok(())
    }

    fn eof(&self) -> bool {
        self.position >= self.batch.rows.len()
    }

    fn column(&self, context: &mut Context, column: c_int) -> Result<()> {
        let row = &self.batch.rows[self.position];
        match column {
            0 => context.set_result(row.parent_id),
            1 => context.set_result(row.move_id.map(|by| by.id())),
            2 => context.set_result(row.is_distinct),
            3 => context.set_result(row.is_trivial),
            4 => context.set_result(row.max_denominator),
            5 => context.set_result(row.depth),
            _ => context.set_result(ToSqlOutput::Borrowed(ValueRef::Text(
                &self.batch.text[row.array.clone()],
            ))),
        }
    }

    fn rowid(&self) -> Result<i64> {
        Ok(self.position as i64)
    }
}
