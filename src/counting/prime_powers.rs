//! The diagram for finitely many denominators, taken by their largest prime power, descending.
//!
//! What is left of 1 must be a multiple of 1/lcm(the denominators still to come). In this order
//! that lcm falls soonest, and each fall ends most of the remainders. With composite bases, the
//! powers of the bases stand in for prime powers.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::atoms::{Atoms, Powers};
use super::conditions::Conditions;
use super::diagram::graph::{DEAD, DONE, Diagram, Link, Roots};
use super::diagram::search::Search;
use crate::Error;
use crate::advice::{Advised, Remedy};
use crate::family::bases::Term;
use crate::limits::{MAX_LISTED_DENOMINATORS, MAX_TABLE_BYTES};
use crate::memory::{Held, past_budget};
use crate::progress::Watch;
use crate::text::grouped;

/// A whole number of units, where the unit is 1/lcm(all the denominators).
trait Units: Integer + Clone + From<u32> + TryFrom<BigUint> + 'static {}

impl<U: Integer + Clone + From<u32> + TryFrom<BigUint> + 'static> Units for U {}

/// One denominator, and what a remainder must be like once it has been passed.
struct Stage<U> {
    term: Term,
    worth: U,
    repeats: bool,
    /// Later terms are all multiples of this, if that says more than before.
    later_divisor: Option<U>,
    /// They sum to at most this.
    later_sum: U,
    /// None of them is worth more than this.
    later_worth: U,
}

struct Sweep<U> {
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

/// The denominators that a finite question admits, ascending, if they are few enough to list.
pub(crate) fn listed(conditions: &Conditions) -> Advised<Vec<Term>> {
    let terms = Vec::from_iter(conditions.denominators().take(MAX_LISTED_DENOMINATORS + 1));
    if terms.len() > MAX_LISTED_DENOMINATORS {
        return Err(Error::Limit(format!(
            "the denominators within the caps and the bound are past the limit of {}",
            grouped(MAX_LISTED_DENOMINATORS)
        ))
        .advising([Remedy::AskForLess]));
    }
    Ok(terms)
}

/// All the matches of a question that has a [`target`](Conditions::target).
pub(crate) fn diagram(conditions: &Conditions, watch: &Watch) -> Advised<Diagram> {
    search(conditions, None, watch)?.finish(watch)?.completed(conditions, watch)
}

/// Its diagram has every match with at most `max_n` terms, and perhaps longer ones.
pub(crate) fn search(
    conditions: &Conditions,
    max_n: Option<u32>,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    let atoms = Atoms::new(conditions.bases);
    let mut terms = listed(conditions)?;
    terms.retain(|term| conditions.spare(term) > 0);
    terms.sort_by_cached_key(|term| {
        let logs = atoms.values.iter().zip(atoms.of(term));
        // Equal powers get equal logarithms, and the order of others is only a matter of speed.
        logs.map(|(&atom, exponent)| (f64::from(atom).ln() * f64::from(exponent)).to_bits()).max()
    });
    let (copies, unit_fraction) = conditions.target().unwrap_or((BigUint::ZERO, Term::ONE));
    let all = terms.iter().map(|term| atoms.of(term)).fold(atoms.of(&unit_fraction), highest);
    let whole = atoms.product(&all);
    let _held = watch.hold((terms.len() as u64 * whole.bits()) as f64, "counting")?;
    let target = copies * &whole / conditions.bases.denominator(&unit_fraction);

    let mut stages = Vec::<Stage<BigUint>>::new();
    let (mut later, mut later_sum, mut later_worth) = (Powers::default(), 0u32.into(), 0u32.into());
    for term in terms {
        watch.check()?;
        let worth = &whole / conditions.bases.denominator(&term);
        let (repeats, with_own) = (conditions.spare(&term) > 1, highest(later, atoms.of(&term)));
        let later_divisor = (with_own != later).then(|| &whole / atoms.product(&later));
        let sum = if repeats { whole.clone() } else { whole.clone().min(&later_sum + &worth) };
        let richest = worth.clone().max(BigUint::clone(&later_worth));
        stages.push(Stage { term, worth, repeats, later_divisor, later_sum, later_worth });
        (later, later_sum, later_worth) = (with_own, sum, richest);
    }
    stages.reverse();
    if max_n.is_none() {
        refuse_if_hopeless(&stages, &target)?;
    }
    let most_terms = max_n.map(|n| u64::from(n).saturating_sub(conditions.required_count()) as u32);
    // A remainder is compared with up to 2^16 times a term.
    match whole.bits() + 16 {
        ..=64 => Sweep::<u64>::boxed(stages, target, most_terms, watch),
        65..=128 => Sweep::<u128>::boxed(stages, target, most_terms, watch),
        _ => Sweep::<BigUint>::boxed(stages, target, most_terms, watch),
    }
}

fn highest(a: Powers, b: Powers) -> Powers {
    std::array::from_fn(|atom| a[atom].max(b[atom]))
}

/// Terms that repeat without limit leave a fair share of the multiples of their gcd.
fn refuse_if_hopeless(stages: &[Stage<BigUint>], target: &BigUint) -> Advised<()> {
    let (mut divisor, mut states) = (BigUint::ZERO, 0.0);
    for stage in stages.iter().filter(|stage| stage.repeats) {
        divisor = divisor.gcd(&stage.worth);
        states += (target / &divisor).to_f64().unwrap_or(f64::INFINITY);
        if states > 10.0 * MAX_TABLE_BYTES as f64 {
            return Err(past_budget("counting over all n", f64::INFINITY));
        }
        divisor = stage.later_divisor.as_ref().map_or(divisor.clone(), |later| later.lcm(&divisor));
    }
    Ok(())
}

impl<U: Units> Sweep<U> {
    fn boxed(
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
