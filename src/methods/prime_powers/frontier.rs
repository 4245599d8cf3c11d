//! One stage of the sweep by prime powers: from the remainders before a term to those after it.
//!
//! The *frontier* is the descending list of the remainders that reach a stage. Each either skips
//! the stage's term or takes it, so the next frontier is a merge of the list with a copy of itself
//! less the term. If the term cannot repeat, that merge is cut into tasks that run on all cores.

use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;
use num_integer::Integer;
use rayon::prelude::*;

use crate::family::Advised;
use crate::runtime::Watch;

/// About how many remainders one task merges: few enough to stay in the cache.
const REMAINDERS_PER_TASK: usize = 1 << 12;

/// The remainders that reach a stage, descending, each with a [`PathSummary`]. They are stored in
/// pieces, none of them empty, so that tasks need not join their results.
pub(super) struct Frontier<U, P>(Vec<Vec<(U, P)>>);

/// A part of a merge: remainders that skip the term, and those that taking it puts in their range.
struct Stretch<'a, U, P> {
    skipping: &'a [(U, P)],
    taking: &'a [(U, P)],
}

/// The value kept for each remainder, such as a count of paths. Equal remainders merge theirs.
pub(super) trait PathSummary: Clone + Send + Sync {
    fn merged(self, other: &Self) -> Self;
}

impl<U: Units, P: PathSummary> Frontier<U, P> {
    pub fn new(start: Option<(U, P)>) -> Self {
        Self(Vec::from_iter(start.map(|start| vec![start])))
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    pub fn last(&self) -> Option<&(U, P)> {
        self.0.last()?.last()
    }

    pub fn remainders(&self) -> Vec<Vec<U>> {
        let of_piece = |piece: &Vec<(U, P)>| piece.iter().map(|entry| entry.0.clone()).collect();
        self.0.par_iter().map(of_piece).collect()
    }

    pub fn retain(&mut self, keeps: impl Fn(&(U, P)) -> bool) {
        self.0.retain_mut(|piece| {
            piece.retain(&keeps);
            piece.shrink_to_fit();
            !piece.is_empty()
        });
    }

    /// Moves the frontier past `stage`, and returns its size before `keeps` filters it.
    ///
    /// `take` returns a summary after one more copy of the term, or `None` to forbid that copy.
    /// `make_room` is told how many remainders to reserve memory for, besides the old ones.
    pub fn pass(
        &mut self,
        stage: &Stage<U>,
        take: impl Fn(&P) -> Option<P> + Sync,
        keeps: impl Fn(&(U, P)) -> bool + Sync,
        mut make_room: impl FnMut(usize) -> Advised<()> + Send,
        watch: &Watch,
    ) -> Advised<usize> {
        let (before, mut room) = (self.len(), 0);
        // Memory is reserved ahead: half as much again each time, and 16 more to get started.
        let mut make_room_past = |length: usize| -> Advised<usize> {
            while room <= length {
                room += room.max(before) / 2 + 16;
            }
            make_room(room).map(|()| room)
        };
        make_room_past(before)?;
        if stage.repeats {
            let mut pieces = std::mem::take(&mut self.0).into_iter();
            let mut joined = pieces.next().unwrap_or_default();
            joined.extend(pieces.flatten());
            let mut merged = Vec::new();
            let grow = |merged: &mut Vec<_>| {
                watch.check_at(merged.len())?;
                if merged.len() == merged.capacity() {
                    merged.reserve_exact(make_room_past(merged.len())? - merged.len());
                }
                Ok(())
            };
            stage.merge(&Stretch { skipping: &joined, taking: &[] }, &take, &mut merged, grow)?;
            let length = merged.len();
            self.0 = vec![merged];
            self.retain(keeps);
            return Ok(length);
        }
        // Each task reserves for its own result, so a pass that is too large fails early.
        let progress = Mutex::new((0, make_room_past));
        let work = |task: &Vec<Stretch<U, P>>| -> Advised<_> {
            watch.check()?;
            let most = task.iter().map(|stretch| stretch.skipping.len() + stretch.taking.len());
            let mut merged = Vec::with_capacity(most.sum());
            let mut merge = |stretch| stage.merge(stretch, &take, &mut merged, |_| Ok(()));
            task.iter().try_for_each(&mut merge)?;
            let length = merged.len();
            merged.retain(&keeps);
            merged.shrink_to_fit();
            let mut progress = progress.lock().unwrap_or_else(PoisonError::into_inner);
            let (so_far, make_room_past) = &mut *progress;
            *so_far += length;
            make_room_past(*so_far).map(|_| (merged, length))
        };
        let (pieces, lengths): (Vec<_>, Vec<usize>) =
            self.tasks(&stage.worth).par_iter().map(work).collect::<Advised<_>>()?;
        self.0 = pieces.into_iter().filter(|piece| !piece.is_empty()).collect();
        Ok(lengths.into_iter().sum())
    }

    /// Cuts the merge for a term of this `worth` into tasks with disjoint, descending results.
    fn tasks(&self, worth: &U) -> Vec<Vec<Stretch<'_, U, P>>> {
        let minus_term = |remainder: &U| remainder.clone() - worth.clone();
        let mut skipping = self.0.iter().flat_map(|piece| piece.chunks(REMAINDERS_PER_TASK));
        let can_take = |(remainder, _): &(U, P)| remainder >= worth;
        let mut taking = skipping.clone().map(|part| &part[..part.partition_point(can_take)]);
        let (mut tasks, mut task_size) = (Vec::<Vec<_>>::new(), REMAINDERS_PER_TASK);
        let [mut skips, mut takes]: [&[(U, P)]; 2] = [&[]; 2];
        loop {
            if skips.is_empty() {
                skips = skipping.next().unwrap_or_default();
            }
            if takes.is_empty() {
                takes = taking.next().unwrap_or_default();
            }
            // Both parts are complete down to the higher of their ends, as later parts lie lower.
            let skip_floor = skips.last().map(|(remainder, _)| remainder.clone());
            let take_floor = takes.last().map(|(remainder, _)| minus_term(remainder));
            let Some(floor) = skip_floor.max(take_floor) else { return tasks };
            let skip_count = skips.partition_point(|(remainder, _)| *remainder >= floor);
            let take_count = takes.partition_point(|(before, _)| minus_term(before) >= floor);
            let stretch = Stretch { skipping: &skips[..skip_count], taking: &takes[..take_count] };
            (skips, takes) = (&skips[skip_count..], &takes[take_count..]);
            match tasks.last_mut().filter(|_| task_size < REMAINDERS_PER_TASK) {
                Some(task) => task.push(stretch),
                None => {
                    tasks.push(vec![stretch]);
                    task_size = 0;
                }
            }
            task_size += skip_count + take_count;
        }
    }
}

