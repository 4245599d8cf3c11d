//! The box that takes a typed solution and goes to its page.

use maud::{Markup, html};

use crate::web::Site;
use crate::web::frame::{Page, alert, status_of};
use crate::web::links::solution_url;
use crate::web::params::Params;
use crate::{Error, Result, Solution};

pub(super) fn form(terms: &str, k: &str) -> Markup {
    html! {
        form.find action="/find" {
            label.wide { "A solution" input name="solution" value=(terms) placeholder="2 3 6, or 1/2 + 1/3 + 1/6" required; }
            label.narrow { "k" input name="k" value=(k) placeholder="auto"; }
            button { "Go" }
        }
    }
}

pub(in crate::web) fn page(_: &Site, params: &Params) -> Result<Page> {
    let (terms, k) = (params.get("solution"), params.get("k"));
    let solution = params.parse("k", str::parse).and_then(|k| Solution::parse(terms, k));
    Ok(match solution {
        Ok(solution) => Page::Moved(solution_url(&solution)),
        Err(error) => refusal(terms, k, &error),
    })
}

/// Says why the terms are no solution, and keeps them in the box.
pub(super) fn refusal(terms: &str, k: &str, error: &Error) -> Page {
    let message = error.to_string();
    let body = html! { h1 { "Find a solution" } (form(terms, k)) (alert(&message)) };
    Page::new("Find a solution", "/search", body).with_status(status_of(error))
}
