//! How far the solutions of a region reach, over all n. Like the counter, it uses no moves.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::counter::{MOST_DISTINCT_UNITS, bytes_per_entry, check_table_size};
use crate::Result;
use crate::paper::array::COLUMN_UNITS;
use crate::scope::region::Region;

/// The most terms that a solution of a region has.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// 0 when there is no solution.
    UpTo(BigUint),
    Endless,
}

impl Reach {
    pub fn passes(&self, n: u32) -> bool {
        *self > Self::UpTo(n.into())
    }
}

/// The reach of the region's solutions, or of its nontrivial ones.
pub(crate) fn reach(region: Region, nontrivial: bool) -> Reach {
    let Region { k, distinct, ceiling } = region;
    // A distinct top row is worth at most 7 units, and k must divide them.
    let only_root = distinct && k.get() > 7;
    if ceiling.row_count().is_none() && !only_root {
        return Reach::Endless;
    }
    Reach::UpTo(if distinct {
        let region = if only_root { region.trivial_part() } else { region };
        // 1/1 is the only distinct trivial solution.
        let most = most_distinct_terms(region).filter(|&most| !(nontrivial && most == 1));
        most.unwrap_or(0).into()
    } else {
        // The longest solution is D copies of 1/D, for the largest D.
        let largest = ceiling.descending(k).find(|cell| !nontrivial || cell.row > 0);
        largest.map_or(BigUint::ZERO, |cell| cell.denominator(k))
    })
}

fn most_distinct_terms(region: Region) -> Option<u32> {
    fold_arrays(region, MOST_DISTINCT_UNITS, Some(0), |most, fewer| {
        *most = (*most).max(fewer.map(|terms| terms + 1));
    })
}

/// The number of solutions of a region with a bound, over all n.
pub(crate) fn total(region: Region) -> Result<BigUint> {
    Ok(fold_arrays(region, units_for_total(region)?, BigUint::one(), |ways, fewer| *ways += fewer))
}

/// The most units that [`total`] must keep track of, if its table is within the limit.
pub(crate) fn units_for_total(region: Region) -> Result<usize> {
    if region.distinct {
        return Ok(MOST_DISTINCT_UNITS);
    }
    let rows = region.ceiling.row_count().unwrap_or(0) as f64;
    let units = 4.0 * f64::from(region.k.get()).powf(rows - 1.0);
    check_table_size(units * bytes_per_entry(3.0 * rows * units.log2()), "counting over all n")?;
    Ok(units.round().to_usize().unwrap_or(0).max(4))
}

/// The counter's recurrence without its t. The table holds, for each number of units left, a
/// summary of the ways to finish; `merge` takes in the ways that use one more term.
fn fold_arrays<T: Clone + Default>(
    region: Region,
    most_units: usize,
    finished: T,
    merge: impl Fn(&mut T, &T),
) -> T {
    let k = region.k.get() as usize;
    let mut table = vec![finished];
    let cells: Vec<_> = region.ceiling.cells().collect();
    for row in cells.chunk_by(|a, b| a.row == b.row).rev() {
        table = table.into_iter().step_by(k).collect();
        let whole = k.saturating_pow(row[0].row as u32).saturating_mul(4);
        table.resize(whole.min(most_units) + 1, T::default());
        for units in row.iter().map(|cell| COLUMN_UNITS[cell.column]) {
            let length = table.len();
            for step in units..length {
                // Going down, each entry sees only ways that do not use this cell yet.
                let left = if region.distinct { length - 1 + units - step } else { step };
                let (lower, upper) = table.split_at_mut(left);
                merge(&mut upper[0], &lower[left - units]);
            }
        }
    }
    table.into_iter().nth(4).unwrap_or_default()
}
