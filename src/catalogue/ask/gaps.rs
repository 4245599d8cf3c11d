//! Refuses a question whose answer from a file would read as a count of what exists, and says
//! what would answer it.

use crate::catalogue::{Build, Snapshot, command_line};
use crate::notation::{format_k_list, format_list};
use crate::question::method::last_n;
use crate::text::byte_size;
use crate::{Error, Filter, K, Result};

/// A suggested build states its size from here on.
const NOTABLE_BYTES: f64 = 1e9;

pub(in crate::catalogue) fn check_covered(snapshot: &Snapshot, filter: &Filter) -> Result<()> {
    let Some(why) = too_wide(snapshot, filter).or_else(|| lacking_levels(snapshot, filter)) else {
        return Ok(());
    };
    let is_finite = !filter.ks.is_empty() && filter.ks.iter().all(|&k| last_n(filter, k).is_ok());
    let or_compute = match filter.is_countable() && is_finite {
        true => format!(
            "; or use no file, as in `{}`",
            command_line("count --compute", &filter.flags(), None)
        ),
        false => String::new(),
    };
    Err(Error::NotCovered(format!("{} {why}{or_compute}", snapshot.path().display())))
}

fn too_wide(snapshot: &Snapshot, filter: &Filter) -> Option<String> {
    let scope = &snapshot.contents.scope;
    let missing = scope.flags_missing_from(&filter.scope).join(" ");
    (!missing.is_empty())
        .then(|| format!("holds only {scope}, and the question is wider; narrow it to {missing}"))
}

fn lacking_levels(snapshot: &Snapshot, filter: &Filter) -> Option<String> {
    let contents = &snapshot.contents;
    let asked_n = filter.ns.last().copied();
    let falls_short = |k: &K| contents.held_n(*k) < asked_n.unwrap_or(1);
    let lacking: Vec<K> = match filter.ks.is_empty() {
        true if contents.levels.keys().all(falls_short) => {
            contents.levels.keys().copied().collect()
        }
        true => return None,
        false => filter.ks.iter().copied().filter(falls_short).collect(),
    };
    let what = match lacking.iter().map(|&k| contents.held_n(k)).min() {
        None if filter.ks.is_empty() => "any finished level".to_owned(),
        None => return None,
        Some(0) => format!(
            "k = {}",
            format_k_list(lacking.iter().copied().filter(|&k| contents.held_n(k) == 0))
        ),
        Some(held_n) => {
            let ns = format_list(filter.ns.range(held_n + 1..).copied());
            format!("n = {ns} for k = {}", format_k_list(lacking.clone()))
        }
    };
    let build = Build::extending(&contents.scope, lacking, asked_n);
    let command = build.command_line(snapshot.path());
    Some(match build.quick_estimate(contents, snapshot.path()) {
        Ok(estimate) if estimate.bytes < NOTABLE_BYTES => {
            format!("does not hold {what}; run `{command}`")
        }
        Ok(estimate) => format!(
            "does not hold {what}; `{command}` would add about {}",
            byte_size(estimate.bytes)
        ),
        Err(_) => format!("does not hold {what}; `{command}` would be past the limits of a file"),
    })
}
