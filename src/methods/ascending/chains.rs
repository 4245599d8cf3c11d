//! Builds the nodes of the ascending search's decision diagram, from the last terms back.
//!
//! The ways to finish one remainder form a *chain* of nodes along `skip` links, by ascending first
//! term. A path that comes to the remainder by some term joins the chain at the first node that may
//! follow that term. A node names its denominator by a *key*, given out in order of first use. The
//! search names it by a *rung*, its index in ascending order.
//!
//! In 2^a 3^b, the remainder 1/2 has two ways to finish with two terms, and so two nodes:
//!
//! ```text
//! A: take 3, then 6  ──skip──▶  B: take 4, then 4  ──skip──▶  zero terminal
//! ```
//!
//! The path 1/2 joins this chain at A. The path 1/4 + 1/4 leaves the same remainder, but may not go
//! back to 3, so it joins at B. Both share the nodes from there on.
//!
//! A count needs only the number of ways on from each node at which a path can join: here 2 for A
//! and 1 for B. So [`Linker::collapse_to_counts`] keeps only those nodes, with their counts and
//! the `skip` links by which a path finds its place.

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

/// The ways to finish one remainder. The default has none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chain {
    pub head: Link,
    /// A lower bound on the rung at which any of the ways starts.
    lowest_rung: u32,
}

/// What the linker keeps for each key, beside its term.
struct KeyInfo {
    /// Whether a path may take the term more than once.
    repeats: bool,
    /// The shared node that takes the term and ends, or the zero terminal until that is made.
    last_node: Link,
}

