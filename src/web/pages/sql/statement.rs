//! The statement that the SQL page is asked to run, and the values of its parameters.

use maud::{Markup, html};

use num_bigint::BigUint;

use crate::catalogue::Snapshot;
use crate::catalogue::own_sql::{
    BoundQuery, NamedQuery, Parameter, QUERIES, Ran, Request, RowSink,
};
use crate::parse::{Params, parse_number};
use crate::render::{command_line, quoted};
use crate::runtime::{Error, Result};
use crate::web::html::Controls;

const MAX_VALUE_BYTES: i32 = 1 << 20;

/// The parameters of the documented queries. Edited SQL may go on using them.
pub(super) fn parameter_names() -> Vec<&'static str> {
    let queries = QUERIES.iter().filter(|query| !query.is_for_the_shell());
    let mut names = Vec::from_iter(queries.flat_map(NamedQuery::parameters).map(|p| p.name));
    names.sort_unstable();
    names.dedup();
    names
}

pub(super) struct Statement {
    pub sql: String,
    /// The documented query that it is, by name or word for word.
    pub query: Option<NamedQuery>,
    /// The parameters that are filled in.
    values: Params,
}

impl Statement {
    pub fn read(params: &Params) -> Result<Self> {
        let values = params.only(&parameter_names());
        let typed = params.get("sql");
        Ok(match params.parse("query", NamedQuery::find)? {
            Some(_) if params.has("sql") => {
                return Err(Error::Invalid("give sql or the name of a query, not both".into()));
            }
            Some(query) => Self { sql: query.sql.into(), query: Some(query), values },
            None => {
                // A browser sends other line ends than it was given.
                let is_typed =
                    |query: &&NamedQuery| query.sql.trim().lines().eq(typed.trim().lines());
                Self { sql: typed.into(), query: QUERIES.iter().find(is_typed).copied(), values }
            }
        })
    }

    pub fn is_empty(&self) -> bool {
        self.sql.trim().is_empty()
    }

    /// The short address of a documented query that came as text.
    pub fn own_address(&self, params: &Params) -> Option<String> {
        let query = self.query.filter(|_| params.has("sql"))?;
        Some(Params::of("query", query.name).and(params.without(&["sql", "query"])).url("/sql"))
    }

    fn filled(&self) -> impl Iterator<Item = &'static str> {
        parameter_names().into_iter().filter(|name| self.values.has(name))
    }

    pub fn has_values(&self) -> bool {
        self.filled().next().is_some()
    }

    /// Whether `:name` stands in the statement, outside its comments.
    fn uses(&self, name: &str) -> bool {
        let code = self.sql.lines().filter_map(|line| line.split("--").next());
        let after_colons = code.flat_map(|line| line.split(':').skip(1));
        let mut names = after_colons
            .filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next());
        names.any(|used| used == name)
    }

    /// A box for each parameter that is used or filled in. That for k is left out where it has no use.
    pub fn boxes(&self, controls: Controls, names_k: bool) -> Markup {
        let documented = Vec::from_iter(self.query.iter().flat_map(NamedQuery::parameters));
        let is_documented = |name: &str| documented.iter().any(|parameter| parameter.name == name);
        let others = parameter_names().into_iter().filter(|name| !is_documented(name));
        html! {
            @for Parameter { name, meaning, default, .. } in documented.iter().filter(|p| names_k || p.name != "k" || self.values.has("k")) {
                (controls.text(name, &format!(":{name}, {meaning}"), default))
            }
            @for name in others.filter(|name| self.uses(name) || self.values.has(name)) {
                (controls.text(name, &format!(":{name}"), ""))
            }
        }
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let unused = self.filled().filter(|name| self.query.is_none() && !self.uses(name));
        unused.map(|name| format!("{name} has no effect, as the statement has no `:{name}`"))
    }

    pub fn documented(&self) -> Result<Option<BoundQuery>> {
        let arguments =
            self.filled().map(|name| format!("{name}={}", self.values.get(name).trim()));
        self.query.map(|query| query.with_arguments(&Vec::from_iter(arguments))).transpose()
    }

    pub fn run(&self, snapshot: &Snapshot, sink: &mut dyn RowSink) -> Result<Ran> {
        if let Some(query) = self.documented()? {
            return query.run(snapshot, Some(MAX_VALUE_BYTES), sink);
        }
        let request = Request { sql: &self.sql, parameters: &self.parameters()? };
        snapshot.run_sql(request, Some(MAX_VALUE_BYTES), sink)
    }

    /// The values that its own SQL uses.
    fn parameters(&self) -> Result<Vec<(String, BigUint)>> {
        let mut parameters = Vec::new();
        for name in self.filled().filter(|name| self.uses(name)) {
            parameters
                .extend(self.values.parse(name, parse_number)?.map(|value| (name.into(), value)));
        }
        Ok(parameters)
    }

    /// The command that writes its whole result as CSV.
    pub fn command(&self, snapshot: &Snapshot) -> Result<String> {
        let (command, mut arguments) = match self.documented()? {
            Some(query) => ("query", query.arguments()),
            None => {
                let (sql, parameters) = (&self.sql.replace("\r\n", "\n"), &self.parameters()?);
                (
                    "sql",
                    vec![quoted(&snapshot.with_values_written_in(Request { sql, parameters })?)],
                )
            }
        };
        arguments.push("--format csv".into());
        Ok(command_line(command, &arguments, Some(snapshot.path())))
    }
}
