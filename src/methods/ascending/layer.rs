//! The different remainders that one more term leaves, found on all cores.
//!
//! Remainders are dealt to buckets by a fixed hash, and each bucket takes them in a fixed order. So
//! the result does not depend on the threads.

use std::ops::Range;

use hashbrown::HashTable;
use rayon::prelude::*;

use super::ladder::Rung;
use super::remainder::{Arithmetic, Numerator, Remainder};
use crate::family::Advised;
use crate::runtime::{Reservation, Watch, bytes_of};

const BUCKETS: usize = 64;

/// Stands for a term that leaves nothing, or less.
const NO_BUCKET: u8 = u8::MAX;

/// About how many terms are tried by one task, and by all tasks before the buckets take them in.
const TASK_EDGES: usize = 1 << 13;
const ROUND_EDGES: usize = 1 << 18;

/// A remainder. Each path to it may go on from some rung: these are the least and the greatest.
#[derive(Clone, Debug)]
pub(super) struct State<const N: usize> {
    pub left: Remainder<N>,
    pub first: u32,
    pub latest: u32,
}

/// The index of a state, and the rungs to try from it.
pub(super) type Opening = (u32, Range<u32>);

/// Where each rung of each opening led.
pub(super) struct Edges {
    pub openings: usize,
    bucket_of_each: Vec<u8>,
    /// For each bucket, the index of its first state, and of each edge's state from there.
    buckets: Vec<(u32, Vec<u32>)>,
    _reservation: Reservation,
}

#[derive(Default)]
struct Bucket<const N: usize> {
    states: Vec<State<N>>,
    indexes: HashTable<u32>,
    targets: Vec<u32>,
    large_bytes: u64,
}

impl<const N: usize> Bucket<N> {
    fn take_in(&mut self, state: &State<N>) {
        let Self { states, indexes, .. } = self;
        let index = *indexes
            .entry(
                state.left.scrambled(),
                |&index| states[index as usize].left == state.left,
                |&index| states[index as usize].left.scrambled(),
            )
            .or_insert(states.len() as u32)
            .get();
        match states.get_mut(index as usize) {
            Some(known) => {
                known.first = known.first.min(state.first);
                known.latest = known.latest.max(state.latest);
            }
            None => {
                self.large_bytes += state.large_bytes();
                states.push(state.clone());
            }
        }
        self.targets.push(index);
    }

    /// The states count twice, as they are copied out in the end.
    fn bytes(&self) -> f64 {
        let own = self.indexes.allocation_size() + size_of_val(&self.states[..]);
        own as f64 + bytes_of(&self.states) + bytes_of(&self.targets) + self.large_bytes as f64
    }
}

impl<const N: usize> State<N> {
    pub fn large_bytes(&self) -> u64 {
        match &self.left.numerator {
            Numerator::Small(_) => 0,
            Numerator::Large(large) => 64 + large.bits() / 8,
        }
    }
}

impl Edges {
    /// Forgets the last edge, and gives the index of the state that it led to.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let (first, targets) = self.buckets.get_mut(usize::from(self.bucket_of_each.pop()?))?;
        Some((*first + targets.pop()?) as usize)
    }
}

/// While [`next_layer`] runs, if each edge leads to a state of its own.
pub(super) const fn peak_bytes_an_edge<const N: usize>() -> usize {
    3 * size_of::<State<N>>() + 20
}

pub(super) fn edge_count(openings: &[Opening]) -> usize {
    openings.iter().map(|(_, rungs)| rungs.len()).sum()
}

/// Cuts openings into runs of about `edges` rungs.
pub(super) fn runs(mut openings: &[Opening], edges: usize) -> impl Iterator<Item = &[Opening]> {
    std::iter::from_fn(move || {
        let mut so_far = 0;
        let count = openings.iter().take_while(|(_, rungs)| {
            so_far += rungs.len();
            so_far - rungs.len() < edges
        });
        openings.split_off(..count.count()).filter(|run| !run.is_empty())
    })
}

pub(super) fn next_layer<const N: usize>(
    (states, openings): (&[State<N>], &[Opening]),
    rungs: &[Rung<N>],
    arithmetic: &Arithmetic<N>,
    watch: &Watch,
) -> Advised<(Vec<State<N>>, Edges)> {
    let distribute = |task: &&[Opening]| {
        let edges = edge_count(task);
        let mut hands =
            Vec::from_iter((0..BUCKETS).map(|_| Vec::with_capacity(edges / (BUCKETS * 3 / 4))));
        let mut bucket_of_each = Vec::with_capacity(edges);
        for (state, window) in *task {
            for index in window.clone() {
                let rung = &rungs[index as usize];
                let left = arithmetic.minus(&states[*state as usize].left, &rung.exponents);
                bucket_of_each.push(left.map_or(NO_BUCKET, |left| {
                    let bucket = (left.scrambled() >> 40) as usize % BUCKETS;
                    let first = index + u32::from(!rung.repeats);
                    hands[bucket].push(State { left, first, latest: first });
                    bucket as u8
                }));
            }
        }
        watch.check().map(|()| (hands, bucket_of_each))
    };
    let edges = edge_count(openings);
    // About half the edges lead to a state of their own.
    let mut reservation = watch.reserve(edges as f64 * 12.0, "counting")?;
    let mut buckets = Vec::from_iter((0..BUCKETS).map(|_| Bucket {
        indexes: HashTable::with_capacity(edges / BUCKETS / 2),
        ..Bucket::default()
    }));
    let mut bucket_of_each = Vec::with_capacity(edges);
    for round in runs(openings, ROUND_EDGES) {
        let tasks = Vec::from_iter(runs(round, TASK_EDGES));
        let distributed: Vec<_> = tasks.par_iter().map(distribute).collect::<Result<_, _>>()?;
        let together = if tasks.len() > 1 { 1 } else { BUCKETS };
        buckets.par_iter_mut().enumerate().with_min_len(together).for_each(|(index, bucket)| {
            distributed
                .iter()
                .flat_map(|task| &task.0[index])
                .for_each(|state| bucket.take_in(state));
        });
        distributed.iter().for_each(|task| bucket_of_each.extend_from_slice(&task.1));
        reservation.resize(edges as f64 + buckets.iter().map(Bucket::bytes).sum::<f64>())?;
    }
    // There is room for a root as well.
    let mut all = Vec::with_capacity(1 + buckets.iter().map(|s| s.states.len()).sum::<usize>());
    let buckets = Vec::from_iter(buckets.into_iter().map(|bucket| {
        let first = all.len() as u32;
        all.extend(bucket.states);
        (first, bucket.targets)
    }));
    reservation
        .resize(edges as f64 + buckets.iter().map(|bucket| bytes_of(&bucket.1)).sum::<f64>())?;
    Ok((
        all,
        Edges { openings: openings.len(), bucket_of_each, buckets, _reservation: reservation },
    ))
}
