//! Which levels a build must add, and whether they fit.

use std::path::Path;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Build;
use crate::catalogue::contents::Contents;
use crate::catalogue::level_sizes::level_sizes;
use crate::limits::{MAX_BOUND_EXPONENT, MAX_LEVELS};
use crate::math::bound::Ceiling;
use crate::math::check_n;
use crate::math::compute::last_n;
use crate::math::scope::Region;
use crate::text::{byte_size, grouped};
use crate::{Bound, Error, FileProblem, K, Result, Scope};

/// The n of the paper's tables.
const DEFAULT_MAX_N: u32 = 14;

/// Planning stops at this many rows, far more than SQLite can hold.
const HOPELESS_ROWS: f64 = 1e40;

/// What a new file takes with next to no rows: a page for each table and index.
const EMPTY_FILE_BYTES: f64 = 230e3;

/// Room for the journal and for error in the estimate.
const SAFETY_FACTOR: f64 = 1.1;

/// So many levels are counted in no time, even if they do not fit.
const QUICK_LEVELS: usize = 64;

/// How long to go on counting a build that is already too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Patience {
    UntilFull,
    ToTheEnd,
}

/// What a build would add.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The (k, n) pairs that the file lacks.
    pub levels: usize,
    /// The exact number of rows, linking ancestors included.
    pub rows: BigUint,
    /// The exact number of those rows that are solutions within the scope.
    pub solutions: BigUint,
    /// About how much the file would grow.
    pub bytes: f64,
    /// The free space on the file's disk.
    pub free_bytes: u64,
}

impl Estimate {
    pub(crate) fn check_fits(&self) -> Result<()> {
        if self.levels == 0 || self.bytes * SAFETY_FACTOR <= self.free_bytes as f64 {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "{} rows need about {} with the journal, past the limit of {} of free disk; lower -n, \
             add --distinct or --under, or use --compute, which needs no file",
            grouped(&self.rows),
            byte_size(self.bytes * SAFETY_FACTOR),
            byte_size(self.free_bytes as f64)
        )))
    }
}

/// A level to make, and what the counter says it must hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlannedLevel {
    pub k: K,
    pub n: u32,
    pub first_id: i64,
    pub rows: i64,
    pub distinct: i64,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub scope: Scope,
    /// By k, then n. Their numbers are exact only if the estimate fits the disk.
    pub levels: Vec<PlannedLevel>,
    /// What the file held before.
    pub existing: Option<Contents>,
    pub estimate: Estimate,
}

impl Plan {
    pub fn new(
        build: &Build,
        existing: Option<&Contents>,
        path: &Path,
        patience: Patience,
    ) -> Result<Self> {
        build.wanted.validate()?;
        let scope = &build.wanted.scope;
        check_scope(scope, existing, path)?;
        let ends = build
            .ks()
            .into_iter()
            .map(|k| Ok((k, max_n(build, k)?)))
            .collect::<Result<Vec<_>>>()?;
        let held_n = |k| existing.map_or(0, |contents| contents.held_n(k));
        let held_levels = existing.map_or(0, |contents| contents.all_levels().count());
        let levels = ends.iter().map(|&(k, max_n)| max_n.saturating_sub(held_n(k)) as usize).sum();
        if held_levels + levels > MAX_LEVELS {
            return Err(Error::Limit(format!(
                "{} levels (k, n) are past the limit of {} in a catalogue",
                grouped(held_levels + levels),
                grouped(MAX_LEVELS)
            )));
        }
        let estimate = Estimate {
            levels,
            rows: BigUint::ZERO,
            solutions: BigUint::ZERO,
            bytes: if existing.is_some() { 0.0 } else { EMPTY_FILE_BYTES },
            free_bytes: free_bytes(path)?,
        };
        let mut plan = Self {
            scope: scope.clone(),
            levels: Vec::new(),
            existing: existing.cloned(),
            estimate,
        };
        for (k, max_n) in ends.into_iter().filter(|&(k, max_n)| max_n > held_n(k)) {
            plan.add_levels(k, held_n(k), max_n, patience)?;
        }
        Ok(plan)
    }

