//! The longer conditions of the statements that `select.rs` builds, each on a row `s` of
//! `solutions`. An argument `level` is the alias of the table that supplies k and n.
//!
//! In a file with a tree, `s.multiplicities` is a JSON array of arrays, whose cell (b, a) counts
//! the copies of one denominator: k^b times the factor of column a, where k is the last base.
//! In a *plain* file, which has no tree, it is an object that maps denominators to their copies.

use std::collections::HashMap;

use num_bigint::BigUint;
use rusqlite::functions::FunctionFlags;
use rusqlite::types::Value;
use rusqlite::{Connection, Error, ErrorCode};

use super::scan::Span;
use super::statement::Builder;
use crate::catalogue::sqlite::FileResult;
use crate::family::Bound;
use crate::methods::constraints::Copies;
use crate::runtime::joined;
use crate::solution::{Record, array_json};
use crate::solve::Filter;
use crate::tree::Tree;
use crate::tree::rows::Numeric;

/// SQL for the [`tie_break`] of a row's largest denominator. From 2^63 on, `max_denominator` is
/// rounded, and in a plain file two different denominators may round alike.
pub(super) const TIE_BREAK: &str = "CASE typeof(s.max_denominator) WHEN 'integer' THEN '' ELSE
    (SELECT max(printf('%05d', length(key)) || key) FROM json_each(s.multiplicities)) END";

const CELL_FUNCTION: &str = "unitfrac_cell";

/// A denominator that a filter requires or forbids, and the cells that count its copies.
#[derive(Clone, Debug)]
pub(super) struct NamedDenominator {
    copies: Copies,
    /// At most one cell for each k. For a k with none, no solution in the file has the denominator.
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    k: u32,
    row: u32,
    column: u32,
}

/// Finds the cells of each denominator that the filter names. A plain file has no cells.
pub(super) fn look_up(file: &Connection, filter: &Filter) -> FileResult<Vec<NamedDenominator>> {
    if filter.copies.is_empty() || filter.is_plain() {
        return Ok(Vec::new());
    }
    let names: Vec<String> = filter.copies.keys().map(ToString::to_string).collect();
    let mut cells = HashMap::<String, Vec<_>>::new();
    let mut statement = file.prepare_cached(
        "SELECT digits, k, b, a FROM denominators WHERE digits IN (SELECT value FROM json_each(?))",
    )?;
    let mut rows = statement.query([serde_json::Value::from(names.clone()).to_string()])?;
    while let Some(row) = rows.next()? {
        let cell = Cell { k: row.get(1)?, row: row.get(2)?, column: row.get(3)? };
        cells.entry(row.get(0)?).or_default().push(cell);
    }
    let mut take_cells = |name| cells.remove(name).unwrap_or_default();
    let named = |(name, &copies)| NamedDenominator { copies, cells: take_cells(name) };
    Ok(names.iter().zip(filter.copies.values()).map(named).collect())
}

/// A text key that sorts numbers from 2^63 on, by length and then digits. Empty for smaller ones.
fn tie_break(x: &BigUint) -> String {
    let digits = x.to_string();
    if i64::try_from(x).is_ok() { String::new() } else { format!("{:05}{digits}", digits.len()) }
}

pub(super) fn restrict_ids(builder: &mut Builder, column: &str, span: Span) {
    let [first, last] = [span.first, span.last].map(|id| builder.bind(id));
    builder.require(format!("{column} BETWEEN {first} AND {last}"));
}

/// Requires every denominator to be at most `bound`, exactly. `k` is an SQL expression.
pub(super) fn restrict_to_bound(builder: &mut Builder, bound: &Bound, k: &str, tree: Tree) {
    let limit = match Numeric::of(bound.value()) {
        Numeric::Exact(exact) => builder.bind(exact),
        rounded if tree == Tree::Plain => {
            let digits = builder.bind(tie_break(bound.value()));
            builder.require(format!("{TIE_BREAK} <= {digits}"));
            builder.bind(rounded)
        }
        // A bound rounded to REAL could tie with a denominator just above it. So compare digits to
        // find the last denominator within the bound, and use its stored value.
        Numeric::Nearest(_) => {
            let digits = builder.bind(bound.to_string());
            format!(
                "(SELECT max(d.value) FROM denominators AS d\n       WHERE d.k = {k} AND \
                 (length(d.digits), d.digits) <= (length({digits}), {digits}))"
            )
        }
    };
    builder.require(format!("s.max_denominator <= {limit}"));
}

