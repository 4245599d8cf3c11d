//! A virtual table that hands SQLite a batch of rows, for the bulk inserts of builds and the index.
//!
//! One `INSERT … SELECT` keeps its cursors open from row to row. With the indexes in place that
//! takes little over half the time of binding the same values to `INSERT … VALUES`.
#![allow(unsafe_code, reason = "rusqlite's virtual-table traits are unsafe to implement")]

use std::borrow::Cow;
use std::ffi::{CStr, c_int};
use std::sync::{Arc, Mutex, PoisonError};

use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::vtab::{Context, Filters, IndexInfo, Module, VTab, VTabConnection, VTabCursor};
use rusqlite::{Connection, Params, Result, ffi};

use super::diagnosis::{FileResult, unusable};

/// A batch of rows that a statement can read as a table.
pub(crate) trait Rows: Default + Send + 'static {
    /// The table's name. Statements read it as `temp.NAME`, which no table of the file's can hide.
    const NAME: &CStr;
    /// The table's columns, as `CREATE TABLE x (…)`.
    const COLUMNS: &CStr;

    fn count(&self) -> usize;

    fn value(&self, row: usize, column: usize) -> ValueRef<'_>;
}

/// The slot, shared with the virtual table, where a batch waits for the statement that reads it.
pub(crate) struct Feed<R>(Arc<Mutex<R>>);

impl<R: Rows> Feed<R> {
    const MODULE: Module<'static, Table<R>> = Module::eponymous_only_module();

    /// Makes the table `R::NAME` available on `connection`.
    pub fn register(connection: &Connection) -> Result<Self> {
        let slot = Arc::default();
        let shared = Self(Arc::clone(&slot));
        connection.create_module(R::NAME, const { &Self::MODULE }, Some(shared))?;
        Ok(Self(slot))
    }

    /// Runs `sql` over `batch`. It must read the table once, and insert one row for each row read.
    pub fn execute(
        &self,
        connection: &Connection,
        sql: &str,
        params: impl Params,
        batch: R,
    ) -> FileResult<()> {
        let given = batch.count();
        self.swap(batch);
        let inserted = connection.prepare_cached(sql)?.execute(params)?;
        if inserted == given {
            return Ok(());
        }
        Err(unusable(format!(
            "SQLite took {inserted} rows of a batch of {given}, so they were not saved; this is a \
             bug in unitfrac"
        )))
    }

    fn swap(&self, batch: R) -> R {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), batch)
    }
}

#[repr(C)]
struct Table<R> {
    base: ffi::sqlite3_vtab,
    feed: Feed<R>,
}

// SAFETY: the struct is `repr(C)` and starts with `sqlite3_vtab`, as the trait requires.
unsafe impl<'vtab, R: Rows> VTab<'vtab> for Table<R> {
    type Aux = Feed<R>;
    type Cursor = Cursor<R>;

    fn connect(
        _: &mut VTabConnection,
        feed: Option<&Feed<R>>,
        _module: &[u8],
        _database: &[u8],
        _table: &[u8],
        _arguments: &[&[u8]],
    ) -> Result<(Cow<'static, CStr>, Self)> {
        let feed = Feed(feed.map(|feed| Arc::clone(&feed.0)).unwrap_or_default());
        Ok((R::COLUMNS.into(), Self { base: Default::default(), feed }))
    }

    fn best_index(&self, _: &mut IndexInfo) -> Result<bool> {
        Ok(true)
    }

    fn open(&'vtab mut self) -> Result<Cursor<R>> {
        Ok(Cursor { base: Default::default(), batch: self.feed.swap(R::default()), position: 0 })
    }
}

#[repr(C)]
struct Cursor<R> {
    base: ffi::sqlite3_vtab_cursor,
    batch: R,
    position: usize,
}

// SAFETY: the struct is `repr(C)` and starts with `sqlite3_vtab_cursor`, as the trait requires.
unsafe impl<R: Rows> VTabCursor for Cursor<R> {
    fn filter(&mut self, _: c_int, _: Option<&str>, _: &Filters<'_>) -> Result<()> {
        self.position = 0;
        Ok(())
    }

    fn next(&mut self) -> Result<()> {
        self.position += 1;
        Ok(())
    }

    fn eof(&self) -> bool {
        self.position >= self.batch.count()
    }

    fn column(&self, context: &mut Context, column: c_int) -> Result<()> {
        context.set_result(ToSqlOutput::Borrowed(self.batch.value(self.position, column as usize)))
    }

    fn rowid(&self) -> Result<i64> {
        Ok(self.position as i64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Numbers(usize);

    impl Rows for Numbers {
        const NAME: &CStr = c"numbers";
        const COLUMNS: &CStr = c"CREATE TABLE x (number)";

        fn count(&self) -> usize {
            self.0
        }

        fn value(&self, row: usize, _: usize) -> ValueRef<'_> {
            ValueRef::Integer(row as i64)
        }
    }

    #[test]
    fn a_batch_that_is_not_inserted_whole_is_an_error() {
        let connection = Connection::open_in_memory().unwrap();
        connection.execute_batch("CREATE TABLE kept (number)").unwrap();
        let feed = Feed::register(&connection).unwrap();
        let sql = "INSERT INTO kept SELECT * FROM temp.numbers WHERE number < 3";
        feed.execute(&connection, sql, [], Numbers(3)).unwrap();
        let failure = feed.execute(&connection, sql, [], Numbers(5)).unwrap_err();
        assert!(failure.to_string().contains("3 rows of a batch of 5"));
    }
}
