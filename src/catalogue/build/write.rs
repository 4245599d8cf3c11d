//! Carries out a [`Plan`]: writes each level whole or not at all, and keeps `denominators` and
//! the optional index in step. A *level* is the solutions with n terms for one k, the last base of
//! the family of denominators, as in 2^a k^b.
//!
//! A solution is stored as an array, whose *cell* (b, a) counts the copies of one denominator: k^b
//! times the *cofactor* of column a (1, 2 or 4 in 2^a k^b). The table `denominators` gives each
//! cell's value. *Plain* solutions, such as those in the family `odd`, have no array or cells.
//!
//! A rayon pool generates batches of rows and sends them over a bounded channel. The calling thread
//! inserts them, while one more thread flushes written pages to the disk.

use std::collections::HashSet;
use std::ffi::CStr;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, params};

use super::plan::Plan;
use crate::catalogue::file::{Contents, Lock, build_mark, definitions, integrity, schema};
use crate::catalogue::index::IndexWriter;
use crate::catalogue::sqlite::{Failure, Feed, FileResult, RawFile, Rows, unusable};
use crate::family::{Bases, Bound, Cofactors, Equation, Family, Scope};
use crate::runtime::{Error, MAX_BOUND_EXPONENT, Progress, excerpt, thread_pool};
use crate::solution::UsedCells;
use crate::solve::Question;
use crate::tree::rows::{Batch, Message, Numeric, PlannedLevel};

/// Levels share a commit until they have this many rows, since each commit waits for the disk.
const ROWS_PER_COMMIT: i64 = 20_000;

/// ANALYZE reads every index, so until the last commit it waits for growth by this factor.
const GROWTH_PER_ANALYSIS: i64 = 16;

/// Inserts a batch, whose ids follow on from the last. OR ROLLBACK spares a statement journal.
const INSERT: &str = "INSERT OR ROLLBACK INTO solutions
    (k, n, parent_id, move_id, is_distinct, is_trivial, max_denominator, depth, multiplicities)
    SELECT ?, ?, * FROM temp.unitfrac_feed";

const FLUSH_INTERVAL: Duration = Duration::from_millis(40);
const BATCHES_IN_FLIGHT: usize = 8;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// More threads than this would only wait for SQLite.
const MAX_THREADS: usize = 64;

type OnProgress<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

/// A locked catalogue that is ready to take new levels.
pub(super) struct Writer {
    connection: Lock,
    feed: Feed<Batch>,
    index: Option<IndexWriter>,
}

impl Writer {
    /// Locks the file, making it a catalogue first if it is missing or empty.
    pub fn lock(path: &Path, equation: Equation, scope: &Scope) -> FileResult<(Self, Contents)> {
        let (connection, contents) = Lock::take(path, Some((equation, scope)), |reader| {
            definitions::check_can_migrate(reader)?;
            let ours = schema::TABLES.map(|(name, _)| name);
            integrity::check_indexes_can_follow(reader, |table| {
                ours.contains(&table) || schema::INDEX_TABLES.contains(&table)
            })
        })?;
        integrity::check_ids(&connection, contents.rows)?;
        let index = contents.is_indexed.then(|| IndexWriter::new(&connection)).transpose()?;
        let feed = Feed::register(&connection)?;
        Ok((Self { connection, feed, index }, contents))
    }

    /// Writes all the levels of `plan`. Fails with `Error::Interrupted` if `on_progress` breaks.
    /// `check_in_place` fails if the path no longer names the file that was locked.
    pub fn write(
        self,
        plan: &Plan,
        threads: Option<NonZeroUsize>,
        on_progress: OnProgress,
    ) -> FileResult<()> {
        if plan.levels.is_empty() {
            return self.connection.check_in_place();
        }
        let transaction = self.connection.unchecked_transaction()?;
        definitions::migrate(&transaction)?;
        if let Some(max_terms) = plan.max_terms {
            transaction.execute("UPDATE catalogue SET max_terms = ?", [max_terms])?;
        }
        // This header bit stays set until the last level is committed. If the build is killed, it
        // keeps recovery from rolling the journal into a finished file copied over this one.
        build_mark::set(&transaction)?;
        transaction.commit()?;
        let threads = threads.map(|threads| threads.get().min(MAX_THREADS));
        let pool = thread_pool(threads).map_err(Error::Io)?;
        let (sender, messages) = mpsc::sync_channel(BATCHES_IN_FLIGHT);
        let (keep_flushing, stop) = mpsc::channel();
        let file = RawFile::open_to_flush(self.connection.file_path())?;
        let outcome = std::thread::scope(|scope| {
            std::thread::Builder::new().spawn_scoped(scope, || flush_until(file, stop))?;
            let _keep_flushing = keep_flushing; // Dropped with this closure, to end the flushing.
            // Dropping `messages` when the writing ends is what stops the generator.
            pool.in_place_scope(|tasks| {
                tasks.spawn(move |_| send_rows(plan, &sender));
                self.write_levels(plan, messages, on_progress)
            })
        });
        self.connection.check_in_place().and(outcome)
    }

