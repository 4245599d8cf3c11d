//! Goes down a term at a time through all the different remainders, then links them going up.

use rayon::prelude::*;

use super::chains::{Chain, Linker};
use super::finishing::{Finisher, Sorted, pair_reach};
use super::frame::{BATCHED_TERMS, Frame};
use super::ladder::Ladder;
use super::layer::{State, edge_count, next_layer};
use super::pairs::Pairs;
use super::remainder::{Arithmetic, Numerator, Remainder};
use crate::Progress;
use crate::advice::Advised;
use crate::counting::atoms::Atoms;
use crate::counting::conditions::Conditions;
use crate::counting::diagram::graph::{DEAD, DONE, Diagram, Link, Roots};
use crate::counting::diagram::search::Search;
use crate::limits::MAX_BASES;
use crate::memory::past_budget;
use crate::progress::Watch;

/// A search is refused once it is heading for this many states, some 30 times what the budget holds.
const HOPELESS_STATES: f64 = 1e9;

/// In nanoseconds, with the lookup of its state.
const EDGE_COST: f64 = 80.0;

const MOST_PAIRS: usize = 1 << 20;

/// The states that one task finishes, and that all tasks finish before their nodes are made.
const TASK_STATES: usize = 1 << 9;
const ROUND_STATES: usize = 1 << 15;

struct Descent<const N: usize> {
    conditions: Conditions,
    arithmetic: Arithmetic<N>,
    target: Option<Remainder<N>>,
    /// The numbers of terms, besides the required ones, that have no root yet. They ascend.
    wanted: Vec<u32>,
    /// For each n that has a solution: its root, and its count if only that is wanted.
    roots: Vec<(u32, Link, u128)>,
    frames: Vec<Frame<N>>,
    ladder: Ladder<N>,
    pairs: Pairs<N>,
    linker: Linker<N>,
    cost: f64,
}

/// Its diagram has a root for each of `ns`, which ascend, and all its paths ascend. If only
/// counts are wanted, it may keep nothing else, and then goes much further in the same memory.
pub(crate) fn search(
    conditions: &Conditions,
    ns: &[u32],
    only_counts: bool,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    Ok(match Atoms::new(conditions.bases).values.len() {
        ..=2 => Box::new(Descent::<2>::new(conditions, ns, only_counts, watch)?),
        3 => Box::new(Descent::<3>::new(conditions, ns, only_counts, watch)?),
        _ => Box::new(Descent::<MAX_BASES>::new(conditions, ns, only_counts, watch)?),
    })
}

impl<const N: usize> Descent<N> {
    fn new(conditions: &Conditions, ns: &[u32], only_counts: bool, watch: &Watch) -> Advised<Self> {
        let arithmetic = Arithmetic::new(Atoms::new(conditions.bases));
        let rest = ns.iter().filter_map(|&n| u64::from(n).checked_sub(conditions.required_count()));
        let mut wanted = Vec::from_iter(rest.map(|terms| terms as u32));
        let target = conditions.target().and_then(|(copies, unit_fraction)| {
            arithmetic.fraction(copies, Arithmetic::lanes(&arithmetic.atoms.of(&unit_fraction)))
        });
        let roots = Vec::from_iter((target.is_none() && wanted.contains(&0)).then_some((
            conditions.required_count() as u32,
            DONE,
            1,
        )));
        wanted.retain(|&terms| terms > 0 && target.is_some());
        Ok(Self {
            ladder: Ladder::new(conditions, watch)?,
            pairs: Pairs::new(watch)?,
            linker: Linker::new(conditions, only_counts && !conditions.needs_narrowing(), watch)?,
            conditions: conditions.clone(),
            frames: Vec::new(),
            cost: 0.0,
            arithmetic,
            target,
            wanted,
            roots,
        })
    }

