//! Runs the sweep by prime powers, a dynamic programme for subset sum.
//!
//! Amounts are whole numbers of the unit 1/lcm(all the denominators), and a term's *worth* is its
//! value in that unit. There is a *stage* for each denominator, where every remainder of the target
//! skips the term or takes it. If the unit is 1/12, the stage of 1/4 turns 12 into 12 and 9.
//!
//! The forward pass carries the *frontier*, all the remainders that reach a stage. [`count`] needs
//! no more than that. [`Sweep`] also saves the remainders of each stage as a *layer*, and then goes
//! backward to make a decision diagram, with a node for each *live* remainder, which can reach 0.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::Zero;

use super::frontier::{Frontier, PathSummary, Stage, Units, bytes_per_remainder, to_units};
use crate::family::Advised;
use crate::methods::diagram::{
    Diagram, Found, Link, ONE_TERMINAL, Roots, Search, Span, ZERO_TERMINAL,
};
use crate::methods::tally::{Tally, Wide};
use crate::runtime::{Reservation, Steps, Watch};

/// If a layer has over this many remainders for each live one of the next stage, the backward pass
/// looks up those that lead there, instead of reading the whole layer.
const SPARSE_RATIO: usize = 64;

/// The bytes allowed beside a remainder that is being worked on, for its span or its link.
const WORKING_BYTES: f64 = 16.0;

impl<T: Tally> PathSummary for T {
    #[inline]
    fn merged(mut self, other: &Self) -> Self {
        self.merge(other);
        self
    }
}

impl PathSummary for Span {
    #[inline]
    fn merged(self, other: &Self) -> Self {
        Self { fewest: self.fewest.min(other.fewest), most: self.most.max(other.most) }
    }
}

/// Counts the ways to make up `target`, starting again with a wider count if one saturates.
pub(super) fn count<U: Units>(
    stages: Vec<Stage<BigUint>>,
    target: BigUint,
    watch: &Watch,
) -> Advised<BigUint> {
    let stages = Vec::from_iter(stages.into_iter().map(Stage::in_units::<U>));
    match tally::<U, u128>(&stages, &target, watch)? {
        u128::MAX => match tally::<U, Wide>(&stages, &target, watch)? {
            count if count.is_exact() => Ok(count.into()),
            _ => tally(&stages, &target, watch),
        },
        count => Ok(count.into()),
    }
}

/// Runs the forward pass, keeping only the frontier, and returns the tally of the remainder 0.
fn tally<U: Units, T: Tally>(stages: &[Stage<U>], target: &BigUint, watch: &Watch) -> Advised<T> {
    let mut reservation = watch.reserve(0.0, "counting over all n")?;
    let mut frontier = Frontier::new(Some((to_units::<U>(target.clone()), T::finished())));
    for (done, stage) in stages.iter().enumerate() {
        watch.report(done as u64, stages.len() as u64)?;
        // The memory of an entry: its remainder, a guess at its count, and a word to spare.
        let bits = frontier.last().map_or(0, |(_, ways)| ways.bits()) + target.bits();
        let bytes = bytes_per_remainder::<U>(target) + T::bytes(bits as f64) + 8.0;
        let before = frontier.len();
        let make_room = |room| Ok(reservation.resize((before + room) as f64 * bytes)?);
        let take = |ways: &T| Some(ways.clone());
        let keeps = |(remainder, _): &(U, T)| stage.may_leave(remainder);
        let entries = frontier.pass(stage, take, keeps, make_room, watch)?;
        watch.spend(entries as f64 * bytes)?; // The work is put at a step for each byte.
    }
    let finished = frontier.last().filter(|(remainder, _)| remainder.is_zero());
    Ok(finished.map_or(T::default(), |(_, ways)| ways.clone()))
}

