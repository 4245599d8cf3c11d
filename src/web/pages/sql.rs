//! People's own SQL, within limits on time, rows and memory.

use std::time::Duration;

use axum::http::StatusCode;
use maud::{Markup, html};

use crate::catalogue::file::schema::{TABLES, VIEWS};
use crate::catalogue::own_sql::documented::{NamedQuery, QUERIES};
use crate::catalogue::own_sql::read_only::{Datum, Request, RowSink};
use crate::progress::Watch;
use crate::render::sql_results::datum_text;
use crate::text::{counted, printable};
use crate::web::Site;
use crate::web::frame::{Page, alert, outcome, prose, scrolling};
use crate::web::params::Params;
use crate::{Error, Result};

const TIME_LIMIT: Duration = Duration::from_secs(5);
const MAX_ROWS: usize = 1_000;
const MAX_VALUE_BYTES: i32 = 1 << 20;
const MAX_RESULT_BYTES: usize = 4 << 20;

const PLACEHOLDER: &str = "select id, equation from equations where k = 3 and n = 4";

/// `is_foreign` says that another site caused the request. Its SQL is then shown and not run.
pub(in crate::web) fn page(site: &Site, params: &Params, is_foreign: bool) -> Result<Page> {
    let example = params.parse("query", NamedQuery::find)?;
    let sql = example.map_or(params.get("sql"), |query| query.sql);
    let (status, result) = if is_foreign {
        (
            StatusCode::FORBIDDEN,
            alert(
                "This request came from another site, so nothing was run. Read the SQL, then press Run.",
            ),
        )
    } else if sql.trim().is_empty() {
        (StatusCode::OK, html! {})
    } else {
        outcome(run(site, sql))
    };
    let sql = if sql.is_empty() { PLACEHOLDER } else { sql };
    let body = html! {
        h1 { "SQL" }
        div.workbench {
            div {
                form action="/sql" {
                    label { "One read-only statement" textarea name="sql" rows=(sql.lines().count().clamp(6, 22) + 1) spellcheck="false" { "\n" (sql) } }
                    button { "Run" }
                }
                (result)
            }
            aside { (reference()) }
        }
    };
    Ok(Page::new("SQL", "/sql", body).with_status(status))
}

fn reference() -> Markup {
    html! {
        h2 { "Schema" }
        dl.schema { @for (name, columns) in TABLES.iter().rev().chain(&VIEWS) { dt { (name) } dd { (columns.join(", ")) } } }
        h2 { "Examples" }
        ul.examples {
            @for query in QUERIES.iter().filter(|query| !query.is_for_the_shell()) {
                li { a href={ "/sql?query=" (query.name) } { (query.title().trim_end_matches('.')) } }
            }
        }
    }
}

#[derive(Default)]
struct Collected {
    columns: Vec<String>,
    rows: Vec<Vec<(String, bool)>>,
    bytes: usize,
    is_cut: bool,
}

impl RowSink for Collected {
    fn start(&mut self, columns: &[String]) -> Result<()> {
        self.columns = columns.to_vec();
        Ok(())
    }

    fn row(&mut self, values: &[Datum]) -> Result<bool> {
        let mut row = Vec::new();
        for &value in values {
            let text = datum_text(value);
            self.bytes += text.len() + size_of::<String>();
            self.is_cut = self.rows.len() == MAX_ROWS || self.bytes > MAX_RESULT_BYTES;
            if self.is_cut {
                return Ok(false);
            }
            row.push((text, matches!(value, Datum::Text(_))));
        }
        self.rows.push(row);
        Ok(true)
    }
}

fn run(site: &Site, sql: &str) -> Result<Markup> {
    let _place = site.sql.enter()?;
    let mut snapshot = site.catalogue.snapshot()?;
    snapshot.set_watch(Watch::default().within(TIME_LIMIT))?;
    let mut result = Collected::default();
    snapshot.run_sql(Request { sql, parameters: &[] }, Some(MAX_VALUE_BYTES), &mut result).map_err(|error| match error {
        Error::Interrupted => Error::Limit(format!(
            "the query was stopped at the time limit of {} seconds; `unitfrac sql` has no limit",
            TIME_LIMIT.as_secs()
        )),
        other => other,
    })?;
    let rows = counted(result.rows.len(), "row");
    let is_text = |column: usize| result.rows.first().is_some_and(|row| row[column].1);
    let table = html! {
        table.data {
            thead { tr { @for (index, name) in result.columns.iter().enumerate() { th.text[is_text(index)] { (printable(name)) } } } }
            tbody {
                @for row in &result.rows {
                    tr { @for (text, is_text) in row { td.text[*is_text] { (printable(text)) } } }
                }
            }
        }
    };
    Ok(html! {
        @if result.is_cut {
            p.notice.partial { (prose(&format!("The result was cut: only its first {rows} are shown. `unitfrac sql` gives them all."))) }
        } @else {
            p { (rows) ", from a file that holds " (snapshot.contents.summary()) "." }
        }
        (scrolling("Result", table))
    })
}
