//! Splits a count by the ascending search into shards, which run apart and whose results add up.
//!
//! A solution passes through one remainder, or *state*, in each layer of the search. So every shard
//! makes the same layers down to the first wide one, the *split layer*, and goes on only from those
//! of its states that a hash assigns to it. A later remainder may be worked out by two shards.

use std::sync::{Arc, OnceLock};

use super::layer::State;
use crate::family::Shard;

/// A layer is wide enough with this many states for each shard, which evens out their work.
const STATES_PER_SHARD: usize = 256;

/// A layer of this many states is always wide enough, as every shard has to hold it whole.
const MOST_STATES: usize = 1 << 17;

/// The split layer has at least this many terms to go. With fewer, the search ignores a state's
/// `earliest_rung`, by which [`LayerShard::close_foreign_states`] shuts out other shards' states.
const FEWEST_TERMS: u32 = 3;

/// One shard of a count. Its clones split at the same layer, so their counts can be subtracted.
#[derive(Clone, Debug)]
pub(crate) struct LayerShard {
    shard: Shard,
    /// The terms to go in the split layer, once that is chosen.
    split_terms: Arc<OnceLock<u32>>,
}

impl LayerShard {
    pub fn new(shard: Shard) -> Self {
        Self { shard, split_terms: Arc::default() }
    }

    /// Returns whether the split layer is chosen. Until then no layer may be taken in batches, as
    /// their sizes follow the free memory, which differs between shards.
    pub(super) fn has_split_layer(&self) -> bool {
        self.split_terms.get().is_some()
    }

    /// Chooses the layer with `terms` to go as the split layer, if none is chosen yet and it has
    /// enough `states` or is the last that can be split.
    pub(super) fn note_layer(&self, states: usize, terms: u32) {
        let enough = STATES_PER_SHARD.saturating_mul(self.shard.count() as usize).min(MOST_STATES);
        if states >= enough || terms <= FEWEST_TERMS {
            self.split_terms.get_or_init(|| terms.max(FEWEST_TERMS));
        }
    }

    pub(super) fn is_first(&self) -> bool {
        self.shard.has_turn(0)
    }

    /// Returns whether this shard counts solutions of `terms` terms, besides the required ones.
    /// Those too short to pass through the split layer all go to the first shard.
    pub(super) fn owns_root(&self, terms: u32) -> bool {
        self.is_first() || self.split_terms.get().is_none_or(|&split| terms >= split)
    }

    /// Makes dead ends of the states that belong to other shards, if this is the split layer.
    pub(super) fn close_foreign_states<const N: usize>(&self, states: &mut [State<N>], terms: u32) {
        let is_foreign =
            |state: &&mut State<N>| self.shard.offset_from_hash(state.remainder.stable_hash()) > 0;
        if self.split_terms.get() == Some(&terms) {
            states.iter_mut().filter(is_foreign).for_each(|state| state.earliest_rung = u32::MAX);
        }
    }
}
