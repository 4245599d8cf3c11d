//! Where the denominators that a filter names stand in a file's arrays, if it has any.

use std::collections::HashMap;

use rusqlite::Connection;

use crate::catalogue::sqlite::Attempt;
use crate::solve::{Copies, Filter};

/// One named denominator.
#[derive(Clone, Debug)]
pub(crate) struct NamedCell {
    pub copies: Copies,
    /// The k, row and column of each place. For any other k, no row of the file has it.
    pub places: Vec<(u32, u32, u32)>,
}

pub(crate) fn look_up(connection: &Connection, filter: &Filter) -> Attempt<Vec<NamedCell>> {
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
