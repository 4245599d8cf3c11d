//! Ranges of ids, and counting in them the matches that `levels` cannot count. A level is one range,
//! and in the paper's family so is each level of a subtree.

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

/// The ids `first` to `last` of one level. Never empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub level: Level,
    pub first: i64,
    pub last: i64,
}

impl Span {
    pub fn whole(&level: &Level) -> Option<Self> {
        (level.row_count > 0).then(|| Self {
            level,
            first: level.first_id,
            last: level.end_id() - 1,
        })
    }

    pub fn rows(&self) -> i64 {
        self.last - self.first + 1
    }

    pub fn is_whole(&self) -> bool {
        self.rows() == self.level.row_count
    }

    /// Consecutive parts of at most `rows` rows.
    pub fn pieces(self, rows: i64) -> impl Iterator<Item = Self> {
        let firsts = (self.first..=self.last).step_by(rows as usize);
        firsts.map(move |first| Self { first, last: self.last.min(first + rows - 1), ..self })
    }
}

/// The proper descendants of a row of the paper's family, among the first `levels` of its k.
///
/// The walk meets a subtree in one go, and children in the order of their parents. So the ends
/// of each range are children of rows near the ends of an earlier one.
pub(super) fn subtree(
    connection: &Connection,
    levels: &[Level],
    top: &Record,
) -> FileResult<Vec<Span>> {
    let growths: BTreeSet<u32> = Moves::new(top.solution.k())
        .expansions()
        .iter()
        .map(|expansion| expansion.growth)
        .collect();
    let mut ends = connection.prepare_cached(internal_sql!("span_of_children"))?;
    let top_n = top.solution.n();
    // By n, from that of the top.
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
        spans.extend(range.filter(|(first, last)| first <= last).map(|(first, last)| Span {
            level,
            first,
            last,
        }));
    }
    Ok(spans)
}

/// Small enough to share out evenly, large enough that starting a statement costs nothing.
const ROWS_PER_PIECE: i64 = 100_000;

/// More connections than this only wait for the disk.
const MAX_WORKERS: usize = 8;

/// Going to a row from an index costs about as much as reading this many in their order.
const SEEK_COST: i64 = 16;

/// A number for each k and n.
pub(super) type ByLevel<T> = BTreeMap<(K, u32), T>;

/// Whether the filter leaves few enough rows of the span for an index to be the quicker way.
pub(super) fn route_for(connection: &Connection, select: Select, span: Span) -> FileResult<Route> {
    let filter = select.filter;
    let reads_rows = !filter.copies.is_empty()
        || filter.move_id.is_some()
        || filter.scope.distinct
        || filter.trivial.is_some()
        || !span.is_whole();
    let most = span.rows() / SEEK_COST;
    let is_narrow = || -> FileResult<bool> {
        let has_range =
            select.has_own_bound() || filter.copies.values().any(|copies| copies.least > 0);
        Ok(has_range && most > 0 && select.candidates(span, most).value(connection)? < Some(most))
    };
    let uses_index = select.has_few_distinct_rows() || !reads_rows || is_narrow()?;
    Ok(if uses_index { Route::Index(span) } else { Route::Ids(span) })
}

/// The number of matches in the spans. Large ones are split over the pool's connections.
pub(super) fn count(snapshot: &Snapshot, select: Select, spans: &[Span]) -> Result<ByLevel<u64>> {
    snapshot.with(|connection| {
        let (mut counts, mut pieces) = (ByLevel::new(), Vec::new());
        for &span in spans {
            if select.takes_every_row(span.level.n) {
                counts.insert((span.level.k, span.level.n), span.rows().unsigned_abs());
                continue;
            }
            match route_for(connection, select, span)? {
                Route::Ids(_) => pieces
                    .extend(span.pieces(ROWS_PER_PIECE).map(|piece| (piece, Route::Scan(piece)))),
                route => pieces.push((span, route)),
            }
        }
        let total: i64 = pieces.iter().map(|(piece, _)| piece.rows()).sum();
        let (next, done, watch) = (AtomicUsize::new(0), AtomicU64::new(0), &snapshot.watch);
        let share = |connection: &Connection| -> FileResult<Vec<(Span, i64)>> {
            conditions::register_cell_function(connection)?;
            let own = std::iter::from_fn(|| pieces.get(next.fetch_add(1, Ordering::Relaxed)));
            own.map(|&(piece, route)| {
                let found = select.count(route).value(connection)?.unwrap_or(0);
                let rows = piece.rows().unsigned_abs();
                watch
                    .report(done.fetch_add(rows, Ordering::Relaxed) + rows, total.unsigned_abs())?;
                Ok((piece, found))
            })
            .collect()
        };
        let shares = if total <= ROWS_PER_PIECE {
            vec![share(connection)?]
        } else {
            let (workers, reader) =
                (0..rayon::current_num_threads().min(MAX_WORKERS), snapshot.readers());
            workers.into_par_iter().map(|_| share(&*reader()?)).collect::<FileResult<_>>()?
        };
        for (Span { level, .. }, found) in shares.into_iter().flatten() {
            *counts.entry((level.k, level.n)).or_default() += found.unsigned_abs();
        }
        Ok(counts)
    })
}
