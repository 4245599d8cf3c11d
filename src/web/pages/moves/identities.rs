//! The paper's moves, each of which is an identity.

use maud::{Markup, html};

use super::lesson::{Explained, Lesson, change};
use crate::family::{K, Move};
use crate::paper::{EMPTY_ROW, Moves, Row, Rule, least_nontrivial_n, rules};
use crate::solution::witness;
use crate::web::html::{PAPER_URL, typeset};

pub(super) fn lesson(k: K) -> Lesson {
    let introduction = html! {
        "A move replaces some terms by more terms with the same sum, in the top two rows. "
        "Undone in the order below, the first that fits leads from a solution to its parent, "
        "and so to 1/1. Which moves there are depends on " var { "k" } " modulo 4; "
        a href=(PAPER_URL) { "the paper" } " proves that they reach every solution. "
        "The pictures show only the terms that change."
    };
    let (rules, moves) = (rules(k), Moves::new(k));
    let explain = |by: Move| {
        let own = Vec::from_iter(rules.iter().filter(|rule| rule.id == by));
        let may_occur = moves.expansions().iter().any(|expansion| expansion.id() == by);
        let explanation = html! {
            @if own.is_empty() {
                p.aside { "There is no such move for this k." }
            } @else if !may_occur {
                p.aside { "For this k an earlier move always fits too, so it makes no edge of the tree." }
            }
            @for rule in own { (picture(k, rule)) }
        };
        Explained { by, may_occur, explanation }
    };
    let example = witness(k, least_nontrivial_n(k));
    Lesson { example, introduction, moves: (1..=5).map(Move::of).map(explain).collect() }
}

fn picture(k: K, rule: &Rule) -> Markup {
    let (lower, upper) =
        (html! { (k) sup { var { "b" } } }, html! { (k) sup { var { "b" } "+1" } });
    let (few, many) = (rule.few, rule.many);
    if rule.stays_in_row() {
        let identity = identity((&lower, few), (&lower, many));
        return change(rows(&[(&lower, few)]), rows(&[(&lower, many)]), identity);
    }
    change(
        rows(&[(&upper, EMPTY_ROW), (&lower, few)]),
        rows(&[(&upper, many), (&lower, EMPTY_ROW)]),
        identity((&lower, few), (&upper, many)),
    )
}

/// A power of k, and the terms in its row.
type Part<'a> = (&'a Markup, Row);

fn rows(parts: &[Part]) -> Markup {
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

fn identity(few: Part, many: Part) -> Markup {
    let side = |(power, row): Part| {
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
