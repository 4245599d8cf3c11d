//! The denominators of a question as rows and columns.

use num_bigint::BigUint;

use crate::family::{Bases, NO_CAP, Term};
use crate::methods::constraints::Conditions;
use crate::paper::COLUMN_UNITS;

/// With more columns or units than these, no table fits in memory.
const MOST_COLUMNS: usize = 2_000;
const MOST_UNITS: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    cofactor: Term,
    /// What each of its terms is worth, in the units of that term's row.
    pub units: usize,
    /// The key of its term in row 0. Each row adds the number of columns.
    pub key: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    bases: Bases,
    /// The index of q among the bases.
    pub(super) base: usize,
    pub(super) q: usize,
    /// D, the units in 1.
    pub(super) whole: usize,
    /// By ascending cofactor.
    pub(super) columns: Vec<Column>,
}

impl Grid {
    /// The grid with the fewest units, if there is one.
    pub fn new(conditions: &Conditions) -> Option<Self> {
        // Rows fill up to 1, and carry nothing past it.
        if !conditions.target.is_one() {
            return None;
        }
        let (last, highest) = (conditions.bases.last(), conditions.highest_powers());
        let units = |base| conditions.bases.with_exponent(&highest, base, 0).small();
        let (whole, base) = match conditions.bases.is_paper() {
            // The paper's arrays have their own rows and units, whatever the bound.
            true => (COLUMN_UNITS[0] as u64, last),
            false => (0..=last).filter_map(|base| Some((units(base)?, base))).min()?,
        };
        let cofactors = conditions.allowed.capped(base, 0).ascending();
        let cofactors = cofactors.take_while(|term| conditions.admits(term));
        let cofactors = Vec::from_iter(cofactors.take(MOST_COLUMNS + 1));
        if whole > MOST_UNITS || cofactors.len() > MOST_COLUMNS {
            return None;
        }
        // Write a cofactor as m q^e with 1 ≤ m < q. Denominators ascend by row + e, then by m.
        let q = u64::from(conditions.bases.values()[base]);
        let values: Vec<u64> = cofactors.iter().filter_map(Term::small).collect();
        let mut by_m = Vec::from_iter(0..values.len());
        by_m.sort_by_key(|&column| values[column] * q.pow(whole.ilog(q) - values[column].ilog(q)));
        let mut columns =
            Vec::from_iter(cofactors.iter().zip(&values).map(|(&cofactor, value)| {
                let key = value.ilog(q) * values.len() as u32;
                Column { cofactor, units: (whole / value) as usize, key }
            }));
        by_m.into_iter().zip(0..).for_each(|(column, place)| columns[column].key += place);
        Some(Self { bases: conditions.bases, base, q: q as usize, whole: whole as usize, columns })
    }

    pub(super) fn term(&self, column: &Column, row: usize) -> Term {
        self.bases.with_exponent(&column.cofactor, self.base, row.min(NO_CAP.into()) as u16)
    }

    pub(super) fn row(&self, term: &Term) -> usize {
        term.exponents()[self.base].into()
    }

    /// The denominator of a cell's key.
    pub fn denominator(&self, key: u32) -> BigUint {
        let width = self.columns.len() as u32;
        let is_own = |column: &&Column| column.key <= key && column.key % width == key % width;
        let column = self.columns.iter().find(is_own).expect("the key is a cell's");
        BigUint::from(self.q).pow((key - column.key) / width) * (self.whole / column.units)
    }

    /// The unit fractions up to a row, by key. A key that has none gets 1/1.
    pub(super) fn terms_by_key(&self, top_row: usize) -> Vec<Term> {
        let width = self.columns.len();
        let highest = self.columns.iter().map(|column| column.key as usize).max().unwrap_or(0);
        let mut terms = vec![Term::ONE; highest + top_row * width + 1];
        for (row, column) in
            (0..=top_row).flat_map(|row| self.columns.iter().map(move |c| (row, c)))
        {
            terms[column.key as usize + row * width] = self.term(column, row);
        }
        terms
    }

    /// No solution of `n` terms has a higher row.
    ///
    /// Going down from the top, a row divides what is carried by q, a term multiplies it by at
    /// most D + 1, and it never falls below one unit. In the paper's family each row takes a term.
    pub(super) fn top_row(&self, n: u32) -> usize {
        match self.bases.is_paper() {
            true => n.saturating_sub(1) as usize,
            false => (f64::from(n) * (self.whole as f64 + 1.0).log(self.q as f64)) as usize + 1,
        }
    }

    /// Distinct terms from a row on sum to no more units of that row than this.
    pub(super) fn most_distinct_units(&self) -> usize {
        let row: usize = self.columns.iter().map(|column| column.units).sum();
        row + row / (self.q - 1)
    }
}
