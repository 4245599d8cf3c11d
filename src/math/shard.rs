//! Splitting a walk into parts that need no word with each other.
//!
//! Every part walks the crown of the tree, the nodes up to some n. The subtrees that hang from
//! the crown are dealt out like cards, and a part enters only its own.

use std::fmt;
use std::str::FromStr;

use num_traits::ToPrimitive;

use super::compute::counts_by_n;
use super::node::Node;
use super::{Filter, K};
use crate::text::excerpt;
use crate::{Error, Result};

/// A part has at least this many times as many nodes as the crown.
const PART_TO_CROWN: f64 = 4.0;

/// A crown of this many nodes is fine enough for any job, so counting stops there.
const LARGEST_CROWN: f64 = 1e10;

const PILE_BITS: u32 = 16;

/// Part I of M, written `I/M`, with 1 ≤ I ≤ M.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// Part `index` of `count`, numbered from 1.
    pub fn new(index: u32, count: u32) -> Result<Self> {
        let shard = Self { index, count };
        if (1..=count).contains(&index) { Ok(shard) } else { Err(no_such_shard(shard)) }
    }
}

fn no_such_shard(name: impl fmt::Display) -> Error {
    Error::Invalid(format!("{} is no shard; write I/M with 1 <= I <= M, as in 2/8", excerpt(name)))
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(i, m)| i.parse().ok().zip(m.parse().ok()));
        let (index, count) = numbers.ok_or_else(|| no_such_shard(text))?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// Whose a node is.
pub(super) enum Share {
    Ours,
    /// Another part's, but what lies under it is still to be dealt.
    TheirNode,
    TheirSubtree,
}

/// Deals the nodes of one k. It must see them in the order of the walk.
#[derive(Clone, Debug)]
pub(super) struct Dealer {
    shard: Shard,
    crown_n: u32,
    /// The depth of the subtree of ours that the walk is in.
    inside_from: Option<u32>,
    /// The next turn of each pile. Nodes with the same n and tip have the same subtree and
    /// share a pile, so each part gets an even share of each size.
    turns: Vec<u32>,
}

impl Dealer {
    pub fn new(shard: Shard, filter: &Filter, k: K, max_n: u32) -> Self {
        let crown_n = crown_n(shard, filter, k, max_n);
        let turns = (0..1u32 << PILE_BITS).map(|pile| (pile ^ k.get()) % shard.count);
        Self { shard, crown_n, inside_from: None, turns: turns.collect() }
    }

    pub fn deal(&mut self, node: &Node) -> Share {
        if self.inside_from.is_some_and(|depth| node.depth > depth) {
            return Share::Ours;
        }
        let turn = &mut self.turns[pile(node)];
        *turn = (*turn + 1) % self.shard.count;
        let (is_ours, is_subtree) = (*turn + 1 == self.shard.index, node.n > self.crown_n);
        self.inside_from = (is_ours && is_subtree).then_some(node.depth);
        match (is_ours, is_subtree) {
            (true, _) => Share::Ours,
            (false, false) => Share::TheirNode,
            (false, true) => Share::TheirSubtree,
        }
    }
}

/// A fixed hash, so that every machine deals alike.
fn pile(node: &Node) -> usize {
    let fields =
        [node.n, node.tip.row as u32].into_iter().chain(node.tip.top).chain(node.tip.below);
    let hash = fields.fold(0u64, |hash, field| {
        (hash.rotate_left(23) ^ u64::from(field)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    });
    (hash >> (64 - PILE_BITS)) as usize
}

fn crown_n(shard: Shard, filter: &Filter, k: K, max_n: u32) -> u32 {
    let parts_to_crown = f64::from(shard.count) * PART_TO_CROWN;
    let mut running_totals = Vec::new();
    let mut total = 0.0;
    // A job too large to count is too large to finish, and any crown splits it rightly.
    for (_, count) in counts_by_n(filter, k, max_n).into_iter().flatten() {
        total += count.to_f64().unwrap_or(f64::INFINITY);
        running_totals.push(total);
        if total > LARGEST_CROWN * parts_to_crown {
            break;
        }
    }
    running_totals.partition_point(|&crown| crown * parts_to_crown <= total) as u32
}
