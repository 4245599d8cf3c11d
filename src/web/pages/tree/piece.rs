//! The piece of a tree that a request asks for, as a picture or a file.

use maud::{Markup, html};

use super::origin::{Deeper, comfortable_n, deeper, is_computed, origin};
use super::picture;
use crate::family::{Advised, Family, Remedy};
use crate::parse::{Choice, Params, parse_max_n};
use crate::render::Asked;
use crate::render::tree::{Origin, TreeFormat, TreeRequest};
use crate::runtime::{Error, MAX_TERMS};
use crate::solution::Record;
use crate::solve::TypedFilter;
use crate::web::html::{Page, downloads, notes};
use crate::web::request::Visit;

/// In pixels. A wider picture is hard to read once it fits the page.
const WIDEST_LEGIBLE: usize = 1_700;

/// How far past its start advice takes a tree that the file lacks.
const TERMS_SUGGESTED: u32 = 3;

pub(super) struct Piece {
    request: TreeRequest,
    origin: Origin,
    pub max_n: u32,
    /// The last n at which there could be more to see.
    last_n: u32,
    notes: Vec<String>,
}

impl Piece {
    pub fn new(
        visit: &mut Visit,
        params: &Params,
        (family, start): (Family, &Record),
        held_n: u32,
    ) -> Advised<Self> {
        let (own_n, style) = (start.solution.n(), picture::read_style(params)?);
        let TypedFilter { filter, notes } =
            TypedFilter::read(&params.without(&["n"]), &family, &[start.solution.k()])?;
        let request = TreeRequest::new(start.clone(), filter.family(family), style);
        let last_n = if is_computed(&request) { MAX_TERMS } else { held_n };
        let max_n = match params.parse("n", parse_max_n)? {
            Some(max_n) if request.filter.is_held => max_n.min(last_n.max(own_n)),
            Some(max_n) => max_n,
            None if !is_computed(&request) && start.id.is_none() => {
                (own_n + TERMS_SUGGESTED).min(MAX_TERMS)
            }
            None => comfortable_n(visit, &request, last_n)?,
        };
        let request = request.down_to(max_n)?;
        let is_computed = is_computed(&request);
        visit.asked = Some(Asked { is_computed, ..request.asked(TreeFormat::Svg) });
        Ok(Self { origin: origin(visit, &request)?, request, max_n, last_n, notes })
    }

    pub fn download(self, visit: &mut Visit, format: TreeFormat) -> Advised<Page> {
        downloads::send(visit, "tree", format, |out| {
            Ok(self.request.write(out, &self.origin, format, None).map(drop)?)
        })
    }

    pub fn show(self, visit: &Visit) -> Advised<Markup> {
        let (params, is_full_size) = (&visit.params, visit.params.switch("zoom")?);
        let _place = visit.place_for(&self.request.filter)?;
        let whole = params.with("n", self.max_n).without(&["zoom"]);
        let layout = self.request.layout(&self.origin).map_err(|error| match error {
            Error::Limit(_) => error.advising(params.has("n").then_some(Remedy::AskForLess)),
            other => other.into(),
        })?;
        Ok(html! {
            (notes(&self.notes))
            @if layout.nodes.is_empty() {
                p.notice.note { "Nothing matches down to n = " (self.max_n) "." }
            } @else {
                @if layout.width > WIDEST_LEGIBLE && !is_full_size {
                    p.aside {
                        "This tree is shrunk to be seen whole. Read it at "
                        a href=(visit.url_with("zoom", "on")) { "full size" } "."
                    }
                }
                (picture::picture(&layout, &self.request.start, &params.without(&["n"]), is_full_size))
            }
            p.aside {
                @match deeper(visit, &self.request, self.max_n, self.last_n)? {
                    Deeper::To(n) => { a #deeper href=(visit.url_with("n", n)) { "Go down to n = " (n) } ". " },
                    Deeper::TooLarge => "The next level is too large to draw; choose a solution to go down to it. ",
                    Deeper::Nothing => {},
                }
                "Edges carry the numbers of the " a href={ "/moves?k=" (self.request.start.solution.k()) } { "moves" }
                ". " @if !self.request.style.is_all_black { "Trivial solutions are red. " }
                "Ancestors that only link matches are faint. "
                @match self.origin {
                    Origin::Computed(_) => "The tree comes from the moves, so it goes on past the file.",
                    Origin::File(_) => "The tree comes from the file.",
                }
            }
            (picture::print_note(&layout, self.request.style.room))
            (downloads::links("the tree", &whole, &visit.path, TreeFormat::all()))
        })
    }
}
