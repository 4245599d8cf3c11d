//! Builds the ascending search's decision diagram from another method's list, in any order.
//!
//! `solve/plan/` uses this to get lexicographic order where the search itself would meet too many
//! dead ends. Each solution is followed from its least denominator up, as into a trie, but equal
//! remainders with equally many terms to go are one state. No dead end is ever met.

use std::sync::Arc;

use hashbrown::HashMap;

use super::chains::Linker;
use super::remainder::{Arithmetic, Lanes, Remainder};
use crate::family::{Advised, Exponents, Term};
use crate::methods::atoms::Atoms;
use crate::methods::constraints::Conditions;
use crate::methods::diagram::{Diagram, ONE_TERMINAL, ZERO_TERMINAL};
use crate::methods::ranking::RankedList;
use crate::runtime::{MAX_BASES, Reservation, Watch, bytes_of};
use crate::solution::Solution;

/// A point that the prefixes of some solutions share.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// `None` once the terms sum to 1.
    remainder: Option<Remainder<MAX_BASES>>,
    to_go: u32,
}

/// The graph of the states that the solutions so far pass through. A state is known by its index.
struct Reordering<'a> {
    conditions: &'a Conditions,
    arithmetic: Arithmetic<MAX_BASES>,
    linker: Linker<MAX_BASES>,
    /// For the exponents of each term, its key in the diagram and its exponents of the atoms.
    keys: HashMap<Exponents, (u32, Lanes<MAX_BASES>)>,
    states: Vec<State>,
    indexes: HashMap<State, u32>,
    /// The next state, for a state and the key of the term that is taken from it.
    edges: HashMap<(u32, u32), u32>,
    /// The state at which each n starts.
    roots: HashMap<u32, u32>,
    reservation: Reservation,
}

/// Returns the diagram of the solutions in `listed`, with denominators ascending along every path.
/// The target must be 1, and the family not the paper's (2^a k^b). The conditions must not limit
/// single denominators, nor require or forbid the last base, k.
pub(crate) fn reordered(
    listed: Arc<dyn RankedList<u64>>,
    conditions: &Conditions,
    watch: &Watch,
) -> Advised<Diagram> {
    let mut reordering = Reordering::new(conditions, watch)?;
    let total = listed.count(false, watch)? as usize;
    let mut done = 0;
    let mut cursor = listed.cursor(0, watch);
    let mut solution = Solution::root_of(conditions.bases);
    while cursor.write_next(&mut solution)? {
        watch.report_at(done, total)?;
        reordering.add(solution.listed_terms())?;
        done += 1;
    }
    reordering.finish(watch)
}

impl<'a> Reordering<'a> {
    fn new(conditions: &'a Conditions, watch: &Watch) -> Advised<Self> {
        Ok(Self {
            conditions,
            arithmetic: Arithmetic::new(Atoms::new(conditions.bases)),
            linker: Linker::new(conditions, false, watch)?,
            keys: HashMap::new(),
            states: Vec::new(),
            indexes: HashMap::new(),
            edges: HashMap::new(),
            roots: HashMap::new(),
            reservation: watch.reserve(0.0, "ordering the solutions")?,
        })
    }

    /// Adds the path of one solution, whose `terms` ascend by denominator.
    fn add(&mut self, terms: &[Term]) -> Advised<()> {
        let n = terms.iter().map(|term| term.count).sum();
        let mut state = match self.roots.get(&n) {
            Some(&root) => root,
            None => {
                let one = self.arithmetic.reduced(1, [0; MAX_BASES]);
                self.index_of(State { remainder: one, to_go: n })?
            }
        };
        self.roots.insert(n, state);
        for term in terms {
            let (key, x) = *self.keys.entry(*term.exponents()).or_insert_with(|| {
                let x = Arithmetic::lanes(&self.arithmetic.atoms.of(term));
                let key = self.linker.key(&x);
                (key.expect("a listed solution has only terms that may be taken"), x)
            });
            for _ in 0..term.count {
                state = match self.edges.get(&(state, key)) {
                    Some(&next) => next,
                    None => self.add_edge(state, key, &x)?,
                };
            }
        }
        Ok(())
    }

    /// Records the edge that takes the denominator `x` from `state`, and returns where it leads.
    fn add_edge(&mut self, state: u32, key: u32, x: &Lanes<MAX_BASES>) -> Advised<u32> {
        let State { remainder, to_go } = &self.states[state as usize];
        let remainder = remainder.as_ref().and_then(|before| self.arithmetic.minus(before, x));
        let next = self.index_of(State { remainder, to_go: to_go - 1 })?;
        self.edges.insert((state, key), next);
        Ok(next)
    }

    fn index_of(&mut self, state: State) -> Advised<u32> {
        // A map that grows holds its old table beside one twice as large.
        let maps = 3 * (self.indexes.allocation_size() + self.edges.allocation_size());
        self.reservation.resize(maps as f64 + 2.0 * bytes_of(&self.states))?;
        Ok(*self.indexes.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        }))
    }

    /// Turns the edges into nodes. A node links only to earlier ones, so states with fewer terms to
    /// go come first, and within a state the larger denominators.
    fn finish(mut self, watch: &Watch) -> Advised<Diagram> {
        let to_go = |state: u32| self.states[state as usize].to_go;
        let mut edges = Vec::from_iter(self.edges);
        edges.sort_unstable_by(|&((a, a_key), _), &((b, b_key), _)| {
            (to_go(a), a).cmp(&(to_go(b), b)).then_with(|| self.linker.compare(b_key, a_key))
        });
        let terminal = |state: &State| if state.to_go == 0 { ONE_TERMINAL } else { ZERO_TERMINAL };
        let mut chains = Vec::from_iter(self.states.iter().map(terminal));
        for (index, ((state, key), next)) in edges.into_iter().enumerate() {
            watch.check_at(index)?;
            let [suffix, chain] = [next, state].map(|state| chains[state as usize]);
            chains[state as usize] = self.linker.prepend(key, suffix, chain)?;
        }
        let mut roots = Vec::from_iter(self.roots.iter().map(|(&n, &s)| (n, chains[s as usize])));
        roots.sort_unstable();
        self.linker.take_diagram(roots, watch)?.restrict(&self.conditions.demands(), watch)
    }
}
