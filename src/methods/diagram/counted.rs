//! A diagram with the number of ways on from each node, which ranks its solutions.

use num_bigint::BigUint;

use super::graph::{DEAD, DONE, Diagram, Link, Roots};
use crate::family::Advised;
use crate::methods::choices::{Choice, Choices, Taken};
use crate::methods::tally::{Extreme, Tally};
use crate::runtime::{Held, Watch};

#[derive(Debug)]
pub(crate) struct Counted<T> {
    diagram: Diagram,
    roots: Vec<Link>,
    ways: Vec<T>,
    _held: Held,
}

impl<T: Tally> Counted<T> {
    pub fn new(diagram: Diagram, watch: &Watch) -> Advised<Self> {
        let (ways, _held) = diagram.tallies(watch)?;
        Ok(Self { roots: diagram.roots.links(), diagram, ways, _held })
    }

    /// The largest denominator in any of the solutions.
    pub fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        let mut largest = self.diagram.tally::<Extreme<false>>(watch)?;
        self.diagram.required.0.iter().for_each(|&(key, _)| largest.take(key));
        Ok(largest.key().map(|key| self.diagram.denominators[key as usize].clone()))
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
                let first = Some(link).filter(|&link| link != DONE as usize)?;
                while !is_own(nodes[link].key as usize) {
                    link = Some(nodes[link].skip).filter(|&skip| skip != DEAD)? as usize;
                }
                if link != first {
                    rank += self.ways[first] - self.ways[link];
                }
                link = nodes[link].take as usize;
            }
        }
        (link == DONE as usize).then_some(rank)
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
        let skip = Some(node.skip).filter(|&skip| skip != DEAD);
        (link != DONE).then_some(Choice { key: node.key, take: Some(node.take), skip })
    }

    #[inline]
    fn ways(&self, link: Link) -> &T {
        &self.ways[link as usize]
    }

    fn required(&self) -> Taken {
        self.diagram.required.clone()
    }
}
