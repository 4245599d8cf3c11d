//! Goes through the denominators with all the remainders at once, then links them going back.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use crate::advice::Advised;
use crate::counting::diagram::graph::{DEAD, DONE, Diagram, Link, Roots};
use crate::counting::diagram::search::Search;
use crate::family::bases::Term;
use crate::memory::Held;
use crate::progress::Watch;

/// A whole number of units, where the unit is 1/lcm(all the denominators).
pub(super) trait Units: Integer + Clone + From<u32> + TryFrom<BigUint> + 'static {}

impl<U: Integer + Clone + From<u32> + TryFrom<BigUint> + 'static> Units for U {}

/// One denominator, and what a remainder must be like once it has been passed.
pub(super) struct Stage<U> {
    pub term: Term,
    pub worth: U,
    pub repeats: bool,
    /// Later terms are all multiples of this, if that says more than before.
    pub later_divisor: Option<U>,
    /// They sum to at most this.
    pub later_sum: U,
    /// None of them is worth more than this.
    pub later_worth: U,
}

pub(super) struct Sweep<U> {
    stages: Vec<Stage<U>>,
    most_terms: Option<u32>,
    /// For each stage so far, the remainders before a copy of its term, descending.
    layers: Vec<Vec<U>>,
    /// The remainders that reach the next stage, each with the fewest terms that leave it.
    front: Vec<(U, u32)>,
    target: U,
    states: usize,
    bytes_each: f64,
    held: Held,
}

impl<U: Units> Sweep<U> {
    pub fn boxed(
        stages: Vec<Stage<BigUint>>,
        target: BigUint,
        most_terms: Option<u32>,
        watch: &Watch,
    ) -> Advised<Box<dyn Search>> {
        let heap = if std::mem::needs_drop::<U>() { target.bits() / 8 + 24 } else { 0 };
        let narrow = |number: BigUint| U::try_from(number).unwrap_or(U::zero());
        let stages = stages.into_iter().map(|stage| Stage {
            term: stage.term,
            worth: narrow(stage.worth),
            repeats: stage.repeats,
            later_divisor: stage.later_divisor.map(narrow),
            later_sum: narrow(stage.later_sum),
            later_worth: narrow(stage.later_worth),
        });
        Ok(Box::new(Self {
            stages: stages.collect(),
            most_terms,
            layers: Vec::new(),
            front: Vec::from_iter((!target.is_zero()).then(|| (narrow(target.clone()), 0))),
            target: narrow(target),
            states: 0,
            bytes_each: size_of::<U>() as f64 + heap as f64,
            held: watch.hold(0.0, "counting")?,
        }))
    }

    /// The remainders of the front, and what one copy of the next term leaves of them, or any
    /// number of copies if it repeats. Both kinds descend, so they are merged as they are made.
    fn spread(&mut self, watch: &Watch) -> Advised<Vec<(U, u32)>> {
        let Stage { worth, repeats, .. } = &self.stages[self.layers.len()];
        let (front, mut all) = (&self.front, Vec::<(U, u32)>::new());
        let (mut kept, mut reduced) = (0, 0);
        loop {
            if all.len() == all.capacity() {
                let room = all.len() + all.len().max(front.len()) / 2 + 16;
                let passing = (front.len() + room) as f64 * (self.bytes_each + 16.0);
                self.held.resize((self.states + room) as f64 * self.bytes_each + passing)?;
                all.reserve_exact(room - all.len());
            }
            watch.check_at(all.len())?;
            let sources = if *repeats { &all } else { front };
            while sources.get(reduced).is_some_and(|source| Some(source.1) == self.most_terms) {
                reduced += 1;
            }
            let less = sources.get(reduced).filter(|(left, _)| left > worth);
            let less = less.map(|(left, terms)| (left.clone() - worth.clone(), terms + 1));
            all.push(match (front.get(kept), less) {
                (None, None) => return Ok(all),
                (Some(same), Some(less)) if same.0 == less.0 => {
                    (kept, reduced) = (kept + 1, reduced + 1);
                    (less.0, less.1.min(same.1))
                }
                (next, Some(less)) if next.is_none_or(|next| next.0 < less.0) => {
                    reduced += 1;
                    less
                }
                _ => {
                    kept += 1;
                    front[kept - 1].clone()
                }
            });
        }
    }

    fn pass_a_term(&mut self, watch: &Watch) -> Advised<()> {
        let mut all = self.spread(watch)?;
        let stage = &self.stages[self.layers.len()];
        let layer = if stage.repeats { &all } else { &self.front };
        self.states += layer.len();
        self.layers.push(layer.iter().map(|(left, _)| left.clone()).collect());
        all.retain(|(left, terms)| {
            let is_within = |most: u32| *left <= stage.later_worth.clone() * U::from(most - terms);
            *left <= stage.later_sum
                && self.most_terms.is_none_or(is_within)
                && stage.later_divisor.as_ref().is_none_or(|divisor| left.is_multiple_of(divisor))
        });
        all.shrink_to_fit();
        self.front = all;
        Ok(())
    }

    /// Goes back through the stages, and makes a node of each remainder that can be finished.
    fn link(&mut self, watch: &Watch) -> Advised<Diagram> {
        let mut diagram = Diagram::empty(watch)?;
        diagram.terms = self.stages.iter().map(|stage| stage.term).collect();
        // The live remainders of a stage, ascending.
        let mut later = vec![(U::zero(), DONE)];
        let mut done = 0;
        while let Some(layer) = self.layers.pop() {
            let key = self.layers.len();
            let Stage { worth, repeats, .. } = &self.stages[key];
            let passing = (later.len() + layer.len()) as f64 * (self.bytes_each + 16.0);
            self.held.resize((self.states - done) as f64 * self.bytes_each + passing)?;
            let mut live = Vec::with_capacity(layer.len() + 1);
            live.push((U::zero(), DONE));
            let (mut take_at, mut skip_at) = (0, 0);
            for left in layer.into_iter().rev() {
                done += 1;
                watch.report_at(done, self.states)?;
                let taken = if *repeats { &live } else { &later };
                let take = match left >= *worth {
                    true => seek(taken, &mut take_at, &(left.clone() - worth.clone())),
                    false => DEAD,
                };
                let link = diagram.push(key as u32, take, seek(&later, &mut skip_at, &left))?;
                live.extend((link != DEAD).then_some((left, link)));
            }
            later = live;
        }
        diagram.roots = Roots::AnyN(seek(&later, &mut 0, &self.target));
        Ok(diagram)
    }
}

/// Looks up remainders that ascend, going on from `at`.
#[inline]
fn seek<U: Ord>(live: &[(U, Link)], at: &mut usize, left: &U) -> Link {
    while live.get(*at).is_some_and(|(other, _)| other < left) {
        *at += 1;
    }
    live.get(*at).filter(|(other, _)| other == left).map_or(DEAD, |&(_, link)| link)
}

impl<U: Units> Search for Sweep<U> {
    fn cost(&self) -> f64 {
        (self.states + 4 * self.front.len()) as f64 * (24.0 + 2.0 * self.bytes_each)
    }

    fn step(&mut self, watch: &Watch) -> Advised<Option<Diagram>> {
        if self.layers.len() == self.stages.len() {
            return self.link(watch).map(Some);
        }
        watch.report(self.states as u64, 0)?;
        self.pass_a_term(watch).map(|()| None)
    }
}
