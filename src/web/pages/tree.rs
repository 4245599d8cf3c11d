//! `/tree/…`: draws the tree of solutions from the one in the address down to some number of terms,
//! n. Each node links to its own subtree. For 2^a k^b (a ≤ 2), the tree is computed by *moves*,
//! which replace terms by more terms, so it can go on past the file. Any other is read from it.
//!
//! The default n, and the next n worth a link, are found by galloping search. Those searches run as
//! *trials*: work that gives up after a counted number of steps.

use maud::{Markup, html};

use super::find;
use crate::catalogue::{Answer, Snapshot};
use crate::family::{Advised, Computation, Family, Refusal, Remedy};
use crate::parse::{Choice, Params, parse_id, parse_max_n};
use crate::render::UserCommand;
use crate::render::tree::{Drawing, MaxSize, Origin, Style, TreeFormat, TreeRequest, svg};
use crate::runtime::{Error, MAX_DRAWN_NODES, MAX_TERMS, Result, Steps, Watch};
use crate::solution::{Descent, Record, Solution};
use crate::solve::{FILTER_FIELDS, Filter, TypedFilter};
use crate::web::html::{Controls, Page, answer_or_refusal, downloads, notes, scrolling, typeset};
use crate::web::request::{
    SolutionPath, Visit, move_url, opening_tree_url, read_k, solution_url, tree_url,
};

/// The fields that name where a tree starts. They redirect to the address of that solution's tree.
const START_FIELDS: &[&str] = &["k", "below"];
const STYLE_FIELDS: &[&str] = &["zoom", "sideways", "labels", "expand", "width", "height"];

/// Answers `/tree`: redirects to the start that the fields name, or to the root for the first k.
pub(crate) fn redirect_to_start(visit: &mut Visit) -> Advised<Page> {
    let snapshot = visit.snapshot_with_tree("this page")?;
    let contents = &snapshot.contents;
    let first_k = contents.levels.keys().next().copied().unwrap_or(contents.family.least_k());
    let root = Solution::root_of(contents.family.bases(first_k)?);
    let start = named_start(&visit.params, &snapshot, &root)?;
    Ok(Page::Redirect(opening_tree_url(&start, &visit.params.without(START_FIELDS))))
}

/// Returns where the tree starts: at the id in the field `below`, if there is one. Otherwise at
/// `default`, unless the field `k` names another base, which means the root of that base's tree.
fn named_start(params: &Params, snapshot: &Snapshot, default: &Solution) -> Result<Solution> {
    params.check_names(&[FILTER_FIELDS, STYLE_FIELDS, &["format"]])?;
    let family = &snapshot.contents.family;
    let k = params.parse("k", |text| read_k(text, family))?;
    let below = params.parse("below", parse_id)?.map(|id| snapshot.get(id)).transpose()?;
    match (below.map(|record| record.solution), k) {
        (Some(start), Some(k)) if start.k() != k => {
            Err(Error::Invalid(format!("below: that id has k = {}, not {k}", start.k())))
        }
        (Some(start), _) => Ok(start),
        (None, Some(k)) if k != default.k() => Ok(Solution::root_of(family.bases(k)?)),
        (None, _) => Ok(default.clone()),
    }
}

