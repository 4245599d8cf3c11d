//! Puts the nodes of an ascending diagram together, from the last terms back.
//!
//! The ways to finish one remainder form a chain of nodes, by ascending first term. A path that
//! comes to it by some term joins the chain at the first node that may follow that term.

use hashbrown::HashMap;

use super::remainder::{Arithmetic, Lanes};
use crate::advice::Advised;
use crate::counting::conditions::Conditions;
use crate::counting::diagram::graph::{DEAD, DONE, Diagram, Link};
use crate::family::bases::Bases;
use crate::progress::Watch;

pub(super) struct Endings<const N: usize> {
    pub diagram: Diagram,
    bases: Bases,
    /// `None` for a denominator that may not be taken.
    keys: HashMap<Lanes<N>, Option<u32>>,
    /// By key: whether the term may repeat, and the node that ends with it, once there is one.
    known: Vec<(bool, Link)>,
}

impl<const N: usize> Endings<N> {
    pub fn new(bases: Bases, watch: &Watch) -> Advised<Self> {
        Ok(Self { diagram: Diagram::empty(watch)?, bases, keys: HashMap::new(), known: Vec::new() })
    }

    /// The key of a product of the atoms, if it may be taken.
    #[inline]
    pub fn key(
        &mut self,
        x: &Lanes<N>,
        conditions: &Conditions,
        arithmetic: &Arithmetic<N>,
    ) -> Option<u32> {
        *self.keys.entry(*x).or_insert_with(|| {
            let term = arithmetic.atoms.term(&Arithmetic::powers(x))?;
            let spare = Some(conditions.spare(&term)).filter(|&spare| spare > 0)?;
            self.diagram.terms.push(term);
            self.known.push((spare > 1, DEAD));
            Some(self.known.len() as u32 - 1)
        })
    }

    pub fn compare(&self, a: u32, b: u32) -> std::cmp::Ordering {
        self.bases.compare(&self.diagram.terms[a as usize], &self.diagram.terms[b as usize])
    }

    /// The chain whose one way is this last term.
    pub fn last(&mut self, key: u32) -> Advised<Link> {
        if self.known[key as usize].1 == DEAD {
            self.known[key as usize].1 = self.diagram.push(key, DONE, DEAD)?;
        }
        Ok(self.known[key as usize].1)
    }

    /// Puts a term, followed by what `rest` allows after it, before the larger ones of `chain`.
    #[inline]
    pub fn prepend(&mut self, key: u32, mut rest: Link, chain: Link) -> Advised<Link> {
        let repeats = self.known[key as usize].0;
        while rest > DONE {
            let node = self.diagram.nodes[rest as usize];
            if (repeats && node.key == key) || self.compare(node.key, key).is_gt() {
                break;
            }
            rest = node.skip;
        }
        self.diagram.push(key, rest, chain)
    }
}
