//! The entry point of verification, behind `Catalogue::verify` and the `verify` command.
//!
//! The rows are cut into spans (ranges of ids), which worker threads claim and check, each on its
//! own connection. Their totals for each level (one last base k, n terms) go to `tables::check`.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use rayon::prelude::*;
use rusqlite::Connection;

use super::fault::{Fault, Faults, MAX_LISTED_FAULTS};
use super::rows::{SumsByLevel, check_span};
use super::{index, tables};
use crate::catalogue::ask::Span;
use crate::catalogue::file::{Contents, Snapshot, definitions, integrity};
use crate::catalogue::sqlite::FileResult;
use crate::runtime::{Progress, Result, Watch};

/// The most worker threads, each with a connection and its cache. SQLite's own check cannot be
/// split, so more workers would only wait for it.
const MAX_WORKERS: usize = 8;

const ROWS_PER_SPAN: i64 = 50_000;

/// A lower bound on a row's size. A file that claims more rows than fit is not read row by row.
const LEAST_BYTES_PER_ROW: u64 = 16;

/// The outcome of a verification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How many rows were checked.
    pub rows: u64,
    /// The first faults: those of rows by id, then the others.
    pub faults: Vec<Fault>,
    /// How many faults were found in all.
    pub fault_count: u64,
    /// The tables that SQLite's own check had to leave out, each with the reason: an index that
    /// needs another program's function, say. The proof of the solutions does not rest on them.
    pub unchecked: Vec<String>,
}

impl Report {
    /// Whether the file is right and complete.
    pub fn is_sound(&self) -> bool {
        self.fault_count == 0
    }
}

/// Checks the whole file. `on_progress` is called from several threads, with numbers of rows.
pub(crate) fn verify(
    snapshot: &Snapshot,
    on_progress: &(dyn Fn(Progress) + Sync),
) -> Result<Report> {
    let contents = &snapshot.contents;
    let total = contents.rows.unsigned_abs();
    let file_size = snapshot.file_size()?;
    let is_plausible = total <= file_size / LEAST_BYTES_PER_ROW;
    let levels = contents.all_levels().filter(|_| is_plausible).filter_map(Span::whole);
    let spans = levels.flat_map(|level| level.pieces(ROWS_PER_SPAN)).collect();
    // If the index's tables are altered, `tables::check` reports that, and their rows are not read.
    let has_index = contents.is_indexed
        && is_plausible
        && snapshot.with(definitions::altered)?.iter().all(|&(kind, _)| kind != "table");
    let index_pieces = if has_index { index::pieces(contents.rows) } else { Vec::new() };
    let work = Work {
        contents,
        watch: &snapshot.watch,
        spans,
        index_pieces,
        next_piece: 0.into(),
        next_span: 0.into(),
        done: 0.into(),
        on_progress,
    };

    snapshot.with(|connection| {
        let workers = (0..rayon::current_num_threads().min(MAX_WORKERS)).into_par_iter();
        let reader = snapshot.readers();
        let Findings { mut faults, sums, unchecked } = workers
            .map(|worker| work.run_worker(&*reader()?, worker == 0))
            .try_reduce(Findings::default, |a, b| Ok(a.merge(b)))?;
        tables::check(connection, contents, &sums, &mut faults, &snapshot.watch)?;
        if let Some(end) = integrity::end_of_pages(connection)?
            && end < file_size
        {
            let expected = format!("{end} bytes, where its last page ends");
            faults.add(None, "the size of the file", expected, file_size);
        }
        let rows = sums.values().map(|found| found.rows.unsigned_abs()).sum();
        Ok(Report { rows, faults: faults.first, fault_count: faults.count, unchecked })
    })
}

/// The tasks that the workers share. Each claims its next one by advancing an atomic index.
struct Work<'a> {
    contents: &'a Contents,
    watch: &'a Watch,
    spans: Vec<Span>,
    next_span: AtomicUsize,
    index_pieces: Vec<Range<i64>>,
    next_piece: AtomicUsize,
    done: AtomicU64,
    on_progress: &'a (dyn Fn(Progress) + Sync),
}

impl Work<'_> {
    /// Runs SQLite's integrity check if asked, then checks the unclaimed spans and index pieces.
    fn run_worker(&self, connection: &Connection, checks_integrity: bool) -> FileResult<Findings> {
        let mut findings = Findings::default();
        if checks_integrity {
            findings.unchecked = integrity::check_pages(connection, MAX_LISTED_FAULTS, |found| {
                findings.faults.add(None, "SQLite's integrity check", "ok", found);
            })?;
        }
        while let Some(&span) = self.spans.get(self.next_span.fetch_add(1, Ordering::Relaxed)) {
            let found =
                check_span(connection, self.contents, span, &mut findings.faults, self.watch)?;
            findings.sums.entry((span.level.k, span.level.n)).or_default().merge(found);
            let rows = span.rows().unsigned_abs();
            let done = self.done.fetch_add(rows, Ordering::Relaxed) + rows;
            (self.on_progress)(Progress { done, total: self.contents.rows.unsigned_abs() });
        }
        let claim_piece = || self.index_pieces.get(self.next_piece.fetch_add(1, Ordering::Relaxed));
        while let Some(ids) = claim_piece() {
            index::check(connection, ids.clone(), &mut findings.faults)?;
        }
        Ok(findings)
    }
}

/// What one worker found, or several once they are merged.
#[derive(Default)]
struct Findings {
    faults: Faults,
    sums: SumsByLevel,
    unchecked: Vec<String>,
}

impl Findings {
    fn merge(mut self, other: Self) -> Self {
        self.faults.merge(other.faults);
        self.unchecked.extend(other.unchecked);
        for (level, found) in other.sums {
            self.sums.entry(level).or_default().merge(found);
        }
        self
    }
}
