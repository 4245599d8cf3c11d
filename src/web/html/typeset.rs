//! Solutions and families as mathematics.

use std::f64::consts::LOG10_2;

use maud::{Markup, Render, html};

use crate::family::{Bases, Family, K, Move, Target, Term};
use crate::runtime::counted;
use crate::solution::Solution;
use crate::web::request::move_url;

/// A solution of 10,000 terms has millions of digits. Past this many a page abridges it.
const MOST_DIGITS: f64 = 20_000.0;

/// An abridged sum keeps this many fractions at each end.
const KEPT_AT_EACH_END: usize = 8;

/// Whether its denominators, with repeats, are too long to write out on a page.
pub(crate) fn is_long(solution: &Solution) -> bool {
    let digits = |log10: f64, count: u32| (log10.floor() + 1.0) * f64::from(count);
    let all: f64 = match solution.plain() {
        Some(plain) => {
            plain.fractions.iter().map(|(count, x)| digits(x.bits() as f64 * LOG10_2, *count)).sum()
        }
        None => {
            let bases = solution.bases();
            solution.terms().iter().map(|term| digits(bases.log10(term), term.count)).sum()
        }
    };
    all > MOST_DIGITS
}

/// A stacked fraction that copies and reads aloud as `1/2`.
pub(crate) fn fraction(count: impl Render, denominator: Markup) -> Markup {
    html! { span.fraction { span { (count) } span.unseen { "/" } span { (denominator) } } }
}

/// Fractions that wrap across lines, with the repeats written in full if it `expands`.
pub(crate) fn sum(solution: &Solution, expands: bool) -> Markup {
    let is_long = is_long(solution);
    match solution.plain() {
        Some(plain) => sum_of(
            plain.fractions.iter().map(|(count, x)| (*count, x)),
            expands,
            is_long,
            |x| html! { (x) },
        ),
        None => {
            let (bases, terms) = (solution.bases(), solution.terms());
            let typeset = |term| denominator(&bases, term, is_long);
            sum_of(terms.iter().map(|term| (term.count, term)), expands, is_long, typeset)
        }
    }
}

fn sum_of<X: Copy>(
    terms: impl Iterator<Item = (u32, X)>,
    expands: bool,
    is_long: bool,
    denominator: impl Fn(X) -> Markup,
) -> Markup {
    let mut terms = Vec::from_iter(terms.flat_map(|(count, x)| match expands {
        true => std::iter::repeat_n((1, x), count as usize),
        false => std::iter::repeat_n((count, x), 1),
    }));
    let is_cut = is_long && terms.len() > 3 * KEPT_AT_EACH_END;
    let cut = is_cut.then(|| terms.drain(KEPT_AT_EACH_END..terms.len() - KEPT_AT_EACH_END).count());
    html! {
        span.sum {
            @for (index, &(count, x)) in terms.iter().enumerate() {
                @if index > 0 { " + " }
                @if let Some(cut) = cut.filter(|_| index == KEPT_AT_EACH_END) {
                    span title=(counted(cut, "more fraction")) { "⋯" } " + "
                }
                (fraction(count, denominator(x)))
            }
        }
    }
}

pub(crate) fn largest(solution: &Solution) -> Markup {
    match solution.plain() {
        Some(plain) => html! { (plain.largest()) },
        None => html! {
            @if let Some(term) = solution.terms().pop() { (denominator(&solution.bases(), &term, is_long(solution))) }
        },
    }
}

pub(crate) fn target(target: Target) -> Markup {
    match target.denominator() {
        1 => html! { (target) },
        below => fraction(target.numerator(), html! { (below) }),
    }
}

/// In digits, or if it `may_factor` and is large, as a product of powers.
pub(crate) fn denominator(bases: &Bases, term: &Term, may_factor: bool) -> Markup {
    html! {
        @if may_factor && term.small().is_none() {
            @for (index, (base, exponent)) in bases.powers(term).enumerate() {
                @if index > 0 { "·" }
                (base) @if exponent > 1 { span.unseen { "^" } sup { (exponent) } }
            }
        } @else {
            (bases.denominator(term))
        }
    }
}

/// `2ᵃkᵇ with a ≤ 2`, or the spelling of a set.
pub(crate) fn family(family: &Family) -> Markup {
    if family.set().is_some() {
        let text = if *family == Family::all() {
            "all positive integers".into()
        } else {
            family.to_string()
        };
        return html! { span.set { (text) } };
    }
    let caps = family.powers().filter_map(|(_, letter, cap)| Some((letter, cap?)));
    html! {
        span.family title=(family) {
            @for (index, (base, letter, _)) in family.powers().enumerate() {
                @if index > 0 { "\u{202f}" }
                @match base { Some(base) => (base), None => var { "k" } }
                span.unseen { "^" } sup { var { (letter) } }
            }
            @for (index, (letter, cap)) in caps.enumerate() {
                @if index == 0 { " with " } @else { ", " }
                var { (letter) } "\u{a0}≤\u{a0}" (cap)
            }
        }
    }
}

/// What a tree is of: `k = 3` in the paper's family, and else the family with its own k.
pub(crate) fn heading(own: &Family) -> Markup {
    html! { @if own.is_paper() { var { "k" } " = " (own.least_k()) } @else { (family(own)) } }
}

pub(crate) fn text_heading(own: &Family) -> String {
    if own.is_paper() { format!("k = {}", own.least_k()) } else { own.to_string() }
}

/// `move 4`, leading to its picture.
pub(crate) fn move_link(k: K, by: Move) -> Markup {
    html! { a.move href=(move_url(k, by)) { "move " (by) } }
}
