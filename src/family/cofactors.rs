//! Converts between terms and the cells of a solution's array, for reading and writing arrays.
//!
//! Row b holds the terms with k^b, where k is the last base. A *cofactor* is a denominator without
//! its power of k, and the columns are the cofactors, ascending: 1, 2, 3, 4, 6, … for 2^a 3^b 5^c.

use super::bases::{Ascending, Bases, Term};
use crate::runtime::{Error, MAX_COLUMNS, MAX_NUMBER_BITS, Result, grouped};

/// The cofactors of one family, listed as far as they have been needed.
#[derive(Clone, Debug)]
pub(crate) struct Cofactors {
    bases: Bases,
    listed: Vec<Term>,
    unlisted: Ascending,
}

impl Cofactors {
    pub fn new(bases: Bases) -> Self {
        Self { bases, listed: Vec::new(), unlisted: bases.bottom_row().ascending() }
    }

    pub fn bases(&self) -> &Bases {
        &self.bases
    }

    /// The column of `term`, from 0. Fails if listing the cofactors up to it exceeds a limit.
    pub fn column_of(&mut self, term: &Term) -> Result<usize> {
        // With two bases, the cofactors are the powers of the first.
        if self.bases.last() == 1 {
            return Ok(term.exponents()[0].into());
        }
        let cofactor = self.bases.in_row(term, 0);
        while self.listed.last().is_none_or(|last| self.bases.compare(last, &cofactor).is_lt()) {
            let why = || format!("an array is past the limit of {} columns", grouped(MAX_COLUMNS));
            self.list_one_more().ok_or_else(|| Error::Limit(why()))?;
        }
        Ok(self.listed.partition_point(|listed| self.bases.compare(listed, &cofactor).is_lt()))
    }

    /// The term of a cell, with count 1. `None` if the family has no such cell within the limits.
    pub fn term_at(&mut self, row: usize, column: usize) -> Option<Term> {
        while self.listed.len() <= column {
            self.list_one_more()?;
        }
        let row =
            u16::try_from(row).ok().filter(|&row| row <= self.bases.caps()[self.bases.last()])?;
        Some(self.bases.in_row(&self.listed[column], row)).filter(|term| self.is_within_limit(term))
    }

    /// Lists the next cofactor. `None` if there is no other, or the list has reached a limit.
    fn list_one_more(&mut self) -> Option<()> {
        let has_room = self.listed.len() < MAX_COLUMNS
            && self.listed.last().is_none_or(|last| self.is_within_limit(last));
        self.listed.push(has_room.then(|| self.unlisted.next())??);
        Some(())
    }

    /// Whether the denominator of `term` is at most 2^[`MAX_NUMBER_BITS`].
    fn is_within_limit(&self, term: &Term) -> bool {
        term.small().is_some() || self.bases.log10(term) <= MAX_NUMBER_BITS as f64 * 2f64.log10()
    }
}
