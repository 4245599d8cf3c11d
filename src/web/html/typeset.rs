//! Typesets solutions and families as mathematics in HTML, for all the pages. Spans of the class
//! `unseen` are hidden from view, and hold the `/` and `^` that copying and screen readers need.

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

/// Whether a solution's denominators, with repeats, have too many digits to write out on a page.
pub(crate) fn is_long(solution: &Solution) -> bool {
    let digits = |log10: f64, count: u32| (log10.floor() + 1.0) * f64::from(count);
    let total_digits: f64 = if let Some(plain) = solution.plain() {
        plain.fractions.iter().map(|(count, x)| digits(x.bits() as f64 * LOG10_2, *count)).sum()
    } else {
        let bases = solution.bases();
        solution.terms().iter().map(|term| digits(bases.log10(term), term.count)).sum()
    };
    total_digits > MOST_DIGITS
}

/// A stacked fraction that copies and reads aloud as `1/2`.
pub(crate) fn fraction(count: impl Render, denominator: Markup) -> Markup {
    html! { span.fraction { span { (count) } span.unseen { "/" } span { (denominator) } } }
}

/// Typesets a solution as a sum that wraps across lines, abridged if it [`is_long`]. With
/// `expands`, repeats are written in full: 1/4 + 1/4 in place of 2/4.
pub(crate) fn sum(solution: &Solution, expands: bool) -> Markup {
    let is_long = is_long(solution);
    // A plain solution holds its denominators as numbers, and any other as exponents of its bases.
    if let Some(plain) = solution.plain() {
        let terms = plain.fractions.iter().map(|(count, x)| (*count, x));
        return sum_of(terms, expands, is_long, |x| html! { (x) });
    }
    let (bases, terms) = (solution.bases(), solution.terms());
    let typeset = |term| denominator(&bases, term, is_long);
    sum_of(terms.iter().map(|term| (term.count, term)), expands, is_long, typeset)
}

/// Typesets `terms`, each a count and a denominator. A long sum loses its middle, if that is
/// longer than each end that is kept.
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

/// Typesets a term's denominator in digits or, if it is large and `may_factor`, as powers.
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

/// Typesets a family: a product as `2ᵃkᵇ with a ≤ 2`, and a set of numbers in words.
pub(crate) fn family(family: &Family) -> Markup {
    if family.set().is_some() {
        let is_all = *family == Family::all();
        return html! { span.set { @if is_all { "all positive integers" } @else { (family) } } };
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

/// Names a family whose last base is fixed: as `k = 3` if it is the default 2ᵃkᵇ, or else in full.
pub(crate) fn heading(fixed: &Family) -> Markup {
    html! { @if fixed.is_paper() { var { "k" } " = " (fixed.least_k()) } @else { (family(fixed)) } }
}

/// Like [`heading`], but as plain text for a page's title.
pub(crate) fn text_heading(fixed: &Family) -> String {
    if fixed.is_paper() { format!("k = {}", fixed.least_k()) } else { fixed.to_string() }
}

/// Links `move 4`, say, to its picture on the page of moves.
pub(crate) fn move_link(k: K, by: Move) -> Markup {
    html! { a.move href=(move_url(k, by)) { "move " (by) } }
}
