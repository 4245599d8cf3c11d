//! Drives the ascending search, one resumable step at a time, for `solve/plan/`.
//!
//! A *layer* holds the different remainders, or *states*, that have the same number of terms to go.
//! The search keeps a stack with a [`Frame`] for each layer. Going down, it subtracts each possible
//! next term (an *edge*) from each state, to get the next layer. Coming back up, it links the ways
//! to finish each state into a *chain* of nodes of the decision diagram. The *ladder*
//! lists the denominators in ascending order, and an entry is a *rung*. A state that needs a
//! further layer is an *opening*, and a *root* is the target itself, as the state for one n.
//!
//! A search that only counts needs no layer whole. Where memory is short it takes a layer in
//! batches, and forgets all that lies under one batch before the next. A remainder that several
//! batches reach is then worked out again in each, so it trades time for memory.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::chains::{Chain, Linker};
use super::frame::{BATCHED_TERMS, Batch, Frame, usual_batch_edges};
use super::ladder::Ladder;
use super::last_terms::{Finisher, Triaged, pair_log_limit};
use super::layer::{State, edge_count, next_layer, peak_bytes_per_edge};
use super::pairs::Pairs;
use super::remainder::{Arithmetic, Numerator, Remainder};
use super::shards::LayerShard;
use crate::family::{Advised, Refusal, Remedy};
use crate::methods::atoms::Atoms;
use crate::methods::constraints::Conditions;
use crate::methods::diagram::{Found, Link, ONE_TERMINAL, Search, ZERO_TERMINAL};
use crate::runtime::{Error, MAX_BASES, MayLackMemory, Progress, Steps, Watch};

/// A search that keeps its diagram is refused once its forecast leaves fewer bytes of the budget
/// than this for each state. That is some 30 times as many states as fit.
const HOPELESS_BYTES_PER_STATE: f64 = 2.0;

/// A search that only counts is refused once it heads for this many states in one layer, or this
/// many edges in all. Either takes weeks at least.
const HOPELESS_STATES: f64 = 1e10;
const HOPELESS_EDGES: f64 = 1e14;

/// A count that has already cost this much is no longer refused on a forecast.
const LAST_FORECAST: Steps = 60e9;

/// The work of one edge: a subtraction, and the lookup of the state that it leads to.
const EDGE_COST: Steps = 80.0;

/// The work of building one entry of the table of pairs.
const PAIR_COST: Steps = 200.0;

/// The most entries in the table of the last two terms.
const MOST_PAIRS: usize = 1 << 20;

/// The states that one task finishes, and that all tasks finish before their nodes are made.
const TASK_STATES: usize = 1 << 9;
const ROUND_STATES: usize = 1 << 15;

/// The finished result for one n that has a solution.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Root {
    n: u32,
    head: Link,
    /// The number of solutions. It is read only if the search keeps only counts.
    count: u128,
}

/// The search in a family with at most `N` atoms, the coprime factors of its bases.
struct LayerSearch<const N: usize> {
    conditions: Conditions,
    arithmetic: Arithmetic<N>,
    /// The target less the required terms, or `None` if that is not positive.
    target: Option<Remainder<N>>,
    /// The numbers of terms, besides the required ones, whose root is not finished. They ascend.
    wanted: Vec<u32>,
    roots: Vec<Root>,
    /// The layers in progress. Each has one term fewer to go than the one before it.
    frames: Vec<Frame<N>>,
    /// The most edges in a batch, by terms to go, where a larger batch has run out of memory.
    batch_caps: BTreeMap<u32, usize>,
    ladder: Ladder<N>,
    pairs: Pairs<N>,
    linker: Linker<N>,
    /// The shard of a count that this search is limited to, if any.
    shard: Option<LayerShard>,
    cost: Steps,
}

/// Starts a search for the matches whose numbers of terms are in `ns`, which ascend. Its diagram
/// has a root for each n with a solution, and denominators ascend along every path. With
/// `only_counts` it may keep no diagram, and then goes much further in the same memory.
pub(crate) fn search(
    conditions: &Conditions,
    ns: &[u32],
    only_counts: bool,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    search_of_shard(conditions, ns, only_counts, None, watch)
}

/// Starts a [`search`], or with `shard` one for that shard's share of the count at each of `ns`.
pub(crate) fn search_of_shard(
    conditions: &Conditions,
    ns: &[u32],
    only_counts: bool,
    shard: Option<LayerShard>,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    // Two or three atoms get exponent arrays no longer than they need.
    Ok(match Atoms::new(conditions.bases).values.len() {
        ..=2 => Box::new(LayerSearch::<2>::new(conditions, ns, only_counts, shard, watch)?),
        3 => Box::new(LayerSearch::<3>::new(conditions, ns, only_counts, shard, watch)?),
        _ => Box::new(LayerSearch::<MAX_BASES>::new(conditions, ns, only_counts, shard, watch)?),
    })
}

