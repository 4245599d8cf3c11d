//! `/solution/…`: the page of one solution, with its sum, its facts and its LaTeX. If its equation
//! has a tree, the page adds its array (the copies of each denominator), ancestry and children.
//! The solution is read from the address, so the file need not hold it.

use maud::{Markup, html};

use super::find;
use crate::catalogue::Relatives;
use crate::family::{Advised, Family, Scope};
use crate::parse::{Choice, Params};
use crate::render::latex;
use crate::render::solution::{SolutionFormat, children_note, kind, title, write_solution};
use crate::runtime::{Result, grouped, joined};
use crate::solution::{Record, Solution};
use crate::web::html::{Controls, Page, Size, array, downloads, scrolling, typeset};
use crate::web::request::{SolutionPath, Visit, opening_tree_url, solution_url};

/// How many children are drawn. In some families there may be thousands.
const CHILDREN_SHOWN: usize = 24;

pub(crate) fn page(visit: &mut Visit, path: &SolutionPath) -> Advised<Page> {
    visit.params.check_names(&[&["expand", "moves", "format"]])?;
    let (expands, snapshot) = (visit.params.switch("expand")?, visit.snapshot()?);
    let solution = match find::solution_in_path(visit, path, snapshot.contents.equation()) {
        Ok(solution) => solution,
        Err(page) => return Ok(page),
    };
    let relatives = Relatives::of(snapshot.place(solution)?, Some(&snapshot), &visit.watch)?;
    let (family, scope) = (snapshot.contents.family, snapshot.contents.scope.clone());
    let scope_fields = Params::default().or_scope(&scope);
    drop(snapshot);
    if let Some(format) = visit.params.choice("format")? {
        return downloads::send(visit, "solution", format, |out| {
            Ok(write_solution(out, &relatives, format, expands)?)
        });
    }

    let solution = &relatives.record.solution;
    let (url, has_tree) = (solution_url(solution), solution.plain().is_none());
    let body = html! {
        h1.equation { (typeset::sum(solution, expands)) " = " (typeset::target(solution.target())) }
        p.actions {
            @if has_tree { (tree_links(&relatives, &scope_fields)) }
            @if !solution.is_distinct() { (Controls(&visit.params).switch(&url, "expand", "on", "Repeats in full")) }
        }
        (downloads::links("it", &visit.params, &url, SolutionFormat::all()))
        @if has_tree { (tree_sections(visit, &relatives, &family, &scope)?) } @else { h2 { "Facts" } (facts(&relatives)) }
        @if typeset::is_long(solution) {
            p.notice.note { "This solution is too long to write out here. The downloads have every digit." }
        } @else {
            (written_out(solution, expands))
        }
    };
    Ok(Page::new(title(solution), "", body))
}

