//! Where the nodes of a tree come from, and how deep it goes when nobody says.

use crate::catalogue::{Answer, Snapshot};
use crate::family::{Advised, Computation, Remedy};
use crate::render::tree::{Origin, TreeRequest};
use crate::runtime::{Error, MAX_DRAWN_NODES, MAX_TERMS, Steps, Watch};
use crate::solve::Filter;
use crate::web::request::Visit;

/// By default a picture goes as deep as it can with about this many nodes.
const COMFORTABLE_NODES: usize = 18;

/// How long to look for a depth at which rare matches show, or for advice.
const SEARCH_STEPS: Steps = 200e6;

/// A tree that can be grown goes on past the file, unless it is asked to keep to it.
pub(super) fn is_computed(request: &TreeRequest) -> bool {
    request.start.solution.tree().can_be_grown() && !request.filter.is_held
}

pub(super) fn origin(visit: &mut Visit, request: &TreeRequest) -> Advised<Origin> {
    if is_computed(request) {
        return request.computed(&visit.watch);
    }
    let snapshot = visit.snapshot()?;
    check_start_is_held(&snapshot, request)?;
    Ok(Origin::File(Box::new(visit.ask(snapshot, &request.filter_for_file())?)))
}

fn check_start_is_held(snapshot: &Snapshot, request: &TreeRequest) -> Advised<()> {
    let TreeRequest { start, filter, .. } = request;
    if start.depth == 0 || start.id.is_some() {
        return Ok(());
    }
    let why = format!(
        "{} does not hold this solution, so it has no tree from it",
        snapshot.path().display()
    );
    let unheld = Filter { is_held: false, ..filter.clone() };
    let compute = |trial: &Watch| Computation::of(&unheld, vec![start.solution.k()], trial);
    Err(Error::NotCovered(why)
        .advising(snapshot.watch.trial(SEARCH_STEPS, compute)?.map(Remedy::Compute)))
}

/// The greatest n down to `last_n` at which the picture is easy to take in. If that shows no
/// more than the start, it is the next n, as long as that can be drawn.
pub(super) fn comfortable_n(visit: &Visit, request: &TreeRequest, last_n: u32) -> Advised<u32> {
    let has_rare_matches = !request.filter.copies.is_empty() || request.filter.move_id.is_some();
    let steps = if has_rare_matches { SEARCH_STEPS } else { Steps::INFINITY };
    visit.watch.trial(steps, |trial| search_for_n(visit, trial, request, last_n))
}

fn search_for_n(visit: &Visit, trial: &Watch, request: &TreeRequest, last_n: u32) -> u32 {
    let deepest =
        |max_n, most| deepest_node(visit, trial, &request.down_to(max_n).ok()?, most).ok();
    let (own_n, last_n) = (request.start.solution.n(), last_n.min(MAX_TERMS));
    let (mut n, mut step, mut shown_n) = (own_n, 1, None);
    while step > 0 {
        match (n + step <= last_n).then(|| deepest(n + step, COMFORTABLE_NODES)).flatten() {
            Some(deepest) => (n, step, shown_n) = (n + step, 2 * step, deepest),
            None => step /= 2,
        }
    }
    let next = || (n < last_n).then(|| deepest(n + 1, MAX_DRAWN_NODES)).flatten().flatten();
    shown_n.filter(|&n| n > own_n).or_else(next).unwrap_or(n)
}

/// What lies below a picture.
pub(super) enum Deeper {
    /// The next level that has a node.
    To(u32),
    TooLarge,
    /// Or nothing that is found quickly.
    Nothing,
}

pub(super) fn deeper(
    visit: &Visit,
    request: &TreeRequest,
    max_n: u32,
    last_n: u32,
) -> Advised<Deeper> {
    let search = |trial: &Watch| -> Advised<Deeper> {
        // Doubles its step until a level is not empty, then halves it to find the first.
        let (mut empty_n, mut step, mut is_doubling, mut next) = (max_n, 1, true, Deeper::Nothing);
        while step > 0 && empty_n < last_n {
            let n = (empty_n + step).min(last_n);
            let request = request.down_to(n)?;
            match request.layout(&trial_origin(visit, trial, &request)?) {
                Ok(drawn) if drawn.nodes.iter().all(|node| node.record.solution.n() <= max_n) => {
                    empty_n = n
                }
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

fn trial_origin(visit: &Visit, trial: &Watch, request: &TreeRequest) -> Advised<Origin> {
    if is_computed(request) {
        return request.computed(trial);
    }
    let mut snapshot = visit.snapshot()?;
    snapshot.set_watch(trial.clone())?;
    check_start_is_held(&snapshot, request)?;
    Ok(Origin::File(Box::new(Answer::new(snapshot, &request.filter_for_file())?)))
}

/// The largest n in a tree, if it has a node. Fails if it has more than `most`.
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