impl<const N: usize> LayerSearch<N> {
    fn new(
        conditions: &Conditions,
        ns: &[u32],
        only_counts: bool,
        shard: Option<LayerShard>,
        watch: &Watch,
    ) -> Advised<Self> {
        let arithmetic = Arithmetic::new(Atoms::new(conditions.bases));
        let required = conditions.required_count();
        let to_go = ns.iter().filter_map(|&n| u64::from(n).checked_sub(required));
        let mut wanted = Vec::from_iter(to_go.map(|terms| terms as u32));
        let target = conditions.remainder().and_then(|(copies, unit_fraction)| {
            arithmetic.fraction(copies, Arithmetic::lanes(&arithmetic.atoms.of(&unit_fraction)))
        });
        // The required terms may be a solution by themselves, which only one shard must count.
        let required_suffice = target.is_none()
            && wanted.contains(&0)
            && shard.as_ref().is_none_or(LayerShard::is_first);
        let root = Root { n: required as u32, head: ONE_TERMINAL, count: 1 };
        let roots = Vec::from_iter(required_suffice.then_some(root));
        wanted.retain(|&terms| terms > 0 && target.is_some());
        let only_counts = only_counts && !conditions.demands().can_reject_paths();
        Ok(Self {
            ladder: Ladder::new(conditions, watch)?,
            pairs: Pairs::new(watch)?,
            linker: Linker::new(conditions, only_counts, watch)?,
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

    /// Pushes a frame for `states`, which have `terms` to go, and finishes those that need no
    /// further layer. The target joins them if a solution with that many terms is wanted.
    fn enter(&mut self, mut states: Vec<State<N>>, terms: u32, watch: &Watch) -> Advised<()> {
        if let Some(shard) = &self.shard {
            shard.note_layer(states.len(), terms);
            self.wanted.retain(|&terms| shard.owns_root(terms));
        }
        let root = self.target.clone().filter(|_| self.wanted.binary_search(&terms).is_ok());
        let has_root = root.is_some();
        states.extend(root.map(|remainder| State { remainder, earliest_rung: 0, latest_rung: 0 }));
        self.shard.iter().for_each(|shard| shard.close_foreign_states(&mut states, terms));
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

    /// Sizes the top frame's next batch. In a count, it takes at most half of the free memory.
    fn size_next_batch(&mut self, watch: &Watch) {
        let may_batch = self.may_batch();
        let Some(frame) = self.frames.last_mut() else { return };
        if !may_batch {
            frame.batch_edges = usize::MAX;
        } else if self.linker.keeps_only_counts() {
            let fitting = (watch.budget().free() / 2.0) as usize / peak_bytes_per_edge::<N>();
            let cap = self.batch_caps.get(&frame.terms).copied();
            frame.batch_edges = fitting.clamp(1, cap.unwrap_or(usual_batch_edges(frame.terms)));
        }
    }

    /// Returns false while a shard must still make the same layers as all the other shards.
    fn may_batch(&self) -> bool {
        self.shard.as_ref().is_none_or(LayerShard::has_split_layer)
    }

    /// Recovers from a shortage of memory, by undoing the innermost batch that can be cut in two,
    /// so that it is tried again in halves. Fails with `shortage` if there is no such batch.
    fn retreat(&mut self, shortage: Refusal) -> Advised<()> {
        while let Some(frame) = self.frames.last_mut() {
            if let Some(batch) = frame.batch.take() {
                self.linker.discard(batch.first_node)?;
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

    /// Finishes a frame with one term to go, where a remainder must itself be an allowed term.
    fn finish_singles(&mut self, frame: &mut Frame<N>) -> Advised<()> {
        for (State { remainder, .. }, chain) in frame.states.iter().zip(&mut frame.chains) {
            if remainder.numerator == Numerator::Small(1)
                && remainder.exponents.iter().all(|&exponent| exponent >= 0)
                && let Some(key) = self.linker.key(&remainder.exponents)
            {
                *chain = self.linker.last_term(key)?;
            }
        }
        Ok(())
    }

    /// Extends the ladder of denominators and the table of pairs for the states of `frame`.
    fn prepare_for(&mut self, frame: &Frame<N>, watch: &Watch) -> Advised<()> {
        let (conditions, arithmetic) = (&self.conditions, &self.arithmetic);
        let terms = frame.terms;
        let extremes = |State { remainder, .. }: &State<N>| {
            let neg_log = arithmetic.neg_log(remainder);
            (neg_log, pair_log_limit(arithmetic, remainder, neg_log, terms))
        };
        let all = frame.states.par_iter().with_min_len(ROUND_STATES).map(extremes);
        let (neg_log, log_limit) = all.reduce(|| (0.0, 0.0), |a, b| (a.0.max(b.0), a.1.max(b.1)));
        if terms <= 3 {
            let highest = arithmetic.atoms.of(&conditions.highest_powers());
            // The table's numbers fit 128 bits. It gets about two pairs for each state, and in a
            // count at most a third of the memory.
            let caps = Arithmetic::lanes(&highest.map(|exponent| exponent.min(128)));
            let mut most = (2 * frame.states.len() + 64).min(MOST_PAIRS);
            if self.linker.keeps_only_counts() {
                most = most.min((watch.budget().room() / 3.0) as usize / Pairs::<N>::BYTES_EACH);
            }
            let built = self.pairs.grow(log_limit, most, &caps, arithmetic, watch)?;
            self.cost += PAIR_COST * built as f64;
        }
        if terms > 2 || log_limit >= self.pairs.log_limit {
            self.ladder.extend(neg_log, terms, conditions, arithmetic, watch)?;
            self.linker.add_rung_keys(&self.ladder.rungs);
        }
        // The set-up of a frame: 30 steps for each rung, 60 for each state, and 3,000 besides.
        self.cost += 30.0 * (self.ladder.rungs.len() + 100 + 2 * frame.states.len()) as f64;
        Ok(())
    }

    /// Finishes the states of `frame` that the table of pairs serves, and records the others as its
    /// openings. One thread makes the nodes for a round of states while the others triage the next.
    fn finish_or_open(&mut self, frame: &mut Frame<N>, watch: &Watch) -> Advised<()> {
        let Progress { done, total } = self.progress();
        let Self { arithmetic, ladder, pairs, linker, cost, .. } = self;
        let windows = ladder.windows(frame.terms, self.conditions.distinct);
        let finisher = Finisher { terms: frame.terms, arithmetic, ladder, windows, pairs };
        let triage = |round: usize| {
            let states = frame.states.chunks(ROUND_STATES).nth(round).unwrap_or(&[]);
            let tasks = states.par_chunks(TASK_STATES).enumerate().map(|(task, states)| {
                let start = round * ROUND_STATES + task * TASK_STATES;
                watch.check().map(|()| finisher.triage(states, start as u32))
            });
            tasks.collect::<Result<Vec<_>, _>>()
        };
        let mut link = |round: Vec<Triaged<N>>| {
            round.into_iter().try_for_each(|Triaged { completions, openings, tried }| {
                // A lookup in the table is put at 8 steps, and linking a completion at 50.
                *cost += 8.0 * tried as f64 + 50.0 * completions.len() as f64;
                frame.openings.extend(openings);
                linker.link_completions(&completions, &mut frame.chains)
            })
        };
        let mut triaged = triage(0)?;
        for round in 1..frame.states.len().div_ceil(ROUND_STATES) {
            let states_done = if total == 0 { (round * ROUND_STATES) as u64 } else { 0 };
            watch.report(done + states_done, total)?;
            let (linked, next) = rayon::join(|| link(triaged), || triage(round));
            linked?;
            triaged = next?;
        }
        link(triaged)
    }

    /// Fails if the growth so far shows that the search would outgrow memory, or take weeks.
    fn refuse_if_hopeless(&self, frame: &Frame<N>, watch: &Watch) -> Advised<()> {
        let states = self.forecast_states(frame);
        if !self.linker.keeps_only_counts() {
            let is_hopeless = states > watch.budget().room() / HOPELESS_BYTES_PER_STATE;
            let refusal = || watch.budget().refusal("counting", f64::INFINITY).into();
            return if is_hopeless { Err(refusal()) } else { Ok(()) };
        }
        // This layer comes from one batch of each frame above it, so scale it up to all batches.
        let share: f64 = self.frames.iter().map(|frame| frame.batch_share()).product();
        let edges = frame.states.len() as f64 / share;
        if self.cost < LAST_FORECAST && (states > HOPELESS_STATES || edges > HOPELESS_EDGES) {
            let why = format!(
                "counting would take weeks: it heads past the limit of {HOPELESS_STATES:e} states in a layer, or {HOPELESS_EDGES:e} in all"
            );
            return Err(Error::Limit(why).advising([Remedy::AskForLess]));
        }
        Ok(())
    }

    /// Extrapolates the growth from the layer above to `frame`, as far as the last layer that is
    /// usually kept whole. With two uncapped bases or more, each layer grows by the same factor.
    /// With fewer, the layers at least keep their size, and their sum is returned. Returns 0 if the
    /// layer above is partial or too small to judge by, or if growth has stopped or must stop.
    fn forecast_states(&self, frame: &Frame<N>) -> f64 {
        let is_whole = self.frames.iter().all(|frame| frame.batch_share() == 1.0);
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

    /// Records the root of a finished frame, and hands its chains to the batch that led to it.
    fn leave(&mut self, frame: Frame<N>, watch: &Watch) -> Advised<()> {
        let root = frame.chains.last().filter(|root| frame.has_root && root.head != ZERO_TERMINAL);
        if let Some(&Chain { head, .. }) = root {
            let count = self.linker.ways()?.map_or(0, |ways| ways[head as usize]);
            if count == u128::MAX {
                let why = "the count is past the limit of 2^128 for a search";
                return Err(Error::Limit(why.into()).advising([Remedy::AskForLess]));
            }
            let n = frame.terms + self.conditions.required_count() as u32;
            self.roots.push(Root { n, head, count });
        }
        if frame.has_root {
            self.wanted.retain(|&terms| terms != frame.terms);
        }
        drop(frame.states);
        // The frame is off the stack meanwhile: if linking fails, it is half changed and useless.
        if let Some(mut above) = self.frames.pop() {
            above.link_batch(&frame.chains, &mut self.linker, watch)?;
            self.frames.push(above);
        }
        drop((frame.chains, frame.reservation));
        self.size_next_batch(watch);
        Ok(())
    }

    /// Goes one frame down or up. Returns false once every root is finished.
    fn push_or_pop(&mut self, watch: &Watch) -> Advised<bool> {
        if let Some(frame) = self.frames.pop_if(|frame| frame.next_batch().is_empty()) {
            self.leave(frame, watch)?;
        } else if let Some(frame) = self.frames.last_mut() {
            let batch = frame.next_batch();
            let terms = frame.terms - 1;
            self.cost += EDGE_COST * edge_count(batch) as f64;
            let (states, edges) =
                next_layer(&frame.states, batch, &self.ladder.rungs, &self.arithmetic, watch)?;
            frame.batch = Some(Batch { edges, first_node: self.linker.node_count() });
            self.enter(states, terms, watch)?;
        } else if let Some(&terms) = self.wanted.last() {
            self.enter(Vec::new(), terms, watch)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn take_result(&mut self, watch: &Watch) -> Advised<Found> {
        self.roots.sort_unstable();
        let roots = self.roots.iter();
        if self.linker.keeps_only_counts() {
            return Ok(Found::Counts(roots.map(|root| (root.n, root.count)).collect()));
        }
        let roots = roots.map(|root| (root.n, root.head)).collect();
        self.linker.take_diagram(roots, watch).map(Found::Diagram)
    }

    /// Returns the share of the batches that is done, in millionths. Until one is done, it returns
    /// the cost so far in edges, with no total.
    fn progress(&self) -> Progress {
        let nested = |(done, share), frame: &Frame<N>| {
            (done + share * frame.linked_share(), share * frame.batch_share())
        };
        match self.frames.iter().fold((0.0, 1.0), nested) {
            (0.0, _) => Progress { done: (self.cost / EDGE_COST) as u64, total: 0 },
            (done, _) => Progress { done: (done * 1e6) as u64, total: 1_000_001 },
        }
    }
}

impl<const N: usize> Search for LayerSearch<N> {
    fn cost(&self) -> Steps {
        let next_edges = self.frames.last().map_or(0, |frame| edge_count(frame.next_batch()));
        self.cost + EDGE_COST * next_edges as f64
    }

    fn has_all_denominators(&self) -> bool {
        self.ladder.is_whole()
    }

    fn step(&mut self, watch: &Watch) -> Advised<Option<Found>> {
        let Progress { done, total } = self.progress();
        watch.report(done, total)?;
        let may_retreat = |search: &Self| search.linker.keeps_only_counts() && search.may_batch();
        match self.push_or_pop(watch) {
            Ok(true) => Ok(None),
            Ok(false) => self.take_result(watch).map(Some),
            Err(shortage) if shortage.is_for_memory() && may_retreat(self) => {
                self.retreat(shortage).map(|()| None)
            }
            Err(refusal) => Err(refusal),
        }
    }
}
