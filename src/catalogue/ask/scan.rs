//! Counting matches that `levels` cannot count, in the quickest order for each span.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use rayon::prelude::*;
use rusqlite::Connection;

use super::cell_function;
use super::select::{Route, Select};
use super::spans::Span;
use crate::catalogue::file::Snapshot;
use crate::catalogue::sqlite::Attempt;
use crate::family::K;
use crate::runtime::Result;

/// Small enough to share out evenly, large enough that starting a statement costs nothing.
const ROWS_PER_PIECE: i64 = 100_000;

/// More connections than this only wait for the disk.
const MAX_WORKERS: usize = 8;

/// Going to a row from an index costs about as much as reading this many in their order.
const SEEK_COST: i64 = 16;

/// A number for each k and n.
pub(super) type ByLevel<T> = BTreeMap<(K, u32), T>;

/// Whether the filter leaves few enough rows of the span for an index to be the quicker way.
pub(super) fn route_for(connection: &Connection, select: Select, span: Span) -> Attempt<Route> {
    let filter = select.filter;
    let reads_rows = !filter.copies.is_empty()
        || filter.move_id.is_some()
        || filter.scope.distinct
        || filter.trivial.is_some()
        || !span.is_whole();
    let most = span.rows() / SEEK_COST;
    let is_narrow = || -> Attempt<bool> {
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
        let share = |connection: &Connection| -> Attempt<Vec<(Span, i64)>> {
            cell_function::register(connection)?;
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
            workers.into_par_iter().map(|_| share(&*reader()?)).collect::<Attempt<_>>()?
        };
        for (Span { level, .. }, found) in shares.into_iter().flatten() {
            *counts.entry((level.k, level.n)).or_default() += found.unsigned_abs();
        }
        Ok(counts)
    })
}
