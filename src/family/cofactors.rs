//! The columns of an array: column a belongs to the a-th cofactor, ascending from 1.

use super::bases::{Ascending, Bases, Term};
use crate::runtime::{Error, MAX_COLUMNS, MAX_NUMBER_BITS, Result, grouped};

/// The cofactors of one family, listed as far as they have been needed.
#[derive(Clone, Debug)]
pub(crate) struct Cofactors {
    bases: Bases,
    listed: Vec<Term>,
    later: Ascending,
}

impl Cofactors {
    pub fn new(bases: Bases) -> Self {
        Self { bases, listed: Vec::new(), later: bases.bottom_row().ascending() }
    }

    pub fn bases(&self) -> &Bases {
        &self.bases
    }

    pub fn column_of(&mut self, term: &Term) -> Result<usize> {
        if self.bases.last() == 1 {
            return Ok(term.exponents()[0].into());
        }
        let cofactor = self.bases.in_row(term, 0);
        while self.listed.last().is_none_or(|last| self.bases.compare(last, &cofactor).is_lt()) {
            self.list_one_more().ok_or_else(|| {
                Error::Limit(format!(
                    "an array is past the limit of {} columns",
                    grouped(MAX_COLUMNS)
                ))
            })?;
        }
        Ok(self.listed.partition_point(|listed| self.bases.compare(listed, &cofactor).is_lt()))
    }

    /// One copy of the unit fraction in a cell, if the family has it within the limits.
    pub fn term_at(&mut self, row: usize, column: usize) -> Option<Term> {
        while self.listed.len() <= column {
            self.list_one_more()?;
        }
        let row =
            u16::try_from(row).ok().filter(|&row| row <= self.bases.caps()[self.bases.last()])?;
        Some(self.bases.in_row(&self.listed[column], row)).filter(|term| self.is_within_limit(term))
    }

    fn list_one_more(&mut self) -> Option<()> {
        let has_room = self.listed.len() < MAX_COLUMNS
            && self.listed.last().is_none_or(|last| self.is_within_limit(last));
        self.listed.push(has_room.then(|| self.later.next())??);
        Some(())
    }

    fn is_within_limit(&self, term: &Term) -> bool {
        term.small().is_some() || self.bases.log10(term) <= MAX_NUMBER_BITS as f64 * 2f64.log10()
    }
}