    /// Writes each level as its rows arrive. Commits only between levels.
    fn write_levels(
        &self,
        plan: &Plan,
        messages: Receiver<Message>,
        on_progress: OnProgress,
    ) -> FileResult<()> {
        let mut progress = Progress { done: 0, total: plan.total_rows() };
        let mut report = |added: usize| {
            progress.done += added as u64;
            if on_progress(progress).is_break() { Err(Error::Interrupted) } else { Ok(()) }
        };
        let (mut uncommitted, mut analysed_rows) = (0, 0);
        let mut denominators: Option<Denominators> = None;
        for (position, level) in plan.levels.iter().enumerate() {
            if self.connection.is_autocommit() {
                self.connection.execute_batch("BEGIN")?;
            }
            let cells = self.write_level(level, &messages, &mut report)?;
            if !plan.equation.is_plain() {
                let family = plan.equation.family;
                let table = match denominators.take() {
                    Some(table) if table.cofactors.bases().k() == level.k => table,
                    _ => Denominators::read(&self.connection, family.bases(level.k)?)?,
                };
                denominators.insert(table).add(&self.connection, level.n, &cells)?;
            }
            if let Some(index) = &self.index {
                let ids = level.first_id..level.first_id + level.rows;
                index.add(&self.connection, ids, |_| report(0))?;
            }
            uncommitted += level.rows + 1; // With its row in `levels`.
            let next = plan.levels.get(position + 1);
            if next.is_none_or(|next| uncommitted + next.rows > ROWS_PER_COMMIT) {
                let rows_in_file = level.first_id + level.rows;
                if next.is_none() || rows_in_file > GROWTH_PER_ANALYSIS * analysed_rows {
                    self.connection
                        .execute_batch("ANALYZE solutions; ANALYZE levels; ANALYZE denominators")?;
                    self.index.iter().try_for_each(|index| index.analyze(&self.connection))?;
                    analysed_rows = rows_in_file;
                }
                // Setting the bit again puts the marked header in this transaction's journal.
                build_mark::set(&self.connection)?;
                self.connection.execute_batch("COMMIT")?;
                uncommitted = 0;
            }
        }
        Ok(build_mark::clear(&self.connection)?)
    }

