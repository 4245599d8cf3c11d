//! Sizes the builds that messages suggest when a file lacks what was asked of it, so that a
//! suggestion can state its size, and is not one that would be refused. The counting is a *trial*:
//! it gives up after a fixed number of steps, of about a nanosecond each.

use super::plan::{Plan, StopCounting, Wanted};
use crate::catalogue::file::{Level, Snapshot};
use crate::family::{K, SuggestedBuild};
use crate::runtime::{Error, MAX_LIST_VALUES, Steps, Watch};
use crate::solve::Filter;

/// A suggestion to extend a file states its size only if that is at least this large.
const NOTABLE_BYTES: f64 = 1e9;

/// The steps allowed for sizing one suggestion, since advice must not hold up an error for long.
pub(crate) const SIZING_STEPS: Steps = 500e6;

/// Plans `build` without running it, and returns it with its size if that is worth stating. Returns
/// `None` if the build would be refused, or cannot be sized within `steps`.
pub(crate) fn sized(
    build: SuggestedBuild,
    snapshot: &Snapshot,
    steps: Steps,
) -> Option<SuggestedBuild> {
    let existing = (!build.is_new_file).then_some(&snapshot.contents);
    // A build names at most `MAX_LIST_VALUES` values of k (as in 2^a k^b), so size them in chunks.
    // An empty list has no chunks, yet stands for the default k, so it is sized once as it is.
    let default_k = build.ks.is_empty().then_some(&[][..]);
    let size = |ks: &[K], trial: &Watch| {
        let filter =
            Filter::within(build.scope.clone()).with_equation(build.equation).k(ks.iter().copied());
        let wanted = Wanted { filter, max_n: build.max_n };
        let (path, stop) = (snapshot.path(), StopCounting::WhenDiskIsFull);
        let estimate = Plan::new(&wanted, existing, path, stop, trial)?.estimate;
        Ok(estimate.check_fits().map(|()| estimate.bytes)?)
    };
    let bytes = snapshot.watch.trial(steps, |trial| {
        let lists = build.ks.chunks(MAX_LIST_VALUES).chain(default_k);
        lists.map(|ks| size(ks, trial)).sum::<Result<f64, Error>>().ok()
    });
    let bytes = bytes.ok().flatten()?;
    let is_notable = build.is_new_file || bytes >= NOTABLE_BYTES;
    Some(SuggestedBuild { bytes: is_notable.then_some(bytes), ..build })
}

/// Sizes an extension that is suggested beside an answer, and so must be cheap. The size is first
/// guessed from the file, and a small build is returned with none. Any other goes to [`sized`] with
/// a tenth of the usual steps, and keeps the guessed size if that returns `None`.
pub(crate) fn roughly_sized(build: SuggestedBuild, snapshot: &Snapshot) -> SuggestedBuild {
    let (contents, max_n) = (&snapshot.contents, build.max_n.unwrap_or(0));
    let rows: f64 = build.ks.iter().map(|&k| guessed_rows(contents.levels_of(k), max_n)).sum();
    let row_bytes = snapshot.file_size().unwrap_or(0) as f64 / contents.rows.max(1) as f64;
    let bytes = rows * row_bytes.min(MAX_ROW_BYTES);
    // The guess is rough, so counting is skipped only if the guess is far from notable.
    if bytes < NOTABLE_BYTES / 20.0 {
        return build;
    }
    let guessed = SuggestedBuild { bytes: Some(bytes), is_guessed: true, ..build.clone() };
    sized(build, snapshot, SIZING_STEPS / 10.0).unwrap_or(guessed)
}

/// A cap on the measured size of a row, since a file of few rows is mostly empty pages.
const MAX_ROW_BYTES: f64 = 2_000.0;

/// Guesses how many rows extending one k to `max_n` terms would add. `levels` has the stored row
/// count for each number of terms n from 1. The last three nonempty levels give the ratio of
/// one level to the next, and how quickly that ratio grows.
fn guessed_rows(levels: &[Level], max_n: u32) -> f64 {
    let mut nonempty = levels.iter().rev().filter(|level| level.row_count > 0);
    let (Some(last), Some(before)) = (nonempty.next(), nonempty.next()) else { return 0.0 };
    let ratio_of =
        |later: &Level, earlier: &Level| later.row_count as f64 / earlier.row_count as f64;
    let mut ratio = ratio_of(last, before);
    let acceleration =
        nonempty.next().map_or(1.0, |third| (ratio / ratio_of(before, third)).max(1.0));
    let (mut rows, mut total) = (last.row_count as f64, 0.0);
    // Some families have solutions only at every second n, say, so keep to the latest gap.
    let gap = (last.n - before.n) as usize;
    // The file may have empty levels after `last`, and those will not be built again.
    let last_stored_n = levels.len();
    for n in (last.n..=max_n).step_by(gap).skip(1) {
        ratio *= acceleration;
        rows = (rows * ratio).min(1e30); // Far past any disk, but finite.
        total += if n as usize > last_stored_n { rows } else { 0.0 };
    }
    total
}
