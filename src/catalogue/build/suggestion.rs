//! Tries a build on paper before it is suggested.

use std::time::Duration;

use super::plan::{Patience, Plan, Wanted};
use crate::advice::SuggestedBuild;
use crate::catalogue::Snapshot;
use crate::limits::MAX_LIST_VALUES;
use crate::{Error, Filter};

/// An extension states its size from here on.
const NOTABLE_BYTES: f64 = 1e9;

/// Advice must not hold up an error for long.
const TIME_LIMIT: Duration = Duration::from_millis(500);

/// The same build with its size, or `None` if it would be refused or cannot be sized quickly.
pub(in crate::catalogue) fn sized(
    build: SuggestedBuild,
    snapshot: &Snapshot,
) -> Option<SuggestedBuild> {
    let existing = (!build.is_new_file).then_some(&snapshot.contents);
    let watch = snapshot.watch.within(TIME_LIMIT);
    let no_k = build.ks.is_empty().then_some(&[][..]);
    let sizes = build.ks.chunks(MAX_LIST_VALUES).chain(no_k).map(|ks| {
        let filter = Filter::within(build.scope.clone()).family(build.family).k(ks.iter().copied());
        let wanted = Wanted { filter, max_n: build.max_n };
        let plan = Plan::new(&wanted, existing, snapshot.path(), Patience::UntilFull, &watch)?;
        plan.estimate.check_fits()?;
        Ok(plan.estimate.bytes)
    });
    let bytes = sizes.sum::<Result<f64, Error>>().ok()?;
    Some(SuggestedBuild {
        bytes: (build.is_new_file || bytes >= NOTABLE_BYTES).then_some(bytes),
        ..build
    })
}
