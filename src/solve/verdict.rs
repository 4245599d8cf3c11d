//! Whether a filter has matches with more terms than a catalogue holds. Where counting cannot tell,
//! it looks for one in the paper's tree.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::filter::Filter;
use super::matcher::Matcher;
use super::question::{Question, STEPS_A_K};
use crate::family::{Bases, K, Scope};
use crate::methods::constraints::Copies;
use crate::methods::walk::Walk;
use crate::methods::{Outcome, TermBound};
use crate::paper::{Cell, Tip, units};
use crate::runtime::{MAX_TERMS, Steps, Watch};
use crate::solution::{Record, Solution};

/// For one thing that is found out about a question beside its answer, whatever the number of k.
/// A change moves the line between `complete:` and `partial:`, so it may only ever be raised.
pub(crate) const VERDICT_STEPS: Steps = 150e6;

/// Whether there are matches past some n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    None,
    /// None was found within the trial, and they were not ruled out.
    Unknown,
    Some,
}

/// What lies past the levels of a file.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub by_k: Vec<(K, Beyond)>,
    /// The most terms of any match, if some lie past the file and that was found out.
    pub last_n: Option<BigUint>,
}

impl Verdict {
    /// Judges a settled filter for each k with the n that the file holds. `ancestor` is the
    /// solution that its `below` names. The watch must be a trial's.
    pub fn of(
        filter: &Filter,
        held: &[(K, u32)],
        ancestor: Option<&Solution>,
        watch: &Watch,
    ) -> Self {
        let mut by_k = Vec::new();
        // Each k that may have matches past the file, with its place in `by_k`.
        let mut short = Vec::new();
        let mut questions = Question::for_each(filter, held.iter().map(|&(k, _)| k));
        for &(k, stored_n) in held {
            let question = watch.spend(STEPS_A_K).ok().and_then(|()| questions.next()?.ok());
            let may_lie_past = filter.ns.last().is_none_or(|&n| n > stored_n)
                && ancestor.is_none_or(|top| top.k() == k);
            let counted = || question.as_ref()?.has_match_past(stored_n, watch).ok();
            let beyond = match may_lie_past.then(counted) {
                None | Some(Some(false)) => Beyond::None,
                Some(Some(true)) if filter.is_countable() => Beyond::Some,
                Some(_) => Beyond::Unknown,
            };
            short.extend(
                question.filter(|_| beyond != Beyond::None).map(|question| (by_k.len(), question)),
            );
            by_k.push((k, beyond));
        }

        // Counting knows nothing of moves and ancestors, but a walk does.
        if !filter.is_countable() {
            // A long list of k would be copied for each.
            let filter = &filter.clone().k([]);
            let walked = short.iter().filter(|(_, question)| question.is_walked());
            for &(place, _) in walked.take_while(|_| watch.spend(STEPS_A_K).is_ok()) {
                let (k, stored_n) = held[place];
                let start = ancestor.cloned().unwrap_or(Solution::root(k));
                match search(filter, start, stored_n, watch) {
                    Outcome::Found(()) => by_k[place].1 = Beyond::Some,
                    Outcome::Impossible => by_k[place].1 = Beyond::None,
                    _ => {}
                }
            }
        }

        let is_open = filter.is_countable() && filter.ns.is_empty();
        let last_n = short.iter().try_fold(BigUint::ZERO, |most, (_, question)| {
            match (is_open && watch.spend(STEPS_A_K).is_ok()).then(|| question.term_bound(watch))? {
                Ok(TermBound::UpTo(n)) => Some(most.max(n)),
                Ok(TermBound::Endless) | Err(_) => None,
            }
        });
        Self { last_n: last_n.filter(|_| is_open), by_k }
    }

    /// For a file that is known to hold every solution of its scope.
    pub fn of_whole_file(ks: &[K]) -> Self {
        Self { by_k: Vec::from_iter(ks.iter().map(|&k| (k, Beyond::None))), last_n: None }
    }

    pub fn ks_with(&self, is_wanted: impl Fn(Beyond) -> bool) -> impl Iterator<Item = K> {
        self.by_k.iter().filter(move |&&(_, beyond)| is_wanted(beyond)).map(|&(k, _)| k)
    }
}

/// The first n past `stored_n` that is not plainly without solutions, as even n are with odd bases.
pub(crate) fn next_possible_n(filter: &Filter, k: K, stored_n: u32) -> u32 {
    let question = Question::within(filter.equation(), &Scope::default(), k).ok();
    let later = stored_n + 1..=MAX_TERMS;
    let next = question.and_then(|question| question.useful_ns(later).first().copied());
    next.unwrap_or(stored_n + 1)
}

