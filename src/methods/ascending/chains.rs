//! Puts the nodes of an ascending diagram together, from the last terms back.
//!
//! The ways to finish one remainder form a chain of nodes, by ascending first term. A path that
//! comes to it by some term joins the chain at the first node that may follow that term.
//!
//! In 2^a 3^b, the remainder 1/2 has two ways to finish with two terms, and so two nodes:
//!
//! ```text
//! A: take 3, then 6  ──skip──▶  B: take 4, then 4  ──skip──▶  dead
//! ```
//!
//! The path 1/2 joins this chain at A. The path 1/4 + 1/4 leaves the same remainder, but may not go
//! back to 3, so it joins at B. Both share the nodes from there on.
//!
//! A count needs only the number of ways on from each node at which a path can join: here 2 for A
//! and 1 for B. So [`Linker::forget`] copies those nodes, with their counts, over all the nodes that
//! were made for them. The copies keep their `skip` links, by which a path finds its place.

use std::cmp::Ordering;

use hashbrown::HashMap;

use super::ladder::Rung;
use super::last_terms::Completion;
use super::layer::State;
use super::remainder::{Arithmetic, Lanes};
use crate::family::{Advised, Term};
use crate::methods::atoms::Atoms;
use crate::methods::constraints::Conditions;
use crate::methods::diagram::{Diagram, Link, Node, ONE_TERMINAL, Roots, ZERO_TERMINAL};
use crate::runtime::{Reservation, Watch, bytes_of};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chain {
    pub head: Link,
    /// None of its ways starts below this rung.
    lowest_rung: u32,
}

pub(super) struct Linker<const N: usize> {
    diagram: Diagram,
    /// By key.
    terms: Vec<Term>,
    conditions: Conditions,
    atoms: Atoms,
    /// `None` for a denominator that may not be taken.
    keys: HashMap<Lanes<N>, Option<u32>>,
    keys_of_rungs: Vec<u32>,
    /// By key: whether the term may repeat, and the node that ends with it, once there is one.
    known: Vec<(bool, Link)>,
    /// Where only counts are wanted, the ways on from each node, as far as they are worked out.
    ways: Option<(Vec<u128>, Reservation)>,
}

impl<const N: usize> Linker<N> {
    pub fn new(conditions: &Conditions, only_counts: bool, watch: &Watch) -> Advised<Self> {
        let reservation = watch.reserve(0.0, "counting")?;
        Ok(Self {
            diagram: Diagram::empty(watch)?,
            terms: Vec::new(),
            conditions: conditions.clone(),
            atoms: Atoms::new(conditions.bases),
            keys: HashMap::new(),
            keys_of_rungs: Vec::new(),
            known: Vec::new(),
            ways: only_counts.then(|| (vec![0, 1], reservation)),
        })
    }

    /// The key of a product of the atoms, if it may be taken.
    #[inline]
    pub fn key(&mut self, x: &Lanes<N>) -> Option<u32> {
        *self.keys.entry(*x).or_insert_with(|| {
            let term = self.atoms.term(&Arithmetic::powers(x))?;
            let spare = Some(self.conditions.spare(&term)).filter(|&spare| spare > 0)?;
            self.terms.push(term);
            self.known.push((spare > 1, ZERO_TERMINAL));
            Some(self.known.len() as u32 - 1)
        })
    }

    /// Gives keys to the rungs that are new.
    pub fn learn(&mut self, rungs: &[Rung<N>]) {
        for rung in &rungs[self.keys_of_rungs.len()..] {
            let key = self.key(&rung.exponents);
            self.keys_of_rungs.push(key.expect("the ladder lists only what may be taken"));
        }
    }

    pub fn compare(&self, a: u32, b: u32) -> Ordering {
        self.conditions.bases.compare(&self.terms[a as usize], &self.terms[b as usize])
    }

    pub fn node_count(&self) -> usize {
        self.diagram.nodes.len()
    }

    /// Takes the nodes out, with a root for each n.
    pub fn take_diagram(&mut self, roots: Vec<(u32, Link)>, watch: &Watch) -> Advised<Diagram> {
        let mut diagram = std::mem::replace(&mut self.diagram, Diagram::empty(watch)?);
        diagram.denominators =
            self.terms.iter().map(|term| self.conditions.bases.denominator(term)).collect();
        diagram.roots = Roots::ByN(roots);
        Ok(diagram)
    }

    /// The chain whose one way is this last term.
    pub fn last(&mut self, key: u32) -> Advised<Chain> {
        if self.known[key as usize].1 == ZERO_TERMINAL {
            self.known[key as usize].1 = self.diagram.push(key, ONE_TERMINAL, ZERO_TERMINAL)?;
        }
        Ok(Chain { head: self.known[key as usize].1, lowest_rung: 0 })
    }

    /// Puts a term, followed by what `rest` allows after it, before the larger ones of `chain`.
    #[inline]
    pub fn prepend(&mut self, key: u32, mut rest: Link, chain: Link) -> Advised<Link> {
        let repeats = self.known[key as usize].0;
        while rest > ONE_TERMINAL {
            let node = self.diagram.nodes[rest as usize];
            if (repeats && node.key == key) || self.compare(node.key, key).is_gt() {
                break;
            }
            rest = node.skip;
        }
        self.diagram.push(key, rest, chain)
    }

