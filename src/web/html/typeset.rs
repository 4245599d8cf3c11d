//! Solutions and families as mathematics.

use maud::{Markup, html};

use crate::family::bases::{Bases, Term};
use crate::text::counted;
use crate::web::request::address::move_url;
use crate::{Family, K, Move, Solution};

/// A solution of 10,000 terms has millions of digits. Past this many a page abridges it.
const MOST_DIGITS: f64 = 20_000.0;

/// An abridged sum keeps this many fractions at each end.
const KEPT_AT_EACH_END: usize = 8;

/// Whether its denominators, with repeats, are too long to write out on a page.
pub(in crate::web) fn is_long(solution: &Solution) -> bool {
    let bases = solution.bases();
    let digits = |term: &Term| (bases.log10(term).floor() + 1.0) * f64::from(term.count);
    solution.terms().iter().map(digits).sum::<f64>() > MOST_DIGITS
}

/// A stacked fraction that copies and reads aloud as `1/2`.
pub(in crate::web) fn fraction(count: u32, denominator: Markup) -> Markup {
    html! { span.fraction { span { (count) } span.unseen { "/" } span { (denominator) } } }
}

/// Fractions that wrap across lines, with the repeats written in full if it `expands`.
pub(in crate::web) fn sum(solution: &Solution, expands: bool) -> Markup {
    let (bases, is_long, mut terms) = (solution.bases(), is_long(solution), solution.terms());
    if expands {
        terms = terms.iter().flat_map(|term| vec![term.times(1); term.count as usize]).collect();
    }
    let is_cut = is_long && terms.len() > 3 * KEPT_AT_EACH_END;
    let cut = is_cut.then(|| terms.drain(KEPT_AT_EACH_END..terms.len() - KEPT_AT_EACH_END).count());
    html! {
        span.sum {
            @for (index, term) in terms.iter().enumerate() {
                @if index > 0 { " + " }
                @if let Some(cut) = cut.filter(|_| index == KEPT_AT_EACH_END) {
                    span title=(counted(cut, "more fraction")) { "⋯" } " + "
                }
                (fraction(term.count, denominator(&bases, term, is_long)))
            }
        }
    }
}

/// In digits, or if it `may_factor` and is large, as a product of powers.
pub(in crate::web) fn denominator(bases: &Bases, term: &Term, may_factor: bool) -> Markup {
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

/// `2ᵃkᵇ with a ≤ 2`.
pub(in crate::web) fn family(family: &Family) -> Markup {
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

/// `move 4`, leading to its picture.
pub(in crate::web) fn move_link(k: K, by: Move) -> Markup {
    html! { a.move href=(move_url(k, by)) { "move " (by) } }
}
