//! Goes down a term at a time through all the different remainders, then links them going up.
//!
//! A search that only counts needs no layer whole. Where memory is short it takes a layer in
//! batches, and forgets all that lies under one batch before the next. A remainder that several
//! batches reach is then worked out again in each, so it trades time for memory.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::chains::{Chain, Linker};
use super::frame::{BATCHED_TERMS, Frame, usual_batch_edges};
use super::ladder::Ladder;
use super::last_terms::{Finisher, Triaged, pair_log_limit};
use super::layer::{State, edge_count, next_layer, peak_bytes_an_edge};
use super::pairs::Pairs;
use super::remainder::{Arithmetic, Numerator, Remainder};
use super::shards::LayerShard;
use crate::family::{Advised, Refusal, Remedy};
use crate::methods::atoms::Atoms;
use crate::methods::constraints::Conditions;
use crate::methods::diagram::{Found, Link, ONE_TERMINAL, Search, ZERO_TERMINAL};
use crate::runtime::{Error, MAX_BASES, Progress, Steps, Watch};

/// A search that keeps its diagram is refused once it heads for a state for every so many bytes of
/// its budget. That is some 30 times as many as fit.
const HOPELESS_BYTES_A_STATE: f64 = 2.0;

/// One that only counts is refused once it heads for this many states in one layer, or this many
/// edges in all. Either takes weeks at least.
const HOPELESS_STATES: f64 = 1e10;
const HOPELESS_EDGES: f64 = 1e14;

/// A search that has cost this much is not refused on a forecast any more.
const LAST_FORECAST: Steps = 60e9;

/// With the lookup of its state.
const EDGE_COST: Steps = 80.0;

const MOST_PAIRS: usize = 1 << 20;

/// The states that one task finishes, and that all tasks finish before their nodes are made.
const TASK_STATES: usize = 1 << 9;
const ROUND_STATES: usize = 1 << 15;

struct LayerSearch<const N: usize> {
    conditions: Conditions,
    arithmetic: Arithmetic<N>,
    target: Option<Remainder<N>>,
    /// The numbers of terms, besides the required ones, whose root is not finished. They ascend.
    wanted: Vec<u32>,
    /// For each n that has a solution: its root, and its count if only that is wanted.
    roots: Vec<(u32, Link, u128)>,
    frames: Vec<Frame<N>>,
    /// By the terms to go: the most edges in a batch, where a larger one has run out of memory.
    batch_caps: BTreeMap<u32, usize>,
    ladder: Ladder<N>,
    pairs: Pairs<N>,
    linker: Linker<N>,
    /// For one part of a count.
    shard: Option<LayerShard>,
    cost: Steps,
}

/// Its diagram has a root for each of `ns`, which ascend, and all its paths ascend. If only
/// counts are wanted, it may keep nothing else, and then goes much further in the same memory.
pub(crate) fn search(
    conditions: &Conditions,
    ns: &[u32],
    only_counts: bool,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    boxed((conditions, ns), only_counts, None, watch)
}

/// The same for one part of the counts.
pub(crate) fn search_of_shard(
    conditions: &Conditions,
    ns: &[u32],
    shard: &LayerShard,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    boxed((conditions, ns), true, Some(shard.clone()), watch)
}

fn boxed(
    question: (&Conditions, &[u32]),
    only_counts: bool,
    shard: Option<LayerShard>,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    Ok(match Atoms::new(question.0.bases).values.len() {
        ..=2 => Box::new(LayerSearch::<2>::new(question, only_counts, shard, watch)?),
        3 => Box::new(LayerSearch::<3>::new(question, only_counts, shard, watch)?),
        _ => Box::new(LayerSearch::<MAX_BASES>::new(question, only_counts, shard, watch)?),
    })
}