    /// The same for a rung, which seldom needs a look at the nodes of `rest`.
    #[inline]
    pub fn prepend_rung(&mut self, rung: u32, rest: Chain, chain: &mut Chain) -> Advised<()> {
        if rest.head != ZERO_TERMINAL {
            let key = self.keys_of_rungs[rung as usize];
            let head = match rung < rest.lowest_rung {
                true => self.diagram.push(key, rest.head, chain.head)?,
                false => self.prepend(key, rest.head, chain.head)?,
            };
            *chain = Chain { head, lowest_rung: rung };
        }
        Ok(())
    }

    /// The ways on from each node, if only counts are wanted.
    pub fn ways(&mut self) -> Advised<Option<&[u128]>> {
        let (Some((ways, reservation)), nodes) = (&mut self.ways, &self.diagram.nodes) else {
            return Ok(None);
        };
        reservation.resize((nodes.len().max(ways.capacity()) * size_of::<u128>()) as f64)?;
        ways.reserve_exact(nodes.len() - ways.len());
        for node in &nodes[ways.len()..] {
            ways.push(ways[node.take as usize].saturating_add(ways[node.skip as usize]));
        }
        Ok(Some(ways))
    }

    /// If only counts are wanted, drops the nodes from `start` on. Of the chains of the `kept`
    /// states, the joints stay: the nodes up to the first that even the latest path may take.
    pub fn forget(
        &mut self,
        start: usize,
        kept: impl Iterator<Item = usize>,
        (states, chains): (&[State<N>], &mut [Chain]),
    ) -> Advised<()> {
        self.ways()?;
        let Some((ways, _)) = &self.ways else { return Ok(()) };
        let (mut nodes, mut counts, mut joints) = (Vec::new(), Vec::new(), Vec::new());
        for state in kept {
            let latest = self.keys_of_rungs.get(states[state].latest as usize);
            let mut link = std::mem::take(&mut chains[state].head);
            while link != ZERO_TERMINAL {
                let node = self.diagram.nodes[link as usize];
                joints.push((node.key, ways[link as usize]));
                let is_last = latest.is_some_and(|&key| self.compare(node.key, key).is_ge());
                link = if is_last { ZERO_TERMINAL } else { node.skip };
            }
            // From the end of the chain, since a node links only to earlier ones.
            while let Some((key, count)) = joints.pop() {
                let head = (start + nodes.len()) as Link;
                let skip = std::mem::replace(&mut chains[state].head, head);
                nodes.push(Node { key, take: ONE_TERMINAL, skip });
                counts.push(count);
            }
        }
        self.diagram.nodes.splice(start.., nodes);
        if let Some((ways, _)) = &mut self.ways {
            ways.splice(start.., counts);
        }
        self.forget_last_nodes();
        Ok(())
    }

    /// Some of them may have been dropped.
    fn forget_last_nodes(&mut self) {
        self.known.iter_mut().for_each(|(_, last)| *last = ZERO_TERMINAL);
    }

    /// Drops the nodes from `start` on, and gives their memory back.
    pub fn discard(&mut self, start: usize) -> Advised<()> {
        self.diagram.truncate(start)?;
        if let Some((ways, reservation)) = &mut self.ways {
            ways.truncate(start);
            ways.shrink_to_fit();
            reservation.resize(bytes_of(ways))?;
        }
        self.forget_last_nodes();
        Ok(())
    }

    pub fn keeps_only_counts(&self) -> bool {
        self.ways.is_some()
    }

    /// Makes the chains of the states that these endings finish. The nodes of each chain lie side
    /// by side, so that it is quick to follow.
    pub fn link(&mut self, completions: &[Completion<N>], chains: &mut [Chain]) -> Advised<()> {
        let (mut pairs, mut starts) = (Vec::new(), Vec::new());
        for own in completions.chunk_by(|a, b| a.state == b.state) {
            for same_start in own.chunk_by(|a, b| a.rung == b.rung) {
                let keys =
                    |Completion { pair: [y, z], .. }: &Completion<N>| self.key(y).zip(self.key(z));
                pairs.extend(same_start.iter().filter_map(keys));
                starts.push((same_start[0].rung, self.chain_of_pairs(&mut pairs)?));
            }
            let chain = &mut chains[own[0].state as usize];
            for (rung, rest) in starts.drain(..) {
                match rung {
                    Some(rung) => self.prepend_rung(rung, rest, chain)?,
                    None => *chain = rest,
                }
            }
        }
        Ok(())
    }

    /// It leaves `pairs` empty.
    fn chain_of_pairs(&mut self, pairs: &mut Vec<(u32, u32)>) -> Advised<Chain> {
        pairs.sort_unstable_by(|a, b| self.compare(a.0, b.0));
        let mut chain = Chain::default();
        while let Some((y, z)) = pairs.pop() {
            let last = self.last(z)?;
            chain.head = self.prepend(y, last.head, chain.head)?;
        }
        Ok(chain)
    }
}
