//! The part of a diagram that meets a condition on whole paths.
//!
//! Each node is split by what the paths that reach it still owe.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::graph::{Diagram, FIRST_CHOICE, Link, Node, ONE_TERMINAL, Roots, ZERO_TERMINAL};
use crate::family::Advised;
use crate::runtime::Watch;

/// What a search leaves to be done. It only tells terms that may repeat from those that may not.
#[derive(Default)]
pub(crate) struct Demands<'a> {
    /// The denominators that every match has besides its path, ascending, with their copies.
    pub required: Vec<(BigUint, u32)>,
    /// How often a path may take a denominator, where that is limited to 2 or more.
    pub most_copies: BTreeMap<BigUint, u32>,
    /// A kind of denominator of which every path must take one.
    pub needed: Option<IsOfKind<'a>>,
}

type IsOfKind<'a> = Box<dyn Fn(&BigUint) -> bool + 'a>;

impl Demands<'_> {
    /// Whether some of a search's paths may fail them.
    pub fn narrow(&self) -> bool {
        !self.most_copies.is_empty() || self.needed.is_some()
    }

    pub fn required_count(&self) -> u64 {
        self.required.iter().map(|&(_, copies)| u64::from(copies)).sum()
    }
}

impl Diagram {
    /// The matches, from what a search found.
    pub fn restrict(mut self, demands: &Demands, watch: &Watch) -> Advised<Self> {
        self.sort_keys(&demands.required);
        if !demands.narrow() {
            return Ok(self);
        }
        let limits = Vec::from_iter(self.denominators.iter().map(|x| demands.most_copies.get(x)));
        let is_needed = |x| demands.needed.as_ref().is_some_and(|is_of_kind| is_of_kind(x));
        let pays = Vec::from_iter(self.denominators.iter().map(is_needed));
        // A path still owes a needed term, or not, and has taken some copies of the node's own.
        let follow = |node: &Node, (owes, copies): (bool, u32)| {
            let (key, next) = (node.key as usize, &self.nodes[node.take as usize]);
            let is_run = limits[key].is_some() && node.take != ONE_TERMINAL && next.key == node.key;
            let taken = (owes && !pays[key], if is_run { copies + 1 } else { 0 });
            [limits[key].is_none_or(|&most| copies < most).then_some(taken), Some((owes, 0))]
        };
        let at_start = (demands.needed.is_some(), 0);
        let starts = Vec::from_iter(self.roots.links().into_iter().map(|root| (root, at_start)));
        let (mut narrowed, links) = self.split(&starts, follow, (false, 0), watch)?;
        narrowed.roots = match &self.roots {
            Roots::ByN(roots) => live_roots(roots.iter().map(|&(n, _)| n), links),
            Roots::AnyN(_) => Roots::AnyN(links.first().copied().unwrap_or(ZERO_TERMINAL)),
        };
        Ok(narrowed)
    }

    /// The solutions with these numbers of terms, ascending, and a root for each.
    pub fn with_terms(mut self, ns: &[u32], watch: &Watch) -> Advised<Self> {
        let root = match &mut self.roots {
            Roots::AnyN(root) => *root,
            Roots::ByN(roots) => {
                roots.retain(|(n, _)| ns.binary_search(n).is_ok());
                return Ok(self);
            }
        };
        let (spans, required) = (self.spans(), self.required_count());
        let fits = |link: Link, terms: &u32| {
            (spans[link as usize].0..=spans[link as usize].1).contains(terms)
        };
        let follow = |node: &Node, terms: u32| {
            let take = terms.checked_sub(1).filter(|terms| fits(node.take, terms));
            [take, Some(terms).filter(|terms| fits(node.skip, terms))]
        };
        let ns = ns.iter().copied().filter(|&n| u64::from(n) >= required);
        let starts = Vec::from_iter(ns.clone().map(|n| (root, n - required as u32)));
        let (mut narrowed, links) = self.split(&starts, follow, 0, watch)?;
        narrowed.roots = live_roots(ns, links);
        Ok(narrowed)
    }

    /// `follow` gives what a path owes after taking a term and after skipping it, if it may, and
    /// a path must end owing what is `paid`. The links are the new ones of the `starts`.
    fn split<Debt: Copy + Ord>(
        &self,
        starts: &[(Link, Debt)],
        follow: impl Fn(&Node, Debt) -> [Option<Debt>; 2],
        paid: Debt,
        watch: &Watch,
    ) -> Advised<(Self, Vec<Link>)> {
        let fixed = (self.nodes.len() * 2 * size_of::<Vec<Debt>>()) as f64;
        let mut reservation = watch.reserve(fixed, "counting")?;
        let mut parts = vec![Vec::<(Debt, Link)>::new(); self.nodes.len()];
        starts.iter().for_each(|&(link, debt)| parts[link as usize].push((debt, ZERO_TERMINAL)));
        let mut kept = 0;
        for (index, node) in self.choices().rev() {
            watch.check_at(index << 4)?;
            let mut own = std::mem::take(&mut parts[index]);
            kept -= own.len() as isize;
            own.sort_unstable();
            own.dedup();
            own.shrink_to_fit();
            kept += own.len() as isize;
            for &(debt, _) in &own {
                for (link, debt) in [node.take, node.skip].into_iter().zip(follow(node, debt)) {
                    if let Some(debt) = debt.filter(|_| link as usize >= FIRST_CHOICE) {
                        parts[link as usize].push((debt, ZERO_TERMINAL));
                        kept += 1;
                    }
                }
            }
            parts[index] = own;
            reservation.resize(fixed + 1.5 * kept as f64 * size_of::<(Debt, Link)>() as f64)?;
        }
        let new_link = |parts: &[Vec<(Debt, Link)>], link: Link, debt: Option<Debt>| {
            let own = &parts[link as usize];
            match (link, debt) {
                (ZERO_TERMINAL, _) | (_, None) => ZERO_TERMINAL,
                (ONE_TERMINAL, Some(debt)) => Link::from(debt == paid),
                (_, Some(debt)) => own[own.partition_point(|part| part.0 < debt)].1,
            }
        };
        let mut narrowed = Self::empty(watch)?;
        (narrowed.denominators, narrowed.required) =
            (self.denominators.clone(), self.required.clone());
        for (index, node) in self.choices() {
            watch.report_at(index, self.nodes.len())?;
            for part in 0..parts[index].len() {
                let [take, skip] = follow(node, parts[index][part].0);
                let take = new_link(&parts, node.take, take);
                let skip = new_link(&parts, node.skip, skip);
                parts[index][part].1 = narrowed.push(node.key, take, skip)?;
            }
        }
        let links = starts.iter().map(|&(link, debt)| new_link(&parts, link, Some(debt)));
        Ok((narrowed, links.collect()))
    }
}

fn live_roots(ns: impl Iterator<Item = u32>, links: Vec<Link>) -> Roots {
    Roots::ByN(ns.zip(links).filter(|&(_, link)| link != ZERO_TERMINAL).collect())
}