/// Requires the number of copies of `x` to be within `copies`, in a plain file.
pub(super) fn restrict_plain_copies(builder: &mut Builder, x: &Bound, copies: Copies) {
    let path = builder.bind(format!("$.\"{x}\""));
    let count = format!("coalesce(json_extract(s.multiplicities, {path}), 0)");
    restrict_count(builder, &count, copies);
}

/// Requires an allowed number of copies of a named denominator, in a file with a tree.
pub(super) fn restrict_copies(
    builder: &mut Builder,
    level: &str,
    NamedDenominator { copies, cells }: &NamedDenominator,
    has_cell_function: bool,
) {
    match (&cells[..], copies.admits(0)) {
        ([], true) => return,
        ([], false) => return builder.require("0"),
        // The denominator is required and has a power of k, so only the k with a cell can match.
        ([Cell { row: 1.., .. }, ..], false) => {
            let ks = builder.bind_list(&Vec::from_iter(cells.iter().map(|cell| cell.k)));
            builder.require(format!("+{level}.k IN ({ks})"));
        }
        _ => {}
    }
    let mut by_k = |value: fn(u32, u32) -> Value| match cells[..] {
        // A denominator in row 0 has no power of k, so its cell is the same for every k.
        [Cell { row: 0, column, .. }, ..] => builder.bind(value(0, column)),
        _ => {
            let case = |&Cell { k, row, column }: &Cell| {
                format!("WHEN {} THEN {}", builder.bind(k), builder.bind(value(row, column)))
            };
            format!("CASE s.k {} END", joined(cells.iter().map(case), " "))
        }
    };
    let count = if has_cell_function {
        let (row, column) = (by_k(|row, _| row.into()), by_k(|_, column| column.into()));
        format!("{CELL_FUNCTION}(s.multiplicities, {row}, {column})")
    } else {
        let path = by_k(|row, column| format!("$[{row}][{column}]").into());
        format!("coalesce(json_extract(s.multiplicities, {path}), 0)")
    };
    restrict_count(builder, &count, *copies);
}

fn restrict_count(builder: &mut Builder, count: &str, copies: Copies) {
    let test = match (copies.least, copies.most) {
        (least, u32::MAX) => format!(">= {}", builder.bind(least)),
        (0, most) => format!("<= {}", builder.bind(most)),
        (least, most) => format!("BETWEEN {} AND {}", builder.bind(least), builder.bind(most)),
    };
    builder.require(format!("{count} {test}"));
}

/// Keyset pagination: keeps the rows after `record`, by k, n, largest denominator and id.
pub(super) fn start_after(builder: &mut Builder, level: &str, record: &Record) {
    let k = builder.bind(record.solution.k().get());
    let n = builder.bind(record.solution.n());
    let x = record.solution.max_denominator();
    let (largest, id) = (builder.bind(Numeric::of(&x)), builder.bind(record.id));
    // What follows the largest denominator in the sort key, for a row and for `record`.
    let [row_key, last_key] = match record.solution.equation().tree() {
        Tree::Plain => {
            [format!("{TIE_BREAK}, s.id"), format!("{}, {id}", builder.bind(tie_break(&x)))]
        }
        _ => ["s.id".into(), id],
    };
    // The first two conditions let the indexes skip ahead; the third is the exact one.
    builder.require(format!("({level}.k, {level}.n) >= ({k}, {n})"));
    builder.require(format!(
        "s.max_denominator >= CASE WHEN {level}.k = {k} AND {level}.n = {n} THEN {largest} ELSE 0 END"
    ));
    builder.require(format!(
        "({level}.k, {level}.n, s.max_denominator, {row_key}) > ({k}, {n}, {largest}, {last_key})"
    ));
}

/// Defines the SQL function `unitfrac_cell(multiplicities, row, column)`, which reads one cell more
/// quickly than `json_extract`. A NULL row gives 0.
pub(super) fn register_cell_function(connection: &Connection) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_DIRECTONLY;
    let outcome = connection.create_scalar_function(CELL_FUNCTION, 3, flags, |context| {
        let Some(row) = context.get::<Option<u32>>(1)? else { return Ok(0) };
        let (text, column) = (context.get_raw(0).as_bytes().ok(), context.get::<u32>(2)?);
        text.and_then(|text| array_json::cell(text, row as usize, column as usize))
            .ok_or_else(|| Error::UserFunctionError("a row's multiplicities are no array".into()))
    });
    // SQLite refuses to replace a function while a statement runs, and then it is there already.
    outcome.or_else(|error| {
        if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) { Ok(()) } else { Err(error) }
    })
}