    fn add_levels(&mut self, k: K, held_n: u32, max_n: u32, patience: Patience) -> Result<()> {
        let region = self.scope.region(k);
        let mut storable = None;
        for size in level_sizes(&self.scope, k, max_n)?.skip(held_n as usize) {
            if let Some(cell) = size.largest
                && !storable
                    .get_or_insert_with(|| Ceiling::new(k, Some(&Bound::largest())))
                    .admits(cell)
            {
                return Err(Error::Limit(format!(
                    "for k = {k}, n = {} has a denominator past the limit of 10^{MAX_BOUND_EXPONENT} in \
                     a catalogue; lower -n, add --max-denominator 1e{MAX_BOUND_EXPONENT}, or use --compute",
                    size.n
                )));
            }
            let saturated = |count: &BigUint| count.to_i64().unwrap_or(i64::MAX);
            let first_id = match self.levels.last() {
                Some(last) => last.first_id.saturating_add(last.rows),
                None => self.existing.as_ref().map_or(0, |contents| contents.rows) + 1,
            };
            let (rows, distinct) = (saturated(&size.rows), saturated(&size.distinct));
            self.levels.push(PlannedLevel { k, n: size.n, first_id, rows, distinct });

            let rows = size.rows.to_f64().unwrap_or(f64::INFINITY);
            self.estimate.bytes += LEVEL_BYTES + rows * bytes_per_row(region, size.n);
            self.estimate.rows += &size.rows;
            self.estimate.solutions += if region.distinct { size.distinct } else { size.rows };
            if patience == Patience::UntilFull && self.levels.len() > QUICK_LEVELS {
                self.estimate
                    .check_fits()
                    .map_err(|refusal| Error::Limit(format!("the first {refusal}")))?;
            }
            if rows > HOPELESS_ROWS {
                return Err(Error::Limit(format!(
                    "for k = {k}, n = {} alone has over 10^40 rows, past the limit of any disk; \
                     `unitfrac count --compute` needs no file",
                    size.n
                )));
            }
        }
        Ok(())
    }

    pub fn total_rows(&self) -> u64 {
        self.levels.iter().map(|level| level.rows.unsigned_abs()).sum()
    }
}

fn check_scope(scope: &Scope, existing: Option<&Contents>, path: &Path) -> Result<()> {
    if scope.max_denominator == Some(Bound::from(0)) {
        return Err(Error::Invalid(
            "no solution has all its denominators under 1; raise the bound".into(),
        ));
    }
    match existing.map(|contents| &contents.scope).filter(|&held| held != scope) {
        None => Ok(()),
        Some(held) => {
            let flags = Some(held.flags().join(" ")).filter(|flags| !flags.is_empty());
            Err(Error::Invalid(format!(
                "{} holds {held}, and a file has one scope, so it cannot take {scope}; build with {}, \
                 or name a new file with --db",
                path.display(),
                flags.as_deref().unwrap_or("no --distinct and no bound")
            )))
        }
    }
}

fn max_n(build: &Build, k: K) -> Result<u32> {
    match build.max_n {
        Some(max_n) => check_n(max_n.into()),
        None if build.wanted.scope.max_denominator.is_some() => last_n(&build.wanted, k),
        None => Ok(DEFAULT_MAX_N),
    }
}

fn free_bytes(path: &Path) -> Result<u64> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs4::available_space(folder).map_err(|error| {
        FileProblem::Other(format!("cannot use the folder {}: {error}", folder.display())).at(path)
    })
}

/// A row of `levels` and its index entry.
const LEVEL_BYTES: f64 = 40.0;

/// Fitted to built files, within about a tenth: a fixed part with the indexes, and 8 bytes for each row of the array.
pub(super) fn bytes_per_row(region: Region, n: u32) -> f64 {
    let rows_per_term = match (region.distinct, region.k.get()) {
        (true, 3) => 0.62,
        (true, 5) => 1.0,
        (true, _) => 0.5,
        (false, k) => 1.75 / (f64::from(k) + 1.0),
    };
    let most_rows = region.ceiling.row_count().map_or(f64::INFINITY, |rows| rows as f64);
    // A larger k has longer numbers in its cells.
    let fixed = match region.k.get() {
        _ if region.distinct => 62.0,
        ..10 => 60.0,
        _ => 73.0,
    };
    fixed + 8.0 * most_rows.min(1.0 + rows_per_term * f64::from(n))
}
