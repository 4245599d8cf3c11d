//! The denominators of a finite question, as a sweep takes them.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::family::{Advised, Factors, Refusal, Remedy, Term, factors};
use crate::methods::atoms::Atoms;
use crate::methods::constraints::{Conditions, SetConditions};
use crate::methods::diagram::Demands;
use crate::runtime::{Error, MAX_LISTED_DENOMINATORS, Watch, grouped};

/// A set is not searched further than this for its members.
const MOST_CANDIDATES: u64 = 1 << 20;

/// Terms that can make up more residues than this are all kept.
const MOST_RESIDUES: usize = 1 << 10;

pub(crate) struct TermPool {
    /// By ascending largest prime power.
    pub(super) items: Vec<Item>,
    /// What they must make up, as a numerator and the factors of a denominator.
    pub(super) rest: (BigUint, Factors),
}

pub(super) struct Item {
    pub denominator: BigUint,
    pub factors: Factors,
    /// How often it may occur, besides the copies that it must have.
    pub spare: u32,
}

/// A question with finitely many denominators, of which it is not evident that nothing matches.
pub(crate) trait Finite {
    fn term_pool(&self, watch: &Watch) -> Advised<TermPool>;

    fn demands(&self) -> Demands<'_>;
}

fn too_many() -> Refusal {
    let most = grouped(MAX_LISTED_DENOMINATORS);
    Error::Limit(format!(
        "the denominators within the family and the bound are past the limit of {most}"
    ))
    .advising([Remedy::AskForLess])
}

/// The denominators that a finite question admits, ascending, if they are few enough to list.
pub(crate) fn listed(conditions: &Conditions) -> Advised<Vec<Term>> {
    let terms = Vec::from_iter(conditions.denominators().take(MAX_LISTED_DENOMINATORS + 1));
    if terms.len() > MAX_LISTED_DENOMINATORS { Err(too_many()) } else { Ok(terms) }
}

impl Finite for Conditions {
    fn term_pool(&self, _: &Watch) -> Advised<TermPool> {
        let atoms = Atoms::new(self.bases);
        let factors = |term: &Term| -> Factors {
            let powers = atoms.values.iter().map(|&atom| atom.into()).zip(atoms.of(term));
            powers.filter(|&(_, exponent)| exponent > 0).collect()
        };
        let mut terms = listed(self)?;
        terms.retain(|term| self.spare(term) > 0);
        terms.sort_by_cached_key(|term| {
            let logs = atoms.values.iter().zip(atoms.of(term));
            // Equal powers get equal logarithms, and the order of others is only a matter of speed.
            logs.map(|(&atom, exponent)| (f64::from(atom).ln() * f64::from(exponent)).to_bits())
                .max()
        });
        let item = |term: &Term| Item {
            denominator: self.bases.denominator(term),
            factors: factors(term),
            spare: self.spare(term),
        };
        let (copies, unit_fraction) =
            self.remainder().expect("a question with no rest needs no search");
        Ok(TermPool {
            items: terms.iter().map(item).collect(),
            rest: (copies, factors(&unit_fraction)),
        })
    }

    fn demands(&self) -> Demands<'_> {
        self.demands()
    }
}

impl Finite for SetConditions {
    fn term_pool(&self, watch: &Watch) -> Advised<TermPool> {
        let rest = self.remainder().expect("a question with no rest needs no search");
        let indexes = self.indexes();
        if self.ceiling.is_none() || indexes.end - indexes.start > MOST_CANDIDATES {
            return Err(too_many());
        }
        let mut members = Vec::new();
        for index in indexes {
            watch.check_at(index as usize)?;
            let x = self.candidates.get(index);
            members.extend(Some((x, self.spare(x))).filter(|&(_, spare)| spare > 0));
            if members.len() > MAX_LISTED_DENOMINATORS {
                return Err(too_many());
            }
        }
        let item = |(x, spare): (u64, u32)| {
            let fitting = (&rest.numerator * x / &rest.denominator).to_u32();
            Item {
                denominator: x.into(),
                factors: factors(x),
                spare: fitting.map_or(spare, |most| most.min(spare)),
            }
        };
        let is_smooth = |item: &Item| {
            let is_small = |&(prime, exponent): &(u64, u32)| {
                prime.pow(exponent) <= self.smoothness || rest.exponent(prime) >= exponent
            };
            item.spare > 0 && item.factors.iter().all(is_small)
        };
        let mut items = Vec::from_iter(members.into_iter().map(item).filter(is_smooth));
        items.sort_by_key(|item| item.factors.iter().map(|&(prime, e)| prime.pow(e)).max());
        let mut term_pool =
            TermPool { items, rest: (rest.numerator.clone(), rest.factors.clone()) };
        while term_pool.drop_useless(watch)? {}
        Ok(term_pool)
    }

