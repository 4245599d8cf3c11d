//! The one connection that writes. It holds the file's exclusive lock from start to end.

use std::fs::File;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, params};

use super::denominators::Denominators;
use super::feed::Feed;
use super::flusher::flush_until;
use super::plan::{Plan, PlannedLevel};
use super::rows::batch::Message;
use super::rows::generate::generate;
use crate::catalogue::file::contents::Contents;
use crate::catalogue::file::diagnosis::{Attempt, Failure, damaged, has_code};
use crate::catalogue::file::used_cells::UsedCells;
use crate::catalogue::file::{connect, schema};
use crate::{Error, Family, FileProblem, Progress, Scope};

/// Chosen with `cargo bench`: larger pages and a larger cache gain nothing more.
const SETTINGS: &str = "PRAGMA page_size = 16384; PRAGMA cache_size = -16000;
    PRAGMA foreign_keys = OFF; PRAGMA analysis_limit = 1000; PRAGMA journal_mode = DELETE";

/// How long to wait for queries to end.
const WRITER_PATIENCE: Duration = Duration::from_secs(3);

/// Levels share a commit until they have this many rows, since each commit waits for the disk.
const ROWS_PER_COMMIT: i64 = 20_000;

/// ANALYZE reads every index, so before the last commit it waits until the file has grown so much.
const GROWTH_PER_ANALYSIS: i64 = 16;

const BATCHES_IN_FLIGHT: usize = 8;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// More threads than this would only wait for SQLite.
const MAX_THREADS: usize = 64;

type OnProgress<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

pub(super) fn has_journal(path: &Path) -> bool {
    let mut journal = path.as_os_str().to_owned();
    journal.push("-journal");
    Path::new(&journal).exists()
}

pub(super) struct Writer {
    connection: Connection,
    feed: Feed,
    /// For the flusher. It is declared after the connection so that it closes later: on Unix,
    /// closing any handle to a file drops all of the process's locks on it.
    handle: File,
}

impl Writer {
    /// Locks the file, making it a catalogue first if it is missing or empty.
    pub fn lock(path: &Path, family: &Family, scope: &Scope) -> Attempt<(Self, Contents)> {
        let mut connection =
            connect::open(path, connect::READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE)?;
        connection.execute_batch(SETTINGS)?;
        take_exclusive_lock(&connection)?;
        if path.metadata()?.len() == 0 {
            schema::create(&mut connection, family, scope)?;
        }
        connect::identify(&connection, path)?;
        let contents = Contents::read(&connection)?;
        check_ids(&connection, contents.rows)?;
        let feed = Feed::register(&connection)?;
        let handle = File::options().write(true).open(path)?;
        Ok((Self { connection, feed, handle }, contents))
    }

