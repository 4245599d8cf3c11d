//! What the formats of a table share: the [`Entry`] for one k (the denominators' last base) and n
//! (the number of terms), and the [`caption`] that says what was counted.

use num_bigint::BigUint;

use crate::family::{K, TypedBound};
use crate::runtime::{grouped, joined};
use crate::solve::{CountTable, Filter, Statistic};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry<'a> {
    Value(&'a BigUint),
    /// No solution matches, so there is no least or greatest denominator.
    NoMatch,
    /// The table has no value for this k and n.
    Unknown,
}

impl<'a> Entry<'a> {
    /// Reads an entry. The table stores an extreme of 0 where there is no match.
    pub fn at(table: &'a CountTable, k: K, n: u32) -> Self {
        match table.get(k, n) {
            None => Self::Unknown,
            Some(value) if table.statistic != Statistic::Count && *value == BigUint::ZERO => {
                Self::NoMatch
            }
            Some(value) => Self::Value(value),
        }
    }

    pub fn value(self) -> Option<&'a BigUint> {
        match self {
            Self::Value(value) => Some(value),
            Self::NoMatch | Self::Unknown => None,
        }
    }

    /// Returns the entry for people to read: with grouped digits, or as `dash` if nothing matches.
    pub fn readable(self, dash: &str) -> String {
        match self {
            Self::Value(value) => grouped(value),
            Self::NoMatch => dash.into(),
            Self::Unknown => "?".into(),
        }
    }
}

/// How a format writes the parts of a caption that are mathematics.
pub(super) struct Spelling {
    pub number: fn(&BigUint) -> String,
    /// Names the family and the target, with what joins them to the words before.
    pub equation: fn(&CountTable) -> String,
}

/// Says what the entries are, with all of the filter's conditions but k and n, which the table
/// shows. Returns `None` for an unfiltered count of the default family, that of Louwsma's paper.
pub(super) fn caption(table: &CountTable, filter: &Filter, spelling: &Spelling) -> Option<String> {
    let distinct = filter.scope.distinct.then_some("distinct ");
    let kind = filter.trivial.map(|only| if only { "trivial " } else { "nontrivial " });
    let kind = joined(distinct.into_iter().chain(kind), "");
    let conditions = joined(conditions(filter, spelling.number).map(|x| format!(", {x}")), "");
    let is_unfiltered = table.equation.is_paper() && kind.is_empty() && conditions.is_empty();
    let subject = match table.statistic {
        Statistic::Count if is_unfiltered => return None,
        Statistic::Count => "The number of",
        Statistic::Least => "The least value of the largest denominator, over the",
        Statistic::Largest => "The greatest value of the largest denominator, over the",
    };
    Some(format!("{subject} {kind}solutions{}{conditions}", (spelling.equation)(table)))
}

/// Words the filter's conditions on denominators and on the tree. `number` spells a denominator.
fn conditions(filter: &Filter, number: fn(&BigUint) -> String) -> impl Iterator<Item = String> {
    let bound = filter.scope.max_denominator.as_ref().zip(filter.scope.bound_as_typed());
    let bound = bound.map(|(most, typed)| match typed {
        TypedBound::Under(_) => {
            format!("with every denominator under {}", number(&(most.value() + 1u32)))
        }
        TypedBound::AtMost(_) => format!("with every denominator at most {}", number(most.value())),
    });
    let named = filter.copies.iter().flat_map(move |(x, copies)| {
        let term = format!("1/{}", number(x.value()));
        let least = match copies.least {
            0 => None,
            1 => Some(format!("with the term {term}")),
            least => Some(format!("with at least {least} copies of {term}")),
        };
        let most = match copies.most {
            u32::MAX => None,
            0 => Some(format!("without the term {term}")),
            1 => Some(format!("with at most one copy of {term}")),
            most => Some(format!("with at most {most} copies of {term}")),
        };
        least.into_iter().chain(most)
    });
    let by_move = filter.move_id.map(|by| format!("made by move {by}"));
    let below = filter.below.map(|id| format!("descended from the solution with id {id}"));
    bound.into_iter().chain(named).chain(by_move).chain(below)
}

/// Whether columns are headed by k, which they are only if the family leaves k open.
pub(super) fn names_k(table: &CountTable) -> bool {
    table.equation.family.fixed_k().is_none()
}
