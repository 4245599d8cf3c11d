//! Goes down a term at a time through all the different remainders, then links them going up.

use rayon::prelude::*;

use super::endings::Endings;
use super::ladder::{Ladder, Windows};
use super::layer::{Edges, Opening, State, next_layer, runs};
use super::pairs::Pairs;
use super::remainder::{Arithmetic, Lanes, Numerator, Remainder};
use crate::advice::Advised;
use crate::counting::atoms::Atoms;
use crate::counting::conditions::Conditions;
use crate::counting::diagram::graph::{DEAD, DONE, Diagram, Link, Roots};
use crate::counting::diagram::search::Search;
use crate::limits::MAX_BASES;
use crate::memory::{Held, bytes_of, past_budget};
use crate::progress::Watch;

/// With at most this many terms to go, a layer is taken in batches of about so many edges. The
/// same remainder may then be worked out once in each batch, but memory stays small.
const BATCHED_TERMS: u32 = 5;
const BATCH_EDGES: usize = 1 << 22;

/// A search is refused once the growth of its layers points to this many states in the last
/// that must be kept whole. That is 100 times what the budget holds.
const HOPELESS_STATES: f64 = 2e9;

const MOST_PAIRS: usize = 1 << 20;

/// The states that one task finishes, and that all tasks finish before their nodes are made.
const TASK_STATES: usize = 1 << 9;
const ROUND_STATES: usize = 1 << 15;

/// The remainders with one number of terms to go.
struct Frame<const N: usize> {
    terms: u32,
    states: Vec<State<N>>,
    /// Whether the last state is the target itself.
    has_root: bool,
    /// The ways to finish each state.
    chains: Vec<Link>,
    /// The states that need the next layer, of which the first `linked` have had it.
    openings: Vec<Opening>,
    linked: usize,
    /// The end of the batch whose next layer is being worked out, and its edges.
    batch: Option<(usize, Edges)>,
    _held: Held,
}

struct Descent<const N: usize> {
    conditions: Conditions,
    arithmetic: Arithmetic<N>,
    target: Option<Remainder<N>>,
    /// The numbers of terms, besides the required ones, that have no root yet. They ascend.
    wanted: Vec<u32>,
    roots: Vec<(u32, Link)>,
    frames: Vec<Frame<N>>,
    ladder: Ladder<N>,
    pairs: Pairs<N>,
    endings: Endings<N>,
    cost: f64,
}

/// A way to finish a state: a rung, unless two terms were to go, and the last two terms.
type Ending<const N: usize> = (u32, Option<u32>, [Lanes<N>; 2]);

/// Its diagram has a root for each of `ns`, which ascend, and all its paths ascend.
pub(crate) fn search(
    conditions: &Conditions,
    ns: &[u32],
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    let atoms = Atoms::new(conditions.bases);
    Ok(match atoms.values.len() {
        ..=2 => Box::new(Descent::<2>::new(conditions, atoms, ns, watch)?),
        3 => Box::new(Descent::<3>::new(conditions, atoms, ns, watch)?),
        _ => Box::new(Descent::<MAX_BASES>::new(conditions, atoms, ns, watch)?),
    })
}

