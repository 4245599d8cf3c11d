//! Single conditions on a row `s` of `solutions`, as SQL: with the cells of the denominators that a
//! filter names, and a function that reads one cell more quickly than `json_extract`.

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

/// In a plain file two denominators may round alike. This breaks the tie, as [`tie_break`] does.
pub(super) const TIE_BREAK: &str = "CASE typeof(s.max_denominator) WHEN 'integer' THEN '' ELSE
    (SELECT max(printf('%05d', length(key)) || key) FROM json_each(s.multiplicities)) END";

/// Text that sorts as the numbers from 2^63 on do.
fn tie_break(x: &BigUint) -> String {
    let digits = x.to_string();
    if i64::try_from(x).is_ok() { String::new() } else { format!("{:05}{digits}", digits.len()) }
}

pub(crate) fn restrict_ids(builder: &mut Builder, column: &str, span: Span) {
    let [first, last] = [span.first, span.last].map(|id| builder.bind(id));
    builder.require(format!("{column} BETWEEN {first} AND {last}"));
}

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

/// In a plain file, where a denominator is its own key.
pub(super) fn restrict_plain_copies(builder: &mut Builder, x: &Bound, copies: Copies) {
    let path = builder.bind(format!("$.\"{x}\""));
    restrict_count(
        builder,
        &format!("coalesce(json_extract(s.multiplicities, {path}), 0)"),
        copies,
    );
}

pub(crate) fn restrict_copies(
    builder: &mut Builder,
    level: &str,
    NamedCell { copies, places }: &NamedCell,
    is_scan: bool,
) {
    match (&places[..], copies.admits(0)) {
        ([], true) => return,
        ([], false) => return builder.require("0"),
        ([(_, 1.., _), ..], false) => {
            let ks = builder.bind_list(&Vec::from_iter(places.iter().map(|&(k, ..)| k)));
            builder.require(format!("+{level}.k IN ({ks})"));
        }
        _ => {}
    }
    let mut by_k = |value: fn(u32, u32) -> Value| match places[..] {
        // A cofactor has the same cell for every k.
        [(_, 0, column), ..] => builder.bind(value(0, column)),
        _ => {
            let case = |&(k, row, column): &(u32, u32, u32)| {
                format!("WHEN {} THEN {}", builder.bind(k), builder.bind(value(row, column)))
            };
            format!("CASE s.k {} END", joined(places.iter().map(case), " "))
        }
    };
    let count = if is_scan {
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

pub(crate) fn start_after(builder: &mut Builder, level: &str, record: &Record) {
    let k = builder.bind(record.solution.k().get());
    let n = builder.bind(record.solution.n());
    let x = record.solution.max_denominator();
    let (largest, id) = (builder.bind(Numeric::of(&x)), builder.bind(record.id));
    let [own_rest, rest] = match record.solution.equation().tree() {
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
        "({level}.k, {level}.n, s.max_denominator, {own_rest}) > ({k}, {n}, {largest}, {rest})"
    ));
}

/// One named denominator.
#[derive(Clone, Debug)]
pub(crate) struct NamedCell {
    pub copies: Copies,
    /// The k, row and column of each place. For any other k, no row of the file has it.
    pub places: Vec<(u32, u32, u32)>,
}

pub(crate) fn look_up(connection: &Connection, filter: &Filter) -> FileResult<Vec<NamedCell>> {
    if filter.copies.is_empty() || filter.is_plain() {
        return Ok(Vec::new());
    }
    let names: Vec<String> = filter.copies.keys().map(ToString::to_string).collect();
    let mut places = HashMap::<String, Vec<_>>::new();
    let mut statement = connection.prepare_cached(
        "SELECT digits, k, b, a FROM denominators WHERE digits IN (SELECT value FROM json_each(?))",
    )?;
    let mut rows = statement.query([serde_json::Value::from(names.clone()).to_string()])?;
    while let Some(row) = rows.next()? {
        places.entry(row.get(0)?).or_default().push((row.get(1)?, row.get(2)?, row.get(3)?));
    }
    let cell =
        |(name, &copies)| NamedCell { copies, places: places.remove(name).unwrap_or_default() };
    Ok(names.iter().zip(filter.copies.values()).map(cell).collect())
}

const CELL_FUNCTION: &str = "unitfrac_cell";

/// Makes `unitfrac_cell(multiplicities, row, column)` known. A NULL row gives 0.
pub(crate) fn register_cell_function(connection: &Connection) -> rusqlite::Result<()> {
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
