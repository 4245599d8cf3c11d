//! Every filter as a form, and the matches a page at a time.

use std::time::Duration;

use clap::ValueEnum;
use maud::{Markup, html};
use num_bigint::BigUint;

use super::find;
use crate::notation::parse_id;
use crate::progress::Watch;
use crate::render::records::RecordFormat;
use crate::text::{counted, joined};
use crate::web::frame::{Page, outcome, prose, scrolling};
use crate::web::links::solution_url;
use crate::web::params::Params;
use crate::web::{Site, typeset};
use crate::{Answer, Error, Record, Result};

const PAGE_SIZE: usize = 50;

/// For finding one page, and for a count that was asked for.
const TIME_LIMIT: Duration = Duration::from_secs(30);

/// For the count that comes with every page.
const QUICK_COUNT_LIMIT: Duration = Duration::from_secs(2);

pub(in crate::web) fn page(site: &Site, params: &Params) -> Result<Page> {
    let params = &if params.is_empty() {
        Params::of_scope(&site.catalogue.scope()?)
    } else {
        params.clone()
    };
    let results = results(site, params);
    let narrowed = match results {
        Err(Error::NotCovered(_)) => narrowed_search(site, params)?,
        _ => None,
    };
    let (status, results) = outcome(results);
    let body = html! {
        h1 { "Search" } (find::form("", "")) (form(params)) (results)
        @if let Some(url) = narrowed {
            p { a href=(url) { "Search within what the file holds" } }
        }
    };
    Ok(Page::new("Search", "/search", body).with_status(status))
}

/// The address of the same search within the file's scope, if it is wider than that.
fn narrowed_search(site: &Site, params: &Params) -> Result<Option<String>> {
    let scope = site.catalogue.scope()?;
    let is_too_wide = !scope.includes(&params.filter()?.scope);
    Ok(is_too_wide.then(|| params.within(&scope).url("/search")))
}

fn form(params: &Params) -> Markup {
    let field = |name: &str, label: &str, example: &str| {
        html! { label { (label) input name=(name) value=(params.get(name)) placeholder={ "e.g. " (example) }; } }
    };
    let choice = |name: &str, label: &str, values: &[&str]| {
        html! {
            label { (label) select name=(name) {
                option value="" { "any" }
                @for &value in values { option selected[params.get(name) == value] { (value) } }
            } }
        }
    };
    html! {
        form.filters action="/search" {
            (field("k", "Base k", "3 or 3..19"))
            (field("n", "Terms n", "5 or 1..14"))
            (field("under", "Denominators under", "1e6"))
            (field("max_denominator", "Denominators up to", "4*3^5"))
            (field("contains", "With denominators", "6 18"))
            (field("below", "Descendants of id", "4"))
            (choice("move", "Made by move", &["1", "2", "3", "4", "5"]))
            (choice("kind", "Kind", &["nontrivial", "trivial"]))
            label.tick { input type="checkbox" name="distinct" checked[params.is_on("distinct")]; "Distinct only" }
            button { "Search" }
        }
    }
}

fn results(site: &Site, params: &Params) -> Result<Markup> {
    let filter = params.filter()?;
    let _place = (!filter.is_plain()).then(|| site.scans.enter()).transpose()?;
    let mut answer = site.catalogue.ask(&filter)?;
    let after = params.parse("after", parse_id)?.map(|id| answer.snapshot().get(id)).transpose()?;

    // One more than a page tells whether there is a next page.
    let limit = Some(PAGE_SIZE as u64 + 1);
    let mut records = Vec::new();
    answer.set_watch(Watch::default().within(TIME_LIMIT))?;
    let listed = answer.for_each_after(after.as_ref(), limit, |record| {
        records.push(record.clone());
        Ok(())
    });
    listed.map_err(explain_timeout)?;
    let has_more = records.len() > PAGE_SIZE;
    records.truncate(PAGE_SIZE);
    let total = match after.is_none() && !has_more {
        true => Some(records.len().into()),
        false => {
            total(&mut answer, if params.is_on("count") { TIME_LIMIT } else { QUICK_COUNT_LIMIT })?
        }
    };

    let whole = params.with("after", "").with("count", "");
    let next = records.last().and_then(|last| last.id).filter(|_| has_more);
    let coverage = answer.coverage();
    Ok(html! {
        @match total {
            Some(total) => h2 #total { (counted(total, "solution")) },
            None => { h2 #total { "Many solutions" } p { "Counting them takes a while. " a href=(params.with("count", "on").url("/search")) { "Count them" } } },
        }
        p.notice.complete[coverage.is_complete()].partial[!coverage.is_complete()] { (prose(&coverage.to_string())) }
        p.downloads {
            "Download all:"
            @for &format in RecordFormat::value_variants() {
                @let name = joined(format.to_possible_value().as_ref().map(|value| value.get_name()), "");
                " " a href=(whole.with("format", name).url("/download")) { (format.label()) }
            }
        }
        @if !records.is_empty() { (scrolling("Solutions", table(&records))) }
        nav.pages aria-label="Pages" {
            @if after.is_some() { a href=(whole.url("/search")) { "← First page" } }
            @if let Some(id) = next { a rel="next" href=(whole.with("after", id).url("/search")) { "Next page →" } }
        }
        @let sql = answer.sql(after.as_ref(), limit);
        details {
            summary { "The SQL that ran" }
            pre { (sql) }
            p { a href=(Params::default().with("sql", &sql).url("/sql")) { "Edit it on the SQL page" } }
        }
    })
}

fn explain_timeout(error: Error) -> Error {
    match error {
        Error::Interrupted => Error::Limit(format!(
            "this search is past the limit of {} seconds; narrow it, or use `unitfrac list`",
            TIME_LIMIT.as_secs()
        )),
        other => other,
    }
}

/// `None` if counting takes longer than `limit`.
fn total(answer: &mut Answer, limit: Duration) -> Result<Option<BigUint>> {
    answer.set_watch(Watch::default().within(limit))?;
    match answer.count() {
        Err(Error::Interrupted) => Ok(None),
        count => Ok(Some(count?.into())),
    }
}

fn table(records: &[Record]) -> Markup {
    html! {
        table.data.solutions {
            thead { tr { th { var { "k" } } th { var { "n" } } th.terms { "Solution" } th { "Move" } th { "Id" } } }
            tbody {
                @for record in records {
                    tr {
                        td { (record.solution.k()) }
                        td { (record.solution.n()) }
                        td.terms { a href=(solution_url(&record.solution)) { (typeset::sum(&record.solution)) } }
                        td { (joined(record.move_id, "")) }
                        td { (joined(record.id, "")) }
                    }
                }
            }
        }
    }
}