    /// Starts a frame, and finishes those of its states that need no further layer.
    fn enter(&mut self, mut states: Vec<State<N>>, terms: u32, watch: &Watch) -> Advised<()> {
        let root = self.wanted.pop_if(|wanted| *wanted == terms).and_then(|_| self.target.clone());
        let has_root = root.is_some();
        states.extend(root.map(|left| State { left, first: 0, latest: 0 }));
        let mut frame = Frame::new(terms, states, has_root, watch)?;
        self.refuse_if_hopeless(&frame)?;
        if terms == 1 {
            self.finish_singles(&mut frame)?;
        } else {
            self.prepare_for(&frame, watch)?;
            self.finish_or_open(&mut frame, watch)?;
        }
        self.frames.push(frame);
        Ok(())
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
            let depth = arithmetic.depth(left);
            (depth, pair_reach(arithmetic, (left, depth), terms))
        };
        let (depth, reach) = (frame.states.par_iter().with_min_len(ROUND_STATES).map(extremes))
            .reduce(|| (0.0, 0.0), |a, b| (a.0.max(b.0), a.1.max(b.1)));
        if terms <= 3 {
            let highest = arithmetic.atoms.of(&conditions.highest_powers());
            let caps = Arithmetic::lanes(&highest.map(|exponent| exponent.min(128)));
            let most = (2 * frame.states.len() + 64).min(MOST_PAIRS);
            self.cost += 200.0 * self.pairs.grow((reach, most), &caps, arithmetic, watch)? as f64;
        }
        if terms > 2 || reach >= self.pairs.reach {
            self.ladder.extend((depth, terms), conditions, arithmetic, watch)?;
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
        let mut link = |round: Vec<Sorted<N>>| {
            round.into_iter().try_for_each(|Sorted { endings, openings, tried }| {
                *cost += 8.0 * tried as f64 + 50.0 * endings.len() as f64;
                frame.openings.extend(openings);
                linker.link(&endings, &mut frame.chains)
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

    /// Carries the growth of the layers on to the last that must be kept whole. With two free
    /// exponents or more it keeps its factor, and with fewer the layers at least keep their size.
    fn refuse_if_hopeless(&self, frame: &Frame<N>) -> Advised<()> {
        let Some(above) = self.frames.last().filter(|above| above.states.len() > 1000) else {
            return Ok(());
        };
        let growth = frame.states.len() as f64 / above.states.len() as f64;
        let layers = f64::from(frame.terms.saturating_sub(BATCHED_TERMS));
        let factor = match self.conditions.uncapped().count() {
            _ if self.ladder.is_whole() || growth < 1.0 => 0.0,
            ..=1 => layers,
            _ => growth.powf(layers),
        };
        match frame.states.len() as f64 * factor > HOPELESS_STATES {
            true => Err(past_budget("counting", f64::INFINITY)),
            false => Ok(()),
        }
    }

    /// Hands the chains of a finished frame to the batch that led to it.
    fn leave(&mut self, frame: Frame<N>, watch: &Watch) -> Advised<()> {
        let root = frame.chains.last().filter(|root| frame.has_root && root.head != DEAD);
        if let Some(&Chain { head, .. }) = root {
            let count = self.linker.ways()?.map_or(0, |ways| ways[head as usize]);
            if count == u128::MAX {
                return Err(past_budget("counting", f64::INFINITY));
            }
            self.roots.push((frame.terms + self.conditions.required_count() as u32, head, count));
        }
        drop(frame.states);
        let above = self.frames.last_mut();
        above.map_or(Ok(()), |above| above.link_batch(&frame.chains, &mut self.linker, watch))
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

impl<const N: usize> Search for Descent<N> {
    fn cost(&self) -> f64 {
        self.cost
            + self
                .frames
                .last()
                .map_or(0.0, |frame| EDGE_COST * edge_count(frame.next_batch()) as f64)
    }

    fn has_met_the_end(&self) -> bool {
        self.ladder.is_whole()
    }

    fn step(&mut self, watch: &Watch) -> Advised<Option<Diagram>> {
        let Progress { done, total } = self.progress();
        watch.report(done, total)?;
        if let Some(frame) = self.frames.pop_if(|frame| frame.next_batch().is_empty()) {
            self.leave(frame, watch)?;
        } else if let Some(frame) = self.frames.last_mut() {
            let (batch, terms) = (frame.next_batch(), frame.terms - 1);
            self.cost += EDGE_COST * edge_count(batch) as f64;
            let (states, edges) =
                next_layer((&frame.states, batch), &self.ladder.rungs, &self.arithmetic, watch)?;
            frame.edges = Some((edges, self.linker.diagram.nodes.len()));
            self.enter(states, terms, watch)?;
        } else if let Some(&terms) = self.wanted.last() {
            self.enter(Vec::new(), terms, watch)?;
        } else {
            self.roots.sort_unstable();
            let (roots, mut diagram) = (self.roots.iter(), Diagram::empty(watch)?);
            if self.linker.ways()?.is_some() {
                diagram.roots = Roots::Counted(roots.map(|&(n, _, count)| (n, count)).collect());
            } else {
                std::mem::swap(&mut diagram, &mut self.linker.diagram);
                diagram.roots = Roots::ByN(roots.map(|&(n, root, _)| (n, root)).collect());
            }
            return Ok(Some(diagram));
        }
        Ok(None)
    }
}
