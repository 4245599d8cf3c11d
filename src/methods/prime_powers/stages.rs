//! The entry points of the sweep by prime powers, a dynamic programme for subset sum.
//!
//! It has a *stage* for each denominator, with bounds on what later terms can make up. Amounts are
//! whole numbers of the unit 1/lcm(all the denominators), in the narrowest type that holds them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::frontier::Stage;
use super::sweep::{self, Sweep};
use super::term_pool::{Finite, Item, TermPool};
use crate::family::{Advised, Factors, product};
use crate::methods::Outcome;
use crate::methods::diagram::{Diagram, Found, Search};
use crate::runtime::{Steps, Watch};

const STEPS_PER_STAGE: Steps = 1500.0;

/// Returns the diagram of all the matches, for every n.
pub(crate) fn diagram(question: &impl Finite, watch: &Watch) -> Advised<Diagram> {
    search(question, None, watch)?.finish(watch)?.diagram().restrict(&question.demands(), watch)
}

/// Prepares a sweep, to be run in steps. Its diagram will have every match whose number of terms is
/// in `ns`, and perhaps other solutions. `None` asks for every n.
pub(crate) fn search(
    question: &impl Finite,
    ns: Option<RangeInclusive<u32>>,
    watch: &Watch,
) -> Advised<Box<dyn Search>> {
    let Staged { stages, target, bits } = stages(question, watch)?;
    if ns.is_none() {
        refuse_if_hopeless(&stages, &target, watch)?;
    }
    let required = question.demands().required_count();
    let free = |n: &u32| u64::from(*n).saturating_sub(required) as u32;
    let terms = ns.map(|ns| free(ns.start())..=free(ns.end()));
    // A remainder is compared with a term's value times a number of terms, which is below 2^16.
    match bits + 16 {
        ..=64 => Sweep::<u64>::boxed(stages, target, terms, watch),
        65..=128 => Sweep::<u128>::boxed(stages, target, terms, watch),
        _ => Sweep::<BigUint>::boxed(stages, target, terms, watch),
    }
}

pub(crate) fn search_within(
    question: &impl Finite,
    ns: Option<RangeInclusive<u32>>,
    allowance: Steps,
    watch: &Watch,
) -> Advised<Outcome<Found>> {
    Outcome::attempt(|| search(question, ns, watch)?.finish_within(allowance, watch))
}