pub(crate) fn page(visit: &mut Visit, name: &SolutionPath) -> Advised<Page> {
    let snapshot = visit.snapshot_with_tree("this page")?;
    let (equation, scope) = (snapshot.contents.equation(), snapshot.contents.scope.clone());
    let solution = match find::solution_in_path(visit, name, equation) {
        Ok(solution) => solution,
        Err(page) => return Ok(page),
    };
    let named = named_start(&visit.params, &snapshot, &solution)?;
    visit.params = visit.params.without(START_FIELDS);
    if named != solution {
        return Ok(Page::Redirect(visit.params.url(&tree_url(&named))));
    }
    let (start, stored_n) = (snapshot.place(solution)?, snapshot.contents.stored_n(named.k()));
    drop(snapshot);
    // A tree that comes from the file keeps to the file's scope.
    let is_from_file = !equation.tree().can_be_grown();
    let params = if is_from_file { visit.params.or_scope(&scope) } else { visit.params.clone() };

    let tree = Subtree::new(visit, &params, equation.family, &start, stored_n);
    if let Some(format) = params.choice::<TreeFormat>("format")? {
        return tree?.download(visit, format);
    }
    let max_n = tree.as_ref().map_or(params.get("n").to_owned(), |tree| tree.max_n.to_string());
    let is_valid_request = tree.is_ok();
    let picture = tree.and_then(|tree| tree.show(visit));
    let is_too_large = matches!(picture, Err(Refusal { error: Error::Limit(_), .. }));
    let (status, picture) = answer_or_refusal(visit, picture);

    let (solution, k, path) = (&start.solution, start.solution.k(), &visit.path);
    // Links keep the fields but for n, so that each subtree gets a default n of its own.
    let (shown, kept) = (params.with("n", max_n), visit.params.without(&["n"]));
    let controls = Controls(&shown);
    let up = Descent::new(solution, &visit.watch).into_parent(&scope)?.map(|(_, parent)| parent);
    let is_filtered = FILTER_FIELDS.iter().any(|name| kept.has(name));
    let body = html! {
        h1 { "The tree for " (typeset::heading(&solution.family())) }
        p {
            "From " a href=(solution_url(solution)) { (typeset::sum(solution, false)) }
            ". Choose a solution to go down to it, or the first to open its page."
        }
        form action=(path) {
            div.actions {
                @if let Some(parent) = up {
                    a #up href=(kept.url(&tree_url(&parent))) { "↑ Up" }
                    a href=(kept.url(&tree_url(&Solution::root_of(solution.bases())))) { "Root" }
                }
                span.inline {
                    (controls.text("n", "Down to n", ""))
                    @if equation.family.fixed_k().is_none() { (controls.text("k", "k", &k.to_string())) }
                    button { "Draw" }
                }
                (style_switches(Controls(&visit.params), path))
            }
            details {
                summary { "Filter, and size in print" @if is_filtered { " (a filter is on)" } }
                div.filters { (controls.conditions(equation)) (style_fields(controls)) button { "Draw" } }
            }
        }
        (picture)
        @if is_too_large && is_valid_request {
            (downloads::links("it undrawn", &shown, path, [TreeFormat::Text, TreeFormat::Dot]))
        }
    };
    let title = format!("Tree for {}", typeset::text_heading(&solution.family()));
    Ok(Page::new(title, "/tree", body).with_status(status))
}

/// The widest picture, in pixels, that is still easy to read when shrunk to fit the page.
const WIDEST_LEGIBLE: usize = 1_700;

/// How many terms past its start a tree goes in the command suggested when the file lacks it.
const TERMS_SUGGESTED: u32 = 3;

/// The part of the tree that a request asks for, ready to be shown or downloaded.
struct Subtree {
    request: TreeRequest,
    origin: Origin,
    /// The n down to which it is drawn.
    max_n: u32,
    /// The deepest n that could be drawn: the file's last, or the limit on terms if it is computed.
    last_n: u32,
    notes: Vec<String>,
}

impl Subtree {
    /// Reads the filter, style and n in `params`. `stored_n` is how deep the file has this tree.
    fn new(
        visit: &mut Visit,
        params: &Params,
        family: Family,
        start: &Record,
        stored_n: u32,
    ) -> Advised<Self> {
        let style = read_style(params)?;
        let start_n = start.solution.n();
        let TypedFilter { filter, notes } =
            TypedFilter::read(&params.without(&["n"]), &family, &[start.solution.k()])?;
        let request = TreeRequest::new(start.clone(), filter.family(family), style);
        let last_n = if is_computed(&request) { MAX_TERMS } else { stored_n };
        let max_n = match params.parse("n", parse_max_n)? {
            Some(max_n) if request.filter.keeps_to_file => max_n.min(last_n.max(start_n)),
            Some(max_n) => max_n,
            // The file lacks the start. If `origin` refuses it, this n goes into the advice.
            None if !is_computed(&request) && start.id.is_none() => {
                (start_n + TERMS_SUGGESTED).min(MAX_TERMS)
            }
            None => comfortable_n(visit, &request, last_n)?,
        };
        let request = request.down_to(max_n)?;
        let is_computed = is_computed(&request);
        visit.asked = Some(UserCommand { is_computed, ..request.asked(TreeFormat::Svg) });
        Ok(Self { origin: origin(visit, &request)?, request, max_n, last_n, notes })
    }

    fn download(self, visit: &mut Visit, format: TreeFormat) -> Advised<Page> {
        downloads::send(visit, "tree", format, |out| {
            Ok(self.request.write(out, &self.origin, format, None).map(drop)?)
        })
    }

