//! Every filter as a form, and the matches a page at a time.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use maud::{Markup, html};

use crate::catalogue::{Answer, Snapshot};
use crate::family::{Advised, Equation};
use crate::parse::{Choice, Params, parse_id};
use crate::render::Asked;
use crate::render::records::{RecordFormat, RecordWriter};
use crate::runtime::{Error, Result, counted, joined};
use crate::solution::Record;
use crate::solve::{FILTER_FIELDS, TypedFilter};
use crate::web::html::{Controls, Page, downloads, notes, outcome, scrolling, typeset, verdict};
use crate::web::request::{Visit, move_url, solution_url};

const PAGE_SIZE: usize = 50;

/// How long the verdict and the total together may hold up a page: 0.2 s, less a margin.
const PATIENCE: Duration = Duration::from_millis(180);

/// Enough for a total that the file's levels have ready.
const LEAST_PATIENCE: Duration = Duration::from_millis(10);

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    if visit.params.has("format") {
        return download(visit);
    }
    let snapshot = visit.snapshot();
    let equation =
        snapshot.as_ref().map(|snapshot| snapshot.contents.equation()).unwrap_or_default();
    if let Some(snapshot) = snapshot.as_ref().ok().filter(|_| visit.params.is_empty()) {
        visit.params = visit.params.or_scope(&snapshot.contents.scope);
    }
    let results = snapshot.map_err(Into::into).and_then(|snapshot| results(visit, snapshot));
    let (status, results) = outcome(visit, results);
    let controls = Controls(&visit.params);
    let body = html! {
        h1 { "Search" }
        (Controls(&Params::default()).find(equation))
        form.filters action="/search" {
            (controls.filter(equation)) (controls.tick("expand", "Repeats in full")) button { "Search" }
        }
        (results)
    };
    Ok(Page::new("Search", "/search", body).with_status(status))
}

pub(crate) fn download(visit: &mut Visit) -> Advised<Page> {
    visit.params.allow(&[FILTER_FIELDS, &["expand", "format"]])?;
    let format: RecordFormat = visit.params.choice("format")?.unwrap_or_default();
    let (expands, snapshot) = (visit.params.switch("expand")?, visit.snapshot()?);
    let TypedFilter { filter, .. } =
        TypedFilter::read(&visit.params, &snapshot.contents.family, &snapshot.contents.ks())?;
    let asked = Asked::new("list", &filter.clone().with_equation(snapshot.contents.equation()));
    visit.asked = Some(asked.choosing("--format", format));
    let answer = visit.ask(snapshot, &filter)?;
    downloads::send(visit, "solutions", format, |out| {
        let writer = RecordWriter::for_answer(out, &answer, format, None)?.expanding(expands);
        Ok(writer.write_answer(&answer).map(drop)?)
    })
}

fn results(visit: &mut Visit, snapshot: Snapshot) -> Advised<Markup> {
    let params = visit.params.clone();
    params.allow(&[FILTER_FIELDS, &["after", "count", "expand", "format"]])?;
    let equation @ Equation { family, .. } = snapshot.contents.equation();
    let question = TypedFilter::read(&params, &family, &snapshot.contents.ks())?;
    let (must_count, expands) = (params.switch("count")?, params.switch("expand")?);
    let after = params.parse("after", parse_id)?.map(|id| snapshot.get(id)).transpose()?;
    visit.asked = Some(Asked::new("list", &question.filter.clone().with_equation(equation)));
    let _place = visit.place_for(&question.filter)?;

    let started = Instant::now();
    let answer = visit.ask(snapshot, &question.filter)?;
    let verdict = verdict(visit, answer.coverage(), answer.snapshot());
    let patience = PATIENCE.saturating_sub(started.elapsed()).max(LEAST_PATIENCE);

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
        (false, false) => quick_total(visit, answer, patience)?,
    };

    let whole = params.without(&["after", "count"]);
    let next = records.last().and_then(|last| last.id).filter(|_| has_more);
    Ok(html! {
        (notes(&question.notes))
        div.heading {
            @match total {
                Some(total) => h2 #total { (counted(total, "solution")) },
                None => { h2 #total { "Many solutions" } a href=(visit.url_with("count", "on")) { "Count them" } },
            }
            span.aside { "Denominators " (typeset::family(&family)) @if !equation.target.is_one() { ", target " (equation.target) } }
        }
        (verdict)
        (downloads::links("all", &whole, "/download", RecordFormat::all()))
        @if !records.is_empty() { (scrolling("Solutions", table(&records, equation, expands))) }
        nav.pages aria-label="Pages" {
            @if after.is_some() { a href=(whole.url("/search")) { "← First page" } }
            @if let Some(id) = next { a rel="next" href=(whole.with("after", id).url("/search")) { "Next page →" } }
        }
        details {
            summary { "SQL that gives these rows" }
            pre { (sql) }
            p { a href=(Params::of("sql", &sql).url("/sql")) { "Edit it on the SQL page" } }
        }
    })
}

/// `None` if counting takes longer than `patience`.
///
/// A count may queue behind others before it first looks at its watch, so it runs on a thread
/// that the page need not wait for.
fn quick_total(visit: &Visit, mut answer: Answer, patience: Duration) -> Result<Option<u64>> {
    answer.set_watch(visit.watch.within(patience))?;
    let (sender, count) = mpsc::channel();
    tokio::task::spawn_blocking(move || sender.send(answer.count()));
    match count.recv_timeout(patience) {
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
