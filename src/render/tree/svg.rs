//! Draws a laid-out tree of solutions as SVG, in the layout's units: as a file, or with links in a
//! page of the explorer. A node is a sum, or an array that counts the copies of each denominator.

use std::io::Write;

use maud::{Markup, html};

use super::label::{
    CELL_HEIGHT, FOOT_HEIGHT, Fraction, Label, PLUS_WIDTH, SUM_HEIGHT, fraction_width,
};
use super::layout::{Drawing, DrawnNode, Point};
use super::style::{MaxSize, PrintedSize};
use crate::family::Move;
use crate::render::drawn_array::DrawnArray;
use crate::render::solution::title;
use crate::runtime::{Result, joined};
use crate::solution::Record;

/// The distance from the middle of a digit down to its baseline.
const BASELINE_DROP: usize = 5;

/// The opacity of a linking ancestor: a node that fails the filter, but has matches below it.
const FAINT: &str = "0.45";

/// Gives the addresses to which the solutions and the moves in a picture link.
pub(crate) struct Links<'a> {
    pub solution: &'a dyn Fn(&Record) -> String,
    pub move_id: &'a dyn Fn(Move) -> String,
}

/// Writes a file on a white background, shrunk to fit `room`, and returns its size on paper.
pub(super) fn write(
    out: &mut dyn Write,
    layout: &Drawing,
    room: MaxSize,
    title: &str,
) -> Result<PrintedSize> {
    let size = layout.printed_size(room);
    let sides = match room == MaxSize::default() {
        true => [layout.width, layout.height].map(|side| side.to_string()),
        false => [size.width, size.height].map(|side| side.to_string()),
    };
    let body = html! { rect width="100%" height="100%" fill="white" {} (contents(layout, None)) };
    writeln!(out, "{}", picture(layout, sides, title, body).0)?;
    Ok(size)
}

/// Returns the picture for a page, whose style sheet colours it and may scale it.
pub(crate) fn for_page(layout: &Drawing, title: &str, links: &Links) -> Markup {
    let sides = [layout.width, layout.height].map(|side| side.to_string());
    picture(layout, sides, title, contents(layout, Some(links)))
}

fn picture(layout: &Drawing, [width, height]: [String; 2], title: &str, body: Markup) -> Markup {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
            viewBox={ "0 0 " (layout.width) " " (layout.height) }
            color="black" font-family="'Times New Roman', Times, serif" font-size="14" text-anchor="middle" {
            title { (title) }
            (body)
        }
    }
}

fn contents(layout: &Drawing, links: Option<&Links>) -> Markup {
    html! {
        @for (n, (x, y)) in layout.headings() {
            text x=(x) y=(y + BASELINE_DROP) text-anchor="start" fill="currentColor" { "n = " (n) }
        }
        @for edge in layout.edges() {
            @let (x, y) = edge.label;
            @let label = html! { text x=(x) y=(y + BASELINE_DROP) font-size="13" font-style=[edge.is_by_fractions.then_some("italic")] fill="currentColor" { (edge.derivation.label()) } };
            "\n"
            polyline points=(joined(edge.points.iter().map(|(x, y)| format!("{x},{y}")), " ")) fill="none" stroke="currentColor" {}
            @match links {
                Some(links) => a class="move" href=((links.move_id)(edge.derivation.last_move)) { (label) },
                None => (label),
            }
        }
        @for (index, placed) in layout.nodes.iter().enumerate() {
            @let node = node(placed, layout.corner(placed));
            "\n"
            @match links {
                Some(links) => a href=((links.solution)(&placed.record)) class=[(index == 0).then_some("start")] { (node) },
                None => (node),
            }
        }
    }
}

fn node(node: &DrawnNode, corner: Point) -> Markup {
    let (solution, is_linking) = (&node.record.solution, !node.is_match);
    html! {
        g.array.trivial[node.is_red].linking[is_linking]
            color=[node.is_red.then_some("red")] opacity=[is_linking.then_some(FAINT)] {
            title { (title(solution)) }
            @match &node.label {
                Label::Array { array: drawn, cell_width } => (array(drawn, *cell_width, corner)),
                Label::Sum(fractions) => (sum(fractions, node.label.size().0, corner)),
            }
        }
    }
}

fn array(array: &DrawnArray, cell_width: usize, (left, top): Point) -> Markup {
    let (rows, columns) = (array.rows.len(), array.column_count());
    let (width, height) = (columns * cell_width, rows * CELL_HEIGHT);
    let across = (1..rows).map(|line| format!("M{left} {}h{width}", top + line * CELL_HEIGHT));
    let down = (1..columns).map(|line| format!("M{} {top}v{height}", left + line * cell_width));
    let centre = |column: usize| left + column * cell_width + cell_width / 2;
    html! {
        rect x=(left) y=(top) width=(width) height=(height) fill="white" stroke="currentColor" {}
        path d=(joined(across.chain(down), "")) stroke="currentColor" {}
        @for (line, row) in array.rows.iter().enumerate() {
            @for (column, count) in row.iter().enumerate() {
                text x=(centre(column)) y=(top + line * CELL_HEIGHT + CELL_HEIGHT / 2 + BASELINE_DROP) fill="currentColor" { (count) }
            }
        }
        @for (column, cofactor) in array.cofactors.iter().enumerate() {
            text x=(centre(column)) y=(top + height + FOOT_HEIGHT - 3) font-size="11" fill="currentColor" { (cofactor) }
        }
    }
}

/// Draws a sum of fractions, over a box that has no frame and is there to be clicked.
fn sum(fractions: &[Fraction], width: usize, (left, top): Point) -> Markup {
    let middle = top + SUM_HEIGHT / 2;
    let places = fractions.iter().scan(left, |next, fraction| {
        let (x, width) = (*next, fraction_width(fraction));
        *next += width + PLUS_WIDTH;
        Some((x, width, fraction))
    });
    html! {
        rect x=(left) y=(top) width=(width) height=(SUM_HEIGHT) fill="white" {}
        path d=(joined(places.clone().map(|(x, width, _)| format!("M{x} {middle}h{width}")), "")) stroke="currentColor" stroke-width="0.7" {}
        @for (x, width, (count, denominator)) in places {
            @if x > left { text x=(x - PLUS_WIDTH / 2) y=(middle + BASELINE_DROP) fill="currentColor" { "+" } }
            text x=(x + width / 2) y=(middle - 3) fill="currentColor" { (count) }
            text x=(x + width / 2) y=(top + SUM_HEIGHT - 1) fill="currentColor" { (denominator) }
        }
    }
}
