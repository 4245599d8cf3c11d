//! Counts and other tallies of the solutions in a diagram, and a diagram with the tally of each
//! node, which ranks its solutions.

use num_bigint::BigUint;

use super::graph::{Diagram, FIRST_CHOICE, Link, ONE_TERMINAL, Roots, ZERO_TERMINAL};
use crate::family::Advised;
use crate::methods::choices::{Choice, Choices, Taken};
use crate::methods::tally::{Extreme, Tally, Wide};
use crate::runtime::{Reservation, Steps, Watch};

/// The fewest and the most terms on a path.
pub(super) type Span = (u32, u32);

impl Diagram {
    /// The tally of the ways on from each node.
    pub(super) fn tallies<T: Tally>(&self, watch: &Watch) -> Advised<(Vec<T>, Reservation)> {
        let reservation =
            watch.reserve(self.nodes.len() as f64 * self.bytes_of_one::<T>(), "counting")?;
        let mut tallies = Vec::with_capacity(self.nodes.len());
        tallies.extend([T::default(), T::finished()]);
        for (index, node) in self.choices() {
            watch.check_at(index)?;
            let mut tally = tallies[node.take as usize].clone();
            tally.take(node.key);
            tally.merge(&tallies[node.skip as usize]);
            tallies.push(tally);
        }
        Ok((tallies, reservation))
    }

    /// A diagram within the budget has counts of a few bits for each of its terms, and rarely
    /// of more than a few hundred.
    fn bytes_of_one<T: Tally>(&self) -> f64 {
        T::bytes(self.denominators.len().min(1000) as f64 + 128.0)
    }

    pub(super) fn spans(&self) -> Vec<Span> {
        let mut spans = vec![(u32::MAX, 0), (0, 0)];
        for (_, node) in self.choices() {
            let (take, skip) = (spans[node.take as usize], spans[node.skip as usize]);
            spans.push((skip.0.min(take.0 + 1), skip.1.max(take.1 + 1)));
        }
        spans
    }

    /// The most terms in a solution, or 0 if there is none.
    pub fn most_terms(&self) -> u64 {
        let spans = self.spans();
        let terms = |root: Link| u64::from(spans[root as usize].1) + self.required_count();
        self.roots.links().into_iter().map(terms).max().unwrap_or(0)
    }

    /// The fewest terms in a solution, if there is one.
    pub fn fewest_terms(&self) -> Option<u64> {
        let spans = self.spans();
        let terms = |root: Link| u64::from(spans[root as usize].0) + self.required_count();
        self.roots.links().into_iter().map(terms).min()
    }

    /// The first of some ascending n that has a solution.
    pub fn first_n(&self, ns: &[u32], watch: &Watch) -> Advised<Option<u32>> {
        let has_solution = self.by_n::<bool>(ns.last().copied().unwrap_or(0), watch)?;
        Ok(ns.iter().copied().find(|&n| has_solution[n as usize - 1]))
    }

    /// The number of solutions.
    pub fn total(&self, watch: &Watch) -> Advised<BigUint> {
        match self.tally::<u128>(watch)? {
            u128::MAX => self.tally(watch),
            total => Ok(total.into()),
        }
    }

    pub(super) fn tally<T: Tally>(&self, watch: &Watch) -> Advised<T> {
        let (tallies, _reservation) = self.tallies::<T>(watch)?;
        let mut all = T::default();
        self.roots.links().into_iter().for_each(|root| all.merge(&tallies[root as usize]));
        Ok(all)
    }

    /// The number of solutions for n = 1, 2, …, `max_n`.
    pub fn counts_by_n(&self, max_n: u32, watch: &Watch) -> Advised<Vec<BigUint>> {
        fn exact<T: Into<BigUint>>(counts: Vec<T>) -> Vec<BigUint> {
            counts.into_iter().map(T::into).collect()
        }
        let bits = match &self.roots {
            Roots::ByN(_) => None,
            // No node that a path comes to has more ways than the root.
            Roots::AnyN(_) => Some(self.total(watch)?.bits()),
        };
        Ok(match bits {
            Some(..=63) => exact(self.by_n::<u64>(max_n, watch)?),
            Some(64..=127) => exact(self.by_n::<u128>(max_n, watch)?),
            Some(128..=255) => exact(self.by_n::<Wide>(max_n, watch)?),
            _ => self.by_n(max_n, watch)?,
        })
    }

    /// The tally of the solutions for n = 1, 2, …, `max_n`.
    pub fn by_n<T: Tally>(&self, max_n: u32, watch: &Watch) -> Advised<Vec<T>> {
        let mut by_n = vec![T::default(); max_n as usize + 1];
        match (&self.roots, u64::from(max_n).checked_sub(self.required_count())) {
            (Roots::AnyN(ZERO_TERMINAL), _) | (_, None) => {}
            (Roots::ByN(roots), _) => {
                let (tallies, _reservation) = self.tallies::<T>(watch)?;
                for &(n, root) in roots.iter().filter(|&&(n, _)| n <= max_n) {
                    by_n[n as usize] = tallies[root as usize].clone();
                }
            }
            (&Roots::AnyN(root), Some(most)) => {
                let (fewest, tallies) = self.by_length(root, most as u32, watch)?;
                let slots = by_n.iter_mut().skip(fewest as usize + self.required_count() as usize);
                slots.zip(tallies).for_each(|(slot, tally)| *slot = tally);
            }
        }
        for &(key, _) in &self.required.0 {
            by_n.iter_mut().for_each(|tally| tally.take(key));
        }
        Ok(by_n.split_off(1))
    }

