//! `/sql`: runs one read-only statement on the catalogue, within limits on time, rows and memory.
//! The statement is the user's own (the field `sql`), or one of the documented queries that ship
//! with the program (`query`). Other fields give values to its `:name` parameters. [`Statement`] is
//! what was asked, and [`FirstRows`] collects as much of the result as a page can show.

use std::time::Duration;

use axum::http::StatusCode;
use maud::{Markup, html};
use num_bigint::BigUint;

use crate::catalogue::Snapshot;
use crate::catalogue::file::{Contents, tables, views};
use crate::catalogue::user_sql::{
    BoundQuery, Caveat, Datum, NamedQuery, Parameter, QUERIES, Request, RowSink, RunStats,
};
use crate::family::{Advised, Equation, Move, Refusal};
use crate::parse::{Choice, Params, parse_number};
use crate::render::sql_results::{RowFormat, datum_text, row_writer};
use crate::render::{UserCommand, command_line, quoted};
use crate::runtime::{Error, Result, counted, joined, printable};
use crate::web::html::{
    Controls, Page, alert, answer_or_refusal, downloads, notes, partial, scrolling, verdict,
};
use crate::web::request::{Visit, move_url, read_k};

const TIME_LIMIT: Duration = Duration::from_secs(5);
const MAX_VALUE_BYTES: i32 = 1 << 20;

const PLACEHOLDER: &str = "select id, equation from equations where n <= 4 limit 100";

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    let statement = Statement::read(&visit.params);
    let snapshot = visit.snapshot();
    let contents = snapshot.as_ref().ok().map(|snapshot| &snapshot.contents);
    let sidebar = sidebar(contents);
    let names_k = contents.is_none_or(Contents::names_k);
    let (sql, boxes) = match &statement {
        Ok(statement) => (statement.sql.clone(), statement.boxes(Controls(&visit.params), names_k)),
        Err(_) => (visit.params.get("sql").to_owned(), html! {}),
    };
    let (status, result) = match (statement, snapshot) {
        _ if visit.is_cross_site => {
            let why = "This request came from another site, so nothing was run. Read the SQL, then press Run.";
            (StatusCode::FORBIDDEN, alert(why))
        }
        (Ok(statement), _) if let Some(url) = statement.short_url(&visit.params) => {
            return Ok(Page::Redirect(url));
        }
        (Ok(statement), _) if statement.is_empty() && visit.params.without(&["sql"]).is_empty() => {
            (StatusCode::OK, html! {})
        }
        (Ok(statement), Ok(mut snapshot)) => {
            match answer(visit, &statement, &mut snapshot).transpose() {
                // The query ran out of time, so offer the command that has no such limit.
                Some(Err(refusal @ Refusal { error: Error::Limit(_), .. }))
                    if snapshot.watch.check().is_err() =>
                {
                    let (status, notice) = answer_or_refusal(visit, Err(refusal));
                    (status, html! { (notice) (terminal_command(&statement, &snapshot)) })
                }
                Some(result) => answer_or_refusal(visit, result),
                None => return Ok(Page::Sent),
            }
        }
        (Err(error), _) | (_, Err(error)) => answer_or_refusal(visit, Err(error.into())),
    };
    let sql = if sql.is_empty() { PLACEHOLDER } else { &sql };
    let body = html! {
        h1 { "SQL" }
        div.workbench {
            div {
                form action="/sql" {
                    label { "One read-only statement" textarea name="sql" rows=(sql.lines().count().clamp(4, 14) + 1) spellcheck="false" { "\n" (sql) } }
                    div.parameters { (boxes) button { "Run" } }
                }
                (result)
            }
            aside { (sidebar) }
        }
    };
    Ok(Page::new("SQL", "/sql", body).with_status(status))
}

/// The tables and columns about the tree. A file with no tree has them only so that the same SQL
/// runs on it, and its schema is shown without them.
const TREE_ONLY_NAMES: [&str; 8] =
    ["moves", "parent_id", "move_id", "is_trivial", "trivial_count", "depth", "a", "b"];

