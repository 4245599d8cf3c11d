//! What the page says of one family and k.

use maud::{Markup, html};

use crate::family::Move;
use crate::solution::Solution;
use crate::web::html::scrolling;

pub(super) struct Lesson {
    /// A solution to show as an array.
    pub example: Option<Solution>,
    pub introduction: Markup,
    pub moves: Vec<Explained>,
}

pub(super) struct Explained {
    pub by: Move,
    /// Whether any solution may be made by it.
    pub may_occur: bool,
    pub explanation: Markup,
}

/// The arrays before and after a move.
pub(super) fn change(before: Markup, after: Markup, caption: Markup) -> Markup {
    scrolling("A move", html! { div.change { (before) span.arrow { "⟶" } (after) (caption) } })
}
