//! The priority reduction for any product of powers: the one step that takes a solution towards
//! 1/1. On 2^a k^b with a ≤ 2 it gives the moves of Louwsma's paper. See `docs/families.md`.
//!
//! Let q be the last base that occurs, and q^b its highest power. The terms with q^b are the *top
//! row*, and the bases before q are the *earlier* ones. If the top row has ℓ copies of 1/x for an
//! earlier base ℓ in x, they *merge* into 1/(x/ℓ). Otherwise a part of the row whose sum needs only
//! q^(b−1) is *carried*: it is replaced by terms of the row below, chosen greedily.
//!
//! Take 1/2 + 1/3 + 1/8 + 1/24 in `2^a 3^b, a<=3`. The top row is 1/3 + 1/24, and nothing merges.
//! In units of 1/24 these terms are 8 and 1. A part can be carried if 3 divides its sum, so it
//! takes both. Their sum 9/24 = 3/8 splits into 1/4 + 1/8, and the result is 1/2 + 1/4 + 2/8.
//!
//! In the code, `q_index` is the place of q among the bases, so `0..q_index` are the earlier ones.
//! `unit` holds the exponents of a common denominator of the top row: 24 in the example.

use num_bigint::BigUint;
use num_integer::Integer;

use super::bases::{Bases, Exponents, Term};
use super::divisors::{Divisors, Natural};
use super::move_id::Move;
use super::zero_sum::{Item, choose_least};
use crate::runtime::{Effort, Result};

/// Reduces solutions of one family, and reuses its buffers from step to step.
#[derive(Clone, Debug)]
pub(crate) struct Reducer {
    bases: Bases,
    /// The indexes of the top row's terms, in the order in which parts are compared.
    top_row: Vec<usize>,
    /// For each entry of `top_row`, its weight in a carry and the copies that the carry takes.
    items: Vec<Item>,
    /// The terms that replace those which the step removes.
    new_terms: Vec<Term>,
}

impl Reducer {
    pub fn new(bases: Bases) -> Self {
        Self { bases, top_row: Vec::new(), items: Vec::new(), new_terms: Vec::new() }
    }

    /// Turns the ascending `terms` of a solution into its priority reduction, and returns the move,
    /// or `None` for 1/1. Fails if `effort` runs out or is interrupted.
    pub fn reduce(&mut self, terms: &mut Vec<Term>, effort: &mut Effort) -> Result<Option<Move>> {
        let top = (0..=self.bases.last()).rev().find_map(|base| {
            let highest = terms.iter().map(|term| term.exponents()[base]).max()?;
            (highest > 0).then_some((base, highest))
        });
        let Some((q_index, b)) = top else { return Ok(None) };
        self.top_row.clear();
        self.top_row
            .extend((0..terms.len()).filter(|&index| terms[index].exponents()[q_index] == b));
        self.new_terms.clear();
        let move_id = match self.merge(terms, q_index) {
            Some(move_id) => move_id,
            None => self.carry(terms, q_index, effort)?,
        };
        terms.retain(|term| term.count > 0);
        self.new_terms.iter().for_each(|&term| self.bases.insert(terms, term));
        Ok(Some(move_id))
    }

    /// Merges copies of the largest denominator in the top row that allows it. `None` if none does.
    fn merge(&mut self, terms: &mut [Term], q_index: usize) -> Option<Move> {
        let earlier = &self.bases.values()[..q_index];
        let (index, base) = self.top_row.iter().rev().find_map(|&index| {
            let term = &terms[index];
            let fits = |&base: &usize| term.count >= earlier[base] && term.exponents()[base] > 0;
            Some((index, (0..q_index).find(fits)?))
        })?;
        terms[index].count -= earlier[base];
        let mut exponents = *terms[index].exponents();
        exponents[base] -= 1;
        self.new_terms.push(self.bases.term(exponents, 1));
        Some(Move::of(1))
    }

    /// Carries a part of the top row whose sum the row below can express. A part is a number of
    /// copies of each term, and the lexicographically least such list of numbers is chosen.
    fn carry(&mut self, terms: &mut [Term], q_index: usize, effort: &mut Effort) -> Result<Move> {
        // Parts are compared by ascending denominator, except that 1/q^b itself comes last.
        if is_pure_power(&terms[self.top_row[0]], q_index) {
            self.top_row.rotate_left(1);
        }
        let mut unit = *terms[self.top_row[0]].exponents();
        for &index in &self.top_row {
            (0..q_index)
                .for_each(|base| unit[base] = unit[base].max(terms[index].exponents()[base]));
        }
        // In units of 1/`unit`, a part can be carried exactly when `modulus` divides its sum.
        let (modulus, raised) = self.modulus(&unit, q_index);
        self.items.clear();
        for &index in &self.top_row {
            // The weight is one copy of the term in those units, modulo `modulus`.
            let weight = (0..q_index).fold(1 % modulus, |weight, base| {
                let missing = unit[base] - terms[index].exponents()[base];
                times_power(weight, self.bases.values()[base], missing, modulus)
            });
            self.items.push(Item { weight, available: terms[index].count, taken: 0 });
        }
        let has_part = choose_least(&mut self.items, modulus, effort)?;
        assert!(has_part, "the whole top row of a solution can be carried");
        unit[0] += raised;
        match self.sum_of_part::<u64>(terms, &unit, q_index) {
            Some(sum) => self.write_below(sum, unit, q_index, effort)?,
            None => {
                let sum = self.sum_of_part::<BigUint>(terms, &unit, q_index);
                self.write_below(sum.expect("a BigUint holds any sum"), unit, q_index, effort)?
            }
        }
        let move_id = self.number_of_carry(terms, q_index);
        for (&index, item) in self.top_row.iter().zip(&self.items) {
            terms[index].count -= item.taken;
        }
        Ok(move_id)
    }

