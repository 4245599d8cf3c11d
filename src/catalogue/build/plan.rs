//! Plans a build before anything is written: which levels the file lacks, how many rows each has,
//! and whether they fit the disk. A *level* is the solutions with n terms for one k, the family's
//! last base. Rows are counted without being listed, which gives each level's first id in advance.

use std::cell::LazyCell;
use std::path::Path;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::catalogue::file::Contents;
use crate::catalogue::index;
use crate::catalogue::sqlite::free_bytes;
use crate::family::{Advised, Bound, Equation, K, Refusal, Remedy, Scope};
use crate::methods::constraints::Ceiling;
use crate::runtime::{
    Error, MAX_BOUND_EXPONENT, MAX_LEVELS, Result, Steps, Watch, byte_size, check_n, grouped,
};
use crate::solve::{Filter, Question};
use crate::tree::LevelSize;
use crate::tree::rows::PlannedLevel;

/// Planning stops at this many rows, far more than SQLite can hold.
const HOPELESS_ROWS: f64 = 1e40;

/// This many levels take no time to count, so they are counted even if they do not fit the disk.
const QUICK_LEVELS: usize = 64;

/// Sizing a level costs a fixed number of steps of counted work, and more for each of its n terms.
const STEPS_PER_LEVEL: Steps = 2e3;
const STEPS_PER_TERM: Steps = 200.0;

/// The size of a row of `levels` and its index entry.
const LEVEL_BYTES: f64 = 40.0;

/// The size of a new file with next to no rows: a page for each table and index.
const EMPTY_FILE_BYTES: f64 = 230e3;

/// Room for the journal and for error in the estimate.
const SAFETY_FACTOR: f64 = 1.1;

/// When to stop counting a build that is already too large for the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StopCounting {
    WhenDiskIsFull,
    Never,
}

/// What a build is asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wanted {
    /// The family, target, k and scope to build. The filter's other conditions are ignored.
    pub filter: Filter,
    pub max_n: Option<u32>,
}

/// The levels that a build will add, with all else that the writer needs to know.
#[derive(Debug)]
pub(super) struct Plan {
    /// The family and target, as the file records them.
    pub equation: Equation,
    pub scope: Scope,
    /// The most terms in any solution of the scope, if the file is to record that. Only a plain
    /// file, one whose solutions form no tree, does.
    pub max_terms: Option<u32>,
    /// The levels to add, by k and then n. Their counts are exact only if they fit the disk.
    pub levels: Vec<PlannedLevel>,
    /// What the file held before, or `None` for a new file.
    pub existing: Option<Contents>,
    pub estimate: Estimate,
    /// Reports the progress of the counting that generating rows needs, and can stop it.
    pub watch: Watch,
}

impl Plan {
    /// Plans what `wanted` adds to the file at `path`. The caller checks that the whole plan fits.
    pub fn new(
        wanted: &Wanted,
        existing: Option<&Contents>,
        path: &Path,
        stop: StopCounting,
        watch: &Watch,
    ) -> Advised<Self> {
        let filter = wanted.resolved(existing)?;
        check_compatible(&filter, existing, path)?;
        let last_ns = filter.ks.iter().map(|&k| Ok((k, max_n(&filter, wanted.max_n, k, watch)?)));
        let last_ns = last_ns.collect::<Advised<Vec<_>>>()?;
        let stored_n = |k| existing.map_or(0, |contents| contents.stored_n(k));
        let held_levels = existing.map_or(0, |contents| contents.all_levels().count());
        let levels =
            last_ns.iter().map(|&(k, max_n)| max_n.saturating_sub(stored_n(k)) as usize).sum();
        if held_levels + levels > MAX_LEVELS {
            let (total, limit) = (grouped(held_levels + levels), grouped(MAX_LEVELS));
            let why = format!("{total} levels (k, n) are past the limit of {limit} in a catalogue");
            return Err(Error::Limit(why).into());
        }
        let equation = existing.map_or(filter.equation(), Contents::equation);
        let has_every_level =
            wanted.max_n.is_none() && equation.is_plain() && equation.family.fixed_k().is_some();
        let mut plan = Self {
            equation,
            max_terms: last_ns.first().filter(|_| has_every_level).map(|&(_, last_n)| last_n),
            scope: filter.scope.clone(),
            levels: Vec::new(),
            watch: watch.clone(),
            existing: existing.cloned(),
            estimate: Estimate::before_counting(levels, existing.is_none(), path)?,
        };
        for (k, max_n) in last_ns.into_iter().filter(|&(k, max_n)| max_n > stored_n(k)) {
            plan.add_levels(k, stored_n(k), max_n, stop)?;
        }
        Ok(plan)
    }

