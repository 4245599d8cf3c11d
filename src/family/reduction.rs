//! The priority reduction of any family. `docs/families.md` defines it.
//!
//! On the paper's family it gives the paper's moves, which the tests check.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedMul, ToPrimitive};

use super::bases::{Bases, Exponents, Term};
use super::move_id::Move;
use super::zero_sum::{Item, choose_least};
use crate::limits::MAX_BASES;

/// Reduces solutions of one family, keeping its memory from step to step.
#[derive(Clone, Debug)]
pub(crate) struct Reducer {
    bases: Bases,
    /// Where the terms of the top row stand, in the order in which parts are compared.
    top_row: Vec<usize>,
    items: Vec<Item>,
    carried: Vec<Term>,
}

impl Reducer {
    pub fn new(bases: Bases) -> Self {
        Self { bases, top_row: Vec::new(), items: Vec::new(), carried: Vec::new() }
    }

    /// Turns the ascending terms of a solution into its priority reduction. The root has none.
    pub fn reduce(&mut self, terms: &mut Vec<Term>) -> Option<Move> {
        let (q, b) = (0..=self.bases.last()).rev().find_map(|base| {
            let highest = terms.iter().map(|term| term.exponents()[base]).max()?;
            (highest > 0).then_some((base, highest))
        })?;
        self.top_row.clear();
        self.top_row.extend((0..terms.len()).filter(|&index| terms[index].exponents()[q] == b));
        self.carried.clear();
        let by = self.merge(terms, q).or_else(|| self.carry(terms, q))?;
        terms.retain(|term| term.count > 0);
        self.carried.iter().for_each(|&term| self.bases.insert(terms, term));
        Some(by)
    }

    /// ℓ copies of 1/x become one of 1/(x/ℓ), for an earlier base ℓ.
    fn merge(&mut self, terms: &mut [Term], q: usize) -> Option<Move> {
        let earlier = &self.bases.values()[..q];
        let (index, base) = self.top_row.iter().rev().find_map(|&index| {
            let term = &terms[index];
            let fits = |&base: &usize| term.count >= earlier[base] && term.exponents()[base] > 0;
            Some((index, (0..q).find(fits)?))
        })?;
        terms[index].count -= earlier[base];
        let mut exponents = *terms[index].exponents();
        exponents[base] -= 1;
        self.carried.push(self.bases.term(exponents, 1));
        Some(Move::of(1))
    }

    /// The first part of the top row that can be written in the row below goes there.
    fn carry(&mut self, terms: &mut [Term], q: usize) -> Option<Move> {
        let is_pure_power =
            |term: &Term| term.exponents()[..q].iter().all(|&exponent| exponent == 0);
        if is_pure_power(&terms[self.top_row[0]]) {
            self.top_row.rotate_left(1);
        }
        let mut unit = *terms[self.top_row[0]].exponents();
        for &index in &self.top_row {
            (0..q).for_each(|base| unit[base] = unit[base].max(terms[index].exponents()[base]));
        }
        // In units of 1/`unit`, a part can be carried exactly when `modulus` divides its sum.
        let (modulus, raised) = self.modulus(&unit, q);
        self.items.clear();
        for &index in &self.top_row {
            let weight = (0..q).fold(1 % modulus, |weight, base| {
                let missing = unit[base] - terms[index].exponents()[base];
                times_power(weight, self.bases.values()[base], missing, modulus)
            });
            self.items.push(Item { weight, available: terms[index].count, taken: 0 });
        }
        choose_least(&mut self.items, modulus).then_some(())?;
        unit[0] += raised;
        self.write_below::<u64>(terms, unit, q)
            .or_else(|| self.write_below::<BigUint>(terms, unit, q))?;

        let part = self.top_row.iter().zip(&self.items).filter(|(_, item)| item.taken > 0);
        let (mut by, has_only_2) = (2, self.bases.values()[..q] == [2]);
        for (&index, item) in part {
            terms[index].count -= item.taken;
            by += match (terms[index].exponents()[0], item.taken) {
                _ if is_pure_power(&terms[index]) => 0,
                (2, 1) if has_only_2 => 1,
                (1, 1) if has_only_2 => 2,
                _ => 4,
            };
            by = by.min(Move::OTHER_CARRY.id());
        }
        Some(Move::of(if q == 0 && self.bases.last() > 0 { 1 } else { by }))
    }

