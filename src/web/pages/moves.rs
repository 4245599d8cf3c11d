//! `/moves`: explains what a solution's array is, and pictures each move, a step that replaces some
//! terms by others with the same sum. For the family of Louwsma's paper, 2^a k^b with a ≤ 2, the
//! pictures are its identities for the chosen k. For any other, they are examples from the file.

use std::collections::BTreeMap;

use maud::{Markup, html};

use crate::catalogue::{Answer, Snapshot};
use crate::family::{Advised, Bases, Family, K, Move};
use crate::paper::{EMPTY_ROW, Moves, Row, Rule, least_nontrivial_n, rules};
use crate::parse::Params;
use crate::render::solution::title;
use crate::runtime::{Result, Watch, grouped};
use crate::solution::{Descent, Solution, witness};
use crate::solve::Filter;
use crate::tree::Tree;
use crate::web::html::{Controls, PAPER_URL, Page, Size, array, scrolling, typeset};
use crate::web::request::{Visit, read_k, solution_url};

/// How many of the file's k get a link.
const KS_LINKED: usize = 28;

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    visit.params.check_names(&[&["k"]])?;
    let snapshot = visit.snapshot_with_tree("this page")?;
    let (family, levels) = (snapshot.contents.family, &snapshot.contents.levels);
    let ks = Vec::from_iter(levels.keys().copied().take(KS_LINKED));
    let k = visit.params.parse("k", |text| read_k(text, &family))?;
    let k = k.or(ks.first().copied()).unwrap_or(family.least_k());
    let file_has_k = levels.contains_key(&k);
    let search = Params::of("k", k).or_scope(&snapshot.contents.scope);

    let Lesson { example, introduction, moves } = match snapshot.contents.tree() {
        Tree::ByMoves => lesson_of_identities(k),
        _ => lesson_of_examples(snapshot, k)?,
    };
    let body = html! {
        h1 { "Arrays and moves for " (typeset::heading(&family.for_k(k)?)) }
        @if family.fixed_k().is_none() { (choice_of_k(k, &ks)) }
        h2 #arrays { "Arrays" }
        (array_section(&example.unwrap_or(Solution::root_of(family.bases(k)?)), &family))
        h2 { "Moves" }
        p.prose { (introduction) }
        @for MoveSection { by, may_occur, explanation } in moves {
            section.move id={ "move-" (by) } {
                div.heading {
                    h3 { "Move " (by) }
                    @if file_has_k && may_occur {
                        a href=(search.with("move", by).url("/search")) { "Solutions that it makes" }
                    }
                }
                (explanation)
            }
        }
    };
    let title = format!("Arrays and moves for {}", typeset::text_heading(&family.for_k(k)?));
    Ok(Page::new(title, "/moves", body))
}

fn choice_of_k(k: K, file_ks: &[K]) -> Markup {
    html! {
        div.actions {
            form.inline action="/moves" {
                (Controls(&Params::of("k", k)).text("k", "Base k", "")) button { "Go" }
            }
            @for &other in file_ks.iter().filter(|_| file_ks != [k]) {
                a href={ "/moves?k=" (other) } aria-current=[(other == k).then_some("page")] { (other) }
            }
        }
    }
}

fn array_section(example: &Solution, family: &Family) -> Markup {
    let picture = html! {
        div.change {
            (array(example, None, Size::Labelled, family))
            a href=(solution_url(example)) { (typeset::sum(example, false)) }
        }
    };
    html! {
        p.prose {
            "Every denominator is " (typeset::family(&example.family())) ". "
            "Each row of a solution's array holds the terms with one power of " (example.k())
            ", from row 0 at the bottom. A column holds those with one cofactor, which is the rest "
            "of the denominator. A cell says how often its denominator occurs. "
            @if family.has_letter_k() { "A solution with only row 0 is trivial, and is drawn in red." }
            @if !example.equation().tree().has_fixed_columns() { " Where the columns are many, the empty ones are left out." }
        }
        (scrolling("An array", picture))
    }
}

/// The parts of the page that differ between the paper's family and the others.
struct Lesson {
    example: Option<Solution>,
    introduction: Markup,
    moves: Vec<MoveSection>,
}

struct MoveSection {
    by: Move,
    /// Whether the move can make any solution, and so gets a link to a search for them.
    may_occur: bool,
    explanation: Markup,
}

fn before_and_after(before: Markup, after: Markup, caption: Markup) -> Markup {
    scrolling("A move", html! { div.change { (before) span.arrow { "⟶" } (after) (caption) } })
}

/// Explains the five moves of the paper's family by their identities for this k.
fn lesson_of_identities(k: K) -> Lesson {
    let introduction = html! {
        "A move replaces some terms by more terms with the same sum, in the top two rows. "
        "Undone in the order below, the first that fits leads from a solution to its parent, "
        "and so to 1/1. Which moves there are depends on " var { "k" } " modulo 4; "
        a href=(PAPER_URL) { "the paper" } " proves that they reach every solution. "
        "The pictures show only the terms that change."
    };
    let (rules, moves) = (rules(k), Moves::new(k));
    let explain = |by: Move| {
        let move_rules = Vec::from_iter(rules.iter().filter(|rule| rule.id == by));
        let may_occur = moves.expansions().iter().any(|expansion| expansion.id() == by);
        let explanation = html! {
            @if move_rules.is_empty() {
                p.aside { "There is no such move for this k." }
            } @else if !may_occur {
                p.aside { "For this k an earlier move always fits too, so it makes no edge of the tree." }
            }
            @for rule in move_rules { (picture(k, rule)) }
        };
        MoveSection { by, may_occur, explanation }
    };
    let example = witness(k, least_nontrivial_n(k));
    Lesson { example, introduction, moves: (1..=5).map(Move::of).map(explain).collect() }
}

