//! Recovers the edges of a tree whose nodes arrive depth first, each with only its distance from
//! the top. Every format follows the nodes with an [`Ancestors`] stack to find their parents.

use crate::family::Move;
use crate::runtime::Result;
use crate::solution::Record;
use crate::tree::TreeNode;

/// A source of nodes: a function that calls its visitor on each node of a tree, depth first.
pub(crate) type Nodes<'a> = &'a dyn Fn(&mut dyn FnMut(TreeNode) -> Result<()>) -> Result<()>;

/// How a node comes from its parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Derivation {
    /// The parent's index in depth-first order.
    pub parent: usize,
    pub added_terms: u32,
    /// How many moves (replacements of terms by others with the same sum) the edge stands for.
    pub moves: u32,
    pub last_move: Move,
}

impl Derivation {
    /// Returns the text for the edge, which names the last move: `4`, or `4 (3 moves)`.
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

/// The path from the top node down to the current one.
#[derive(Default)]
pub(super) struct Ancestors {
    stack: Vec<Ancestor>,
    nodes_seen: usize,
}

impl Ancestors {
    /// Moves on to the next node, which is `level` edges below the top. Returns its index in
    /// depth-first order, and how it comes from its parent, which is `None` at the top.
    pub fn enter(&mut self, level: usize, record: &Record) -> (usize, Option<Derivation>) {
        let (index, n, depth) = (self.nodes_seen, record.solution.n(), record.depth);
        self.stack.truncate(level);
        let edge = self.stack.last().zip(record.move_id);
        let derivation = edge.map(|(parent, last_move)| Derivation {
            parent: parent.index,
            added_terms: n.saturating_sub(parent.n),
            moves: depth.saturating_sub(parent.depth),
            last_move,
        });
        self.stack.push(Ancestor { index, n, depth });
        self.nodes_seen += 1;
        (index, derivation)
    }
}
