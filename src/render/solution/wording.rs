//! What the formats and the explorer all say of a solution.

use crate::catalogue::Relatives;
use crate::family::Family;
use crate::runtime::{MAX_TERMS, excerpt, grouped, joined};
use crate::solution::{Record, Solution};

/// `distinct, nontrivial`.
pub(crate) fn kind(solution: &Solution) -> String {
    let distinct = if solution.is_distinct() { "distinct" } else { "not distinct" };
    if solution.plain().is_some() {
        return distinct.into();
    }
    format!("{distinct}, {}", if solution.is_trivial() { "trivial" } else { "nontrivial" })
}

/// The start of its sum. The whole can run to megabytes.
pub(crate) fn title(solution: &Solution) -> String {
    let fractions = solution.fractions().take(20).map(|(count, x)| format!("{count}/{x}"));
    excerpt(joined(fractions, " + "))
}

/// Why the list of a solution's children may be short, if it may be.
pub(crate) fn children_note(relatives: &Relatives) -> Option<String> {
    let record = &relatives.record;
    if record.solution.plain().is_some() {
        return None;
    }
    if record.solution.equation().tree().can_be_grown() {
        let note = || format!("children with more than {} terms are left out", grouped(MAX_TERMS));
        return record.solution.has_children_past_limit().then(note);
    }
    Some(match record.id {
        Some(_) if relatives.unlisted_children > 0 => {
            format!("the catalogue holds {} more", grouped(relatives.unlisted_children))
        }
        Some(_) => "only the children that the catalogue holds are listed".into(),
        None => {
            "in this family, children are listed only from a catalogue that has the solution".into()
        }
    })
}

/// `k = 3, n = 4`, or just `n = 4` where the family is named beside it.
pub(super) fn sizes(solution: &Solution) -> String {
    let k = solution.family().is_paper().then(|| format!("k = {}, ", solution.k()));
    format!("{}n = {}", k.unwrap_or_default(), solution.n())
}

/// For a solution in a set, a product of powers that has it too.
pub(super) fn product_family(solution: &Solution) -> Option<Family> {
    solution.family().set().and_then(|_| solution.product_family())
}

pub(super) fn moves_between(parent: &Record, child: &Record) -> u32 {
    child.depth.saturating_sub(parent.depth)
}

/// `2/4`, or `1/4 + 1/4` if it `expands`.
pub(super) fn sum(solution: &Solution, expands: bool) -> String {
    if expands { format!("{solution:#}") } else { solution.to_string() }
}
