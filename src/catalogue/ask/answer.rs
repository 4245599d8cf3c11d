//! `Answer`, which `Catalogue::ask` returns: the matches of a filter in a file, as records, as a
//! count, as a table by k and n, or as a tree.
//!
//! No match is read until a method asks for it. `select.rs` writes the SQL. A *level* is the rows
//! with n terms for one k, the family's last base. A *span* is a range of ids within one level.

use std::borrow::Borrow;

use num_bigint::BigUint;
use rusqlite::{named_params, params_from_iter};

use super::conditions::{NamedDenominator, look_up};
use super::coverage::Coverage;
use super::scan::{self, ByLevel, Span};
use super::select::{Extreme, Route, Select};
use super::statement::Statement;
use crate::catalogue::file::Snapshot;
use crate::catalogue::sqlite::damaged;
use crate::family::{Advised, K};
use crate::runtime::{Result, Watch};
use crate::solution::Record;
use crate::solve::{CountTable, Filter, Matcher, Question, Statistic};
use crate::tree::rows::Numeric;
use crate::tree::{Thinning, TreeNode};

/// A span over this many times smaller than its level is sorted, not read through the index.
const SORT_RATIO: i64 = 64;

/// The length of an iterator's first page. Later pages double, up to `MAX_PAGE_ROWS`.
const MIN_PAGE_ROWS: u64 = 64;
const MAX_PAGE_ROWS: u64 = 16_384;

/// The matches of a filter in a catalogue. It holds a read lock, so no build starts while it lasts.
///
/// An answer iterates, by value or by reference, in the order of [`for_each`](Self::for_each).
/// After an error the iterator ends.
#[derive(Debug)]
pub struct Answer {
    snapshot: Snapshot,
    coverage: Coverage,
    named: Vec<NamedDenominator>,
}

impl Answer {
    pub(crate) fn new(snapshot: Snapshot, filter: &Filter) -> Advised<Self> {
        let coverage = Coverage::of(&snapshot, filter)?;
        let named = snapshot.with(|connection| look_up(connection, coverage.filter()))?;
        Ok(Self { snapshot, coverage, named })
    }

    /// Says whether these are all the matches that exist, or more may lie outside the file.
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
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

    /// The number of matches in the file.
    pub fn count(&self) -> Result<u64> {
        Ok(self.counts()?.values().sum())
    }

    /// The number of matches for each k and n. Where the file's k end at different n, a count
    /// is missing unless it is known to be 0.
    pub fn table(&self) -> Result<CountTable> {
        self.table_of(Statistic::Count)
    }

    /// Like [`table`](Self::table), for any statistic of the matches.
    pub fn table_of(&self, statistic: Statistic) -> Result<CountTable> {
        let mut found = match statistic {
            Statistic::Count => {
                self.counts()?.into_iter().map(|(level, count)| (level, count.into())).collect()
            }
            Statistic::Least => self.extremes(Extreme::Least)?,
            Statistic::Largest => self.extremes(Extreme::Greatest)?,
        };
        let (contents, ks) = (&self.snapshot.contents, Vec::from_iter(self.coverage.ks()));
        let stored_n = ks.iter().map(|&k| contents.stored_n(k)).max().unwrap_or(0);
        let is_whole = ks.iter().all(|&k| contents.is_complete_for(k));
        let last_n = self.filter().ns.last().filter(|_| is_whole).map_or(stored_n, |&n| n);
        let ns: Vec<u32> = (1..=last_n).filter(|&n| self.filter().admits_n(n)).collect();
        let incomplete_ks: Vec<K> = self.coverage.incomplete_ks().collect();
        let mut table = CountTable::new(contents.equation(), statistic, ks.clone(), ns);
        for k in ks {
            let ns_in_file = table.ns().iter().take_while(|&&n| n <= contents.stored_n(k));
            let column = ns_in_file.map(|&n| found.remove(&(k, n)).unwrap_or_default()).collect();
            table.push_column(column, incomplete_ks.binary_search(&k).is_err());
        }
        Ok(table)
    }

    /// The number of matches, if the table `levels` or ranges of ids give it with no scan.
    pub(crate) fn known_count(&self) -> Result<Option<u64>> {
        let select = self.select();
        let is_range = || self.filter().below.is_some() && select.tree().has_subtrees_in_ranges();
        let is_known =
            select.counts_by_levels().is_some() || (is_range() && select.takes_every_row(u32::MAX));
        is_known.then(|| self.count()).transpose()
    }

    /// Reports the file as damaged if a stream ended at another number than the known count.
    fn check_all_streamed(&self, streamed: u64) -> Result<()> {
        let expected = self.known_count()?.unwrap_or(streamed);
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
        mut limit: Option<u64>,
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let subtree = self.filter().below.map(|_| self.spans()).transpose()?.flatten();
        let routes = subtree
            .map_or(vec![Route::Everything], |spans| spans.into_iter().map(sorted_route).collect());
        let mut reader = self.snapshot.record_reader();
        self.snapshot.with(|connection| {
            for route in routes {
                let select = self.select().records(route, after, limit);
                let mut statement = connection.prepare_cached(&select.sql)?;
                reader.visit(statement.query(params_from_iter(&select.parameters))?, |record| {
                    limit = limit.map(|limit| limit - 1);
                    visit(record)
                })?;
            }
            Ok(())
        })
    }

