//! One layer of the search, from its states until its chains are whole.

use super::chains::{Chain, Linker};
use super::layer::{Edges, Opening, State, runs};
use crate::family::Advised;
use crate::runtime::{Reservation, Watch, bytes_of};

/// With at most this many terms to go, a layer is taken in batches of about so many edges. The
/// same remainder may then be worked out once in each batch, but memory stays small.
pub(super) const BATCHED_TERMS: u32 = 5;
const BATCH_EDGES: usize = 6 << 20;

pub(super) fn usual_batch_edges(terms: u32) -> usize {
    if terms <= BATCHED_TERMS { BATCH_EDGES } else { usize::MAX }
}

/// The remainders with one number of terms to go.
pub(super) struct Frame<const N: usize> {
    pub terms: u32,
    pub states: Vec<State<N>>,
    /// Whether the last state is the target itself.
    pub has_root: bool,
    /// The ways to finish each state.
    pub chains: Vec<Chain>,
    /// The states that need the next layer, of which the first `linked` have had it.
    pub openings: Vec<Opening>,
    linked: usize,
    /// About how many edges the next batch has.
    pub batch_edges: usize,
    /// While the layer below is worked out: the edges of the batch, and where its nodes start.
    pub edges: Option<(Edges, usize)>,
    pub reservation: Reservation,
}

impl<const N: usize> Frame<N> {
    pub fn new(terms: u32, states: Vec<State<N>>, has_root: bool, watch: &Watch) -> Advised<Self> {
        let large: u64 = states.iter().map(State::large_bytes).sum();
        let others = states.len() * size_of::<(Chain, Opening)>();
        let reservation =
            watch.reserve(bytes_of(&states) + others as f64 + large as f64, "counting")?;
        let (chains, openings) = (vec![Chain::default(); states.len()], Vec::new());
        let batch_edges = usual_batch_edges(terms);
        Ok(Self {
            terms,
            states,
            has_root,
            chains,
            openings,
            linked: 0,
            batch_edges,
            edges: None,
            reservation,
        })
    }

    /// Empty once the chains are whole.
    pub fn next_batch(&self) -> &[Opening] {
        runs(&self.openings[self.linked..], self.batch_edges).next().unwrap_or(&[])
    }

    /// Takes in the chains of the layer that the next batch led to.
    pub fn link_batch(
        &mut self,
        below: &[Chain],
        linker: &mut Linker<N>,
        watch: &Watch,
    ) -> Advised<()> {
        let Some((mut edges, first_below)) = self.edges.take() else { return Ok(()) };
        let (end, mut rests) = (self.linked + edges.openings, Vec::new());
        for (index, (state, window)) in self.openings[self.linked..end].iter().rev().enumerate() {
            watch.check_at(index << 4)?;
            rests
                .extend(window.clone().map(|_| edges.pop().map_or(Chain::default(), |i| below[i])));
            for (rung, rest) in window.clone().rev().zip(rests.drain(..)) {
                linker.prepend_rung(rung, rest, &mut self.chains[*state as usize])?;
            }
        }
        let batch = self.openings[self.linked..end].iter().map(|(state, _)| *state as usize);
        linker.forget(first_below, batch, (&self.states, &mut self.chains))?;
        self.linked = end;
        Ok(())
    }

    /// The shares of its openings that are linked, and that are being worked on.
    pub fn shares(&self) -> (f64, f64) {
        let all = self.openings.len().max(1) as f64;
        let batch = self.edges.as_ref().map_or(1.0, |(edges, _)| edges.openings as f64 / all);
        (self.linked as f64 / all, batch)
    }
}
