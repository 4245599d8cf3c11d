//! An entry on the stack of the ascending search: the remainders with equally many terms to go.
//!
//! Each remainder, or *state*, ends up with a [`Chain`] of diagram nodes for its ways to finish.
//! The states that need a further layer for that are the frame's *openings*. The search expands
//! them a batch at a time, and [`Frame::link_batch`] takes in the result of each batch.

use super::chains::{Chain, Linker};
use super::layer::{Edges, Opening, State, runs};
use crate::family::Advised;
use crate::runtime::{Reservation, Watch, bytes_of};

/// A layer with at most this many terms to go is expanded in batches of about [`BATCH_EDGES`] terms
/// tried. The same remainder may then be worked out once in each batch, but memory stays small.
pub(super) const BATCHED_TERMS: u32 = 5;
const BATCH_EDGES: usize = 6 << 20;

/// Returns the edges (terms tried) in a batch with `terms` to go, where memory is not short.
pub(super) fn usual_batch_edges(terms: u32) -> usize {
    if terms <= BATCHED_TERMS { BATCH_EDGES } else { usize::MAX }
}

/// The remainders that have `terms` to go, and the work done on them so far. `N` is the length of
/// the array of exponents in which a remainder's denominator is kept.
pub(super) struct Frame<const N: usize> {
    pub terms: u32,
    pub states: Vec<State<N>>,
    /// Whether the last state is the target itself.
    pub has_root: bool,
    /// The ways to finish each state that are known so far.
    pub chains: Vec<Chain>,
    /// The states that need the next layer. The first `linked` of them are finished.
    pub openings: Vec<Opening>,
    linked: usize,
    /// About how many edges the next batch has.
    pub batch_edges: usize,
    /// The batch whose layer below is being worked out, if any.
    pub batch: Option<Batch>,
    pub reservation: Reservation,
}

/// A run of openings that has been expanded into a layer, and waits for that layer's chains.
pub(super) struct Batch {
    pub edges: Edges,
    /// The number of nodes in the diagram when the batch began. All later ones were made for it.
    pub first_node: usize,
}

impl<const N: usize> Frame<N> {
    pub fn new(terms: u32, states: Vec<State<N>>, has_root: bool, watch: &Watch) -> Advised<Self> {
        let numerators: u64 = states.iter().map(State::large_bytes).sum();
        let results = states.len() * size_of::<(Chain, Opening)>();
        let bytes = bytes_of(&states) + results as f64 + numerators as f64;
        let reservation = watch.reserve(bytes, "counting")?;
        Ok(Self {
            terms,
            chains: vec![Chain::default(); states.len()],
            states,
            has_root,
            openings: Vec::new(),
            linked: 0,
            batch_edges: usual_batch_edges(terms),
            batch: None,
            reservation,
        })
    }

    /// Returns the openings of the first batch that is not linked, and none once all are.
    pub fn next_batch(&self) -> &[Opening] {
        runs(&self.openings[self.linked..], self.batch_edges).next().unwrap_or(&[])
    }

    /// Builds the chains of the current batch from `below`, the chains of the layer that it led to.
    pub fn link_batch(
        &mut self,
        below: &[Chain],
        linker: &mut Linker<N>,
        watch: &Watch,
    ) -> Advised<()> {
        let Some(Batch { mut edges, first_node }) = self.batch.take() else { return Ok(()) };
        let openings = &self.openings[self.linked..self.linked + edges.openings];
        let mut suffixes = Vec::new();
        // Edges pop in reverse, which suits a chain, as it is built from its largest first term.
        for (index, Opening { state, window }) in openings.iter().rev().enumerate() {
            watch.check_at(index << 4)?; // An opening counts as 16 iterations.
            let pop_suffix = |_| edges.pop().map_or(Chain::default(), |i| below[i]);
            suffixes.extend(window.clone().map(pop_suffix));
            for (rung, suffix) in window.clone().rev().zip(suffixes.drain(..)) {
                linker.prepend_rung(rung, suffix, &mut self.chains[*state as usize])?;
            }
        }
        let finished = openings.iter().map(|opening| opening.state as usize);
        linker.collapse_to_counts(first_node, finished, &self.states, &mut self.chains)?;
        self.linked += openings.len();
        Ok(())
    }

    pub fn linked_share(&self) -> f64 {
        self.linked as f64 / self.openings.len().max(1) as f64
    }

    /// Returns the share of the openings that are in the current batch, or 1 between batches.
    pub fn batch_share(&self) -> f64 {
        let all = self.openings.len().max(1) as f64;
        self.batch.as_ref().map_or(1.0, |batch| batch.edges.openings as f64 / all)
    }
}
