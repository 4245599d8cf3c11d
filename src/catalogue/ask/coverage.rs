//! Whether a catalogue can answer a question, and whether its answer is the whole answer.

use std::fmt;
use std::path::PathBuf;

use super::gaps::check_covered;
use crate::catalogue::{Build, Snapshot, command_line};
use crate::counting::reach::{Reach, reach, units_for_total};
use crate::notation::format_k_list;
use crate::question::method::last_n;
use crate::question::verdict::{Beyond, matches_beyond};
use crate::text::{excerpt, grouped};
use crate::{Error, Filter, K, Result, Scope};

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
    path: PathBuf,
}

impl Coverage {
    pub(in crate::catalogue) fn of(snapshot: &Snapshot, filter: &Filter) -> Result<Self> {
        filter.validate()?;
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
            path: snapshot.path().to_owned(),
        })
    }

    /// Whether it is certain that, for the k covered, no match lies outside the file.
    pub fn is_complete(&self) -> bool {
        self.short_ks().next().is_none()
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

    /// The note, naming a form of `command` that would give the rest.
    pub(crate) fn note(&self, command: &str) -> String {
        let covered = format!("the file covers {}", self.extent);
        if self.is_complete() {
            return format!("complete: {covered}, and for these k no match lies outside it");
        }
        let short = self.filter.clone().k(self.short_ks());
        let which = match short.ks.len() == self.verdicts.len() {
            true => String::new(),
            false => format!(" for k = {}", format_k_list(self.short_ks())),
        };
        let is_certain = self.verdicts.iter().any(|(_, beyond)| *beyond == Beyond::Some);
        let farthest =
            short.ks.iter().map(|&k| reach(short.region(k), short.wants_nontrivial())).max();
        let outside = match farthest {
            _ if !is_certain => "matches may lie outside it".to_owned(),
            Some(Reach::UpTo(n)) if short.is_countable() && short.ns.is_empty() => {
                format!("matches run to n = {}", excerpt(grouped(n)))
            }
            _ => "more matches lie outside it".to_owned(),
        };
        format!("partial: {covered}, but{which} {outside}; {}", self.remedy(command, &short))
    }

    fn remedy(&self, command: &str, short: &Filter) -> String {
        let whole = self.filter.clone().k(self.ks());
        // A count, unlike a list, can sum over more n than the limit on terms.
        let is_summable = |k| command == "count" && units_for_total(whole.region(k)).is_ok();
        let is_computable = |&k: &K| match last_n(&whole, k) {
            Err(Error::Limit(_)) => is_summable(k),
            outcome => outcome.is_ok(),
        };
        if !whole.is_countable() || !whole.ks.iter().all(is_computable) {
            let build = Build::extending(&self.file_scope, self.short_ks(), Some(self.next_n));
            return format!("`{}` takes the file further", build.command_line(&self.path));
        }
        // Only distinct solutions under a bound are always quick to count.
        let is_quick = short.scope.distinct && short.ns.is_empty();
        let total = is_quick.then(|| crate::count(&whole).ok()).flatten();
        let all = total.map_or("them all".to_owned(), |total| format!("all {}", grouped(total)));
        format!(
            "`{}` gets {all}",
            command_line(&format!("{command} --compute"), &whole.flags(), None)
        )
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.note("list"))
    }
}