impl<const N: usize> Descent<N> {
    fn new(conditions: &Conditions, atoms: Atoms, ns: &[u32], watch: &Watch) -> Advised<Self> {
        let arithmetic = Arithmetic::new(atoms);
        let rest = ns.iter().filter_map(|&n| u64::from(n).checked_sub(conditions.required_count()));
        let mut wanted = Vec::from_iter(rest.map(|terms| terms as u32));
        let target = conditions.target().and_then(|(copies, unit_fraction)| {
            arithmetic.fraction(copies, Arithmetic::lanes(&arithmetic.atoms.of(&unit_fraction)))
        });
        let roots = Vec::from_iter((target.is_none() && wanted.contains(&0)).then_some((0, DONE)));
        wanted.retain(|&terms| terms > 0 && target.is_some());
        Ok(Self {
            ladder: Ladder::new(conditions, watch)?,
            pairs: Pairs::new(watch)?,
            endings: Endings::new(conditions.bases, watch)?,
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
        let has_root = self.wanted.pop_if(|wanted| *wanted == terms).is_some();
        states
            .extend(self.target.clone().filter(|_| has_root).map(|left| State { left, first: 0 }));
        let large: u64 = states.iter().map(State::large_bytes).sum();
        let others = states.len() * size_of::<(Link, Opening)>();
        let _held = watch.hold(bytes_of(&states) + others as f64 + large as f64, "counting")?;
        let (chains, openings) = (vec![DEAD; states.len()], Vec::new());
        let mut frame =
            Frame { terms, states, has_root, chains, openings, linked: 0, batch: None, _held };
        match terms {
            1 => self.finish_singles(&mut frame)?,
            _ => self.finish_or_open(&mut frame, watch)?,
        }
        self.refuse_if_hopeless(&frame)?;
        self.frames.push(frame);
        Ok(())
    }

    fn finish_singles(&mut self, frame: &mut Frame<N>) -> Advised<()> {
        for (State { left, .. }, chain) in frame.states.iter().zip(&mut frame.chains) {
            if left.numerator == Numerator::Small(1)
                && left.exponents.iter().all(|&exponent| exponent >= 0)
                && let Some(key) = self.key(&left.exponents)
            {
                *chain = self.endings.last(key)?;
            }
        }
        Ok(())
    }

    fn key(&mut self, x: &Lanes<N>) -> Option<u32> {
        self.endings.key(x, &self.conditions, &self.arithmetic)
    }

    /// No remainder that the last two terms of a state must make has a denominator whose logarithm
    /// passes this.
    #[inline]
    fn pair_reach(&self, left: &Remainder<N>, depth: f64, terms: u32) -> f64 {
        let own = self.arithmetic.log_of(&left.exponents.map(|exponent| exponent.max(0)));
        if terms == 2 { own } else { own + depth + 1.1 }
    }

    fn finish_or_open(&mut self, frame: &mut Frame<N>, watch: &Watch) -> Advised<()> {
        let terms = frame.terms;
        let extremes = |state: &State<N>| {
            let depth = self.arithmetic.depth(&state.left);
            (depth, self.pair_reach(&state.left, depth, terms))
        };
        let (depth, reach) = (frame.states.par_iter().with_min_len(ROUND_STATES).map(extremes))
            .reduce(|| (0.0, 0.0), |a, b| (a.0.max(b.0), a.1.max(b.1)));
        if terms <= 3 {
            let highest = self.arithmetic.atoms.of(&self.conditions.highest_powers());
            let caps = Arithmetic::lanes(&highest.map(|exponent| exponent.min(128)));
            let most = (frame.states.len() / 2 + 64).min(MOST_PAIRS);
            let added = self.pairs.grow((reach, most), &caps, &self.arithmetic, watch)?;
            self.cost += 200.0 * added as f64;
        }
        if terms > 2 || reach >= self.pairs.reach {
            self.ladder.extend((depth, terms), &self.conditions, &self.arithmetic, watch)?;
        }
        let windows = self.ladder.windows(terms, self.conditions.distinct);
        self.cost += 30.0 * (self.ladder.rungs.len() + 100) as f64;
        for start in (0..frame.states.len()).step_by(ROUND_STATES) {
            let round = start..frame.states.len().min(start + ROUND_STATES);
            let tasks = frame.states[round].par_chunks(TASK_STATES).enumerate();
            let found: Vec<_> = tasks
                .map(|(task, states)| {
                    let first = (start + task * TASK_STATES) as u32;
                    watch.check().map(|()| self.sort_out(states, first, terms, &windows))
                })
                .collect::<Result<_, _>>()?;
            for (endings, openings, tried) in found {
                self.cost += 8.0 * tried as f64 + 50.0 * endings.len() as f64;
                frame.openings.extend(openings);
                self.link_endings(&endings, &mut frame.chains)?;
            }
        }
        Ok(())
    }

    /// The endings of the states that the table of pairs serves, the openings of the others, and
    /// how many terms were tried. The states are numbered from `first`.
    fn sort_out(
        &self,
        states: &[State<N>],
        first: u32,
        terms: u32,
        windows: &Windows,
    ) -> (Vec<Ending<N>>, Vec<Opening>, usize) {
        let (mut endings, mut openings, mut tried) = (Vec::new(), Vec::new(), 0);
        for (index, State { left, first }) in (first..).zip(states) {
            let depth = self.arithmetic.depth(left);
            let window = windows.of(&self.ladder, depth, *first);
            tried += 8;
            if terms > 3 || self.pair_reach(left, depth, terms) >= self.pairs.reach {
                openings.extend((!window.is_empty()).then_some((index, window)));
            } else if terms == 2 {
                self.pairs.split(left, |pair| endings.push((index, None, pair)));
            } else {
                tried += window.len();
                for rung in window.rev() {
                    let x = &self.ladder.rungs[rung as usize].exponents;
                    if let Some(rest) = self.arithmetic.minus(left, x) {
                        self.pairs.split(&rest, |pair| endings.push((index, Some(rung), pair)));
                    }
                }
            }
        }
        (endings, openings, tried)
    }

    fn link_endings(&mut self, endings: &[Ending<N>], chains: &mut [Link]) -> Advised<()> {
        let mut pairs = Vec::new();
        for same_start in endings.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            pairs.extend(same_start.iter().filter_map(|(.., [y, z])| self.key(y).zip(self.key(z))));
            pairs.sort_unstable_by(|a, b| self.endings.compare(a.0, b.0));
            let mut rest = DEAD;
            while let Some((y, z)) = pairs.pop() {
                let last = self.endings.last(z)?;
                rest = self.endings.prepend(y, last, rest)?;
            }
            let chain = &mut chains[same_start[0].0 as usize];
            *chain = match same_start[0].1 {
                Some(rung) => self.prepend(rung, rest, *chain)?,
                None => rest,
            };
        }
        Ok(())
    }

    #[inline]
    fn prepend(&mut self, rung: u32, rest: Link, chain: Link) -> Advised<Link> {
        let x = self.ladder.rungs[rung as usize].exponents;
        match (rest != DEAD).then(|| self.key(&x)).flatten() {
            Some(key) => self.endings.prepend(key, rest, chain),
            None => Ok(chain),
        }
    }

    /// With two free exponents or more, each layer grows by at least the factor of the last.
    fn refuse_if_hopeless(&self, frame: &Frame<N>) -> Advised<()> {
        let Some(above) = self.frames.last().filter(|above| above.states.len() > 1000) else {
            return Ok(());
        };
        let growth = frame.states.len() as f64 / above.states.len() as f64;
        let whole_layers = frame.terms.saturating_sub(BATCHED_TERMS);
        let is_free = self.conditions.uncapped().count() > 1 && !self.ladder.is_whole();
        match frame.states.len() as f64 * growth.powi(whole_layers as i32) {
            states if is_free && states > HOPELESS_STATES => {
                Err(past_budget("counting", f64::INFINITY))
            }
            _ => Ok(()),
        }
    }

    /// Hands the chains of the top frame to the batch that led to it.
    fn leave(&mut self, frame: Frame<N>, watch: &Watch) -> Advised<()> {
        let root = frame.chains.last().filter(|&&root| frame.has_root && root != DEAD);
        self.roots.extend(root.map(|&root| (frame.terms, root)));
        let Some(mut above) = self.frames.pop() else { return Ok(()) };
        if let Some((end, mut edges)) = above.batch.take() {
            for (index, (state, window)) in
                above.openings[above.linked..end].iter().rev().enumerate()
            {
                watch.check_at(index << 4)?;
                let chain = &mut above.chains[*state as usize];
                for rung in window.clone().rev() {
                    let rest = edges.pop().map_or(DEAD, |next| frame.chains[next]);
                    *chain = self.prepend(rung, rest, *chain)?;
                }
            }
            above.linked = end;
        }
        self.frames.push(above);
        Ok(())
    }

    /// The share of the batches that is done, in millionths, once there are several.
    fn progress(&self) -> Option<u64> {
        let (mut done, mut share) = (0.0, 1.0);
        for Frame { openings, linked, batch, .. } in &self.frames {
            let all = openings.len().max(1) as f64;
            done += share * *linked as f64 / all;
            share *= batch.as_ref().map_or(1.0, |(end, _)| (end - linked) as f64 / all);
        }
        (done > 0.0).then_some((done * 1e6) as u64)
    }
}

impl<const N: usize> Frame<N> {
    fn next_batch(&self) -> &[Opening] {
        let edges = if self.terms <= BATCHED_TERMS { BATCH_EDGES } else { usize::MAX };
        runs(&self.openings[self.linked..], edges).next().unwrap_or(&[])
    }
}

fn cost_of(batch: &[Opening]) -> f64 {
    batch.iter().map(|(_, rungs)| 80.0 * rungs.len() as f64).sum()
}

impl<const N: usize> Search for Descent<N> {
    fn cost(&self) -> f64 {
        self.cost + self.frames.last().map_or(0.0, |frame| cost_of(frame.next_batch()))
    }

