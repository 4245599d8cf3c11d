//! Computes the ids that a new catalogue would give to the matches of a question, for `records.rs`.
//!
//! That catalogue has the question's family, k (its last base), scope and greatest n (number of
//! terms); other conditions only pick among its rows. Its *levels* are ordered by k and then n, so
//! an id is the counted number of rows in earlier levels, plus a rank within one level, plus 1. So
//! each part of a list can be numbered on its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::kind::Tree;
use crate::family::{Advised, K, Remedy, Scope};
use crate::methods::ranking::{Lexicographic, SortedRanks};
use crate::methods::walk::{Position, Positions};
use crate::runtime::{Error, Result, Watch};
use crate::solution::{Descent, Record, Solution};
use crate::solve::{Computed, Question};

/// The way to compute ids, with a variant for each kind of [`Tree`].
pub(super) enum Numbering {
    Walked(Box<WalkedIds>),
    Ranked(Arc<RankedIds>),
    Plain(PlainIds),
}

impl Numbering {
    pub fn new(computed: &Computed) -> Advised<Self> {
        let Computed { filter, questions, watch } = computed;
        let (tree, scope) = (filter.equation().tree(), filter.scope.clone());
        let mut first_ids = FirstIds::default();
        let mut levels = BTreeMap::new();
        let mut plain = PlainIds::default();
        for asked in questions {
            let k = asked.k();
            let unfiltered = Question::within(asked.equation(), &scope, k)?;
            // Later ids depend on all the levels of an earlier k.
            let needs_every_level = filter.ns.is_empty() && filter.ks.last() != Some(&k);
            let asked_n = asked.last_n(watch)?;
            let max_n =
                if needs_every_level { last_n_of_scope(&unfiltered, watch)? } else { asked_n };
            if tree == Tree::Plain {
                plain.add(&unfiltered, max_n, watch)?;
                continue;
            }
            first_ids.add(k, tree.row_counts(&unfiltered, max_n, watch)?.map(|(rows, _)| rows))?;
            if tree == Tree::ByReduction {
                levels.insert(k, unfiltered.lexicographic(max_n, watch)?);
            }
        }
        let watch = watch.clone();
        Ok(match tree {
            Tree::ByMoves => {
                Self::Walked(Box::new(WalkedIds { scope, first_ids, current: None, watch }))
            }
            Tree::ByReduction => Self::Ranked(Arc::new(RankedIds { scope, first_ids, levels })),
            Tree::Plain => Self::Plain(plain),
        })
    }
}

/// The greatest n among the solutions of `unfiltered`. If n has no end, advises naming one.
fn last_n_of_scope(unfiltered: &Question, watch: &Watch) -> Advised<u32> {
    unfiltered.last_n(watch).map_err(|refusal| match refusal.error {
        Error::Invalid(_) => {
            let k = unfiltered.k();
            let why = format!("the ids after k = {k} depend on the catalogue's greatest n");
            Error::Invalid(why).advising([Remedy::NameN])
        }
        _ => refusal,
    })
}

/// The first id of each level.
#[derive(Debug, Default)]
struct FirstIds {
    by_k: BTreeMap<K, Vec<i64>>,
    /// The number of rows in all the levels added so far.
    rows: i64,
}

impl FirstIds {
    /// Appends the levels n = 1, 2, … of `k`, given their sizes. Fails if an id would overflow.
    fn add(&mut self, k: K, sizes: impl IntoIterator<Item = num_bigint::BigUint>) -> Advised<()> {
        let first_ids = self.by_k.entry(k).or_default();
        for (n, size) in (1..).zip(sizes) {
            first_ids.push(self.rows.saturating_add(1));
            self.rows = i64::try_from(size + self.rows.unsigned_abs()).map_err(|_| {
                Error::Limit(format!("at k = {k}, n = {n} the ids are past the limit of 2^63 - 1"))
                    .advising([Remedy::AskForLess])
            })?;
        }
        Ok(())
    }

    #[inline]
    fn id(&self, k: K, Position { n, rank }: Position) -> i64 {
        self.by_k[&k][n as usize - 1] + rank.cast_signed()
    }
}

/// Numbers records of the family 2^a k^b by following them with a second walk of the tree. They
/// should come in the order of the walk, as any other order costs a jump from the root for each.
#[derive(Debug)]
pub(super) struct WalkedIds {
    scope: Scope,
    first_ids: FirstIds,
    current: Option<(K, Positions)>,
    watch: Watch,
}

impl WalkedIds {
    #[inline]
    pub fn number(&mut self, record: &mut Record) -> Result<()> {
        let k = record.solution.k();
        self.current.take_if(|(last_k, _)| *last_k != k);
        let (_, positions) = self.current.get_or_insert_with(|| {
            (k, Positions::new(self.scope.region(k), self.first_ids.by_k[&k].len() as u32))
        });
        let (position, parent) = positions.find(&record.solution, &self.watch)?;
        record.id = Some(self.first_ids.id(k, position));
        record.parent_id = parent.map(|parent| self.first_ids.id(k, parent));
        Ok(())
    }
}

/// Numbers records of a tree by reduction by their lexicographic ranks, in any order or thread.
#[derive(Debug)]
pub(super) struct RankedIds {
    scope: Scope,
    first_ids: FirstIds,
    levels: BTreeMap<K, Lexicographic>,
}

impl RankedIds {
    /// Sets the record's id and its parent's. `descent` is scratch space.
    pub fn number(&self, record: &mut Record, descent: &mut Descent) -> Result<()> {
        record.id = Some(self.id(&record.solution));
        descent.restart(&record.solution);
        record.parent_id = descent.go_to_parent(&self.scope)?.map(|_| self.id(descent.current()));
        Ok(())
    }

    fn id(&self, solution: &Solution) -> i64 {
        let rank = self.levels[&solution.k()].rank(solution.listed_terms());
        let rank = rank.expect("a match and its parent lie in the scope");
        self.first_ids.id(solution.k(), Position { n: solution.n(), rank })
    }
}

/// Numbers the records of an equation with no tree. Ranks run on from one level of a k to the next.
#[derive(Default)]
pub(super) struct PlainIds {
    /// For each k, the number of rows of all earlier k, and the ranks of its own rows.
    by_k: BTreeMap<K, (u64, Box<dyn SortedRanks>)>,
    /// The rows so far. Each has been visited or is in memory, so they are far fewer than 2^63.
    rows: u64,
}

impl PlainIds {
    fn add(&mut self, unfiltered: &Question, max_n: u32, watch: &Watch) -> Advised<()> {
        let ranks = unfiltered.sorted(&Vec::from_iter(1..=max_n.max(1)), watch)?.ranks(watch)?;
        let rows_before = self.rows;
        self.rows += ranks.total();
        self.by_k.insert(unfiltered.k(), (rows_before, ranks));
        Ok(())
    }

    pub fn number(&mut self, record: &mut Record) {
        let found = self.by_k.get_mut(&record.solution.k()).zip(record.solution.plain());
        let ((rows_before, ranks), plain) = found.expect("it is a match of the plain question");
        record.id = Some((*rows_before + ranks.of(&plain.fractions) + 1).cast_signed());
    }
}
