//! A family of denominators that is a set, such as `odd squares 9..225`.
//!
//! The parser hands [`Set::new`] some [`Condition`]s, which it intersects into one normal form. A
//! set may be infinite, so searches go through its [`Candidates`], a simple sequence that includes
//! every member, and test each with [`Set::has`].

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Mutex;

use num_bigint::BigUint;
use num_integer::{Integer, Roots};
use num_traits::{ToPrimitive, Zero};

use super::primes::{SMALL_PRIMES, divisors, exponent_in, factors};
use crate::runtime::{Error, MAX_MODULUS, Result, excerpt, grouped, joined};

/// The positive integers that meet the conditions of all the fields.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Set {
    /// Members are perfect powers with this exponent: 2 for squares, 3 for cubes, 6 for both, or 1.
    power: u32,
    primes: Primes,
    residue: u64,
    modulus: u64,
    divisors_of: Option<u64>,
    /// Members lie in these runs, which ascend with gaps between them. There is at least one.
    runs: Vec<Run>,
}

/// A range of consecutive numbers, as its first and its last.
pub(crate) type Run = (u64, u64);

/// The last number of a [`Run`] that has no end.
pub(crate) const ENDLESS: u64 = u64::MAX;

/// The most numbers that are visited singly, to list them as candidates or to see that a set is
/// empty.
const MOST_WRITTEN_OUT: u64 = 1 << 17;

/// One requirement on the members of a set.
pub(crate) enum Condition {
    /// Members are perfect powers with this exponent.
    Power(u32),
    Primes(Primes),
    Class {
        residue: u64,
        modulus: u64,
    },
    DivisorOf(u64),
    /// Members lie in these runs, which ascend and do not overlap.
    List(Vec<Run>),
}

/// A requirement on the prime factors of a member. Each variant is stricter than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Primes {
    Any,
    Squarefree,
    /// The product of two different primes.
    Semiprime,
}

/// The interned sets. Each is leaked once, so that a [`Family`](crate::Family) can be `Copy`.
static SETS: Mutex<BTreeSet<&'static Set>> = Mutex::new(BTreeSet::new());

/// How often [`Set::interned`] tries the lock on [`SETS`] before it does without.
const LOCK_ATTEMPTS: u32 = 100;

