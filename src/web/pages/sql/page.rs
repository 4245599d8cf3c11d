//! People's own SQL and the documented queries, within limits on time, rows and memory.

use std::time::Duration;

use axum::http::StatusCode;
use maud::{Markup, html};

use super::rows::FirstRows;
use super::statement::{Statement, parameter_names};
use crate::catalogue::Snapshot;
use crate::catalogue::file::{Contents, tables, views};
use crate::catalogue::own_sql::{Caveat, NamedQuery, QUERIES, Ran, RowSink};
use crate::family::{Advised, Refusal};
use crate::parse::Choice;
use crate::render::sql_results::{RowFormat, row_writer};
use crate::render::{Asked, command_line};
use crate::runtime::{Error, Result, counted, joined};
use crate::web::html::{
    Controls, Page, alert, downloads, notes, outcome, partial, scrolling, verdict,
};
use crate::web::request::Visit;

const TIME_LIMIT: Duration = Duration::from_secs(5);

const PLACEHOLDER: &str = "select id, equation from equations where n <= 4 limit 100";

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    let statement = Statement::read(&visit.params);
    let snapshot = visit.snapshot();
    let contents = snapshot.as_ref().ok().map(|snapshot| &snapshot.contents);
    let (reference, names_k) = (reference(contents), contents.is_none_or(Contents::names_k));
    let (sql, boxes) = match &statement {
        Ok(statement) => (statement.sql.clone(), statement.boxes(Controls(&visit.params), names_k)),
        Err(_) => (visit.params.get("sql").to_owned(), html! {}),
    };
    let (status, result) = match (statement, snapshot) {
        _ if visit.is_cross_site => {
            let why = "This request came from another site, so nothing was run. Read the SQL, then press Run.";
            (StatusCode::FORBIDDEN, alert(why))
        }
        (Ok(statement), _) if let Some(url) = statement.own_address(&visit.params) => {
            return Ok(Page::Moved(url));
        }
        (Ok(statement), _) if statement.is_empty() && visit.params.without(&["sql"]).is_empty() => {
            (StatusCode::OK, html! {})
        }
        (Ok(statement), Ok(mut snapshot)) => {
            match answer(visit, &statement, &mut snapshot).transpose() {
                Some(Err(refusal @ Refusal { error: Error::Limit(_), .. }))
                    if snapshot.watch.check().is_err() =>
                {
                    let (status, notice) = outcome(visit, Err(refusal));
                    (status, html! { (notice) (in_a_terminal(&statement, &snapshot)) })
                }
                Some(result) => outcome(visit, result),
                None => return Ok(Page::Sent),
            }
        }
        (Err(error), _) | (_, Err(error)) => outcome(visit, Err(error.into())),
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
            aside { (reference) }
        }
    };
    Ok(Page::new("SQL", "/sql", body).with_status(status))
}

/// What a plain file has only so that SQL carries over.
const OF_THE_TREE: [&str; 8] =
    ["moves", "parent_id", "move_id", "is_trivial", "trivial_count", "depth", "a", "b"];

/// There are no `contents` if the file cannot be read just now.
fn reference(contents: Option<&Contents>) -> Markup {
    let suits = |query: &&NamedQuery| {
        !query.is_for_the_shell() && contents.is_none_or(|file| query.check_suits(file).is_ok())
    };
    html! {
        @if let Some(contents) = contents {
            @let has_use = |name: &str| {
                (name != "k" || contents.names_k()) && !(contents.sums().is_plain() && OF_THE_TREE.contains(&name))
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

/// The result as part of the page, or `None` if it went as a download.
fn answer(
    visit: &mut Visit,
    statement: &Statement,
    snapshot: &mut Snapshot,
) -> Advised<Option<Markup>> {
    visit.params.allow(&[&["sql", "query", "format"], &parameter_names()])?;
    if statement.is_empty() {
        return Err(Error::Invalid("write a statement, or choose a documented query".into()).into());
    }
    let _place = visit.site.sql.enter()?;
    let caveat = caveat(visit, statement, snapshot)?;
    let defaults =
        statement.documented()?.map(|query| query.defaults_note(snapshot)).transpose()?;
    snapshot.set_watch(visit.watch.within(TIME_LIMIT))?;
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
    let (contents, count) = (&snapshot.contents, counted(rows.count(), "row"));
    Ok(Some(html! {
        (notes(&Vec::from_iter(statement.notes().chain(defaults.flatten()).chain(hint))))
        @if rows.is_cut {
            p.notice.partial {
                "The result was cut: only its first " (count) " are shown. A download has more, but it breaks off after "
                (TIME_LIMIT.as_secs()) " seconds."
            }
            (in_a_terminal(statement, snapshot))
        } @else {
            p { (count) ", from a file that holds " (contents.summary()) "." }
        }
        (caveat)
        (downloads::links("the result", &visit.params, "/sql", RowFormat::all()))
        (scrolling("Result", rows.table(contents.sums(), visit.params.get("k"))))
    }))
}

/// The command that gives the whole result, where a limit of this page keeps it from doing so.
fn in_a_terminal(statement: &Statement, snapshot: &Snapshot) -> Markup {
    html! {
        @if let Ok(command) = statement.command(snapshot) {
            p { "In a terminal, this gives every row, with no limit on time:" }
            pre.command { (command) }
        }
    }
}

/// What keeps the result from being about all solutions. A value that was typed and that the
/// file lacks is refused; where only the defaults fall short, the query runs with a warning.
fn caveat(visit: &mut Visit, statement: &Statement, snapshot: &Snapshot) -> Advised<Markup> {
    let contents = &snapshot.contents;
    let Some(query) = statement.documented()? else {
        let linking = contents.linking_ancestors();
        let are_seen = linking > 0 && !statement.sql.to_lowercase().contains("is_distinct");
        let linking = counted(linking, "linking ancestor");
        let note = format!("the file also has {linking}; `where is_distinct` leaves them out");
        return Ok(notes(&Vec::from_iter(are_seen.then_some(note))));
    };
    let filter = query.filter(snapshot).ok().zip(statement.query);
    visit.asked = filter.and_then(|(filter, named)| Asked::of_query(named.name, filter));
    Ok(match query.caveat(snapshot) {
        Ok(Caveat::None) => html! {},
        Ok(Caveat::Partial(verdict)) => partial(visit, &verdict, &[]),
        Ok(Caveat::Levels(coverage)) => verdict(visit, &coverage, snapshot),
        Err(Refusal { error: Error::NotCovered(why), remedies }) if !statement.has_values() => {
            partial(visit, &format!("partial: {why}"), &remedies)
        }
        Err(refusal) => return Err(refusal),
    })
}

/// Gives a hint if an index would have made it quick.
fn run(
    statement: &Statement,
    snapshot: &Snapshot,
    sink: &mut dyn RowSink,
) -> Result<Option<String>> {
    let outcome = statement.run(snapshot, sink);
    let index = command_line("index", &[], Some(snapshot.path()));
    let was_slow = matches!(outcome, Ok(Ran { was_slow: true, .. }) | Err(Error::Interrupted));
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
