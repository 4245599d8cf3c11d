//! Ranges of ids (spans), and counting the matches in them when the `levels` table cannot.
//!
//! A *level*, the rows with n terms for one k (the family's last base), is one range of ids. In the
//! family of Louwsma's paper, 2^a k^b, so is each level of a subtree.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use rayon::prelude::*;
use rusqlite::{Connection, OptionalExtension, named_params};

use super::conditions;
use super::select::{Route, Select};
use crate::catalogue::file::{Level, Snapshot};
use crate::catalogue::sqlite::FileResult;
use crate::family::K;
use crate::paper::Moves;
use crate::runtime::Result;
use crate::solution::Record;

/// Rows in one task of a count: few enough to share out evenly, enough to hide a query's set-up.
const ROWS_PER_PIECE: i64 = 100_000;

/// More connections than this only wait for the disk.
const MAX_WORKERS: usize = 8;

/// Reaching one row through an index costs about as much as reading this many in file order.
const SEEK_COST: i64 = 16;

/// A value for each k and n.
pub(super) type ByLevel<T> = BTreeMap<(K, u32), T>;

/// The ids `first` to `last` of one level. Never empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub level: Level,
    pub first: i64,
    pub last: i64,
}

impl Span {
    /// The span of a whole level, or `None` if the level is empty.
    pub fn whole(&level: &Level) -> Option<Self> {
        let (first, last) = (level.first_id, level.end_id() - 1);
        (level.row_count > 0).then_some(Self { level, first, last })
    }

    pub fn rows(&self) -> i64 {
        self.last - self.first + 1
    }

    pub fn is_whole(&self) -> bool {
        self.rows() == self.level.row_count
    }

    pub fn pieces(self, rows: i64) -> impl Iterator<Item = Self> {
        let firsts = (self.first..=self.last).step_by(rows as usize);
        firsts.map(move |first| Self { first, last: self.last.min(first + rows - 1), ..self })
    }
}

/// The spans of the proper descendants of `top`, a row of the paper's family. `levels` are the
/// levels of its k to look in, from n = 1.
///
/// Ids follow a depth-first walk, which meets a subtree in one go, and children in the order of
/// their parents. So the ends of each range are children of rows near the ends of an earlier one.
pub(super) fn subtree(
    connection: &Connection,
    levels: &[Level],
    top: &Record,
) -> FileResult<Vec<Span>> {
    // The numbers of terms that a move can add.
    let moves = Moves::new(top.solution.k());
    let growths: BTreeSet<u32> = moves.expansions().iter().map(|by| by.growth).collect();
    let mut ends = connection.prepare_cached(internal_sql!("span_of_children"))?;
    let top_n = top.solution.n();
    // The subtree's first and last id in each level, starting at the level of `top`.
    let mut ranges = vec![top.id.map(|id| (id, id))];
    let mut spans = Vec::new();
    for &level in levels.iter().skip(top_n as usize) {
        let mut range: Option<(i64, i64)> = None;
        let earlier = |growth: &u32| ranges[ranges.len().checked_sub(*growth as usize)?];
        for (first_parent, last_parent) in growths.iter().filter_map(earlier) {
            let parameters = named_params! {
                ":first_parent": first_parent, ":last_parent": last_parent,
                ":first": level.first_id, ":last": level.end_id() - 1,
            };
            let found = ends.query_row(parameters, |row| <(i64, i64)>::try_from(row)).optional()?;
            range = range.into_iter().chain(found).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        }
        ranges.push(range);
        let nonempty = range.filter(|(first, last)| first <= last);
        spans.extend(nonempty.map(|(first, last)| Span { level, first, last }));
    }
    Ok(spans)
}

/// Picks the quicker way to count in a span: through an index, or by reading its rows in order.
fn route_for(connection: &Connection, select: Select, span: Span) -> FileResult<Route> {
    let filter = select.filter;
    let reads_rows = !filter.copies.is_empty()
        || filter.move_id.is_some()
        || filter.scope.distinct
        || filter.trivial.is_some()
        || !span.is_whole();
    // An index pays only if it leaves fewer rows to fetch than this.
    let most = span.rows() / SEEK_COST;
    let has_range = select.has_tighter_bound() || filter.copies.values().any(|c| c.least > 0);
    let is_narrow = || -> FileResult<bool> {
        Ok(has_range && most > 0 && select.candidates(span, most).value(connection)? < Some(most))
    };
    let uses_index = select.has_few_distinct_rows() || !reads_rows || is_narrow()?;
    Ok(if uses_index { Route::Index(span) } else { Route::Ids(span) })
}

/// Counts the matches in the spans, by level. Large spans are split over the pool's connections.
pub(super) fn count(snapshot: &Snapshot, select: Select, spans: &[Span]) -> Result<ByLevel<u64>> {
    snapshot.with(|connection| {
        let (mut counts, mut pieces) = (ByLevel::new(), Vec::new());
        let scanned = |piece| (piece, Route::Scan(piece));
        for &span in spans {
            if select.takes_every_row(span.level.n) {
                counts.insert((span.level.k, span.level.n), span.rows().unsigned_abs());
                continue;
            }
            match route_for(connection, select, span)? {
                Route::Ids(_) => pieces.extend(span.pieces(ROWS_PER_PIECE).map(scanned)),
                route => pieces.push((span, route)),
            }
        }
        let total: i64 = pieces.iter().map(|(piece, _)| piece.rows()).sum();
        let (next, done) = (AtomicUsize::new(0), AtomicU64::new(0));
        let watch = &snapshot.watch;
        let run_worker = |connection: &Connection| -> FileResult<Vec<(Span, i64)>> {
            conditions::register_cell_function(connection)?;
            let mut counted = Vec::new();
            while let Some(&(piece, route)) = pieces.get(next.fetch_add(1, Ordering::Relaxed)) {
                counted.push((piece, select.count(route).value(connection)?.unwrap_or(0)));
                let rows = piece.rows().unsigned_abs();
                let done = done.fetch_add(rows, Ordering::Relaxed) + rows;
                watch.report(done, total.unsigned_abs())?;
            }
            Ok(counted)
        };
        let by_worker = if total <= ROWS_PER_PIECE {
            vec![run_worker(connection)?]
        } else {
            let workers = 0..rayon::current_num_threads().min(MAX_WORKERS);
            let reader = snapshot.readers();
            workers.into_par_iter().map(|_| run_worker(&*reader()?)).collect::<FileResult<_>>()?
        };
        for (Span { level, .. }, found) in by_worker.into_iter().flatten() {
            *counts.entry((level.k, level.n)).or_default() += found.unsigned_abs();
        }
        Ok(counts)
    })
}
