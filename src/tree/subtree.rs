//! The tree of a filter: its matches, and the ancestors that join them.

use std::collections::HashMap;

use super::kind::Tree;
use crate::family::{Advised, Move, Remedy};
use crate::runtime::{Error, MAX_GATHERED_SOLUTIONS, Result, Watch, grouped};
use crate::solution::{Descent, Record, Solution};
use crate::solve::{Computed, Filter, Matcher, walk};

/// A node counts as so many turns of a tight loop.
const TURNS_A_NODE: usize = 32;

/// A node of a tree that comes depth first.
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
    held_back: Vec<(usize, Record)>,
    visit: V,
    watch: Watch,
    taken: usize,
}

impl<V: FnMut(TreeNode) -> Result<()>> Thinning<V> {
    pub fn new(matcher: Matcher, watch: &Watch, visit: V) -> Self {
        Self { matcher, held_back: Vec::new(), visit, watch: watch.clone(), taken: 0 }
    }

    pub fn take(&mut self, level: usize, record: &Record) -> Result<()> {
        self.taken += 1;
        self.watch.check_at(self.taken * TURNS_A_NODE)?;
        while self.held_back.pop_if(|(last, _)| *last >= level).is_some() {}
        if !self.matcher.admits(record) {
            self.held_back.push((level, record.clone()));
            return Ok(());
        }
        for (level, ancestor) in self.held_back.drain(..) {
            (self.visit)(TreeNode { record: &ancestor, level, is_match: false })?;
        }
        (self.visit)(TreeNode { record, level, is_match: true })
    }
}

/// The tree of a filter from one solution, with no catalogue. The filter's family, k and `below`
/// are not looked at.
#[derive(Debug)]
pub(crate) struct ComputedTree {
    start: Record,
    /// The matches by all conditions but the move, for the start's family and k.
    searched: Computed,
    matcher: Matcher,
    move_id: Option<Move>,
    max_n: u32,
}

impl ComputedTree {
    pub fn new(filter: &Filter, start: &Record, watch: &Watch) -> Advised<Self> {
        let (bases, k) = (start.solution.bases(), start.solution.k());
        let filter =
            filter.clone().family(start.solution.family()).k([]).resolved(Default::default())?;
        let countable = Filter { is_held: false, ..filter.without_tree() }.k([k]);
        let levels = Filter { copies: Default::default(), ..countable.clone() };
        let max_n = Computed::new(&levels, watch)?.questions[0].last_n(watch)?;
        let searched = Computed::new(&countable.n(1..=max_n.max(1)), watch)?;
        if !start.solution.equation().tree().can_be_grown()
            && searched.count()? > MAX_GATHERED_SOLUTIONS.into()
        {
            let why = format!(
                "outside the paper's family a tree with no file is put together from every match \
                 up to n = {max_n}, and those are past the limit of {}",
                grouped(MAX_GATHERED_SOLUTIONS)
            );
            return Err(Error::Limit(why).advising([Remedy::AskForLess]));
        }
        let (matcher, move_id) = (Matcher::new(&filter, &bases), filter.move_id);
        Ok(Self { start: start.clone(), searched, matcher, move_id, max_n })
    }

    /// Visits its nodes depth first.
    pub fn visit(&self, visit: impl FnMut(TreeNode) -> Result<()>) -> Result<()> {
        let mut thinning = Thinning::new(self.matcher.clone(), &self.searched.watch, visit);
        let take = |level, record: &Record| thinning.take(level, record);
        match self.start.solution.equation().tree() {
            Tree::ByMoves => self.walk(take),
            Tree::ByReduction => self.gather(take),
            Tree::Plain => unreachable!("the front ends refuse the tree of a plain solution"),
        }
    }

    /// Walks the paper's tree, past the subtrees in which the named denominators allow no match.
    fn walk(&self, mut take: impl FnMut(usize, &Record) -> Result<()>) -> Result<()> {
        let Computed { questions, watch, .. } = &self.searched;
        let mut matches = walk(&questions[0], self.start.clone(), self.max_n, watch);
        let expansions = matches.walk.pruner().moves.expansions();
        if self.move_id.is_some_and(|by| expansions.iter().all(|expansion| expansion.id() != by)) {
            return Ok(());
        }
        while let Some(node) = matches.next_node() {
            take((node.depth - self.start.depth) as usize, matches.walk.record())?;
        }
        Ok(())
    }

    /// Only the paper's moves can be run backwards, so in other families each match is reduced
    /// until it meets a solution that has its place in the tree.
    fn gather(&self, mut take: impl FnMut(usize, &Record) -> Result<()>) -> Result<()> {
        let (Computed { filter, watch, .. }, start) = (&self.searched, &self.start.solution);
        let is_listed = Matcher::new(filter, &start.bases());
        let mut children = HashMap::<Solution, Vec<Record>>::new();
        let (mut solutions, mut descent) = (self.searched.solutions()?, Descent::new(start, watch));
        while let Some(record) = solutions.advance_unplaced()? {
            let mut unplaced = Some(record.clone());
            while let Some(mut record) = unplaced.filter(|record| record.solution.n() > start.n()) {
                watch.check()?;
                descent.place(&mut record)?;
                descent.restart(&record.solution);
                descent.go_to_parent(&filter.scope)?;
                let parent = Record::without_ids(descent.current().clone(), None, 0);
                let siblings = children.entry(parent.solution.clone()).or_default();
                unplaced = Some(parent).filter(|up| siblings.is_empty() && !is_listed.admits(up));
                siblings.push(record);
            }
        }
        let first = Record::without_ids(start.clone(), self.start.move_id, self.start.depth);
        let mut pending = vec![(0, first)];
        while let Some((level, record)) = pending.pop() {
            take(level, &record)?;
            // In the order of a catalogue's tree: most terms first, then by denominators.
            let mut next = children.remove(&record.solution).unwrap_or_default();
            next.sort_by_cached_key(|child| {
                (u32::MAX - child.solution.n(), child.solution.denominators())
            });
            pending.extend(next.into_iter().rev().map(|child| (level + 1, child)));
        }
        Ok(())
    }
}
