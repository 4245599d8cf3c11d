//! A solution's parent, children and ancestors, by the paper's moves or the general reduction.

use super::definition::{Form, Solution};
use super::record::Record;
use crate::family::reduction::Reducer;
use crate::limits::MAX_TERMS;
use crate::paper::algorithm::Node;
use crate::paper::moves::Moves;
use crate::{Move, Scope};

/// The reduction of one family and k.
#[derive(Clone, Debug)]
enum Rules {
    Paper(Moves),
    General(Reducer),
}

/// A solution on its way to the root. It yields each move that it undoes.
#[derive(Clone, Debug)]
pub(crate) struct Descent {
    rules: Rules,
    current: Solution,
}

impl Descent {
    pub fn from(solution: &Solution) -> Self {
        let rules = match solution.form() {
            Form::Array(k, _) => Rules::Paper(Moves::new(*k)),
            Form::Terms(bases, _) => Rules::General(Reducer::new(*bases)),
        };
        Self { rules, current: solution.clone() }
    }

    /// Starts again from another solution, in the memory that it already has.
    pub fn restart(&mut self, solution: &Solution) {
        if self.current.bases() == solution.bases() {
            self.current.copy_from(solution);
        } else {
            *self = Self::from(solution);
        }
    }

    pub fn current(&self) -> &Solution {
        &self.current
    }

    /// Goes on to the parent in `scope`, and gives the first move and the number of moves.
    pub fn go_to_parent(&mut self, scope: &Scope) -> Option<(Move, u32)> {
        let (n, first) = (self.current.n(), self.next()?);
        let mut moves = 1;
        // In the paper's family, a file keeps the ancestors that link its solutions.
        while matches!(self.rules, Rules::General(_))
            && !(self.current.n() < n && self.current.lies_in(scope))
            && self.next().is_some()
        {
            moves += 1;
        }
        Some((first, moves))
    }

    /// Sets the move and the depth of a record from its solution.
    pub fn place(&mut self, record: &mut Record) {
        self.restart(&record.solution);
        record.move_id = self.next();
        record.depth = record.move_id.into_iter().chain(self).map(|_| 1).sum();
    }
}

impl Iterator for Descent {
    type Item = Move;

    fn next(&mut self) -> Option<Move> {
        match (&mut self.rules, &mut self.current.0) {
            (Rules::Paper(moves), Form::Array(_, rows)) => Some(moves.reduce(rows)?.id),
            (Rules::General(reducer), Form::Terms(_, terms)) => reducer.reduce(terms),
            _ => None,
        }
    }
}

/// Finds the move and the depth by reducing.
impl From<Solution> for Record {
    fn from(solution: Solution) -> Self {
        let mut record = Self::without_ids(solution, None, 0);
        Descent::from(&record.solution).place(&mut record);
        record
    }
}

impl Solution {
    /// The priority reduction and its move. The root has none.
    ///
    /// Outside the paper's family, it may have as many terms as this solution, or more.
    pub fn parent(&self) -> Option<(Move, Self)> {
        let mut descent = Descent::from(self);
        Some((descent.next()?, descent.current))
    }

    /// Its parent in a catalogue of this scope, and the number of moves between the two.
    ///
    /// In the paper's family that is the priority reduction. In others it is the first solution
    /// on the way to the root that has fewer terms and lies in the scope.
    pub fn parent_within(&self, scope: &Scope) -> Option<(u32, Self)> {
        let mut descent = Descent::from(self);
        Some((descent.go_to_parent(scope)?.1, descent.current))
    }

    /// The priority expansions of at most 10,000 terms and their moves, in the order of the walk.
    ///
    /// Only the paper's moves can be run backwards, so a solution of another family gives none.
    pub fn children(&self) -> Vec<(Move, Self)> {
        let child = |node: Node| {
            let mut child = self.clone();
            child.move_to(node);
            Some((node.move_id?, child))
        };
        self.child_nodes(MAX_TERMS).into_iter().filter_map(child).collect()
    }

    /// The number of moves from the root.
    pub fn depth(&self) -> u32 {
        Descent::from(self).map(|_| 1).sum()
    }

    /// The chain of priority expansions from the root to this solution, both included.
    ///
    /// The chain is made as it is read, so a long one takes little memory.
    pub fn ancestry(&self) -> impl Iterator<Item = Record> + use<> {
        // Reducing only goes one way. So keep a start for every stretch, and redo each in turn.
        let depth = self.depth();
        let stretch = depth.isqrt().max(16);
        let mut descent = Descent::from(self);
        let mut starts = Vec::new();
        for moves in (0..=depth).step_by(stretch as usize) {
            starts.push((descent.clone(), depth - moves));
            descent.nth(stretch as usize - 1);
        }
        starts.into_iter().rev().flat_map(move |(mut descent, depth)| {
            let steps = (0..=depth).rev().take(stretch as usize).map(|depth| {
                let solution = descent.current.clone();
                Record::without_ids(solution, descent.next(), depth)
            });
            Vec::from_iter(steps).into_iter().rev()
        })
    }

    /// Whether [`children`](Self::children) leaves one out for having too many terms.
    pub(crate) fn has_children_past_limit(&self) -> bool {
        self.child_nodes(u32::MAX).iter().any(|child| child.n > MAX_TERMS)
    }

    fn child_nodes(&self, max_n: u32) -> Vec<Node> {
        let Form::Array(k, rows) = self.form() else { return Vec::new() };
        Node::of(rows, 0).children(&Moves::new(*k), max_n).collect()
    }

    pub(crate) fn lies_in(&self, scope: &Scope) -> bool {
        let is_within = |bound: &crate::Bound| match self.form() {
            Form::Terms(_, terms)
                if let Some(largest) = terms.last().and_then(|term| term.small()) =>
            {
                u64::try_from(bound.value()).ok().is_none_or(|bound| largest <= bound)
            }
            _ => self.max_denominator() <= *bound.value(),
        };
        (!scope.distinct || self.is_distinct())
            && scope.max_denominator.as_ref().is_none_or(is_within)
    }
}
