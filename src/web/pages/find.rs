//! `/find`: redirects from a typed solution, or an id, to that solution's page. If there is no such
//! solution, it shows the form again with the reason. The solution and tree pages fall back on the
//! same form when their address names no solution.

use maud::html;

use crate::family::{Advised, Equation, Refusal};
use crate::parse::{Params, parse_id, read_solution};
use crate::render::{UserCommand, quoted};
use crate::runtime::Error;
use crate::solution::Solution;
use crate::solve::Filter;
use crate::web::html::{Controls, Page, refusal_notice};
use crate::web::request::{SolutionPath, Visit, read_k, solution_url};

/// The most bytes of typed text that are put into an address or a suggested command.
const SHORT_TEXT: usize = 2_000;

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    Ok(match named_solution(visit) {
        Ok(solution) => Page::Redirect(solution_url(&solution)),
        Err(refusal) => form_with_refusal(visit, &refusal),
    })
}

/// Answers the posted form. A short one is redirected to a GET, which can be reloaded and shared.
pub(crate) fn posted(visit: &mut Visit) -> Advised<Page> {
    match visit.params.url("/find") {
        url if url.len() <= SHORT_TEXT => Ok(Page::Redirect(url)),
        _ => page(visit),
    }
}

fn named_solution(visit: &Visit) -> Advised<Solution> {
    let (params, snapshot) = (&visit.params, visit.snapshot()?);
    params.check_names(&[&["solution", "k", "id"]])?;
    let equation = snapshot.contents.equation();
    let k = params.parse("k", |text| read_k(text, &equation.family))?;
    let why = match (params.parse("id", parse_id)?, params.has("solution")) {
        (None, true) => {
            drop(snapshot);
            return read_solution(params.get("solution"), equation, k)?.into_unique();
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

/// Reads the solution in an address, or returns as the error a page that says what is wrong.
pub(super) fn solution_in_path(
    visit: &mut Visit,
    path: &SolutionPath,
    equation: Equation,
) -> Result<Solution, Page> {
    path.read(equation).map_err(|refusal| {
        let k = path.k.as_deref().unwrap_or_default();
        visit.params = Params::of("solution", &path.terms).with("k", k);
        visit.path = "/find".into();
        form_with_refusal(visit, &refusal)
    })
}

/// Makes the page that says why the terms are no solution, with the terms still in the form.
fn form_with_refusal(visit: &mut Visit, refusal: &Refusal) -> Page {
    let typed = visit.params.get("solution");
    let equation = visit.snapshot().map(|file| file.contents.equation()).unwrap_or_default();
    let filter = Filter::new().target(equation.target);
    let asked =
        || UserCommand { subject: Some(quoted(typed)), ..UserCommand::new("show", &filter) };
    visit.asked = (typed.len() <= SHORT_TEXT).then(asked);
    let (status, notice) = refusal_notice(visit, refusal);
    let body =
        html! { h1 { "Find a solution" } (Controls(&visit.params).find_form(equation)) (notice) };
    Page::new("Find a solution", "/search", body).with_status(status)
}
