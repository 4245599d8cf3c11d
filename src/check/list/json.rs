//! Reads JSON records for `walk`: objects that hold one solution, such as `{"x1": 2, "x2": 2}`, or
//! a whole table as pandas writes one. Members are treated as the columns of a table, and their
//! values stay text, so that no number is rounded.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::check::cells::check_cell_count;
use crate::check::reader::{Reader, within};
use crate::check::safety_net::Skipped;
use crate::check::table::{Columns, SOLUTION_NAMES};
use crate::family::Advised;
use crate::parse::{Claims, MAX_NESTING, Reading, too_deep};
use crate::runtime::{Result, excerpt};

/// An object's members in order, with names in lower case and duplicates kept.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((name, value)) = map.next_entry::<String, _>()? {
            self.0.push((name.to_lowercase(), value));
        }
        Ok(self)
    }
}

/// Whether an object with these (name, value) members is a record, and not a container of them.
pub(super) fn is_record<'a>(members: impl Iterator<Item = (&'a str, &'a str)> + Clone) -> bool {
    if members.clone().any(|(name, value)| name == "solutions" && value.starts_with(['[', '{'])) {
        return false;
    }
    let mut names = Vec::new();
    for (name, value) in members {
        let name = name.to_lowercase();
        let inside = value.get(1..).unwrap_or_default().trim_start();
        // "denominators": [[2, 2], [3, 3, 3]] holds many solutions, and so makes no record.
        let is_nested = value.starts_with('[') && inside.starts_with(['[', '{']);
        // But "multiplicities" is one solution though nested, and "columns" marks a pandas table.
        if name == "multiplicities"
            || name == "columns"
            || (SOLUTION_NAMES.contains(&name.as_str()) && !is_nested)
        {
            return true;
        }
        // Keys that are numbers name no columns: {"2": 1, "4": 2} is 1/2 + 2/4.
        if name.starts_with(char::is_alphabetic)
            && (!value.starts_with(['[', '{']) || is_pandas_column(value))
        {
            names.push(name);
        }
    }
    !names.is_empty() && Columns::new(names).locates_a_solution()
}

/// Whether a value is a column as pandas writes one: an object keyed by row, from `"0"`.
fn is_pandas_column(value: &str) -> bool {
    value.strip_prefix('{').is_some_and(|inside| inside.trim_start().starts_with("\"0\""))
}

/// Checks and reports each solution in `text`, a record or a pandas table. `has_more` says that
/// more solutions follow on the line, and `stated` is what the labels around it say.
pub(super) fn read_record(
    reader: &mut Reader,
    line: u64,
    has_more: bool,
    text: &str,
    stated: Claims,
) -> Result<()> {
    check_cell_count(text.bytes().filter(|&byte| byte == b',').count() + 1, line)?;
    let mut skipped = Vec::new();
    let table =
        serde_json::from_str(text).and_then(|Members(members)| as_table(members, &mut skipped));
    let Table { names, rows } = match table {
        Ok(table) => table,
        Err(why) => return reader.refuse(line, format!("cannot read the record as JSON: {why}")),
    };
    let columns = Columns::new(names);
    for (index, row) in rows.iter().enumerate() {
        let members = columns.names.iter().zip(row.iter().copied());
        let reading = read_row(reader, &columns, row, stated)
            .and_then(|reading| check_relatives(reader, members, 0).map(|()| reading));
        reader.report(line, has_more || index + 1 < rows.len(), reading)?;
        let unread = columns.others.iter().map(|&at| row[at]);
        skipped.extend(unread.filter(|value| !is_checked_relative(value)));
    }
    skipped.into_iter().try_for_each(|value| reader.pass_over(line, Skipped::Cell, &cell(value)))
}

/// Whether `value` holds only *relatives*: nested records with a member such as `denominators`.
/// [`check_relatives`] checks those, so they are not skipped.
fn is_checked_relative(value: &RawValue) -> bool {
    let is_solution = |(name, _): &(String, _)| SOLUTION_NAMES.contains(&name.as_str());
    let names_one = |Members(members)| members.iter().any(is_solution);
    items_of(value).into_iter().all(|item| serde_json::from_str(item.get()).is_ok_and(names_one))
}

