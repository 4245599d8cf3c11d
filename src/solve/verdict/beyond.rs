//! Whether a filter has matches with more terms than a catalogue holds.

use num_bigint::BigUint;

use super::tree_search::search;
use crate::family::{K, Scope};
use crate::methods::Reach;
use crate::runtime::{MAX_TERMS, Steps, Watch};
use crate::solution::Solution;
use crate::solve::filter::Filter;
use crate::solve::question::{Question, STEPS_A_K};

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
        for &(k, held_n) in held {
            let question = watch.spend(STEPS_A_K).ok().and_then(|()| questions.next()?.ok());
            let may_lie_past = filter.ns.last().is_none_or(|&n| n > held_n)
                && ancestor.is_none_or(|top| top.k() == k);
            let counted = || question.as_ref()?.has_match_past(held_n, watch).ok();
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
                let (k, held_n) = held[place];
                let start = ancestor.cloned().unwrap_or(Solution::root(k));
                if let Some(is_found) = search(filter, start, held_n, watch) {
                    by_k[place].1 = if is_found { Beyond::Some } else { Beyond::None };
                }
            }
        }

        let is_open = filter.is_countable() && filter.ns.is_empty();
        let last_n = short.iter().try_fold(BigUint::ZERO, |most, (_, question)| {
            match (is_open && watch.spend(STEPS_A_K).is_ok()).then(|| question.reach(watch))? {
                Ok(Reach::UpTo(n)) => Some(most.max(n)),
                Ok(Reach::Endless) | Err(_) => None,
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

/// The first n past `held_n` that is not plainly without solutions, as even n are with odd bases.
pub(crate) fn next_possible_n(filter: &Filter, k: K, held_n: u32) -> u32 {
    let question = Question::within(filter.sums(), &Scope::default(), k).ok();
    let later = held_n + 1..=MAX_TERMS;
    let next = question.and_then(|question| question.useful_ns(later).first().copied());
    next.unwrap_or(held_n + 1)
}
