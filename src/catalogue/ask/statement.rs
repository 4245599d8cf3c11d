//! SQL together with its values.

use rusqlite::types::{FromSql, Value};
use rusqlite::{Connection, OptionalExtension, params_from_iter};

use crate::catalogue::file::describe;
use crate::runtime::joined;

/// A longer list is bound as one JSON value, since SQLite limits the number of parameters.
const LONGEST_INLINE_LIST: usize = 100;

/// Conditions are bracketed in groups of this many, since SQLite limits the depth of an expression.
const CONDITIONS_PER_GROUP: usize = 50;

/// SQL with numbered parameters.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statement {
    pub sql: String,
    pub parameters: Vec<Value>,
}

impl Statement {
    /// The first value of the first row, if there is a row.
    pub fn value<T: FromSql>(&self, connection: &Connection) -> rusqlite::Result<Option<T>> {
        let mut statement = connection.prepare_cached(&self.sql)?;
        statement.query_row(params_from_iter(&self.parameters), |row| row.get(0)).optional()
    }

    /// The same with its values written in, for people to read and run.
    pub fn spelled_out(&self) -> String {
        let mut pieces = self.sql.split('?');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
            let number: usize =
                piece[..piece.len() - rest.len()].parse().expect("`bind` numbers each ?");
            // Text parameters are digits and JSON made here, so they hold no single quote.
            text += &match &self.parameters[number - 1] {
                Value::Text(value) => format!("'{value}'"),
                value => describe(value.into()),
            };
            text += rest;
        }
        text
    }
}

/// Gathers the conditions of a WHERE, and their values.
#[derive(Debug, Default)]
pub(crate) struct Builder {
    conditions: Vec<String>,
    parameters: Vec<Value>,
}

impl Builder {
    pub fn bind(&mut self, value: impl Into<Value>) -> String {
        self.parameters.push(value.into());
        format!("?{}", self.parameters.len())
    }

    /// What goes within the brackets of an IN.
    pub fn bind_list(&mut self, values: &[u32]) -> String {
        if values.len() <= LONGEST_INLINE_LIST {
            return joined(values.iter().map(|&value| self.bind(value)), ", ");
        }
        format!("SELECT value FROM json_each({})", self.bind(format!("[{}]", joined(values, ","))))
    }

    pub fn require(&mut self, condition: impl Into<String>) {
        self.conditions.push(condition.into());
    }

    pub fn finish(self, head: &str, tail: &str) -> Statement {
        const AND: &str = "\n  AND ";
        let groups: Vec<_> =
            self.conditions.chunks(CONDITIONS_PER_GROUP).map(|group| group.join(AND)).collect();
        let conditions = match &groups[..] {
            [] => String::new(),
            [only] => format!("\nWHERE {only}"),
            _ => format!("\nWHERE ({})", groups.join(&format!("){AND}("))),
        };
        Statement { sql: format!("{head}{conditions}{tail}"), parameters: self.parameters }
    }
}
