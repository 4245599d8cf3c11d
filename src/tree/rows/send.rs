//! Sends the levels of one k, by the method of their tree.

use std::sync::mpsc::SyncSender;

use super::batch::{Message, PlannedLevel};
use super::{by_moves, by_reduction, plain};
use crate::family::Advised;
use crate::runtime::{Error, Watch};
use crate::solve::Question;
use crate::tree::kind::Tree;

impl Tree {
    /// `levels` are consecutive, and follow on from those that are `held`, each of which is given
    /// by its first id and its rows. It fails if the writer stops listening.
    pub fn send_rows(
        self,
        all: &Question,
        held: &[(i64, i64)],
        levels: &[PlannedLevel],
        writer: &SyncSender<Message>,
        watch: &Watch,
    ) -> Advised<()> {
        let first_ids =
            held.iter().map(|&(id, _)| id).chain(levels.iter().map(|level| level.first_id));
        let first_ids = &Vec::from_iter(first_ids);
        match self {
            Self::ByMoves => {
                let rows_before = held.iter().map(|&(_, rows)| rows).sum();
                by_moves::send(all.region(), levels, first_ids, rows_before, writer)
                    .ok_or(Error::Interrupted.into())
            }
            Self::ByReduction => by_reduction::send(all, levels, first_ids, writer, watch),
            Self::Plain => plain::send(all, levels, writer, watch),
        }
    }
}
