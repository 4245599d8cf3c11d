//! SQL together with its values.

use rusqlite::types::Value;

use crate::catalogue::file::stored_values::describe;

/// SQL with numbered parameters.
#[derive(Clone, Debug, Default)]
pub(in crate::catalogue) struct Statement {
    pub sql: String,
    pub parameters: Vec<Value>,
}

impl Statement {
    /// The same with its values written in, for people to read and run.
    pub fn spelled_out(&self) -> String {
        let mut pieces = self.sql.split('?');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
            let number = piece[..piece.len() - rest.len()].parse::<usize>().unwrap_or(0);
            // Text parameters are digits and JSON made here, so they hold no quote.
            text += &match self.parameters.get(number.wrapping_sub(1)) {
                Some(Value::Text(value)) => format!("'{value}'"),
                Some(value) => describe(value.into()),
                None => String::new(),
            };
            text += rest;
        }
        text
    }
}
