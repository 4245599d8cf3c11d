//! Refuses a filter that asks for more than a catalogue holds, since the count from the file would
//! pass for a count of all that exist. The refusal carries remedies: to ask less, to build more, or
//! to compute with no file.
//!
//! `Coverage::of` calls [`narrow_to_file`] and then [`check_covered`]. Both take a *resolved*
//! filter, which has its family and target filled in.

use crate::catalogue::build::{SIZING_STEPS, sized};
use crate::catalogue::file::{Contents, Snapshot};
use crate::family::{Advised, Computation, K, Remedy, SuggestedBuild};
use crate::parse::{format_k_list, format_list};
use crate::runtime::{Error, Watch};
use crate::solve::{Computed, Filter, VERDICT_STEPS};

/// What a file lacks for a question.
enum Gap {
    /// The file is of another family or target.
    Equation,
    /// The file keeps only distinct solutions, or has a bound, and the filter asks for others too.
    Scope,
    /// The file lacks these k, or stops short of the n asked for them.
    Levels(Vec<K>),
}

/// Narrows a filter to the file's scope, k and n, if [`Filter::held`] asks for that. Otherwise
/// only its scope (distinctness and bound) is narrowed, and only if counting shows no lost match.
pub(super) fn narrow_to_file(
    filter: Filter,
    contents: &Contents,
    watch: &Watch,
) -> Advised<Filter> {
    let mut narrowed = Filter { keeps_to_file: false, ..filter.clone() };
    let scope = &mut narrowed.scope;
    scope.distinct |= contents.scope.distinct;
    scope.max_denominator =
        scope.max_denominator.iter().chain(&contents.scope.max_denominator).min().cloned();
    if !filter.keeps_to_file {
        let asks_beyond_scope =
            narrowed.scope != filter.scope && contents.has_equation(filter.equation(), &filter.ks);
        let loses_nothing = |trial: &Watch| has_as_many(&narrowed, &filter, contents, trial);
        // There are two counts to make, so the trial gets twice the usual steps.
        let is_narrowed = asks_beyond_scope && watch.trial(2.0 * VERDICT_STEPS, loses_nothing)?;
        return Ok(if is_narrowed { narrowed } else { filter });
    }
    // An empty list means "any k" or "any n", so never empty one: leave it to be refused.
    if narrowed.ks.iter().any(|&k| contents.stored_n(k) > 0) {
        narrowed.ks.retain(|&k| contents.stored_n(k) > 0);
    }
    let asked =
        contents.levels.keys().filter(|k| narrowed.ks.is_empty() || narrowed.ks.contains(k));
    let stored_n = asked.map(|&k| contents.stored_n(k)).max().unwrap_or(0);
    if narrowed.ns.first().is_some_and(|&n| n <= stored_n) {
        narrowed.ns.retain(|&n| n <= stored_n);
    }
    Ok(narrowed)
}

/// Whether the two filters have equally many matches. `false` if either count fails or gives up.
fn has_as_many(narrow: &Filter, wide: &Filter, contents: &Contents, watch: &Watch) -> bool {
    let count = |filter: &Filter| {
        let mut countable = filter.without_tree();
        if countable.ks.is_empty() {
            countable = countable.k(contents.levels.keys().copied());
        }
        Computed::new(&countable, watch).and_then(|computed| computed.count()).ok()
    };
    count(wide).is_some_and(|total| count(narrow) == Some(total))
}

/// Fails with `Error::NotCovered`, and remedies, if the file lacks something that the filter needs.
pub(super) fn check_covered(snapshot: &Snapshot, filter: &Filter) -> Advised<()> {
    let contents = &snapshot.contents;
    let Some(gap) = find_gap(contents, filter) else { return Ok(()) };
    let why = format!("{} {}", snapshot.path().display(), describe(&gap, contents, filter));
    Err(Error::NotCovered(why).advising(remedies(gap, snapshot, filter)))
}

fn find_gap(contents: &Contents, filter: &Filter) -> Option<Gap> {
    if !contents.has_equation(filter.equation(), &filter.ks) {
        return Some(Gap::Equation);
    }
    if !contents.scope.includes(&filter.scope) {
        return Some(Gap::Scope);
    }
    let last_n = filter.ns.last().copied().unwrap_or(1);
    let falls_short = |&k: &K| contents.stored_n(k) < last_n && !contents.is_complete_for(k);
    if filter.ks.is_empty() {
        return contents.levels.keys().all(falls_short).then(|| Gap::Levels(contents.ks()));
    }
    let lacking: Vec<K> = filter.ks.iter().copied().filter(falls_short).collect();
    (!lacking.is_empty()).then_some(Gap::Levels(lacking))
}