impl<const N: usize> LayerSearch<N> {
    fn new(
        (conditions, ns): (&Conditions, &[u32]),
        only_counts: bool,
        shard: Option<LayerShard>,
        watch: &Watch,
    ) -> Advised<Self> {
        let arithmetic = Arithmetic::new(Atoms::new(conditions.bases));
        let rest = ns.iter().filter_map(|&n| u64::from(n).checked_sub(conditions.required_count()));
        let mut wanted = Vec::from_iter(rest.map(|terms| terms as u32));
        let target = conditions.remainder().and_then(|(copies, unit_fraction)| {
            arithmetic.fraction(copies, Arithmetic::lanes(&arithmetic.atoms.of(&unit_fraction)))
        });
        let is_made_up = target.is_none()
            && wanted.contains(&0)
            && shard.as_ref().is_none_or(LayerShard::is_first);
        let roots = Vec::from_iter(is_made_up.then_some((
            conditions.required_count() as u32,
            ONE_TERMINAL,
            1,
        )));
        wanted.retain(|&terms| terms > 0 && target.is_some());
        Ok(Self {
            ladder: Ladder::new(conditions, watch)?,
            pairs: Pairs::new(watch)?,
            linker: Linker::new(conditions, only_counts && !conditions.demands().narrow(), watch)?,
            conditions: conditions.clone(),
            frames: Vec::new(),
            batch_caps: BTreeMap::new(),
            cost: 0.0,
            arithmetic,
            target,
            wanted,
            roots,
            shard,
        })
    }

    /// Starts a frame, and finishes those of its states that need no further layer.
    fn enter(&mut self, mut states: Vec<State<N>>, terms: u32, watch: &Watch) -> Advised<()> {
        if let Some(shard) = &self.shard {
            shard.meet(states.len(), terms);
            self.wanted.retain(|&terms| shard.has_root(terms));
        }
        let root = self.target.clone().filter(|_| self.wanted.binary_search(&terms).is_ok());
        let has_root = root.is_some();
        states.extend(root.map(|left| State { left, first: 0, latest: 0 }));
        self.shard.iter().for_each(|shard| shard.keep_own(&mut states, terms));
        let mut frame = Frame::new(terms, states, has_root, watch)?;
        self.refuse_if_hopeless(&frame, watch)?;
        if terms == 1 {
            self.finish_singles(&mut frame)?;
        } else {
            self.prepare_for(&frame, watch)?;
            self.finish_or_open(&mut frame, watch)?;
        }
        self.frames.push(frame);
        self.size_next_batch(watch);
        Ok(())
    }

    /// Where only counts are wanted, a batch takes at most half of the memory that is free.
    fn size_next_batch(&mut self, watch: &Watch) {
        let may_batch = self.may_batch();
        let Some(frame) = self.frames.last_mut() else { return };
        if !may_batch {
            frame.batch_edges = usize::MAX;
        } else if self.linker.keeps_only_counts() {
            let fitting = (watch.budget().free() / 2.0) as usize / peak_bytes_an_edge::<N>();
            let cap = self.batch_caps.get(&frame.terms).copied();
            frame.batch_edges = fitting.clamp(1, cap.unwrap_or(usual_batch_edges(frame.terms)));
        }
    }

    fn may_batch(&self) -> bool {
        self.shard.as_ref().is_none_or(LayerShard::is_settled)
    }

    /// Undoes the innermost batch that can be cut in two, so that it is tried again in halves.
    fn retreat(&mut self, shortage: Refusal) -> Advised<()> {
        while let Some(frame) = self.frames.last_mut() {
            if let Some((_, first_below)) = frame.edges.take() {
                self.linker.discard(first_below)?;
            }
            if let batch @ [_, _, ..] = frame.next_batch() {
                frame.batch_edges = edge_count(&batch[..batch.len() / 2]);
                self.batch_caps.insert(frame.terms, frame.batch_edges);
                return Ok(());
            }
            self.frames.pop();
        }
        Err(shortage)
    }

    fn finish_singles(&mut self, frame: &mut Frame<N>) -> Advised<()> {
        for (State { left, .. }, chain) in frame.states.iter().zip(&mut frame.chains) {
            if left.numerator == Numerator::Small(1)
                && left.exponents.iter().all(|&exponent| exponent >= 0)
                && let Some(key) = self.linker.key(&left.exponents)
            {
                *chain = self.linker.last(key)?;
            }
        }
        Ok(())
    }

