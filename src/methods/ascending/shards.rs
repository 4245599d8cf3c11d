//! Which remainders belong to one part of a count.
//!
//! A solution passes through one remainder of each layer. So every part makes the same layers down
//! to the first wide one, and goes on only from those of its remainders that a hash gives it.
//! Further down, a remainder that two parts reach is worked out by both.

use std::sync::{Arc, OnceLock};

use super::layer::State;
use crate::family::Shard;

/// So many remainders for each part even out their sizes.
const STATES_A_SHARD: usize = 256;

/// Every part has to hold the wide layer whole.
const MOST_STATES: usize = 1 << 17;

/// With fewer terms to go, a state may be finished whatever rung it starts from.
const FEWEST_TERMS: u32 = 3;

/// Its clones deal the same layer, so that the counts of their searches can be subtracted.
#[derive(Clone, Debug)]
pub(crate) struct LayerShard {
    shard: Shard,
    /// The terms to go in the wide layer, once it is met.
    terms: Arc<OnceLock<u32>>,
}

impl LayerShard {
    pub fn new(shard: Shard) -> Self {
        Self { shard, terms: Arc::default() }
    }

    /// Until then no layer may be taken in batches, as their sizes follow the memory.
    pub(super) fn is_settled(&self) -> bool {
        self.terms.get().is_some()
    }

    /// Takes note of the next layer's size.
    pub(super) fn meet(&self, states: usize, terms: u32) {
        let enough = STATES_A_SHARD.saturating_mul(self.shard.count() as usize).min(MOST_STATES);
        if states >= enough || terms <= FEWEST_TERMS {
            self.terms.get_or_init(|| terms.max(FEWEST_TERMS));
        }
    }

    pub(super) fn is_first(&self) -> bool {
        self.shard.has_turn(0)
    }

    /// Solutions with too few terms to pass through the wide layer all go to the first part.
    pub(super) fn has_root(&self, terms: u32) -> bool {
        self.is_first() || self.terms.get().is_none_or(|&wide| terms >= wide)
    }

    /// Leaves the states of other parts no rung to go on from.
    pub(super) fn keep_own<const N: usize>(&self, states: &mut [State<N>], terms: u32) {
        let is_foreign =
            |state: &&mut State<N>| self.shard.offset_from_hash(state.left.scrambled()) > 0;
        if self.terms.get() == Some(&terms) {
            states.iter_mut().filter(is_foreign).for_each(|state| state.first = u32::MAX);
        }
    }
}