    /// What is left of q once further powers of the first base, within its cap, have cancelled
    /// what they can, and how many those are. Only one of two bases can share a factor with q.
    fn modulus(&self, unit: &Exponents, q: usize) -> (u32, u16) {
        let (mut modulus, mut raised) = (self.bases.values()[q], 0);
        while q == 1 && unit[0] + raised < self.bases.caps()[0] {
            let common = modulus.gcd(&self.bases.values()[0]);
            if common == 1 {
                break;
            }
            (modulus, raised) = (modulus / common, raised + 1);
        }
        (modulus, raised)
    }

    /// Writes the chosen part greedily in the row below. `None` if `N` is too narrow.
    fn write_below<N: Whole>(
        &mut self,
        terms: &[Term],
        mut unit: Exponents,
        q: usize,
    ) -> Option<()> {
        let earlier = &self.bases.values()[..q];
        let mut sum = N::zero();
        for (&index, item) in
            self.top_row.iter().zip(&self.items).filter(|(_, item)| item.taken > 0)
        {
            let share = (0..q).try_fold(N::from(item.taken), |share, base| {
                let missing = unit[base] - terms[index].exponents()[base];
                share.checked_mul(&num_traits::checked_pow(earlier[base].into(), missing.into())?)
            })?;
            sum = sum.checked_add(&share)?;
        }
        sum = sum / self.bases.values()[q].into();
        unit[q] -= 1;
        for (exponent, &base) in unit.iter_mut().zip(earlier) {
            while *exponent > 0 && sum.is_multiple_of(&base.into()) {
                (sum, *exponent) = (sum / base.into(), *exponent - 1);
            }
        }
        self.carried.clear();
        while !sum.is_zero() {
            let mut largest = (N::one(), [0; MAX_BASES]);
            largest_divisor(earlier, &unit, &sum, largest.clone(), &mut largest);
            let (count, rest) = sum.div_rem(&largest.0);
            let exponents = std::array::from_fn(|base| unit[base] - largest.1[base]);
            self.carried.push(self.bases.term(exponents, count.to_u32()?));
            sum = rest;
        }
        Some(())
    }
}

trait Whole: Integer + Clone + From<u32> + CheckedAdd + CheckedMul + ToPrimitive {}

impl Whole for u64 {}
impl Whole for BigUint {}

/// `weight` times `base` to a power, modulo `modulus`.
fn times_power(weight: u32, base: u32, mut exponent: u16, modulus: u32) -> u32 {
    let times = |a: u32, b: u32| (u64::from(a) * u64::from(b) % u64::from(modulus)) as u32;
    let (mut product, mut square) = (weight, base);
    while exponent > 0 {
        if exponent & 1 == 1 {
            product = times(product, square);
        }
        (square, exponent) = (times(square, square), exponent >> 1);
    }
    product
}

/// Raises `largest` to the largest multiple of `start` by powers of `bases`, within `caps`, that
/// is at most `limit`.
fn largest_divisor<N: Whole>(
    bases: &[u32],
    caps: &Exponents,
    limit: &N,
    mut start: (N, Exponents),
    largest: &mut (N, Exponents),
) {
    let Some((&base, others)) = bases.split_last() else { return };
    let index = others.len();
    loop {
        if index > 0 {
            largest_divisor(others, caps, limit, start.clone(), largest);
        }
        match start.0.checked_mul(&base.into()) {
            Some(next) if next <= *limit && start.1[index] < caps[index] => start.0 = next,
            _ => break,
        }
        start.1[index] += 1;
    }
    if start.0 > largest.0 {
        *largest = start;
    }
}
