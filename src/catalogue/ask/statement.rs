//! Assembles SQL with numbered parameters. `select.rs` and `conditions.rs` add conditions and
//! values to a `Builder`, and get a `Statement` that can be run or shown to the user.

use rusqlite::types::{FromSql, Value};
use rusqlite::{Connection, OptionalExtension, params_from_iter};

use crate::catalogue::file::describe;
use crate::runtime::joined;

/// A longer list is bound as one JSON value, since SQLite limits the number of parameters.
const LONGEST_INLINE_LIST: usize = 100;

/// Conditions are bracketed in groups of this many, since SQLite limits the depth of an expression.
const CONDITIONS_PER_GROUP: usize = 50;

/// SQL text, with the values of its parameters `?1`, `?2` and so on.
#[derive(Clone, Debug, Default)]
pub(super) struct Statement {
    pub sql: String,
    pub parameters: Vec<Value>,
}

impl Statement {
    /// Runs the statement, and returns the first column of its first row, if it has a row.
    pub fn value<T: FromSql>(&self, connection: &Connection) -> rusqlite::Result<Option<T>> {
        let mut statement = connection.prepare_cached(&self.sql)?;
        statement.query_row(params_from_iter(&self.parameters), |row| row.get(0)).optional()
    }

    /// The SQL with each parameter replaced by its value, for people to read and run.
    pub fn with_values_inlined(&self) -> String {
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
pub(super) struct Builder {
    conditions: Vec<String>,
    parameters: Vec<Value>,
}

impl Builder {
    /// Adds a parameter, and returns its placeholder, such as `?3`.
    pub fn bind(&mut self, value: impl Into<Value>) -> String {
        self.parameters.push(value.into());
        format!("?{}", self.parameters.len())
    }

    /// Binds a list, and returns the SQL that goes between the brackets of `IN (...)`.
    pub fn bind_list(&mut self, values: &[u32]) -> String {
        if values.len() <= LONGEST_INLINE_LIST {
            return joined(values.iter().map(|&value| self.bind(value)), ", ");
        }
        format!("SELECT value FROM json_each({})", self.bind(format!("[{}]", joined(values, ","))))
    }

    pub fn require(&mut self, condition: impl Into<String>) {
        self.conditions.push(condition.into());
    }

    /// Joins the conditions by AND into a WHERE clause, between `head` and `tail`.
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
