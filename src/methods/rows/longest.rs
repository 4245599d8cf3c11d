//! Finds the most terms in a solution with distinct terms, where the denominators have no bound.
//!
//! A *state* is a layer (a node) of the [`Layout`]'s automaton, with a whole-number remainder.
//! Distinct terms can fill only a bounded remainder, so solutions are paths among finitely many
//! states. Call a state *live* if a solution can be finished from it. Solutions are arbitrarily
//! long exactly when the live states contain a cycle. Otherwise the answer is the longest path.

use hashbrown::HashMap;

use super::layout::{Layout, Transition};
use crate::family::Advised;
use crate::runtime::Watch;

/// The edges of one state. States are known by their indexes.
#[derive(Clone, Default)]
struct Edges {
    /// Each successor, with the terms that the edge adds: 1 for a take, and 0 for a skip.
    successors: Vec<(usize, u64)>,
    predecessors: Vec<usize>,
}

/// Returns the most terms in a solution: 0 if there is no solution, and `None` if there is no most.
pub(crate) fn most_terms(layout: &Layout, watch: &Watch) -> Advised<Option<u64>> {
    let (edges, ends) = explore(layout, watch)?;
    // Search back from the ends. Each live state gets the number of its edges to live states.
    let mut out_degree = vec![None; edges.len()];
    ends.iter().for_each(|&end| out_degree[end] = Some(0));
    let mut pending = ends.clone();
    while let Some(state) = pending.pop() {
        for &earlier in &edges[state].predecessors {
            pending.extend(out_degree[earlier].is_none().then_some(earlier));
            *out_degree[earlier].get_or_insert(0) += 1;
        }
    }
    // Settle the states in reverse topological order. One that leads to a live cycle never is.
    let mut longest = vec![None; edges.len()];
    pending = ends;
    while let Some(state) = pending.pop() {
        let successors = edges[state].successors.iter();
        let lengths = successors.filter_map(|&(next, terms)| Some(longest[next]? + terms));
        longest[state] = Some(lengths.max().unwrap_or(0));
        for &earlier in &edges[state].predecessors {
            out_degree[earlier] = out_degree[earlier].map(|count: u32| count - 1);
            pending.extend((out_degree[earlier] == Some(0)).then_some(earlier));
        }
    }
    Ok(if out_degree[0].is_some() { longest[0] } else { Some(0) })
}

/// Searches breadth first from state 0. Returns each state's edges, and the final states.
fn explore(layout: &Layout, watch: &Watch) -> Advised<(Vec<Edges>, Vec<usize>)> {
    let mut reservation = watch.reserve(0.0, "finding the longest solution")?;
    let mut states = vec![(0, layout.grid.whole)];
    let mut indexes = HashMap::<_, usize>::from([(states[0], 0)]);
    let (mut edges, mut ends) = (vec![Edges::default()], Vec::new());
    for index in 0.. {
        let Some(&(layer, remainder)) = states.get(index) else { break };
        // A state counts as 32 iterations, and as 400 bytes with its edges and its map entry.
        watch.check_at(index << 5)?;
        reservation.resize(400.0 * states.len() as f64)?;
        let layer = &layout.layers[layer];
        if remainder == 0 {
            ends.extend(layer.may_end.then_some(index));
            continue;
        }
        let after = |to: Option<Transition>, remainder: Option<usize>| {
            let (layer, scaled) = (to?.layer, remainder?.checked_mul(to?.scale)?);
            (scaled <= layout.layers[layer].max_remainder).then_some((layer, scaled))
        };
        let take = after(layer.take, remainder.checked_sub(layer.units)).map(|next| (next, 1));
        let skip = after(layer.skip, Some(remainder)).map(|next| (next, 0));
        for (state, terms) in take.into_iter().chain(skip) {
            let next = *indexes.entry(state).or_insert_with(|| {
                states.push(state);
                edges.push(Edges::default());
                edges.len() - 1
            });
            edges[index].successors.push((next, terms));
            edges[next].predecessors.push(index);
        }
    }
    Ok((edges, ends))
}
