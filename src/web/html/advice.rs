//! Words refusals and verdicts as notices on a page. A refusal is an error with remedies, the
//! changes that would get round it. A verdict says whether the file held every match. Each remedy
//! becomes a link or a hint, or a whole command where only a terminal can help.

use std::io::ErrorKind;

use axum::http::StatusCode;
use maud::{Markup, html};

use super::frame::{Page, prose};
use crate::catalogue::{Coverage, Snapshot};
use crate::family::{Advised, Refusal, Remedy};
use crate::parse::Params;
use crate::render::{build_clause, compute_clause};
use crate::runtime::{Error, FileProblem};
use crate::web::request::{PAGE_TIME_LIMIT, Visit};

fn status_of(error: &Error) -> StatusCode {
    const BUSY: StatusCode = StatusCode::SERVICE_UNAVAILABLE;
    match error {
        Error::Invalid(_) | Error::Limit(_) | Error::NotASolution(_) => StatusCode::BAD_REQUEST,
        Error::Interrupted => StatusCode::BAD_REQUEST,
        Error::NotCovered(_) => StatusCode::NOT_FOUND,
        Error::File { problem: FileProblem::BeingWritten | FileProblem::Changed, .. } => BUSY,
        Error::Io(error) if error.kind() == ErrorKind::ResourceBusy => BUSY,
        Error::File { .. } | Error::Io(_) => StatusCode::INTERNAL_SERVER_ERROR,
    }
}

/// Returns a page's status with the answer to its form, or with a notice of why there is none.
pub(crate) fn answer_or_refusal(visit: &Visit, result: Advised<Markup>) -> (StatusCode, Markup) {
    result.map_or_else(|refusal| refusal_notice(visit, &refusal), |html| (StatusCode::OK, html))
}

pub(crate) fn refusal_page(visit: &Visit, refusal: &Refusal) -> Page {
    let (status, notice) = refusal_notice(visit, refusal);
    Page::of_notice(status, notice)
}

/// Returns the status for a refusal, and a notice with its cause and its remedies.
pub(crate) fn refusal_notice(visit: &Visit, refusal: &Refusal) -> (StatusCode, Markup) {
    let Refusal { error, remedies } = refusal;
    let cause = match error {
        Error::Interrupted => {
            let or_run = visit.asked.as_ref().map_or(String::new(), |asked| {
                let command = asked.in_backticks(&asked.filter, Some(&visit.site.path));
                format!(", or run {command} in a terminal")
            });
            let seconds = PAGE_TIME_LIMIT.as_secs();
            format!("this page is past the limit of {seconds} seconds; narrow the question{or_run}")
        }
        error => error.to_string(),
    };
    let notice = html! {
        div.notice.error role="alert" { p { (prose(&cause)) } (sentences(visit, remedies)) }
    };
    (status_of(error), notice)
}

/// Draws a notice of whether an answer is complete and, if not, of what would give the rest.
pub(crate) fn verdict(visit: &Visit, coverage: &Coverage, snapshot: &Snapshot) -> Markup {
    let message = coverage.to_string();
    if coverage.is_complete() {
        return html! { div.notice.complete { p { (prose(&message)) } } };
    }
    partial(visit, &message, &coverage.remedies(snapshot))
}

/// Draws a notice that an answer is incomplete, with its remedies.
pub(crate) fn partial(visit: &Visit, message: &str, remedies: &[Remedy]) -> Markup {
    html! { div.notice.partial { p { (prose(message)) } (sentences(visit, remedies)) } }
}

fn sentences(visit: &Visit, remedies: &[Remedy]) -> Markup {
    html! { @for sentence in remedies.iter().filter_map(|remedy| sentence(visit, remedy)) { p.remedy { (sentence) } } }
}

/// Words one remedy, or returns `None` if it is of no use on this page.
fn sentence(visit: &Visit, remedy: &Remedy) -> Option<Markup> {
    let asked = visit.asked.as_ref();
    let in_terminal = |clause: String| html! { "In a terminal, " (prose(&clause)) "." };
    Some(match remedy {
        Remedy::Compute(computation) => in_terminal(compute_clause(asked, computation)?),
        Remedy::Build(build) => in_terminal(build_clause(asked, &visit.site.path, build)),
        Remedy::KeepToFile => {
            html! { a href=(visit.narrowed.as_ref()?) { "Keep to what the file holds" } "." }
        }
        Remedy::UseFamily(family) => {
            let command = asked?.in_backticks(&asked?.filter.clone().family(*family), None);
            in_terminal(format!("{command} shows it"))
        }
        Remedy::NameK(k) => {
            html! { "Name one k, such as " a href=(visit.url_with("k", k)) { "k = " (k) } "." }
        }
        Remedy::NameN => html! { "Fill in the number of terms, n." },
        Remedy::NameNOrBound => {
            html! { "Fill in the number of terms, n, or a bound on the denominators." }
        }
        Remedy::AskForLess => {
            html! { a href=(visit.params.without(&["n", "format"]).url(&visit.path)) { "Go less deep" } "." }
        }
        Remedy::LookUpId(id) => {
            visit.snapshot().and_then(|snapshot| snapshot.get(*id)).ok()?;
            html! { "Did you mean " a href=(Params::of("id", id).url("/find")) { "the solution with id " (id) } "?" }
        }
        // The explorer always has a catalogue, never builds one, and is given its memory once.
        Remedy::UseCatalogue
        | Remedy::MoreMemory { .. }
        | Remedy::DoWithoutFile
        | Remedy::BoundToStorable
        | Remedy::MatchFile(..) => return None,
    })
}
