//! The one place where a filter becomes SQL. Every value is a parameter.

use super::conditions::{
    NamedCell, TIE_BREAK, restrict_copies, restrict_ids, restrict_plain_copies, restrict_to_bound,
    start_after,
};
use super::scan::Span;
use super::statement::{Builder, Statement};
use crate::catalogue::file::RECORD_COLUMNS;
use crate::family::Scope;
use crate::solution::Record;
use crate::solve::Filter;
use crate::tree::Tree;
use crate::tree::rows::Numeric;

/// A question, and what the builder must know of the file.
#[derive(Clone, Copy)]
pub(crate) struct Select<'a> {
    /// Settled, and within the file's scope.
    pub filter: &'a Filter,
    pub named: &'a [NamedCell],
    pub file_scope: &'a Scope,
}

/// The rows that a statement goes through.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Route {
    /// All that the filter asks about, by level or down from its `below`.
    Everything,
    /// One span, in the order of the largest denominator.
    Index(Span),
    /// One span, in the order in which it lies in the file.
    Ids(Span),
    /// The same on a connection that has the [cell function](super::conditions::register_cell_function).
    Scan(Span),
}

impl Select<'_> {
    pub fn tree(self) -> Tree {
        self.filter.equation().tree()
    }

    /// Whether it asks for a lower bound than the file's own.
    pub fn has_own_bound(self) -> bool {
        self.filter.scope.max_denominator != self.file_scope.max_denominator
    }

    /// Whether every row with `n` terms matches, if it is below the right ancestor.
    pub fn takes_every_row(self, n: u32) -> bool {
        let Filter { scope, trivial, copies, move_id, .. } = self.filter;
        let has_no_trivial = self.tree().most_trivial_terms().is_some_and(|most| n > most);
        let is_any_kind = trivial.is_none_or(|trivial| !trivial && has_no_trivial);
        is_any_kind
            && !scope.distinct
            && !self.has_own_bound()
            && copies.is_empty()
            && move_id.is_none()
    }

    /// The column of `levels` that counts the matches of a whole level, if there is one.
    fn level_count(self) -> Option<&'static str> {
        let is_distinct = self.filter.scope.distinct
            && (self.tree().has_linking_ancestors() || !self.file_scope.distinct);
        let count = match (is_distinct, self.filter.trivial) {
            (false, None) => "l.row_count",
            (false, Some(true)) => "l.trivial_count",
            (false, Some(false)) => "l.row_count - l.trivial_count",
            (true, None) => "l.distinct_count",
            (true, Some(_)) if self.tree().most_trivial_terms().is_none() => return None,
            (true, Some(true)) => "l.distinct_count * (l.n = 1)",
            (true, Some(false)) => "l.distinct_count * (l.n > 1)",
        };
        (self.filter.is_by_levels() && !self.has_own_bound()).then_some(count)
    }

    /// Rows of k, n and the number of matches, if `levels` alone can give them.
    pub fn counts_by_levels(self) -> Option<Statement> {
        let mut builder = Builder::default();
        self.restrict_levels(&mut builder, "l");
        Some(
            builder
                .finish(&format!("SELECT l.k, l.n, {}\nFROM levels AS l", self.level_count()?), ""),
        )
    }

    /// Rows of k, n and `value`, which is an aggregate of the matches of that level.
    pub fn by_level(self, value: &str) -> Statement {
        let mut builder = Builder::default();
        let (from, level) = self.matches(&mut builder, Route::Everything);
        let head = format!("{}{level}.k, {level}.n, {value}\nFROM {}", from.select, from.tables);
        builder.finish(&head, &format!("\nGROUP BY {level}.k, {level}.n"))
    }

    /// The number of matches.
    pub fn count(self, route: Route) -> Statement {
        let mut builder = Builder::default();
        let (from, _) = self.matches(&mut builder, route);
        builder.finish(&format!("{}count(*)\nFROM {}", from.select, from.tables), "")
    }

    /// How many rows of a level have a largest denominator that could match, up to `most`.
    pub fn candidates(self, span: Span, most: i64) -> Statement {
        let mut builder = Builder::default();
        let (k, n) = (builder.bind(span.level.k.get()), builder.bind(span.level.n));
        builder.require(format!("s.k = {k} AND s.n = {n}"));
        self.restrict_largest(&mut builder, &k);
        let tail = format!("\nLIMIT {})", builder.bind(most));
        builder.finish("SELECT count(*) FROM (SELECT 1 FROM solutions AS s", &tail)
    }

    /// The id of a match whose largest denominator is the least, or the greatest.
    pub fn extreme(self, route: Route, is_greatest: bool) -> Statement {
        let mut builder = Builder::default();
        let (from, _) = self.matches(&mut builder, route);
        let order = self.by_largest(if is_greatest { " DESC" } else { "" });
        let tail = format!("\nORDER BY {order} LIMIT 1");
        builder.finish(&format!("{}s.id\nFROM {}", from.select, from.tables), &tail)
    }

    /// The matches by k, n, largest denominator and id, from just past `after`.
    pub fn records(self, route: Route, after: Option<&Record>, limit: Option<u64>) -> Statement {
        let mut builder = Builder::default();
        let (from, level) = self.matches(&mut builder, route);
        if let Some(record) = after {
            start_after(&mut builder, level, record);
        }
        let levels = matches!(route, Route::Everything).then(|| format!(" {level}.k, {level}.n,"));
        // Naming n again spells out the order of the partial index, so that nothing is sorted.
        let n = if self.uses_distinct_index(route) { " s.n," } else { "" };
        let (levels, largest) = (levels.unwrap_or_default(), self.by_largest(""));
        let mut tail = format!("\nORDER BY{levels} {largest},{n} s.id");
        if let Some(limit) = limit {
            tail += &format!("\nLIMIT {}", builder.bind(i64::try_from(limit).unwrap_or(i64::MAX)));
        }
        builder.finish(&format!("{}{RECORD_COLUMNS}\nFROM {}", from.select, from.tables), &tail)
    }

    /// What orders rows by their largest denominators, exactly.
    fn by_largest(self, direction: &str) -> String {
        match self.tree() {
            Tree::Plain => format!("s.max_denominator{direction}, {TIE_BREAK}{direction}"),
            _ => format!("s.max_denominator{direction}"),
        }
    }

    /// Whether the index of distinct rows is the way to the matches.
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

    /// Sets all the conditions. Gives the tables, and the one whose k and n lead the order.
    fn matches(self, builder: &mut Builder, route: Route) -> (Skeleton, &'static str) {
        let filter = self.filter;
        // A unary plus keeps SQLite from choosing an index for that column.
        let (s_n, distinct) = match self.uses_distinct_index(route) {
            true => ("+s.n", "s.is_distinct"),
            false => ("s.n", "+s.is_distinct"),
        };
        let (from, level) = match (route, filter.below) {
            (Route::Everything, Some(id)) => (self.descendants(builder, id), "s"),
            (Route::Everything, None) => {
                builder.require(format!("s.k = l.k AND {s_n} = l.n"));
                if filter.scope.distinct {
                    builder.require("l.distinct_count > 0");
                }
                (Skeleton::plain("levels AS l CROSS JOIN solutions AS s"), "l")
            }
            (Route::Index(span), _) => {
                let [k, n] = [span.level.k.get(), span.level.n].map(|value| builder.bind(value));
                builder.require(format!("s.k = {k} AND {s_n} = {n}"));
                if !span.is_whole() {
                    restrict_ids(builder, "+s.id", span);
                }
                (Skeleton::plain("solutions AS s"), "s")
            }
            (Route::Ids(span) | Route::Scan(span), _) => {
                restrict_ids(builder, "s.id", span);
                (Skeleton::plain("solutions AS s NOT INDEXED"), "s")
            }
        };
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
        // A test of n spares reading the rows.
        match (filter.trivial, self.tree().most_trivial_terms()) {
            (Some(true), Some(most)) => {
                builder.require(format!("{level}.n <= {most} AND s.is_trivial"))
            }
            (Some(false), Some(most)) => {
                builder.require(format!("({level}.n > {most} OR NOT s.is_trivial)"))
            }
            (Some(true), None) => builder.require("s.is_trivial"),
            (Some(false), None) => builder.require("NOT s.is_trivial"),
            (None, _) => {}
        }
        self.restrict_largest(builder, &k);
        if let Some(move_id) = filter.move_id {
            let id = builder.bind(move_id.id());
            builder.require(format!("s.move_id = {id}"));
        }
        self.named.iter().for_each(|cell| {
            restrict_copies(builder, level, cell, matches!(route, Route::Scan(_)))
        });
        for (x, &copies) in filter.copies.iter().filter(|_| filter.is_plain()) {
            restrict_plain_copies(builder, x, copies);
        }
        (from, level)
    }

    /// A child has more terms than its parent, and asking for that keeps a cycle from being followed.
    fn descendants(self, builder: &mut Builder, ancestor: i64) -> Skeleton {
        let id = builder.bind(ancestor);
        let mut step = "c.parent_id = below.id AND c.n > below.n".to_owned();
        if let Some(&max_n) = self.filter.ns.last() {
            step += &format!(" AND c.n <= {}", builder.bind(max_n));
        }
        builder.require(format!("s.id = below.id AND s.id <> {id}"));
        let select = format!(
            "WITH RECURSIVE below (id, n) AS (\n    SELECT id, n FROM solutions WHERE id = {id}\n    \
             UNION ALL\n    SELECT c.id, c.n FROM below CROSS JOIN solutions AS c\n    WHERE {step}\n)\nSELECT "
        );
        Skeleton { select, tables: "below CROSS JOIN solutions AS s" }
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

    /// The largest denominator is within the bound, and no less than any that is required.
    fn restrict_largest(self, builder: &mut Builder, k: &str) {
        if let Some(bound) =
            self.filter.scope.max_denominator.as_ref().filter(|_| self.has_own_bound())
        {
            restrict_to_bound(builder, bound, k, self.tree());
        }
        if let Some((required, _)) = self.filter.copies.iter().rfind(|(_, copies)| copies.least > 0)
        {
            let least = builder.bind(Numeric::of(required.value()));
            builder.require(format!("s.max_denominator >= {least}"));
        }
    }
}

/// A statement before its columns, and after its FROM.
struct Skeleton {
    select: String,
    tables: &'static str,
}

impl Skeleton {
    fn plain(tables: &'static str) -> Self {
        Self { select: "SELECT ".into(), tables }
    }
}
