//! The ids that a new catalogue would give to the matches of a question.
//!
//! That catalogue has the question's family, k, scope and greatest n; every other condition only
//! picks among its rows. Its levels lie by k and then n, so an id is the size of the levels
//! before, which is counted, and a rank within one level. Shards need nothing from each other.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::kind::Tree;
use crate::family::{Advised, K, Remedy, Scope};
use crate::methods::ranking::{Lexicographic, SortedRanks};
use crate::methods::walk::{Position, Positions};
use crate::runtime::{Error, Result, Watch};
use crate::solution::{Descent, Record, Solution};
use crate::solve::{Computed, Question};

pub(super) enum Numbering {
    Walked(Box<WalkedIds>),
    Ranked(Arc<RankedIds>),
    Sorted(PlainIds),
}

impl Numbering {
    pub fn new(computed: &Computed) -> Advised<Self> {
        let Computed { filter, questions, watch } = computed;
        let (tree, scope) = (filter.equation().tree(), filter.scope.clone());
        let (mut first_ids, mut levels) = (FirstIds::default(), BTreeMap::new());
        let mut plain = PlainIds::default();
        for question in questions {
            let (k, all) =
                (question.k(), Question::within(question.equation(), &scope, question.k())?);
            // Later ids depend on all the levels of an earlier k.
            let is_whole = filter.ns.is_empty() && filter.ks.last() != Some(&k);
            let own_n = question.last_n(watch)?;
            let max_n = if is_whole { last_level(&all, watch)? } else { own_n };
            if tree == Tree::Plain {
                plain.add(&all, max_n, watch)?;
                continue;
            }
            first_ids.add(k, tree.row_counts(&all, max_n, watch)?.map(|(rows, _)| rows))?;
            if tree == Tree::ByReduction {
                levels.insert(k, all.lexicographic(max_n, watch)?);
            }
        }
        Ok(match tree {
            Tree::ByMoves => Self::Walked(Box::new(WalkedIds {
                scope,
                first_ids,
                current: None,
                watch: watch.clone(),
            })),
            Tree::ByReduction => Self::Ranked(Arc::new(RankedIds { scope, first_ids, levels })),
            Tree::Plain => Self::Sorted(plain),
        })
    }
}

fn last_level(all: &Question, watch: &Watch) -> Advised<u32> {
    all.last_n(watch).map_err(|refusal| match refusal.error {
        Error::Invalid(_) => {
            let why = format!("the ids after k = {} depend on the catalogue's greatest n", all.k());
            Error::Invalid(why).advising([Remedy::NameN])
        }
        _ => refusal,
    })
}

/// The first id of each level.
#[derive(Debug, Default)]
struct FirstIds {
    by_k: BTreeMap<K, Vec<i64>>,
    rows: i64,
}

impl FirstIds {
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

/// Numbers records by a walk of its own, so they must come in the order of the walk.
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
        let (own, parent) = positions.find(&record.solution, &self.watch)?;
        record.id = Some(self.first_ids.id(k, own));
        record.parent_id = parent.map(|parent| self.first_ids.id(k, parent));
        Ok(())
    }
}

/// Numbers records by their ranks, in any order and on any thread.
#[derive(Debug)]
pub(super) struct RankedIds {
    scope: Scope,
    first_ids: FirstIds,
    levels: BTreeMap<K, Lexicographic>,
}

impl RankedIds {
    /// `descent` lends its memory.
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

/// Numbers plain records, whose ranks run on from one level to the next.
#[derive(Default)]
pub(super) struct PlainIds {
    /// With the number of rows of the k before.
    by_k: BTreeMap<K, (u64, Box<dyn SortedRanks>)>,
    /// Each has been met or is held in memory, so they are far fewer than 2^63.
    rows: u64,
}

impl PlainIds {
    fn add(&mut self, all: &Question, max_n: u32, watch: &Watch) -> Advised<()> {
        let ranks = all.sorted(&Vec::from_iter(1..=max_n.max(1)), watch)?.ranks(watch)?;
        let rows_before = self.rows;
        self.rows += ranks.total();
        self.by_k.insert(all.k(), (rows_before, ranks));
        Ok(())
    }

    pub fn number(&mut self, record: &mut Record) {
        let own = self.by_k.get_mut(&record.solution.k()).zip(record.solution.plain());
        let ((rows_before, ranks), plain) = own.expect("it is a match of the plain question");
        record.id = Some((*rows_before + ranks.of(&plain.fractions) + 1).cast_signed());
    }
}