impl Set {
    pub fn all() -> &'static Self {
        Self::new([]).expect("no conditions contradict each other")
    }

    /// Intersects `conditions`. Fails if the set is evidently empty, or its modulus is too large.
    pub fn new(conditions: impl IntoIterator<Item = Condition>) -> Result<&'static Self> {
        let mut set = Self {
            power: 1,
            primes: Primes::Any,
            residue: 0,
            modulus: 1,
            divisors_of: None,
            runs: vec![(1, ENDLESS)],
        };
        conditions.into_iter().try_for_each(|condition| set.narrow(condition))?;
        if set.is_evidently_empty() {
            return Err(Error::Invalid(format!("the set {} is empty", excerpt(&set))));
        }
        Ok(set.interned())
    }

    fn interned(self) -> &'static Self {
        // In a forked process the lock may be held for good, by a thread that did not come along.
        // Sets compare by value, so doing without the table costs only the memory of a copy.
        let try_lock = |_| SETS.try_lock().inspect_err(|_| std::thread::yield_now()).ok();
        let Some(mut sets) = (0..LOCK_ATTEMPTS).find_map(try_lock) else {
            return Box::leak(Box::new(self));
        };
        let kept = sets.get(&self).copied().unwrap_or_else(|| Box::leak(Box::new(self)));
        sets.insert(kept);
        kept
    }

    fn narrow(&mut self, condition: Condition) -> Result<()> {
        match condition {
            Condition::Power(power) => self.power = self.power.lcm(&power),
            Condition::Primes(primes) => self.primes = self.primes.max(primes),
            Condition::DivisorOf(n) => {
                self.divisors_of = Some(self.divisors_of.unwrap_or(n).gcd(&n))
            }
            Condition::Class { residue, modulus } => {
                let lcm = Some(modulus).filter(|&m| m <= MAX_MODULUS).map(|m| m.lcm(&self.modulus));
                let lcm = lcm.filter(|&lcm| lcm <= MAX_MODULUS).ok_or_else(|| {
                    let most = grouped(MAX_MODULUS);
                    Error::Limit(format!("the modulus is past the limit of {most}"))
                })?;
                // The Chinese remainder theorem, by trial: the moduli are small.
                let mut lifts = (self.residue..lcm).step_by(self.modulus as usize);
                let lift = lifts.find(|lift| lift % modulus == residue % modulus);
                let why = "the set is empty: no number lies in all its residue classes";
                (self.residue, self.modulus) = (lift.ok_or(Error::Invalid(why.into()))?, lcm);
            }
            Condition::List(runs) => {
                self.runs = common_runs(&self.runs, &runs);
                if self.runs.is_empty() {
                    let why =
                        "the set is empty: its lists share no number; a comma joins two lists";
                    return Err(Error::Invalid(why.into()));
                }
            }
        }
        Ok(())
    }

    /// Whether quick tests show that the set has no member. `false` proves nothing.
    fn is_evidently_empty(&self) -> bool {
        // Is any perfect power in the class? The roots below the modulus give all their residues.
        let residue_of = |root: u64| {
            (0..self.power).fold(1 % self.modulus, |power, _| power * root % self.modulus)
        };
        if !(0..self.modulus).any(|root| residue_of(root) == self.residue) {
            return true;
        }
        let Some(greatest) = self.greatest() else { return false };
        let candidates = self.candidates();
        let indexes = candidates.below(self.least())..candidates.up_to(greatest);
        indexes.end.saturating_sub(indexes.start) <= MOST_WRITTEN_OUT
            && !indexes.into_iter().any(|index| self.has(candidates.get(index)))
    }

    /// A lower bound on the members, which need not be one itself.
    pub fn least(&self) -> u64 {
        self.runs[0].0
    }

    /// An upper bound on the members, which need not be one itself. `None` if none is known.
    pub fn greatest(&self) -> Option<u64> {
        let listed = Some(self.runs[self.runs.len() - 1].1).filter(|&last| last != ENDLESS);
        // The only squarefree power is 1. `shared` divides every member, so if it has a square
        // factor, no member is squarefree, and the bound is 0. If it has two different primes, no
        // member but `shared` itself can be a semiprime.
        let shared = self.residue.gcd(&self.modulus);
        let by_primes = match (self.primes, &factors(shared)[..]) {
            (Primes::Any, _) => None,
            _ if self.power > 1 => Some(1),
            (_, primes) if primes.iter().any(|&(_, exponent)| exponent > 1) => Some(0),
            (Primes::Semiprime, [_, _, ..]) => Some(shared),
            _ => None,
        };
        [listed, self.divisors_of, by_primes].into_iter().flatten().min()
    }

    /// The residue class in which all members lie, as a residue and a modulus.
    pub fn class(&self) -> (u64, u64) {
        (self.residue, self.modulus)
    }

    /// An upper bound on the exponent of `prime` in any member. `None` if none is known.
    pub fn highest_exponent(&self, prime: u64) -> Option<u32> {
        // The class fixes the exponent if the modulus has `prime` more often than the residue does:
        // every number that is 2 mod 4 has exactly one factor 2.
        let in_class = exponent_in(self.residue.gcd(&self.modulus), prime);
        let limits = [
            (in_class < exponent_in(self.modulus, prime)).then_some(in_class),
            (self.primes != Primes::Any).then_some(1),
            self.divisors_of.map(|n| exponent_in(n, prime)),
        ];
        limits.into_iter().flatten().min()
    }

    /// Whether every number of the residue class, from the least to the greatest, is a member.
    pub fn is_a_progression(&self) -> bool {
        (self.power, self.primes, self.divisors_of, self.runs.len()) == (1, Primes::Any, None, 1)
    }

    #[inline]
    pub fn has(&self, x: u64) -> bool {
        let run = self.runs.partition_point(|&(_, last)| last < x);
        self.runs.get(run).is_some_and(|&(first, _)| first <= x)
            && (self.modulus == 1 || x % self.modulus == self.residue)
            && self.divisors_of.is_none_or(|n| n.is_multiple_of(x))
            && (self.power == 1 || x.nth_root(self.power).pow(self.power) == x)
            && (self.primes == Primes::Any
                || self.primes.admit(factors(x).into_iter().map(|(_, exponent)| exponent)))
    }

    /// Like [`has`](Self::has), for a number of any size. Fails if `x` has to be factored, and is
    /// too large for that once the primes of `likely`, a factorisation that the caller expects to
    /// share primes with `x`, and the small primes are divided out.
    #[inline]
    pub fn contains(&self, x: &BigUint, likely: &[(u64, u32)]) -> Result<bool> {
        if let Some(small) = x.to_u64() {
            return Ok(self.has(small));
        }
        let is_candidate = self.may_be_endless()
            && (self.modulus == 1 || x % self.modulus == self.residue.into())
            && (self.power == 1 || x.nth_root(self.power).pow(self.power) == *x);
        if !is_candidate || self.primes == Primes::Any {
            return Ok(is_candidate);
        }
        let (mut unfactored, mut exponents) = (x.clone(), Vec::new());
        let mut primes = likely.iter().map(|(prime, _)| prime).chain(&*SMALL_PRIMES);
        while unfactored.bits() > 64 {
            let Some(&prime) = primes.next() else {
                let why = format!("{} is past the limit for a number that is factored", excerpt(x));
                return Err(Error::Limit(why));
            };
            if (&unfactored % prime).is_zero() {
                unfactored /= prime;
                exponents.push(1);
                if (&unfactored % prime).is_zero()
                    || (self.primes == Primes::Semiprime && exponents.len() > 2)
                {
                    return Ok(false);
                }
            }
        }
        let last_factors = factors(unfactored.to_u64().expect("it has 64 bits at most"));
        exponents.extend(last_factors.into_iter().map(|(_, exponent)| exponent));
        Ok(self.primes.admit(exponents.into_iter()))
    }

    fn may_be_endless(&self) -> bool {
        self.divisors_of.is_none() && self.runs[self.runs.len() - 1].1 == ENDLESS
    }

    pub fn candidates(&self) -> Candidates {
        let listed = self.runs.iter().fold(0, |all: u64, (a, b)| all.saturating_add(b - a + 1));
        let is_short = self.runs.len() > 1 && listed <= MOST_WRITTEN_OUT;
        match (self.divisors_of, self.residue) {
            (Some(n), _) => Candidates::Listed(divisors(n)),
            _ if is_short => {
                Candidates::Listed(self.runs.iter().flat_map(|&(a, b)| a..=b).collect())
            }
            _ if self.power > 1 => Candidates::Powers(self.power),
            (_, 0) => Candidates::Progression { first: self.modulus, step: self.modulus },
            (_, first) => Candidates::Progression { first, step: self.modulus },
        }
    }
}