    fn has_met_the_end(&self) -> bool {
        self.ladder.is_whole()
    }

    fn step(&mut self, watch: &Watch) -> Advised<Option<Diagram>> {
        match self.progress() {
            Some(done) => watch.report(done, 1_000_000)?,
            None => watch.report(self.cost as u64 / 80, 0)?,
        }
        if let Some(frame) = self.frames.pop_if(|frame| frame.linked == frame.openings.len()) {
            self.leave(frame, watch)?;
        } else if let Some(frame) = self.frames.last_mut() {
            let (batch, terms) = (frame.next_batch(), frame.terms - 1);
            self.cost += cost_of(batch);
            let (states, edges) =
                next_layer((&frame.states, batch), &self.ladder.rungs, &self.arithmetic, watch)?;
            frame.batch = Some((frame.linked + batch.len(), edges));
            self.enter(states, terms, watch)?;
        } else if let Some(&terms) = self.wanted.last() {
            self.enter(Vec::new(), terms, watch)?;
        } else {
            let mut diagram = std::mem::replace(&mut self.endings.diagram, Diagram::empty(watch)?);
            let required = self.conditions.required_count() as u32;
            self.roots.sort_unstable();
            diagram.roots =
                Roots::ByN(self.roots.iter().map(|&(t, r)| (t + required, r)).collect());
            return Ok(Some(diagram));
        }
        Ok(None)
    }
}
