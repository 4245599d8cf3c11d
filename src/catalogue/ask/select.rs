//! Turns a filter into SQL, for `answer.rs` and `scan.rs` to run. No other code does so.
//!
//! Each statement is [`Select::restrict_to_matches`] with its own columns and order, and a
//! [`Route`] says how SQLite is to reach the rows. `s` is a row of `solutions`. `l` is a row of
//! `levels`, which stands for the solutions with n terms for one k, the family's last base.
//! A unary plus, as in `+s.n`, keeps SQLite from using an index on that column.

use super::conditions::{
    NamedDenominator, TIE_BREAK, restrict_copies, restrict_ids, restrict_plain_copies,
    restrict_to_bound, start_after,
};
use super::scan::Span;
use super::statement::{Builder, Statement};
use crate::catalogue::file::RECORD_COLUMNS;
use crate::family::Scope;
use crate::solution::Record;
use crate::solve::Filter;
use crate::tree::Tree;
use crate::tree::rows::Numeric;

/// A filter, with the facts about the file that its SQL depends on.
#[derive(Clone, Copy)]
pub(super) struct Select<'a> {
    /// The filter, with its family and target filled in, and no wider than the file's scope.
    pub filter: &'a Filter,
    pub named: &'a [NamedDenominator],
    pub file_scope: &'a Scope,
}

/// Which rows a statement visits, and in what order. A span is a range of ids in one level.
#[derive(Clone, Copy, Debug)]
pub(super) enum Route {
    /// Every level that the filter asks about, or every descendant of the filter's `below`.
    Everything,
    /// One span, through an index, in order of largest denominator.
    Index(Span),
    /// One span, in the order in which it lies in the file.
    Ids(Span),
    /// Like `Ids`, on a connection that has the quicker SQL function `unitfrac_cell`.
    Scan(Span),
}

/// The end of a level, in order of largest denominator, from which to take a match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Extreme {
    Least,
    Greatest,
}

/// Where a statement's rows come from.
struct Source {
    /// A WITH clause that goes before the SELECT, or nothing.
    with: String,
    tables: &'static str,
    /// The alias of the table whose k and n lead the order.
    level: &'static str,
}

impl Source {
    /// The statement's text up to its WHERE clause.
    fn head(&self, columns: &str) -> String {
        format!("{}SELECT {columns}\nFROM {}", self.with, self.tables)
    }
}