    /// The fewest terms on a path from `root`, and the tallies from there to `most` terms.
    /// The tallies of a node are kept only until the last node that links to it.
    fn by_length<T: Tally>(&self, root: Link, most: u32, watch: &Watch) -> Advised<(u32, Vec<T>)> {
        let fixed = (self.nodes.len() * (size_of::<(Span, Link, u32, Vec<T>)>())) as f64;
        let mut reservation = watch.reserve(fixed, "counting by n")?;
        let spans = self.spans();
        // The last node to link to each, and the most terms that a path may have from there.
        let mut uses = vec![(ZERO_TERMINAL, 0); self.nodes.len()];
        uses[root as usize] = (Link::MAX, most);
        for (index, node) in self.choices().rev() {
            let (user, room) = uses[index];
            for (link, terms) in [(node.take, 1), (node.skip, 0)] {
                if user != ZERO_TERMINAL && room >= spans[link as usize].0.saturating_add(terms) {
                    let known = &mut uses[link as usize];
                    *known = (known.0.max(index as Link), known.1.max(room - terms));
                }
            }
        }
        let mut tallies = vec![Vec::new(), vec![T::finished()]];
        tallies.resize(self.nodes.len(), Vec::new());
        let (mut kept, mut paid_for) = (0, 0);
        for (index, node) in self.choices().filter(|&(index, _)| uses[index].0 != ZERO_TERMINAL) {
            let (fewest, longest) = spans[index];
            let length = (longest.min(uses[index].1) + 1).saturating_sub(fewest) as usize;
            kept += length;
            if kept > paid_for {
                paid_for = kept + (1 << 16);
                reservation.resize(fixed + paid_for as f64 * self.bytes_of_one::<T>())?;
            }
            watch.report_at(index, self.nodes.len())?;
            watch.spend(length as Steps * 4.0)?;
            let mut own = vec![T::default(); length];
            for (link, terms) in [(node.take as usize, 1), (node.skip as usize, 0)] {
                let offset = spans[link].0.saturating_add(terms) - fewest;
                for (tally, ways) in own.iter_mut().skip(offset as usize).zip(&tallies[link]) {
                    tally.merge(ways);
                    if terms > 0 {
                        tally.take(node.key);
                    }
                }
            }
            tallies[index] = own;
            for link in [node.take as usize, node.skip as usize] {
                if link >= FIRST_CHOICE && uses[link].0 == index as Link {
                    kept -= std::mem::take(&mut tallies[link]).len();
                }
            }
        }
        Ok((spans[root as usize].0, tallies.swap_remove(root as usize)))
    }
}

#[derive(Debug)]
pub(crate) struct Counted<T> {
    diagram: Diagram,
    roots: Vec<Link>,
    ways: Vec<T>,
    _reservation: Reservation,
}

impl<T: Tally> Counted<T> {
    pub fn new(diagram: Diagram, watch: &Watch) -> Advised<Self> {
        let (ways, _reservation) = diagram.tallies(watch)?;
        Ok(Self { roots: diagram.roots.links(), diagram, ways, _reservation })
    }

    /// By key.
    pub fn denominators(&self) -> &[BigUint] {
        &self.diagram.denominators
    }

    /// The n of each root. Each must have one of its own.
    pub fn ns(&self) -> impl Iterator<Item = u32> {
        let Roots::ByN(roots) = &self.diagram.roots else { unreachable!("it was split by n") };
        roots.iter().map(|&(n, _)| n)
    }

    /// The index of the root of the solutions with `n` terms, if they have one of their own.
    pub fn root_for(&self, n: u32) -> Option<usize> {
        let Roots::ByN(roots) = &self.diagram.roots else { return None };
        roots.binary_search_by_key(&n, |&(n, _)| n).ok()
    }
}

impl Counted<u64> {
    /// How many solutions with `n` terms come before one, in a diagram whose paths ascend and
    /// which requires no term. For each of its denominators, ascending, `terms` gives a test of
    /// whether a key is that one's, and its copies.
    #[inline]
    pub fn rank(
        &self,
        n: u32,
        terms: impl Iterator<Item = (impl Fn(usize) -> bool, u32)>,
    ) -> Option<u64> {
        let nodes = &self.diagram.nodes;
        let (mut link, mut rank) = (self.roots[self.root_for(n)?] as usize, 0);
        for (is_own, copies) in terms {
            for _ in 0..copies {
                let first = Some(link).filter(|&link| link != ONE_TERMINAL as usize)?;
                while !is_own(nodes[link].key as usize) {
                    link = Some(nodes[link].skip).filter(|&skip| skip != ZERO_TERMINAL)? as usize;
                }
                if link != first {
                    rank += self.ways[first] - self.ways[link];
                }
                link = nodes[link].take as usize;
            }
        }
        (link == ONE_TERMINAL as usize).then_some(rank)
    }
}

impl<T: Tally> Choices for Counted<T> {
    type Place = Link;
    type Ways = T;

    fn roots(&self) -> &[Link] {
        &self.roots
    }

    #[inline]
    fn choice(&self, link: Link) -> Option<Choice<Link>> {
        let node = self.diagram.nodes[link as usize];
        let skip = Some(node.skip).filter(|&skip| skip != ZERO_TERMINAL);
        (link != ONE_TERMINAL).then_some(Choice { key: node.key, take: Some(node.take), skip })
    }

    #[inline]
    fn ways(&self, link: Link) -> &T {
        &self.ways[link as usize]
    }

    fn required(&self) -> Taken {
        self.diagram.required.clone()
    }

    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        let mut largest = self.diagram.tally::<Extreme<false>>(watch)?;
        self.diagram.required.0.iter().for_each(|&(key, _)| largest.take(key));
        Ok(largest.key().map(|key| self.diagram.denominators[key as usize].clone()))
    }
}
