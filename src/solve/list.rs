//! The matches of a filter, streamed with no file.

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

/// The solutions that match a filter, made with no catalogue.
///
/// They come by k, and for one filter always in the same order. In the paper's family that is the
/// depth-first order of the tree, and memory does not grow with their number.
#[derive(Clone, Debug)]
pub struct Solutions {
    parts: Vec<MatchesOfK>,
    /// How many of the parts have been started.
    started: usize,
    current: Option<Running>,
    /// How many solutions a shard has still to give.
    left_in_shard: Option<u64>,
    /// Of the whole list, where a shard has counted it.
    total: Option<u64>,
    watch: Watch,
}

/// The matches for one k.
#[derive(Clone, Debug)]
struct MatchesOfK {
    question: Question,
    max_n: u32,
    /// `None` where the paper's walk lists them.
    list: Option<Arc<dyn RankedList<u64>>>,
}

/// A part that has been started.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a list has only one, and the walk is hot")]
enum Running {
    Walk(Matches),
    /// Plain solutions have no `descent`, which finds the move and the depth of the others.
    Ranked {
        cursor: Box<dyn ListCursor>,
        record: Record,
        descent: Option<Box<Descent>>,
    },
}

impl MatchesOfK {
    /// `u64::MAX` stands for that many or more.
    fn known_size(&self) -> Option<u64> {
        self.list.as_ref()?.total()
    }
}

impl Computed {
    /// All that can fail is done here, so that no list breaks off. Only a search by divisors is
    /// not yet [counted](Solutions::counted), and fails, if it does, as it goes.
    pub fn solutions(&self) -> Advised<Solutions> {
        let part = |question: &Question, watch: &Watch| {
            watch.check()?;
            let (list, max_n) = match question.is_walked() {
                true => (None, question.last_n(watch)?),
                false => question.ranked("listing", watch).map(|(list, n)| (Some(list), n))?,
            };
            Advised::Ok(MatchesOfK { question: question.clone(), max_n, list })
        };
        let parts: Vec<MatchesOfK> = self.watch.in_fixed_order("listing", |watch| {
            self.questions.iter().map(|question| part(question, watch)).collect()
        })?;
        let watch = self.watch.silent();
        Ok(Solutions { parts, started: 0, current: None, left_in_shard: None, total: None, watch })
    }

    pub fn shard(&self, shard: Shard) -> Advised<Solutions> {
        let mut solutions = self.solutions()?.counted(&self.watch)?;
        let too_long =
            || Error::Limit("the list is past the limit of 2^64 solutions for shards".into());
        let narrow = |number: BigUint| u64::try_from(number).map_err(|_| too_long());
        let size_of = |part: &MatchesOfK| match part.known_size() {
            Some(u64::MAX) => Err(too_long().into()),
            Some(size) => Ok(size.into()),
            None => part.question.count(&self.watch),
        };
        let sizes: Vec<BigUint> = solutions.parts.iter().map(size_of).collect::<Advised<_>>()?;
        let total = narrow(sizes.iter().sum())?;
        let part = shard.positions(&total.into());
        let mut to_skip = narrow(part.start)?;
        solutions.left_in_shard = Some(narrow(part.end)? - to_skip);
        solutions.total = Some(total);
        for size in sizes {
            let Some(rest) = to_skip.checked_sub(narrow(size)?) else { break };
            (to_skip, solutions.started) = (rest, solutions.started + 1);
        }
        if let Some(Running::Walk(matches)) = solutions.start_next_part(to_skip) {
            skipping::skip(matches, to_skip, &self.watch)?;
        }
        Ok(solutions)
    }
}

impl Solutions {
    /// Starts the list. The filter must name k, unless its family has none, and have finitely many
    /// matches. In a set, they are counted first.
    pub fn new(filter: &Filter) -> Result<Self> {
        let watch = Watch::current();
        Ok(Computed::new(filter, &watch)?.solutions()?.counted(&watch)?)
    }

    /// Starts one part of the list. The parts differ in size by 1 at most, and in order they
    /// make up the whole, which must have fewer than 2^64 solutions.
    pub fn shard(filter: &Filter, shard: Shard) -> Result<Self> {
        Ok(Computed::new(filter, &Watch::current())?.shard(shard)?)
    }

