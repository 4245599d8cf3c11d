//! All the remainders that reach a stage, and what its term makes of them, found on all cores.

use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;
use num_integer::Integer;
use rayon::prelude::*;

use crate::family::Advised;
use crate::runtime::Watch;

/// About how many remainders one task takes. They stay in the cache.
const TASK_STATES: usize = 1 << 12;

/// A whole number of units, where the unit is 1/lcm(all the denominators).
pub(super) trait Units:
    Integer + Clone + From<u32> + TryFrom<BigUint> + Send + Sync + 'static
{
}

impl<U: Integer + Clone + From<u32> + TryFrom<BigUint> + Send + Sync + 'static> Units for U {}

/// One denominator, and what a remainder must be like once it has been passed.
pub(super) struct Stage<U> {
    pub denominator: BigUint,
    pub worth: U,
    pub repeats: bool,
    /// Later terms are all multiples of this, if that says more than before.
    pub later_divisor: Option<U>,
    /// They sum to at most this.
    pub later_sum: U,
    /// None of them is worth more than this.
    pub later_worth: U,
}

impl Stage<BigUint> {
    pub fn narrowed<U: Units>(self) -> Stage<U> {
        Stage {
            denominator: self.denominator,
            worth: narrow(self.worth),
            repeats: self.repeats,
            later_divisor: self.later_divisor.map(narrow),
            later_sum: narrow(self.later_sum),
            later_worth: narrow(self.later_worth),
        }
    }
}

pub(super) fn narrow<U: Units>(number: BigUint) -> U {
    U::try_from(number).ok().expect("the type was picked to hold all the units")
}

/// What one remainder takes.
pub(super) fn bytes_each<U: Units>(target: &BigUint) -> f64 {
    let heap = if std::mem::needs_drop::<U>() { target.bits() / 8 + 24 } else { 0 };
    size_of::<U>() as f64 + heap as f64
}

impl<U: Units> Stage<U> {
    /// Whether the later terms might make up this remainder.
    #[inline]
    pub fn may_leave(&self, left: &U) -> bool {
        *left <= self.later_sum
            && self.later_divisor.as_ref().is_none_or(|divisor| left.is_multiple_of(divisor))
    }
}

/// Remainders, descending, in pieces that are not empty. Each has a `P`, which says what is known
/// of the paths to it.
pub(super) struct Frontier<U, P>(Vec<Vec<(U, P)>>);

/// The remainders that pass a term by, and those that take it and then lie among them.
type Stretch<'a, U, P> = [&'a [(U, P)]; 2];

/// What becomes of what is known of some paths.
pub(super) trait Paths: Clone + Send + Sync {
    fn merged(self, other: &Self) -> Self;
}

impl<U: Units, P: Paths> Frontier<U, P> {
    pub fn new(start: Option<(U, P)>) -> Self {
        Self(Vec::from_iter(start.map(|start| vec![start])))
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    pub fn last(&self) -> Option<&(U, P)> {
        self.0.last()?.last()
    }

    /// In the same pieces.
    pub fn remainders(&self) -> Vec<Vec<U>> {
        let of = |piece: &Vec<(U, P)>| piece.iter().map(|(left, _)| left.clone()).collect();
        self.0.par_iter().map(of).collect()
    }

    pub fn retain(&mut self, keeps: impl Fn(&(U, P)) -> bool) {
        self.0.retain_mut(|piece| {
            piece.retain(&keeps);
            piece.shrink_to_fit();
            !piece.is_empty()
        });
    }

    /// Adds what one copy of the stage's term leaves, or any number of copies if it repeats, and
    /// drops what it does not `keep`. `take` gives what is known after one more term, if that is
    /// allowed. `make_room` is told how many remainders there may be besides the old ones.
    ///
    /// It gives their number before any was dropped.
    pub fn pass(
        &mut self,
        stage: &Stage<U>,
        (take, keeps): (impl Fn(&P) -> Option<P> + Sync, impl Fn(&(U, P)) -> bool + Sync),
        mut make_room: impl FnMut(usize) -> Advised<()> + Send,
        watch: &Watch,
    ) -> Advised<usize> {
        let (before, mut room) = (self.len(), 0);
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
            let mut all = Vec::new();
            let grow = |all: &mut Vec<_>| {
                watch.check_at(all.len())?;
                if all.len() == all.capacity() {
                    all.reserve_exact(make_room_past(all.len())? - all.len());
                }
                Ok(())
            };
            stage.spread([&joined; 2], &take, &mut all, grow)?;
            let length = all.len();
            self.0 = vec![all];
            self.retain(keeps);
            return Ok(length);
        }
        // Room is made task by task, so that a pass which does not fit ends before it has taken it.
        let made = Mutex::new((0, make_room_past));
        let work = |task: &Vec<Stretch<U, P>>| -> Advised<_> {
            watch.check()?;
            let mut all =
                Vec::with_capacity(task.as_flattened().iter().map(|part| part.len()).sum());
            task.iter()
                .try_for_each(|&stretch| stage.spread(stretch, &take, &mut all, |_| Ok(())))?;
            let length = all.len();
            all.retain(&keeps);
            all.shrink_to_fit();
            let (so_far, make_room_past) =
                &mut *made.lock().unwrap_or_else(PoisonError::into_inner);
            *so_far += length;
            make_room_past(*so_far).map(|_| (all, length))
        };
        let (pieces, lengths): (Vec<_>, Vec<usize>) =
            self.tasks(&stage.worth).par_iter().map(work).collect::<Advised<_>>()?;
        self.0 = pieces.into_iter().filter(|piece| !piece.is_empty()).collect();
        Ok(lengths.into_iter().sum())
    }

