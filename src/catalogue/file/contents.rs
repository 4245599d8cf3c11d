//! What a catalogue says that it holds, read from its small tables `catalogue` and `levels`.
//!
//! Every snapshot and every writer reads this first. The values are validated, as the file may be
//! damaged, but are not compared with the rows of `solutions`.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::Connection;

use super::schema;
use crate::catalogue::sqlite::{FileResult, damaged};
use crate::family::{Bound, Equation, Family, K, Scope, Target};
use crate::parse::format_k_list;
use crate::runtime::{MAX_LEVELS, MAX_TERMS, excerpt, joined};
use crate::tree::Tree;

/// A row of `levels`: the solutions with n terms for one k (the last base), with consecutive ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Level {
    pub k: K,
    pub n: u32,
    pub first_id: i64,
    pub row_count: i64,
    pub distinct_count: i64,
    pub trivial_count: i64,
}

impl Level {
    /// One past the level's last id.
    pub fn end_id(&self) -> i64 {
        self.first_id + self.row_count
    }
}

/// A catalogue's format, family, target and scope (which solutions it keeps), and its levels.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub format: i64,
    pub family: Family,
    pub target: Target,
    pub scope: Scope,
    /// The most terms in any solution of the scope. Only a plain file, with no tree, may record it.
    pub max_terms: Option<u32>,
    /// The program and version that created the file.
    pub generator: String,
    /// Whether the file has the optional index.
    pub is_indexed: bool,
    /// The finished levels of each k, which are n = 1, 2, … without a gap.
    pub levels: BTreeMap<K, Vec<Level>>,
    /// The sum of the row counts.
    pub rows: i64,
}

impl Contents {
    pub(crate) fn read(connection: &Connection) -> FileResult<Self> {
        let (scope, generator) = read_scope(connection)?;
        let format = schema::format_of(connection)?;
        let family = if format == 1 { Family::default() } else { read_family(connection)? };
        let is_plain = format == schema::PLAIN_FORMAT;
        let (target, max_terms) =
            if is_plain { read_target(connection)? } else { Default::default() };
        let equation = Equation { family, target };
        if equation.is_plain() != is_plain {
            return Err(damaged(format!("format {format} is not for the family {equation}")));
        }
        let mut contents = Self {
            format,
            family,
            target,
            scope,
            max_terms,
            generator,
            is_indexed: schema::is_indexed(connection)?,
            levels: BTreeMap::new(),
            rows: 0,
        };
        let mut statement = connection.prepare_cached(internal_sql!("levels"))?;
        let mut rows = statement.query([])?;
        for _ in 0..=MAX_LEVELS {
            let Some(row) = rows.next()? else { return Ok(contents) };
            contents.add(row.try_into()?)?;
        }
        Err(damaged(format!("it has more than {MAX_LEVELS} levels")))
    }

    /// Validates a row of `levels`, and appends it to the levels of its k.
    fn add(&mut self, stored: (i64, i64, i64, i64, i64, i64)) -> FileResult<()> {
        let (k, n, first_id, row_count, distinct_count, trivial_count) = stored;
        let fault = |what: String| damaged(format!("levels (k = {k}, n = {n}): {what}"));
        let valid_k = u32::try_from(k).ok().and_then(|k| self.family.accepted_k(k));
        let k = valid_k.ok_or_else(|| fault("no catalogue has this k".into()))?;
        let expected_n = self.stored_n(k) + 1;
        if n != i64::from(expected_n) || expected_n > MAX_TERMS {
            return Err(fault(format!("expected n = {expected_n}, found {n}")));
        }
        // Room to add up a million levels without overflow, and more rows than SQLite can hold.
        let plausible = 0..=i64::MAX / 2 / MAX_LEVELS as i64;
        if !plausible.contains(&first_id) || !plausible.contains(&row_count) {
            return Err(fault(format!("{row_count} rows from id {first_id} are impossible")));
        }
        for (name, found) in [("distinct_count", distinct_count), ("trivial_count", trivial_count)]
        {
            if !(0..=row_count).contains(&found) {
                let why = format!("{name}: expected 0 to row_count {row_count}, found {found}");
                return Err(fault(why));
            }
        }
        let level = Level { k, n: expected_n, first_id, row_count, distinct_count, trivial_count };
        self.levels.entry(k).or_default().push(level);
        self.rows += row_count;
        Ok(())
    }

    pub fn equation(&self) -> Equation {
        Equation { family: self.family, target: self.target }
    }

    pub fn tree(&self) -> Tree {
        self.equation().tree()
    }

    /// Whether the file is known, with no search, to hold every solution of its scope for `k`.
    pub fn is_complete_for(&self, k: K) -> bool {
        self.max_terms.is_some_and(|most| most <= self.stored_n(k))
    }

    pub fn ks(&self) -> Vec<K> {
        self.levels.keys().copied().collect()
    }