    /// Lists as many denominators and pairs as the states of a frame can need.
    fn prepare_for(&mut self, frame: &Frame<N>, watch: &Watch) -> Advised<()> {
        let (conditions, arithmetic) = (&self.conditions, &self.arithmetic);
        let terms = frame.terms;
        let extremes = |State { left, .. }: &State<N>| {
            let neg_log = arithmetic.neg_log(left);
            (neg_log, pair_log_limit(arithmetic, (left, neg_log), terms))
        };
        let (neg_log, log_limit) =
            (frame.states.par_iter().with_min_len(ROUND_STATES).map(extremes))
                .reduce(|| (0.0, 0.0), |a, b| (a.0.max(b.0), a.1.max(b.1)));
        if terms <= 3 {
            let highest = arithmetic.atoms.of(&conditions.highest_powers());
            let caps = Arithmetic::lanes(&highest.map(|exponent| exponent.min(128)));
            let mut most = (2 * frame.states.len() + 64).min(MOST_PAIRS);
            if self.linker.keeps_only_counts() {
                most = most.min((watch.budget().room() / 3.0) as usize / Pairs::<N>::BYTES_EACH);
            }
            self.cost +=
                200.0 * self.pairs.grow((log_limit, most), &caps, arithmetic, watch)? as f64;
        }
        if terms > 2 || log_limit >= self.pairs.log_limit {
            self.ladder.extend((neg_log, terms), conditions, arithmetic, watch)?;
            self.linker.learn(&self.ladder.rungs);
        }
        self.cost += 30.0 * (self.ladder.rungs.len() + 100 + 2 * frame.states.len()) as f64;
        Ok(())
    }

    /// One thread makes the nodes for a round of states while the others sort out the next round.
    fn finish_or_open(&mut self, frame: &mut Frame<N>, watch: &Watch) -> Advised<()> {
        let Progress { done, total } = self.progress();
        let Self { arithmetic, ladder, pairs, linker, cost, .. } = self;
        let windows = ladder.windows(frame.terms, self.conditions.distinct);
        let finisher = Finisher { terms: frame.terms, arithmetic, ladder, windows, pairs };
        let sort_out = |round: usize| {
            let states = frame.states.chunks(ROUND_STATES).nth(round).unwrap_or(&[]);
            let tasks = states.par_chunks(TASK_STATES).enumerate().map(|(task, states)| {
                let start = round * ROUND_STATES + task * TASK_STATES;
                watch.check().map(|()| finisher.sort_out(states, start as u32))
            });
            tasks.collect::<Result<Vec<_>, _>>()
        };
        let mut link = |round: Vec<Triaged<N>>| {
            round.into_iter().try_for_each(|Triaged { completions, openings, tried }| {
                *cost += 8.0 * tried as f64 + 50.0 * completions.len() as f64;
                frame.openings.extend(openings);
                linker.link(&completions, &mut frame.chains)
            })
        };
        let mut sorted = sort_out(0)?;
        for round in 1..frame.states.len().div_ceil(ROUND_STATES) {
            watch
                .report(done + if total == 0 { (round * ROUND_STATES) as u64 } else { 0 }, total)?;
            let (linked, next) = rayon::join(|| link(sorted), || sort_out(round));
            linked?;
            sorted = next?;
        }
        link(sorted)
    }

    fn refuse_if_hopeless(&self, frame: &Frame<N>, watch: &Watch) -> Advised<()> {
        let states = self.forecast_states(frame);
        if !self.linker.keeps_only_counts() {
            return match states > watch.budget().room() / HOPELESS_BYTES_A_STATE {
                true => Err(watch.budget().refusal("counting", f64::INFINITY).into()),
                false => Ok(()),
            };
        }
        let share: f64 = self.frames.iter().map(|frame| frame.shares().1).product();
        let edges = frame.states.len() as f64 / share;
        if self.cost < LAST_FORECAST && (states > HOPELESS_STATES || edges > HOPELESS_EDGES) {
            let why = format!(
                "counting would take weeks: it heads past the limit of {HOPELESS_STATES:e} states in a layer, or {HOPELESS_EDGES:e} in all"
            );
            return Err(Error::Limit(why).advising([Remedy::AskForLess]));
        }
        Ok(())
    }

