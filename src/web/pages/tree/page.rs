//! The routes of a tree, and the form above it.

use maud::html;

use super::picture;
use super::picture::STYLE_FIELDS;
use super::piece::Piece;
use crate::catalogue::Snapshot;
use crate::family::Advised;
use crate::parse::{Params, parse_id};
use crate::render::tree::TreeFormat;
use crate::runtime::{Error, Result};
use crate::solution::{Descent, Solution};
use crate::solve::FILTER_FIELDS;
use crate::web::html::{Controls, Page, downloads, outcome, typeset};
use crate::web::pages::find;
use crate::web::request::{Name, Visit, opening_tree_url, read_k, solution_url, tree_url};

/// The fields that name where a tree starts. They lead to the address of that solution's tree.
const START_FIELDS: &[&str] = &["k", "below"];

/// Goes to the start that the fields name, or else to the root for the file's first k.
pub(crate) fn entrance(visit: &mut Visit) -> Advised<Page> {
    let snapshot = visit.snapshot_with_tree("this page")?;
    let contents = &snapshot.contents;
    let first_k = contents.levels.keys().next().copied().unwrap_or(contents.family.least_k());
    let root = Solution::root_of(contents.family.bases(first_k)?);
    let start = named_start(&visit.params, &snapshot, &root)?;
    Ok(Page::Moved(opening_tree_url(&start, &visit.params.without(START_FIELDS))))
}

fn named_start(params: &Params, snapshot: &Snapshot, otherwise: &Solution) -> Result<Solution> {
    params.allow(&[FILTER_FIELDS, STYLE_FIELDS, &["format"]])?;
    let family = &snapshot.contents.family;
    let k = params.parse("k", |text| read_k(text, family))?;
    let below = params.parse("below", parse_id)?.map(|id| snapshot.get(id)).transpose()?;
    match (below.map(|record| record.solution), k) {
        (Some(start), Some(k)) if start.k() != k => {
            Err(Error::Invalid(format!("below: that id has k = {}, not {k}", start.k())))
        }
        (Some(start), _) => Ok(start),
        (None, Some(k)) if k != otherwise.k() => Ok(Solution::root_of(family.bases(k)?)),
        (None, _) => Ok(otherwise.clone()),
    }
}

pub(crate) fn page(visit: &mut Visit, name: &Name) -> Advised<Page> {
    let snapshot = visit.snapshot_with_tree("this page")?;
    let (sums, scope) = (snapshot.contents.sums(), snapshot.contents.scope.clone());
    let solution = match find::named(visit, name, sums) {
        Ok(solution) => solution,
        Err(page) => return Ok(page),
    };
    let named = named_start(&visit.params, &snapshot, &solution)?;
    visit.params = visit.params.without(START_FIELDS);
    if named != solution {
        return Ok(Page::Moved(visit.params.url(&tree_url(&named))));
    }
    let (start, held_n) = (snapshot.place(solution)?, snapshot.contents.held_n(named.k()));
    drop(snapshot);
    // A tree that comes from the file keeps to the file's scope.
    let params = if sums.tree().can_be_grown() {
        visit.params.clone()
    } else {
        visit.params.or_scope(&scope)
    };

    let tree = Piece::new(visit, &params, (sums.family, &start), held_n);
    if let Some(format) = params.choice::<TreeFormat>("format")? {
        return tree?.download(visit, format);
    }
    let max_n = tree.as_ref().map_or(params.get("n").to_owned(), |tree| tree.max_n.to_string());
    let is_well_asked = tree.is_ok();
    let picture = tree.and_then(|tree| tree.show(visit));
    let is_too_large =
        picture.as_ref().is_err_and(|refusal| matches!(refusal.error, Error::Limit(_)));
    let (status, picture) = outcome(visit, picture);

    let (solution, k, path) = (&start.solution, start.solution.k(), &visit.path);
    let (shown, kept) = (params.with("n", max_n), visit.params.without(&["n"]));
    let controls = Controls(&shown);
    let up = Descent::new(solution, &visit.watch).into_parent(&scope)?.map(|(_, parent)| parent);
    let is_filtered = FILTER_FIELDS.iter().any(|name| kept.has(name));
    let body = html! {
        h1 { "The tree for " (typeset::heading(&solution.family())) }
        p {
            "From " a href=(solution_url(solution)) { (typeset::sum(solution, false)) }
            ". Choose a solution to go down to it, or the first to open its page."
        }
        form action=(path) {
            div.actions {
                @if let Some(parent) = up {
                    a #up href=(kept.url(&tree_url(&parent))) { "↑ Up" }
                    a href=(kept.url(&tree_url(&Solution::root_of(solution.bases())))) { "Root" }
                }
                span.inline {
                    (controls.text("n", "Down to n", ""))
                    @if sums.family.fixed_k().is_none() { (controls.text("k", "k", &k.to_string())) }
                    button { "Draw" }
                }
                (picture::switches(Controls(&visit.params), path))
            }
            details {
                summary { "Filter, and size in print" @if is_filtered { " (a filter is on)" } }
                div.filters { (controls.conditions(sums)) (picture::fields(controls)) button { "Draw" } }
            }
        }
        (picture)
        @if is_too_large && is_well_asked {
            (downloads::links("it undrawn", &shown, path, [TreeFormat::Text, TreeFormat::Dot]))
        }
    };
    Ok(Page::new(format!("Tree for {}", typeset::plain_heading(&solution.family())), "/tree", body)
        .with_status(status))
}
