//! Checks the tables `levels`, `catalogue`, `denominators` and `moves`, and the schema itself.
//!
//! [`check`] gets the totals of the rows read in each *level*: those with n terms for one k, the
//! family's last base. Comparing them with a count made without the file proves none is missing.

use std::collections::BTreeMap;

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::fault::{Faults, MAX_LISTED_FAULTS};
use super::rows::SumsByLevel;
use crate::catalogue::file::{Contents, Level, definitions, describe, schema};
use crate::catalogue::sqlite::FileResult;
use crate::family::{Cofactors, K};
use crate::runtime::{Error, Watch, excerpt, joined};
use crate::solution::UsedCells;
use crate::solve::Question;
use crate::tree::rows::Numeric;

pub(super) fn check(
    connection: &Connection,
    contents: &Contents,
    sums: &SumsByLevel,
    faults: &mut Faults,
    watch: &Watch,
) -> FileResult<()> {
    check_ids(connection, contents, faults)?;
    for &k in contents.levels.keys() {
        check_counts(contents, k, sums, faults, watch)?;
    }
    if contents.equation().is_plain() {
        check_max_terms(contents, faults, watch)?;
    } else {
        check_denominators(connection, contents, sums, faults)?;
    }
    check_moves(connection, contents, faults)?;
    for (kind, name) in definitions::altered(connection)? {
        let subject = format!("{kind} {name}");
        faults.add(None, subject, "its definition in the format", "another, or none");
    }
    Ok(())
}

fn level_subject(level: &Level, column: &str) -> String {
    format!("levels (k = {}, n = {}): {column}", level.k, level.n)
}

/// Checks that the levels divide up the ids from 1 with no gap, and that no row lies outside them.
fn check_ids(connection: &Connection, contents: &Contents, faults: &mut Faults) -> FileResult<()> {
    let mut levels: Vec<&Level> = contents.all_levels().collect();
    levels.sort_by_key(|level| (level.first_id, level.row_count));
    let mut next_id = 1;
    for level in levels {
        faults.compare(level_subject(level, "first_id"), next_id, level.first_id);
        next_id += level.row_count;
    }
    let mut strays =
        connection.prepare("SELECT id FROM solutions WHERE id < 1 OR id >= ? LIMIT ?")?;
    for id in strays.query_map([next_id, MAX_LISTED_FAULTS as i64], |row| row.get(0))? {
        let expected = format!("ids from 1 to {}", contents.rows);
        faults.add(Some(id?), "extra row", expected, "one in no level");
    }
    Ok(())
}

