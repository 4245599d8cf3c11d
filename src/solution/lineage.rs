//! A solution's place in the tree: its record, and its parent, children and ancestors, by the
//! paper's moves or the general reduction.

use super::representation::{Form, Solution};
use crate::family::{Move, Reducer, Scope};
use crate::paper::{Moves, Node};
use crate::runtime::{Effort, MAX_TERMS, Result, Watch};

/// A solution and its place in the tree. The ids are those of one file, and `None` without one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The row's id in the catalogue.
    pub id: Option<i64>,
    /// The id of its [parent](Solution::parent_within) in the file's scope; `None` at a root.
    pub parent_id: Option<i64>,
    /// The move that its priority reduction undoes; `None` at a root.
    pub move_id: Option<Move>,
    /// The number of moves from the root; 0 for a plain solution, which has no tree.
    pub depth: u32,
    /// The solution itself.
    pub solution: Solution,
}

impl Record {
    /// Becomes a copy of `other`, in the memory that it already has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.solution.copy_from(&other.solution);
        (self.id, self.parent_id) = (other.id, other.parent_id);
        (self.move_id, self.depth) = (other.move_id, other.depth);
    }

    pub(crate) fn without_ids(solution: Solution, move_id: Option<Move>, depth: u32) -> Self {
        Self { id: None, parent_id: None, move_id, depth, solution }
    }
}

/// The fields of a record in JSON and CSV. Only a plain one has the last.
pub(crate) const FIELD_NAMES: [&str; 12] = [
    "id",
    "k",
    "n",
    "parent_id",
    "move_id",
    "is_distinct",
    "is_trivial",
    "max_denominator",
    "depth",
    "multiplicities",
    "denominators",
    "target",
];

/// A long way to the root looks at its watch once in so many moves.
const MOVES_PER_LOOK: u32 = 256;

/// The reduction of one family and k.
#[derive(Clone, Debug)]
enum Rules {
    Paper(Moves),
    General(Reducer),
    /// A plain solution is a root with no children.
    None,
}

/// A solution on its way to the root.
#[derive(Clone, Debug)]
pub(crate) struct Descent {
    rules: Rules,
    current: Solution,
    effort: Effort,
    moves: u32,
}

impl Descent {
    /// Its steps fail once the watch ends, or the carries pass their limit.
    pub fn new(solution: &Solution, watch: &Watch) -> Self {
        Self::with_effort(solution, Effort::limited(watch))
    }

    fn with_effort(solution: &Solution, effort: Effort) -> Self {
        let rules = match solution.form() {
            Form::Array(k, _) => Rules::Paper(Moves::new(*k)),
            Form::Terms(bases, _) => Rules::General(Reducer::new(*bases)),
            Form::Plain(_) => Rules::None,
        };
        Self { rules, current: solution.clone(), effort, moves: 0 }
    }

    /// For the library's calls that cannot fail, and so take as long as it takes.
    pub fn unlimited(solution: &Solution) -> Self {
        Self::with_effort(solution, Effort::default())
    }

    /// Starts again from another solution, in the memory that it already has.
    pub fn restart(&mut self, solution: &Solution) {
        if self.current.family() != solution.family() {
            *self = Self::with_effort(solution, self.effort.clone());
        }
        self.current.copy_from(solution);
        self.effort.renew();
        self.moves = 0;
    }

    pub fn current(&self) -> &Solution {
        &self.current
    }

    /// Undoes one move. The root has none.
    #[inline]
    pub fn step(&mut self) -> Result<Option<Move>> {
        let by = match (&mut self.rules, &mut self.current.0) {
            (Rules::Paper(moves), Form::Array(_, rows)) => moves.reduce(rows).map(|step| step.id),
            (Rules::General(reducer), Form::Terms(_, terms)) => {
                reducer.reduce(terms, &mut self.effort)?
            }
            (Rules::None, _) => None,
            _ => unreachable!("the rules are made for the solution's form"),
        };
        self.moves += u32::from(by.is_some());
        if self.moves.is_multiple_of(MOVES_PER_LOOK) {
            self.effort.check()?;
        }
        Ok(by)
    }