impl Select<'_> {
    pub fn tree(self) -> Tree {
        self.filter.equation().tree()
    }

    /// Whether the filter's bound on denominators is lower than the file's.
    pub fn has_tighter_bound(self) -> bool {
        self.filter.scope.max_denominator != self.file_scope.max_denominator
    }

    /// Whether every row with `n` terms matches, leaving aside the filter's k, n and `below`.
    pub fn takes_every_row(self, n: u32) -> bool {
        let Filter { scope, trivial, copies, move_id, .. } = self.filter;
        let has_no_trivial = self.tree().most_trivial_terms().is_some_and(|most| n > most);
        let is_any_kind = trivial.is_none_or(|trivial| !trivial && has_no_trivial);
        is_any_kind
            && !scope.distinct
            && !self.has_tighter_bound()
            && copies.is_empty()
            && move_id.is_none()
    }

    /// SQL for the number of matches in a level `l`, or `None` if `levels` does not record it.
    fn level_count_sql(self) -> Option<&'static str> {
        // Of the files of distinct solutions, only those that keep ancestors have other rows too.
        let is_distinct = self.filter.scope.distinct
            && (self.tree().has_linking_ancestors() || !self.file_scope.distinct);
        let count = match (is_distinct, self.filter.trivial) {
            (false, None) => "l.row_count",
            (false, Some(true)) => "l.trivial_count",
            (false, Some(false)) => "l.row_count - l.trivial_count",
            (true, None) => "l.distinct_count",
            (true, Some(_)) if self.tree().most_trivial_terms().is_none() => return None,
            // Here 1/1 is the only distinct solution that is trivial (has no factor of k).
            (true, Some(true)) => "l.distinct_count * (l.n = 1)",
            (true, Some(false)) => "l.distinct_count * (l.n > 1)",
        };
        (self.filter.is_by_levels() && !self.has_tighter_bound()).then_some(count)
    }

    /// Selects k, n and the number of matches for each level, if `levels` alone can give them.
    pub fn counts_by_levels(self) -> Option<Statement> {
        let mut builder = Builder::default();
        self.restrict_levels(&mut builder, "l");
        let head = format!("SELECT l.k, l.n, {}\nFROM levels AS l", self.level_count_sql()?);
        Some(builder.finish(&head, ""))
    }

    /// Selects k, n and the SQL aggregate `value` of the matches, for each level that has any.
    pub fn by_level(self, value: &str) -> Statement {
        let mut builder = Builder::default();
        let source @ Source { level, .. } =
            &self.restrict_to_matches(&mut builder, Route::Everything);
        let head = source.head(&format!("{level}.k, {level}.n, {value}"));
        builder.finish(&head, &format!("\nGROUP BY {level}.k, {level}.n"))
    }

    pub fn count(self, route: Route) -> Statement {
        let mut builder = Builder::default();
        let source = self.restrict_to_matches(&mut builder, route);
        builder.finish(&source.head("count(*)"), "")
    }

    /// Counts, up to `most`, the rows of the span's level whose largest denominator could match.
    pub fn candidates(self, span: Span, most: i64) -> Statement {
        let mut builder = Builder::default();
        let (k, n) = (builder.bind(span.level.k.get()), builder.bind(span.level.n));
        builder.require(format!("s.k = {k} AND s.n = {n}"));
        self.restrict_largest(&mut builder, &k);
        let tail = format!("\nLIMIT {})", builder.bind(most));
        builder.finish("SELECT count(*) FROM (SELECT 1 FROM solutions AS s", &tail)
    }

    /// Selects the id of a match whose largest denominator is the least, or the greatest.
    pub fn extreme(self, route: Route, extreme: Extreme) -> Statement {
        let mut builder = Builder::default();
        let source = self.restrict_to_matches(&mut builder, route);
        let order = self.order_by_largest(if extreme == Extreme::Greatest { " DESC" } else { "" });
        builder.finish(&source.head("s.id"), &format!("\nORDER BY {order} LIMIT 1"))
    }

    /// Selects the matches by k, n, largest denominator and id, from just past `after`.
    pub fn records(self, route: Route, after: Option<&Record>, limit: Option<u64>) -> Statement {
        let mut builder = Builder::default();
        let source @ Source { level, .. } = &self.restrict_to_matches(&mut builder, route);
        if let Some(record) = after {
            start_after(&mut builder, level, record);
        }
        let levels = matches!(route, Route::Everything).then(|| format!(" {level}.k, {level}.n,"));
        // Naming n again spells out the order of the partial index, so that nothing is sorted.
        let n = if self.uses_distinct_index(route) { " s.n," } else { "" };
        let (levels, largest) = (levels.unwrap_or_default(), self.order_by_largest(""));
        let mut tail = format!("\nORDER BY{levels} {largest},{n} s.id");
        if let Some(limit) = limit {
            tail += &format!("\nLIMIT {}", builder.bind(i64::try_from(limit).unwrap_or(i64::MAX)));
        }
        builder.finish(&source.head(RECORD_COLUMNS), &tail)
    }

    /// The ORDER BY terms that sort by largest denominator, exactly. `direction` follows each.
    fn order_by_largest(self, direction: &str) -> String {
        match self.tree() {
            Tree::Plain => format!("s.max_denominator{direction}, {TIE_BREAK}{direction}"),
            _ => format!("s.max_denominator{direction}"),
        }
    }

    /// Whether only distinct rows match, and are so rare that their partial index is worth using.
    pub fn has_few_distinct_rows(self) -> bool {
        self.filter.scope.distinct
            && !self.file_scope.distinct
            && self.tree().has_few_distinct_solutions()
    }

    fn uses_distinct_index(self, route: Route) -> bool {
        self.has_few_distinct_rows()
            && match route {
                Route::Everything => self.filter.below.is_none(),
                Route::Index(_) => true,
                Route::Ids(_) | Route::Scan(_) => false,
            }
    }

    /// Adds all the conditions of the filter and the route, and returns the tables to read.
    fn restrict_to_matches(self, builder: &mut Builder, route: Route) -> Source {
        let filter = self.filter;
        let (s_n, distinct) = match self.uses_distinct_index(route) {
            true => ("+s.n", "s.is_distinct"),
            false => ("s.n", "+s.is_distinct"),
        };
        let from = |tables, level| Source { with: String::new(), tables, level };
        let source = match (route, filter.below) {
            (Route::Everything, Some(id)) => self.descendants(builder, id),
            (Route::Everything, None) => {
                builder.require(format!("s.k = l.k AND {s_n} = l.n"));
                if filter.scope.distinct {
                    builder.require("l.distinct_count > 0");
                }
                from("levels AS l CROSS JOIN solutions AS s", "l")
            }
            (Route::Index(span), _) => {
                let [k, n] = [span.level.k.get(), span.level.n].map(|value| builder.bind(value));
                builder.require(format!("s.k = {k} AND {s_n} = {n}"));
                if !span.is_whole() {
                    restrict_ids(builder, "+s.id", span);
                }
                from("solutions AS s", "s")
            }
            (Route::Ids(span) | Route::Scan(span), _) => {
                restrict_ids(builder, "s.id", span);
                from("solutions AS s NOT INDEXED", "s")
            }
        };
        let level = source.level;
        let k = match route {
            Route::Everything => {
                self.restrict_levels(builder, level);
                format!("{level}.k")
            }
            Route::Index(span) | Route::Ids(span) | Route::Scan(span) => span.level.k.to_string(),
        };
        if filter.scope.distinct {
            builder.require(distinct);
        }
        // Where trivial solutions have few terms, testing n first spares reading most rows.
        if let Some(is_trivial) = filter.trivial {
            builder.require(match (is_trivial, self.tree().most_trivial_terms()) {
                (true, Some(most)) => format!("{level}.n <= {most} AND s.is_trivial"),
                (false, Some(most)) => format!("({level}.n > {most} OR NOT s.is_trivial)"),
                (true, None) => "s.is_trivial".into(),
                (false, None) => "NOT s.is_trivial".into(),
            });
        }
        self.restrict_largest(builder, &k);
        if let Some(move_id) = filter.move_id {
            let id = builder.bind(move_id.id());
            builder.require(format!("s.move_id = {id}"));
        }
        for denominator in self.named {
            restrict_copies(builder, level, denominator, matches!(route, Route::Scan(_)));
        }
        for (x, &copies) in filter.copies.iter().filter(|_| filter.is_plain()) {
            restrict_plain_copies(builder, x, copies);
        }
        source
    }

    /// Reads the proper descendants of `ancestor` by a recursive query. A child has more terms than
    /// its parent, and requiring that keeps a cycle in a damaged file from being followed.
    fn descendants(self, builder: &mut Builder, ancestor: i64) -> Source {
        let id = builder.bind(ancestor);
        let mut step = "c.parent_id = below.id AND c.n > below.n".to_owned();
        if let Some(&max_n) = self.filter.ns.last() {
            step += &format!(" AND c.n <= {}", builder.bind(max_n));
        }
        builder.require(format!("s.id = below.id AND s.id <> {id}"));
        let with = format!(
            "WITH RECURSIVE below (id, n) AS (\n    SELECT id, n FROM solutions WHERE id = {id}\n    \
             UNION ALL\n    SELECT c.id, c.n FROM below CROSS JOIN solutions AS c\n    WHERE {step}\n)\n"
        );
        Source { with, tables: "below CROSS JOIN solutions AS s", level: "s" }
    }

    fn restrict_levels(self, builder: &mut Builder, level: &str) {
        let ks: Vec<u32> = self.filter.ks.iter().map(|k| k.get()).collect();
        for (column, values) in [("k", ks), ("n", self.filter.ns.iter().copied().collect())] {
            if !values.is_empty() {
                // Scanning `levels` in its own order is quick, and the plus stops SQLite from
                // carrying the list over to `solutions`, where it would spoil that order.
                let list = builder.bind_list(&values);
                builder.require(format!("+{level}.{column} IN ({list})"));
            }
        }
    }

    /// Requires the largest denominator to be within the bound, and at least any required one.
    fn restrict_largest(self, builder: &mut Builder, k: &str) {
        let Filter { scope, copies, .. } = self.filter;
        if let Some(bound) = scope.max_denominator.as_ref().filter(|_| self.has_tighter_bound()) {
            restrict_to_bound(builder, bound, k, self.tree());
        }
        if let Some((required, _)) = copies.iter().rfind(|(_, copies)| copies.least > 0) {
            let least = builder.bind(Numeric::of(required.value()));
            builder.require(format!("s.max_denominator >= {least}"));
        }
    }
}