/// One denominator, and the bounds that the later stages put on a remainder. Amounts are in units.
pub(super) struct Stage<U> {
    pub denominator: BigUint,
    /// The value of one copy of the term: 3 for 1/4, if the unit is 1/12.
    pub worth: U,
    /// Whether the term may be taken any number of times, and not just once.
    pub repeats: bool,
    /// A number that divides every later term. `None` if passing this stage does not raise it.
    pub later_divisor: Option<U>,
    /// The most that the later terms can make up, capped at the larger of the target and 1.
    pub later_sum: U,
    /// The value of the largest later term.
    pub later_max: U,
}

impl Stage<BigUint> {
    /// Converts the amounts to the type `U`, which must be wide enough.
    pub fn in_units<U: Units>(self) -> Stage<U> {
        Stage {
            denominator: self.denominator,
            worth: to_units(self.worth),
            repeats: self.repeats,
            later_divisor: self.later_divisor.map(to_units),
            later_sum: to_units(self.later_sum),
            later_max: to_units(self.later_max),
        }
    }
}

impl<U: Units> Stage<U> {
    /// Whether the later terms might make up `remainder`.
    #[inline]
    pub fn may_leave(&self, remainder: &U) -> bool {
        *remainder <= self.later_sum
            && self.later_divisor.as_ref().is_none_or(|divisor| remainder.is_multiple_of(divisor))
    }

    /// Appends to `merged`, descending, the remainders that skip the term and those left by taking
    /// it. A term that repeats is taken from `merged` itself, and `taking` is not used.
    #[inline]
    fn merge<P: PathSummary>(
        &self,
        &Stretch { skipping, taking }: &Stretch<U, P>,
        take: impl Fn(&P) -> Option<P>,
        merged: &mut Vec<(U, P)>,
        mut before_each: impl FnMut(&mut Vec<(U, P)>) -> Advised<()>,
    ) -> Advised<()> {
        let (mut skipped, mut taken) = (0, 0);
        // The next remainder that comes of taking the term.
        let mut pending = None;
        loop {
            before_each(merged)?;
            let sources = if self.repeats { &*merged } else { taking };
            while pending.is_none()
                && let Some((remainder, summary)) =
                    sources.get(taken).filter(|(remainder, _)| *remainder >= self.worth)
            {
                pending =
                    take(summary).map(|summary| (remainder.clone() - self.worth.clone(), summary));
                taken += 1;
            }
            let next = skipping.get(skipped);
            let is_first = |(after, _): &mut (U, P)| next.is_none_or(|next| next.0 <= *after);
            merged.push(match (pending.take_if(is_first), next) {
                (None, None) => return Ok(()),
                (Some((remainder, summary)), Some(same)) if same.0 == remainder => {
                    skipped += 1;
                    (remainder, summary.merged(&same.1))
                }
                (Some(pending), _) => pending,
                (None, Some(next)) => {
                    skipped += 1;
                    next.clone()
                }
            });
        }
    }
}

/// A whole number of units, where the unit is 1/lcm(all the denominators).
pub(super) trait Units:
    Integer + Clone + From<u32> + TryFrom<BigUint> + Send + Sync
{
}

impl<U: Integer + Clone + From<u32> + TryFrom<BigUint> + Send + Sync> Units for U {}

pub(super) fn to_units<U: Units>(number: BigUint) -> U {
    U::try_from(number).ok().expect("the type was picked to hold all the units")
}

/// Returns the bytes of a remainder up to `target`, with 24 of overhead if it is on the heap.
pub(super) fn bytes_per_remainder<U: Units>(target: &BigUint) -> f64 {
    let heap = if std::mem::needs_drop::<U>() { target.bits() / 8 + 24 } else { 0 };
    size_of::<U>() as f64 + heap as f64
}
