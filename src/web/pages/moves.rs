//! What an array is, and a picture of each move.

use std::collections::BTreeMap;

use maud::{Markup, html};

use crate::advice::Advised;
use crate::catalogue::Snapshot;
use crate::paper::array::{EMPTY_ROW, Row};
use crate::paper::moves::{Moves, Rule, rules};
use crate::text::grouped;
use crate::web::html::array::{Size, array};
use crate::web::html::forms::Controls;
use crate::web::html::frame::{PAPER_URL, Page, scrolling};
use crate::web::html::typeset;
use crate::web::request::address::{read_k, solution_url};
use crate::web::request::params::Params;
use crate::web::request::visit::Visit;
use crate::{Answer, Filter, K, Move, Solution, least_nontrivial_n, witness};

/// Outside the paper's family, examples come from the ancestry of the file's first solutions.
const SOLUTIONS_SEARCHED: u64 = 500;

/// So many of the file's k have a link.
const KS_LINKED: usize = 28;

/// What each move does outside the paper's family, where a move is a kind and not one identity.
const KINDS: [&str; 6] = [
    "A term 1/x of the top row becomes ℓ copies of 1/(ℓx), for an earlier base ℓ. Where only the first base is in use, that is ℓ.",
    "Terms of the row below become copies of 1/qᵇ alone.",
    "Terms of the row below become one 1/(4qᵇ) and copies of 1/qᵇ. The only earlier base is 2.",
    "Terms of the row below become one 1/(2qᵇ) and copies of 1/qᵇ. The only earlier base is 2.",
    "Terms of the row below become one 1/(2qᵇ), one 1/(4qᵇ) and copies of 1/qᵇ. The only earlier base is 2.",
    "Terms of the row below become any other part of the top row.",
];

pub(in crate::web) fn page(visit: &mut Visit) -> Advised<Page> {
    visit.params.allow(&[&["k"]])?;
    let snapshot = visit.snapshot()?;
    let (family, levels) = (snapshot.contents.family, &snapshot.contents.levels);
    let ks = Vec::from_iter(levels.keys().copied().take(KS_LINKED));
    let k = visit.params.parse("k", |text| read_k(text, &family))?;
    let k = k.or(ks.first().copied()).unwrap_or(family.least_k());
    let is_held = levels.contains_key(&k);
    let search = Params::of("k", k).or_scope(&snapshot.contents.scope);

    let (example, explanation, pictures) = match family.is_paper() {
        true => papers_moves(k),
        false => moves_in_file(snapshot, k)?,
    };
    let example = example.unwrap_or(Solution::root_of(family.bases(k)?));
    let body = html! {
        h1 { "Arrays and moves for " var { "k" } " = " (k) }
        @if family.fixed_k().is_none() {
            div.actions {
                form.inline action="/moves" { (Controls(&Params::of("k", k)).text("k", "Base k", "")) button { "Go" } }
                @for other in ks.iter().filter(|_| ks.len() > 1) { a href={ "/moves?k=" (other) } aria-current=[(*other == k).then_some("page")] { (other) } }
            }
        }
        h2 #arrays { "Arrays" }
        p.prose {
            "Every denominator is " (typeset::family(&family)) ". Row " var { "b" } " of a solution's array, counted up from 0, holds the terms with "
            (k) sup { var { "b" } } ". A column holds those with one cofactor, which is the rest of the denominator. "
            "A cell says how often its denominator occurs. A solution with only row 0 is trivial, and is drawn in red."
            @if !family.is_paper() { " Where the columns are many, the empty ones are left out." }
        }
        (scrolling("An array", html! { div.change {
            (array(&example, None, Size::Labelled))
            a href=(solution_url(&example)) { (typeset::sum(&example, false)) " = 1" }
        } }))
        h2 { "Moves" }
        (explanation)
        @for (by, picture) in pictures {
            section.move id={ "move-" (by) } {
                div.heading {
                    h3 { "Move " (by) }
                    @if is_held { a href=(search.with("move", by).url("/search")) { "Solutions that it makes" } }
                }
                (picture)
            }
        }
    };
    Ok(Page::new(format!("Arrays and moves for k = {k}"), "/moves", body))
}

/// A solution to show as an array, what moves are, and a picture of each.
type Lesson = (Option<Solution>, Markup, Vec<(Move, Markup)>);

fn change(before: Markup, after: Markup, identity: Markup) -> Markup {
    scrolling("A move", html! { div.change { (before) span.arrow { "⟶" } (after) (identity) } })
}

