//! From a typed solution, or an id, to its page.

use maud::html;

use crate::family::{Advised, Equation, Refusal};
use crate::parse::{Params, parse_id, read_solution};
use crate::render::{Asked, quoted};
use crate::runtime::Error;
use crate::solution::Solution;
use crate::solve::Filter;
use crate::web::html::{Controls, Page, refused};
use crate::web::request::{Name, Visit, read_k, solution_url};

/// Up to this length, what was typed is fit to stand in an address or a command.
const SHORT_TEXT: usize = 2_000;

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    Ok(match find(visit) {
        Ok(solution) => Page::Moved(solution_url(&solution)),
        Err(refusal) => explain(visit, &refusal),
    })
}

/// A short form goes on to an address of its own, which can be reloaded and shared.
pub(crate) fn posted(visit: &mut Visit) -> Advised<Page> {
    match visit.params.url("/find") {
        url if url.len() <= SHORT_TEXT => Ok(Page::Moved(url)),
        _ => page(visit),
    }
}

fn find(visit: &Visit) -> Advised<Solution> {
    let (params, snapshot) = (&visit.params, visit.snapshot()?);
    params.allow(&[&["solution", "k", "id"]])?;
    let equation = snapshot.contents.equation();
    let k = params.parse("k", |text| read_k(text, &equation.family))?;
    let why = match (params.parse("id", parse_id)?, params.has("solution")) {
        (None, true) => {
            drop(snapshot);
            return read_solution(params.get("solution"), equation, k)?.only();
        }
        (Some(id), false) => match (snapshot.get(id)?.solution, k) {
            (solution, Some(k)) if solution.k() != k => {
                format!("id {id} has k = {}, not {k}", solution.k())
            }
            (solution, _) => return Ok(solution),
        },
        (Some(_), true) => "give a solution or an id, not both".into(),
        (None, false) => "give a solution, or its id".into(),
    };
    Err(Error::Invalid(why).into())
}

/// The solution of an address, or the page that says why it is none.
pub(super) fn named(visit: &mut Visit, name: &Name, equation: Equation) -> Result<Solution, Page> {
    name.read(equation).map_err(|refusal| {
        visit.params =
            Params::of("solution", &name.terms).with("k", name.k.as_deref().unwrap_or_default());
        visit.path = "/find".into();
        explain(visit, &refusal)
    })
}

/// Says why the terms are no solution, and keeps them in the box.
fn explain(visit: &mut Visit, refusal: &Refusal) -> Page {
    let typed = visit.params.get("solution");
    let equation =
        visit.snapshot().map(|snapshot| snapshot.contents.equation()).unwrap_or_default();
    let filter = Filter::new().target(equation.target);
    let asked = || Asked { subject: Some(quoted(typed)), ..Asked::new("show", &filter) };
    visit.asked = (typed.len() <= SHORT_TEXT).then(asked);
    let (status, notice) = refused(visit, refusal);
    let body = html! { h1 { "Find a solution" } (Controls(&visit.params).find(equation)) (notice) };
    Page::new("Find a solution", "/search", body).with_status(status)
}