    fn demands(&self) -> Demands<'_> {
        self.demands()
    }
}

impl TermPool {
    /// Drops denominators that can never occur, and says whether there were any.
    ///
    /// Let q be the highest power of a prime p. Multiplied by q, the other terms vanish modulo p. So
    /// the terms with q must make up the residue of q times the rest by themselves.
    fn drop_useless(&mut self, watch: &Watch) -> Advised<bool> {
        let mut tops = BTreeMap::<u64, (u32, Vec<usize>)>::new();
        tops.extend(self.rest.1.iter().map(|&(prime, exponent)| (prime, (exponent, Vec::new()))));
        for (index, item) in self.items.iter().enumerate() {
            for &(prime, exponent) in &item.factors {
                let (highest, group) = tops.entry(prime).or_default();
                if exponent > *highest {
                    (*highest, *group) = (exponent, Vec::new());
                }
                group.extend((exponent == *highest).then_some(index));
            }
        }
        let mut is_dropped = vec![false; self.items.len()];
        for (prime, (exponent, group)) in tops {
            watch.check()?;
            let residue = |numerator: &BigUint, factors: &Factors| {
                residue(numerator, factors, (prime, exponent))
            };
            let wanted = residue(&self.rest.0, &self.rest.1);
            let terms = group.iter().map(|&index| &self.items[index]);
            let terms = Vec::from_iter(
                terms.map(|item| (residue(&BigUint::ONE, &item.factors), item.spare)),
            );
            let usable = usable(&terms, wanted, prime);
            if wanted != 0 && !usable.contains(&true) {
                self.items.clear();
                return Ok(false);
            }
            group
                .iter()
                .zip(usable)
                .for_each(|(&index, is_usable)| is_dropped[index] |= !is_usable);
        }
        let mut verdicts = is_dropped.iter();
        self.items.retain(|_| verdicts.next() == Some(&false));
        Ok(is_dropped.contains(&true))
    }
}

/// A fraction times a power of a prime, modulo that prime. Its denominator has no higher power.
fn residue(numerator: &BigUint, factors: &Factors, (prime, exponent): (u64, u32)) -> u64 {
    if !factors.contains(&(prime, exponent)) {
        return 0;
    }
    let others = factors.iter().filter(|factor| factor.0 != prime);
    let cofactor: BigUint =
        others.map(|&(other, exponent)| BigUint::from(other).pow(exponent)).product();
    let inverse = cofactor.modinv(&prime.into()).expect("it has only other primes");
    (numerator * inverse % prime).to_u64().expect("a residue is less than its modulus")
}

/// For each residue with its most copies, whether some choice with a copy of it sums to `wanted`.
/// Where that would be slow to tell, it is taken to be so.
fn usable(terms: &[(u64, u32)], wanted: u64, prime: u64) -> Vec<bool> {
    let add = |a: u64, b: u64| ((u128::from(a) + u128::from(b)) % u128::from(prime)) as u64;
    let is_usable = |own: usize| {
        let mut sums = BTreeSet::from([terms[own].0]);
        for (index, &(residue, copies)) in terms.iter().enumerate() {
            let mut latest = Vec::from_iter(sums.iter().copied());
            for _ in u32::from(index == own)..copies {
                latest.retain_mut(|sum| {
                    *sum = add(*sum, residue);
                    sums.insert(*sum)
                });
                if latest.is_empty() || sums.len() > MOST_RESIDUES {
                    break;
                }
            }
            if sums.contains(&wanted) || sums.len() > MOST_RESIDUES {
                return true;
            }
        }
        false
    };
    (0..terms.len()).map(is_usable).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::{Family, Scope, Target};

    #[test]
    fn twenty_thousand_denominators_are_listed_and_no_more() {
        let count = |text: &str| {
            let family: Family = text.parse().unwrap();
            let bases = family.bases(family.least_k()).unwrap();
            let conditions = Conditions::new(bases, Target::ONE, &Scope::default(), None);
            listed(&conditions).map(|terms| terms.len()).ok()
        };
        assert_eq!(count("2^a 3^b, a<=199, b<=99"), Some(20_000));
        assert_eq!(count("2^a 3^b, a<=176, b<=112"), None);
    }

    /// The sizes are those that a separate program found.
    #[test]
    fn denominators_that_cannot_occur_are_dropped() {
        for (family, target, left) in
            [("1..184", "5", 120), ("1..300", "1", 196), ("1..469", "6", 319)]
        {
            let set = family.parse::<Family>().unwrap().set().unwrap();
            let scope = Scope { distinct: true, max_denominator: None };
            let conditions = SetConditions::new(set, target.parse().unwrap(), &scope, []).unwrap();
            assert_eq!(
                conditions.term_pool(&Watch::default()).unwrap().items.len(),
                left,
                "{family}"
            );
        }
    }
}
