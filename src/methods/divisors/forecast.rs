//! Estimates the work of a search by divisors before it runs, from a small weighted sample of the
//! branches at each depth. The estimate picks the method, drives progress and lays out shards.
//!
//! The first candidates for a term leave the smallest remainders, and so have by far the largest
//! subtrees. Each is sampled, and of later ones ever fewer, each standing for its neighbours.

use super::branch::Branch;
use crate::family::Advised;
use crate::methods::constraints::SetConditions;
use crate::runtime::{Steps, Watch};

/// The most work attempted: some 3,000 years on one core. All integers at n = 9 are within it.
pub(super) const HOPELESS: Steps = 1e20;

/// The most branches that are kept at each depth.
const SAMPLE_SIZE: usize = 64;

#[derive(Default)]
pub(super) struct Forecast {
    /// The total work. It is infinite if past [`HOPELESS`], or if some terms are too large to try.
    pub steps: Steps,
    /// The part of `steps` that is spent on the last two terms.
    pub pair_steps: Steps,
    /// The depths of the search tree, from the root down.
    pub depths: Vec<Depth>,
}

/// The estimated number of branches that have `terms_left` terms to go.
pub(super) struct Depth {
    pub terms_left: u32,
    pub branches: f64,
}

/// Estimates the search for `n` terms. It uses no randomness, and rounds alike on every machine.
pub(super) fn forecast(conditions: &SetConditions, n: u32, watch: &Watch) -> Advised<Forecast> {
    let mut estimate = Forecast::default();
    // The weight of a sampled branch is the number of branches that it stands for.
    let mut sample = vec![(Branch::root(conditions, n), 1.0)];
    while let Some((Branch { terms_left, .. }, _)) = sample.first() {
        let branches = sample.iter().map(|(_, weight)| weight).sum();
        estimate.depths.push(Depth { terms_left: *terms_left, branches });
        let mut children = Vec::new();
        for (branch, weight) in sample {
            watch.check()?;
            estimate.steps += weight * branch.steps();
            if branch.terms_left < 3 {
                continue;
            }
            let window = branch.window(conditions);
            let (first, end) = (window.indexes.start, window.indexes.end);
            let window_steps = weight * (end - first) as f64 * branch.steps_per_candidate();
            estimate.steps += window_steps;
            estimate.pair_steps += if branch.terms_left == 3 { window_steps } else { 0.0 };
            if estimate.steps > HOPELESS || !window.is_complete {
                return Ok(Forecast { steps: Steps::INFINITY, ..estimate });
            }
            // Cut the window into runs that grow by half, and sample the middle of each.
            let mut start = first;
            while branch.terms_left > 3 && start < end {
                let length = ((start - first) / 2).clamp(1, end - start);
                let child = branch.child(start + length / 2, conditions);
                children.extend(child.map(|child| (child, weight * length as f64)));
                start += length;
            }
        }
        sample = thinned(children, conditions);
    }
    Ok(estimate)
}

/// Cuts a sample down to [`SAMPLE_SIZE`] by systematic sampling. Each branch is kept with a chance
/// in proportion to a guess at the work under it, and its weight is divided by that chance.
fn thinned(branches: Vec<(Branch, f64)>, conditions: &SetConditions) -> Vec<(Branch, f64)> {
    if branches.len() <= SAMPLE_SIZE {
        return branches;
    }
    let share = |(branch, weight): &(Branch, f64)| {
        let indexes = branch.window(conditions).indexes;
        let width = (indexes.end - indexes.start + 1) as f64;
        // The guess is the width of the window, or its power 3/2 if more windows lie below.
        weight * if branch.terms_left == 3 { width } else { width * width.sqrt() }
    };
    let shares = Vec::from_iter(branches.iter().map(share));
    let (spacing, mut accrued) = (shares.iter().sum::<f64>() / SAMPLE_SIZE as f64, 0.5);
    let kept = branches.into_iter().zip(shares).filter_map(|((branch, weight), share)| {
        let chance = (share / spacing).min(1.0);
        accrued += chance;
        (accrued >= 1.0).then(|| {
            accrued -= 1.0;
            (branch, weight / chance)
        })
    });
    kept.collect()
}
