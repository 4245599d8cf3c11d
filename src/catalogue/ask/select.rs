//! The one place where a filter becomes SQL. Every value is a parameter.

use rusqlite::types::Value;

use super::statement::Statement;
use crate::catalogue::file::stored_values::{Numeric, RECORD_COLUMNS};
use crate::paper::array::Cell;
use crate::text::joined;
use crate::{Bound, Filter, K, Record, Scope};

/// A question, and what the builder must know of the file.
#[derive(Clone, Copy)]
pub(in crate::catalogue) struct Select<'a> {
    pub filter: &'a Filter,
    /// The k that the answer covers.
    pub ks: &'a [K],
    pub file_scope: &'a Scope,
}

impl Select<'_> {
    /// A level's counts are those of the file's own bound, or of none.
    pub fn is_counted_by_levels(self) -> bool {
        self.filter.is_plain()
            && self.filter.scope.max_denominator == self.file_scope.max_denominator
    }

    /// Rows of k, n and the number of matches. A level with none may be left out.
    pub fn counts(self) -> Statement {
        let mut builder = Builder::new(self);
        let filter = self.filter;
        if self.is_counted_by_levels() {
            builder.restrict_levels();
            // The only solution that is both distinct and trivial is 1/1.
            let count = match (filter.scope.distinct, filter.trivial) {
                (false, None) => "l.row_count",
                (false, Some(true)) => "l.trivial_count",
                (false, Some(false)) => "l.row_count - l.trivial_count",
                (true, None) => "l.distinct_count",
                (true, Some(true)) => "l.distinct_count * (l.n = 1)",
                (true, Some(false)) => "l.distinct_count * (l.n > 1)",
            };
            return builder.finish(&format!("SELECT l.k, l.n, {count}\nFROM levels AS l"), "");
        }
        let level = builder.level;
        let head = builder.matches(&format!("{level}.k, {level}.n, count(*)"));
        builder.finish(&head, &format!("\nGROUP BY {level}.k, {level}.n"))
    }

    /// The matches by k, n, largest denominator and id, from just past `after`.
    pub fn records(self, after: Option<&Record>, limit: Option<u64>) -> Statement {
        let mut builder = Builder::new(self);
        let head = builder.matches(RECORD_COLUMNS);
        if let Some(record) = after {
            builder.start_after(record);
        }
        let level = builder.level;
        // Naming n again spells out the order of the partial index, so that nothing is sorted.
        let n = if builder.uses_distinct_index() { " s.n," } else { "" };
        let mut tail = format!("\nORDER BY {level}.k, {level}.n, s.max_denominator,{n} s.id");
        if let Some(limit) = limit {
            tail += &format!("\nLIMIT {}", builder.bind(i64::try_from(limit).unwrap_or(i64::MAX)));
        }
        builder.finish(&head, &tail)
    }
}

struct Builder<'a> {
    select: Select<'a>,
    /// The table whose k and n lead the order: `l` for levels, or `s` for solutions.
    level: &'static str,
    conditions: Vec<String>,
    parameters: Vec<Value>,
}

impl<'a> Builder<'a> {
    fn new(select: Select<'a>) -> Self {
        let level = if select.filter.below.is_some() { "s" } else { "l" };
        Self { select, level, conditions: Vec::new(), parameters: Vec::new() }
    }

    fn bind(&mut self, value: impl Into<Value>) -> String {
        self.parameters.push(value.into());
        format!("?{}", self.parameters.len())
    }

    fn bind_numeric(&mut self, value: Numeric) -> String {
        match value {
            Numeric::Exact(exact) => self.bind(exact),
            Numeric::Nearest(nearest) => self.bind(nearest),
        }
    }

    fn require(&mut self, condition: impl Into<String>) {
        self.conditions.push(condition.into());
    }

    fn finish(self, head: &str, tail: &str) -> Statement {
        let conditions = match self.conditions.is_empty() {
            true => String::new(),
            false => format!("\nWHERE {}", self.conditions.join("\n  AND ")),
        };
        Statement { sql: format!("{head}{conditions}{tail}"), parameters: self.parameters }
    }

    /// In a full file few rows are distinct, and only their own index finds them quickly.
    fn uses_distinct_index(&self) -> bool {
        let Select { filter, file_scope, .. } = self.select;
        filter.scope.distinct && !file_scope.distinct && filter.below.is_none()
    }

    /// Sets all the conditions, and gives the statement up to its WHERE.
    fn matches(&mut self, columns: &str) -> String {
        let filter = self.select.filter;
        let head = match filter.below {
            Some(id) => self.read_descendants(id, columns),
            None => self.read_levels(columns),
        };
        self.restrict_levels();
        if filter.scope.distinct {
            self.require("s.is_distinct");
        }
        // No trivial solution has more than 4 terms, and saying so spares reading other rows.
        let level = self.level;
        match filter.trivial {
            Some(true) => self.require(format!("{level}.n <= 4 AND s.is_trivial")),
            Some(false) => self.require(format!("({level}.n > 4 OR NOT s.is_trivial)")),
            None => {}
        }
        if let Some(bound) = &filter.scope.max_denominator {
            self.restrict_denominators(bound);
        }
        filter.copies.keys().for_each(|denominator| self.require_term(denominator));
        if let Some(move_id) = filter.move_id {
            let id = self.bind(move_id.id());
            self.require(format!("s.move_id = {id}"));
        }
        head
    }

