//! Counts the solutions in a decision diagram, in all or by their number n of terms.
//!
//! A *tally* is what is kept of a set of paths: their number, whether there is one, or an extreme
//! denominator. A node's tally is that of its "take" with the term added, merged with that of its
//! "skip", so one pass from the terminals up gives them all. [`TalliedDiagram`] keeps every one.

use num_bigint::BigUint;

use super::graph::{Diagram, FIRST_CHOICE, Link, ONE_TERMINAL, Roots, ZERO_TERMINAL};
use crate::family::Advised;
use crate::methods::choices::{Choice, Choices, Taken};
use crate::methods::tally::{Extreme, Tally, Wide};
use crate::runtime::{Reservation, Steps, Watch};

/// The fewest and the most terms on any of some paths.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub fewest: u32,
    pub most: u32,
}

impl Diagram {
    /// Returns for each node the tally of the paths from it, and the reservation of their memory.
    fn tallies<T: Tally>(&self, watch: &Watch) -> Advised<(Vec<T>, Reservation)> {
        let bytes = self.nodes.len() as f64 * self.bytes_per_tally::<T>();
        let reservation = watch.reserve(bytes, "counting")?;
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

    /// Estimates the memory of one tally. A diagram within the budget has counts of a few bits for
    /// each denominator, and rarely of more than a few hundred.
    fn bytes_per_tally<T: Tally>(&self) -> f64 {
        T::bytes(self.denominators.len().min(1000) as f64 + 128.0)
    }

    /// Returns for each node the span of the paths from it. That of the zero terminal is empty.
    pub(super) fn spans(&self) -> Vec<Span> {
        let mut spans = vec![Span { fewest: u32::MAX, most: 0 }, Span { fewest: 0, most: 0 }];
        for (_, node) in self.choices() {
            let (take, skip) = (spans[node.take as usize], spans[node.skip as usize]);
            let fewest = skip.fewest.min(take.fewest + 1);
            spans.push(Span { fewest, most: skip.most.max(take.most + 1) });
        }
        spans
    }

    /// The most terms in a solution, or 0 if there is none.
    pub fn most_terms(&self) -> u64 {
        let spans = self.spans();
        let terms = |root: Link| u64::from(spans[root as usize].most) + self.required_count();
        self.roots.links().into_iter().map(terms).max().unwrap_or(0)
    }

    pub fn fewest_terms(&self) -> Option<u64> {
        let spans = self.spans();
        let terms = |root: Link| u64::from(spans[root as usize].fewest) + self.required_count();
        self.roots.links().into_iter().map(terms).min()
    }

    /// Returns the first of `ns`, which must ascend, that has a solution.
    pub fn first_n(&self, ns: &[u32], watch: &Watch) -> Advised<Option<u32>> {
        let has_solution = self.by_n::<bool>(ns.last().copied().unwrap_or(0), watch)?;
        Ok(ns.iter().copied().find(|&n| has_solution[n as usize - 1]))
    }

    /// The number of solutions. It is counted in `u128`, and again in big integers if that is full.
    pub fn total(&self, watch: &Watch) -> Advised<BigUint> {
        match self.tally::<u128>(watch)? {
            u128::MAX => self.tally(watch),
            total => Ok(total.into()),
        }
    }

    /// Returns the tally of all the paths, without the required terms.
    fn tally<T: Tally>(&self, watch: &Watch) -> Advised<T> {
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

    /// Returns the fewest terms on a path from `root`, and a tally for each number of terms from
    /// that up to `most` or the longest path. A node's tallies are freed after its last parent.
    fn by_length<T: Tally>(&self, root: Link, most: u32, watch: &Watch) -> Advised<(u32, Vec<T>)> {
        let fixed_bytes = (self.nodes.len() * (size_of::<(Span, Use, Vec<T>)>())) as f64;
        let mut reservation = watch.reserve(fixed_bytes, "counting by n")?;
        let spans = self.spans();
        let mut uses = vec![Use { last_parent: ZERO_TERMINAL, most_terms: 0 }; self.nodes.len()];
        uses[root as usize] = Use { last_parent: Link::MAX, most_terms: most };
        // First pass, from the root down: find out which tallies are needed, and until when.
        for (index, node) in self.choices().rev() {
            let Use { last_parent, most_terms: room } = uses[index];
            for (link, terms) in [(node.take, 1), (node.skip, 0)] {
                let fewest = spans[link as usize].fewest.saturating_add(terms);
                if last_parent != ZERO_TERMINAL && room >= fewest {
                    let known = &mut uses[link as usize];
                    known.last_parent = known.last_parent.max(index as Link);
                    known.most_terms = known.most_terms.max(room - terms);
                }
            }
        }
        let mut tallies = vec![Vec::new(), vec![T::finished()]];
        tallies.resize(self.nodes.len(), Vec::new());
        let (mut kept, mut reserved) = (0, 0);
        let is_reached = |index: usize| uses[index].last_parent != ZERO_TERMINAL;
        for (index, node) in self.choices().filter(|&(index, _)| is_reached(index)) {
            let Span { fewest, most: longest } = spans[index];
            let length = (longest.min(uses[index].most_terms) + 1).saturating_sub(fewest) as usize;
            kept += length;
            if kept > reserved {
                reserved = kept + (1 << 16); // Reserve ahead, so as to ask the budget seldom.
                reservation.resize(fixed_bytes + reserved as f64 * self.bytes_per_tally::<T>())?;
            }
            watch.report_at(index, self.nodes.len())?;
            watch.spend(length as Steps * 4.0)?;
            let mut of_node = vec![T::default(); length];
            for (link, terms) in [(node.take as usize, 1), (node.skip as usize, 0)] {
                let offset = spans[link].fewest.saturating_add(terms) - fewest;
                for (tally, ways) in of_node.iter_mut().skip(offset as usize).zip(&tallies[link]) {
                    tally.merge(ways);
                    if terms > 0 {
                        tally.take(node.key);
                    }
                }
            }
            tallies[index] = of_node;
            for link in [node.take as usize, node.skip as usize] {
                if link >= FIRST_CHOICE && uses[link].last_parent == index as Link {
                    kept -= std::mem::take(&mut tallies[link]).len();
                }
            }
        }
        Ok((spans[root as usize].fewest, tallies.swap_remove(root as usize)))
    }
}

/// What the paths from the root need of one node in [`Diagram::by_length`].
#[derive(Clone, Copy)]
struct Use {
    /// The last node that needs this one's tallies, or [`ZERO_TERMINAL`] if none does.
    last_parent: Link,
    /// The most terms that a path may still take from this node.
    most_terms: u32,
}

/// A diagram with the tally of the paths from each node, which is what unranking needs.
#[derive(Debug)]
pub(crate) struct TalliedDiagram<T> {
    diagram: Diagram,
    roots: Vec<Link>,
    ways: Vec<T>,
    _reservation: Reservation,
}

impl<T: Tally> TalliedDiagram<T> {
    pub fn new(diagram: Diagram, watch: &Watch) -> Advised<Self> {
        let (ways, _reservation) = diagram.tallies(watch)?;
        Ok(Self { roots: diagram.roots.links(), diagram, ways, _reservation })
    }

    pub fn denominators(&self) -> &[BigUint] {
        &self.diagram.denominators
    }

    /// Returns the n of each root. Panics unless the diagram has a root for each n.
    pub fn ns(&self) -> impl Iterator<Item = u32> {
        let Roots::ByN(roots) = &self.diagram.roots else { unreachable!("it was split by n") };
        roots.iter().map(|&(n, _)| n)
    }

    /// Returns the index of the root for `n` terms, or `None` if there is no such root.
    pub fn root_for(&self, n: u32) -> Option<usize> {
        let Roots::ByN(roots) = &self.diagram.roots else { return None };
        roots.binary_search_by_key(&n, |&(n, _)| n).ok()
    }
}

impl TalliedDiagram<u64> {
    /// Returns the lexicographic rank of a solution among those with `n` terms, or `None` if it is
    /// not in the diagram. Paths must take ascending denominators, and no term may be required.
    ///
    /// `terms` has an item for each denominator, ascending: a test for its key, and its copies.
    #[inline]
    pub fn rank(
        &self,
        n: u32,
        terms: impl Iterator<Item = (impl Fn(usize) -> bool, u32)>,
    ) -> Option<u64> {
        let nodes = &self.diagram.nodes;
        let (mut link, mut rank) = (self.roots[self.root_for(n)?] as usize, 0);
        for (is_its_key, copies) in terms {
            for _ in 0..copies {
                let first = Some(link).filter(|&link| link != ONE_TERMINAL as usize)?;
                while !is_its_key(nodes[link].key as usize) {
                    link = Some(nodes[link].skip).filter(|&skip| skip != ZERO_TERMINAL)? as usize;
                }
                // The paths that take a smaller denominator, just skipped, all come earlier.
                if link != first {
                    rank += self.ways[first] - self.ways[link];
                }
                link = nodes[link].take as usize;
            }
        }
        (link == ONE_TERMINAL as usize).then_some(rank)
    }
}

impl<T: Tally> Choices for TalliedDiagram<T> {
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