/// A sweep that makes a diagram. Each step passes one stage, and the last links the nodes.
pub(super) struct Sweep<U> {
    stages: Vec<Stage<U>>,
    /// The numbers of terms wanted, not counting required terms. `None` means any number.
    terms: Option<RangeInclusive<u32>>,
    /// For each stage passed, the remainders that may take its term, descending, in pieces.
    layers: Vec<Vec<Vec<U>>>,
    /// The positive remainders that reach the next stage, with the fewest and most terms taken.
    frontier: Frontier<U, Span>,
    target: U,
    /// The number of remainders in `layers`.
    saved: usize,
    bytes_per_remainder: f64,
    reservation: Reservation,
}

impl<U: Units + 'static> Sweep<U> {
    pub fn boxed(
        stages: Vec<Stage<BigUint>>,
        target: BigUint,
        terms: Option<RangeInclusive<u32>>,
        watch: &Watch,
    ) -> Advised<Box<dyn Search>> {
        let start = (!target.is_zero()).then(|| (to_units(target.clone()), Span::default()));
        Ok(Box::new(Self {
            stages: stages.into_iter().map(Stage::in_units).collect(),
            terms,
            layers: Vec::new(),
            frontier: Frontier::new(start),
            saved: 0,
            bytes_per_remainder: bytes_per_remainder::<U>(&target),
            target: to_units(target),
            reservation: watch.reserve(0.0, "counting")?,
        }))
    }

    /// Saves the layer of the next stage, and moves the frontier past that stage.
    fn pass_stage(&mut self, watch: &Watch) -> Advised<()> {
        let least_sums = self.least_sums();
        let most_terms = self.terms.as_ref().map(|terms| *terms.end());
        let Self { frontier, reservation, bytes_per_remainder: bytes, saved, .. } = self;
        let (stage, before) = (&self.stages[self.layers.len()], frontier.len());
        let make_room = |room: usize| {
            let working_bytes = (before + room) as f64 * (*bytes + WORKING_BYTES);
            Ok(reservation.resize((*saved + room) as f64 * *bytes + working_bytes)?)
        };
        let take = |&Span { fewest, most }: &_| {
            (Some(fewest) != most_terms).then_some(Span { fewest: fewest + 1, most: most + 1 })
        };
        // A remainder is dropped if it needs more terms than are allowed, or fewer than are wanted.
        let may_finish = |(remainder, span): &(U, Span)| {
            let is_small_enough =
                |most: u32| *remainder <= stage.later_max.clone() * U::from(most - span.fewest);
            let is_large_enough = |(wanted, sums): &(u32, Vec<U>)| {
                let lacking = wanted.saturating_sub(span.most) as usize;
                sums.get(lacking).is_some_and(|least| least <= remainder)
            };
            !remainder.is_zero()
                && most_terms.is_none_or(is_small_enough)
                && least_sums.as_ref().is_none_or(is_large_enough)
                && stage.may_leave(remainder)
        };
        // If the term repeats, the remainders left by taking it can take it again. They belong to
        // this stage's layer too, so it is saved after the pass, and before any are dropped.
        let layer = if stage.repeats {
            frontier.pass(stage, take, |(remainder, _)| !remainder.is_zero(), make_room, watch)?;
            let layer = frontier.remainders();
            frontier.retain(may_finish);
            layer
        } else {
            let layer = frontier.remainders();
            frontier.pass(stage, take, may_finish, make_room, watch)?;
            layer
        };
        self.saved += layer.iter().map(Vec::len).sum::<usize>();
        self.layers.push(layer);
        Ok(())
    }

    /// Returns the fewest terms wanted, and the least sums of 0, 1, 2, … terms after the next
    /// stage, as far as the target. A remainder must be large enough for the terms that it lacks.
    ///
    /// `None` means that a later term repeats, or that the test would cost more than it saves.
    fn least_sums(&self) -> Option<(u32, Vec<U>)> {
        let later = &self.stages[self.layers.len() + 1..];
        let wanted = *self.terms.as_ref()?.start();
        let is_worthwhile = wanted >= 2 && self.frontier.len() >= later.len();
        if !is_worthwhile || later.iter().any(|stage| stage.repeats) {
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

    /// Runs the backward pass, which makes a node of each live remainder.
    fn link(&mut self, watch: &Watch) -> Advised<Diagram> {
        let mut diagram = Diagram::empty(watch)?;
        diagram.denominators = self.stages.iter().map(|stage| stage.denominator.clone()).collect();
        // The live remainders of the following stage, ascending, each with its node.
        let mut later = vec![(U::zero(), ONE_TERMINAL)];
        let (mut done, bytes) = (0, self.bytes_per_remainder);
        while let Some(layer) = self.layers.pop() {
            let key = self.layers.len();
            let Stage { worth, repeats, .. } = &self.stages[key];
            let length = layer.iter().map(Vec::len).sum::<usize>();
            let working_bytes = (later.len() + length) as f64 * (bytes + WORKING_BYTES);
            self.reservation.resize((self.saved - done) as f64 * bytes + working_bytes)?;
            let is_sparse = !repeats && later.len() * SPARSE_RATIO < length;
            let layer = if is_sparse { vec![leading_to(&later, worth, &layer)] } else { layer };
            let tried = layer.iter().map(Vec::len).sum::<usize>();
            done += length - tried;
            let mut live = Vec::with_capacity(tried + 1);
            live.push((U::zero(), ONE_TERMINAL));
            let (mut take_at, mut skip_at) = (0, 0);
            for remainder in layer.into_iter().flatten().rev() {
                done += 1;
                watch.report_at(done, self.saved)?;
                let after_take = if *repeats { &live } else { &later };
                let take = match remainder >= *worth {
                    true => seek(after_take, &mut take_at, &(remainder.clone() - worth.clone())),
                    false => ZERO_TERMINAL,
                };
                let skip = seek(&later, &mut skip_at, &remainder);
                let link = diagram.push(key as u32, take, skip)?;
                live.extend((link != ZERO_TERMINAL).then_some((remainder, link)));
            }
            later = live;
        }
        diagram.roots = Roots::AnyN(seek(&later, &mut 0, &self.target));
        Ok(diagram)
    }
}

/// Returns, descending, each remainder r of `layer` for which r or r − `worth` is in `live`.
fn leading_to<U: Units>(live: &[(U, Link)], worth: &U, layer: &[Vec<U>]) -> Vec<U> {
    let is_in_layer = |remainder: &U| {
        let piece = layer.get(layer.partition_point(|piece| piece.last() > Some(remainder)));
        piece.is_some_and(|piece| piece.binary_search_by(|other| remainder.cmp(other)).is_ok())
    };
    let both = live.iter().flat_map(|(after, _)| [after.clone(), after.clone() + worth.clone()]);
    let mut leading = Vec::from_iter(both.filter(is_in_layer));
    leading.sort_unstable_by(|a, b| b.cmp(a));
    leading.dedup();
    leading
}

/// Returns the node of `remainder`, or the zero terminal if it is not live. The scan resumes from
/// the index `at`, so successive calls must ask for ascending remainders.
#[inline]
fn seek<U: Ord>(live: &[(U, Link)], at: &mut usize, remainder: &U) -> Link {
    while live.get(*at).is_some_and(|(other, _)| other < remainder) {
        *at += 1;
    }
    live.get(*at).filter(|(other, _)| other == remainder).map_or(ZERO_TERMINAL, |&(_, link)| link)
}

impl<U: Units + 'static> Search for Sweep<U> {
    /// Charges 24 steps and 2 for each byte of a saved remainder, and four times that for one in
    /// the frontier. These weights pick the method, so they are frozen (`solve/plan/costs.rs`).
    fn cost(&self) -> Steps {
        (self.saved + 4 * self.frontier.len()) as f64 * (24.0 + 2.0 * self.bytes_per_remainder)
    }

    fn step(&mut self, watch: &Watch) -> Advised<Option<Found>> {
        if self.layers.len() == self.stages.len() {
            return Ok(Some(Found::Diagram(self.link(watch)?)));
        }
        watch.report(self.saved as u64, 0)?;
        self.pass_stage(watch).map(|()| None)
    }
}