fn papers_moves(k: K) -> Lesson {
    let explanation = html! {
        p.prose {
            "A move replaces some terms by more terms with the same sum, in the top two rows. Undone in the order below, the first that fits "
            "leads from a solution to its parent, and so to 1/1. Which moves there are depends on " var { "k" } " modulo 4; "
            a href=(PAPER_URL) { "the paper" } " proves that they reach every solution. The pictures show only the terms that change."
        }
    };
    let (rules, moves) = (rules(k), Moves::new(k));
    let picture = |by: Move| {
        let mut own = rules.iter().filter(|rule| rule.id == by).peekable();
        html! {
            @if own.peek().is_none() {
                p.aside { "There is no such move for this k." }
            } @else if moves.expansions().iter().all(|expansion| expansion.id() != by) {
                p.aside { "An earlier move fits wherever this one does, so for this k it makes no edge of the tree." }
            }
            @for rule in own { (rule_picture(k, rule)) }
        }
    };
    let pictures = (1..=5).map(Move::of).map(|by| (by, picture(by)));
    (witness(k, least_nontrivial_n(k).into()), explanation, pictures.collect())
}

fn rule_picture(k: K, rule: &Rule) -> Markup {
    let power = |is_upper: bool| html! { (k) sup { var { "b" } @if is_upper { "+1" } } };
    let rows = |rows: &[(bool, Row)]| {
        html! {
            table.array {
                @for &(is_upper, row) in rows {
                    tr { th scope="row" { (power(is_upper)) } @for count in row { td.changed[count > 0] { @if count > 0 { (count) } } } }
                }
                tr { th {} @for factor in ["×1", "×2", "×4"] { th scope="col" { (factor) } } }
            }
        }
    };
    let side = |is_upper: bool, row: Row| {
        let terms = row.into_iter().zip(["", "2·", "4·"]).filter(|&(count, _)| count > 0);
        html! {
            @for (index, (count, factor)) in terms.enumerate() {
                @if index > 0 { " + " }
                (typeset::fraction(count, html! { (factor) (power(is_upper)) }))
            }
        }
    };
    let (few, many, rises) = (rule.few, rule.many, !rule.stays_in_row());
    let identity = html! { span.sum { (side(false, few)) " = " (side(rises, many)) } };
    match rises {
        true => change(
            rows(&[(true, EMPTY_ROW), (false, few)]),
            rows(&[(true, many), (false, EMPTY_ROW)]),
            identity,
        ),
        false => change(rows(&[(false, few)]), rows(&[(false, many)]), identity),
    }
}

fn moves_in_file(snapshot: Snapshot, k: K) -> Advised<Lesson> {
    let mut examples = BTreeMap::<Move, (Solution, Solution)>::new();
    let mut first_nontrivial = None;
    if snapshot.contents.held_n(k) > 0 {
        let filter = Filter::new().k([k]).n(1..=snapshot.contents.held_n(k)).held();
        Answer::new(snapshot, &filter)?.for_each(Some(SOLUTIONS_SEARCHED), |record| {
            let mut after = record.solution.clone();
            if first_nontrivial.is_none() && !after.is_trivial() {
                first_nontrivial = Some(after.clone());
            }
            while let Some((by, before)) = after.parent() {
                if examples.get(&by).is_none_or(|(_, known)| after.n() < known.n()) {
                    examples.insert(by, (before.clone(), after));
                }
                after = before;
            }
            Ok(())
        })?;
    }
    let explanation = html! {
        p.prose {
            "A move replaces some terms by others with the same sum. Let q be the last base that a solution uses. Its top row is the terms with the highest power qᵇ, "
            "and the earlier bases are those before q. Undoing moves empties that row and leads to 1/1. These moves extend those of "
            a href=(PAPER_URL) { "the paper" } ", and need not add terms. So a solution's parent is the first solution on that way that has fewer terms and lies in the file's scope."
        }
    };
    let linked = |solution: &Solution, before| html! { a href=(solution_url(solution)) aria-label=(typeset::title(solution)) { (array(solution, before, Size::Labelled)) } };
    let picture = |by: Move, kind: &str| {
        html! {
            p.prose { (kind) }
            @match examples.get(&by) {
                Some((before, after)) => (change(linked(before, None), linked(after, Some(before)), html! {})),
                None => p.aside { "It does not occur on the way to the file's first " (grouped(SOLUTIONS_SEARCHED)) " solutions for this k." },
            }
        }
    };
    let pictures = (1..).map(Move::of).zip(KINDS).map(|(by, kind)| (by, picture(by, kind)));
    Ok((first_nontrivial, explanation, pictures.collect()))
}