/// Links to the solution's parent, its tree and a search of its descendants, where it has them.
/// `scope_fields` keep that search to the file's scope.
fn tree_links(Relatives { record, parent, .. }: &Relatives, scope_fields: &Params) -> Markup {
    html! {
        @if let Some(parent) = parent { a #parent href=(solution_url(&parent.solution)) { "↑ Parent" } }
        @if record.id.is_some() || record.solution.equation().tree().can_be_grown() {
            a href=(opening_tree_url(&record.solution, &Params::default())) { "Tree from here" }
        }
        @if let Some(id) = record.id { a href=(scope_fields.with("below", id).url("/search")) { "Search its descendants" } }
    }
}

/// Draws the array, facts, ancestry and children of a solution that has a tree. `family` and
/// `scope` are the file's; a solution outside that scope gets its ancestry among all solutions.
fn tree_sections(
    visit: &Visit,
    relatives: &Relatives,
    family: &Family,
    scope: &Scope,
) -> Result<Markup> {
    let (solution, watch) = (&relatives.record.solution, &visit.watch);
    let (shows_moves, expands) = (visit.params.switch("moves")?, visit.params.switch("expand")?);
    let scope = Some(scope.clone()).filter(|scope| solution.lies_in(scope)).unwrap_or_default();
    Ok(html! {
        div.columns {
            section {
                h2 { "Array" }
                (scrolling("The array", array(solution, None, Size::Labelled, family)))
                p.aside { "A cell says how often its denominator occurs. " a href={ "/moves?k=" (solution.k()) "#arrays" } { "More" } }
            }
            section { h2 { "Facts" } (facts(relatives)) }
        }
        h2 #ancestry { "Ancestry" }
        @if solution.equation().tree().has_an_edge_for_each_move() {
            (array::ancestry_of_arrays(solution, watch)?)
        } @else {
            p.actions { (Controls(&visit.params).switch(&visit.path, "moves", "on", "The moves between the parents")) }
            (array::ancestry_of_equations(solution, &scope, shows_moves, expands, watch)?)
        }
        h2 { "Children" }
        (children(relatives, expands))
    })
}

fn facts(Relatives { record, moves_to_parent, .. }: &Relatives) -> Markup {
    let solution = &record.solution;
    html! {
        dl {
            dt { "Family" } dd { (typeset::family(&solution.family())) }
            @if solution.equation().is_paper() { dt { "Base " var { "k" } } dd { (solution.k()) } }
            dt { "Terms " var { "n" } } dd { (solution.n()) }
            dt { "Kind" } dd { (kind(solution)) }
            dt { "Largest denominator" } dd { (typeset::largest(solution)) }
            @if !typeset::is_long(solution) { dt { "Least common multiple" } dd { (solution.lcm()) } }
            @if let Some(by) = record.move_id { dt { "Made by" } dd { (typeset::move_link(solution.k(), by)) } }
            @if !solution.equation().tree().has_an_edge_for_each_move() && *moves_to_parent > 0 { dt { "Moves from its parent" } dd { (moves_to_parent) } }
            @if solution.plain().is_none() { dt { "Moves from the root" } dd { (record.depth) } }
            dt { "Id" } dd { @match record.id { Some(id) => (id), None => "not in this file" } }
        }
    }
}

fn children(relatives: &Relatives, expands: bool) -> Markup {
    let Relatives { record, children, unlisted_children, .. } = relatives;
    let card = |Record { solution, move_id, depth, .. }: &Record| {
        let moves = depth.saturating_sub(record.depth);
        html! {
            span.aside {
                @if moves > 1 { (moves) " moves, the last " }
                @if let Some(by) = move_id { (typeset::move_link(solution.k(), *by)) ", " }
                "n = " (solution.n())
            }
            a.child href=(solution_url(solution)) {
                @if solution.equation().tree().has_fixed_columns() { (array(solution, Some(&record.solution), Size::Small, &Family::default())) }
                (typeset::sum(solution, expands))
            }
        }
    };
    let total = children.len() as u64 + unlisted_children;
    html! {
        ul.children { @for child in children.iter().take(CHILDREN_SHOWN) { li { (card(child)) } } }
        @if let Some(id) = record.id.filter(|_| children.len() > CHILDREN_SHOWN) {
            @let sql = format!("select id, n, move_id, equation from equations where parent_id = {id}");
            p { "These are the first " (CHILDREN_SHOWN) " of the " a href=(Params::of("sql", sql).url("/sql")) { (grouped(total)) " children in the file" } "." }
        } @else if let Some(note) = children_note(relatives) {
            p.aside { @if total == 0 { "None. " } "Note: " (note) "." }
        }
    }
}

/// Draws the parts that need every digit: the LaTeX and, for the target 1, the arithmetical
/// structure that the solution gives on the complete graph.
fn written_out(solution: &Solution, expands: bool) -> Markup {
    html! {
        @if solution.target().is_one() {
            @let structure = solution.arithmetical_structure();
            h2 { "Arithmetical structure on " var { "K" } sub { (solution.n()) } }
            p.tuple { var { "r" } " = (" (joined(structure.r, ", ")) ")" }
            p.tuple { var { "d" } " = (" (joined(structure.d, ", ")) ")" }
            p.aside { "Each r is the least common multiple over its denominator, and each d is the denominator less 1." }
        }
        h2 { "LaTeX" }
        label { "The equation" textarea readonly rows="2" { (latex::equation(solution, expands)) } }
        @if solution.plain().is_none() { label { "The array" textarea readonly rows="4" { (latex::array(solution)) } } }
    }
}
