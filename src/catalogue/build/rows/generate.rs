//! Sends the levels of a plan to the writer, by the method of their family.

use std::sync::mpsc::SyncSender;

use super::batch::Message;
use super::{other_families, paper};
use crate::catalogue::build::plan::Plan;

/// Sends every level, until the writer stops listening.
pub(in crate::catalogue::build) fn generate(
    plan: &Plan,
    writer: &SyncSender<Message>,
) -> Option<()> {
    plan.levels.chunk_by(|a, b| a.k == b.k).try_for_each(|levels| {
        let k = levels[0].k;
        let held = plan.existing.as_ref().map_or(&[][..], |contents| contents.levels_of(k));
        let first_ids: Vec<i64> =
            held.iter().map(|l| l.first_id).chain(levels.iter().map(|l| l.first_id)).collect();
        if plan.family.is_paper() {
            let rows_before = held.iter().map(|level| level.row_count).sum();
            return paper::generate(plan.scope.region(k), levels, &first_ids, rows_before, writer);
        }
        let outcome = other_families::generate(plan, levels, &first_ids, writer);
        outcome.map_err(|error| writer.send(Message::Failed(error))).ok()
    })
}
