//! The entry point by which a build generates rows. It picks the generator for the kind of tree.

use std::sync::mpsc::SyncSender;

use super::batch::{Message, PlannedLevel};
use super::{by_moves, by_reduction, plain};
use crate::family::Advised;
use crate::runtime::{Error, Watch};
use crate::solve::Question;
use crate::tree::kind::Tree;

impl Tree {
    /// Sends `writer` the rows of `levels`, which have one last base k and consecutive numbers of
    /// terms n. `question` asks for all of the catalogue's scope. `stored` has the first id and row
    /// count of each earlier level, from n = 1. Fails as interrupted if the writer stops listening.
    pub fn send_rows(
        self,
        question: &Question,
        stored: &[(i64, i64)],
        levels: &[PlannedLevel],
        writer: &SyncSender<Message>,
        watch: &Watch,
    ) -> Advised<()> {
        let stored_ids = stored.iter().map(|&(id, _)| id);
        let first_ids = &Vec::from_iter(stored_ids.chain(levels.iter().map(|new| new.first_id)));
        match self {
            Self::ByMoves => {
                let rows_before = stored.iter().map(|&(_, rows)| rows).sum();
                by_moves::send(question.region(), levels, first_ids, rows_before, writer)
                    .ok_or(Error::Interrupted.into())
            }
            Self::ByReduction => by_reduction::send(question, levels, first_ids, writer, watch),
            Self::Plain => plain::send(question, levels, writer, watch),
        }
    }
}
