//! A question that a catalogue covers, and the ways to get its answer.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rusqlite::{named_params, params_from_iter};

use super::select::Select;
use crate::advice::Advised;
use crate::catalogue::file::diagnosis::damaged;
use crate::catalogue::file::stored_values::{Numeric, visit_records};
use crate::catalogue::{Coverage, Snapshot};
use crate::progress::Watch;
use crate::question::matcher::Matcher;
use crate::question::subtree::{Thinning, TreeNode};
use crate::{CountTable, Filter, K, Record, Result};

/// The matches of a filter in a catalogue. It holds a read lock, so no build starts while it lasts.
#[derive(Debug)]
pub struct Answer {
    snapshot: Snapshot,
    filter: Filter,
    coverage: Coverage,
    ks: Vec<K>,
}

impl Answer {
    pub(crate) fn new(snapshot: Snapshot, filter: &Filter) -> Advised<Self> {
        let coverage = Coverage::of(&snapshot, filter)?;
        Ok(Self {
            snapshot,
            filter: coverage.filter().clone(),
            ks: coverage.ks().collect(),
            coverage,
        })
    }

    /// Whether these are all the matches that exist.
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    /// The number of matches in the file.
    pub fn count(&self) -> Result<u64> {
        Ok(self.counts()?.values().sum())
    }

    /// The number of matches for each k and n. Where the file's k end at different n, a count
    /// is missing unless it is known to be 0.
    pub fn table(&self) -> Result<CountTable> {
        let contents = &self.snapshot.contents;
        let held_n = self.ks.iter().map(|&k| contents.held_n(k)).max().unwrap_or(0);
        let ns: Vec<u32> = (1..=held_n).filter(|&n| self.filter.admits_n(n)).collect();
        let found = self.counts()?;
        let short_ks: Vec<K> = self.coverage.short_ks().collect();
        let mut table = CountTable::new(self.ks.clone(), ns);
        for &k in &self.ks {
            let count = |n| BigUint::from(found.get(&(k.get(), n)).copied().unwrap_or(0));
            let held = table.ns().iter().take_while(|&&n| n <= contents.held_n(k));
            table.push_column(
                held.map(|&n| count(n)).collect(),
                short_ks.binary_search(&k).is_err(),
            );
        }
        Ok(table)
    }

    /// Streams the matches by k, n, largest denominator and id, up to `limit` of them.
    pub fn for_each(
        &self,
        limit: Option<u64>,
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let mut streamed = 0;
        self.for_each_after(None, limit, |record| {
            streamed += 1;
            visit(record)
        })?;
        if Some(streamed) == limit { Ok(()) } else { self.check_all_streamed(streamed) }
    }

    /// Where `levels` knows the count, a shorter stream must not pass for the whole.
    fn check_all_streamed(&self, streamed: u64) -> Result<()> {
        let expected = if self.select().is_counted_by_levels() { self.count()? } else { streamed };
        if streamed == expected {
            return Ok(());
        }
        let what = format!("its levels claim {expected} matches, but {streamed} were found");
        Err(damaged(what).at(self.snapshot.path()))
    }

    /// Like [`for_each`](Self::for_each), from just past `after`.
    pub(crate) fn for_each_after(
        &self,
        after: Option<&Record>,
        limit: Option<u64>,
        visit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let select = self.select().records(after, limit);
        self.snapshot.with(|connection| {
            let mut statement = connection.prepare(&select.sql)?;
            visit_records(statement.query(params_from_iter(&select.parameters))?, visit)
        })
    }

    /// The SQL of [`for_each_after`](Self::for_each_after).
    pub(crate) fn sql(&self, after: Option<&Record>, limit: Option<u64>) -> String {
        self.select().records(after, limit).spelled_out()
    }

    /// Streams the matches for `k` depth first, with the ancestors that join them, from the
    /// filter's `below` or else from the root.
    pub(crate) fn tree(&self, k: K, mut visit: impl FnMut(TreeNode) -> Result<()>) -> Result<()> {
        let root = self.snapshot.contents.levels_of(k).first().map(|level| level.first_id);
        let start = self.filter.below.or(root);
        let largest = match self.filter.region(k).ceiling {
            ceiling if ceiling.row_count().is_none() => Numeric::Nearest(f64::INFINITY),
            ceiling => Numeric::of(
                &ceiling.descending(k).next().map_or(BigUint::ZERO, |c| c.denominator(k)),
            ),
        };
        let max_n = self.filter.ns.last().copied().unwrap_or(u32::MAX);
        let mut matches = 0;
        let matcher = Matcher::new(&self.filter, &self.snapshot.contents.family.bases(k)?);
        let mut thinning = Thinning::new(matcher, |node| {
            matches += u64::from(node.is_match);
            visit(node)
        });
        let mut top = None;
        self.snapshot.with(|connection| {
            let mut statement = connection.prepare(internal_sql!("subtree"))?;
            let parameters =
                named_params! { ":id": start, ":max_n": max_n, ":max_denominator": largest };
            visit_records(statement.query(parameters)?, |record| {
                thinning.take(
                    (record.depth.saturating_sub(*top.get_or_insert(record.depth))) as usize,
                    record,
                )
            })
        })?;
        self.check_all_streamed(matches)
    }

    /// For each k, the same question with the n that the file holds named.
    pub(crate) fn closed_filters(&self) -> impl Iterator<Item = Filter> {
        self.ks.iter().filter_map(|&k| {
            let ns = (1..=self.snapshot.contents.held_n(k)).filter(|&n| self.filter.admits_n(n));
            Some(self.filter.clone().k([k]).n(ns)).filter(|filter| !filter.ns.is_empty())
        })
    }

    pub(crate) fn filter(&self) -> &Filter {
        &self.filter
    }

    pub(crate) fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    pub(crate) fn set_watch(&mut self, watch: Watch) -> Result<()> {
        self.snapshot.set_watch(watch)
    }

    fn select(&self) -> Select<'_> {
        Select { filter: &self.filter, ks: &self.ks, file_scope: &self.snapshot.contents.scope }
    }

    fn counts(&self) -> Result<BTreeMap<(u32, u32), u64>> {
        let select = self.select().counts();
        self.snapshot.with(|connection| {
            let mut statement = connection.prepare(&select.sql)?;
            let rows = statement.query_map(params_from_iter(&select.parameters), |row| {
                Ok(((row.get(0)?, row.get(1)?), row.get::<_, i64>(2)?.unsigned_abs()))
            })?;
            Ok(rows.collect::<Result<_, _>>()?)
        })
    }
}
