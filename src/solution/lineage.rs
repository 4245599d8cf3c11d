//! A solution's place in the tree: its parent, children, depth and ancestors.
//!
//! Every solution but 1/1 has one *priority reduction*, a move that rewrites some of its terms. A
//! [`Descent`] repeats that step until it reaches 1/1, the root. In the family of Louwsma's paper,
//! 2^a k^b with a ≤ 2, a parent is one step away: for k = 3, 1/2 + 1/3 + 1/6 → 2/2 → 1/1.
//!
//! In other families a step may fail to remove terms, or leave the *scope* (distinct terms, or a
//! bound). The parent is then the first solution on the way that has fewer terms and is in scope.
//! In `2^a 3^b, a<=3`, 1/2 + 1/3 + 1/8 + 1/24 → 1/2 + 1/4 + 2/8 → 1/2 + 2/4 → 2/2 → 1/1. The first
//! step keeps four terms, so the parent is 1/2 + 2/4, or 1/1 if terms must be distinct.

use super::representation::{Form, Solution};
use crate::family::{Bound, Move, Reducer, Scope};
use crate::paper::{Moves, Node};
use crate::runtime::{Effort, MAX_TERMS, Result, Watch};

/// A solution and its place in the tree. The ids are those of one file, and `None` without one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The row's id in the catalogue.
    pub id: Option<i64>,
    /// The id of the [parent](Solution::parent_within) in the file's scope; `None` at a root.
    pub parent_id: Option<i64>,
    /// The move that the solution's priority reduction undoes; `None` at a root.
    pub move_id: Option<Move>,
    /// The number of moves from the root; 0 for a plain solution, which has no tree.
    pub depth: u32,
    /// The solution itself.
    pub solution: Solution,
}

impl Record {
    pub(crate) fn without_ids(solution: Solution, move_id: Option<Move>, depth: u32) -> Self {
        Self { id: None, parent_id: None, move_id, depth, solution }
    }

    /// Makes a record with no ids, and finds its move and depth by reducing under `watch`.
    pub(crate) fn with_move_and_depth(solution: Solution, watch: &Watch) -> Result<Self> {
        let mut record = Self::without_ids(solution, None, 0);
        Descent::new(&record.solution, watch).place(&mut record).map(|()| record)
    }

    /// Becomes a copy of `other`, reusing its allocation if it can.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.solution.copy_from(&other.solution);
        (self.id, self.parent_id) = (other.id, other.parent_id);
        (self.move_id, self.depth) = (other.move_id, other.depth);
    }
}

impl From<Solution> for Record {
    fn from(solution: Solution) -> Self {
        let mut record = Self::without_ids(solution, None, 0);
        unwrap_unlimited(Descent::unlimited(&record.solution).place(&mut record));
        record
    }
}

/// The fields of a record in JSON and CSV, in order. Only a plain solution has `target`.
#[rustfmt::skip]
pub(crate) const FIELD_NAMES: [&str; 12] = [
    "id", "k", "n", "parent_id", "move_id", "is_distinct", "is_trivial", "max_denominator", "depth",
    "multiplicities", "denominators", "target",
];

impl Solution {
    /// The priority reduction and its move. The root has none, nor has a plain solution.
    ///
    /// Outside the paper's family, it may have as many terms as this solution, or more. With many
    /// bases or a huge k, one carry can be a hard search, and this call has no limit.
    pub fn parent(&self) -> Option<(Move, Self)> {
        let mut descent = Descent::unlimited(self);
        Some((unwrap_unlimited(descent.step())?, descent.current))
    }

    /// The number of moves to the parent in a catalogue of `scope`, and that parent.
    ///
    /// In the paper's family that is the priority reduction. In others it is the first solution
    /// on the way to the root that has fewer terms and lies in the scope.
    pub fn parent_within(&self, scope: &Scope) -> Option<(u32, Self)> {
        unwrap_unlimited(Descent::unlimited(self).into_parent(scope))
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
        unwrap_unlimited(Descent::unlimited(self).go_to_root())
    }

    /// The chain of priority expansions from the root to this solution, both included.
    ///
    /// The chain is made as it is read, so a long one takes little memory.
    pub fn ancestry(&self) -> impl Iterator<Item = Record> + use<> {
        unwrap_unlimited(Descent::unlimited(self).ancestry()).map(unwrap_unlimited)
    }

    /// Whether [`children`](Self::children) leaves one out for having too many terms.
    pub(crate) fn has_children_past_limit(&self) -> bool {
        self.child_nodes(u32::MAX).iter().any(|child| child.n > MAX_TERMS)
    }

    fn child_nodes(&self, max_n: u32) -> Vec<Node> {
        let Form::Array(k, rows) = self.form() else { return Vec::new() };
        Node::of(rows, 0).children(&Moves::new(*k), max_n).collect()
    }

