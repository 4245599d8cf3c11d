//! The nodes of a zero-suppressed decision diagram, which knows its denominators only as numbers.
//! A `Search` makes one in steps, so that two methods can take turns.

use num_bigint::BigUint;

use crate::family::Advised;
use crate::methods::Outcome;
use crate::methods::choices::Taken;
use crate::runtime::{Reservation, Steps, Watch, bytes_of};

/// The index of a node. A node links only to earlier ones.
pub(crate) type Link = u32;

/// The terminal at which no solution lies.
pub(crate) const ZERO_TERMINAL: Link = 0;

/// The terminal at which a solution ends.
pub(crate) const ONE_TERMINAL: Link = 1;

/// The index of the first node that is a choice.
pub(super) const FIRST_CHOICE: usize = 2;

/// The ways that take one more copy of a term, of which there is at least one, and the others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub key: u32,
    pub take: Link,
    pub skip: Link,
}

#[derive(Clone, Debug)]
pub(crate) enum Roots {
    /// For each n that has a solution, ascending.
    ByN(Vec<(u32, Link)>),
    AnyN(Link),
}

impl Roots {
    pub fn links(&self) -> Vec<Link> {
        match self {
            Self::ByN(roots) => roots.iter().map(|&(_, root)| root).collect(),
            Self::AnyN(root) => Vec::from_iter((*root != ZERO_TERMINAL).then_some(*root)),
        }
    }
}

/// Each path from a root to [`ONE_TERMINAL`], with the required terms, is one solution.
#[derive(Debug)]
pub(crate) struct Diagram {
    /// By key.
    pub denominators: Vec<BigUint>,
    pub nodes: Vec<Node>,
    pub roots: Roots,
    pub(super) required: Taken,
    reservation: Reservation,
}

impl Diagram {
    pub fn empty(watch: &Watch) -> Advised<Self> {
        Ok(Self {
            denominators: Vec::new(),
            nodes: vec![Node { key: 0, take: ZERO_TERMINAL, skip: ZERO_TERMINAL }; FIRST_CHOICE],
            roots: Roots::ByN(Vec::new()),
            required: Taken::default(),
            reservation: watch.reserve(0.0, "counting")?,
        })
    }

    /// Adds a node, unless it would have nothing to take.
    #[inline]
    pub fn push(&mut self, key: u32, take: Link, skip: Link) -> Advised<Link> {
        if take == ZERO_TERMINAL {
            return Ok(skip);
        }
        // The budget ends long before the links do.
        if self.nodes.len() == self.nodes.capacity() {
            let more = self.nodes.len() / 4 + 1024;
            let bytes = (more * size_of::<Node>()) as f64 + bytes_of(&self.nodes);
            self.reservation.resize(bytes)?;
            self.nodes.reserve_exact(more);
        }
        self.nodes.push(Node { key, take, skip });
        Ok(self.nodes.len() as Link - 1)
    }

    /// Drops the nodes from `start` on, to which no other may link.
    pub fn truncate(&mut self, start: usize) -> Advised<()> {
        self.nodes.truncate(start);
        self.nodes.shrink_to_fit();
        Ok(self.reservation.resize(bytes_of(&self.nodes))?)
    }

    /// Takes in the required terms, and gives out the keys again by ascending denominator.
    pub fn sort_keys(&mut self, required: &[(BigUint, u32)]) {
        let mut sorted = self.denominators.clone();
        sorted.extend(required.iter().map(|(x, _)| x.clone()));
        sorted.sort_unstable();
        sorted.dedup();
        let key = |x| sorted.partition_point(|other| other < x) as u32;
        let keys: Vec<u32> = self.denominators.iter().map(key).collect();
        self.nodes[FIRST_CHOICE..].iter_mut().for_each(|node| node.key = keys[node.key as usize]);
        self.required = Taken(required.iter().map(|(x, copies)| (key(x), *copies)).collect());
        self.denominators = sorted;
    }

    /// Whether the ascending search made it, or it has been split by n since.
    pub fn has_root_for_each_n(&self) -> bool {
        matches!(self.roots, Roots::ByN(_))
    }

    pub(super) fn required_count(&self) -> u64 {
        self.required.0.iter().map(|&(_, copies)| u64::from(copies)).sum()
    }

    /// Each node that is a choice, after those that it links to.
    pub(super) fn choices(&self) -> impl DoubleEndedIterator<Item = (usize, &Node)> {
        self.nodes.iter().enumerate().skip(FIRST_CHOICE)
    }
}

pub(crate) enum Found {
    /// It has still to be narrowed by [`Diagram::restrict`].
    Diagram(Diagram),
    /// Where only counts were wanted: each n that has a solution, ascending, with its count.
    Counts(Vec<(u32, u128)>),
}

impl Found {
    pub fn diagram(self) -> Diagram {
        match self {
            Self::Diagram(diagram) => diagram,
            Self::Counts(_) => unreachable!("a search drops its diagram only when it is told to"),
        }
    }
}

/// Finds the ways to make up what the required terms leave.
pub(crate) trait Search {
    /// The work that it will have done after its next step. Where it keeps its diagram, this
    /// depends on the question alone, so the same question is always listed by the same method.
    fn cost(&self) -> Steps;

    /// Does some more of the work. The last step gives what it found.
    fn step(&mut self, watch: &Watch) -> Advised<Option<Found>>;

    /// Whether it has come to the last of the denominators.
    fn has_met_the_end(&self) -> bool {
        true
    }
}

impl dyn Search {
    /// Takes one [`step`](Search::step), which counts against a trial. The search is out of steps
    /// until it has taken its last.
    pub fn advance(&mut self, watch: &Watch) -> Advised<Outcome<Found>> {
        Outcome::attempt(|| {
            let before = self.cost();
            let found = self.step(watch)?;
            watch.spend(self.cost() - before)?;
            Ok(found.map_or(Outcome::OutOfSteps, Outcome::Found))
        })
    }

    /// Searches on while the whole cost stays within `allowance`. A search that is out of steps can
    /// be resumed with a larger one.
    pub fn finish_within(&mut self, allowance: Steps, watch: &Watch) -> Advised<Outcome<Found>> {
        while self.cost() <= allowance {
            match self.advance(watch)? {
                Outcome::OutOfSteps => {}
                ended => return Ok(ended),
            }
        }
        Ok(Outcome::OutOfSteps)
    }

    /// Searches to the end, and fails if the search is too large.
    pub fn finish(&mut self, watch: &Watch) -> Advised<Found> {
        self.finish_within(Steps::INFINITY, watch)?.or_refuse()
    }
}
