//! Shares the checks out over threads, and gathers what they find.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use rayon::prelude::*;
use rusqlite::Connection;

use super::fault::{FAULTS_NAMED, Fault, Faults};
use super::rows::{LevelSums, check_span};
use super::{index, tables};

use crate::catalogue::ask::Span;
use crate::catalogue::file::{Contents, Snapshot, definitions, integrity};
use crate::catalogue::sqlite::FileResult;
use crate::family::K;
use crate::runtime::{Progress, Result, Watch};

/// Each worker has a connection and its cache. SQLite's own check cannot be split, so more
/// workers than this would only wait for it.
const MAX_WORKERS: usize = 8;

const ROWS_PER_SPAN: i64 = 50_000;

/// No row takes less, so a file whose levels claim more rows is not read row by row.
const LEAST_BYTES_PER_ROW: u64 = 16;

/// The outcome of a verification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The rows that were checked.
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

#[derive(Default)]
struct Findings {
    faults: Faults,
    sums: BTreeMap<(K, u32), LevelSums>,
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

pub(crate) fn verify(
    snapshot: &Snapshot,
    on_progress: &(dyn Fn(Progress) + Sync),
) -> Result<Report> {
    let contents = &snapshot.contents;
    let total = contents.rows.unsigned_abs();
    let file_size = snapshot.file_size()?;
    let is_plausible = total <= file_size / LEAST_BYTES_PER_ROW;
    let spans: Vec<Span> = contents
        .all_levels()
        .filter(|_| is_plausible)
        .filter_map(Span::whole)
        .flat_map(|level| level.pieces(ROWS_PER_SPAN))
        .collect();
    // An index that is defined in another way is a fault already.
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
        next: 0.into(),
        done: 0.into(),
        on_progress,
    };

    snapshot.with(|connection| {
        let workers = (0..rayon::current_num_threads().min(MAX_WORKERS)).into_par_iter();
        let reader = snapshot.readers();
        let Findings { mut faults, sums, unchecked } = workers
            .map(|worker| work.share(&*reader()?, worker == 0))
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

struct Work<'a> {
    contents: &'a Contents,
    watch: &'a Watch,
    spans: Vec<Span>,
    next: AtomicUsize,
    index_pieces: Vec<Range<i64>>,
    next_piece: AtomicUsize,
    done: AtomicU64,
    on_progress: &'a (dyn Fn(Progress) + Sync),
}

impl Work<'_> {
    /// One worker's part: perhaps SQLite's own check, then rows and their index while any are left.
    fn share(&self, connection: &Connection, checks_integrity: bool) -> FileResult<Findings> {
        let mut findings = Findings::default();
        if checks_integrity {
            findings.unchecked = integrity::check_pages(connection, FAULTS_NAMED, |found| {
                findings.faults.add(None, "SQLite's integrity check", "ok", found);
            })?;
        }
        while let Some(&span) = self.spans.get(self.next.fetch_add(1, Ordering::Relaxed)) {
            let found =
                check_span(connection, self.contents, span, &mut findings.faults, self.watch)?;
            findings.sums.entry((span.level.k, span.level.n)).or_default().merge(found);
            let done = self.done.fetch_add(span.rows().unsigned_abs(), Ordering::Relaxed)
                + span.rows().unsigned_abs();
            (self.on_progress)(Progress { done, total: self.contents.rows.unsigned_abs() });
        }
        while let Some(ids) = self.index_pieces.get(self.next_piece.fetch_add(1, Ordering::Relaxed))
        {
            index::check(connection, ids.clone(), &mut findings.faults)?;
        }
        Ok(findings)
    }
}
