//! Decides whether a filter has matches with more terms than a catalogue holds, so that the
//! catalogue can call its answer complete or partial.
//!
//! The work is a *trial*: it ends after a counted number of steps, so a verdict may be "unknown",
//! but is the same on every machine. Counting goes first, for each base k. It ignores conditions on
//! the tree of solutions in Louwsma's paper: on an ancestor, or on the *move* that makes a solution
//! from its parent. For those, a depth-first search of that tree follows.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::filter::Filter;
use super::matcher::Matcher;
use super::question::{Question, STEPS_PER_K};
use crate::family::{Bases, K, Scope};
use crate::methods::constraints::Copies;
use crate::methods::walk::Walk;
use crate::methods::{Outcome, TermBound};
use crate::paper::{Cell, Tip, units};
use crate::runtime::{MAX_TERMS, Steps, Watch};
use crate::solution::{Record, Solution};

/// The steps of a trial, for all its k together. Fewer could turn an answer that is reported as
/// `complete:` into a `partial:` one, so the number may only ever be raised.
pub(crate) const VERDICT_STEPS: Steps = 150e6;

/// Whether one k has matches with more terms than the catalogue holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    No,
    /// The trial neither found such a match nor ruled it out.
    Unknown,
    Yes,
}

/// What is known of the matches that lie past the levels of a catalogue.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub by_k: Vec<(K, Beyond)>,
    /// The most terms in a match, among the k that may have one past the catalogue, or 0 if no k
    /// may. `None` if there is no most, or it was not found out.
    pub last_n: Option<BigUint>,
}

impl Verdict {
    /// Judges a resolved filter. `last_ns` pairs each k with the last n that the catalogue holds.
    /// `ancestor` is the solution that `filter.below` names, and `watch` must be that of a trial.
    pub fn of(
        filter: &Filter,
        last_ns: &[(K, u32)],
        ancestor: Option<&Solution>,
        watch: &Watch,
    ) -> Self {
        let mut by_k = Vec::new();
        // The question of each k that may have matches past the file, with its index in `by_k`.
        let mut incomplete = Vec::new();
        let mut questions = Question::for_each(filter, last_ns.iter().map(|&(k, _)| k));
        for &(k, stored_n) in last_ns {
            let question = watch.spend(STEPS_PER_K).ok().and_then(|()| questions.next()?.ok());
            let may_lie_past = filter.ns.last().is_none_or(|&n| n > stored_n)
                && ancestor.is_none_or(|ancestor| ancestor.k() == k);
            let ask = || question.as_ref()?.has_match_past(stored_n, watch).ok();
            let has_match = if may_lie_past { ask() } else { Some(false) };
            let beyond = match has_match {
                Some(false) => Beyond::No,
                Some(true) if filter.is_countable() => Beyond::Yes,
                _ => Beyond::Unknown,
            };
            if beyond != Beyond::No {
                incomplete.extend(question.map(|question| (by_k.len(), question)));
            }
            by_k.push((k, beyond));
        }

        // Counting ignores conditions on the move or on an ancestor, but a walk can test them.
        if !filter.is_countable() {
            // Each search copies the filter, so drop its list of k, which may be long.
            let filter = &filter.clone().k([]);
            let walked = incomplete.iter().filter(|(_, question)| question.is_paper());
            for &(index, _) in walked.take_while(|_| watch.spend(STEPS_PER_K).is_ok()) {
                let (k, stored_n) = last_ns[index];
                let start = ancestor.cloned().unwrap_or(Solution::root(k));
                match search_tree(filter, start, stored_n, watch) {
                    Outcome::Found(()) => by_k[index].1 = Beyond::Yes,
                    Outcome::Impossible => by_k[index].1 = Beyond::No,
                    _ => {}
                }
            }
        }

        let wants_last_n = filter.is_countable() && filter.ns.is_empty();
        let last_n = incomplete.iter().try_fold(BigUint::ZERO, |most, (_, question)| {
            (wants_last_n && watch.spend(STEPS_PER_K).is_ok()).then_some(())?;
            match question.term_bound(watch) {
                Ok(TermBound::UpTo(n)) => Some(most.max(n)),
                Ok(TermBound::Endless) | Err(_) => None,
            }
        });
        Self { last_n: last_n.filter(|_| wants_last_n), by_k }
    }

    /// Returns the verdict for a catalogue that is known to hold every solution of its scope.
    pub fn of_whole_file(ks: &[K]) -> Self {
        Self { by_k: Vec::from_iter(ks.iter().map(|&k| (k, Beyond::No))), last_n: None }
    }

    pub fn ks_with(&self, is_wanted: impl Fn(Beyond) -> bool) -> impl Iterator<Item = K> {
        self.by_k.iter().filter(move |&&(_, beyond)| is_wanted(beyond)).map(|&(k, _)| k)
    }
}

/// Returns the first n past `stored_n` that is not evidently without solutions, as an even n is
/// when all bases are odd. Falls back on `stored_n + 1`.
pub(crate) fn next_possible_n(filter: &Filter, k: K, stored_n: u32) -> u32 {
    let question = Question::within(filter.equation(), &Scope::default(), k).ok();
    let later = stored_n + 1..=MAX_TERMS;
    let next = question.and_then(|question| question.useful_ns(later).first().copied());
    next.unwrap_or(stored_n + 1)
}

/// A run of the tree search gives up after this many nodes, so that the next one has its turn.
const MAX_NODES_PER_RUN: usize = 200_000;

