//! The size of a build that advice is about to suggest.

use super::plan::{Patience, Plan, Wanted};
use crate::catalogue::file::{Level, Snapshot};
use crate::family::{K, SuggestedBuild};
use crate::runtime::{Error, MAX_LIST_VALUES, Steps, Watch};
use crate::solve::Filter;

/// An extension states its size from here on.
const NOTABLE_BYTES: f64 = 1e9;

/// Advice must not hold up an error for long.
pub(crate) const SIZING_STEPS: Steps = 500e6;

/// Tries a build on paper before it is suggested: the same with its size, or `None` if it would be
/// refused or cannot be sized quickly.
pub(crate) fn sized(
    build: SuggestedBuild,
    snapshot: &Snapshot,
    steps: Steps,
) -> Option<SuggestedBuild> {
    let existing = (!build.is_new_file).then_some(&snapshot.contents);
    let no_k = build.ks.is_empty().then_some(&[][..]);
    let size = |ks: &[K], trial: &Watch| {
        let filter =
            Filter::within(build.scope.clone()).with_equation(build.equation).k(ks.iter().copied());
        let wanted = Wanted { filter, max_n: build.max_n };
        let plan = Plan::new(&wanted, existing, snapshot.path(), Patience::UntilFull, trial)?;
        plan.estimate.check_fits()?;
        Ok(plan.estimate.bytes)
    };
    let bytes = snapshot.watch.trial(steps, |trial| {
        let lists = build.ks.chunks(MAX_LIST_VALUES).chain(no_k);
        lists.map(|ks| size(ks, trial)).sum::<Result<f64, Error>>().ok()
    });
    let bytes = bytes.ok().flatten()?;
    Some(SuggestedBuild {
        bytes: (build.is_new_file || bytes >= NOTABLE_BYTES).then_some(bytes),
        ..build
    })
}

/// For an extension that goes with an answer, which has less time to spare. It is counted only if
/// a guess says that it may be large, and where that fails, the guess stands.
pub(crate) fn roughly_sized(build: SuggestedBuild, snapshot: &Snapshot) -> SuggestedBuild {
    let (contents, max_n) = (&snapshot.contents, build.max_n.unwrap_or(0));
    let rows: f64 = build.ks.iter().map(|&k| guessed_rows(contents.levels_of(k), max_n)).sum();
    let row_bytes = snapshot.file_size().unwrap_or(0) as f64 / contents.rows.max(1) as f64;
    let bytes = rows * row_bytes.min(MOST_ROW_BYTES);
    if bytes < NOTABLE_BYTES / 20.0 {
        return build;
    }
    let guessed = SuggestedBuild { bytes: Some(bytes), is_guessed: true, ..build.clone() };
    sized(build, snapshot, SIZING_STEPS / 10.0).unwrap_or(guessed)
}

/// A file of few rows is mostly empty pages.
const MOST_ROW_BYTES: f64 = 2_000.0;

/// The rows past `levels` up to `max_n`, if the last three that have any go on growing as they do.
fn guessed_rows(levels: &[Level], max_n: u32) -> f64 {
    let mut filled = levels.iter().rev().filter(|level| level.row_count > 0);
    let (Some(last), Some(before)) = (filled.next(), filled.next()) else { return 0.0 };
    let ratio_of =
        |later: &Level, earlier: &Level| later.row_count as f64 / earlier.row_count as f64;
    let mut ratio = ratio_of(last, before);
    let speeding_up = filled.next().map_or(1.0, |third| (ratio / ratio_of(before, third)).max(1.0));
    let (mut rows, mut all) = (last.row_count as f64, 0.0);
    for n in (last.n..=max_n).step_by((last.n - before.n) as usize).skip(1) {
        ratio *= speeding_up;
        rows = (rows * ratio).min(1e30);
        all += if n as usize > levels.len() { rows } else { 0.0 };
    }
    all
}
