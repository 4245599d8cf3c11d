//! The entry point by which a build generates rows. It picks the generator for the kind of tree.

use std::sync::mpsc::SyncSender;

use super::batch::{Message, PlannedLevel};
use super::{by_moves, by_reduction, plain};
use crate::family::Advised;
use crate::runtime::{Error, Watch};
use crate::solve::Question;
use crate::tree::kind::Tree;

impl Tree {
    /// Sends `writer` the rows of `levels`, which are consecutive levels of one k. `all` asks for
    /// everything in the catalogue's scope. `stored` has the first id and the row count of each
    /// earlier level, from n = 1. Fails as interrupted if the writer stops listening.
    pub fn send_rows(
        self,
        all: &Question,
        stored: &[(i64, i64)],
        levels: &[PlannedLevel],
        writer: &SyncSender<Message>,
        watch: &Watch,
    ) -> Advised<()> {
        let first_ids =
            stored.iter().map(|&(id, _)| id).chain(levels.iter().map(|level| level.first_id));
        let first_ids = &Vec::from_iter(first_ids);
        match self {
            Self::ByMoves => {
                let rows_before = stored.iter().map(|&(_, rows)| rows).sum();
                by_moves::send(all.region(), levels, first_ids, rows_before, writer)
                    .ok_or(Error::Interrupted.into())
            }
            Self::ByReduction => by_reduction::send(all, levels, first_ids, writer, watch),
            Self::Plain => plain::send(all, levels, writer, watch),
        }
    }
}