    /// Whether the solution is distinct if `scope` asks for that, and within its bound.
    pub(crate) fn lies_in(&self, scope: &Scope) -> bool {
        let is_within = |bound: &Bound| match self.form() {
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

/// A descent checks whether it has been interrupted once in this many moves.
const MOVES_PER_CHECK: u32 = 256;

/// A cursor that moves from a solution to the root, one priority reduction at a time.
#[derive(Clone, Debug)]
pub(crate) struct Descent {
    rules: Rules,
    current: Solution,
    effort: Effort,
    /// The number of moves undone since the start.
    moves: u32,
}

/// How the solutions of one family and k are reduced.
#[derive(Clone, Debug)]
enum Rules {
    Paper(Moves),
    General(Reducer),
    /// A plain solution (of a set, or with a target other than 1) is a root with no children.
    None,
}

impl Descent {
    /// Starts at `solution`. Steps fail once `watch` is stopped, or their searches pass the limit.
    pub fn new(solution: &Solution, watch: &Watch) -> Self {
        Self::with_effort(solution, Effort::limited(watch))
    }

    /// Starts a descent with no limit and no watch, for the library's calls that cannot fail.
    pub fn unlimited(solution: &Solution) -> Self {
        Self::with_effort(solution, Effort::default())
    }

    fn with_effort(solution: &Solution, effort: Effort) -> Self {
        let rules = match solution.form() {
            Form::Array(k, _) => Rules::Paper(Moves::new(*k)),
            Form::Terms(bases, _) => Rules::General(Reducer::new(*bases)),
            Form::Plain(_) => Rules::None,
        };
        Self { rules, current: solution.clone(), effort, moves: 0 }
    }

    /// Starts again from `solution`, with a fresh limit on effort, and reuses the buffers.
    pub fn restart(&mut self, solution: &Solution) {
        if self.current.family() != solution.family() {
            *self = Self::with_effort(solution, self.effort.clone());
        }
        self.current.copy_from(solution);
        self.effort.reset();
        self.moves = 0;
    }

    pub fn current(&self) -> &Solution {
        &self.current
    }

    /// Applies one priority reduction and returns its move, or `None` at the root.
    #[inline]
    pub fn step(&mut self) -> Result<Option<Move>> {
        let move_id = match (&mut self.rules, &mut self.current.0) {
            (Rules::Paper(moves), Form::Array(_, rows)) => moves.reduce(rows).map(|step| step.id),
            (Rules::General(reducer), Form::Terms(_, terms)) => {
                reducer.reduce(terms, &mut self.effort)?
            }
            (Rules::None, _) => None,
            _ => unreachable!("the rules are made for the solution's form"),
        };
        self.moves += u32::from(move_id.is_some());
        if self.moves.is_multiple_of(MOVES_PER_CHECK) {
            self.effort.check()?;
        }
        Ok(move_id)
    }

    /// Goes to the parent in `scope`, if any, and returns the first move and the number of moves.
    pub fn go_to_parent(&mut self, scope: &Scope) -> Result<Option<(Move, u32)>> {
        let (n, before) = (self.current.n(), self.moves);
        let Some(first) = self.step()? else { return Ok(None) };
        // The paper's family needs just one step: a file keeps ancestors outside its scope too.
        while matches!(self.rules, Rules::General(_))
            && !(self.current.n() < n && self.current.lies_in(scope))
            && self.step()?.is_some()
        {}
        Ok(Some((first, self.moves - before)))
    }

    /// The number of moves to the parent in `scope`, and that parent. `None` at the root.
    pub fn into_parent(mut self, scope: &Scope) -> Result<Option<(u32, Solution)>> {
        Ok(self.go_to_parent(scope)?.map(|(_, moves)| (moves, self.current)))
    }

    /// Goes to the root, and returns the number of moves that this took.
    pub fn go_to_root(&mut self) -> Result<u32> {
        let before = self.moves;
        while self.step()?.is_some() {}
        Ok(self.moves - before)
    }

    /// Sets the move and the depth of `record`, by descending from its solution.
    pub fn place(&mut self, record: &mut Record) -> Result<()> {
        self.restart(&record.solution);
        record.move_id = self.step()?;
        record.depth = self.moves + self.go_to_root()?;
        Ok(())
    }

    /// The chain from the root to the current solution, both included, made as it is read.
    pub fn ancestry(mut self) -> Result<impl Iterator<Item = Result<Record>> + use<>> {
        // Reduction runs towards the root, and the chain runs away from it. To reverse it in little
        // memory, keep a checkpoint about every √depth moves, and replay them from last to first.
        let depth = self.clone().go_to_root()?;
        let stretch = depth.isqrt().max(16) as usize;
        let mut checkpoints = Vec::new();
        for depth in (0..=depth).rev().step_by(stretch) {
            checkpoints.push((self.clone(), depth));
            (0..stretch).try_for_each(|_| self.step().map(drop))?;
        }
        Ok(checkpoints.into_iter().rev().flat_map(move |(mut descent, depth)| {
            let steps = (0..=depth).rev().take(stretch).map(|depth| {
                let solution = descent.current.clone();
                Ok(Record::without_ids(solution, descent.step()?, depth))
            });
            match steps.collect::<Result<Vec<Record>>>() {
                Ok(steps) => steps.into_iter().rev().map(Ok).collect(),
                Err(error) => vec![Err(error)],
            }
        }))
    }
}

/// Unwraps the result of an [unlimited](Descent::unlimited) descent, which cannot fail.
pub(crate) fn unwrap_unlimited<T>(outcome: Result<T>) -> T {
    outcome.expect("a descent with no limit and no watch cannot fail")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Error;

    #[test]
    fn a_descent_ends_with_its_watch_within_a_carry_and_between_moves() {
        let watch = Watch::default();
        watch.stop();
        let hard = include_str!("../../tests/data/hard-carries.tsv").lines().last().unwrap();
        let family = "2^a 3^b 5^c 7^d 641724301^e".parse().unwrap();
        let hard = Solution::parse_in(&family, hard.rsplit('\t').next().unwrap(), None).unwrap();
        assert!(matches!(Descent::new(&hard, &watch).step(), Err(Error::Interrupted)));
        let long = Solution::parse_in(&"2^a".parse().unwrap(), "1024/1024", None).unwrap();
        assert!(matches!(Descent::new(&long, &watch).go_to_root(), Err(Error::Interrupted)));
    }
}