/// Words a gap as the rest of a sentence that starts with the file's path.
fn describe(gap: &Gap, contents: &Contents, filter: &Filter) -> String {
    let family = &contents.family;
    let lacking = match gap {
        Gap::Equation => {
            let (held, asked) = (contents.equation(), filter.equation());
            let [held, asked] = [held.in_contrast_to(asked), asked.in_contrast_to(held)];
            return format!("holds the family {held}, not {asked}");
        }
        Gap::Scope => return format!("holds only {}, and the question is wider", contents.scope),
        Gap::Levels(lacking) => lacking.iter().copied(),
    };
    match lacking.clone().map(|k| contents.stored_n(k)).min() {
        None => "does not hold any finished level".into(),
        Some(0) if !contents.names_k() => "does not hold any finished level".into(),
        Some(0) => {
            let absent = lacking.filter(|&k| contents.stored_n(k) == 0);
            format!("does not hold k = {}", format_k_list(family, absent))
        }
        Some(stored_n) => {
            let ns = format_list(filter.ns.range(stored_n + 1..).copied());
            let ks =
                contents.names_k().then(|| format!(" for k = {}", format_k_list(family, lacking)));
            format!("does not hold n = {ns}{}", ks.unwrap_or_default())
        }
    }
}

/// The ways round a gap, best first.
fn remedies(gap: Gap, snapshot: &Snapshot, filter: &Filter) -> Vec<Remedy> {
    let contents = &snapshot.contents;
    let ks: Vec<K> = match gap {
        Gap::Scope | Gap::Levels(_) if filter.ks.is_empty() => contents.ks(),
        _ => filter.ks.iter().copied().collect(),
    };
    let new_file = SuggestedBuild {
        equation: filter.equation(),
        scope: filter.scope.clone(),
        ks: ks.clone(),
        max_n: filter.ns.last().copied(),
        is_new_file: true,
        is_enough: true,
        bytes: None,
        is_guessed: false,
    };
    // The id in `below` would mean nothing in a new file.
    let sized_new_file = || {
        filter.below.is_none().then(|| sized(new_file.clone(), snapshot, SIZING_STEPS)).flatten()
    };
    let compute = snapshot.watch.trial(VERDICT_STEPS, |trial| {
        Computation::of(filter, ks, trial).filter(|compute| !compute.is_hopeless(filter, trial))
    });
    let compute = compute.ok().flatten().map(Remedy::Compute);
    let (keep_to_file, build) = match gap {
        Gap::Levels(ks) => {
            let (equation, scope) = (contents.equation(), contents.scope.clone());
            let extension =
                SuggestedBuild { equation, scope, ks, is_new_file: false, ..new_file.clone() };
            let extension = sized(extension, snapshot, SIZING_STEPS);
            // If extending the file is costly, a new file of the filter's scope may be far smaller.
            // An extension states its size only if it is large, and is `None` if it is refused.
            let is_large = extension.as_ref().is_none_or(|build| build.bytes.is_some());
            let smaller =
                (is_large && filter.scope != contents.scope).then(sized_new_file).flatten();
            let saves_much = |smaller: &SuggestedBuild| {
                let larger = extension.as_ref().and_then(|build| build.bytes);
                smaller.bytes.zip(larger).is_none_or(|(smaller, larger)| 2.0 * smaller < larger)
            };
            (None, smaller.filter(saves_much).or(extension))
        }
        // A file's family, target and scope are fixed, so only a new file can close these gaps.
        _ => {
            let narrowed = narrow_to_file(filter.clone().held(), contents, &snapshot.watch);
            let is_covered = narrowed.is_ok_and(|narrowed| find_gap(contents, &narrowed).is_none());
            let build = compute.is_none().then(sized_new_file).flatten();
            (is_covered.then_some(Remedy::KeepToFile), build)
        }
    };
    let build = build.map(|build| Remedy::Build(Box::new(build)));
    [keep_to_file, build, compute].into_iter().flatten().collect()
}
