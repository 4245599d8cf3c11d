//! The tree as SVG, in the manner of the paper's figures.

use maud::{Markup, html};

use super::layout::{CELL_HEIGHT, Layout, MARGIN, Placed};
use crate::Record;
use crate::text::{excerpt, joined};

/// From the middle of a digit down to its baseline.
const BASELINE_DROP: usize = 5;

/// A picture for a file, on white.
pub(super) fn standalone(layout: &Layout, title: &str) -> Markup {
    picture(
        layout,
        title,
        html! {
            rect width="100%" height="100%" fill="white" {}
            (contents(layout, |_, array| array))
        },
    )
}

/// A picture for a page, whose style sheet colours it. Each array links to `target`.
pub(crate) fn linked(layout: &Layout, title: &str, target: impl Fn(&Record) -> String) -> Markup {
    picture(
        layout,
        title,
        contents(layout, |record, array| html! { a href=(target(record)) { (array) } }),
    )
}

fn picture(layout: &Layout, title: &str, contents: Markup) -> Markup {
    let (width, height) = (layout.width, layout.height);
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            color="black" font-family="'Times New Roman', Times, serif" font-size="14" text-anchor="middle" {
            title { (title) }
            (contents)
        }
    }
}

fn contents(layout: &Layout, wrap: impl Fn(&Record, Markup) -> Markup) -> Markup {
    html! {
        @for (n, (top, _)) in &layout.ranks {
            text x=(MARGIN) y=(top + CELL_HEIGHT / 2 + BASELINE_DROP) text-anchor="start" fill="currentColor" { "n = " (n) }
        }
        @for edge in layout.edges() {
            "\n"
            polyline points=(joined(edge.points.map(|(x, y)| format!("{x},{y}")), " ")) fill="none" stroke="currentColor" {}
            text x=(edge.label.0) y=(edge.label.1 + BASELINE_DROP) font-size="13" fill="currentColor" { (edge.move_id) }
        }
        @for node in &layout.nodes {
            "\n"
            (wrap(&node.record, array(node, layout.cell_width)))
        }
    }
}

fn array(node: &Placed, cell_width: usize) -> Markup {
    let solution = &node.record.solution;
    let (left, top, width, height) =
        (node.centre - 3 * cell_width / 2, node.top, 3 * cell_width, node.height());
    let rows = solution.multiplicities();
    let across =
        (1..rows.len()).map(|line| format!("M{left} {}h{width}", top + line * CELL_HEIGHT));
    let down = (1..3).map(|line| format!("M{} {top}v{height}", left + line * cell_width));
    html! {
        g.array.trivial[solution.is_trivial()] color=[solution.is_trivial().then_some("red")] {
            title { (excerpt(solution)) }
            rect x=(left) y=(top) width=(width) height=(height) fill="white" stroke="currentColor" {}
            path d=(joined(across.chain(down), "")) stroke="currentColor" {}
            @for (line, row) in rows.iter().rev().enumerate() {
                @for (column, count) in row.iter().enumerate() {
                    text x=(left + column * cell_width + cell_width / 2)
                        y=(top + line * CELL_HEIGHT + CELL_HEIGHT / 2 + BASELINE_DROP) fill="currentColor" { (count) }
                }
            }
        }
    }
}