    /// SQL, for people to read, that selects the rows of [`for_each_after`](Self::for_each_after).
    pub(crate) fn sql(&self, after: Option<&Record>, limit: Option<u64>) -> String {
        self.select().records(Route::Everything, after, limit).with_values_inlined()
    }

    /// Streams the matches for `k` depth first, with the ancestors that join them, from the
    /// filter's `below` or else from the root.
    pub(crate) fn tree(&self, k: K, mut visit: impl FnMut(TreeNode) -> Result<()>) -> Result<()> {
        let (filter, contents) = (self.filter(), &self.snapshot.contents);
        let start = filter.below.or(contents.levels_of(k).first().map(|level| level.first_id));
        // If denominators only grow down the tree, nothing below a row past the bound can match.
        let ceiling = contents.tree().has_growing_denominators().then(|| filter.region(k).ceiling);
        let bounded = ceiling.filter(|ceiling| ceiling.row_count().is_some());
        let largest = bounded.map_or(Numeric::Nearest(f64::INFINITY), |ceiling| {
            Numeric::of(&ceiling.descending(k).next().map_or(BigUint::ZERO, |c| c.denominator(k)))
        });
        let max_n = filter.ns.last().copied().unwrap_or(u32::MAX);
        let mut matches = 0;
        let matcher = Matcher::new(filter, &contents.family.bases(k)?);
        let mut thinning = Thinning::new(matcher, &self.snapshot.watch, |node| {
            // The row that `below` names is drawn, but is not one of its own descendants.
            matches += u64::from(node.is_match && (node.level > 0 || filter.below.is_none()));
            visit(node)
        });
        self.snapshot.with(|connection| {
            let mut statement = connection.prepare(internal_sql!("subtree"))?;
            let parameters =
                named_params! { ":id": start, ":max_n": max_n, ":max_denominator": largest };
            let mut rows = statement.query(parameters)?;
            let mut reader = self.snapshot.record_reader();
            while let Some(row) = rows.next()? {
                thinning.take(row.get::<_, u32>("steps")? as usize, &reader.read(row)?)?;
            }
            Ok(())
        })?;
        self.check_all_streamed(matches)
    }

    /// An upper bound on the denominators of the matches. Where the filter alone gives a bound,
    /// this is the one that a list computed with no file has.
    pub(crate) fn denominator_bound(&self) -> Result<BigUint> {
        let (filter, contents) = (self.filter(), &self.snapshot.contents);
        let asked_n = filter.ns.last().copied().unwrap_or(u32::MAX);
        let is_asked = |k: &K| filter.ks.is_empty() || filter.ks.contains(k);
        let ks = contents.levels.keys().copied().filter(is_asked);
        let mut most = BigUint::ZERO;
        for question in Question::for_each(filter, ks) {
            let question = question?;
            match question.denominator_bound(contents.stored_n(question.k()).min(asked_n)) {
                Some(bound) => most = most.max(bound),
                None => return self.largest_denominator(),
            }
        }
        Ok(most)
    }

    /// The filter, with its family and target filled in, and perhaps narrowed to the file.
    pub(crate) fn filter(&self) -> &Filter {
        self.coverage.filter()
    }

    pub(crate) fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    pub(crate) fn set_watch(&mut self, watch: Watch) -> Result<()> {
        self.snapshot.set_watch(watch)
    }

