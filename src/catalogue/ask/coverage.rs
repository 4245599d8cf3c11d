//! Whether a catalogue can answer a question, and whether its answer is the whole answer.

use std::fmt;

use super::gaps::{check_covered, within_file};
use crate::catalogue::build::roughly_sized;
use crate::catalogue::file::Snapshot;
use crate::family::{Advised, Computation, Equation, K, Remedy, Scope, SuggestedBuild};
use crate::parse::format_k_list;
use crate::runtime::{MAX_TERMS, Watch, excerpt, grouped};
use crate::solve::{Beyond, Computed, Filter, VERDICT_STEPS, Verdict, next_possible_n};

/// How much of a question a catalogue answers, worked out from its levels and the mathematics.
///
/// It displays as a note that starts with `complete:` or `partial:`.
#[derive(Clone, Debug)]
pub struct Coverage {
    filter: Filter,
    /// For each k that the answer covers.
    verdict: Verdict,
    extent: String,
    /// The n to build next, for the k with matches outside the file.
    next_n: u32,
    file_equation: Equation,
    names_k: bool,
    file_scope: Scope,
}

impl Coverage {
    pub(crate) fn of(snapshot: &Snapshot, filter: &Filter) -> Advised<Self> {
        let (contents, watch) = (&snapshot.contents, &snapshot.watch);
        let filter = within_file(filter.settled(contents.equation())?, contents, watch)?;
        check_covered(snapshot, &filter)?;
        let ancestor =
            filter.below.map(|id| snapshot.get(id)).transpose()?.map(|record| record.solution);
        let ks: Vec<K> = match &ancestor {
            _ if !filter.ks.is_empty() => filter.ks.iter().copied().collect(),
            Some(ancestor) => vec![ancestor.k()],
            None => contents.ks(),
        };
        let held = Vec::from_iter(ks.iter().map(|&k| (k, contents.held_n(k))));
        let judge = |trial: &Watch| Verdict::of(&filter, &held, ancestor.as_ref(), trial);
        let verdict = match ks.iter().all(|&k| contents.is_whole_for(k)) {
            true => Verdict::of_whole_file(&ks),
            false => watch.trial(VERDICT_STEPS, judge)?,
        };
        let farthest =
            verdict.ks_with(|beyond| beyond != Beyond::None).max_by_key(|&k| contents.held_n(k));
        let next_n = farthest.map(|k| next_possible_n(&filter, k, contents.held_n(k)));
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

    /// The coverage of a narrower question, which no filter can state. It is known only that its
    /// matches are among these, and perhaps that they have at most so many terms.
    pub(crate) fn of_some_matches(mut self, most_terms: Option<u32>, snapshot: &Snapshot) -> Self {
        for (k, beyond) in &mut self.verdict.by_k {
            let is_whole = most_terms.is_some_and(|most| most <= snapshot.contents.held_n(*k));
            let is_ruled_out = is_whole || *beyond == Beyond::None;
            *beyond = if is_ruled_out { Beyond::None } else { Beyond::Unknown };
        }
        self
    }

    /// Whether it is certain that, for the k covered, no match lies outside the file.
    pub fn is_complete(&self) -> bool {
        self.short_ks().next().is_none()
    }

    /// The question as the file takes it.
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
    pub(crate) fn short_ks(&self) -> impl Iterator<Item = K> {
        self.verdict.ks_with(|beyond| beyond != Beyond::None)
    }

    /// What would give the rest of a partial answer, best first.
    pub(crate) fn remedies(&self, snapshot: &Snapshot) -> Vec<Remedy> {
        let (filter, watch) = (&self.filter, &snapshot.watch);
        let compute = watch.trial(VERDICT_STEPS / 3.0, |trial| self.computation(trial));
        let build = SuggestedBuild {
            equation: self.file_equation,
            scope: self.file_scope.clone(),
            ks: self.short_ks().collect(),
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
        let which = |wanted| {
            let ks = Vec::from_iter(self.verdict.ks_with(|beyond| beyond == wanted));
            match ks.len() {
                0 => None,
                all if all == self.verdict.by_k.len() => Some(String::new()),
                _ => Some(format!(" for k = {}", format_k_list(&self.file_equation.family, ks))),
            }
        };
        write!(f, "partial: {covered}, but")?;
        match (which(Beyond::Some), which(Beyond::Unknown), &self.verdict.last_n) {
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
