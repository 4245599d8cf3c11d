//! A function for scans, which reads one cell of an array. `json_extract` parses all of it first.

use rusqlite::functions::FunctionFlags;
use rusqlite::{Connection, Error, ErrorCode};

use crate::solution::array_json;

pub(super) const NAME: &str = "unitfrac_cell";

/// Makes `unitfrac_cell(multiplicities, row, column)` known. A NULL row gives 0.
pub(crate) fn register(connection: &Connection) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_DIRECTONLY;
    let outcome = connection.create_scalar_function(NAME, 3, flags, |context| {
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
