//! Draws a solution's array as an HTML table: a row for each power of the last base, k, and a
//! column for each cofactor (the rest of a denominator). A cell counts the copies of its term. Also
//! draws its ancestry: the path of *moves*, each of which replaces some terms, from the root 1/1.

use maud::{Markup, html};

use super::frame::scrolling;
use super::typeset;
use crate::family::{Family, Scope, Term};
use crate::render::solution::title;
use crate::runtime::{Result, Watch, counted};
use crate::solution::{Descent, Solution};
use crate::web::request::solution_url;

/// How much of an array to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    /// Unlabelled and with few rows, for one among many arrays of three columns.
    Small,
    /// With the power of k beside each row.
    Labelled,
}

/// An array with more columns than this is described in words instead.
const MOST_COLUMNS: usize = 200;

/// Draws the array of `solution`, and marks the cells that differ from `before`. `family` is the
/// file's, and decides whether a trivial solution is coloured as one.
pub(crate) fn array(
    solution: &Solution,
    before: Option<&Solution>,
    size: Size,
    family: &Family,
) -> Markup {
    let (bases, columns, height) = (solution.bases(), solution.drawn_columns(), solution.height());
    if columns.len() > MOST_COLUMNS {
        return html! { span.aside { "an array of " (counted(columns.len(), "column")) } };
    }
    // A tall array keeps its top rows, where moves make their changes.
    let most_rows = if size == Size::Small { 12 } else { 40 };
    let lowest = height.saturating_sub(most_rows);
    let shown = |solution: &Solution| {
        Vec::from_iter(solution.terms().into_iter().filter(|term| bases.row(term) >= lowest))
    };
    let (terms, terms_before) = (shown(solution), before.map(shown));
    let count = |terms: &[Term], column: &Term, row: usize| {
        let cell = bases.in_row(column, row as u16);
        terms.binary_search_by(|term| bases.compare(term, &cell)).map_or(0, |at| terms[at].count)
    };
    let is_labelled = size == Size::Labelled;
    let has_foot = is_labelled && bases.values().len() > 1;
    html! {
        table.array.trivial[solution.is_trivial() && family.has_letter_k()] {
            @for row in (lowest..height).rev() {
                tr {
                    @if is_labelled { th scope="row" { (solution.k()) sup { (row) } } }
                    @for column in &columns {
                        @let now = count(&terms, column, row);
                        @if terms_before.as_ref().is_some_and(|before| count(before, column, row) != now) {
                            td.changed { mark { (now) } }
                        } @else {
                            td { (now) }
                        }
                    }
                }
            }
            @if lowest > 0 {
                tr { @if is_labelled { th {} } th colspan=(columns.len()) { "⋮ " (counted(lowest, "row")) } }
            }
            @if has_foot {
                tr {
                    th {}
                    @for column in &columns { th scope="col" { "×" (typeset::denominator(&bases, column, true)) } }
                }
            }
        }
    }
}

/// How many of the nearest ancestors are shown: without, and with, the steps between parents.
const ANCESTORS_SHOWN: usize = 40;
const MOVES_SHOWN: usize = 400;

/// Draws the last moves on the way from the root to `solution` as a strip of arrays.
pub(crate) fn ancestry_of_arrays(solution: &Solution, watch: &Watch) -> Result<Markup> {
    let mut steps = Vec::new();
    let (mut current, mut descent) = (solution.clone(), Descent::new(solution, watch));
    while steps.len() < ANCESTORS_SHOWN
        && let Some(by) = descent.step()?
    {
        let parent = descent.current().clone();
        let step = typeset::move_link(current.k(), by);
        steps.push(html! { li { span.step { (step) } (ancestor(&current, Some(&parent))) } });
        current = parent;
    }
    let strip = html! {
        ol.strip { li { (ancestor(&current, None)) } @for step in steps.iter().rev() { (step) } }
    };
    Ok(html! {
        p.aside {
            "The cells that each move changed are marked."
            @if current.n() > 1 { " These are the last " (ANCESTORS_SHOWN) " moves; the first array leads further up." }
        }
        (scrolling("Ancestry", strip))
    })
}

fn ancestor(solution: &Solution, before: Option<&Solution>) -> Markup {
    html! {
        a href=(solution_url(solution)) aria-label=(title(solution)) { (array(solution, before, Size::Small, &Family::default())) }
    }
}

/// Lists `solution` and its nearest ancestors in a file of this scope, as sums. A parent may be
/// several moves away, and `shows_moves` adds the steps between. `expands` writes out repeats.
pub(crate) fn ancestry_of_equations(
    solution: &Solution,
    scope: &Scope,
    shows_moves: bool,
    expands: bool,
    watch: &Watch,
) -> Result<Markup> {
    let item = |solution: &Solution, is_between: bool, how: Markup| {
        html! {
            li.between[is_between] {
                span.aside { (how) "n = " (solution.n()) }
                a href=(solution_url(solution)) { (typeset::sum(solution, expands)) }
            }
        }
    };
    let (mut items, mut descent) = (Vec::new(), Descent::new(solution, watch));
    let most = if shows_moves { MOVES_SHOWN } else { ANCESTORS_SHOWN };
    while items.len() < most {
        // A copy of the descent retraces, one move at a time, the jump to the parent.
        let (child, mut between) = (descent.current().clone(), descent.clone());
        let Some((by, moves)) = descent.go_to_parent(scope)? else { break };
        let last = html! { (typeset::move_link(child.k(), by)) ", " };
        let how = html! { @if moves > 1 && !shows_moves { (moves) " moves, the last " } (last) };
        items.push(item(&child, false, how));
        if shows_moves {
            between.step()?;
            for _ in (1..moves).take(most - items.len()) {
                let step = between.current().clone();
                let by = between.step()?.expect("the parent is further up");
                items.push(item(&step, true, html! { (typeset::move_link(step.k(), by)) ", " }));
            }
        }
    }
    let is_whole = items.len() < most;
    Ok(html! {
        @if !is_whole { p.aside { "These are the last " (most) "; the first leads further up." } }
        ol.chain {
            @if is_whole { (item(descent.current(), false, html! {})) }
            @for item in items.iter().rev() { (item) }
        }
    })
}