/// A search gives up after this many nodes, so that the next one has its turn too.
const SEARCH_BUDGET: usize = 200_000;

const NODES_PER_CHECK: usize = 64;
const STEPS_A_CHECK: Steps = 150.0 * NODES_PER_CHECK as Steps;

/// A depth-first search could fill one row for ever. So it is first held to top rows that are
/// worth at most these multiples of k, where most matches are.
const TOP_ROW_CAPS: [u64; 3] = [6, 24, u32::MAX as u64];

/// Looks for a match at or under `start` with more than `stored_n` terms.
fn search(filter: &Filter, start: Solution, stored_n: u32, watch: &Watch) -> Outcome<()> {
    let k = start.k();
    let named =
        filter.copies.iter().filter_map(|(x, &copies)| Some((Cell::of(k, x.value())?, copies)));
    let matcher = Matcher::new(filter, &Bases::paper(k));
    let search = TreeSearch {
        filter,
        matcher,
        named: named.collect(),
        start: start.into(),
        stored_n,
        watch,
    };
    let mut runs = TOP_ROW_CAPS.into_iter().map(|cap| search.run(cap * u64::from(k.get())));
    runs.find(|run| !matches!(run, Outcome::OutOfSteps)).unwrap_or(Outcome::OutOfSteps)
}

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
    /// Enters each tip once, unless it comes back with more terms.
    fn run(&self, most_top_units: u64) -> Outcome<()> {
        let Self { filter, stored_n, .. } = *self;
        let region = filter.region(self.start.solution.k());
        let asked_n = filter.ns.last().copied();
        let mut walk = Walk::from(self.start.clone(), region, asked_n.unwrap_or(u32::MAX));
        let expansions = walk.pruner().moves.expansions();
        if filter.move_id.is_some_and(|id| expansions.iter().all(|expansion| expansion.id() != id))
        {
            return Outcome::Impossible;
        }
        // Without a bound, all rows well above the named cells are alike.
        let highest_named = self.named.iter().map(|(cell, _)| cell.row).max().unwrap_or(0);
        let last_special_row = region.ceiling.row_count().unwrap_or(highest_named + 2);
        let mut most_terms_seen = HashMap::<(Tip, Option<u32>), u32>::new();
        let mut if_none_found = Outcome::Impossible;
        for step in 0..SEARCH_BUDGET {
            if step % NODES_PER_CHECK == 0 && self.watch.spend(STEPS_A_CHECK).is_err() {
                break;
            }
            let Some(node) = walk.advance() else { return if_none_found };
            let record = walk.record();
            if node.n > stored_n && self.matcher.admits(record) {
                return Outcome::Found(());
            }
            if walk.pruner().most_terms(&node) <= stored_n.into()
                || !self.can_come_to_hold(&record.solution)
            {
                walk.skip_children();
            } else if units(node.tip.top) > most_top_units {
                if_none_found = Outcome::OutOfSteps;
                walk.skip_children();
            } else {
                // Where the filter names n, each n is a state of its own.
                let state = (
                    Tip { row: node.tip.row.min(last_special_row), ..node.tip },
                    asked_n.and(Some(node.n)),
                );
                let (seen, terms) =
                    (most_terms_seen.entry(state).or_default(), node.n.min(stored_n + 1));
                if *seen < terms { *seen = terms } else { walk.skip_children() }
            }
        }
        Outcome::OutOfSteps
    }

    /// False if no proper descendant has the named terms as asked. Rows under the top never gain a
    /// term, rows under the tip never lose one, and the tip must be worth as much as the required
    /// terms that it is to become.
    fn can_come_to_hold(&self, solution: &Solution) -> bool {
        let (k, tip) = (solution.k(), Tip::of(solution.multiplicities()));
        let is_lost = |&(cell, copies): &(Cell, Copies)| {
            let count = solution.multiplicity(cell);
            (cell.row < tip.row && count < copies.least)
                || (cell.row + 1 < tip.row && count > copies.most)
        };
        if self.named.iter().any(is_lost) {
            return false;
        }
        let live = || {
            self.named.iter().filter(|(cell, copies)| copies.least > 0 && cell.row + 1 >= tip.row)
        };
        let Some(finest_row) = live().map(|(cell, _)| cell.row.max(tip.row)).max() else {
            return true;
        };
        let unit = |row: usize| Cell { row: finest_row - row, column: 0 }.denominator(k);
        let needed: BigUint =
            live().map(|(cell, copies)| (unit(cell.row) << (2 - cell.column)) * copies.least).sum();
        needed <= unit(tip.row) * (units(tip.top) + units(tip.below) * u64::from(k.get()))
    }
}
