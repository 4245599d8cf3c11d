//! Solutions as HTML: fractions and arrays.

use maud::{Markup, html};

use crate::Solution;
use crate::paper::array::Cell;

/// Stacked fractions that wrap across lines, and that copy and read aloud as `1/2 + 1/3`.
pub(super) fn sum(solution: &Solution) -> Markup {
    html! {
        span.sum {
            @for (index, (count, denominator)) in solution.fractions().enumerate() {
                @if index > 0 { " + " }
                span.fraction { span { (count) } span.unseen { "/" } span { (denominator) } }
            }
        }
    }
}

/// The array with row 0 at the bottom. Cells that differ from `before` are marked.
pub(super) fn array(solution: &Solution, before: Option<&Solution>) -> Markup {
    html! {
        table.array.trivial[solution.is_trivial()] {
            @for (row, counts) in solution.multiplicities().iter().enumerate().rev() {
                tr {
                    @for (column, &count) in counts.iter().enumerate() {
                        @if before.is_some_and(|before| before.multiplicity(Cell { row, column }) != count) {
                            td.changed { mark { (count) } }
                        } @else {
                            td { (count) }
                        }
                    }
                }
            }
        }
    }
}

/// The array with the power of k beside each row and the power of 2 under each column.
pub(super) fn labelled_array(solution: &Solution) -> Markup {
    html! {
        table.array.trivial[solution.is_trivial()] {
            @for (row, counts) in solution.multiplicities().iter().enumerate().rev() {
                tr { th scope="row" { (solution.k()) sup { (row) } } @for count in counts { td { (count) } } }
            }
            tr { th {} @for factor in ["×1", "×2", "×4"] { th scope="col" { (factor) } } }
        }
    }
}