    /// Cuts the merging of it with itself, less `worth`, into parts that do not meet.
    fn tasks(&self, worth: &U) -> Vec<Vec<Stretch<'_, U, P>>> {
        let less = |left: &U| left.clone() - worth.clone();
        let mut passing = self.0.iter().flat_map(|piece| piece.chunks(TASK_STATES));
        let mut taking =
            passing.clone().map(|part| &part[..part.partition_point(|(left, _)| left >= worth)]);
        let (mut tasks, mut states) = (Vec::<Vec<_>>::new(), TASK_STATES);
        let [mut passes, mut takes]: Stretch<U, P> = [&[]; 2];
        loop {
            for (part, later) in [
                (&mut passes, passing.by_ref() as &mut dyn Iterator<Item = _>),
                (&mut takes, &mut taking),
            ] {
                if part.is_empty() {
                    *part = later.next().unwrap_or_default();
                }
            }
            // Down to here, nothing of a later part can come between.
            let floors = [
                passes.last().map(|(left, _)| left.clone()),
                takes.last().map(|(left, _)| less(left)),
            ];
            let Some(floor) = floors.into_iter().flatten().max() else { return tasks };
            let (own_passes, own_takes);
            (own_passes, passes) =
                passes.split_at(passes.partition_point(|(left, _)| *left >= floor));
            (own_takes, takes) =
                takes.split_at(takes.partition_point(|(left, _)| less(left) >= floor));
            match tasks.last_mut().filter(|_| states < TASK_STATES) {
                Some(task) => task.push([own_passes, own_takes]),
                None => {
                    tasks.push(vec![[own_passes, own_takes]]);
                    states = 0;
                }
            }
            states += own_passes.len() + own_takes.len();
        }
    }
}

impl<U: Units> Stage<U> {
    /// Merges the remainders that pass the term by with what it leaves of others. Both descend. If
    /// it repeats, those others are all that have been merged so far.
    #[inline]
    fn spread<P: Paths>(
        &self,
        [passing, taking]: Stretch<U, P>,
        take: impl Fn(&P) -> Option<P>,
        all: &mut Vec<(U, P)>,
        mut before_each: impl FnMut(&mut Vec<(U, P)>) -> Advised<()>,
    ) -> Advised<()> {
        let (mut passed, mut taken, mut less) = (0, 0, None);
        loop {
            before_each(all)?;
            let sources = if self.repeats { &*all } else { taking };
            while less.is_none()
                && let Some((left, paths)) =
                    sources.get(taken).filter(|(left, _)| *left >= self.worth)
            {
                less = take(paths).map(|paths| (left.clone() - self.worth.clone(), paths));
                taken += 1;
            }
            let next = passing.get(passed);
            let is_first = |(left, _): &mut (U, P)| next.is_none_or(|next| next.0 <= *left);
            all.push(match (less.take_if(is_first), next) {
                (None, None) => return Ok(()),
                (Some((left, paths)), Some(same)) if same.0 == left => {
                    passed += 1;
                    (left, paths.merged(&same.1))
                }
                (Some(less), _) => less,
                (None, Some(next)) => {
                    passed += 1;
                    next.clone()
                }
            });
        }
    }
}
