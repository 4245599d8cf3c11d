//! `Coverage`: whether an answer from a catalogue is complete, or matches lie outside the file.
//!
//! Each k (the family's last base) is stored up to some number of terms n, and `Verdict` decides
//! whether any match has more. It runs as a *trial*, which gives up after a counted number of
//! steps, so the outcome for a k may be unknown.

use std::fmt;

use super::gaps::{check_covered, narrow_to_file};
use crate::catalogue::build::roughly_sized;
use crate::catalogue::file::Snapshot;
use crate::family::{Advised, Computation, Equation, K, Remedy, Scope, SuggestedBuild};
use crate::parse::format_k_list;
use crate::runtime::{MAX_TERMS, Watch, excerpt, grouped};
use crate::solve::{Beyond, Computed, Filter, VERDICT_STEPS, Verdict, next_possible_n};

/// How much of a question a catalogue answers, worked out from its levels and the mathematics.
///
/// A coverage displays as a note that starts with `complete:` or `partial:`.
#[derive(Clone, Debug)]
pub struct Coverage {
    filter: Filter,
    /// Whether matches lie outside the file, for each k that the answer covers.
    verdict: Verdict,
    /// The levels covered, in words, such as `k = 3 up to n = 17`.
    extent: String,
    /// The n to build next, for the k with matches outside the file.
    next_n: u32,
    file_equation: Equation,
    /// Whether the note should mention k, which it need not if the family fixes k.
    names_k: bool,
    file_scope: Scope,
}

impl Coverage {
    /// Works out the coverage of a filter, or refuses a filter that the file cannot answer.
    pub(crate) fn of(snapshot: &Snapshot, filter: &Filter) -> Advised<Self> {
        let (contents, watch) = (&snapshot.contents, &snapshot.watch);
        let filter = narrow_to_file(filter.resolved(contents.equation())?, contents, watch)?;
        check_covered(snapshot, &filter)?;
        let ancestor =
            filter.below.map(|id| snapshot.get(id)).transpose()?.map(|record| record.solution);
        let ks: Vec<K> = match &ancestor {
            _ if !filter.ks.is_empty() => filter.ks.iter().copied().collect(),
            Some(ancestor) => vec![ancestor.k()],
            None => contents.ks(),
        };
        let last_ns = Vec::from_iter(ks.iter().map(|&k| (k, contents.stored_n(k))));
        let find_verdict = |trial: &Watch| Verdict::of(&filter, &last_ns, ancestor.as_ref(), trial);
        let verdict = match ks.iter().all(|&k| contents.is_complete_for(k)) {
            true => Verdict::of_whole_file(&ks),
            false => watch.trial(VERDICT_STEPS, find_verdict)?,
        };
        let farthest =
            verdict.ks_with(|beyond| beyond != Beyond::No).max_by_key(|&k| contents.stored_n(k));
        let next_n = farthest.map(|k| next_possible_n(&filter, k, contents.stored_n(k)));
        Ok(Self {
            verdict,
            extent: contents.extent(ks),
            next_n: filter.ns.last().copied().or(next_n).unwrap_or(1),
            filter,
            file_equation: contents.equation(),
            names_k: contents.names_k(),
            file_scope: contents.scope.clone(),
        })
    }

    /// Weakens the coverage to suit a subset of the matches that no filter can state. All that is
    /// known of the subset is `most_terms`, a bound on its numbers of terms, if there is one.
    pub(crate) fn for_subset(mut self, most_terms: Option<u32>, snapshot: &Snapshot) -> Self {
        for (k, beyond) in &mut self.verdict.by_k {
            let is_whole = most_terms.is_some_and(|most| most <= snapshot.contents.stored_n(*k));
            let is_ruled_out = is_whole || *beyond == Beyond::No;
            *beyond = if is_ruled_out { Beyond::No } else { Beyond::Unknown };
        }
        self
    }

    /// Whether it is certain that, for the k covered, no match lies outside the file.
    pub fn is_complete(&self) -> bool {
        self.incomplete_ks().next().is_none()
    }

    pub(super) fn filter(&self) -> &Filter {
        &self.filter
    }

    /// Whether the question left k or n open.
    pub(crate) fn is_open_ended(&self) -> bool {
        self.filter.ks.is_empty() || self.filter.ns.is_empty()
    }

    pub(crate) fn ks(&self) -> impl Iterator<Item = K> {
        self.verdict.ks_with(|_| true)
    }

    /// The k that may have matches outside the file.
    pub(crate) fn incomplete_ks(&self) -> impl Iterator<Item = K> {
        self.verdict.ks_with(|beyond| beyond != Beyond::No)
    }

    /// Ways to get the rest of a partial answer, best first: to compute it, or to extend the file.
    pub(crate) fn remedies(&self, snapshot: &Snapshot) -> Vec<Remedy> {
        let (filter, watch) = (&self.filter, &snapshot.watch);
        // This is only advice, so it gets fewer steps than the verdict itself.
        let compute = watch.trial(VERDICT_STEPS / 3.0, |trial| self.computation(trial));
        let build = SuggestedBuild {
            equation: self.file_equation,
            scope: self.file_scope.clone(),
            ks: self.incomplete_ks().collect(),
            max_n: Some(self.next_n),
            is_new_file: false,
            is_enough: !filter.ns.is_empty(),
            bytes: None,
            is_guessed: false,
        };
        let build = (self.next_n <= MAX_TERMS)
            .then(|| Remedy::Build(Box::new(roughly_sized(build, snapshot))));
        compute.ok().flatten().map(Remedy::Compute).into_iter().chain(build).collect()
    }

    /// Describes how to compute the answer with no file, if that is possible.
    fn computation(&self, trial: &Watch) -> Option<Box<Computation>> {
        let filter = &self.filter;
        let mut computation = Computation::of(filter, self.ks().collect(), trial)?;
        // Only distinct solutions are few enough for their number to be worth saying.
        if filter.scope.distinct && filter.ns.is_empty() && filter.is_countable() {
            computation.total =
                Computed::new(&filter.clone().k(self.ks()), trial).and_then(|all| all.count()).ok();
        }
        Some(computation)
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let covered = format!("the file covers {}", self.extent);
        if self.is_complete() {
            let for_ks = if self.names_k { " for these k" } else { "" };
            return write!(f, "complete: {covered}, and{for_ks} no match lies outside it");
        }
        let ks_phrase = |wanted| {
            let ks = Vec::from_iter(self.verdict.ks_with(|beyond| beyond == wanted));
            match ks.len() {
                0 => None,
                all if all == self.verdict.by_k.len() => Some(String::new()),
                _ => Some(format!(" for k = {}", format_k_list(&self.file_equation.family, ks))),
            }
        };
        write!(f, "partial: {covered}, but")?;
        match (ks_phrase(Beyond::Yes), ks_phrase(Beyond::Unknown), &self.verdict.last_n) {
            (Some(sure), None, Some(n)) => {
                write!(f, "{sure} matches run to n = {}", excerpt(grouped(n)))
            }
            (Some(sure), None, None) => write!(f, "{sure} more matches lie outside it"),
            (Some(sure), Some(unsure), _) => {
                write!(f, "{sure} more matches lie outside it, and{unsure} some may")
            }
            (None, unsure, _) => {
                write!(f, "{} matches may lie outside it", unsure.unwrap_or_default())
            }
        }
    }
}
