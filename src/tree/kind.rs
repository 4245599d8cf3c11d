//! The kinds of tree, and what others may rely on in each.

use crate::family::{Equation, Move};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tree {
    /// The paper's, which its five moves grow from the root. Ids follow the walk.
    ByMoves,
    /// Any other family's, which is known only from below: a solution is reduced until it has fewer
    /// terms and lies in the scope. Ids follow the denominators.
    ByReduction,
    /// Plain solutions have none, so each stands alone. Ids follow the denominators.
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

    /// Whether each move adds terms and is an edge. Otherwise an edge may stand for several.
    pub fn has_an_edge_for_each_move(self) -> bool {
        self == Self::ByMoves
    }

    /// Whether a distinct-only file also keeps the ancestors that link its solutions.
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

    /// Whether a full file has so few distinct rows that their own index is the way to them.
    pub fn has_few_distinct_solutions(self) -> bool {
        self == Self::ByMoves
    }

    /// The most terms in a trivial solution, where they are the same few for every k. Then only
    /// 1/1 is both trivial and distinct.
    pub fn most_trivial_terms(self) -> Option<u32> {
        (self == Self::ByMoves).then_some(4)
    }

    /// Whether every array has the columns 1, 2 and 4, which then go without saying.
    pub fn has_fixed_columns(self) -> bool {
        self == Self::ByMoves
    }
}
