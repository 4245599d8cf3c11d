//! Makes the rows of each level: one walk finds the parents, and rayon expands them.
//!
//! A depth-first walk meets the nodes of a level in an order that does not depend on how deep
//! it goes. So counting them gives each parent's id, and no level is held or read back.

use std::sync::mpsc::SyncSender;

use rayon::prelude::*;

use super::plan::{Plan, PlannedLevel};
use crate::catalogue::stored::{CellValues, Numeric};
use crate::math::array_json;
use crate::math::cell::{Row, repeats_a_term};
use crate::math::node::Node;
use crate::math::pruner::Pruner;
use crate::math::scope::Region;
use crate::math::walk::Walk;
use crate::{Move, Solution};

/// The array rows in one piece of work. It makes a batch of a few megabytes at most.
const ROWS_PER_PIECE: usize = 16_384;

/// The most pieces that are expanded at once, so that memory does not grow with the threads.
const MAX_PIECES: usize = 8;

pub(super) enum Message {
    Rows(Batch),
    EndOfLevel,
}

/// The columns that differ within a level. The array is a slice of its batch's text.
pub(super) struct NewRow {
    pub parent_id: Option<i64>,
    pub move_id: Option<Move>,
    pub is_distinct: bool,
    pub is_trivial: bool,
    pub max_denominator: Numeric,
    pub depth: u32,
    pub array: std::ops::Range<usize>,
}

/// Consecutive rows of one level.
#[derive(Default)]
pub(super) struct Batch {
    pub rows: Vec<NewRow>,
    pub text: Vec<u8>,
    /// The height of the tallest array.
    pub height: usize,
}

impl Batch {
    fn push(
        &mut self,
        parent_id: Option<i64>,
        node: &Node,
        rows: &[Row],
        max_denominator: Numeric,
    ) {
        let start = self.text.len();
        array_json::push_array(&mut self.text, rows);
        self.height = self.height.max(rows.len());
        self.rows.push(NewRow {
            parent_id,
            move_id: node.move_id,
            is_distinct: !rows.iter().copied().any(repeats_a_term),
            is_trivial: rows.len() == 1,
            max_denominator,
            depth: node.depth,
            array: start..self.text.len(),
        });
    }
}

/// Parents in the order of the walk, with their arrays end to end.
#[derive(Default)]
struct Piece {
    parents: Vec<(i64, Node)>,
    arrays: Vec<Row>,
}

impl Piece {
    fn expand(&self, pruner: &Pruner, n: u32) -> Batch {
        let k = pruner.region.k;
        let mut values = CellValues::new(k);
        let mut batch = Batch::default();
        let (mut arrays, mut rows) = (self.arrays.as_slice(), Vec::new());
        for &(id, parent) in &self.parents {
            let (array, rest) = arrays.split_at(parent.tip.row + 1);
            arrays = rest;
            array.clone_into(&mut rows);
            for child in pruner.children(parent, n).filter(|child| child.n == n) {
                child.write_into(&mut rows);
                batch.push(Some(id), &child, &rows, values.get(child.tip.largest_cell(k)));
            }
        }
        batch
    }
}

/// Sends every level of the plan, until the writer stops listening.
pub(super) fn generate(plan: &Plan, writer: &SyncSender<Message>) -> Option<()> {
    for levels in plan.levels.chunk_by(|a, b| a.k == b.k) {
        let region = plan.scope.region(levels[0].k);
        let held = plan.existing.iter().flat_map(|contents| contents.levels_of(region.k));
        let first_ids: Vec<i64> =
            held.map(|l| l.first_id).chain(levels.iter().map(|l| l.first_id)).collect();
        for level in levels {
            if level.n == 1 {
                writer.send(Message::Rows(root(region))).ok()?;
            } else if level.rows > 0 {
                generate_level(region, level, first_ids.clone(), writer)?;
            }
            writer.send(Message::EndOfLevel).ok()?;
        }
    }
    Some(())
}

fn root(region: Region) -> Batch {
    let root = Solution::root(region.k);
    let mut batch = Batch::default();
    batch.push(None, &Node::of(&root, 0), root.multiplicities(), Numeric::Exact(1));
    batch
}

/// `next_ids` starts as the first id of each level from n = 1.
fn generate_level(
    region: Region,
    level: &PlannedLevel,
    mut next_ids: Vec<i64>,
    writer: &SyncSender<Message>,
) -> Option<()> {
    let mut walk = Walk::from_root(region, level.n - 1);
    loop {
        let pieces = std::iter::from_fn(|| next_piece(&mut walk, level.n, &mut next_ids));
        let pieces: Vec<Piece> =
            pieces.take(rayon::current_num_threads().min(MAX_PIECES)).collect();
        if pieces.is_empty() {
            return Some(());
        }
        let batches: Vec<Batch> =
            pieces.par_iter().map(|piece| piece.expand(walk.pruner(), level.n)).collect();
        batches.into_iter().try_for_each(|batch| writer.send(Message::Rows(batch))).ok()?;
    }
}

/// The next nodes that are one move's growth short of `n`.
fn next_piece(walk: &mut Walk, n: u32, next_ids: &mut [i64]) -> Option<Piece> {
    let mut piece = Piece::default();
    while piece.arrays.len() < ROWS_PER_PIECE {
        let Some(node) = walk.advance() else { break };
        let next_id = &mut next_ids[node.n as usize - 1];
        if walk.pruner().moves.expansions().iter().any(|expansion| expansion.growth == n - node.n) {
            piece.parents.push((*next_id, node));
            piece.arrays.extend_from_slice(walk.record().solution.multiplicities());
        }
        *next_id += 1;
    }
    (!piece.parents.is_empty()).then_some(piece)
}