/// The tree search charges the trial for this many nodes at a time.
const NODES_PER_CHECK: usize = 64;
const STEPS_PER_CHECK: Steps = 150.0 * NODES_PER_CHECK as Steps;

/// The caps on the [`units`] of the top row in successive runs, as multiples of k. A depth-first
/// search could fill one row for ever, so small top rows, which have most matches, go first.
const TOP_ROW_CAPS: [u64; 3] = [6, 24, u32::MAX as u64];

/// Searches the paper's tree, at and under `start`, for a match with more than `stored_n` terms.
fn search_tree(filter: &Filter, start: Solution, stored_n: u32, watch: &Watch) -> Outcome<()> {
    let k = start.k();
    let cells = filter.copies.iter().map(|(x, &copies)| (Cell::of(k, x.value()), copies));
    let named = cells.filter_map(|(cell, copies)| Some((cell?, copies))).collect();
    let matcher = Matcher::new(filter, &Bases::paper(k));
    let search = TreeSearch { filter, matcher, named, start: start.into(), stored_n, watch };
    let mut runs = TOP_ROW_CAPS.into_iter().map(|cap| search.run(cap * u64::from(k.get())));
    runs.find(|run| !matches!(run, Outcome::OutOfSteps)).unwrap_or(Outcome::OutOfSteps)
}

/// A depth-first search of the paper's tree. A solution there is an array whose row b counts the
/// denominators k^b, 2k^b and 4k^b. Its *tip* is the top two rows, and moves change no others.
struct TreeSearch<'a> {
    filter: &'a Filter,
    matcher: Matcher,
    /// The cells of the denominators that a match must have or lack.
    named: Vec<(Cell, Copies)>,
    start: Record,
    stored_n: u32,
    watch: &'a Watch,
}

impl TreeSearch<'_> {
    /// Searches once, skipping the children of nodes whose top row has more than `most_top_units`.
    /// It is memoised on the tip. A tip is entered again only by a node with more terms, which is
    /// nearer to exceeding `stored_n`. Once a node has exceeded it, more terms do not help.
    fn run(&self, most_top_units: u64) -> Outcome<()> {
        let Self { filter, stored_n, .. } = *self;
        let region = filter.region(self.start.solution.k());
        let asked_n = filter.ns.last().copied();
        let mut walk = Walk::from(self.start.clone(), region, asked_n.unwrap_or(u32::MAX));
        let is_possible = |id| walk.pruner().moves.expansions().iter().any(|by| by.id() == id);
        if !filter.move_id.is_none_or(is_possible) {
            return Outcome::Impossible;
        }
        // Without a bound, all rows well above the named cells are alike.
        let highest_named = self.named.iter().map(|(cell, _)| cell.row).max().unwrap_or(0);
        let last_special_row = region.ceiling.row_count().unwrap_or(highest_named + 2);
        let mut most_terms_seen = HashMap::<(Tip, Option<u32>), u32>::new();
        let mut if_none_found = Outcome::Impossible;
        for visited in 0..MAX_NODES_PER_RUN {
            if visited % NODES_PER_CHECK == 0 && self.watch.spend(STEPS_PER_CHECK).is_err() {
                break;
            }
            let Some(node) = walk.advance() else { return if_none_found };
            let record = walk.record();
            if node.n > stored_n && self.matcher.admits(record) {
                return Outcome::Found(());
            }
            if walk.pruner().most_terms(&node) <= stored_n.into()
                || !self.descendant_may_match(&record.solution)
            {
                walk.skip_children();
            } else if units(node.tip.top) > most_top_units {
                if_none_found = Outcome::OutOfSteps;
                walk.skip_children();
            } else {
                // Where the filter names n, each n is a state of its own.
                let tip = Tip { row: node.tip.row.min(last_special_row), ..node.tip };
                let seen = most_terms_seen.entry((tip, asked_n.and(Some(node.n)))).or_default();
                let terms = node.n.min(stored_n + 1);
                if *seen < terms { *seen = terms } else { walk.skip_children() }
            }
        }
        Outcome::OutOfSteps
    }

    /// Returns false if no proper descendant can have the named denominators as often as asked.
    /// Rows under the top never gain a term, rows under the tip never lose one, and the tip must
    /// sum to at least the required terms that are to be made from it.
    fn descendant_may_match(&self, solution: &Solution) -> bool {
        let (k, tip) = (solution.k(), Tip::of(solution.multiplicities()));
        let is_wrong_for_good = |&(cell, copies): &(Cell, Copies)| {
            let count = solution.multiplicity(cell);
            (cell.row < tip.row && count < copies.least)
                || (cell.row + 1 < tip.row && count > copies.most)
        };
        if self.named.iter().any(is_wrong_for_good) {
            return false;
        }
        let to_be_made = || {
            self.named.iter().filter(|(cell, copies)| copies.least > 0 && cell.row + 1 >= tip.row)
        };
        let Some(finest_row) = to_be_made().map(|(cell, _)| cell.row.max(tip.row)).max() else {
            return true;
        };
        // The unit 1/(4k^row) as a whole number of units of the finest row.
        let unit = |row: usize| Cell { row: finest_row - row, column: 0 }.denominator(k);
        // Column a holds 1/(2^a k^row), which is 2^(2 − a) units of its row.
        let worth = |cell: &Cell| unit(cell.row) << (2 - cell.column);
        let needed: BigUint = to_be_made().map(|(cell, copies)| worth(cell) * copies.least).sum();
        needed <= unit(tip.row) * (units(tip.top) + units(tip.below) * u64::from(k.get()))
    }
}
