//! Yields the tree of a filter, depth first: its matches, and the ancestors that join them.
//!
//! [`Thinning`] drops the nodes of a subtree that lead to no match. A catalogue feeds it stored
//! rows. With no catalogue, [`ComputedTree`] feeds it nodes that are computed.

use std::collections::HashMap;

use super::kind::Tree;
use crate::family::{Advised, Move, Remedy};
use crate::runtime::{Error, MAX_GATHERED_SOLUTIONS, Result, Watch, grouped};
use crate::solution::{Descent, Record, Solution};
use crate::solve::{Computed, Filter, Matcher, walk};

/// The cost of a node, in the loop iterations that [`Watch::check_at`] counts.
const ITERATIONS_PER_NODE: usize = 32;

/// A node as a depth-first visitor receives it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TreeNode<'a> {
    pub record: &'a Record,
    /// The number of edges up to the first node. An edge may stand for several moves.
    pub level: usize,
    /// False for an ancestor that only joins matches.
    pub is_match: bool,
}

/// Takes the nodes of a subtree depth first, and passes on the matches and their ancestors.
pub(crate) struct Thinning<V> {
    matcher: Matcher,
    /// The ancestors of the next node that have not been passed on, with their levels.
    pending_ancestors: Vec<(usize, Record)>,
    visit: V,
    watch: Watch,
    nodes_seen: usize,
}

impl<V: FnMut(TreeNode) -> Result<()>> Thinning<V> {
    pub fn new(matcher: Matcher, watch: &Watch, visit: V) -> Self {
        Self { matcher, pending_ancestors: Vec::new(), visit, watch: watch.clone(), nodes_seen: 0 }
    }

    /// Takes the next node, which lies `level` edges under the first. A node that is no match is
    /// held back until a match turns up under it.
    pub fn take(&mut self, level: usize, record: &Record) -> Result<()> {
        self.nodes_seen += 1;
        self.watch.check_at(self.nodes_seen * ITERATIONS_PER_NODE)?;
        while self.pending_ancestors.pop_if(|(last, _)| *last >= level).is_some() {}
        if !self.matcher.admits(record) {
            self.pending_ancestors.push((level, record.clone()));
            return Ok(());
        }
        for (level, ancestor) in self.pending_ancestors.drain(..) {
            (self.visit)(TreeNode { record: &ancestor, level, is_match: false })?;
        }
        (self.visit)(TreeNode { record, level, is_match: true })
    }
}

/// The tree of a filter under one solution, computed with no catalogue. The family and k are those
/// of that solution; the filter's own, and its `below`, are ignored.
#[derive(Debug)]
pub(crate) struct ComputedTree {
    start: Record,
    /// The search for what meets every condition but the move, which `matcher` tests afterwards.
    search: Computed,
    matcher: Matcher,
    move_id: Option<Move>,
    max_n: u32,
}

impl ComputedTree {
    pub fn new(filter: &Filter, start: &Record, watch: &Watch) -> Advised<Self> {
        let (bases, k) = (start.solution.bases(), start.solution.k());
        let filter =
            filter.clone().family(start.solution.family()).k([]).resolved(Default::default())?;
        // Counting knows nothing of moves, of ancestors, or of what a file holds.
        let countable = Filter { keeps_to_file: false, ..filter.without_tree() }.k([k]);
        let any_copies = Filter { copies: Default::default(), ..countable.clone() };
        let max_n = Computed::new(&any_copies, watch)?.questions[0].last_n(watch)?;
        let search = Computed::new(&countable.n(1..=max_n.max(1)), watch)?;
        if !start.solution.equation().tree().can_be_grown()
            && search.count()? > MAX_GATHERED_SOLUTIONS.into()
        {
            let why = format!(
                "outside the paper's family a tree with no file is put together from every match \
                 up to n = {max_n}, and those are past the limit of {}",
                grouped(MAX_GATHERED_SOLUTIONS)
            );
            return Err(Error::Limit(why).advising([Remedy::AskForLess]));
        }
        let (matcher, move_id) = (Matcher::new(&filter, &bases), filter.move_id);
        Ok(Self { start: start.clone(), search, matcher, move_id, max_n })
    }

    /// Visits the matches and their ancestors, depth first.
    pub fn visit(&self, visit: impl FnMut(TreeNode) -> Result<()>) -> Result<()> {
        let mut thinning = Thinning::new(self.matcher.clone(), &self.search.watch, visit);
        let take = |level, record: &Record| thinning.take(level, record);
        match self.start.solution.equation().tree() {
            Tree::ByMoves => self.walk(take),
            Tree::ByReduction => self.gather(take),
            Tree::Plain => unreachable!("the front ends refuse the tree of a plain solution"),
        }
    }

    /// Walks the tree of 2^a k^b, skipping subtrees where required or forbidden terms bar a match.
    fn walk(&self, mut take: impl FnMut(usize, &Record) -> Result<()>) -> Result<()> {
        let Computed { questions, watch, .. } = &self.search;
        let mut matches = walk(&questions[0], self.start.clone(), self.max_n, watch);
        let expansions = matches.walk.pruner().moves.expansions();
        // Nothing matches if the filter names a move that this k never uses.
        if self.move_id.is_some_and(|by| expansions.iter().all(|expansion| expansion.id() != by)) {
            return Ok(());
        }
        while let Some(node) = matches.next_node() {
            take((node.depth - self.start.depth) as usize, matches.walk.record())?;
        }
        Ok(())
    }

    /// Builds a tree by reduction, whose children cannot be computed, from the bottom up. Each
    /// listed solution is reduced until it meets one that is accounted for. Then visits the tree.
    fn gather(&self, mut take: impl FnMut(usize, &Record) -> Result<()>) -> Result<()> {
        let Computed { filter, watch, .. } = &self.search;
        let start = &self.start.solution;
        let listed = Matcher::new(filter, &start.bases());
        let mut children = HashMap::<Solution, Vec<Record>>::new();
        let mut solutions = self.search.solutions()?;
        let mut descent = Descent::new(start, watch);
        while let Some(record) = solutions.advance_unplaced()? {
            let mut unplaced = Some(record.clone());
            while let Some(mut record) = unplaced.filter(|record| record.solution.n() > start.n()) {
                watch.check()?;
                descent.place(&mut record)?;
                descent.restart(&record.solution);
                descent.go_to_parent(&filter.scope)?;
                let parent = Record::without_ids(descent.current().clone(), None, 0);
                let siblings = children.entry(parent.solution.clone()).or_default();
                // Climb on, unless the parent has been met before or is listed in its own right.
                unplaced = Some(parent).filter(|up| siblings.is_empty() && !listed.admits(up));
                siblings.push(record);
            }
        }
        let first = Record::without_ids(start.clone(), self.start.move_id, self.start.depth);
        let mut pending = vec![(0, first)];
        while let Some((level, record)) = pending.pop() {
            take(level, &record)?;
            // In the order of a catalogue's tree: most terms first, then by denominators.
            let mut siblings = children.remove(&record.solution).unwrap_or_default();
            siblings.sort_by_cached_key(|child| {
                (u32::MAX - child.solution.n(), child.solution.denominators())
            });
            pending.extend(siblings.into_iter().rev().map(|child| (level + 1, child)));
        }
        Ok(())
    }
}