    pub fn write(
        mut self,
        plan: &Plan,
        threads: Option<NonZeroUsize>,
        on_progress: OnProgress,
    ) -> Attempt<()> {
        if !plan.levels.is_empty() {
            schema::migrate(&mut self.connection)?;
        }
        let threads = threads.map_or(0, |threads| threads.get().min(MAX_THREADS));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| Error::Io(std::io::Error::other(error)))?;
        let (sender, rows) = mpsc::sync_channel(BATCHES_IN_FLIGHT);
        let (keep_flushing, stop) = mpsc::channel();
        let handle = &self.handle;
        let outcome = std::thread::scope(|threads| {
            std::thread::Builder::new().spawn_scoped(threads, || flush_until(handle, stop))?;
            let _keep_flushing = keep_flushing;
            // Dropping `rows` when the writing ends is what stops the generator.
            pool.in_place_scope(|tasks| {
                tasks.spawn(move |_| _ = generate(plan, &sender));
                self.write_levels(plan, rows, on_progress)
            })
        });
        self.tidy_up();
        outcome
    }

    fn write_levels(
        &self,
        plan: &Plan,
        rows: Receiver<Message>,
        on_progress: OnProgress,
    ) -> Attempt<()> {
        let mut progress = Progress { done: 0, total: plan.total_rows() };
        let mut report = |rows: usize| {
            progress.done += rows as u64;
            if on_progress(progress).is_break() { Err(Error::Interrupted) } else { Ok(()) }
        };
        let (mut uncommitted, mut analysed_rows, mut denominators) = (0, 0, None);
        for (index, level) in plan.levels.iter().enumerate() {
            if self.connection.is_autocommit() {
                self.connection.execute_batch("BEGIN")?;
            }
            let cells = self.write_level(level, &rows, &mut report)?;
            let own = match denominators.take().filter(|table: &Denominators| table.k() == level.k)
            {
                Some(table) => table,
                None => Denominators::read(&self.connection, plan.family.bases(level.k)?)?,
            };
            denominators.insert(own).add(&self.connection, level.n, &cells)?;
            uncommitted += level.rows + 1;
            if plan
                .levels
                .get(index + 1)
                .is_none_or(|next| uncommitted + next.rows > ROWS_PER_COMMIT)
            {
                let rows = level.first_id + level.rows;
                if index + 1 == plan.levels.len() || rows > GROWTH_PER_ANALYSIS * analysed_rows {
                    self.connection
                        .execute_batch("ANALYZE solutions; ANALYZE levels; ANALYZE denominators")?;
                    analysed_rows = rows;
                }
                self.connection.execute_batch("COMMIT")?;
                uncommitted = 0;
            }
        }
        Ok(())
    }

    fn write_level(
        &self,
        level: &PlannedLevel,
        messages: &Receiver<Message>,
        report: &mut impl FnMut(usize) -> crate::Result<()>,
    ) -> Attempt<UsedCells> {
        let (mut rows, mut distinct, mut trivial, mut cells) = (0, 0, 0, UsedCells::default());
        loop {
            match messages.recv_timeout(PROGRESS_INTERVAL) {
                Ok(Message::Rows(batch)) => {
                    let count = batch.rows.len();
                    rows += count as i64;
                    distinct += batch.rows.iter().filter(|row| row.is_distinct).count() as i64;
                    trivial += batch.rows.iter().filter(|row| row.is_trivial).count() as i64;
                    cells.merge(&batch.cells);
                    self.feed.insert(&self.connection, level, batch)?;
                    report(count)?;
                }
                Ok(Message::Failed(error)) => return Err(error.into()),
                Err(RecvTimeoutError::Timeout) => report(0)?,
                Ok(Message::EndOfLevel) | Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        if (rows, distinct) != (level.rows, level.distinct) {
            return Err(FileProblem::Other(format!(
                "k = {}, n = {} was not saved: there were {rows} rows, {distinct} of them distinct, \
                 but the count is {} and {}; this is a bug in unitfrac",
                level.k, level.n, level.rows, level.distinct
            ))
            .into());
        }
        let mut insert = self.connection.prepare_cached(
            "INSERT INTO levels (k, n, first_id, row_count, distinct_count, trivial_count) VALUES (?, ?, ?, ?, ?, ?)",
        )?;
        insert.execute(params![level.k.get(), level.n, level.first_id, rows, distinct, trivial])?;
        Ok(cells)
    }

    /// Undoes any half level and removes the journal. If that fails, the next command does it.
    fn tidy_up(&self) {
        let _ = self.connection.execute_batch("ROLLBACK");
        let _ = self.connection.execute_batch("PRAGMA locking_mode = NORMAL");
        let _ = connect::touch(&self.connection);
        // Leaving PERSIST mode deletes a spent journal, even one that a killed build left.
        let _ = self
            .connection
            .execute_batch("PRAGMA journal_mode = PERSIST; PRAGMA journal_mode = DELETE");
    }
}

/// New rows name their parents by position, so the ids so far must be 1 to `rows` with no gap.
fn check_ids(connection: &Connection, rows: i64) -> Attempt<()> {
    let sql =
        "SELECT (SELECT count(*) FROM solutions), (SELECT coalesce(max(id), 0) FROM solutions)";
    let (count, last_id): (i64, i64) = connection.query_row(sql, [], |row| row.try_into())?;
    if (count, last_id) == (rows, rows) {
        return Ok(());
    }
    Err(damaged(format!(
        "its levels claim {rows} rows, but it has {count}, with ids up to {last_id}"
    )))
}

/// Keeping the lock between commits shuts out a second build, and lets no query stall this one.
fn take_exclusive_lock(connection: &Connection) -> Attempt<()> {
    connection.busy_timeout(WRITER_PATIENCE)?;
    match connection.execute_batch("BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE; ROLLBACK") {
        Err(error) if has_code(&error, ErrorCode::DatabaseBusy) => {
            connection.busy_timeout(Duration::ZERO)?;
            let is_readable = connect::touch(connection).is_ok();
            Err(if is_readable { FileProblem::BeingRead } else { FileProblem::BeingWritten }.into())
        }
        outcome => outcome.map_err(Failure::from),
    }
}