    /// Goes on to the parent in `scope`, and gives the first move and the number of moves.
    pub fn go_to_parent(&mut self, scope: &Scope) -> Result<Option<(Move, u32)>> {
        let (n, before) = (self.current.n(), self.moves);
        let Some(first) = self.step()? else { return Ok(None) };
        // In the paper's family, a file keeps the ancestors that link its solutions.
        while matches!(self.rules, Rules::General(_))
            && !(self.current.n() < n && self.current.lies_in(scope))
            && self.step()?.is_some()
        {}
        Ok(Some((first, self.moves - before)))
    }

    /// The parent in `scope`, and the number of moves to it.
    pub fn into_parent(mut self, scope: &Scope) -> Result<Option<(u32, Solution)>> {
        Ok(self.go_to_parent(scope)?.map(|(_, moves)| (moves, self.current)))
    }

    /// Gives the number of moves that were still to go.
    pub fn go_to_root(&mut self) -> Result<u32> {
        let before = self.moves;
        while self.step()?.is_some() {}
        Ok(self.moves - before)
    }

    /// Sets the move and the depth of a record from its solution.
    pub fn place(&mut self, record: &mut Record) -> Result<()> {
        self.restart(&record.solution);
        record.move_id = self.step()?;
        record.depth = self.moves + self.go_to_root()?;
        Ok(())
    }

    /// The chain from the root to the current solution, both included, made as it is read.
    pub fn ancestry(mut self) -> Result<impl Iterator<Item = Result<Record>> + use<>> {
        // Reducing only goes one way. So keep a start for every stretch, and redo each in turn.
        let depth = self.clone().go_to_root()?;
        let (stretch, mut starts) = (depth.isqrt().max(16) as usize, Vec::new());
        for depth in (0..=depth).rev().step_by(stretch) {
            starts.push((self.clone(), depth));
            (0..stretch).try_for_each(|_| self.step().map(drop))?;
        }
        Ok(starts.into_iter().rev().flat_map(move |(mut descent, depth)| {
            let steps = (0..=depth).rev().take(stretch).map(|depth| {
                let solution = descent.current.clone();
                Ok(Record::without_ids(solution, descent.step()?, depth))
            });
            let steps: Result<Vec<Record>> = steps.collect();
            steps.map_or_else(
                |error| vec![Err(error)],
                |steps| steps.into_iter().rev().map(Ok).collect(),
            )
        }))
    }
}

/// The outcome of an [unlimited](Descent::unlimited) descent.
pub(crate) fn sure<T>(outcome: Result<T>) -> T {
    outcome.expect("a descent with no limit and no watch cannot fail")
}

impl Record {
    /// Finds the move and the depth by reducing.
    pub(crate) fn placed(solution: Solution, watch: &Watch) -> Result<Self> {
        let mut record = Self::without_ids(solution, None, 0);
        Descent::new(&record.solution, watch).place(&mut record).map(|()| record)
    }
}

/// Finds the move and the depth by reducing.
impl From<Solution> for Record {
    fn from(solution: Solution) -> Self {
        let mut record = Self::without_ids(solution, None, 0);
        sure(Descent::unlimited(&record.solution).place(&mut record));
        record
    }
}

impl Solution {
    /// The priority reduction and its move. The root has none, nor has a plain solution.
    ///
    /// Outside the paper's family, it may have as many terms as this solution, or more. With many
    /// bases or a huge k, one carry can be a hard search, and this call has no limit.
    pub fn parent(&self) -> Option<(Move, Self)> {
        let mut descent = Descent::unlimited(self);
        Some((sure(descent.step())?, descent.current))
    }

    /// Its parent in a catalogue of this scope, and the number of moves between the two.
    ///
    /// In the paper's family that is the priority reduction. In others it is the first solution
    /// on the way to the root that has fewer terms and lies in the scope.
    pub fn parent_within(&self, scope: &Scope) -> Option<(u32, Self)> {
        sure(Descent::unlimited(self).into_parent(scope))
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
        sure(Descent::unlimited(self).go_to_root())
    }

    /// The chain of priority expansions from the root to this solution, both included.
    ///
    /// The chain is made as it is read, so a long one takes little memory.
    pub fn ancestry(&self) -> impl Iterator<Item = Record> + use<> {
        sure(Descent::unlimited(self).ancestry()).map(sure)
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
        let is_within = |bound: &crate::family::Bound| match self.form() {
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