    fn show(self, visit: &Visit) -> Advised<Markup> {
        let (params, is_full_size) = (&visit.params, visit.params.switch("zoom")?);
        let _permit = visit.scan_permit(&self.request.filter)?;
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
                (picture(&layout, &self.request.start, &params.without(&["n"]), is_full_size))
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
            (print_note(&layout, self.request.style.room))
            (downloads::links("the tree", &whole, &visit.path, TreeFormat::all()))
        })
    }
}

/// By default a picture goes as deep as it can with about this many nodes.
const COMFORTABLE_NODES: usize = 18;

/// The allowance of a trial that looks for an n or for advice. A step is about a nanosecond.
const SEARCH_STEPS: Steps = 200e6;

/// Whether the nodes come from the moves: the family allows it, and "Within the file" is off.
fn is_computed(request: &TreeRequest) -> bool {
    request.start.solution.equation().tree().can_be_grown() && !request.filter.keeps_to_file
}

/// Opens the source of the request's nodes: the moves, or an answer from the file.
fn origin(visit: &mut Visit, request: &TreeRequest) -> Advised<Origin> {
    if is_computed(request) {
        return request.computed(&visit.watch);
    }
    let snapshot = visit.snapshot()?;
    check_start_is_held(&snapshot, request)?;
    Ok(Origin::File(Box::new(visit.ask(snapshot, &request.filter_for_file())?)))
}

/// Refuses a start, other than the root, that the file lacks, and advises computing its tree.
fn check_start_is_held(snapshot: &Snapshot, request: &TreeRequest) -> Advised<()> {
    let TreeRequest { start, filter, .. } = request;
    if start.depth == 0 || start.id.is_some() {
        return Ok(());
    }
    let path = snapshot.path().display();
    let why = format!("{path} does not hold this solution, so it has no tree from it");
    let unrestricted = Filter { keeps_to_file: false, ..filter.clone() };
    let compute = |trial: &Watch| Computation::of(&unrestricted, vec![start.solution.k()], trial);
    let remedy = snapshot.watch.trial(SEARCH_STEPS, compute)?.map(Remedy::Compute);
    Err(Error::NotCovered(why).advising(remedy))
}

/// Picks the default n: the deepest, up to `last_n`, at which the picture is easy to take in. If
/// that shows no more than the start, it picks the next n, as long as that can be drawn.
fn comfortable_n(visit: &Visit, request: &TreeRequest, last_n: u32) -> Advised<u32> {
    // The cap on nodes ends the search quickly, unless a filter lets few nodes through.
    let has_rare_matches = !request.filter.copies.is_empty() || request.filter.move_id.is_some();
    let steps = if has_rare_matches { SEARCH_STEPS } else { Steps::INFINITY };
    Ok(visit.watch.trial(steps, |trial| search_for_n(visit, trial, request, last_n))?)
}

/// The galloping search of [`comfortable_n`]: the step doubles while the picture stays within
/// [`COMFORTABLE_NODES`], and halves when it does not, or when the trial has run out.
fn search_for_n(visit: &Visit, trial: &Watch, request: &TreeRequest, last_n: u32) -> u32 {
    // Gives `None` if the tree down to `n` has over `most` nodes, and `Some(None)` if it has none.
    let deepest = |n, most| deepest_node(visit, trial, &request.down_to(n).ok()?, most).ok();
    let (start_n, last_n) = (request.start.solution.n(), last_n.min(MAX_TERMS));
    // `shown_n` is the largest n of a node in the picture down to `n`.
    let (mut n, mut step, mut shown_n) = (start_n, 1, None);
    while step > 0 {
        match (n + step <= last_n).then(|| deepest(n + step, COMFORTABLE_NODES)).flatten() {
            Some(found_n) => (n, step, shown_n) = (n + step, 2 * step, found_n),
            None => step /= 2,
        }
    }
    let next = || (n < last_n).then(|| deepest(n + 1, MAX_DRAWN_NODES)).flatten().flatten();
    shown_n.filter(|&n| n > start_n).or_else(next).unwrap_or(n)
}

/// What lies below a picture.
enum Deeper {
    /// The next n that has a node.
    To(u32),
    /// The next n that has a node cannot be drawn.
    TooLarge,
    /// There are no more nodes, or none was found within [`SEARCH_STEPS`].
    Nothing,
}

