//! How a tree is drawn on its page, and in its downloads.

use maud::{Markup, html};

use crate::parse::Params;
use crate::render::tree::layout::Drawing;
use crate::render::tree::{Room, Style, svg};
use crate::runtime::Result;
use crate::solution::Record;
use crate::web::html::{Controls, notes, scrolling};
use crate::web::request::{move_url, solution_url, tree_url};

pub(super) const STYLE_FIELDS: &[&str] =
    &["zoom", "sideways", "labels", "expand", "width", "height"];

pub(super) fn read_style(params: &Params) -> Result<Style> {
    let room = Room {
        width: params.parse("width", str::parse)?,
        height: params.parse("height", str::parse)?,
    };
    Style::new(params.choice("labels")?, params.switch("expand")?, params.switch("sideways")?, room)
}

pub(super) fn switches(controls: Controls, path: &str) -> Markup {
    html! {
        (controls.switch(path, "zoom", "on", "Full size"))
        (controls.switch(path, "sideways", "on", "Sideways"))
        (controls.switch(path, "labels", "equations", "Equations"))
    }
}

/// The fields of the style, for the page's form.
pub(super) fn fields(controls: Controls) -> Markup {
    html! {
        (controls.tick("expand", "Repeats in full"))
        (controls.text("width", "Width in print", "e.g. 15cm"))
        (controls.text("height", "Height in print", "e.g. 22cm"))
        @for name in ["zoom", "sideways", "labels"] { (controls.hidden(name)) }
    }
}

/// The whole tree within the window, or at `is_full_size` in a box that opens at its start.
/// The fields `kept` go along to the trees of its nodes.
pub(super) fn picture(
    layout: &Drawing,
    start: &Record,
    kept: &Params,
    is_full_size: bool,
) -> Markup {
    let solution = |node: &Record| match node.depth == start.depth {
        true => solution_url(&node.solution),
        false => kept.url(&tree_url(&node.solution)),
    };
    let links = svg::Links { solution: &solution, move_id: &|by| move_url(start.solution.k(), by) };
    let drawing = svg::for_page(layout, "The tree", &links);
    if !is_full_size {
        return html! { div.tree.whole { (drawing) } };
    }
    // With no script, only the focus can scroll a box.
    let (x, y) = layout.start_centre();
    let contents = html! {
        svg width=(layout.width) height=(layout.height) {
            (drawing)
            circle #start cx=(x) cy=(y) r="1" fill="none" tabindex="-1" autofocus {}
        }
    };
    html! { div.tree.full { (scrolling("The tree", contents)) } }
}

/// What a width or a height does to the downloads.
pub(super) fn print_note(layout: &Drawing, room: Room) -> Markup {
    let size = layout.printed_size(room);
    let legibility = match size.is_legible() {
        true => "",
        false => ", too small to read; try it sideways, with equations, or with fewer terms",
    };
    let points = (size.type_points() * 10.0).floor() / 10.0;
    let note = format!(
        "a download measures {} by {}, and its type is {points} pt{legibility}",
        size.width, size.height
    );
    notes(&Vec::from_iter((room != Room::default()).then_some(note)))
}
