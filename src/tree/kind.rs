//! The three kinds of tree, and what callers may rely on in each. Each property has a method of its
//! own, so that a caller names the fact that it needs and does not test for a family.
//!
//! The root is 1/1, and a *move* rewrites some terms of a solution to give a child. A *level* is
//! the solutions with n terms for one k, the family's last base.

use crate::family::{Equation, Move};

/// How the solutions of an equation are linked, and so how the ids within a level are ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tree {
    /// The tree of Louwsma's paper, on 2^a k^b, grown by five moves. Ids follow a depth-first walk.
    ByMoves,
    /// The tree of any other product of powers, in which only parents can be computed: a solution
    /// is reduced until it has fewer terms and lies in the scope. Ids follow the denominators.
    ByReduction,
    /// No tree: the family is a set such as `odd`, or the target is not 1. Ids follow denominators.
    Plain,
}

impl Equation {
    pub fn tree(&self) -> Tree {
        match self.family.is_paper() {
            _ if self.is_plain() => Tree::Plain,
            true => Tree::ByMoves,
            false => Tree::ByReduction,
        }
    }
}

impl Tree {
    /// The moves that are valid in this kind of tree, ascending.
    pub fn moves(self) -> impl Iterator<Item = Move> {
        let last = match self {
            Self::ByMoves => 5,
            Self::ByReduction => Move::OTHER_CARRY.id(),
            Self::Plain => 0,
        };
        (1..=last).map(Move::of)
    }

    /// Whether a solution's children can be made from it, with no file and no search.
    pub fn can_be_grown(self) -> bool {
        self == Self::ByMoves
    }

    /// Whether each move adds terms and is one edge. Otherwise an edge may stand for several moves.
    pub fn has_an_edge_for_each_move(self) -> bool {
        self == Self::ByMoves
    }

    /// Whether a distinct-only file also keeps *linking ancestors*: solutions that repeat a term,
    /// but lie on the way from the root to a distinct one.
    pub fn has_linking_ancestors(self) -> bool {
        self == Self::ByMoves
    }

    /// Whether each level of a subtree is one range of ids.
    pub fn has_subtrees_in_ranges(self) -> bool {
        self == Self::ByMoves
    }

    /// Whether each level is sorted by the denominators, so that a solution is found by bisection.
    pub fn has_sorted_levels(self) -> bool {
        self != Self::ByMoves
    }

    /// Whether a child's largest denominator is never less than its parent's.
    pub fn has_growing_denominators(self) -> bool {
        self == Self::ByMoves
    }

    /// Whether distinct rows are so rare in a full file that their partial index is worth using.
    pub fn has_few_distinct_solutions(self) -> bool {
        self == Self::ByMoves
    }

    /// The most terms in a trivial solution (one that does not use k), if the trivial solutions are
    /// the same few for every k. In that case only 1/1 is both trivial and distinct.
    pub fn most_trivial_terms(self) -> Option<u32> {
        (self == Self::ByMoves).then_some(4)
    }

    /// Whether every array of multiplicities has the columns 1, 2 and 4, so output need not say so.
    pub fn has_fixed_columns(self) -> bool {
        self == Self::ByMoves
    }
}