    pub fn levels_of(&self, k: K) -> &[Level] {
        self.levels.get(&k).map_or(&[], Vec::as_slice)
    }

    pub fn all_levels(&self) -> impl Iterator<Item = &Level> {
        self.levels.values().flatten()
    }

    /// The largest n that the file has for `k`, or 0.
    pub fn stored_n(&self, k: K) -> u32 {
        self.levels_of(k).len() as u32
    }

    /// Counts a level's rows within the scope, so not the [ancestors](Self::linking_ancestors).
    pub fn solutions_in(&self, level: &Level) -> i64 {
        if self.scope.distinct { level.distinct_count } else { level.row_count }
    }

    /// Counts the rows outside the scope, which are kept only to link solutions to their root.
    pub fn linking_ancestors(&self) -> i64 {
        self.rows - self.solutions()
    }

    pub fn solutions(&self) -> i64 {
        self.all_levels().map(|level| self.solutions_in(level)).sum()
    }

    /// Whether messages should name k: not if the family fixes it, as `odd` and `3^a 5^b` do.
    pub fn names_k(&self) -> bool {
        self.family.fixed_k().is_none()
    }

    /// Describes the levels held for `ks`: `k = 3 up to n = 17; k = 5..19 up to n = 14`, or
    /// `n up to 7` if k is not named.
    pub fn extent(&self, ks: impl IntoIterator<Item = K>) -> String {
        let mut by_n = BTreeMap::<u32, Vec<K>>::new();
        ks.into_iter().for_each(|k| by_n.entry(self.stored_n(k)).or_default().push(k));
        let groups = by_n.into_iter().rev().map(|(n, ks)| match self.names_k() {
            true => format!("k = {} up to n = {n}", format_k_list(&self.family, ks)),
            false => format!("n up to {n}"),
        });
        let text = joined(groups, "; ");
        if text.is_empty() { "no finished level".into() } else { text }
    }

    /// Describes the file, as in `all solutions for k = 3..19 up to n = 14`.
    pub fn summary(&self) -> String {
        let extent = self.extent(self.levels.keys().copied());
        match self.equation() {
            equation if equation.is_paper() => format!("{} for {extent}", self.scope),
            equation => format!("{} in the family {equation} for {extent}", self.scope),
        }
    }

    /// Whether the file has this target, and allows the same denominators as `family` for all `ks`.
    pub fn has_equation(&self, Equation { family, target }: Equation, ks: &BTreeSet<K>) -> bool {
        let is_only = |held: K| ks.iter().copied().chain(family.fixed_k()).all(|k| k == held);
        self.target == target
            && self.family.for_any_k() == family.for_any_k()
            && self.family.fixed_k().is_none_or(is_only)
    }
}

fn read_family(connection: &Connection) -> FileResult<Family> {
    let mut statement = connection.prepare_cached(internal_sql!("family"))?;
    let text: String = statement.query_row([], |row| row.get(0))?;
    text.parse::<Family>().ok().filter(|family| family.to_string() == text).ok_or_else(|| {
        let found = excerpt(text);
        damaged(format!("catalogue.family: expected a family such as 3^a 5^b 7^c, found {found}"))
    })
}

/// Reads the target and `max_terms`, which only the plain format stores.
fn read_target(connection: &Connection) -> FileResult<(Target, Option<u32>)> {
    let mut statement = connection.prepare_cached(internal_sql!("target"))?;
    let (text, max_terms): (String, _) = statement.query_row([], |row| row.try_into())?;
    let target = text.parse::<Target>().ok().filter(|target| target.to_string() == text);
    let fault =
        || format!("catalogue.target: expected a sum such as 4/13, found {}", excerpt(&text));
    Ok((target.ok_or_else(|| damaged(fault()))?, max_terms))
}

/// Reads the scope and the generator.
fn read_scope(connection: &Connection) -> FileResult<(Scope, String)> {
    let mut statement = connection.prepare_cached(internal_sql!("scope"))?;
    let rows = statement.query_map([], |row| <(i64, Option<String>, String)>::try_from(row))?;
    let rows: Vec<_> = rows.collect::<Result<_, _>>()?;
    let Ok([(distinct, bound, generator)]) = <[_; 1]>::try_from(rows) else {
        return Err(damaged("its table catalogue must have exactly one row"));
    };
    if !(0..=1).contains(&distinct) {
        return Err(damaged(format!("catalogue.distinct_only: expected 0 or 1, found {distinct}")));
    }
    let read_bound = |digits: String| {
        let bound = digits.parse::<Bound>().ok().filter(|bound| bound.to_string() == digits);
        bound.ok_or_else(|| {
            let found = excerpt(digits);
            damaged(format!("catalogue.max_denominator: expected a bound in digits, found {found}"))
        })
    };
    let max_denominator = bound.map(read_bound).transpose()?;
    Ok((Scope { distinct: distinct == 1, max_denominator }, excerpt(generator)))
}
