//! Phrases about one solution that the formats and the front ends share, so that they all agree. A
//! *plain* solution is one with no tree: it has no children, and is not said to be trivial or not.

use crate::catalogue::Relatives;
use crate::family::Family;
use crate::runtime::{MAX_TERMS, excerpt, grouped, joined};
use crate::solution::{Record, Solution};

/// Returns the words that classify a solution, such as `distinct, nontrivial`.
pub(crate) fn kind(solution: &Solution) -> String {
    let distinct = if solution.is_distinct() { "distinct" } else { "not distinct" };
    if solution.plain().is_some() {
        return distinct.into();
    }
    format!("{distinct}, {}", if solution.is_trivial() { "trivial" } else { "nontrivial" })
}

/// Returns the start of a solution's sum, for a title. The whole sum can run to megabytes.
pub(crate) fn title(solution: &Solution) -> String {
    let fractions = solution.fractions().take(20).map(|(count, x)| format!("{count}/{x}"));
    excerpt(joined(fractions, " + "))
}

/// Returns why the list of a solution's children may be incomplete, or `None` if it has them all.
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

/// Returns `k = 3, n = 4` in the paper's family, and just `n = 4` in any other.
pub(super) fn sizes(solution: &Solution) -> String {
    let k = solution.family().is_paper().then(|| format!("k = {}, ", solution.k()));
    format!("{}n = {}", k.unwrap_or_default(), solution.n())
}

/// Returns a product of powers that also has a solution of a set. `None` if the solution's family
/// is already a product, or if no product within the limits has it.
pub(super) fn product_family(solution: &Solution) -> Option<Family> {
    solution.family().set().and_then(|_| solution.product_family())
}

pub(super) fn moves_between(parent: &Record, child: &Record) -> u32 {
    child.depth.saturating_sub(parent.depth)
}

/// Returns the solution's sum, with repeats as `2/4`, or with `expands` as `1/4 + 1/4`.
pub(super) fn sum(solution: &Solution, expands: bool) -> String {
    if expands { format!("{solution:#}") } else { solution.to_string() }
}