/// Draws the schema and the documented queries. `contents` is `None` if the file is unreadable.
fn sidebar(contents: Option<&Contents>) -> Markup {
    let suits = |query: &&NamedQuery| {
        !query.is_for_the_shell() && contents.is_none_or(|file| query.check_suits(file).is_ok())
    };
    html! {
        @if let Some(contents) = contents {
            @let has_use = |name: &str| {
                (name != "k" || contents.names_k()) && !(contents.equation().is_plain() && TREE_ONLY_NAMES.contains(&name))
            };
            h2 { "Schema" }
            dl.schema {
                @for (name, columns) in tables(contents.format).rev().chain(views(contents.format)).filter(|(name, _)| has_use(name)) {
                    dt { (name) } dd { (joined(columns.iter().filter(|column| has_use(column)), ", ")) }
                }
            }
            p.aside { "Besides SQLite's functions there are " code { "gcd" } " and " code { "lcm" } ", of two values or of a column." }
        }
        h2 { "Documented queries" }
        ul.examples {
            @for query in QUERIES.iter().filter(suits) {
                li { a href={ "/sql?query=" (query.name) } { (query.title().trim_end_matches('.')) } }
            }
        }
    }
}

/// Runs the statement and draws its result, or returns `None` if that was sent as a download.
fn answer(
    visit: &mut Visit,
    statement: &Statement,
    snapshot: &mut Snapshot,
) -> Advised<Option<Markup>> {
    visit.params.check_names(&[&["sql", "query", "format"], &parameter_names()])?;
    if statement.is_empty() {
        return Err(Error::Invalid("write a statement, or choose a documented query".into()).into());
    }
    let _permit = visit.site.sql.enter()?;
    let caveat = caveat(visit, statement, snapshot)?;
    let defaults = statement.documented()?.map(|q| q.defaults_note(snapshot)).transpose()?;
    snapshot.set_watch(visit.watch.with_time_limit(TIME_LIMIT))?;
    if let Some(format) = visit.params.choice::<RowFormat>("format")? {
        downloads::send(visit, "result", format, |out| {
            let mut writer = row_writer(out, format);
            run(statement, snapshot, &mut *writer)?;
            Ok(writer.finish()?)
        })?;
        return Ok(None);
    }
    let mut rows = FirstRows::default();
    let hint = run(statement, snapshot, &mut rows)?;
    let (contents, count) = (&snapshot.contents, counted(rows.rows.len(), "row"));
    Ok(Some(html! {
        (notes(&Vec::from_iter(statement.notes().chain(defaults.flatten()).chain(hint))))
        @if rows.is_cut {
            p.notice.partial {
                "The result was cut: only its first " (count) " are shown. A download has more, but it breaks off after "
                (TIME_LIMIT.as_secs()) " seconds."
            }
            (terminal_command(statement, snapshot))
        } @else {
            p { (count) ", from a file that holds " (contents.summary()) "." }
        }
        (caveat)
        (downloads::links("the result", &visit.params, "/sql", RowFormat::all()))
        (scrolling("Result", rows.table(contents.equation(), visit.params.get("k"))))
    }))
}

/// Shows the command that gives the whole result, for when a limit of this page has cut it short.
fn terminal_command(statement: &Statement, snapshot: &Snapshot) -> Markup {
    html! {
        @if let Ok(command) = statement.command(snapshot) {
            p { "In a terminal, this gives every row, with no limit on time:" }
            pre.command { (command) }
        }
    }
}

/// Draws a notice of what keeps the result from being about exactly the solutions asked for.
///
/// A documented query is refused if the file lacks a value that was typed; if only its defaults
/// fall short, it runs with a warning. Other SQL gets a note if the file has linking ancestors:
/// rows outside its scope, kept so that every parent exists.
fn caveat(visit: &mut Visit, statement: &Statement, snapshot: &Snapshot) -> Advised<Markup> {
    let contents = &snapshot.contents;
    let Some(query) = statement.documented()? else {
        let linking = contents.linking_ancestors();
        let needs_note = linking > 0 && !statement.sql.to_lowercase().contains("is_distinct");
        let linking = counted(linking, "linking ancestor");
        let note = format!("the file also has {linking}; `where is_distinct` leaves them out");
        return Ok(notes(&Vec::from_iter(needs_note.then_some(note))));
    };
    let filter = query.filter(snapshot).ok().zip(statement.query);
    visit.asked = filter.and_then(|(filter, named)| UserCommand::of_query(named.name, filter));
    Ok(match query.caveat(snapshot) {
        Ok(Caveat::None) => html! {},
        Ok(Caveat::Partial(verdict)) => partial(visit, &verdict, &[]),
        Ok(Caveat::Coverage(coverage)) => verdict(visit, &coverage, snapshot),
        Err(Refusal { error: Error::NotCovered(why), remedies }) if !statement.has_values() => {
            partial(visit, &format!("partial: {why}"), &remedies)
        }
        Err(refusal) => return Err(refusal),
    })
}