    /// Plans the levels of `k` after `stored_n`, the last that the file has, up to `max_n`.
    fn add_levels(&mut self, k: K, stored_n: u32, max_n: u32, stop: StopCounting) -> Advised<()> {
        let question = Question::within(self.equation, &self.scope, k)?;
        let storable = LazyCell::new(|| Ceiling::new(k, Some(&Bound::largest())));
        for (size, bytes) in self.equation.tree().weighed_levels(&question, max_n, &self.watch)? {
            let n = size.n;
            self.watch.spend(STEPS_PER_LEVEL + f64::from(n) * STEPS_PER_TERM)?;
            if n <= stored_n {
                continue;
            }
            if size.largest.is_some_and(|cell| !storable.admits(cell)) {
                let why = format!(
                    "for k = {k}, n = {n} has a denominator past the limit of \
                     10^{MAX_BOUND_EXPONENT} in a catalogue"
                );
                return Err(Error::Limit(why).advising([Remedy::BoundToStorable]));
            }
            let saturated = |count: &BigUint| count.to_i64().unwrap_or(i64::MAX);
            let first_id = match self.levels.last() {
                Some(last) => last.first_id.saturating_add(last.rows),
                None => self.existing.as_ref().map_or(0, |contents| contents.rows) + 1,
            };
            let (rows, distinct) = (saturated(&size.rows), saturated(&size.distinct));
            self.levels.push(PlannedLevel { k, n, first_id, rows, distinct });

            let is_indexed = self.existing.as_ref().is_some_and(|file| file.is_indexed);
            let bytes = if is_indexed { bytes * index::GROWTH } else { bytes };
            self.estimate.add(&size, bytes, self.scope.distinct);
            if stop == StopCounting::WhenDiskIsFull && self.levels.len() > QUICK_LEVELS {
                self.estimate.check_fits().map_err(|refusal| Refusal {
                    error: Error::Limit(format!("the first {}", refusal.error)),
                    ..refusal
                })?;
            }
            if size.rows.to_f64().is_none_or(|rows| rows > HOPELESS_ROWS) {
                let why = format!(
                    "for k = {k}, n = {n} alone has over 10^40 rows, past the limit of any disk"
                );
                return Err(Error::Limit(why).advising([Remedy::AskForLess, Remedy::DoWithoutFile]));
            }
        }
        Ok(())
    }

    pub fn total_rows(&self) -> u64 {
        self.levels.iter().map(|level| level.rows.unsigned_abs()).sum()
    }
}

impl Wanted {
    /// The equation of a build that names no family or target: `held`, the file's. If that fixes
    /// k and the build names a k too, it is the default, 2^a k^b, the family of Louwsma's paper.
    pub fn unnamed_equation(held: Equation, names_k: bool) -> Equation {
        if names_k && held.family.fixed_k().is_some() { Equation::default() } else { held }
    }