    fn select(&self) -> Select<'_> {
        let file_scope = &self.snapshot.contents.scope;
        Select { filter: self.filter(), named: &self.named, file_scope }
    }

    /// The spans that hold the matches, or `None` for a subtree that does not lie in ranges of ids.
    fn spans(&self) -> Result<Option<Vec<Span>>> {
        let (filter, contents) = (self.filter(), &self.snapshot.contents);
        let mut spans: Vec<Span> = match filter.below.map(|id| self.snapshot.get(id)).transpose()? {
            None => {
                let levels = self.coverage.ks().flat_map(|k| contents.levels_of(k));
                levels.filter_map(Span::whole).collect()
            }
            Some(_) if !contents.tree().has_subtrees_in_ranges() => return Ok(None),
            Some(top) => {
                let levels = contents.levels_of(top.solution.k());
                let asked =
                    filter.ns.last().and_then(|&n| levels.get(..n as usize)).unwrap_or(levels);
                self.snapshot.with(|connection| scan::subtree(connection, asked, &top))?
            }
        };
        spans.retain(|Span { level, .. }| {
            (filter.ks.is_empty() || filter.ks.contains(&level.k))
                && filter.admits_n(level.n)
                && (!filter.scope.distinct || level.distinct_count > 0)
                && (filter.trivial != Some(true) || level.trivial_count > 0)
        });
        Ok(Some(spans))
    }

    /// The largest denominator among the matches, or 1 if there is none.
    fn largest_denominator(&self) -> Result<BigUint> {
        Ok(self.extremes(Extreme::Greatest)?.into_values().max().unwrap_or(1u32.into()))
    }

    /// Counts the matches of each level: from `levels` if it can, or else by span, or in one query.
    fn counts(&self) -> Result<ByLevel<u64>> {
        let select = self.select();
        let statement = match select.counts_by_levels() {
            Some(statement) => statement,
            None => match self.spans()? {
                Some(spans) => return scan::count(&self.snapshot, select, &spans),
                None => select.by_level("count(*)"),
            },
        };
        let counts = self.by_level(&statement)?;
        Ok(counts.into_iter().map(|(level, count)| (level, count.unsigned_abs())).collect())
    }

    /// The least or the greatest of the matches' largest denominators, for each level. As
    /// `max_denominator` may be rounded, each is read from the array of a row that has it.
    fn extremes(&self, extreme: Extreme) -> Result<ByLevel<BigUint>> {
        let select = self.select();
        let ids = match self.spans()? {
            Some(spans) => self.snapshot.with(|connection| {
                let mut ids = ByLevel::new();
                for span in spans {
                    let id = select.extreme(sorted_route(span), extreme).value(connection)?;
                    ids.extend(id.map(|id| ((span.level.k, span.level.n), id)));
                }
                Ok(ids)
            })?,
            // Beside a min or a max, SQLite takes a bare column from the row that has it.
            None => self.by_level(&select.by_level(match extreme {
                Extreme::Greatest => "s.id, max(s.max_denominator)",
                Extreme::Least => "s.id, min(s.max_denominator)",
            }))?,
        };
        let mut reader = self.snapshot.record_reader();
        let mut get = |id| self.snapshot.get_with(&mut reader, id);
        ids.into_iter()
            .map(|(level, id)| Ok((level, get(id)?.solution.max_denominator())))
            .collect()
    }

    /// Runs a statement whose columns are k, n and an integer.
    fn by_level(&self, select: &Statement) -> Result<ByLevel<i64>> {
        let family = self.snapshot.contents.family;
        self.snapshot.with(|connection| {
            let mut statement = connection.prepare(&select.sql)?;
            let mut rows = statement.query(params_from_iter(&select.parameters))?;
            let mut found = ByLevel::new();
            while let Some(row) = rows.next()? {
                let k = family.accepted_k(row.get(0)?);
                let k = k.ok_or_else(|| damaged("a row has a k of no level"))?;
                found.insert((k, row.get(1)?), row.get(2)?);
            }
            Ok(found)
        })
    }
}

/// Picks the quicker way to read a span's rows in order of largest denominator.
fn sorted_route(span: Span) -> Route {
    let is_small = span.rows() * SORT_RATIO < span.level.row_count;
    if is_small { Route::Ids(span) } else { Route::Index(span) }
}

/// An iterator that reads matches a page at a time. `A` is `Answer` or `&Answer`.
struct Pages<A> {
    answer: A,
    page: std::vec::IntoIter<Record>,
    /// The last record read, after which the next page starts.
    last: Option<Record>,
    rows_read: u64,
    has_ended: bool,
}

impl<A: Borrow<Answer>> Pages<A> {
    fn new(answer: A) -> Self {
        Self { answer, page: Vec::new().into_iter(), last: None, rows_read: 0, has_ended: false }
    }

    fn read_page(&mut self) -> Result<()> {
        let (answer, mut page) = (self.answer.borrow(), Vec::new());
        // Set first, so that an error also ends the iterator.
        self.has_ended = true;
        let length = self.rows_read.clamp(MIN_PAGE_ROWS, MAX_PAGE_ROWS);
        answer.for_each_after(self.last.as_ref(), Some(length), |record| {
            page.push(record.clone());
            Ok(())
        })?;
        self.rows_read += page.len() as u64;
        if page.is_empty() {
            return answer.check_all_streamed(self.rows_read);
        }
        self.last = page.last().cloned();
        self.page = page.into_iter();
        self.has_ended = false;
        Ok(())
    }
}

impl<A: Borrow<Answer>> Iterator for Pages<A> {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Result<Record>> {
        if self.page.len() == 0
            && !self.has_ended
            && let Err(error) = self.read_page()
        {
            return Some(Err(error));
        }
        self.page.next().map(Ok)
    }
}

impl IntoIterator for Answer {
    type Item = Result<Record>;
    type IntoIter = Box<dyn Iterator<Item = Result<Record>> + Send>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(Pages::new(self))
    }
}

impl<'a> IntoIterator for &'a Answer {
    type Item = Result<Record>;
    type IntoIter = Box<dyn Iterator<Item = Result<Record>> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(Pages::new(self))
    }
}