/// Runs the statement into `sink`. Returns a hint if it was slow and an index would make it quick.
fn run(
    statement: &Statement,
    snapshot: &Snapshot,
    sink: &mut dyn RowSink,
) -> Result<Option<String>> {
    let outcome = statement.run(snapshot, sink);
    let index = command_line("index", &[], Some(snapshot.path()));
    let was_slow = matches!(outcome, Ok(RunStats { was_slow: true, .. }) | Err(Error::Interrupted));
    let hint = (was_slow && snapshot.would_gain_from_index(&statement.sql))
        .then(|| format!("`{index}` makes such SQL quick, at the price of a larger file"));
    match outcome {
        Ok(_) => Ok(hint),
        Err(Error::Interrupted) => Err(Error::Limit(format!(
            "the query was stopped at the time limit of {} seconds{}",
            TIME_LIMIT.as_secs(),
            hint.map(|hint| format!("; {hint}")).unwrap_or_default()
        ))),
        Err(other) => Err(other),
    }
}

/// Lists the parameters of the documented queries. Edited SQL may go on using them.
fn parameter_names() -> Vec<&'static str> {
    let queries = QUERIES.iter().filter(|query| !query.is_for_the_shell());
    let mut names = Vec::from_iter(queries.flat_map(NamedQuery::parameters).map(|p| p.name));
    names.sort_unstable();
    names.dedup();
    names
}

/// The SQL that a request asks to run, with the values for its parameters.
struct Statement {
    sql: String,
    /// The documented query that this is, whether it was named or typed word for word.
    query: Option<NamedQuery>,
    /// The request's fields that are parameters.
    values: Params,
}

impl Statement {
    fn read(params: &Params) -> Result<Self> {
        let values = params.only(&parameter_names());
        let typed = params.get("sql");
        Ok(match params.parse("query", NamedQuery::find)? {
            Some(_) if params.has("sql") => {
                return Err(Error::Invalid("give sql or the name of a query, not both".into()));
            }
            Some(query) => Self { sql: query.sql.into(), query: Some(query), values },
            None => {
                // Compare line by line, as a browser turns "\n" into "\r\n".
                let is_typed = |q: &&NamedQuery| q.sql.trim().lines().eq(typed.trim().lines());
                Self { sql: typed.into(), query: QUERIES.iter().find(is_typed).copied(), values }
            }
        })
    }

    fn is_empty(&self) -> bool {
        self.sql.trim().is_empty()
    }

    /// Returns the short address, `/sql?query=…`, of a documented query that came as text.
    fn short_url(&self, params: &Params) -> Option<String> {
        let query = self.query.filter(|_| params.has("sql"))?;
        Some(Params::of("query", query.name).and(params.without(&["sql", "query"])).url("/sql"))
    }

