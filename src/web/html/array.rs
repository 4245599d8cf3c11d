//! Arrays of any width as tables, with row 0 at the bottom.

use maud::{Markup, html};

use super::typeset;
use crate::family::{Family, Term};
use crate::runtime::counted;
use crate::solution::Solution;

/// How much of an array to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    /// For one of many of the paper's, where the top rows tell the story.
    Small,
    /// With the power of k beside each row.
    Labelled,
}

impl Size {
    fn most_rows(self) -> usize {
        match self {
            Self::Small => 12,
            Self::Labelled => 40,
        }
    }
}

/// More columns than this are not drawn.
const MOST_COLUMNS: usize = 200;

/// Cells that differ from `before` are marked. `family` is the file's.
pub(crate) fn array(
    solution: &Solution,
    before: Option<&Solution>,
    size: Size,
    family: &Family,
) -> Markup {
    let (bases, columns, height) = (solution.bases(), solution.drawn_columns(), solution.height());
    if columns.len() > MOST_COLUMNS {
        return html! { span.aside { "an array of " (counted(columns.len(), "column")) } };
    }
    let lowest = height.saturating_sub(size.most_rows());
    let shown = |solution: &Solution| {
        Vec::from_iter(solution.terms().into_iter().filter(|term| bases.row(term) >= lowest))
    };
    let (terms, terms_before) = (shown(solution), before.map(shown));
    let count = |terms: &[Term], column: &Term, row: usize| {
        let cell = bases.in_row(column, row as u16);
        terms.binary_search_by(|term| bases.compare(term, &cell)).map_or(0, |at| terms[at].count)
    };
    let is_labelled = size == Size::Labelled;
    let has_foot = is_labelled && bases.values().len() > 1;
    html! {
        table.array.trivial[solution.is_trivial() && family.has_letter_k()] {
            @for row in (lowest..height).rev() {
                tr {
                    @if is_labelled { th scope="row" { (solution.k()) sup { (row) } } }
                    @for column in &columns {
                        @let now = count(&terms, column, row);
                        @if terms_before.as_ref().is_some_and(|before| count(before, column, row) != now) {
                            td.changed { mark { (now) } }
                        } @else {
                            td { (now) }
                        }
                    }
                }
            }
            @if lowest > 0 {
                tr { @if is_labelled { th {} } th colspan=(columns.len()) { "⋮ " (counted(lowest, "row")) } }
            }
            @if has_foot {
                tr {
                    th {}
                    @for column in &columns { th scope="col" { "×" (typeset::denominator(&bases, column, true)) } }
                }
            }
        }
    }
}
