//! Cuts a diagram down to the solutions that meet a condition on the whole path, such as "has
//! exactly 5 terms" or "takes 1/6 at most twice".
//!
//! Deleting nodes cannot do that, because paths share them: a node may finish one path well and
//! another badly. So the condition is written as an automaton that reads a path's choices, and the
//! result is its product with the diagram. That has a copy of each node for each state in which a
//! path can reach it, and keeps the paths that end in the accepting state.
//!
//! For "exactly 5 terms", the state is the number of terms still to take. It starts at 5, falls by
//! one at each "take", and must end at 0. A node that some paths reach after 2 terms and others
//! after 3 is copied twice, with the states 3 and 2.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::graph::{Diagram, FIRST_CHOICE, Link, Node, ONE_TERMINAL, Roots, ZERO_TERMINAL};
use crate::family::Advised;
use crate::runtime::Watch;

/// The conditions of a question that a search does not enforce, and [`Diagram::restrict`] applies
/// afterwards. A search only tells terms that may repeat from those that may not.
#[derive(Default)]
pub(crate) struct Demands<'a> {
    /// The denominators that every match has besides its path, ascending, with their copies.
    pub required: Vec<(BigUint, u32)>,
    /// The most copies that a path may take of each denominator whose limit is 2 or more.
    pub most_copies: BTreeMap<BigUint, u32>,
    /// If set, every path must take at least one denominator that passes this test.
    pub needed: Option<IsOfKind<'a>>,
}

type IsOfKind<'a> = Box<dyn Fn(&BigUint) -> bool + 'a>;

impl Demands<'_> {
    /// Whether the demands can rule out a path. Required terms cannot, as they are only added.
    pub fn can_reject_paths(&self) -> bool {
        !self.most_copies.is_empty() || self.needed.is_some()
    }

    pub fn required_count(&self) -> u64 {
        self.required.iter().map(|&(_, copies)| u64::from(copies)).sum()
    }
}

/// The state of the automaton that checks [`Demands`], as a path arrives at a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct DemandState {
    /// Whether the path has still to take a denominator of the needed kind.
    lacks_needed: bool,
    /// The copies already taken of the node's denominator, or 0 if those are not limited.
    copies: u32,
}

impl Diagram {
    /// Turns the diagram that a search found into that of the matches. It adds the required terms,
    /// sorts the keys, and drops the paths that fail `demands`.
    pub fn restrict(mut self, demands: &Demands, watch: &Watch) -> Advised<Self> {
        self.sort_keys(&demands.required);
        if !demands.can_reject_paths() {
            return Ok(self);
        }
        let limits = Vec::from_iter(self.denominators.iter().map(|x| demands.most_copies.get(x)));
        let is_needed = |x| demands.needed.as_ref().is_some_and(|is_of_kind| is_of_kind(x));
        let is_needed_key = Vec::from_iter(self.denominators.iter().map(is_needed));
        let transition = |node: &Node, DemandState { lacks_needed, copies }| {
            let (key, next) = (node.key as usize, &self.nodes[node.take as usize]);
            // The copies of a denominator are consecutive on a path, so one counter serves all.
            let is_run = limits[key].is_some() && node.take != ONE_TERMINAL && next.key == node.key;
            let after_take = DemandState {
                lacks_needed: lacks_needed && !is_needed_key[key],
                copies: if is_run { copies + 1 } else { 0 },
            };
            let may_take = limits[key].is_none_or(|&most| copies < most);
            [may_take.then_some(after_take), Some(DemandState { lacks_needed, copies: 0 })]
        };
        let start = DemandState { lacks_needed: demands.needed.is_some(), copies: 0 };
        let accepting = DemandState { lacks_needed: false, copies: 0 };
        let starts = Vec::from_iter(self.roots.links().into_iter().map(|root| (root, start)));
        let (mut restricted, links) = self.product(&starts, transition, accepting, watch)?;
        restricted.roots = match &self.roots {
            Roots::ByN(roots) => live_roots(roots.iter().map(|&(n, _)| n), links),
            Roots::AnyN(_) => Roots::AnyN(links.first().copied().unwrap_or(ZERO_TERMINAL)),
        };
        Ok(restricted)
    }

