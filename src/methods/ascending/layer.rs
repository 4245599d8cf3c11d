//! Expands one layer of the ascending search into the next, on all cores.
//!
//! A layer holds the different remainders, or *states*, with equally many terms to go. An *edge*
//! subtracts one term from one state, and names the term by its *rung*, an index into the ascending
//! denominators. Edges that leave equal remainders lead to one state (memoisation). `N` is the
//! length of the arrays of exponents in which remainders and denominators are kept.
//!
//! Remainders are partitioned into buckets by a fixed hash, and each bucket takes them in a fixed
//! order. So no locks are needed, and the result does not depend on the threads.

use std::ops::Range;

use hashbrown::HashTable;
use rayon::prelude::*;

use super::ladder::Rung;
use super::remainder::{Arithmetic, Numerator, Remainder};
use crate::family::Advised;
use crate::runtime::{Reservation, Watch, bytes_of};

const BUCKETS: usize = 64;

/// The bucket of an edge whose term leaves no positive remainder.
const NO_BUCKET: u8 = u8::MAX;

/// About how many edges one task tries, and all tasks try before the buckets take them in.
const TASK_EDGES: usize = 1 << 13;
const ROUND_EDGES: usize = 1 << 18;

/// A remainder. Denominators ascend, so each path to it has a *lowest open rung*: the rung that it
/// took last, or the one above if that term may not repeat.
#[derive(Clone, Debug)]
pub(super) struct State<const N: usize> {
    pub remainder: Remainder<N>,
    /// The least of the paths' lowest open rungs. No rung below it need be tried.
    pub earliest_rung: u32,
    /// The greatest of the paths' lowest open rungs. From it on, a rung is open to every path.
    pub latest_rung: u32,
}

/// A state that needs a further layer: its index, and the rungs to try from it.
pub(super) struct Opening {
    pub state: u32,
    pub window: Range<u32>,
}

/// The state that each edge led to, as a stack in the order of the openings and their rungs.
pub(super) struct Edges {
    /// How many openings were expanded.
    pub openings: usize,
    bucket_of_each: Vec<u8>,
    /// For each bucket, the index of its first state in the layer, and its `edge_ends`.
    buckets: Vec<(u32, Vec<u32>)>,
    _reservation: Reservation,
}

/// The states whose hashes fall in one part of the range.
#[derive(Default)]
struct Bucket<const N: usize> {
    states: Vec<State<N>>,
    /// Indexes into `states`, found by the hash of the remainder.
    indexes: HashTable<u32>,
    /// For each edge into this bucket, in order, the index of its state in `states`.
    edge_ends: Vec<u32>,
    /// The heap memory of the big numerators in `states`.
    large_bytes: u64,
}

impl<const N: usize> Bucket<N> {
    /// Records an edge to `state`, which is merged with an equal remainder if there is one.
    fn insert(&mut self, state: &State<N>) {
        let Self { states, indexes, .. } = self;
        let is_equal = |&index: &u32| states[index as usize].remainder == state.remainder;
        let rehash = |&index: &u32| states[index as usize].remainder.stable_hash();
        let entry = indexes.entry(state.remainder.stable_hash(), is_equal, rehash);
        let index = *entry.or_insert(states.len() as u32).get();
        match states.get_mut(index as usize) {
            Some(known) => {
                known.earliest_rung = known.earliest_rung.min(state.earliest_rung);
                known.latest_rung = known.latest_rung.max(state.latest_rung);
            }
            None => {
                self.large_bytes += state.large_bytes();
                states.push(state.clone());
            }
        }
        self.edge_ends.push(index);
    }

    /// Returns the memory to reserve. The states count twice, as they are copied out in the end.
    fn bytes(&self) -> f64 {
        let overhead = self.indexes.allocation_size() + size_of_val(&self.states[..]);
        overhead as f64
            + bytes_of(&self.states)
            + bytes_of(&self.edge_ends)
            + self.large_bytes as f64
    }
}

impl<const N: usize> State<N> {
    /// Estimates the heap memory of the numerator, which is 0 unless it is a big integer.
    pub fn large_bytes(&self) -> u64 {
        match &self.remainder.numerator {
            Numerator::Small(_) => 0,
            Numerator::Large(large) => 64 + large.bits() / 8,
        }
    }
}

impl Edges {
    /// Removes the last edge. Returns the index of its state, or `None` if it led to no state.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let (first, edge_ends) = self.buckets.get_mut(usize::from(self.bucket_of_each.pop()?))?;
        Some((*first + edge_ends.pop()?) as usize)
    }
}

