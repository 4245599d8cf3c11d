//! What a stored row must be, for `verify`: in the scope, under the right parent, and in the right
//! order among the rows with as many terms. A *move* makes a child, and a *reduction* undoes one.
//! "The paper" is Louwsma's, on the family 2^a k^b, whose tree is [`Tree::ByMoves`].

use std::cmp::Ordering;

use super::kind::Tree;
use super::rows::{CellValues, Numeric};
use crate::family::{Equation, K, Move, Scope};
use crate::methods::walk::Pruner;
use crate::paper::{Reduction, Row, Tip, walk_order};
use crate::runtime::{Result, Watch};
use crate::solution::array_json::{self, SolutionCodec};
use crate::solution::{Descent, Solution};

/// The edge from a row to its parent.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// The move that made the row.
    pub by: Move,
    /// The number of moves that the edge stands for.
    pub moves: u32,
    /// The reduction that gives the parent. `None` outside the paper's family.
    reduction: Option<Reduction>,
}

/// A row whose place in its level is to be checked.
pub(crate) struct Placed {
    pub id: i64,
    pub solution: Solution,
    /// The parent's id and the edge to it, if the stored parent was found to be right.
    pub link: Option<(i64, Edge)>,
}

/// The rules for the rows of one k, with scratch space. There is a variant for each [`Tree`].
pub(crate) enum RowRules {
    ByMoves { pruner: Pruner, values: CellValues, scratch: [Vec<Row>; 2] },
    ByReduction { scope: Scope, descent: Box<Descent>, codec: Box<SolutionCodec> },
    Plain { scope: Scope },
}

impl Equation {
    pub fn row_rules(&self, k: K, scope: &Scope, watch: &Watch) -> Result<RowRules> {
        Ok(match self.tree() {
            Tree::ByMoves => RowRules::ByMoves {
                pruner: Pruner::new(scope.region(k)),
                values: CellValues::new(k),
                scratch: Default::default(),
            },
            Tree::ByReduction => RowRules::ByReduction {
                scope: scope.clone(),
                descent: Box::new(Descent::new(&Solution::root_of(self.family.bases(k)?), watch)),
                codec: Box::default(),
            },
            Tree::Plain => RowRules::Plain { scope: scope.clone() },
        })
    }
}

impl RowRules {
    /// The largest denominator of `solution`, as its row must store it.
    pub fn largest(&mut self, solution: &Solution) -> Numeric {
        match self {
            Self::ByMoves { values, .. } => {
                values.get(Tip::of(solution.multiplicities()).largest_cell(solution.k()))
            }
            Self::ByReduction { .. } => {
                let terms = solution.listed_terms();
                Numeric::of_term(&solution.bases(), &terms[terms.len() - 1])
            }
            Self::Plain { .. } => Numeric::of(&solution.max_denominator()),
        }
    }

    /// Whether a file of this scope holds `solution`, if only as the ancestor of a distinct one.
    pub fn keeps(&self, solution: &Solution) -> bool {
        match self {
            Self::ByMoves { pruner, .. } => pruner.keeps_solution(solution),
            Self::ByReduction { scope, .. } | Self::Plain { scope } => solution.lies_in(scope),
        }
    }

    /// Replaces `text` with the parent's array as it is stored, and returns the edge to the parent.
    /// `None` for the root, and where there is no tree.
    pub fn parent(&mut self, solution: &Solution, text: &mut Vec<u8>) -> Result<Option<Edge>> {
        text.clear();
        Ok(match self {
            Self::ByMoves { pruner, scratch: [rows, _], .. } => {
                solution.multiplicities().clone_into(rows);
                let Some(reduction) = pruner.moves.reduce(rows) else { return Ok(None) };
                array_json::push_array(text, rows);
                Some(Edge { by: reduction.id, moves: 1, reduction: Some(reduction) })
            }
            Self::ByReduction { scope, descent, codec } => {
                descent.restart(solution);
                let Some((by, moves)) = descent.go_to_parent(scope)? else { return Ok(None) };
                // A parent too wide to write is in no file, and the empty text matches no row.
                if codec.push(text, descent.current()).is_err() {
                    text.clear();
                }
                Some(Edge { by, moves, reduction: None })
            }
            Self::Plain { .. } => None,
        })
    }

    /// Compares two rows of one level. `Less` means that `a` must have the lower id.
    pub fn order(&mut self, a: &Placed, b: &Placed) -> Ordering {
        let Self::ByMoves { pruner, scratch: [first, second], .. } = self else {
            return a.solution.compare_denominators(&b.solution);
        };
        let link = |row: &Placed| {
            row.link.and_then(|(parent_id, edge)| Some((parent_id, edge.reduction?)))
        };
        match link(a).zip(link(b)) {
            // The parents are in one level, whose order is checked too. Comparing their ids saves a
            // climb to the common ancestor, which is long for a large k.
            Some(((a_parent, a), (b_parent, b))) if a.shrinkage == b.shrinkage => {
                (a_parent, a.position).cmp(&(b_parent, b.position))
            }
            _ => {
                a.solution.multiplicities().clone_into(first);
                b.solution.multiplicities().clone_into(second);
                walk_order(&pruner.moves, first, second)
            }
        }
    }
}