    /// Returns the filter with defaults filled in for the family, the target and the values of k.
    fn resolved(&self, existing: Option<&Contents>) -> Advised<Filter> {
        let held = existing.map(Contents::equation).unwrap_or_default();
        let names_k = self.filter.family.is_none() && !self.filter.ks.is_empty();
        let filter = self.filter.resolved(Self::unnamed_equation(held, names_k))?;
        let equation @ Equation { family, .. } = filter.equation();
        match existing.filter(|file| file.equation() == equation && !file.levels.is_empty()) {
            _ if !filter.ks.is_empty() => Ok(filter),
            _ if let Some((ks, _)) = equation.published_range() => Ok(filter.k(ks)),
            Some(contents) => Ok(filter.k(contents.levels.keys().copied()).resolved(equation)?),
            None => Err(Error::Invalid(format!("the family {family} has no default k"))
                .advising([Remedy::NameK(family.least_k())])),
        }
    }
}

/// Refuses a bound that no solution meets, and a family, target or scope other than the file's.
fn check_compatible(filter: &Filter, existing: Option<&Contents>, path: &Path) -> Advised<()> {
    let (equation, scope) = (filter.equation(), &filter.scope);
    if scope.max_denominator == Some(Bound::from(0)) {
        let why = "no solution has all its denominators under 1; raise the bound";
        return Err(Error::Invalid(why.into()).into());
    }
    let Some(held) = existing else { return Ok(()) };
    let why = if !held.has_equation(equation, &filter.ks) {
        let what = if held.target == equation.target { "family" } else { "target" };
        let (stored, asked) = (held.equation(), equation.in_contrast_to(held.equation()));
        format!("holds the family {stored}, and a file has one {what}, so it cannot take {asked}")
    } else if held.scope != *scope {
        format!("holds {}, and a file has one scope, so it cannot take {scope}", held.scope)
    } else {
        return Ok(());
    };
    let remedy = Remedy::MatchFile(held.equation(), held.scope.clone());
    Err(Error::Invalid(format!("{} {why}", path.display())).advising([remedy]))
}

/// Returns the last n to build for `k`: the one named, else the paper's if there is no bound, else
/// the last that has a solution.
fn max_n(filter: &Filter, named: Option<u32>, k: K, watch: &Watch) -> Advised<u32> {
    let (equation, scope) = (filter.equation(), &filter.scope);
    match (named, equation.published_range()) {
        (Some(max_n), _) => Ok(check_n(max_n.into())?),
        (None, Some((_, max_n))) if scope.max_denominator.is_none() => Ok(max_n),
        // A file with no solution still has a level, to say so.
        (None, _) => Ok(Question::within(equation, scope, k)?.last_n(watch)?.max(1)),
    }
}

/// What a build would add.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number of levels, or (k, n) pairs, that the file lacks.
    pub levels: usize,
    /// The exact number of rows, with the linking ancestors that join solutions to their root.
    pub rows: BigUint,
    /// The exact number of rows that are solutions within the scope.
    pub solutions: BigUint,
    /// About how many bytes the file would grow by.
    pub bytes: f64,
    /// The free space on the file's disk, in bytes.
    pub free_bytes: u64,
}

impl Estimate {
    fn before_counting(levels: usize, is_new_file: bool, path: &Path) -> Result<Self> {
        Ok(Self {
            levels,
            rows: BigUint::ZERO,
            solutions: BigUint::ZERO,
            bytes: if is_new_file { EMPTY_FILE_BYTES } else { 0.0 },
            free_bytes: free_bytes(path)?,
        })
    }

    fn add(&mut self, level: &LevelSize, bytes_per_row: f64, is_distinct: bool) {
        let rows = level.rows.to_f64().unwrap_or(f64::INFINITY);
        self.bytes += LEVEL_BYTES + rows * bytes_per_row;
        self.rows += &level.rows;
        self.solutions += if is_distinct { &level.distinct } else { &level.rows };
    }

    pub(crate) fn check_fits(&self) -> Advised<()> {
        if self.levels == 0 || self.bytes * SAFETY_FACTOR <= self.free_bytes as f64 {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "{} rows need about {} with the journal, past the limit of {} of free disk",
            grouped(&self.rows),
            byte_size(self.bytes * SAFETY_FACTOR),
            byte_size(self.free_bytes as f64)
        ))
        .advising([Remedy::AskForLess, Remedy::DoWithoutFile]))
    }
}