impl Primes {
    /// Whether a number whose primes have these `exponents` meets the requirement.
    fn admit(self, mut exponents: impl ExactSizeIterator<Item = u32>) -> bool {
        (self != Self::Semiprime || exponents.len() == 2) && exponents.all(|exponent| exponent == 1)
    }
}

/// The intersection of two ascending lists of runs, with neighbouring runs joined.
fn common_runs(runs: &[Run], other: &[Run]) -> Vec<Run> {
    let mut common = Vec::<Run>::new();
    for &(first, last) in other {
        let overlapping = runs[runs.partition_point(|run| run.1 < first)..].iter();
        for run in overlapping.take_while(|run| run.0 <= last) {
            let (first, last) = (first.max(run.0), last.min(run.1));
            match common.last_mut() {
                Some(before) if before.1 + 1 == first => before.1 = last,
                _ => common.push((first, last)),
            }
        }
    }
    common
}

/// An ascending sequence that includes all the members of a set, and is quick to index.
#[derive(Clone, Debug)]
pub(crate) enum Candidates {
    Listed(Vec<u64>),
    Progression { first: u64, step: u64 },
    Powers(u32),
}

impl Candidates {
    /// How many candidates are at most `x`.
    #[inline]
    pub fn up_to(&self, x: u64) -> u64 {
        match *self {
            Self::Listed(ref numbers) => numbers.partition_point(|&number| number <= x) as u64,
            Self::Progression { first, step } => {
                x.checked_sub(first).map_or(0, |gap| gap / step + 1)
            }
            Self::Powers(power) => x.nth_root(power),
        }
    }

    /// How many candidates are less than `x`, which must be positive.
    #[inline]
    pub fn below(&self, x: u64) -> u64 {
        self.up_to(x - 1)
    }

    /// The candidate at `index`, which must be less than some value of [`up_to`](Self::up_to).
    #[inline]
    pub fn get(&self, index: u64) -> u64 {
        match *self {
            Self::Listed(ref numbers) => numbers[index as usize],
            Self::Progression { first, step } => first + index * step,
            Self::Powers(power) => (index + 1).pow(power),
        }
    }
}

/// Writes the canonical spelling, such as `odd squares 9..225`.
impl fmt::Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let run = |&(first, last): &Run| match last - first {
            _ if last == ENDLESS => format!("{first}.."),
            0 => first.to_string(),
            1 => format!("{first},{last}"),
            _ => format!("{first}..{last}"),
        };
        let words = [
            match self.class() {
                (_, 1) => None,
                (0, 2) => Some("even".into()),
                (1, 2) => Some("odd".into()),
                (residue, modulus) => Some(format!("{residue} mod {modulus}")),
            },
            (self.primes == Primes::Squarefree).then(|| "squarefree".into()),
            (self.primes == Primes::Semiprime).then(|| "semiprimes".into()),
            self.power.is_multiple_of(2).then(|| "squares".into()),
            self.power.is_multiple_of(3).then(|| "cubes".into()),
            self.divisors_of.map(|n| format!("divisors of {n}")),
            (self.runs != [(1, ENDLESS)]).then(|| joined(self.runs.iter().map(run), ",")),
        ];
        match joined(words.into_iter().flatten(), " ") {
            text if text.is_empty() => f.write_str("all"),
            text => f.write_str(&text),
        }
    }
}
