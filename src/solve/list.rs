//! Streams the matches of a filter with no catalogue, as the iterator [`Solutions`].
//!
//! The list is a chain of *parts*, one for each base k. For Louwsma's paper (denominators 2^a k^b,
//! target 1), a part is a depth-first walk of its tree. Otherwise it is a [`RankedList`]:
//! the matches in a fixed order, read by a cursor that can start at any rank (position).
//!
//! A *shard* is one of M consecutive slices of the list. Parts of 2 and 1 matches make a list of 3,
//! whose shard 2/2 has the ranks 1 and 2: it starts at rank 1 of the first part, and stops after
//! two matches. Only the sizes of the parts are needed to find that start.

use std::sync::Arc;

use num_bigint::BigUint;

use super::computed::Computed;
use super::filter::Filter;
use super::guided_walk::walk;
use super::question::Question;
use crate::family::{Advised, Shard};
use crate::methods::ranking::{ListCursor, RankedList};
use crate::methods::walk::{Matches, skipping};
use crate::runtime::{Error, Result, Watch};
use crate::solution::{Descent, Record, Solution, unwrap_unlimited};

/// An iterator over the solutions that match a filter, computed with no catalogue.
///
/// The solutions come by ascending k, and for one filter always in the same order. In the paper's
/// family that is the depth-first order of the tree, and memory does not grow with their number.
#[derive(Clone, Debug)]
pub struct Solutions {
    parts: Vec<MatchesOfK>,
    /// The index in `parts` of the next part to start.
    next_part: usize,
    current: Option<PartCursor>,
    /// How many solutions a shard has still to give. `None` in a whole list.
    remaining: Option<u64>,
    /// The length of the whole list, if it was counted to find a shard.
    total: Option<u64>,
    watch: Watch,
}

impl Solutions {
    /// Starts the list of the matches of `filter`. The filter must name k, unless its family has
    /// none, and have finitely many matches. If the family is a set, the matches are counted first.
    pub fn new(filter: &Filter) -> Result<Self> {
        let watch = Watch::current();
        Ok(Computed::new(filter, &watch)?.solutions()?.counted(&watch)?)
    }

    /// Starts one shard of the list. The shards differ in size by 1 at most, and in order they make
    /// up the whole list, which must have fewer than 2^64 solutions.
    pub fn shard(filter: &Filter, shard: Shard) -> Result<Self> {
        Ok(Computed::new(filter, &Watch::current())?.shard(shard)?)
    }

    /// Counts every ranked list that is not yet counted, after which reading cannot fail.
    fn counted(self, watch: &Watch) -> Advised<Self> {
        for list in self.parts.iter().flat_map(|part| &part.list) {
            list.count(false, watch)?;
        }
        Ok(self)
    }

    /// Sends progress to `watch` and returns true, if some part searches as it is read and so knows
    /// how far it has come. Otherwise returns false, and leaves progress to the caller.
    pub(crate) fn reports_to(&mut self, watch: &Watch) -> bool {
        let is_counting = |part: &MatchesOfK| part.list.is_some() && part.known_size().is_none();
        let has_progress = self.parts.iter().any(is_counting);
        if has_progress {
            self.watch = watch.clone();
        }
        has_progress
    }

    pub(crate) fn max_n(&self) -> u32 {
        self.parts.iter().map(|part| part.max_n).max().unwrap_or(0)
    }

    /// Returns the length of the whole list, even in a shard, if it is already known.
    pub(crate) fn total(&self) -> Option<BigUint> {
        let sum = |sum: u64, part: &MatchesOfK| {
            sum.checked_add(part.known_size()?).filter(|&sum| sum < u64::MAX)
        };
        self.total.or_else(|| self.parts.iter().try_fold(0, sum)).map(BigUint::from)
    }

    /// Returns an upper bound on the denominators of the whole list, even in a shard.
    pub(crate) fn denominator_bound(&self, watch: &Watch) -> Advised<BigUint> {
        let max_n = self.max_n();
        self.parts.iter().try_fold(BigUint::ZERO, |bound, part| {
            let largest = match &part.list {
                None => part.question.denominator_bound(max_n),
                Some(list) => list.largest(watch)?,
            };
            Ok(largest.into_iter().fold(bound, BigUint::max))
        })
    }

    /// Like [`Iterator::next`], but lends the record instead of allocating a new one.
    pub fn advance(&mut self) -> Option<&Record> {
        let cursor = self.step().expect("a list is counted before the library's caller gets it")?;
        if let PartCursor::Ranked { record, descent: Some(descent), .. } = cursor {
            unwrap_unlimited(descent.place(record));
        }
        Some(cursor.record())
    }

    /// Like [`advance`](Self::advance), but quicker outside the paper's family, where it leaves the
    /// record's move and depth unset. It fails if a search that was not counted does.
    #[inline]
    pub(crate) fn advance_unplaced(&mut self) -> Result<Option<&Record>> {
        Ok(self.step()?.map(|cursor| cursor.record()))
    }

    /// Like [`advance_unplaced`](Self::advance_unplaced), but writes into `slot` to reuse its
    /// memory. Returns false at the end of the list.
    #[inline]
    pub(crate) fn advance_into(&mut self, slot: &mut Record) -> Result<bool> {
        match self.step()? {
            Some(PartCursor::Ranked { record, descent: None, .. }) => {
                slot.solution.take_from(&mut record.solution)
            }
            Some(cursor) => slot.copy_from(cursor.record()),
            None => return Ok(false),
        }
        Ok(true)
    }

