//! The moves of other families, each of which is a kind of identity, shown by an example.

use std::collections::BTreeMap;

use maud::html;

use super::lesson::{Explained, Lesson, change};
use crate::catalogue::{Answer, Snapshot};
use crate::family::{Advised, K, Move};
use crate::render::solution::title;
use crate::runtime::{Result, Watch, grouped};
use crate::solution::{Descent, Solution};
use crate::solve::Filter;
use crate::web::html::{PAPER_URL, Size, array};
use crate::web::request::solution_url;

/// Examples come from the ancestry of so many of the file's first solutions.
const SOLUTIONS_SEARCHED: u64 = 500;

const KINDS: [&str; 6] = [
    "A term 1/x of the top row becomes ℓ copies of 1/(ℓx), for an earlier base ℓ. \
     Where only the first base is in use, that is ℓ.",
    "Terms of the row below become copies of 1/qᵇ alone.",
    "Terms of the row below become one 1/(4qᵇ) and copies of 1/qᵇ.",
    "Terms of the row below become one 1/(2qᵇ) and copies of 1/qᵇ.",
    "Terms of the row below become one 1/(2qᵇ), one 1/(4qᵇ) and copies of 1/qᵇ.",
    "Terms of the row below become any other part of the top row.",
];

pub(super) fn lesson(snapshot: Snapshot, k: K) -> Advised<Lesson> {
    let family = snapshot.contents.family;
    let bases = family.bases(k)?;
    let watch = snapshot.watch.clone();
    let solutions = first_solutions(snapshot, k)?;
    let steps = shortest_steps(&solutions, &watch)?;
    let introduction = html! {
        "A move replaces some terms by others with the same sum. Let q be the last base that a "
        "solution uses. Its top row is the terms with the highest power qᵇ, and the earlier "
        "bases are those before q. Undoing moves empties that row and leads to 1/1. "
        "These moves extend those of " a href=(PAPER_URL) { "the paper" } ", and need not add "
        "terms. So a solution's parent is the first solution on that way that has fewer terms "
        "and lies in the file's scope."
    };
    let linked = |solution: &Solution, before| {
        html! {
            a href=(solution_url(solution)) aria-label=(title(solution)) {
                (array(solution, before, Size::Labelled, &family))
            }
        }
    };
    let explain = |(by, kind): (Move, &str)| {
        let needs_2 = (3..=5).contains(&by.id());
        let (values, cap) = (bases.values(), bases.caps()[0]);
        let may_occur = steps.contains_key(&by)
            || match (by.id(), values) {
                (1, _) => true,
                (_, [_]) => false,
                (3 | 5, [first, ..]) => *first == 2 && cap >= 2,
                (4, [first, ..]) => *first == 2,
                (6, [2, _]) => cap > 2,
                _ => true,
            };
        let explanation = html! {
            p.prose { (kind) @if needs_2 { " The only earlier base is 2." } }
            @match steps.get(&by) {
                Some((before, after)) => {
                    (change(linked(before, None), linked(after, Some(before)), html! {}))
                },
                None => p.aside {
                    "It does not occur on the way to the file's first "
                    (grouped(SOLUTIONS_SEARCHED)) " solutions" @if family.has_letter_k() { " for this k" } "."
                },
            }
        };
        may_occur.then_some(Explained { by, may_occur, explanation })
    };
    let moves = (1..).map(Move::of).zip(KINDS).filter_map(explain).collect();
    let example = solutions.into_iter().find(|one| !one.is_trivial() && one.terms().len() > 1);
    Ok(Lesson { example, introduction, moves })
}

fn first_solutions(snapshot: Snapshot, k: K) -> Advised<Vec<Solution>> {
    let (mut solutions, held_n) = (Vec::new(), snapshot.contents.held_n(k));
    if held_n > 0 {
        let answer = Answer::new(snapshot, &Filter::new().k([k]).n(1..=held_n).held())?;
        answer.for_each(Some(SOLUTIONS_SEARCHED), |record| {
            solutions.push(record.solution.clone());
            Ok(())
        })?;
    }
    Ok(solutions)
}

/// For each move on the way to these solutions, what stands before and after its shortest use.
fn shortest_steps(
    solutions: &[Solution],
    watch: &Watch,
) -> Result<BTreeMap<Move, (Solution, Solution)>> {
    let mut steps = BTreeMap::<Move, (Solution, Solution)>::new();
    for mut after in solutions.iter().cloned() {
        let mut descent = Descent::new(&after, watch);
        while let Some(by) = descent.step()? {
            let before = descent.current().clone();
            if steps.get(&by).is_none_or(|(_, known)| after.n() < known.n()) {
                steps.insert(by, (before.clone(), after));
            }
            after = before;
        }
    }
    Ok(steps)
}