    /// Inserts one level's rows, checks their number against the plan, and records it in `levels`.
    /// Returns the cells that need a row in `denominators`.
    fn write_level(
        &self,
        level: &PlannedLevel,
        messages: &Receiver<Message>,
        report: &mut impl FnMut(usize) -> crate::runtime::Result<()>,
    ) -> FileResult<UsedCells> {
        let (mut rows, mut distinct, mut trivial, mut cells) = (0, 0, 0, UsedCells::default());
        loop {
            match messages.recv_timeout(PROGRESS_INTERVAL) {
                Ok(Message::Rows(batch)) => {
                    let count = batch.rows.len();
                    rows += count as i64;
                    distinct += batch.rows.iter().filter(|row| row.is_distinct).count() as i64;
                    trivial += batch.rows.iter().filter(|row| row.is_trivial).count() as i64;
                    cells.merge(&batch.cells);
                    self.feed.execute(&self.connection, INSERT, [level.k.get(), level.n], batch)?;
                    report(count)?;
                }
                Ok(Message::Failed(refusal)) => return Err(Failure::Refused(refusal)),
                Err(RecvTimeoutError::Timeout) => report(0)?,
                Ok(Message::EndOfLevel) | Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        if (rows, distinct) != (level.rows, level.distinct) {
            return Err(unusable(format!(
                "k = {}, n = {} was not saved: there were {rows} rows, {distinct} of them distinct, \
                 but the count is {} and {}; this is a bug in unitfrac",
                level.k, level.n, level.rows, level.distinct
            )));
        }
        let mut insert = self.connection.prepare_cached(
            "INSERT INTO levels (k, n, first_id, row_count, distinct_count, trivial_count) VALUES (?, ?, ?, ?, ?, ?)",
        )?;
        insert.execute(params![level.k.get(), level.n, level.first_id, rows, distinct, trivial])?;
        Ok(cells)
    }
}

/// Generates the rows of every planned level, in order, and sends them or a failure to the writer.
fn send_rows(plan: &Plan, writer: &SyncSender<Message>) {
    let sent = plan.levels.chunk_by(|a, b| a.k == b.k).try_for_each(|levels| {
        let k = levels[0].k;
        let stored = plan.existing.iter().flat_map(|contents| contents.levels_of(k));
        let stored = Vec::from_iter(stored.map(|level| (level.first_id, level.row_count)));
        let question = Question::within(plan.equation, &plan.scope, k)?;
        // `tree()` picks the generator. Plain solutions have one too, under `Tree::Plain`.
        plan.equation.tree().send_rows(&question, &stored, levels, writer, &plan.watch)
    });
    if let Err(refusal) = sent {
        // If the writer has stopped listening, it has a failure of its own.
        let _ = writer.send(Message::Failed(refusal));
    }
}

impl Rows for Batch {
    const NAME: &CStr = c"unitfrac_feed";
    const COLUMNS: &CStr = c"CREATE TABLE x
        (parent_id, move_id, is_distinct, is_trivial, max_denominator, depth, multiplicities)";

    fn count(&self) -> usize {
        self.rows.len()
    }

    fn value(&self, row: usize, column: usize) -> ValueRef<'_> {
        let row = &self.rows[row];
        let integer = match column {
            0 => row.parent_id,
            1 => row.move_id.map(|by| by.id().into()),
            2 => Some(row.is_distinct.into()),
            3 => Some(row.is_trivial.into()),
            4 => return row.max_denominator.as_value(),
            5 => Some(row.depth.into()),
            _ => return ValueRef::Text(&self.text[row.array.clone()]),
        };
        integer.map_or(ValueRef::Null, ValueRef::Integer)
    }
}

/// Sends written pages on to the disk while SQLite works, so that a commit has little to wait for,
/// until the sender of `stop` is dropped. It changes nothing about durability: the system may write
/// those pages at any time anyway, and SQLite still syncs before it commits.
fn flush_until(file: RawFile, stop: Receiver<()>) {
    while stop.recv_timeout(FLUSH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        // SQLite's own sync reports any failure, on its own handle.
        let _ = file.flush();
    }
}

/// The rows that the `denominators` table has for one k.
struct Denominators {
    cofactors: Cofactors,
    /// The cells (b, a) that already have a row.
    stored: HashSet<(usize, usize)>,
    /// The bits of each value that is stored as a float, to catch two that round to the same one.
    rounded: HashSet<u64>,
}

impl Denominators {
    fn read(connection: &Connection, bases: Bases) -> FileResult<Self> {
        let (mut stored, mut rounded) = (HashSet::new(), HashSet::new());
        let mut statement =
            connection.prepare_cached("SELECT b, a, value FROM denominators WHERE k = ?")?;
        let mut found = statement.query([bases.k().get()])?;
        while let Some(row) = found.next()? {
            stored.insert((row.get::<_, u32>(0)? as usize, row.get::<_, u32>(1)? as usize));
            rounded.extend(row.get_ref(2)?.as_f64().ok().map(f64::to_bits));
        }
        Ok(Self { cofactors: Cofactors::new(bases), stored, rounded })
    }

    /// Inserts a row for each of `cells` that has none yet. `n` serves only for messages.
    fn add(&mut self, connection: &Connection, n: u32, cells: &UsedCells) -> FileResult<()> {
        let mut insert = connection.prepare_cached(
            "INSERT INTO denominators (k, b, a, value, digits) VALUES (?, ?, ?, ?, ?)",
        )?;
        let bases = *self.cofactors.bases();
        let k = bases.k().get();
        let refuse = |why: String| Err(Error::Limit(format!("for k = {k}, n = {n} {why}")).into());
        // In the family 2^a k^b, `cells` has all three columns for each b, used or not. An unused
        // cell may exceed the limit on denominators, so that family leaves the limit to `plan.rs`.
        let may_exceed_limit = Equation::from(Family::of(bases)).tree().has_fixed_columns();
        for (b, a) in cells.iter().filter(|&cell| self.stored.insert(cell)) {
            let x = self.cofactors.term_at(b, a).map(|term| bases.denominator(&term));
            let Some(x) = x.filter(|x| may_exceed_limit || x <= Bound::largest().value()) else {
                return refuse(format!(
                    "has a denominator past the limit of 10^{MAX_BOUND_EXPONENT} in a catalogue"
                ));
            };
            let value = Numeric::of(&x);
            if matches!(value, Numeric::Nearest(float) if !self.rounded.insert(float.to_bits())) {
                let x = excerpt(x);
                let why = format!("has the denominator {x}, which SQLite cannot tell from another");
                return refuse(why);
            }
            insert.execute(params![k, b as i64, a as i64, value, x.to_string()])?;
        }
        Ok(())
    }
}
