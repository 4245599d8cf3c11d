//! The most terms in a distinct solution, where the rows have no end.
//!
//! Only so many units can be left in a row, so the pairs of a layer and the units left are finite.
//! The solutions are endless exactly when those from which one can finish contain a cycle.

use hashbrown::HashMap;

use super::layout::{Layout, Step};
use crate::family::Advised;
use crate::runtime::Watch;

/// A pair's links to others, with the terms that each adds, and the links to it.
#[derive(Clone, Default)]
struct Links {
    onward: Vec<(usize, u64)>,
    back: Vec<usize>,
}

/// `None` if there is no most, and 0 if there is no solution.
pub(crate) fn most_terms(layout: &Layout, watch: &Watch) -> Advised<Option<u64>> {
    let (links, ends) = explore(layout, watch)?;
    // For each pair from which one can finish: how many such pairs it links to.
    let mut waiting = vec![None; links.len()];
    ends.iter().for_each(|&end| waiting[end] = Some(0));
    let mut pending = ends.clone();
    while let Some(pair) = pending.pop() {
        for &earlier in &links[pair].back {
            pending.extend(waiting[earlier].is_none().then_some(earlier));
            *waiting[earlier].get_or_insert(0) += 1;
        }
    }
    let mut longest = vec![None; links.len()];
    pending = ends;
    while let Some(pair) = pending.pop() {
        let onward = links[pair].onward.iter();
        let lengths = onward.filter_map(|&(next, terms)| Some(longest[next]? + terms));
        longest[pair] = Some(lengths.max().unwrap_or(0));
        for &earlier in &links[pair].back {
            waiting[earlier] = waiting[earlier].map(|count: u32| count - 1);
            pending.extend((waiting[earlier] == Some(0)).then_some(earlier));
        }
    }
    Ok(if waiting[0].is_some() { longest[0] } else { Some(0) })
}

/// The pairs that can be come to, the first being the start, and those at which a solution ends.
fn explore(layout: &Layout, watch: &Watch) -> Advised<(Vec<Links>, Vec<usize>)> {
    let mut reservation = watch.reserve(0.0, "finding the longest solution")?;
    let mut pairs = vec![(0, layout.grid.whole)];
    let mut indexes = HashMap::<_, usize>::from([(pairs[0], 0)]);
    let (mut links, mut ends) = (vec![Links::default()], Vec::new());
    for index in 0.. {
        let Some(&(layer, left)) = pairs.get(index) else { break };
        watch.check_at(index << 5)?;
        reservation.resize(400.0 * pairs.len() as f64)?;
        let layer = &layout.layers[layer];
        if left == 0 {
            ends.extend(layer.may_end.then_some(index));
            continue;
        }
        let after = |to: Option<Step>, left: Option<usize>| {
            let next = (to?.layer, left?.checked_mul(to?.scale)?);
            (next.1 <= layout.layers[next.0].most_left).then_some(next)
        };
        let take = after(layer.take, left.checked_sub(layer.units)).map(|next| (next, 1));
        for (pair, terms) in take.into_iter().chain(after(layer.skip, Some(left)).map(|n| (n, 0))) {
            let next = *indexes.entry(pair).or_insert_with(|| {
                pairs.push(pair);
                links.push(Links::default());
                links.len() - 1
            });
            links[index].onward.push((next, terms));
            links[next].back.push(index);
        }
    }
    Ok((links, ends))
}
