//! From the rows of a typed array to a solution.

use super::rows::Rows;
use crate::family::{Bases, Cofactors, K};
use crate::paper::{EMPTY_ROW, Row, sums_to_one, units};
use crate::runtime::{Error, MAX_TERMS, Result, check_term_count};
use crate::solution::Solution;

pub(super) fn from_array(bases: Bases, rows: &Rows) -> Result<Solution> {
    if !bases.is_paper() {
        check_size(rows)?;
        let cells = rows
            .iter()
            .enumerate()
            .flat_map(|(b, row)| row.iter().enumerate().map(move |(a, &count)| (b, a, count)));
        return Solution::from_cells(&mut Cofactors::new(bases), cells);
    }
    let (k, rows) = (bases.k(), paper_rows(rows)?);
    let is_upside_down = sums_to_one(k, &reversed(&rows));
    Solution::new(k, rows).map_err(|error| match error {
        Error::NotASolution(why) if is_upside_down => Error::NotASolution(format!(
            "{why}; rows are written row 0 first, and reversed this is a solution for k = {k}"
        )),
        other => other,
    })
}

/// The k for which the paper's array, with two rows or more, sums to 1 either way up.
pub(super) fn k_of_array(rows: &Rows) -> Result<K> {
    let rows = paper_rows(rows)?;
    solve_for_k(&rows).or_else(|| solve_for_k(&reversed(&rows))).ok_or_else(|| {
        Error::NotASolution("as an array of multiplicities this sums to 1 for no k".into())
    })
}

/// Such a k divides the top row's units.
fn solve_for_k(rows: &[Row]) -> Option<K> {
    let top_units = units(*rows.iter().rfind(|&&row| row != EMPTY_ROW)?);
    let divisors = (3..=top_units.min(4 * u64::from(MAX_TERMS)) as u32)
        .filter(|&k| top_units.is_multiple_of(u64::from(k)));
    divisors.filter_map(|k| K::new(k).ok()).find(|&k| sums_to_one(k, rows))
}

fn check_size(rows: &Rows) -> Result<u32> {
    check_term_count(rows.iter().flatten().copied().map(u64::from).sum())
}

/// A row that is too short has lost a cell, or belongs to another family, so it is not padded.
fn paper_rows(rows: &Rows) -> Result<Vec<Row>> {
    check_size(rows)?;
    let row = |cells: &Vec<u32>| {
        Row::try_from(&cells[..]).map_err(|_| {
            Error::Invalid(format!(
                "a row of an array has 3 whole numbers, not {}; for other widths, name the family",
                cells.len()
            ))
        })
    };
    rows.iter().map(row).collect()
}

fn reversed(rows: &[Row]) -> Vec<Row> {
    rows.iter().rev().copied().collect()
}
