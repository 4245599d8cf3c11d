//! Works out what each denominator leaves to those after it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::frontier::Stage;
use super::sweep;
use super::sweep::Sweep;
use super::term_pool::{Finite, Item, TermPool};
use crate::family::{Advised, Factors, product};
use crate::methods::Outcome;
use crate::methods::diagram::{Diagram, Found, Search};
use crate::runtime::{Steps, Watch};

const STEPS_A_STAGE: Steps = 1500.0;

/// All the matches.
pub(crate) fn diagram(question: &impl Finite, watch: &Watch) -> Advised<Diagram> {
    search(question, None, watch)?.finish(watch)?.diagram().restrict(&question.demands(), watch)
}

/// Its diagram has every match whose number of terms is in `ns`, and perhaps others.
pub(crate) fn search(
    question: &impl Finite,
    ns: Option<RangeInclusive<u32>>,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    let (stages, target, bits) = stages(question, watch)?;
    if ns.is_none() {
        refuse_if_hopeless(&stages, &target, watch)?;
    }
    let required = question.demands().required_count();
    let free = |n: &u32| u64::from(*n).saturating_sub(required) as u32;
    let terms = ns.map(|ns| free(ns.start())..=free(ns.end()));
    // A remainder is compared with up to 2^16 times a term.
    match bits + 16 {
        ..=64 => Sweep::<u64>::boxed(stages, target, terms, watch),
        65..=128 => Sweep::<u128>::boxed(stages, target, terms, watch),
        _ => Sweep::<BigUint>::boxed(stages, target, terms, watch),
    }
}

/// Runs a new [`search`] for at most `allowance` steps.
pub(crate) fn search_within(
    question: &impl Finite,
    ns: Option<RangeInclusive<u32>>,
    allowance: Steps,
    watch: &Watch,
) -> Advised<Outcome<Found>> {
    Outcome::attempt(|| search(question, ns, watch)?.finish_within(allowance, watch))
}

/// The number of matches over all n. It makes no diagram, unless that has to be narrowed.
pub(crate) fn count(question: &impl Finite, watch: &Watch) -> Advised<BigUint> {
    if question.demands().narrow() {
        return diagram(question, watch)?.total(watch);
    }
    let (stages, target, bits) = bundled_stages(question, watch)?;
    match bits {
        ..=64 => sweep::count::<u64>(stages, target, watch),
        65..=128 => sweep::count::<u128>(stages, target, watch),
        _ => sweep::count::<BigUint>(stages, target, watch),
    }
}

/// Whether [`count`] would be refused at once.
pub(crate) fn is_hopeless(question: &impl Finite, watch: &Watch) -> bool {
    matches!(Outcome::of(bundled_stages(question, watch)), Ok(Outcome::TooLarge(_)))
}

/// The stages, what they must make up, and the bits of the units in that or in 1.
type Stages = (Vec<Stage<BigUint>>, BigUint, u64);

/// Where all else is a multiple of some number, the copies of a term must add up to one too, so a
/// count may take them in bundles. With the denominators 1 and k, 1/k comes k at a time.
fn bundled_stages(question: &impl Finite, watch: &Watch) -> Advised<Stages> {
    let (mut stages, target, bits) = stages(question, watch)?;
    let whole = stages.first().map_or(BigUint::ONE, |stage| &stage.worth * &stage.denominator);
    // All else is a multiple of 1/L, where L is the lcm of the other denominators and the target's.
    // So copies of 1/x come in bundles of 1/gcd(x, L), which is quick to find, as x is short.
    let (mut later_lcm, mut gcds_with_later) = (&whole / gcd(&whole, &target), Vec::new());
    for stage in stages.iter().rev() {
        watch.spend(STEPS_A_STAGE)?;
        gcds_with_later.push(gcd(&later_lcm, &stage.denominator));
        later_lcm = lcm(&later_lcm, &stage.denominator);
    }
    let mut earlier_lcm = BigUint::ONE;
    for (stage, gcd_with_later) in stages.iter_mut().zip(gcds_with_later.iter().rev()) {
        let bundle_denominator = lcm(gcd_with_later, &gcd(&earlier_lcm, &stage.denominator));
        let bundle = &whole / &bundle_denominator;
        if stage.repeats && bundle <= target {
            stage.worth = bundle;
            earlier_lcm = lcm(&earlier_lcm, &bundle_denominator);
        } else {
            earlier_lcm = lcm(&earlier_lcm, &stage.denominator);
        }
    }
    refuse_if_hopeless(&stages, &target, watch)?;
    Ok((stages, target, bits))
}

