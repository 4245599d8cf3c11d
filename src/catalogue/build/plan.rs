//! Which levels a build must add.

use std::path::Path;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::level_sizes::level_sizes;
use super::{Build, Estimate};
use crate::catalogue::file::contents::Contents;
use crate::limits::{MAX_BOUND_EXPONENT, MAX_LEVELS, check_n};
use crate::question::method::last_n;
use crate::scope::region::Ceiling;
use crate::text::grouped;
use crate::{Bound, Error, K, Result, Scope};

/// The n of the paper's tables.
const DEFAULT_MAX_N: u32 = 14;

/// Planning stops at this many rows, far more than SQLite can hold.
const HOPELESS_ROWS: f64 = 1e40;

/// So many levels are counted in no time, even if they do not fit.
const QUICK_LEVELS: usize = 64;

/// How long to go on counting a build that is already too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Patience {
    UntilFull,
    ToTheEnd,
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
        let mut plan = Self {
            scope: scope.clone(),
            levels: Vec::new(),
            existing: existing.cloned(),
            estimate: Estimate::before_counting(levels, existing.is_none(), path)?,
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

            self.estimate.add(region, &size);
            if patience == Patience::UntilFull && self.levels.len() > QUICK_LEVELS {
                self.estimate
                    .check_fits()
                    .map_err(|refusal| Error::Limit(format!("the first {refusal}")))?;
            }
            if size.rows.to_f64().is_none_or(|rows| rows > HOPELESS_ROWS) {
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
