//! The way from the root to a solution: the paper's as arrays, and any other as equations.

use maud::{Markup, html};

use super::array::{Size, array};
use super::frame::scrolling;
use super::typeset;
use crate::family::{Family, Scope};
use crate::render::solution::title;
use crate::runtime::{Result, Watch};
use crate::solution::{Descent, Solution};
use crate::web::request::solution_url;

/// So many of the nearest are shown.
const ANCESTORS_SHOWN: usize = 40;
const MOVES_SHOWN: usize = 400;

pub(crate) fn of_arrays(solution: &Solution, watch: &Watch) -> Result<Markup> {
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

/// The parents in a file of this scope, and if it `shows_moves`, the solutions between them.
pub(crate) fn of_equations(
    solution: &Solution,
    scope: &Scope,
    (shows_moves, expands): (bool, bool),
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
