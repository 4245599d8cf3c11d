//! Goes through the denominators with all the remainders at once, then links them going back.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::Zero;

use super::frontier::{Frontier, Paths, Stage, Units, bytes_each, narrow};
use crate::family::Advised;
use crate::methods::diagram::{Diagram, Found, Link, ONE_TERMINAL, Roots, Search, ZERO_TERMINAL};
use crate::methods::tally::{Tally, Wide};
use crate::runtime::{Reservation, Steps, Watch};

/// Where the live remainders are so many times fewer than a layer's, they are looked up in it.
const SPARSE: usize = 64;

impl<T: Tally> Paths for T {
    #[inline]
    fn merged(mut self, other: &Self) -> Self {
        self.merge(other);
        self
    }
}

/// The fewest and the most terms on some paths.
#[derive(Clone, Copy, Default)]
struct Lengths(u32, u32);

impl Paths for Lengths {
    #[inline]
    fn merged(self, other: &Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }
}

/// The number of ways to make up `target`. It keeps no stage that it has passed.
pub(super) fn count<U: Units>(
    stages: Vec<Stage<BigUint>>,
    target: BigUint,
    watch: &Watch,
) -> Advised<BigUint> {
    let stages = Vec::from_iter(stages.into_iter().map(Stage::narrowed::<U>));
    match tally::<U, u128>(&stages, &target, watch)? {
        u128::MAX => match tally::<U, Wide>(&stages, &target, watch)? {
            count if count.is_exact() => Ok(count.into()),
            _ => tally(&stages, &target, watch),
        },
        count => Ok(count.into()),
    }
}

fn tally<U: Units, T: Tally>(stages: &[Stage<U>], target: &BigUint, watch: &Watch) -> Advised<T> {
    let mut reservation = watch.reserve(0.0, "counting over all n")?;
    let mut frontier = Frontier::new(Some((narrow::<U>(target.clone()), T::finished())));
    for (done, stage) in stages.iter().enumerate() {
        watch.report(done as u64, stages.len() as u64)?;
        let bits = frontier.last().map_or(0, |(_, paths)| paths.bits()) + target.bits();
        let (bytes, before) =
            (bytes_each::<U>(target) + T::bytes(bits as f64) + 8.0, frontier.len());
        let make_room = |room| Ok(reservation.resize((before + room) as f64 * bytes)?);
        let rules = (|paths: &T| Some(paths.clone()), |(left, _): &(U, T)| stage.may_leave(left));
        watch.spend(frontier.pass(stage, rules, make_room, watch)? as f64 * bytes)?;
    }
    Ok(frontier
        .last()
        .filter(|(left, _)| left.is_zero())
        .map_or(T::default(), |(_, paths)| paths.clone()))
}

pub(super) struct Sweep<U> {
    stages: Vec<Stage<U>>,
    /// The numbers of terms that are wanted, if not all.
    terms: Option<RangeInclusive<u32>>,
    /// For each stage so far, the remainders before a copy of its term, descending, in pieces.
    layers: Vec<Vec<Vec<U>>>,
    /// The positive remainders that reach the next stage.
    frontier: Frontier<U, Lengths>,
    target: U,
    states: usize,
    bytes_each: f64,
    reservation: Reservation,
}

impl<U: Units> Sweep<U> {
    pub fn boxed(
        stages: Vec<Stage<BigUint>>,
        target: BigUint,
        terms: Option<RangeInclusive<u32>>,
        watch: &Watch,
    ) -> Advised<Box<dyn Search>> {
        Ok(Box::new(Self {
            stages: stages.into_iter().map(Stage::narrowed).collect(),
            terms,
            layers: Vec::new(),
            frontier: Frontier::new(
                (!target.is_zero()).then(|| (narrow(target.clone()), Lengths::default())),
            ),
            states: 0,
            bytes_each: bytes_each::<U>(&target),
            target: narrow(target),
            reservation: watch.reserve(0.0, "counting")?,
        }))
    }

    fn pass_a_term(&mut self, watch: &Watch) -> Advised<()> {
        let (least_sums, most_terms) =
            (self.least_sums(), self.terms.as_ref().map(|terms| *terms.end()));
        let Self { frontier, reservation, bytes_each, states, .. } = self;
        let (stage, before) = (&self.stages[self.layers.len()], frontier.len());
        let make_room = |room: usize| {
            let passing = (before + room) as f64 * (*bytes_each + 16.0);
            Ok(reservation.resize((*states + room) as f64 * *bytes_each + passing)?)
        };
        let take = |&Lengths(fewest, most): &_| {
            (Some(fewest) != most_terms).then_some(Lengths(fewest + 1, most + 1))
        };
        let may_finish = |(left, Lengths(fewest, longest)): &(U, Lengths)| {
            let is_within = |most: u32| *left <= stage.later_worth.clone() * U::from(most - fewest);
            let has_room = |(wanted, sums): &(u32, Vec<U>)| {
                sums.get(wanted.saturating_sub(*longest) as usize)
                    .is_some_and(|least| least <= left)
            };
            !left.is_zero()
                && most_terms.is_none_or(is_within)
                && least_sums.as_ref().is_none_or(has_room)
                && stage.may_leave(left)
        };
        let layer = if stage.repeats {
            frontier.pass(stage, (take, |(left, _): &(U, _)| !left.is_zero()), make_room, watch)?;
            let layer = frontier.remainders();
            frontier.retain(may_finish);
            layer
        } else {
            let layer = frontier.remainders();
            frontier.pass(stage, (take, may_finish), make_room, watch)?;
            layer
        };
        self.states += layer.iter().map(Vec::len).sum::<usize>();
        self.layers.push(layer);
        Ok(())
    }