    /// Keeps the solutions whose number of terms is in `ns`, which must ascend. The result has a
    /// root for each such n that has a solution.
    pub fn with_terms(mut self, ns: &[u32], watch: &Watch) -> Advised<Self> {
        let root = match &mut self.roots {
            Roots::AnyN(root) => *root,
            Roots::ByN(roots) => {
                roots.retain(|(n, _)| ns.binary_search(n).is_ok());
                return Ok(self);
            }
        };
        let (spans, required) = (self.spans(), self.required_count());
        // The state is the number of terms still to take. A choice is forbidden early if the paths
        // after it are all too long or all too short.
        let fits = |link: Link, terms: &u32| {
            (spans[link as usize].fewest..=spans[link as usize].most).contains(terms)
        };
        let transition = |node: &Node, terms: u32| {
            let take = terms.checked_sub(1).filter(|terms| fits(node.take, terms));
            [take, Some(terms).filter(|terms| fits(node.skip, terms))]
        };
        let ns = ns.iter().copied().filter(|&n| u64::from(n) >= required);
        let starts = Vec::from_iter(ns.clone().map(|n| (root, n - required as u32)));
        let (mut restricted, links) = self.product(&starts, transition, 0, watch)?;
        restricted.roots = live_roots(ns, links);
        Ok(restricted)
    }

    /// Returns the product with an automaton, and the new link of each of `starts`, from which the
    /// caller must set the roots. A start is a root with its initial state.
    ///
    /// `transition` returns the states after a node's "take" and after its "skip", with `None` for
    /// a choice that is forbidden. A path is kept if it ends in the state `accepting`.
    fn product<State: Copy + Ord>(
        &self,
        starts: &[(Link, State)],
        transition: impl Fn(&Node, State) -> [Option<State>; 2],
        accepting: State,
        watch: &Watch,
    ) -> Advised<(Self, Vec<Link>)> {
        let fixed_bytes = (self.nodes.len() * 2 * size_of::<Vec<State>>()) as f64;
        let mut reservation = watch.reserve(fixed_bytes, "counting")?;
        // For each node, the states that reach it, each with the link of its copy once made.
        let mut copies = vec![Vec::<(State, Link)>::new(); self.nodes.len()];
        starts.iter().for_each(|&(link, state)| copies[link as usize].push((state, ZERO_TERMINAL)));
        let mut copy_count = 0;
        // First pass, from the roots down: find the states that reach each node.
        for (index, node) in self.choices().rev() {
            watch.check_at(index << 4)?; // A node counts as 16 iterations.
            let mut of_node = std::mem::take(&mut copies[index]);
            copy_count -= of_node.len() as isize;
            of_node.sort_unstable();
            of_node.dedup();
            of_node.shrink_to_fit();
            copy_count += of_node.len() as isize;
            for &(state, _) in &of_node {
                let children = [node.take, node.skip];
                for (link, state) in children.into_iter().zip(transition(node, state)) {
                    if let Some(state) = state.filter(|_| link as usize >= FIRST_CHOICE) {
                        copies[link as usize].push((state, ZERO_TERMINAL));
                        copy_count += 1;
                    }
                }
            }
            copies[index] = of_node;
            // The factor allows for the spare capacity of the vectors.
            let copy_bytes = 1.5 * copy_count as f64 * size_of::<(State, Link)>() as f64;
            reservation.resize(fixed_bytes + copy_bytes)?;
        }
        let new_link = |copies: &[Vec<(State, Link)>], link: Link, state: Option<State>| {
            let of_node = &copies[link as usize];
            match (link, state) {
                (ZERO_TERMINAL, _) | (_, None) => ZERO_TERMINAL,
                (ONE_TERMINAL, Some(state)) => Link::from(state == accepting),
                (_, Some(state)) => of_node[of_node.partition_point(|&(other, _)| other < state)].1,
            }
        };
        let mut restricted = Self::empty(watch)?;
        restricted.denominators = self.denominators.clone();
        restricted.required = self.required.clone();
        // Second pass, from the terminals up: make the copies. `push` leaves out the dead ends.
        for (index, node) in self.choices() {
            watch.report_at(index, self.nodes.len())?;
            for copy in 0..copies[index].len() {
                let [take, skip] = transition(node, copies[index][copy].0);
                let take = new_link(&copies, node.take, take);
                let skip = new_link(&copies, node.skip, skip);
                copies[index][copy].1 = restricted.push(node.key, take, skip)?;
            }
        }
        let links = starts.iter().map(|&(link, state)| new_link(&copies, link, Some(state)));
        Ok((restricted, links.collect()))
    }
}

/// Pairs each n with its link, and leaves out those that have no solution.
fn live_roots(ns: impl Iterator<Item = u32>, links: Vec<Link>) -> Roots {
    Roots::ByN(ns.zip(links).filter(|&(_, link)| link != ZERO_TERMINAL).collect())
}