/// Counts the matches over all n. No diagram is made unless it has to be restricted.
pub(crate) fn count(question: &impl Finite, watch: &Watch) -> Advised<BigUint> {
    if question.demands().can_reject_paths() {
        return diagram(question, watch)?.total(watch);
    }
    let Staged { stages, target, bits } = bundled_stages(question, watch)?;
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

/// The input of a sweep.
struct Staged {
    stages: Vec<Stage<BigUint>>,
    /// The units that the stages must make up: the target less the required terms.
    target: BigUint,
    /// The bit length of `target` or of the units in 1, whichever is larger.
    bits: u64,
}

/// Makes the stages for a count, which may take the copies of a term in bundles.
///
/// Where the target and all other terms are multiples of some number, the copies of a term must add
/// up to a multiple too. With the denominators 1 and k, for example, 1/k comes k at a time.
fn bundled_stages(question: &impl Finite, watch: &Watch) -> Advised<Staged> {
    let Staged { mut stages, target, bits } = stages(question, watch)?;
    let units_in_one = stages.first().map_or(BigUint::ONE, |s| &s.worth * &s.denominator);
    // For a denominator x, let L be the lcm of all the others and the target's. The copies of 1/x
    // must sum to a multiple of 1/L, so they come in bundles of 1/gcd(x, L). That gcd is the lcm of
    // two, with the later denominators and with the earlier ones, and each pass below finds one.
    let mut later_lcm = &units_in_one / gcd(&units_in_one, &target);
    let mut gcds_with_later = Vec::new();
    for stage in stages.iter().rev() {
        watch.spend(STEPS_PER_STAGE)?;
        gcds_with_later.push(gcd(&later_lcm, &stage.denominator));
        later_lcm = lcm(&later_lcm, &stage.denominator);
    }
    let mut earlier_lcm = BigUint::ONE;
    for (stage, gcd_with_later) in stages.iter_mut().zip(gcds_with_later.iter().rev()) {
        let bundle_denominator = lcm(gcd_with_later, &gcd(&earlier_lcm, &stage.denominator));
        let bundle = &units_in_one / &bundle_denominator;
        if stage.repeats && bundle <= target {
            stage.worth = bundle;
            earlier_lcm = lcm(&earlier_lcm, &bundle_denominator);
        } else {
            earlier_lcm = lcm(&earlier_lcm, &stage.denominator);
        }
    }
    refuse_if_hopeless(&stages, &target, watch)?;
    Ok(Staged { stages, target, bits })
}

/// Makes a stage of each denominator, by descending largest prime power.
fn stages(question: &impl Finite, watch: &Watch) -> Advised<Staged> {
    let TermPool { items, remainder_numerator, remainder_factors } = question.term_pool(watch)?;
    let mut whole_lcm = RunningLcm::ONE;
    for factors in items.iter().map(|item| &item.factors).chain([&remainder_factors]) {
        whole_lcm.include(factors);
    }
    let units_in_one = whole_lcm.value;
    // A stage holds several numbers as long as the lcm, so allow a byte for each of its bits.
    let bytes = (items.len() as u64 * units_in_one.bits()) as f64;
    let _reservation = watch.reserve(bytes, "counting")?;
    let target = remainder_numerator * &units_in_one / product(&remainder_factors);
    // No remainder exceeds this, so sums of later terms are cut off here to keep them short.
    let sum_cap = target.clone().max(units_in_one.clone());

    let mut stages = Vec::<Stage<BigUint>>::new();
    let mut later_lcm = RunningLcm::ONE;
    let (mut later_sum, mut later_max) = (BigUint::ZERO, BigUint::ZERO);
    // The items come in the reverse order of the stages.
    for Item { denominator, factors, spare } in items {
        watch.spend(STEPS_PER_STAGE)?;
        let (worth, repeats) = (&units_in_one / &denominator, spare > 1);
        let later_divisor = later_lcm.include(&factors).map(|before| &units_in_one / before);
        let sum = if repeats { sum_cap.clone() } else { sum_cap.clone().min(&later_sum + &worth) };
        let max_worth = worth.clone().max(later_max.clone());
        stages.push(Stage { denominator, worth, repeats, later_divisor, later_sum, later_max });
        (later_sum, later_max) = (sum, max_worth);
    }
    stages.reverse();
    Ok(Staged { stages, target, bits: sum_cap.bits() })
}

/// The least common multiple of the denominators included so far, with the exponent of each prime.
struct RunningLcm {
    exponents: BTreeMap<u64, u32>,
    value: BigUint,
}

impl RunningLcm {
    const ONE: Self = Self { exponents: BTreeMap::new(), value: BigUint::ONE };

    /// Includes one more denominator. Returns the former lcm if it has grown, and else `None`.
    fn include(&mut self, factors: &Factors) -> Option<BigUint> {
        let mut growth = Factors::new();
        for &(prime, exponent) in factors {
            let highest = self.exponents.entry(prime).or_default();
            growth.extend((exponent > *highest).then(|| (prime, exponent - *highest)));
            *highest = exponent.max(*highest);
        }
        let grown = (!growth.is_empty()).then(|| &self.value * product(&growth))?;
        Some(std::mem::replace(&mut self.value, grown))
    }
}

/// Fails if the remainders would outnumber the bytes of the memory budget tenfold. Each stage whose
/// term repeats is taken to reach all multiples of `divisor` up to the target. That is the gcd of
/// the repeating terms so far, raised where a stage keeps only multiples of its `later_divisor`.
fn refuse_if_hopeless(stages: &[Stage<BigUint>], target: &BigUint, watch: &Watch) -> Advised<()> {
    let (mut divisor, mut states) = (BigUint::ZERO, 0.0);
    for stage in stages.iter().filter(|stage| stage.repeats) {
        divisor = gcd(&stage.worth, &divisor);
        states += (target / &divisor).to_f64().unwrap_or(f64::INFINITY);
        if states > 10.0 * watch.budget().room() {
            return Err(watch.budget().refusal("counting over all n", f64::INFINITY).into());
        }
        if let Some(later) = &stage.later_divisor {
            divisor = lcm(later, &divisor);
        }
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