/// Draws one identity as arrays and as an equation. The move replaces `rule.few` by `rule.many`.
fn picture(k: K, rule: &Rule) -> Markup {
    let lower = html! { (k) sup { var { "b" } } };
    let upper = html! { (k) sup { var { "b" } "+1" } };
    let (few, many) = (rule.few, rule.many);
    let (before, after, power_after) = if rule.stays_in_row() {
        (rows_table(&[(&lower, few)]), rows_table(&[(&lower, many)]), &lower)
    } else {
        let before = rows_table(&[(&upper, EMPTY_ROW), (&lower, few)]);
        (before, rows_table(&[(&upper, many), (&lower, EMPTY_ROW)]), &upper)
    };
    before_and_after(before, after, identity((&lower, few), (power_after, many)))
}

/// A power of k, and the terms in its row.
type PowerRow<'a> = (&'a Markup, Row);

fn rows_table(parts: &[PowerRow]) -> Markup {
    html! {
        table.array {
            @for &(power, row) in parts {
                tr {
                    th scope="row" { (power) }
                    @for count in row { td.changed[count > 0] { @if count > 0 { (count) } } }
                }
            }
            tr { th {} @for factor in ["×1", "×2", "×4"] { th scope="col" { (factor) } } }
        }
    }
}

fn identity(few: PowerRow, many: PowerRow) -> Markup {
    let side = |(power, row): PowerRow| {
        let terms = row.into_iter().zip(["", "2·", "4·"]).filter(|&(count, _)| count > 0);
        html! {
            @for (index, (count, factor)) in terms.enumerate() {
                @if index > 0 { " + " }
                (typeset::fraction(count, html! { (factor) (power) }))
            }
        }
    };
    html! { span.sum { (side(few)) " = " (side(many)) } }
}

/// How many of the file's first solutions have their ancestry searched for examples.
const SOLUTIONS_SEARCHED: u64 = 500;

/// What moves 1 to 6 do outside the paper's family. q is the last base that a solution uses.
const DESCRIPTIONS: [&str; 6] = [
    "A term 1/x of the top row becomes ℓ copies of 1/(ℓx), for an earlier base ℓ. \
     Where only the first base is in use, that is ℓ.",
    "Terms of the row below become copies of 1/qᵇ alone.",
    "Terms of the row below become one 1/(4qᵇ) and copies of 1/qᵇ.",
    "Terms of the row below become one 1/(2qᵇ) and copies of 1/qᵇ.",
    "Terms of the row below become one 1/(2qᵇ), one 1/(4qᵇ) and copies of 1/qᵇ.",
    "Terms of the row below become any other part of the top row.",
];

/// Explains the moves of a family other than the paper's, by examples from the file.
fn lesson_of_examples(snapshot: Snapshot, k: K) -> Advised<Lesson> {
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
    let explain = |(by, description): (Move, &str)| {
        let needs_2 = (3..=5).contains(&by.id());
        // A move with no example is still listed if the bases allow it.
        let may_occur = steps.contains_key(&by) || bases_allow(&bases, by);
        let explanation = html! {
            p.prose { (description) @if needs_2 { " The only earlier base is 2." } }
            @match steps.get(&by) {
                Some((before, after)) => {
                    (before_and_after(linked(before, None), linked(after, Some(before)), html! {}))
                },
                None => p.aside {
                    "It does not occur on the way to the file's first "
                    (grouped(SOLUTIONS_SEARCHED)) " solutions" @if family.has_letter_k() { " for this k" } "."
                },
            }
        };
        may_occur.then_some(MoveSection { by, may_occur, explanation })
    };
    let moves = (1..).map(Move::of).zip(DESCRIPTIONS).filter_map(explain).collect();
    let example = solutions.into_iter().find(|one| !one.is_trivial() && one.terms().len() > 1);
    Ok(Lesson { example, introduction, moves })
}

/// Whether a move can occur with these bases. `cap` is the greatest exponent of the first base.
fn bases_allow(bases: &Bases, by: Move) -> bool {
    let cap = bases.caps()[0];
    match (by.id(), bases.values()) {
        (1, _) => true,
        (_, [_]) => false, // The other moves need a second base.
        (3 | 5, [first, ..]) => *first == 2 && cap >= 2, // They make a term 1/(4qᵇ).
        (4, [first, ..]) => *first == 2, // It makes a term 1/(2qᵇ).
        (6, [2, _]) => cap > 2, // Moves 2 to 5 cover all but terms like 1/(8qᵇ).
        _ => true,
    }
}

fn first_solutions(snapshot: Snapshot, k: K) -> Advised<Vec<Solution>> {
    let (mut solutions, stored_n) = (Vec::new(), snapshot.contents.stored_n(k));
    if stored_n > 0 {
        let answer = Answer::new(snapshot, &Filter::new().k([k]).n(1..=stored_n).held())?;
        answer.for_each(Some(SOLUTIONS_SEARCHED), |record| {
            solutions.push(record.solution.clone());
            Ok(())
        })?;
    }
    Ok(solutions)
}

/// Finds an example of each move on the way from the root to these solutions: the solutions before
/// and after it, where the one after has the fewest terms.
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
