//! About how much work a search would be, from a small sample of its branches.
//!
//! A window's first terms leave the least, and so have by far the most under them. So each of
//! those is sampled, and of the later ones fewer and fewer, each standing for its neighbours.

use super::branch::Branch;
use crate::family::Advised;
use crate::methods::constraints::SetConditions;
use crate::runtime::{Steps, Watch};

/// Some 3,000 years on one core. All integers at n = 9 are within it.
pub(super) const HOPELESS: Steps = 1e20;

/// The branches that are kept of each depth.
const SAMPLE: usize = 64;

#[derive(Default)]
pub(super) struct Forecast {
    /// Infinite where the search is [`HOPELESS`], or would meet terms that are too large to try.
    pub steps: Steps,
    /// Those that are spent on the last two terms.
    pub steps_of_pairs: Steps,
    /// From the root down: the terms to go, and the number of such branches.
    pub branches: Vec<(u32, f64)>,
}

/// It has no randomness, and rounds in the same way on every machine.
pub(super) fn forecast(conditions: &SetConditions, n: u32, watch: &Watch) -> Advised<Forecast> {
    let (mut sample, mut all) = (vec![(Branch::root(conditions, n), 1.0)], Forecast::default());
    while let Some((Branch { terms, .. }, _)) = sample.first() {
        all.branches.push((*terms, sample.iter().map(|(_, weight)| weight).sum()));
        let mut children = Vec::new();
        for (branch, weight) in sample {
            watch.check()?;
            all.steps += weight * branch.steps();
            if branch.terms < 3 {
                continue;
            }
            let window = branch.window(conditions);
            let (first, end) = (window.indexes.start, window.indexes.end);
            let of_window = weight * (end - first) as f64 * branch.steps_a_term();
            all.steps += of_window;
            all.steps_of_pairs += if branch.terms == 3 { of_window } else { 0.0 };
            if all.steps > HOPELESS || !window.is_whole {
                return Ok(Forecast { steps: Steps::INFINITY, ..all });
            }
            let mut start = first;
            while branch.terms > 3 && start < end {
                let length = ((start - first) / 2).clamp(1, end - start);
                let child = branch.child(start + length / 2, conditions);
                children.extend(child.map(|child| (child, weight * length as f64)));
                start += length;
            }
        }
        sample = thinned(children, conditions);
    }
    Ok(all)
}

/// Keeps each branch with a chance that follows the work under it, and raises its weight to match.
fn thinned(branches: Vec<(Branch, f64)>, conditions: &SetConditions) -> Vec<(Branch, f64)> {
    if branches.len() <= SAMPLE {
        return branches;
    }
    let share = |(branch, weight): &(Branch, f64)| {
        let indexes = branch.window(conditions).indexes;
        let width = (indexes.end - indexes.start + 1) as f64;
        weight * if branch.terms == 3 { width } else { width * width.sqrt() }
    };
    let shares = Vec::from_iter(branches.iter().map(share));
    let (spacing, mut due) = (shares.iter().sum::<f64>() / SAMPLE as f64, 0.5);
    let kept = branches.into_iter().zip(shares).filter_map(|((branch, weight), share)| {
        let chance = (share / spacing).min(1.0);
        due += chance;
        (due >= 1.0).then(|| {
            due -= 1.0;
            (branch, weight / chance)
        })
    });
    kept.collect()
}