/// Looks for the first n after `max_n`, and up to `last_n`, that would add a node to the picture.
fn deeper(visit: &Visit, request: &TreeRequest, max_n: u32, last_n: u32) -> Advised<Deeper> {
    let search = |trial: &Watch| -> Advised<Deeper> {
        // Doubles its step until some n adds a node, then halves it to find the first such n.
        // `empty_n` is the greatest n known to add none.
        let (mut step, mut is_doubling) = (1, true);
        let (mut empty_n, mut next) = (max_n, Deeper::Nothing);
        while step > 0 && empty_n < last_n {
            let n = (empty_n + step).min(last_n);
            let request = request.down_to(n)?;
            let is_old = |record: &Record| record.solution.n() <= max_n;
            match request.layout(&trial_origin(visit, trial, &request)?) {
                Ok(drawn) if drawn.nodes.iter().all(|node| is_old(&node.record)) => empty_n = n,
                Ok(_) => (next, is_doubling) = (Deeper::To(n), false),
                Err(Error::Limit(_)) => (next, is_doubling) = (Deeper::TooLarge, false),
                Err(error) => return Err(error.into()),
            }
            step = if is_doubling { 2 * step } else { step / 2 };
        }
        Ok(next)
    };
    Ok(visit.watch.trial(SEARCH_STEPS, search)?.unwrap_or(Deeper::Nothing))
}

/// Like [`origin`], but the work counts against `trial`, and a refusal gets no link.
fn trial_origin(visit: &Visit, trial: &Watch, request: &TreeRequest) -> Advised<Origin> {
    if is_computed(request) {
        return request.computed(trial);
    }
    let mut snapshot = visit.snapshot()?;
    snapshot.set_watch(trial.clone())?;
    check_start_is_held(&snapshot, request)?;
    Ok(Origin::File(Box::new(Answer::new(snapshot, &request.filter_for_file())?)))
}

/// Returns the largest n in a tree, or `None` if it is empty. Fails if it has over `most` nodes.
fn deepest_node(
    visit: &Visit,
    trial: &Watch,
    request: &TreeRequest,
    most: usize,
) -> Advised<Option<u32>> {
    let origin = trial_origin(visit, trial, request)?;
    let (mut nodes, mut deepest) = (0, None);
    request.visit(&origin, &mut |node| {
        (nodes, deepest) = (nodes + 1, deepest.max(Some(node.record.solution.n())));
        if nodes > most { Err(Error::Interrupted) } else { Ok(()) }
    })?;
    Ok(deepest)
}

fn read_style(params: &Params) -> Result<Style> {
    let length = |name| params.parse(name, str::parse);
    let room = MaxSize { width: length("width")?, height: length("height")? };
    Style::new(params.choice("labels")?, params.switch("expand")?, params.switch("sideways")?, room)
}

fn style_switches(controls: Controls, path: &str) -> Markup {
    html! {
        (controls.switch(path, "zoom", "on", "Full size"))
        (controls.switch(path, "sideways", "on", "Sideways"))
        (controls.switch(path, "labels", "equations", "Equations"))
    }
}

fn style_fields(controls: Controls) -> Markup {
    html! {
        (controls.checkbox("expand", "Repeats in full"))
        (controls.text("width", "Width in print", "e.g. 15cm"))
        (controls.text("height", "Height in print", "e.g. 22cm"))
        @for name in ["zoom", "sideways", "labels"] { (controls.hidden(name)) }
    }
}

/// Draws the tree shrunk to fit the window or, if `is_full_size`, in a box scrolled to its start.
/// The links to its nodes' subtrees carry the fields `kept`.
fn picture(layout: &Drawing, start: &Record, kept: &Params, is_full_size: bool) -> Markup {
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

/// Draws a note of the size of a download and of its type, if a width or a height was given.
fn print_note(layout: &Drawing, room: MaxSize) -> Markup {
    let size = layout.printed_size(room);
    let legibility = match size.is_legible() {
        true => "",
        false => ", too small to read; try it sideways, with equations, or with fewer terms",
    };
    let (width, height, points) = (size.width, size.height, size.type_points());
    let note =
        format!("a download measures {width} by {height}, and its type is {points} pt{legibility}");
    notes(&Vec::from_iter((room != MaxSize::default()).then_some(note)))
}
