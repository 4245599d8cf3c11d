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
    let needs_file =
        "in this family, children are listed only from a catalogue that has the solution";
    Some(match (record.id, relatives.unlisted_children) {
        (None, _) => needs_file.into(),
        (Some(_), 0) => "only the children that the catalogue holds are listed".into(),
        (Some(_), more) => format!("the catalogue holds {} more", grouped(more)),
    })
}

/// Returns `k = 3, n = 4` in the family 2^a k^b of Louwsma's paper, and `n = 4` in any other.
pub(super) fn sizes(solution: &Solution) -> String {
    let k = solution.family().is_paper().then(|| format!("k = {}, ", solution.k()));
    format!("{}n = {}", k.unwrap_or_default(), solution.n())
}

/// Returns a family such as 2^a 3^b that has this solution, if its own family is a set of numbers
/// such as `odd`. `None` for any other solution, or if no product within the limits has it.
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