/// Returns the bytes that [`next_layer`] takes for each edge, if no two edges share a state:
/// three copies of the state, and 20 bytes of indexes. Those are its bucket (1), its place in
/// `edge_ends` (4) and a slot of the hash table (5), with as much again for spare capacity.
pub(super) const fn peak_bytes_per_edge<const N: usize>() -> usize {
    3 * size_of::<State<N>>() + 20
}

pub(super) fn edge_count(openings: &[Opening]) -> usize {
    openings.iter().map(|opening| opening.window.len()).sum()
}

/// Cuts `openings` into consecutive runs of about `edges` edges. No opening is split.
pub(super) fn runs(mut openings: &[Opening], edges: usize) -> impl Iterator<Item = &[Opening]> {
    std::iter::from_fn(move || {
        let mut so_far = 0;
        let count = openings.iter().take_while(|Opening { window, .. }| {
            so_far += window.len();
            so_far - window.len() < edges
        });
        openings.split_off(..count.count()).filter(|run| !run.is_empty())
    })
}

/// Subtracts each rung of each opening from its state, and returns the next layer with its edges.
pub(super) fn next_layer<const N: usize>(
    states: &[State<N>],
    openings: &[Opening],
    rungs: &[Rung<N>],
    arithmetic: &Arithmetic<N>,
    watch: &Watch,
) -> Advised<(Vec<State<N>>, Edges)> {
    let distribute = |task: &&[Opening]| {
        let edges = edge_count(task);
        // A third more than an even share, so that few buckets have to grow.
        let capacity = edges / (BUCKETS * 3 / 4);
        let mut by_bucket = Vec::from_iter((0..BUCKETS).map(|_| Vec::with_capacity(capacity)));
        let mut bucket_of_each = Vec::with_capacity(edges);
        for Opening { state, window } in *task {
            let before = &states[*state as usize].remainder;
            for index in window.clone() {
                let rung = &rungs[index as usize];
                let remainder = arithmetic.minus(before, &rung.exponents);
                bucket_of_each.push(remainder.map_or(NO_BUCKET, |remainder| {
                    // Middle bits, as a bucket's hash table uses the lowest and the highest.
                    let bucket = (remainder.stable_hash() >> 40) as usize % BUCKETS;
                    let open = index + u32::from(!rung.repeats);
                    let state = State { remainder, earliest_rung: open, latest_rung: open };
                    by_bucket[bucket].push(state);
                    bucket as u8
                }));
            }
        }
        watch.check().map(|()| (by_bucket, bucket_of_each))
    };
    let edges = edge_count(openings);
    // 12 bytes an edge is a first guess at the indexes. Each round replaces it by a measurement.
    let mut reservation = watch.reserve(edges as f64 * 12.0, "counting")?;
    let mut buckets = Vec::from_iter((0..BUCKETS).map(|_| Bucket {
        // About half the edges lead to a new state.
        indexes: HashTable::with_capacity(edges / BUCKETS / 2),
        ..Bucket::default()
    }));
    let mut bucket_of_each = Vec::with_capacity(edges);
    for round in runs(openings, ROUND_EDGES) {
        let tasks = Vec::from_iter(runs(round, TASK_EDGES));
        let distributed: Vec<_> = tasks.par_iter().map(distribute).collect::<Result<_, _>>()?;
        // A round of one task is too small to be worth spreading over threads.
        let per_thread = if tasks.len() > 1 { 1 } else { BUCKETS };
        buckets.par_iter_mut().enumerate().with_min_len(per_thread).for_each(|(index, bucket)| {
            let arrivals = distributed.iter().flat_map(|(by_bucket, _)| &by_bucket[index]);
            arrivals.for_each(|state| bucket.insert(state));
        });
        distributed.iter().for_each(|(_, of_task)| bucket_of_each.extend_from_slice(of_task));
        reservation.resize(edges as f64 + buckets.iter().map(Bucket::bytes).sum::<f64>())?;
    }
    // The one extra place is for the target, which the search may add as a root.
    let mut layer = Vec::with_capacity(1 + buckets.iter().map(|b| b.states.len()).sum::<usize>());
    let buckets = Vec::from_iter(buckets.into_iter().map(|bucket| {
        let first = layer.len() as u32;
        layer.extend(bucket.states);
        (first, bucket.edge_ends)
    }));
    let end_bytes: f64 = buckets.iter().map(|(_, edge_ends)| bytes_of(edge_ends)).sum();
    reservation.resize(edges as f64 + end_bytes)?;
    let openings = openings.len();
    Ok((layer, Edges { openings, bucket_of_each, buckets, _reservation: reservation }))
}