    /// Where many terms are wanted and none of those after the next stage repeats: how many, and
    /// the least sum of 0, 1, 2, … of them, as far as it is within the target.
    fn least_sums(&self) -> Option<(u32, Vec<U>)> {
        let later = &self.stages[self.layers.len() + 1..];
        let wanted = *self.terms.as_ref()?.start();
        if wanted < 2
            || self.frontier.len() < later.len()
            || later.iter().any(|stage| stage.repeats)
        {
            return None;
        }
        let mut worths = Vec::from_iter(later.iter().map(|stage| &stage.worth));
        worths.sort_unstable();
        let sums = worths.into_iter().scan(U::zero(), |sum, worth| {
            *sum = sum.clone() + worth.clone();
            Some(sum.clone()).filter(|sum| *sum <= self.target)
        });
        Some((wanted, std::iter::once(U::zero()).chain(sums).collect()))
    }

    /// Goes back through the stages, and makes a node of each remainder that can be finished.
    fn link(&mut self, watch: &Watch) -> Advised<Diagram> {
        let mut diagram = Diagram::empty(watch)?;
        diagram.denominators = self.stages.iter().map(|stage| stage.denominator.clone()).collect();
        // The live remainders of a stage, ascending.
        let mut later = vec![(U::zero(), ONE_TERMINAL)];
        let mut done = 0;
        while let Some(layer) = self.layers.pop() {
            let key = self.layers.len();
            let Stage { worth, repeats, .. } = &self.stages[key];
            let length = layer.iter().map(Vec::len).sum::<usize>();
            let passing = (later.len() + length) as f64 * (self.bytes_each + 16.0);
            self.reservation.resize((self.states - done) as f64 * self.bytes_each + passing)?;
            let is_sparse = !repeats && later.len() * SPARSE < length;
            let layer = if is_sparse { vec![leading_to(&later, worth, &layer)] } else { layer };
            let tried = layer.iter().map(Vec::len).sum::<usize>();
            done += length - tried;
            let mut live = Vec::with_capacity(tried + 1);
            live.push((U::zero(), ONE_TERMINAL));
            let (mut take_at, mut skip_at) = (0, 0);
            for left in layer.into_iter().flatten().rev() {
                done += 1;
                watch.report_at(done, self.states)?;
                let taken = if *repeats { &live } else { &later };
                let take = match left >= *worth {
                    true => seek(taken, &mut take_at, &(left.clone() - worth.clone())),
                    false => ZERO_TERMINAL,
                };
                let link = diagram.push(key as u32, take, seek(&later, &mut skip_at, &left))?;
                live.extend((link != ZERO_TERMINAL).then_some((left, link)));
            }
            later = live;
        }
        diagram.roots = Roots::AnyN(seek(&later, &mut 0, &self.target));
        Ok(diagram)
    }
}

/// The remainders of a layer that are live ones, or one term more, descending.
fn leading_to<U: Units>(live: &[(U, Link)], worth: &U, layer: &[Vec<U>]) -> Vec<U> {
    let is_in_layer = |left: &U| {
        let piece = layer.get(layer.partition_point(|piece| piece.last() > Some(left)));
        piece.is_some_and(|piece| piece.binary_search_by(|other| left.cmp(other)).is_ok())
    };
    let both = live.iter().flat_map(|(left, _)| [left.clone(), left.clone() + worth.clone()]);
    let mut leading = Vec::from_iter(both.filter(is_in_layer));
    leading.sort_unstable_by(|a, b| b.cmp(a));
    leading.dedup();
    leading
}

/// Looks up remainders that ascend, going on from `at`.
#[inline]
fn seek<U: Ord>(live: &[(U, Link)], at: &mut usize, left: &U) -> Link {
    while live.get(*at).is_some_and(|(other, _)| other < left) {
        *at += 1;
    }
    live.get(*at).filter(|(other, _)| other == left).map_or(ZERO_TERMINAL, |&(_, link)| link)
}

impl<U: Units> Search for Sweep<U> {
    fn cost(&self) -> Steps {
        (self.states + 4 * self.frontier.len()) as f64 * (24.0 + 2.0 * self.bytes_each)
    }

    fn step(&mut self, watch: &Watch) -> Advised<Option<Found>> {
        if self.layers.len() == self.stages.len() {
            return Ok(Some(Found::Diagram(self.link(watch)?)));
        }
        watch.report(self.states as u64, 0)?;
        self.pass_a_term(watch).map(|()| None)
    }
}