    fn filled_names(&self) -> impl Iterator<Item = &'static str> {
        parameter_names().into_iter().filter(|name| self.values.has(name))
    }

    fn has_values(&self) -> bool {
        self.filled_names().next().is_some()
    }

    /// Whether `:name` stands in the statement, outside its comments.
    fn uses(&self, name: &str) -> bool {
        let code = self.sql.lines().filter_map(|line| line.split("--").next());
        let after_colons = code.flat_map(|line| line.split(':').skip(1));
        let ends_name = |c: char| !c.is_alphanumeric() && c != '_';
        after_colons.filter_map(|rest| rest.split(ends_name).next()).any(|used| used == name)
    }

    /// Draws a box for each parameter that is used or filled in. A documented query's empty box for
    /// k is left out unless `names_k`, which says that the family has more than one k.
    fn boxes(&self, controls: Controls, names_k: bool) -> Markup {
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

    fn notes(&self) -> impl Iterator<Item = String> {
        let unused = self.filled_names().filter(|name| self.query.is_none() && !self.uses(name));
        unused.map(|name| format!("{name} has no effect, as the statement has no `:{name}`"))
    }

    /// Binds the documented query to the values, or returns `None` if the SQL is the user's own.
    fn documented(&self) -> Result<Option<BoundQuery>> {
        let arguments = self.filled_names().map(|p| format!("{p}={}", self.values.get(p).trim()));
        self.query.map(|query| query.with_arguments(&Vec::from_iter(arguments))).transpose()
    }

    fn run(&self, snapshot: &Snapshot, sink: &mut dyn RowSink) -> Result<RunStats> {
        if let Some(query) = self.documented()? {
            return query.run(snapshot, Some(MAX_VALUE_BYTES), sink);
        }
        let request = Request { sql: &self.sql, parameters: &self.parameters()? };
        snapshot.run_sql(request, Some(MAX_VALUE_BYTES), sink)
    }

    /// Parses the values of the parameters that the user's own SQL uses.
    fn parameters(&self) -> Result<Vec<(String, BigUint)>> {
        let mut parameters = Vec::new();
        for name in self.filled_names().filter(|name| self.uses(name)) {
            let value = self.values.parse(name, parse_number)?;
            parameters.extend(value.map(|value| (name.into(), value)));
        }
        Ok(parameters)
    }

    /// Returns the command line that writes the statement's whole result as CSV.
    fn command(&self, snapshot: &Snapshot) -> Result<String> {
        let (command, mut arguments) = match self.documented()? {
            Some(query) => ("query", query.arguments()),
            None => {
                let (sql, parameters) = (&self.sql.replace("\r\n", "\n"), &self.parameters()?);
                let sql = snapshot.with_values_written_in(Request { sql, parameters })?;
                ("sql", vec![quoted(&sql)])
            }
        };
        arguments.push("--format csv".into());
        Ok(command_line(command, &arguments, Some(snapshot.path())))
    }
}

const MAX_ROWS: usize = 1_000;
const MAX_BYTES: usize = 4 << 20;

/// The least that a value counts towards [`MAX_BYTES`], so that empty ones cannot flood a page.
const LEAST_VALUE_BYTES: usize = 24;

struct Value {
    text: String,
    is_text: bool,
}

/// Collects a result's rows up to [`MAX_ROWS`] and [`MAX_BYTES`], and sets `is_cut` if it has more.
#[derive(Default)]
struct FirstRows {
    columns: Vec<String>,
    rows: Vec<Vec<Value>>,
    bytes: usize,
    is_cut: bool,
}

impl RowSink for FirstRows {
    fn start(&mut self, columns: &[String]) -> Result<()> {
        self.columns = columns.to_vec();
        Ok(())
    }

    fn row(&mut self, values: &[Datum]) -> Result<bool> {
        let mut row = Vec::new();
        for &value in values {
            let text = datum_text(value);
            self.bytes += text.len().max(LEAST_VALUE_BYTES);
            self.is_cut = self.rows.len() == MAX_ROWS || self.bytes > MAX_BYTES;
            if self.is_cut {
                return Ok(false);
            }
            row.push(Value { text, is_text: matches!(value, Datum::Text(_)) });
        }
        self.rows.push(row);
        Ok(true)
    }
}

impl FirstRows {
    /// Draws the rows. A `move_id` links to its move, for the row's `k` or else for `default_k`.
    fn table(&self, equation: Equation, default_k: &str) -> Markup {
        let position = |name: &str| self.columns.iter().position(|column| column == name);
        let (move_column, k_column) = (position("move_id"), position("k"));
        let link = |row: &[Value], column: usize| {
            let is_move = Some(column) == move_column && !equation.is_plain();
            let by = row[column].text.parse().ok().filter(|_| is_move)?;
            let by = Move::of_any_family(by).ok()?;
            let k = k_column.map_or(default_k, |column| &row[column].text);
            Some(match read_k(k, &equation.family) {
                Ok(k) => move_url(k, by),
                Err(_) => format!("/moves#move-{by}"),
            })
        };
        let is_text = |column: usize| self.rows.first().is_some_and(|row| row[column].is_text);
        html! {
            table.data {
                thead { tr { @for (index, name) in self.columns.iter().enumerate() { th.text[is_text(index)] { (printable(name)) } } } }
                tbody {
                    @for row in &self.rows {
                        tr { @for (column, value) in row.iter().enumerate() {
                            td.text[value.is_text] { @match link(row, column) {
                                Some(url) => a href=(url) { (value.text) },
                                None => (printable(&value.text)),
                            } }
                        } }
                    }
                }
            }
        }
    }
}
