//! Whether a catalogue can answer a question, and whether its answer is the whole answer.

use std::fmt;

use super::gaps::{check_covered, within_file};
use crate::advice::{Advised, Remedy, SuggestedBuild};
use crate::catalogue::Snapshot;
use crate::counting::reach::{Reach, reach};
use crate::notation::format_k_list;
use crate::question::method::computation;
use crate::question::verdict::{Beyond, matches_beyond};
use crate::text::{excerpt, grouped};
use crate::{Filter, K, Scope};

/// How much of a question a catalogue answers, worked out from its levels and the mathematics.
///
/// It displays as a note that starts with `complete:` or `partial:`.
#[derive(Clone, Debug)]
pub struct Coverage {
    filter: Filter,
    /// Each k that the answer covers, and whether it has matches outside the file.
    verdicts: Vec<(K, Beyond)>,
    extent: String,
    /// The n to build next, for the k with matches outside the file.
    next_n: u32,
    file_scope: Scope,
}

impl Coverage {
    pub(in crate::catalogue) fn of(snapshot: &Snapshot, filter: &Filter) -> Advised<Self> {
        let filter = &within_file(filter.settled(snapshot.contents.family)?, &snapshot.contents);
        check_covered(snapshot, filter)?;
        let contents = &snapshot.contents;
        let ancestor =
            filter.below.map(|id| snapshot.get(id)).transpose()?.map(|record| record.solution);
        let ks: Vec<K> = match &ancestor {
            _ if !filter.ks.is_empty() => filter.ks.iter().copied().collect(),
            Some(ancestor) => vec![ancestor.k()],
            None => contents.levels.keys().copied().collect(),
        };
        let verdict =
            |&k: &K| (k, matches_beyond(filter, k, contents.held_n(k), ancestor.as_ref()));
        let verdicts: Vec<_> = ks.iter().map(verdict).collect();
        let short = verdicts.iter().filter(|(_, beyond)| *beyond != Beyond::None);
        let next_n = short.map(|&(k, _)| contents.held_n(k) + 1).max().unwrap_or(1);
        Ok(Self {
            filter: filter.clone(),
            verdicts,
            extent: contents.extent(ks),
            next_n: filter.ns.last().copied().unwrap_or(next_n),
            file_scope: contents.scope.clone(),
        })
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

    pub(in crate::catalogue) fn ks(&self) -> impl Iterator<Item = K> {
        self.verdicts.iter().map(|&(k, _)| k)
    }

    /// The k that may have matches outside the file.
    pub(in crate::catalogue) fn short_ks(&self) -> impl Iterator<Item = K> {
        self.verdicts.iter().filter(|(_, beyond)| *beyond != Beyond::None).map(|&(k, _)| k)
    }

    /// What would give the rest of a partial answer, best first.
    pub(crate) fn remedies(&self) -> Vec<Remedy> {
        let filter = &self.filter;
        let mut compute =
            computation(filter, self.ks().collect(), &crate::progress::Watch::default());
        // Only distinct solutions under a bound are always quick to count.
        if let Some(compute) = compute
            .as_mut()
            .filter(|_| filter.scope.distinct && filter.ns.is_empty() && filter.is_countable())
        {
            compute.total = self.ks().map(|k| crate::count(&filter.clone().k([k])).ok()).sum();
        }
        let build = SuggestedBuild {
            family: filter.asked_family(),
            scope: self.file_scope.clone(),
            ks: self.short_ks().collect(),
            max_n: Some(self.next_n),
            is_new_file: false,
            is_enough: !filter.ns.is_empty(),
            bytes: None,
        };
        compute.map(Remedy::Compute).into_iter().chain([Remedy::Build(Box::new(build))]).collect()
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (filter, covered) = (&self.filter, format!("the file covers {}", self.extent));
        if self.is_complete() {
            return write!(f, "complete: {covered}, and for these k no match lies outside it");
        }
        let which = match self.short_ks().count() == self.verdicts.len() {
            true => String::new(),
            false => format!(" for k = {}", format_k_list(&filter.asked_family(), self.short_ks())),
        };
        let is_certain = self.verdicts.iter().any(|(_, beyond)| *beyond == Beyond::Some);
        let farthest =
            self.short_ks().map(|k| reach(filter.region(k), filter.wants_nontrivial())).max();
        let outside = match farthest {
            _ if !is_certain => "matches may lie outside it".to_owned(),
            Some(Reach::UpTo(n)) if filter.is_plain() && filter.ns.is_empty() => {
                format!("matches run to n = {}", excerpt(grouped(n)))
            }
            _ => "more matches lie outside it".to_owned(),
        };
        write!(f, "partial: {covered}, but{which} {outside}")
    }
}