/// Compares the recorded and the actual sizes of the levels of `k` with an independent count.
fn check_counts(
    contents: &Contents,
    k: K,
    sums: &SumsByLevel,
    faults: &mut Faults,
    watch: &Watch,
) -> FileResult<()> {
    let question = Question::within(contents.equation(), &contents.scope, k)?;
    // With no tree and no last level, each level takes far longer to count than all before it. A
    // damaged file may claim any number of them, so count one at a time and stop at a wrong one.
    let levels = contents.levels_of(k);
    let is_costly = question.equation().is_plain() && !question.is_finite();
    let levels_per_count = if is_costly { 1 } else { levels.len() };
    for levels in levels.chunks(levels_per_count) {
        let (first_n, last_n) = (levels[0].n, levels[levels.len() - 1].n);
        let sizes = contents.tree().level_sizes(&question, last_n, watch).map_err(Error::from)?;
        for (level, size) in levels.iter().zip(sizes.skip(first_n as usize - 1)) {
            let present = sums.get(&(k, level.n)).cloned().unwrap_or_default();
            let subject = |column| level_subject(level, column);
            for (column, expected, found) in [
                ("row_count", &size.rows, level.row_count),
                ("distinct_count", &size.distinct, level.distinct_count),
                ("rows present", &size.rows, present.rows),
                ("distinct rows present", &size.distinct, present.distinct),
            ] {
                faults.compare(subject(column), expected, &found.unsigned_abs().into());
            }
            faults.compare(subject("trivial_count"), present.trivial, level.trivial_count);
            // Also stop at a level too large for any file to hold.
            let is_wrong = size.rows != present.rows.unsigned_abs().into();
            if size.rows.bits() > 63 || (is_wrong && levels_per_count == 1) {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// Checks `max_terms`, the most terms in any solution, which a file with no tree may record.
fn check_max_terms(contents: &Contents, faults: &mut Faults, watch: &Watch) -> FileResult<()> {
    let Some(recorded) = contents.max_terms else { return Ok(()) };
    let last_n = |k| Ok(Question::within(contents.equation(), &contents.scope, k)?.last_n(watch)?);
    let expected = match contents.family.fixed_k().map(last_n) {
        Some(Ok(last_n)) => last_n.max(1).to_string(),
        Some(Err(Error::Invalid(_))) | None => "NULL".into(),
        Some(Err(error)) => return Err(error.into()),
    };
    faults.compare("catalogue: max_terms", expected, recorded.to_string());
    Ok(())
}

/// Checks that `denominators` has one right row for each array cell in use, and no other rows.
fn check_denominators(
    connection: &Connection,
    contents: &Contents,
    sums: &SumsByLevel,
    faults: &mut Faults,
) -> FileResult<()> {
    let mut used = BTreeMap::<K, UsedCells>::new();
    for (&(k, _), found) in sums {
        used.entry(k).or_default().merge(&found.cells);
    }
    let mut stored = connection
        .prepare("SELECT value, digits FROM denominators WHERE k = ? AND b = ? AND a = ?")?;
    let mut expected_rows = 0i64;
    for (k, cells) in used {
        let mut cofactors = Cofactors::new(contents.family.bases(k)?);
        for (b, a) in cells.iter() {
            let Some(term) = cofactors.term_at(b, a) else { continue };
            expected_rows += 1;
            let subject = |column| format!("denominators (k = {k}, b = {b}, a = {a}): {column}");
            let mut rows = stored.query([k.get(), b as u32, a as u32])?;
            let Some(row) = rows.next()? else {
                faults.add(None, subject("row"), "one", "none");
                break;
            };
            let denominator = cofactors.bases().denominator(&term);
            let digits = denominator.to_string();
            let expected = [
                ("value", Numeric::of(&denominator).as_value()),
                ("digits", ValueRef::from(digits.as_str())),
            ];
            for (index, (column, expected)) in expected.into_iter().enumerate() {
                let found = row.get_ref(index)?;
                if found != expected {
                    faults.add(None, subject(column), describe(expected), describe(found));
                }
            }
        }
    }
    let rows = connection.query_row("SELECT count(*) FROM denominators", [], |row| row.get(0))?;
    faults.compare("denominators: rows", expected_rows, rows);
    Ok(())
}

/// Compares the table `moves` with that of a new, empty catalogue of the same kind. Only the first
/// 7 rows are read, as a damaged file may have any number.
fn check_moves(file: &Connection, contents: &Contents, faults: &mut Faults) -> FileResult<()> {
    let moves = |connection: &Connection| -> rusqlite::Result<Vec<(i64, String)>> {
        let mut statement = connection
            .prepare("SELECT id, CAST(description AS TEXT) FROM moves ORDER BY id LIMIT 7")?;
        statement.query_map([], |row| row.try_into())?.collect()
    };
    let model = Connection::open_in_memory()?;
    schema::create(&model, contents.equation(), &contents.scope)?;
    let (expected, found) = (moves(&model)?, moves(file)?);
    let ids = |moves: &[(i64, String)]| joined(moves.iter().map(|(id, _)| id), ", ");
    faults.compare("moves: ids", ids(&expected), ids(&found));
    let pairs = expected.iter().zip(&found);
    for ((id, expected), (_, found)) in pairs.filter(|(a, b)| a.0 == b.0 && a.1 != b.1) {
        let subject = format!("moves (id = {id}): description");
        faults.add(None, subject, excerpt(expected), excerpt(found));
    }
    Ok(())
}