/// The diagram under construction, with the keys of its denominators. A denominator comes as
/// [`Lanes`]: up to `N` exponents, one for each *atom* (coprime factor of the bases).
pub(super) struct Linker<const N: usize> {
    diagram: Diagram,
    /// The unit fractions, indexed by key.
    terms: Vec<Term>,
    conditions: Conditions,
    atoms: Atoms,
    /// The key of each product of the atoms met so far, or `None` if it may not be taken.
    keys: HashMap<Lanes<N>, Option<u32>>,
    keys_of_rungs: Vec<u32>,
    key_info: Vec<KeyInfo>,
    /// The number of ways to finish from each node, filled in lazily. `None` unless only counting.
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
            key_info: Vec::new(),
            // The first two nodes are the terminals, with no way and with one.
            ways: only_counts.then(|| (vec![0, 1], reservation)),
        })
    }

    /// Returns the key of the denominator `x`, made on first use, or `None` if it may not be taken.
    #[inline]
    pub fn key(&mut self, x: &Lanes<N>) -> Option<u32> {
        *self.keys.entry(*x).or_insert_with(|| {
            let term = self.atoms.term(&Arithmetic::powers(x))?;
            let spare = Some(self.conditions.spare(&term)).filter(|&spare| spare > 0)?;
            self.terms.push(term);
            self.key_info.push(KeyInfo { repeats: spare > 1, last_node: ZERO_TERMINAL });
            Some(self.key_info.len() as u32 - 1)
        })
    }

    pub fn add_rung_keys(&mut self, rungs: &[Rung<N>]) {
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

    /// Moves the finished diagram out. `roots` pairs each n with its first node.
    pub fn take_diagram(&mut self, roots: Vec<(u32, Link)>, watch: &Watch) -> Advised<Diagram> {
        let mut diagram = std::mem::replace(&mut self.diagram, Diagram::empty(watch)?);
        diagram.denominators =
            self.terms.iter().map(|term| self.conditions.bases.denominator(term)).collect();
        diagram.roots = Roots::ByN(roots);
        Ok(diagram)
    }

    /// Returns the chain whose one way is to take the term `key` and end.
    pub fn last_term(&mut self, key: u32) -> Advised<Chain> {
        let last_node = &mut self.key_info[key as usize].last_node;
        if *last_node == ZERO_TERMINAL {
            *last_node = self.diagram.push(key, ONE_TERMINAL, ZERO_TERMINAL)?;
        }
        Ok(Chain { head: *last_node, lowest_rung: 0 })
    }

    /// Puts a node in front of `chain`, whose first terms must be larger, and returns the new head.
    /// The node takes `key`, and goes on with those ways of the chain `suffix` that may follow it.
    /// If none may, `chain` is returned as it is.
    #[inline]
    pub fn prepend(&mut self, key: u32, mut suffix: Link, chain: Link) -> Advised<Link> {
        let repeats = self.key_info[key as usize].repeats;
        while suffix > ONE_TERMINAL {
            let node = self.diagram.nodes[suffix as usize];
            if (repeats && node.key == key) || self.compare(node.key, key).is_gt() {
                break;
            }
            suffix = node.skip;
        }
        self.diagram.push(key, suffix, chain)
    }

    /// Does [`prepend`](Self::prepend) for a rung, with no scan if all of `suffix` starts above it.
    #[inline]
    pub fn prepend_rung(&mut self, rung: u32, suffix: Chain, chain: &mut Chain) -> Advised<()> {
        if suffix.head != ZERO_TERMINAL {
            let key = self.keys_of_rungs[rung as usize];
            let head = match rung < suffix.lowest_rung {
                true => self.diagram.push(key, suffix.head, chain.head)?,
                false => self.prepend(key, suffix.head, chain.head)?,
            };
            *chain = Chain { head, lowest_rung: rung };
        }
        Ok(())
    }

    /// Returns the count of ways from each node, or `None` if the whole diagram is wanted.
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

    /// Replaces the nodes from `start` on by those that counting still needs, if only counts are
    /// wanted. These are the nodes at which a path can join the chain of a `kept` state: all up to
    /// the first that every path to the state may take. Their `take` links mean nothing afterwards.
    pub fn collapse_to_counts(
        &mut self,
        start: usize,
        kept: impl Iterator<Item = usize>,
        states: &[State<N>],
        chains: &mut [Chain],
    ) -> Advised<()> {
        self.ways()?;
        let Some((ways, _)) = &self.ways else { return Ok(()) };
        let (mut nodes, mut counts, mut join_nodes) = (Vec::new(), Vec::new(), Vec::new());
        for state in kept {
            let latest_key = self.keys_of_rungs.get(states[state].latest_rung as usize);
            let mut link = std::mem::take(&mut chains[state].head);
            while link != ZERO_TERMINAL {
                let node = self.diagram.nodes[link as usize];
                join_nodes.push((node.key, ways[link as usize]));
                let is_last = latest_key.is_some_and(|&key| self.compare(node.key, key).is_ge());
                link = if is_last { ZERO_TERMINAL } else { node.skip };
            }
            // From the end of the chain, since a node links only to earlier ones.
            while let Some((key, count)) = join_nodes.pop() {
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

    /// Clears the cache of last nodes, after some of them may have been dropped.
    fn forget_last_nodes(&mut self) {
        self.key_info.iter_mut().for_each(|info| info.last_node = ZERO_TERMINAL);
    }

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

    /// Builds the chains of the states that `completions` finish. They must come by state, and then
    /// by descending rung. The nodes of each chain lie side by side, so that it is quick to follow.
    pub fn link_completions(
        &mut self,
        completions: &[Completion<N>],
        chains: &mut [Chain],
    ) -> Advised<()> {
        let (mut pairs, mut starts) = (Vec::new(), Vec::new());
        for of_state in completions.chunk_by(|a, b| a.state == b.state) {
            for same_start in of_state.chunk_by(|a, b| a.rung == b.rung) {
                let pairs_of_start = same_start.iter().map(|completion| &completion.pair);
                pairs.extend(pairs_of_start.filter_map(|[y, z]| self.key(y).zip(self.key(z))));
                starts.push((same_start[0].rung, self.chain_of_pairs(&mut pairs)?));
            }
            let chain = &mut chains[of_state[0].state as usize];
            for (rung, suffix) in starts.drain(..) {
                match rung {
                    Some(rung) => self.prepend_rung(rung, suffix, chain)?,
                    None => *chain = suffix,
                }
            }
        }
        Ok(())
    }

    /// Builds the chain whose ways are these pairs of keys, and leaves `pairs` empty.
    fn chain_of_pairs(&mut self, pairs: &mut Vec<(u32, u32)>) -> Advised<Chain> {
        pairs.sort_unstable_by(|a, b| self.compare(a.0, b.0));
        let mut chain = Chain::default();
        while let Some((y, z)) = pairs.pop() {
            let last = self.last_term(z)?;
            chain.head = self.prepend(y, last.head, chain.head)?;
        }
        Ok(chain)
    }
}
