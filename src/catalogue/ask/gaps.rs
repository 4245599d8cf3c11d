//! Refuses a question whose answer from a file would read as a count of what exists, and says
//! what would answer it.

use crate::advice::{Advised, Remedy, SuggestedBuild};
use crate::catalogue::Snapshot;
use crate::catalogue::build::suggestion::sized;
use crate::catalogue::file::contents::Contents;
use crate::notation::{format_k_list, format_list};
use crate::question::method::computation;
use crate::{Error, Filter, K};

/// What a file lacks for a question.
enum Gap {
    Family,
    Scope,
    /// For these k.
    Levels(Vec<K>),
}

/// The filter must be settled.
pub(super) fn check_covered(snapshot: &Snapshot, filter: &Filter) -> Advised<()> {
    let contents = &snapshot.contents;
    let Some(gap) = find_gap(contents, filter) else { return Ok(()) };
    let why = format!("{} {}", snapshot.path().display(), describe(&gap, contents, filter));
    Err(Error::NotCovered(why).advising(remedies(gap, snapshot, filter)))
}

fn find_gap(contents: &Contents, filter: &Filter) -> Option<Gap> {
    if !contents.has_family(&filter.asked_family(), &filter.ks) {
        return Some(Gap::Family);
    }
    if !contents.scope.includes(&filter.scope) {
        return Some(Gap::Scope);
    }
    let falls_short = |k: &K| contents.held_n(*k) < filter.ns.last().copied().unwrap_or(1);
    if filter.ks.is_empty() {
        let held = || contents.levels.keys();
        return held().all(falls_short).then(|| Gap::Levels(held().copied().collect()));
    }
    let lacking: Vec<K> = filter.ks.iter().copied().filter(falls_short).collect();
    (!lacking.is_empty()).then_some(Gap::Levels(lacking))
}

fn describe(gap: &Gap, contents: &Contents, filter: &Filter) -> String {
    let family = &contents.family;
    let lacking = match gap {
        Gap::Family => return format!("holds the family {family}, not {}", filter.asked_family()),
        Gap::Scope => return format!("holds only {}, and the question is wider", contents.scope),
        Gap::Levels(lacking) => lacking.iter().copied(),
    };
    match lacking.clone().map(|k| contents.held_n(k)).min() {
        None => "does not hold any finished level".into(),
        Some(0) => {
            let absent = lacking.filter(|&k| contents.held_n(k) == 0);
            format!("does not hold k = {}", format_k_list(family, absent))
        }
        Some(held_n) => {
            let ns = format_list(filter.ns.range(held_n + 1..).copied());
            format!("does not hold n = {ns} for k = {}", format_k_list(family, lacking))
        }
    }
}

fn remedies(gap: Gap, snapshot: &Snapshot, filter: &Filter) -> Vec<Remedy> {
    let contents = &snapshot.contents;
    let ks: Vec<K> = match gap {
        Gap::Scope | Gap::Levels(_) if filter.ks.is_empty() => {
            contents.levels.keys().copied().collect()
        }
        _ => filter.ks.iter().copied().collect(),
    };
    let own_file = SuggestedBuild {
        family: filter.asked_family(),
        scope: filter.scope.clone(),
        ks: ks.clone(),
        max_n: filter.ns.last().copied(),
        is_new_file: true,
        is_enough: true,
        bytes: None,
    };
    // An id means nothing in another file.
    let in_own_file =
        || filter.below.is_none().then(|| sized(own_file.clone(), snapshot)).flatten();
    let compute = computation(filter, ks, &crate::progress::Watch::default()).map(Remedy::Compute);
    let (narrow, build) = match gap {
        Gap::Levels(ks) => {
            let (family, scope) = (contents.family, contents.scope.clone());
            let extension =
                SuggestedBuild { family, scope, ks, is_new_file: false, ..own_file.clone() };
            let extension = sized(extension, snapshot);
            let is_large = extension.as_ref().is_none_or(|build| build.bytes.is_some());
            let smaller = (is_large && filter.scope != contents.scope).then(in_own_file).flatten();
            let saves_much = |smaller: &SuggestedBuild| {
                let larger = extension.as_ref().and_then(|build| build.bytes);
                smaller.bytes.zip(larger).is_none_or(|(smaller, larger)| 2.0 * smaller < larger)
            };
            (None, smaller.filter(saves_much).or(extension))
        }
        _ => (
            matches!(gap, Gap::Scope).then_some(Remedy::KeepToFile),
            compute.is_none().then(in_own_file).flatten(),
        ),
    };
    [narrow, build.map(|build| Remedy::Build(Box::new(build))), compute]
        .into_iter()
        .flatten()
        .collect()
}

/// A settled filter that asks for only what the file holds, spelled out. Others stay as they are.
pub(super) fn within_file(mut filter: Filter, contents: &Contents) -> Filter {
    if !std::mem::take(&mut filter.is_held) {
        return filter;
    }
    let (scope, held) = (&mut filter.scope, &contents.scope);
    scope.distinct |= held.distinct;
    scope.max_denominator =
        scope.max_denominator.iter().chain(&held.max_denominator).min().cloned();
    // An empty list would leave k or n open, so where none is held the question is still refused.
    if filter.ks.iter().any(|&k| contents.held_n(k) > 0) {
        filter.ks.retain(|&k| contents.held_n(k) > 0);
    }
    let asked = contents.levels.keys().filter(|k| filter.ks.is_empty() || filter.ks.contains(k));
    let held_n = asked.map(|&k| contents.held_n(k)).max().unwrap_or(0);
    if filter.ns.first().is_some_and(|&n| n <= held_n) {
        filter.ns.retain(|&n| n <= held_n);
    }
    filter
}
