//! Following nodes that come depth first.

use crate::family::Move;
use crate::runtime::Result;
use crate::solution::Record;
use crate::tree::TreeNode;

/// Gives each node of a tree to a visitor, depth first.
pub(crate) type Nodes<'a> = &'a dyn Fn(&mut dyn FnMut(TreeNode) -> Result<()>) -> Result<()>;

/// How a node comes from its parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The number of nodes that came before the parent.
    pub parent: usize,
    pub added_terms: u32,
    /// One in the paper's family, and perhaps more in another.
    pub moves: u32,
    pub last_move: Move,
}

impl Step {
    /// `4`, or `4 (3 moves)`.
    pub fn label(&self) -> String {
        match self.moves {
            1 => self.last_move.to_string(),
            moves => format!("{} ({moves} moves)", self.last_move),
        }
    }
}

struct Ancestor {
    index: usize,
    n: u32,
    depth: u32,
}

/// The nodes from the first down to the current one.
#[derive(Default)]
pub(super) struct Path {
    ancestors: Vec<Ancestor>,
    entered: usize,
}

impl Path {
    /// Moves on to a node, and gives the number of nodes before it and its step.
    pub fn enter(&mut self, level: usize, record: &Record) -> (usize, Option<Step>) {
        let (index, n, depth) = (self.entered, record.solution.n(), record.depth);
        self.ancestors.truncate(level);
        let step = self.ancestors.last().zip(record.move_id).map(|(parent, last_move)| Step {
            parent: parent.index,
            added_terms: n.saturating_sub(parent.n),
            moves: depth.saturating_sub(parent.depth),
            last_move,
        });
        self.ancestors.push(Ancestor { index, n, depth });
        self.entered += 1;
        (index, step)
    }
}
