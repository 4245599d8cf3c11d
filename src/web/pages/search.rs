//! `/search` shows a filter as a form, and its matches a page at a time; `/download` streams them
//! all. Pages use keyset pagination: the field `after` is the id of the last match already shown.
//! Above the matches stand their total, and the verdict on whether the file holds every match.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use maud::{Markup, html};

use crate::catalogue::{Answer, Snapshot};
use crate::family::{Advised, Equation};
use crate::parse::{Choice, Params, parse_id};
use crate::render::UserCommand;
use crate::render::records::{RecordFormat, RecordWriter};
use crate::runtime::{Error, Result, counted, joined};
use crate::solution::Record;
use crate::solve::{FILTER_FIELDS, TypedFilter};
use crate::web::html::{
    Controls, Page, answer_or_refusal, downloads, notes, scrolling, typeset, verdict,
};
use crate::web::request::{Visit, move_url, solution_url};

const PAGE_SIZE: usize = 50;

/// How long the verdict and the total together may delay a page: 0.2 s, less a margin.
const TOTAL_TIME_LIMIT: Duration = Duration::from_millis(180);

/// The least time given to the total, which is enough to add up counts that the file has stored.
const LEAST_TIME_LIMIT: Duration = Duration::from_millis(10);

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    if visit.params.has("format") {
        return download(visit);
    }
    let snapshot = visit.snapshot();
    let equation = snapshot.as_ref().map(|file| file.contents.equation()).unwrap_or_default();
    if let Some(snapshot) = snapshot.as_ref().ok().filter(|_| visit.params.is_empty()) {
        visit.params = visit.params.or_scope(&snapshot.contents.scope);
    }
    let results = snapshot.map_err(Into::into).and_then(|snapshot| results(visit, snapshot));
    let (status, results) = answer_or_refusal(visit, results);
    let controls = Controls(&visit.params);
    let body = html! {
        h1 { "Search" }
        (Controls(&Params::default()).find_form(equation))
        form.filters action="/search" {
            (controls.filter(equation)) (controls.checkbox("expand", "Repeats in full")) button { "Search" }
        }
        (results)
    };
    Ok(Page::new("Search", "/search", body).with_status(status))
}

pub(crate) fn download(visit: &mut Visit) -> Advised<Page> {
    visit.params.check_names(&[FILTER_FIELDS, &["expand", "format"]])?;
    let format: RecordFormat = visit.params.choice("format")?.unwrap_or_default();
    let (expands, snapshot) = (visit.params.switch("expand")?, visit.snapshot()?);
    let contents = &snapshot.contents;
    let filter = TypedFilter::read(&visit.params, &contents.family, &contents.ks())?.filter;
    let asked = UserCommand::new("list", &filter.clone().with_equation(contents.equation()));
    visit.asked = Some(asked.with_choice("--format", format));
    let answer = visit.ask(snapshot, &filter)?;
    downloads::send(visit, "solutions", format, |out| {
        let writer = RecordWriter::for_answer(out, &answer, format, None)?.expanding(expands);
        Ok(writer.write_answer(&answer).map(drop)?)
    })
}

/// Draws all that follows the form: the total, the verdict, one page of matches, and their SQL.
fn results(visit: &mut Visit, snapshot: Snapshot) -> Advised<Markup> {
    let params = visit.params.clone();
    params.check_names(&[FILTER_FIELDS, &["after", "count", "expand", "format"]])?;
    let equation @ Equation { family, .. } = snapshot.contents.equation();
    let typed = TypedFilter::read(&params, &family, &snapshot.contents.ks())?;
    let (must_count, expands) = (params.switch("count")?, params.switch("expand")?);
    let after = params.parse("after", parse_id)?.map(|id| snapshot.get(id)).transpose()?;
    visit.asked = Some(UserCommand::new("list", &typed.filter.clone().with_equation(equation)));
    let _permit = visit.scan_permit(&typed.filter)?;

    let started = Instant::now();
    let answer = visit.ask(snapshot, &typed.filter)?;
    let verdict = verdict(visit, answer.coverage(), answer.snapshot());
    let time_limit = TOTAL_TIME_LIMIT.saturating_sub(started.elapsed()).max(LEAST_TIME_LIMIT);

    // One more than a page tells whether there is a next page.
    let (limit, mut records) = (Some(PAGE_SIZE as u64 + 1), Vec::new());
    answer.for_each_after(after.as_ref(), limit, |record| {
        records.push(record.clone());
        Ok(())
    })?;
    let has_more = records.len() > PAGE_SIZE;
    records.truncate(PAGE_SIZE);
    let sql = answer.sql(after.as_ref(), limit);
    let total = match (after.is_none() && !has_more, must_count) {
        (true, _) => Some(records.len() as u64),
        (false, true) => Some(answer.count()?),
        (false, false) => quick_total(visit, answer, time_limit)?,
    };

    let first_page = params.without(&["after", "count"]);
    let next = records.last().and_then(|last| last.id).filter(|_| has_more);
    Ok(html! {
        (notes(&typed.notes))
        div.heading {
            @match total {
                Some(total) => h2 #total { (counted(total, "solution")) },
                None => { h2 #total { "Many solutions" } a href=(visit.url_with("count", "on")) { "Count them" } },
            }
            span.aside { "Denominators " (typeset::family(&family)) @if !equation.target.is_one() { ", target " (equation.target) } }
        }
        (verdict)
        (downloads::links("all", &first_page, "/download", RecordFormat::all()))
        @if !records.is_empty() { (scrolling("Solutions", table(&records, equation, expands))) }
        nav.pages aria-label="Pages" {
            @if after.is_some() { a href=(first_page.url("/search")) { "← First page" } }
            @if let Some(id) = next { a rel="next" href=(first_page.with("after", id).url("/search")) { "Next page →" } }
        }
        details {
            summary { "SQL that gives these rows" }
            pre { (sql) }
            p { a href=(Params::of("sql", &sql).url("/sql")) { "Edit it on the SQL page" } }
        }
    })
}

/// Counts the matches, or returns `None` if that takes longer than `time_limit`.
///
/// A count may queue behind others before it first checks its deadline, so it runs on a thread that
/// the page need not wait for.
fn quick_total(visit: &Visit, mut answer: Answer, time_limit: Duration) -> Result<Option<u64>> {
    answer.set_watch(visit.watch.with_time_limit(time_limit))?;
    let (sender, count) = mpsc::channel();
    tokio::task::spawn_blocking(move || sender.send(answer.count()));
    match count.recv_timeout(time_limit) {
        Err(_) | Ok(Err(Error::Interrupted)) => Ok(None),
        Ok(count) => count.map(Some),
    }
}

fn table(records: &[Record], equation: Equation, expands: bool) -> Markup {
    let (has_ks, has_moves) = (equation.family.fixed_k().is_none(), !equation.is_plain());
    html! {
        table.data.solutions {
            thead { tr { @if has_ks { th { var { "k" } } } th { var { "n" } } th.terms { "Solution" } @if has_moves { th { "Move" } } th { "Id" } } }
            tbody {
                @for Record { solution, move_id, id, .. } in records {
                    tr {
                        @if has_ks { td { (solution.k()) } }
                        td { (solution.n()) }
                        td.terms { a href=(solution_url(solution)) { (typeset::sum(solution, expands)) } }
                        @if has_moves { td { @if let Some(by) = *move_id { a.move href=(move_url(solution.k(), by)) aria-label={ "move " (by) } { (by) } } } }
                        td { (joined(id, "")) }
                    }
                }
            }
        }
    }
}
