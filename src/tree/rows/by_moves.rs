//! Generates the rows of the family 2^a k^b, by *level*: the solutions with n terms for one k. One
//! thread walks the tree to find their parents, and rayon expands pieces of that list to children.
//!
//! A depth-first walk meets the nodes of a level in an order that does not depend on how deep it
//! goes. So counting them gives each parent's id, and no level is read back from the file.
//! Consecutive levels that share one walk are called a *run*.

use std::ops::RangeInclusive;
use std::sync::mpsc::SyncSender;

use rayon::prelude::*;

use super::batch::{Batch, CellValues, MAX_PIECES, Message, NewRow, Numeric, PlannedLevel};
use super::weight::fitted_bytes;
use crate::methods::constraints::Region;
use crate::methods::walk::{Pruner, Walk};
use crate::paper::{Node, Row};
use crate::solution::Solution;

/// A solution's *array* counts its terms, with a `Row` for each power of k. A piece of work ends
/// when its parents' arrays have this many of those in all. It makes a few MB at most.
const ARRAY_ROWS_PER_PIECE: usize = 16_384;

/// A level gets a walk of its own, unless that would visit this many earlier nodes per new row.
const WASTEFUL_NODES_PER_ROW: i64 = 4;

/// The most memory for a run of several levels, whose rows are buffered until its walk ends.
const MAX_RUN_BYTES: f64 = 64e6;

/// Sends consecutive levels of one k. `first_ids` has the first id of each level from n = 1, and
/// `rows_before` counts the rows of that k before `levels`. `None` if the writer stops listening.
pub(super) fn send(
    region: Region,
    mut levels: &[PlannedLevel],
    first_ids: &[i64],
    mut rows_before: i64,
    writer: &SyncSender<Message>,
) -> Option<()> {
    let send_levels = |levels: Vec<Batch>| {
        let mut messages =
            levels.into_iter().flat_map(|batch| [Message::Rows(batch), Message::EndOfLevel]);
        messages.try_for_each(|message| writer.send(message).ok())
    };
    let mut unsent = Vec::new();
    while !levels.is_empty() {
        let (run, later) = levels.split_at(run_length(region, levels, rows_before));
        if let [_] = run {
            send_levels(std::mem::take(&mut unsent))?;
            walk_run(region, run, first_ids, |_, batch| writer.send(Message::Rows(batch)).ok())?;
            writer.send(Message::EndOfLevel).ok()?;
        } else {
            // The writer takes the previous run while this one is gathered.
            let mut gathered: Vec<Batch> = run.iter().map(|_| Batch::default()).collect();
            let gather =
                |level: usize, batch| gathered.get_mut(level).map(|rows| rows.append(batch));
            let (walked, sent) =
                rayon::join(|| walk_run(region, run, first_ids, gather), || send_levels(unsent));
            walked.and(sent)?;
            unsent = gathered;
        }
        rows_before += run.iter().map(|level| level.rows).sum::<i64>();
        levels = later;
    }
    send_levels(unsent)
}

/// How many levels share the next walk. Where levels grow slowly, as under a bound or for a
/// large k, walking all earlier levels again for each would take most of the time.
fn run_length(region: Region, levels: &[PlannedLevel], mut rows_before: i64) -> usize {
    let size = |level: &PlannedLevel| {
        level.rows as f64 * (size_of::<NewRow>() as f64 + fitted_bytes(region, level.n))
    };
    let mut bytes = levels.first().map_or(0.0, size);
    let shares_walk = |pair: &&[PlannedLevel]| {
        rows_before += pair[0].rows;
        bytes += size(&pair[1]);
        pair[1].rows * WASTEFUL_NODES_PER_ROW <= rows_before && bytes <= MAX_RUN_BYTES
    };
    1 + levels.windows(2).take_while(shares_walk).count()
}

/// Gives `take` each batch of rows, with the index of its level in `run`. `None` if `take` fails.
fn walk_run(
    region: Region,
    run: &[PlannedLevel],
    first_ids: &[i64],
    mut take: impl FnMut(usize, Batch) -> Option<()>,
) -> Option<()> {
    let ns = run.first()?.n..=run.last()?.n;
    if *ns.start() == 1 {
        take(0, root(region))?;
    }
    let mut walk = Walk::from_root(region, ns.end() - 1);
    let mut next_ids = first_ids.to_vec();
    loop {
        let pieces = std::iter::from_fn(|| Piece::next(&mut walk, &ns, &mut next_ids));
        let pieces: Vec<Piece> =
            pieces.take(rayon::current_num_threads().min(MAX_PIECES)).collect();
        if pieces.is_empty() {
            return Some(());
        }
        let expand = |piece: &Piece| piece.expand(walk.pruner(), &ns);
        for batches in Vec::from_par_iter(pieces.par_iter().map(expand)) {
            batches.into_iter().enumerate().try_for_each(|(level, batch)| take(level, batch))?;
        }
    }
}

fn root(region: Region) -> Batch {
    let root = Solution::root(region.k);
    let mut batch = Batch::default();
    batch.push(None, &Node::of(root.multiplicities(), 0), root.multiplicities(), Numeric::Exact(1));
    batch
}

/// Parents and their ids in the order of the walk, with their arrays end to end.
#[derive(Default)]
struct Piece {
    parents: Vec<(i64, Node)>,
    arrays: Vec<Row>,
}

impl Piece {
    /// Collects the next nodes of `walk` that may have a child with an n in `ns`. `None` at the end
    /// of the walk. `next_ids` has the id of the next node in each level, and is kept up to date.
    fn next(walk: &mut Walk, ns: &RangeInclusive<u32>, next_ids: &mut [i64]) -> Option<Self> {
        let mut piece = Self::default();
        while piece.arrays.len() < ARRAY_ROWS_PER_PIECE {
            let Some(node) = walk.advance() else { break };
            let next_id = &mut next_ids[node.n as usize - 1];
            let mut expansions = walk.pruner().moves.expansions().iter();
            if expansions.any(|expansion| ns.contains(&node.n.saturating_add(expansion.growth))) {
                piece.parents.push((*next_id, node));
                piece.arrays.extend_from_slice(walk.record().solution.multiplicities());
            }
            *next_id += 1;
        }
        (!piece.parents.is_empty()).then_some(piece)
    }

    /// The children of the piece's parents, as one batch for each n in `ns`.
    fn expand(&self, pruner: &Pruner, ns: &RangeInclusive<u32>) -> Vec<Batch> {
        let k = pruner.region.k;
        let mut values = CellValues::new(k);
        let mut batches: Vec<Batch> = ns.clone().map(|_| Batch::default()).collect();
        let mut arrays = self.arrays.as_slice();
        let mut scratch = Vec::new();
        for &(id, parent) in &self.parents {
            // `tip.row` is the index of the top row of the parent's array.
            let (array, later_arrays) = arrays.split_at(parent.tip.row + 1);
            arrays = later_arrays;
            array.clone_into(&mut scratch);
            for child in pruner.children(parent, *ns.end()).filter(|child| child.n >= *ns.start()) {
                child.write_into(&mut scratch);
                let largest = values.get(child.tip.largest_cell(k));
                batches[(child.n - ns.start()) as usize].push(Some(id), &child, &scratch, largest);
            }
        }
        batches
    }
}