fn stages(question: &impl Finite, watch: &Watch) -> Advised<Stages> {
    let TermPool { items, rest: (copies, unit_fraction) } = question.term_pool(watch)?;
    let mut all = Multiple::default();
    for factors in items.iter().map(|item| &item.factors).chain([&unit_fraction]) {
        all.take_in(factors);
    }
    let whole = all.value;
    let _reservation = watch.reserve((items.len() as u64 * whole.bits()) as f64, "counting")?;
    let target = copies * &whole / product(&unit_fraction);
    let ceiling = target.clone().max(whole.clone());

    let mut stages = Vec::<Stage<BigUint>>::new();
    let (mut later, mut later_sum, mut later_worth) =
        (Multiple::default(), BigUint::ZERO, BigUint::ZERO);
    for Item { denominator, factors, spare } in items {
        watch.spend(STEPS_A_STAGE)?;
        let (worth, repeats) = (&whole / &denominator, spare > 1);
        let later_divisor = later.take_in(&factors).map(|before| &whole / before);
        let sum = if repeats { ceiling.clone() } else { ceiling.clone().min(&later_sum + &worth) };
        let richest = worth.clone().max(later_worth.clone());
        stages.push(Stage { denominator, worth, repeats, later_divisor, later_sum, later_worth });
        (later_sum, later_worth) = (sum, richest);
    }
    stages.reverse();
    Ok((stages, target, ceiling.bits()))
}

/// The least common multiple of some denominators.
struct Multiple {
    exponents: BTreeMap<u64, u32>,
    value: BigUint,
}

impl Default for Multiple {
    fn default() -> Self {
        Self { exponents: BTreeMap::new(), value: BigUint::ONE }
    }
}

impl Multiple {
    /// Gives what it was before, if it grows.
    fn take_in(&mut self, factors: &Factors) -> Option<BigUint> {
        let mut growth = Factors::new();
        for &(prime, exponent) in factors {
            let own = self.exponents.entry(prime).or_default();
            growth.extend((exponent > *own).then(|| (prime, exponent - *own)));
            *own = exponent.max(*own);
        }
        let grown = (!growth.is_empty()).then(|| &self.value * product(&growth))?;
        Some(std::mem::replace(&mut self.value, grown))
    }
}

/// Terms that repeat without limit leave a fair share of the multiples of their gcd.
fn refuse_if_hopeless(stages: &[Stage<BigUint>], target: &BigUint, watch: &Watch) -> Advised<()> {
    let (mut divisor, mut states) = (BigUint::ZERO, 0.0);
    for stage in stages.iter().filter(|stage| stage.repeats) {
        divisor = gcd(&stage.worth, &divisor);
        states += (target / &divisor).to_f64().unwrap_or(f64::INFINITY);
        if states > 10.0 * watch.budget().room() {
            return Err(watch.budget().refusal("counting over all n", f64::INFINITY).into());
        }
        divisor =
            stage.later_divisor.as_ref().map_or(divisor.clone(), |later| lcm(later, &divisor));
    }
    Ok(())
}

/// Euclid's algorithm. Here one number is short, or nearly divides the other, so it needs a few
/// divisions where num-bigint's binary algorithm needs a subtraction for each bit.
fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    let (mut a, mut b) = (a.clone(), b.clone());
    while !b.is_zero() {
        (b, a) = (a % &b, b);
    }
    a
}

fn lcm(a: &BigUint, b: &BigUint) -> BigUint {
    if b.is_zero() { BigUint::ZERO } else { a * (b / gcd(a, b)) }
}