    /// Carries the growth of whole layers on to the last that is usually kept whole. With two free
    /// exponents or more it keeps its factor, and with fewer the layers at least keep their size.
    fn forecast_states(&self, frame: &Frame<N>) -> f64 {
        let is_whole = self.frames.iter().all(|frame| frame.shares().1 == 1.0);
        let above = self.frames.last().filter(|above| is_whole && above.states.len() > 1000);
        let Some(above) = above else { return 0.0 };
        let growth = frame.states.len() as f64 / above.states.len() as f64;
        let layers = f64::from(frame.terms.saturating_sub(BATCHED_TERMS));
        let factor = match self.conditions.uncapped().count() {
            _ if self.ladder.is_whole() || growth < 1.0 => 0.0,
            ..=1 => layers,
            _ => growth.powf(layers),
        };
        frame.states.len() as f64 * factor
    }

    /// Hands the chains of a finished frame to the batch that led to it.
    fn leave(&mut self, frame: Frame<N>, watch: &Watch) -> Advised<()> {
        let root = frame.chains.last().filter(|root| frame.has_root && root.head != ZERO_TERMINAL);
        if let Some(&Chain { head, .. }) = root {
            let count = self.linker.ways()?.map_or(0, |ways| ways[head as usize]);
            if count == u128::MAX {
                let why = "the count is past the limit of 2^128 for a search";
                return Err(Error::Limit(why.into()).advising([Remedy::AskForLess]));
            }
            self.roots.push((frame.terms + self.conditions.required_count() as u32, head, count));
        }
        if frame.has_root {
            self.wanted.retain(|&terms| terms != frame.terms);
        }
        drop(frame.states);
        // If linking fails, the frame is half changed and must not be gone on with.
        if let Some(mut above) = self.frames.pop() {
            above.link_batch(&frame.chains, &mut self.linker, watch)?;
            self.frames.push(above);
        }
        drop((frame.chains, frame.reservation));
        self.size_next_batch(watch);
        Ok(())
    }

    /// Goes one frame down or up. False once every root is finished.
    fn go_on(&mut self, watch: &Watch) -> Advised<bool> {
        if let Some(frame) = self.frames.pop_if(|frame| frame.next_batch().is_empty()) {
            self.leave(frame, watch)?;
        } else if let Some(frame) = self.frames.last_mut() {
            let (batch, terms) = (frame.next_batch(), frame.terms - 1);
            self.cost += EDGE_COST * edge_count(batch) as f64;
            let (states, edges) =
                next_layer((&frame.states, batch), &self.ladder.rungs, &self.arithmetic, watch)?;
            frame.edges = Some((edges, self.linker.node_count()));
            self.enter(states, terms, watch)?;
        } else if let Some(&terms) = self.wanted.last() {
            self.enter(Vec::new(), terms, watch)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn finished(&mut self, watch: &Watch) -> Advised<Found> {
        self.roots.sort_unstable();
        let roots = self.roots.iter();
        Ok(match self.linker.keeps_only_counts() {
            true => Found::Counts(roots.map(|&(n, _, count)| (n, count)).collect()),
            false => {
                let roots = roots.map(|&(n, root, _)| (n, root)).collect();
                Found::Diagram(self.linker.take_diagram(roots, watch)?)
            }
        })
    }

    /// The share of the batches that is done once there are several, and until then the steps.
    fn progress(&self) -> Progress {
        let nested = |(done, share), (linked, batch)| (done + share * linked, share * batch);
        match self.frames.iter().map(Frame::shares).fold((0.0, 1.0), nested) {
            (0.0, _) => Progress { done: (self.cost / EDGE_COST) as u64, total: 0 },
            (done, _) => Progress { done: (done * 1e6) as u64, total: 1_000_001 },
        }
    }
}

impl<const N: usize> Search for LayerSearch<N> {
    fn cost(&self) -> Steps {
        self.cost
            + self
                .frames
                .last()
                .map_or(0.0, |frame| EDGE_COST * edge_count(frame.next_batch()) as f64)
    }

    fn has_met_the_end(&self) -> bool {
        self.ladder.is_whole()
    }

    fn step(&mut self, watch: &Watch) -> Advised<Option<Found>> {
        let Progress { done, total } = self.progress();
        watch.report(done, total)?;
        match self.go_on(watch) {
            Ok(true) => Ok(None),
            Ok(false) => self.finished(watch).map(Some),
            Err(shortage)
                if shortage.is_for_memory()
                    && self.linker.keeps_only_counts()
                    && self.may_batch() =>
            {
                self.retreat(shortage).map(|()| None)
            }
            Err(refusal) => Err(refusal),
        }
    }
}