    /// The terms of the chosen part, each with the copies that it takes.
    fn part<'a>(&self, terms: &'a [Term]) -> impl Iterator<Item = (&'a Term, u32)> {
        let taken = self.top_row.iter().zip(&self.items).filter(|(_, item)| item.taken > 0);
        taken.map(|(&index, item)| (&terms[index], item.taken))
    }

    /// The move of the chosen part. The paper tells its carries apart by what the part has besides
    /// copies of 1/q^b. For q = 3, 3/3 is Move 2, 2/3 + 1/12 is Move 3, 1/3 + 1/6 is Move 4, and
    /// 1/6 + 1/12 is Move 5.
    fn number_of_carry(&self, terms: &[Term], q_index: usize) -> Move {
        // If only the first of several bases occurs, the step amounts to a merge, which is Move 1.
        if q_index == 0 && self.bases.last() > 0 {
            return Move::of(1);
        }
        let others = self.part(terms).filter(|(term, _)| !is_pure_power(term, q_index));
        // Each pair is an exponent of 2 and a number of copies, so (2, 1) is one 1/(4q^b).
        let mut twos_and_copies = others.map(|(term, copies)| (term.exponents()[0], copies));
        match [(); 3].map(|()| twos_and_copies.next()) {
            [None, ..] => Move::of(2),
            _ if self.bases.values()[..q_index] != [2] => Move::OTHER_CARRY,
            [Some((2, 1)), None, _] => Move::of(3),
            [Some((1, 1)), None, _] => Move::of(4),
            [Some((1, 1)), Some((2, 1)), None] => Move::of(5),
            _ => Move::OTHER_CARRY,
        }
    }

    /// The number that must divide the sum of a part, and how far to raise the first exponent of
    /// `unit`. They are q and 0, unless q shares a factor with the first base, as only a family of
    /// two bases allows. Raising that exponent, within its cap, then multiplies the sum by part of
    /// q. In 2^a 6^b, 3/6 is 6/12, which is 1/2 in the row below: the modulus is 3, not 6.
    fn modulus(&self, unit: &Exponents, q_index: usize) -> (u32, u16) {
        let (mut modulus, mut raised) = (self.bases.values()[q_index], 0);
        while q_index == 1 && unit[0] + raised < self.bases.caps()[0] {
            let common = modulus.gcd(&self.bases.values()[0]);
            if common == 1 {
                break;
            }
            (modulus, raised) = (modulus / common, raised + 1);
        }
        (modulus, raised)
    }

    /// The sum of the chosen part, in units of 1/`unit`. `None` if `N` is too narrow.
    fn sum_of_part<N: Natural>(
        &self,
        terms: &[Term],
        unit: &Exponents,
        q_index: usize,
    ) -> Option<N> {
        self.part(terms).try_fold(N::zero(), |sum, (term, copies)| {
            let share = (0..q_index).try_fold(N::from(copies), |share, base| {
                let missing = unit[base] - term.exponents()[base];
                let factor = self.bases.values()[base].into();
                share.checked_mul(&num_traits::checked_pow(factor, missing.into())?)
            });
            sum.checked_add(&share?)
        })
    }

    /// Splits `sum`, in units of 1/`unit`, greedily into `new_terms` of the row below.
    fn write_below<N: Natural>(
        &mut self,
        sum: N,
        mut unit: Exponents,
        q_index: usize,
        effort: &mut Effort,
    ) -> Result<()> {
        let earlier = &self.bases.values()[..q_index];
        // Cancel one q from the fraction `sum`/`unit`, and then every earlier base that cancels.
        let mut sum = sum / self.bases.values()[q_index].into();
        unit[q_index] -= 1;
        for (exponent, &base) in unit.iter_mut().zip(earlier) {
            while *exponent > 0 && sum.is_multiple_of(&base.into()) {
                (sum, *exponent) = (sum / base.into(), *exponent - 1);
            }
        }
        // A divisor d of the unit's cofactor gives the term 1/(unit/d), which equals d units.
        let divisors = Divisors::new(earlier, unit, &sum, effort)?;
        while !sum.is_zero() {
            let divisor = divisors.largest_up_to(&sum, effort)?;
            let (copies, remainder) = sum.div_rem(&divisor.value);
            let copies =
                copies.to_u32().expect("they are fewer than a base, or than the terms carried");
            let exponents = std::array::from_fn(|base| unit[base] - divisor.exponents[base]);
            self.new_terms.push(self.bases.term(exponents, copies));
            sum = remainder;
        }
        Ok(())
    }
}

/// Whether a term of the top row is 1/q^b itself.
fn is_pure_power(term: &Term, q_index: usize) -> bool {
    term.exponents()[..q_index].iter().all(|&exponent| exponent == 0)
}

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