    /// Level by level, each read in the order of an index.
    fn read_levels(&mut self, columns: &str) -> String {
        // The unary plus keeps SQLite from choosing the index of all rows by level.
        let n = if self.uses_distinct_index() { "+s.n" } else { "s.n" };
        self.require(format!("s.k = l.k AND {n} = l.n"));
        if self.select.filter.scope.distinct {
            self.require("l.distinct_count > 0");
        }
        format!("SELECT {columns}\nFROM levels AS l CROSS JOIN solutions AS s")
    }

    /// A child has more terms than its parent, and asking for that keeps a cycle from being followed.
    fn read_descendants(&mut self, ancestor: i64, columns: &str) -> String {
        let id = self.bind(ancestor);
        let mut step = "c.parent_id = below.id AND c.n > below.n".to_owned();
        if let Some(&max_n) = self.select.filter.ns.last() {
            step += &format!(" AND c.n <= {}", self.bind(max_n));
        }
        self.require(format!("s.id = below.id AND s.id <> {id}"));
        format!(
            "WITH RECURSIVE below (id, n) AS (\n    SELECT id, n FROM solutions WHERE id = {id}\n    \
             UNION ALL\n    SELECT c.id, c.n FROM below CROSS JOIN solutions AS c\n    WHERE {step}\n)\n\
             SELECT {columns}\nFROM below CROSS JOIN solutions AS s"
        )
    }

    fn restrict_levels(&mut self) {
        let filter = self.select.filter;
        let ks: Vec<u32> = filter.ks.iter().map(|k| k.get()).collect();
        for (column, values) in [("k", ks), ("n", filter.ns.iter().copied().collect())] {
            if !values.is_empty() {
                let list = joined(values.into_iter().map(|value| self.bind(value)), ", ");
                // Scanning `levels` in its own order is quick, and the plus stops SQLite from
                // carrying the list over to `solutions`, where it would spoil that order.
                self.require(format!("+{}.{column} IN ({list})", self.level));
            }
        }
    }

    fn restrict_denominators(&mut self, bound: &Bound) {
        let limit = match Numeric::of(bound.value()) {
            Numeric::Exact(exact) => self.bind(exact),
            // A bound rounded to REAL could tie with a denominator just above it. So compare
            // digits to find the last denominator within the bound, and use its stored value.
            Numeric::Nearest(_) => {
                let digits = self.bind(bound.to_string());
                format!(
                    "(SELECT max(d.value) FROM denominators AS d\n       WHERE d.k = {}.k AND \
                     (length(d.digits), d.digits) <= (length({digits}), {digits}))",
                    self.level
                )
            }
        };
        self.require(format!("s.max_denominator <= {limit}"));
    }

    fn require_term(&mut self, denominator: &Bound) {
        let cells =
            self.select.ks.iter().filter_map(|&k| Some((k, Cell::of(k, denominator.value())?)));
        let cells: Vec<_> = cells.collect();
        let path = |cell: Cell| format!("$[{}][{}]", cell.row, cell.column);
        let path = match cells[..] {
            [] => return self.require("0"),
            // 1, 2 and 4 have the same cell for every k.
            [(_, cell), ..] if cell.row == 0 => self.bind(path(cell)),
            _ => {
                let ks = joined(cells.iter().map(|(k, _)| self.bind(k.get())), ", ");
                self.require(format!("+{}.k IN ({ks})", self.level));
                let cases = cells.iter().map(|&(k, cell)| {
                    format!("WHEN {} THEN {}", self.bind(k.get()), self.bind(path(cell)))
                });
                format!("CASE s.k {} END", joined(cases, " "))
            }
        };
        let least = self.bind_numeric(Numeric::of(denominator.value()));
        self.require(format!(
            "s.max_denominator >= {least} AND json_extract(s.multiplicities, {path}) > 0"
        ));
    }

    fn start_after(&mut self, record: &Record) {
        let level = self.level;
        let k = self.bind(record.solution.k().get());
        let n = self.bind(record.solution.n());
        let largest = self.bind_numeric(Numeric::of(&record.solution.max_denominator()));
        let id = self.bind(record.id);
        // The first two conditions let the indexes skip ahead; the third is the exact one.
        self.require(format!("({level}.k, {level}.n) >= ({k}, {n})"));
        self.require(format!(
            "s.max_denominator >= CASE WHEN {level}.k = {k} AND {level}.n = {n} THEN {largest} ELSE 0 END"
        ));
        self.require(format!(
            "({level}.k, {level}.n, s.max_denominator, s.id) > ({k}, {n}, {largest}, {id})"
        ));
    }
}