    /// Moves to the next match, in a later part if need be. Returns the cursor that holds it, or
    /// `None` at the end of the list or the shard.
    #[inline]
    fn step(&mut self) -> Result<Option<&mut PartCursor>> {
        match &mut self.remaining {
            Some(0) => return Ok(None),
            Some(remaining) => *remaining -= 1,
            None => {}
        }
        while !self.current.as_mut().map_or(Ok(false), PartCursor::advance)? {
            if self.start_next_part(0).is_none() {
                return Ok(None);
            }
        }
        Ok(self.current.as_mut())
    }

    /// Starts the next part, or returns `None` if there is none. A ranked list starts at `rank`. A
    /// walk always starts at its root, so the caller must skip it forward.
    fn start_next_part(&mut self, rank: u64) -> Option<&mut PartCursor> {
        let MatchesOfK { question, max_n, list } = self.parts.get(self.next_part)?;
        self.next_part += 1;
        self.current = None;
        Some(self.current.insert(match list {
            None => {
                let root = Solution::root(question.k()).into();
                PartCursor::Walk(walk(question, root, *max_n, &self.watch))
            }
            Some(list) => {
                let record = Record::without_ids(question.blank_solution(), None, 0);
                let has_tree = !question.equation().is_plain();
                let descent = has_tree.then(|| Box::new(Descent::unlimited(&record.solution)));
                let cursor = list.clone().cursor(rank, &self.watch);
                PartCursor::Ranked { cursor, record, descent }
            }
        }))
    }
}

impl Iterator for Solutions {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        self.advance().cloned()
    }
}

impl Computed {
    /// Prepares the list of all matches. Whatever can fail is done here, so that output does not
    /// break off. The exception is a search by divisors, which finds its matches as they are read,
    /// and can fail then unless it is [counted](Solutions::counted) first.
    pub fn solutions(&self) -> Advised<Solutions> {
        let prepare = |question: &Question, watch: &Watch| {
            watch.check()?;
            let (list, max_n) = match question.is_paper() {
                true => (None, question.last_n(watch)?),
                false => question.ranked("listing", watch).map(|(list, n)| (Some(list), n))?,
            };
            Advised::Ok(MatchesOfK { question: question.clone(), max_n, list })
        };
        let parts: Vec<MatchesOfK> = self.watch.in_fixed_order("listing", |watch| {
            self.questions.iter().map(|question| prepare(question, watch)).collect()
        })?;
        let watch = self.watch.silent();
        Ok(Solutions { parts, next_part: 0, current: None, remaining: None, total: None, watch })
    }

    /// Prepares one shard of the list: counts every part, then seeks to the shard's first rank.
    pub fn shard(&self, shard: Shard) -> Advised<Solutions> {
        let mut solutions = self.solutions()?.counted(&self.watch)?;
        let too_long =
            || Error::Limit("the list is past the limit of 2^64 solutions for shards".into());
        let to_u64 = |number: BigUint| u64::try_from(number).map_err(|_| too_long());
        let size_of = |part: &MatchesOfK| match part.known_size() {
            Some(u64::MAX) => Err(too_long().into()),
            Some(size) => Ok(size.into()),
            None => part.question.count(&self.watch),
        };
        let sizes: Vec<BigUint> = solutions.parts.iter().map(size_of).collect::<Advised<_>>()?;
        let total = to_u64(sizes.iter().sum())?;
        let ranks = shard.positions(&total.into());
        let mut to_skip = to_u64(ranks.start)?;
        solutions.remaining = Some(to_u64(ranks.end)? - to_skip);
        solutions.total = Some(total);
        // Pass over the parts that end before the shard starts.
        for size in sizes {
            let Some(past_part) = to_skip.checked_sub(to_u64(size)?) else { break };
            to_skip = past_part;
            solutions.next_part += 1;
        }
        if let Some(PartCursor::Walk(matches)) = solutions.start_next_part(to_skip) {
            skipping::skip(matches, to_skip, &self.watch)?;
        }
        Ok(solutions)
    }
}

/// One part of the list: the matches for one k.
#[derive(Clone, Debug)]
struct MatchesOfK {
    question: Question,
    /// No match has more terms than this.
    max_n: u32,
    /// `None` in the paper's family, whose matches come from walking the tree.
    list: Option<Arc<dyn RankedList<u64>>>,
}

impl MatchesOfK {
    /// Returns the number of matches if they have been counted, saturating at `u64::MAX`.
    fn known_size(&self) -> Option<u64> {
        self.list.as_ref()?.total()
    }
}

/// The position in the part that is being read, with its current record.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a list has only one, and the walk is hot")]
enum PartCursor {
    Walk(Matches),
    Ranked {
        cursor: Box<dyn ListCursor>,
        record: Record,
        /// Finds a record's move and depth by reducing its solution to the root of its tree. `None`
        /// for *plain* solutions, those in a set or with a target other than 1, which have no tree.
        descent: Option<Box<Descent>>,
    },
}

impl PartCursor {
    /// Moves to the next match of this part. Returns false if there is none.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        Ok(match self {
            Self::Walk(matches) => matches.advance(),
            Self::Ranked { cursor, record, .. } => cursor.write_next(&mut record.solution)?,
        })
    }

    #[inline]
    fn record(&self) -> &Record {
        match self {
            Self::Walk(matches) => matches.walk.record(),
            Self::Ranked { record, .. } => record,
        }
    }
}