    /// The same, of which no step can fail any more.
    fn counted(self, watch: &Watch) -> Advised<Self> {
        for list in self.parts.iter().flat_map(|part| &part.list) {
            list.count(false, watch)?;
        }
        Ok(self)
    }

    /// A list that counts as it goes knows how far its search has come. It then reports that to
    /// `watch`, and says so.
    pub(crate) fn reports_to(&mut self, watch: &Watch) -> bool {
        let is_counting = |part: &MatchesOfK| part.list.is_some() && part.known_size().is_none();
        self.parts.iter().any(is_counting).then(|| self.watch = watch.clone()).is_some()
    }

    /// The most terms that any of the solutions can have.
    pub(crate) fn max_n(&self) -> u32 {
        self.parts.iter().map(|part| part.max_n).max().unwrap_or(0)
    }

    /// The length of the whole list, whatever the shard, if it is known already.
    pub(crate) fn total(&self) -> Option<BigUint> {
        let sum = |sum: u64, part: &MatchesOfK| {
            sum.checked_add(part.known_size()?).filter(|&sum| sum < u64::MAX)
        };
        self.total.or_else(|| self.parts.iter().try_fold(0, sum)).map(BigUint::from)
    }

    /// No denominator in the whole list is larger, whatever the shard.
    pub(crate) fn denominator_bound(&self, watch: &Watch) -> Advised<BigUint> {
        let max_n = self.max_n();
        self.parts.iter().try_fold(BigUint::ZERO, |most, part| {
            let largest = match &part.list {
                None => part.question.denominator_bound(max_n),
                Some(list) => list.largest(watch)?,
            };
            Ok(largest.into_iter().fold(most, BigUint::max))
        })
    }

    /// Like [`Iterator::next`], but lends the record instead of allocating a new one.
    pub fn advance(&mut self) -> Option<&Record> {
        let running =
            self.step().expect("a list is counted before the library's caller gets it")?;
        if let Running::Ranked { record, descent: Some(descent), .. } = running {
            unwrap_unlimited(descent.place(record));
        }
        Some(running.record())
    }

    /// The same, but outside the paper's family the move and the depth are not worked out.
    #[inline]
    pub(crate) fn advance_unplaced(&mut self) -> Result<Option<&Record>> {
        Ok(self.step()?.map(|running| running.record()))
    }

    /// The same, into a record whose memory is used again. Says whether there was another.
    #[inline]
    pub(crate) fn advance_into(&mut self, slot: &mut Record) -> Result<bool> {
        match self.step()? {
            Some(Running::Ranked { record, descent: None, .. }) => {
                slot.solution.take_from(&mut record.solution)
            }
            Some(running) => slot.copy_from(running.record()),
            None => return Ok(false),
        }
        Ok(true)
    }

    #[inline]
    fn step(&mut self) -> Result<Option<&mut Running>> {
        match &mut self.left_in_shard {
            Some(0) => return Ok(None),
            Some(left) => *left -= 1,
            None => {}
        }
        while !self.current.as_mut().map_or(Ok(false), Running::advance)? {
            if self.start_next_part(0).is_none() {
                return Ok(None);
            }
        }
        Ok(self.current.as_mut())
    }

    /// A walk starts at its root, whatever the rank.
    fn start_next_part(&mut self, rank: u64) -> Option<&mut Running> {
        let MatchesOfK { question, max_n, list } = self.parts.get(self.started)?;
        (self.started, self.current) = (self.started + 1, None);
        Some(self.current.insert(match list {
            None => {
                let root = Solution::root(question.k()).into();
                Running::Walk(walk(question, root, *max_n, &self.watch))
            }
            Some(list) => {
                let record = Record::without_ids(question.blank_solution(), None, 0);
                let has_tree = !question.equation().is_plain();
                let descent = has_tree.then(|| Box::new(Descent::unlimited(&record.solution)));
                Running::Ranked { cursor: list.clone().cursor(rank, &self.watch), record, descent }
            }
        }))
    }
}

impl Running {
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

impl Iterator for Solutions {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        self.advance().cloned()
    }
}
