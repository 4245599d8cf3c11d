//! One solution in full.

use maud::{Markup, html};

use super::find;
use crate::catalogue::Relatives;
use crate::render::latex;
use crate::render::solution::{kind, omitted_children};
use crate::text::{excerpt, joined};
use crate::web::frame::{Page, scrolling};
use crate::web::links::{read_name, solution_url, tree_url};
use crate::web::params::Params;
use crate::web::{Site, typeset};
use crate::{Record, Result, Solution};

/// The strip of ancestors shows this many of the nearest.
const ANCESTORS_SHOWN: usize = 40;

pub(in crate::web) fn page(site: &Site, k: &str, terms: &str) -> Result<Page> {
    let solution = match read_name(k, terms) {
        Ok(solution) => solution,
        Err(error) => return Ok(find::refusal(terms, k, &error)),
    };
    let snapshot = site.catalogue.snapshot()?;
    let Relatives { record, parent, children, .. } =
        Relatives::of(snapshot.place(solution)?, Some(&snapshot))?;
    let solution = &record.solution;
    let descendants = record
        .id
        .map(|id| Params::of_scope(&snapshot.contents.scope).with("below", id).url("/search"));
    let body = html! {
        h1.equation { (typeset::sum(solution)) " = 1" }
        p.actions {
            @if let Some(parent) = &parent { a #parent href=(solution_url(&parent.solution)) { "↑ Parent" } }
            a href=(tree_url(solution)) { "Tree from here" }
            @if let Some(url) = descendants { a href=(url) { "Search its descendants" } }
        }
        div.columns {
            section {
                h2 { "Array" }
                (typeset::labelled_array(solution))
                p.aside { "A cell says how often its denominator occurs." }
            }
            section { h2 { "Facts" } (facts(&record)) }
        }
        h2 { "Ancestry" }
        (ancestry(solution))
        h2 { "Children" }
        ul.children {
            @for child in &children {
                li { a href=(solution_url(&child.solution)) {
                    span.aside { "move " (joined(child.move_id, "")) ", n = " (child.solution.n()) }
                    (typeset::array(&child.solution, Some(solution)))
                    (typeset::sum(&child.solution))
                } }
            }
        }
        @if let Some(note) = omitted_children(solution) { p.aside { "Note: " (note) "." } }
        h2 { "Arithmetical structure on " var { "K" } sub { (solution.n()) } }
        (structure(solution))
        h2 { "LaTeX" }
        label { "The equation" textarea readonly rows="2" { (latex::equation(solution)) } }
        label { "The array" textarea readonly rows="4" { (latex::array(solution)) } }
    };
    Ok(Page::new(excerpt(solution), "", body))
}

fn facts(record: &Record) -> Markup {
    let solution = &record.solution;
    html! {
        dl {
            dt { "Base " var { "k" } } dd { (solution.k()) }
            dt { "Terms " var { "n" } } dd { (solution.n()) }
            dt { "Kind" } dd { (kind(solution)) }
            dt { "Largest denominator" } dd { (solution.max_denominator()) }
            dt { "Moves from the root" } dd { (record.depth) }
            dt { "Id" } dd { @match record.id { Some(id) => (id), None => "not in this file" } }
        }
    }
}

fn ancestry(solution: &Solution) -> Markup {
    let mut steps = Vec::new();
    let mut current = solution.clone();
    while let Some((by, parent)) = current.parent().filter(|_| steps.len() < ANCESTORS_SHOWN) {
        let array = typeset::array(&current, Some(&parent));
        steps.push(html! { li { span.step { "move " (by) } (ancestor(&current, array)) } });
        current = parent;
    }
    let strip = html! {
        ol.strip {
            li { (ancestor(&current, typeset::array(&current, None))) }
            @for step in steps.iter().rev() { (step) }
        }
    };
    html! {
        p.aside {
            "The cells that each move changed are marked."
            @if current.n() > 1 { " These are the last " (ANCESTORS_SHOWN) " moves; the first array leads further up." }
        }
        (scrolling("Ancestry", strip))
    }
}

fn ancestor(solution: &Solution, array: Markup) -> Markup {
    html! { a href=(solution_url(solution)) aria-label=(excerpt(solution)) { (array) } }
}

fn structure(solution: &Solution) -> Markup {
    let structure = solution.arithmetical_structure();
    html! {
        p.tuple { var { "r" } " = (" (joined(structure.r, ", ")) ")" }
        p.tuple { var { "d" } " = (" (joined(structure.d, ", ")) ")" }
        p.aside { "Each r is the least common multiple over its denominator, and each d is the denominator less 1." }
    }
}