type Row<'a> = [&'a RawValue];

struct Table<'a> {
    names: Vec<String>,
    rows: Vec<Vec<&'a RawValue>>,
}

/// Arranges an object as a table: from pandas' `columns` and `data`, from pandas' columns keyed by
/// row, or else as a single row. Members that are no part of the table go to `skipped`.
fn as_table<'a>(
    members: Vec<(String, &'a RawValue)>,
    skipped: &mut Vec<&'a RawValue>,
) -> serde_json::Result<Table<'a>> {
    let member =
        |wanted| members.iter().find(|(name, _)| name == wanted).map(|(_, value)| value.get());
    if let (Some(names), Some(rows)) = (member("columns"), member("data")) {
        let is_other = |name: &str| !["columns", "data", "index"].contains(&name);
        skipped.extend(members.iter().filter(|(name, _)| is_other(name)).map(|&(_, value)| value));
        let names: Vec<&RawValue> = serde_json::from_str(names)?;
        let names: Vec<_> = names.into_iter().map(|name| cell(name).to_lowercase()).collect();
        let rows: Vec<Vec<_>> = serde_json::from_str(rows)?;
        let is_even = rows.iter().all(|row| row.len() == names.len());
        return if is_even { Ok(Table { names, rows }) } else { Err(uneven()) };
    }
    let (names, values): (Vec<_>, Vec<_>) = members.into_iter().unzip();
    if values.is_empty() || !values.iter().all(|value| is_pandas_column(value.get())) {
        return Ok(Table { names, rows: vec![values] });
    }
    let columns =
        values.iter().map(|value| serde_json::from_str(value.get()).map(|Members(cells)| cells));
    let columns = columns.collect::<serde_json::Result<Vec<_>>>()?;
    let is_aligned = |column: &Vec<(String, _)>| {
        column.iter().map(|cell| &cell.0).eq(columns[0].iter().map(|cell| &cell.0))
    };
    if !columns.iter().all(is_aligned) {
        return Err(uneven());
    }
    let row = |index: usize| columns.iter().map(|column| column[index].1).collect();
    Ok(Table { names, rows: (0..columns[0].len()).map(row).collect() })
}

/// Returns the items of an array, or any other value alone.
fn items_of(value: &RawValue) -> Vec<&RawValue> {
    serde_json::from_str(value.get()).unwrap_or_else(|_| vec![value])
}

fn uneven() -> serde_json::Error {
    serde::de::Error::custom("the columns differ in their rows")
}

/// Returns the text of a value, with a string unquoted.
fn cell(value: &RawValue) -> Cow<'_, str> {
    let text = value.get();
    let string = text.starts_with('"').then(|| serde_json::from_str::<String>(text).ok());
    string.flatten().map_or(text.into(), Cow::from)
}

fn read_row(reader: &Reader, columns: &Columns, row: &Row, stated: Claims) -> Advised<Reading> {
    let cells: Vec<_> = row.iter().map(|value| cell(value)).collect();
    columns.read(reader, &Vec::from_iter(cells.iter().map(|cell| cell.trim())), stated)
}

/// Checks the records within a record, such as the parent and the children that `show` writes.
fn check_relatives<'a>(
    reader: &Reader,
    members: impl Iterator<Item = (&'a String, &'a RawValue)>,
    depth: usize,
) -> Advised<()> {
    for (name, value) in members.filter(|(_, value)| value.get().contains('{')) {
        if depth > MAX_NESTING {
            return Err(too_deep().into());
        }
        for item in items_of(value) {
            let Ok(Members(members)) = serde_json::from_str(item.get()) else { continue };
            let (names, row): (Vec<_>, Vec<_>) = members.into_iter().unzip();
            let is_solution = names.iter().any(|name| SOLUTION_NAMES.contains(&name.as_str()));
            let reading = is_solution
                .then(|| read_row(reader, &Columns::new(names.clone()), &row, Claims::default()));
            reading
                .transpose()
                .and_then(|_| check_relatives(reader, names.iter().zip(row), depth + 1))
                .map_err(|refusal| within(&format!("in its {}", excerpt(name)), refusal))?;
        }
    }
    Ok(())
}
