//! Generates the rows of a product of powers other than 2^a k^b. Each level (one last base k, n
//! terms) is listed in lexicographic order from a decision diagram, so a worker can start at any
//! rank. Each row is reduced to its parent, whose rank gives its id, so nothing is read back.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::mpsc::SyncSender;

use rayon::prelude::*;

use super::batch::{Batch, MAX_PIECES, Message, NewRow, Numeric, PlannedLevel};
use crate::family::{Advised, Move};
use crate::methods::ranking::Lexicographic;
use crate::runtime::{Error, Result, Watch};
use crate::solution::array_json::SolutionCodec;
use crate::solution::{Descent, Solution};
use crate::solve::Question;

/// The terms in one piece of work. It makes a megabyte of rows or so.
const TERMS_PER_PIECE: u64 = 1 << 16;

/// Sends consecutive levels of one k. `first_ids` has the first id of each level from n = 1.
pub(super) fn send(
    question: &Question,
    planned: &[PlannedLevel],
    first_ids: &[i64],
    writer: &SyncSender<Message>,
    watch: &Watch,
) -> Advised<()> {
    let levels = &question.lexicographic(first_ids.len() as u32, watch)?;
    let send = |message| writer.send(message).map_err(|_| Error::Interrupted);
    let worker = |_| {
        let solution = Solution::root_of(*question.bases());
        let (codec, descent) = (SolutionCodec::default(), Descent::new(&solution, watch));
        Worker { question, levels, first_ids, codec, solution, descent, depths: HashMap::new() }
    };
    let mut workers = Vec::from_iter((0..rayon::current_num_threads().min(MAX_PIECES)).map(worker));
    for level in planned {
        let rows = levels.count(level.n);
        let per_piece = TERMS_PER_PIECE.div_ceil(level.n.into());
        for round in (0..rows).step_by(per_piece as usize * workers.len()) {
            let pieces = workers.par_iter_mut().enumerate().map(|(index, worker)| {
                let first = rows.min(round + index as u64 * per_piece);
                worker.rows(level.n, first..rows.min(first + per_piece))
            });
            for batch in pieces.collect::<Vec<_>>() {
                send(Message::Rows(batch?))?;
            }
        }
        send(Message::EndOfLevel)?;
    }
    Ok(())
}

/// Makes one piece of a level at a time, and keeps its buffers from piece to piece.
struct Worker<'a> {
    question: &'a Question,
    levels: &'a Lexicographic,
    first_ids: &'a [i64],
    codec: SolutionCodec,
    solution: Solution,
    descent: Descent,
    /// The depths of the parents met in this piece, by id. Neighbours mostly share a parent.
    depths: HashMap<i64, u32>,
}

#[derive(Clone, Copy)]
struct Link {
    parent_id: i64,
    move_id: Move,
    depth: u32,
}

impl Worker<'_> {
    fn rows(&mut self, n: u32, ranks: std::ops::Range<u64>) -> Result<Batch> {
        let (bases, mut batch) = (self.question.bases(), Batch::default());
        let mut stream = self.levels.stream_from(n, ranks.start);
        self.depths.clear();
        for _ in ranks {
            let terms = stream.advance().expect("the ranks lie within the level");
            self.solution.set_terms(bases, terms);
            let start = batch.text.len();
            self.codec.push(&mut batch.text, &self.solution)?;
            self.codec.mark(&self.solution, &mut batch.cells);
            let link = self.link()?;
            batch.rows.push(NewRow {
                parent_id: link.map(|link| link.parent_id),
                move_id: link.map(|link| link.move_id),
                is_distinct: self.solution.is_distinct(),
                is_trivial: self.solution.is_trivial(),
                max_denominator: Numeric::of_term(bases, &terms[terms.len() - 1]),
                depth: link.map_or(0, |link| link.depth),
                array: start..batch.text.len(),
            });
        }
        Ok(batch)
    }

    /// The parent's id, the move and the depth of `self.solution`. `None` for the root.
    fn link(&mut self) -> Result<Option<Link>> {
        self.descent.restart(&self.solution);
        let Some((move_id, moves)) = self.descent.go_to_parent(&self.question.scope)? else {
            return Ok(None);
        };
        let parent = self.descent.current();
        let rank = self.levels.rank(parent.listed_terms()).expect("a parent lies in the scope");
        let id = self.first_ids[parent.n() as usize - 1] + rank.cast_signed();
        let parent_depth = match self.depths.entry(id) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => *slot.insert(self.descent.go_to_root()?),
        };
        Ok(Some(Link { parent_id: id, move_id, depth: parent_depth + moves }))
    }
}
