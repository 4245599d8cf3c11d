//! The nodes of a zero-suppressed decision diagram of solutions, and the searches that make one.
//!
//! A node names its denominator by a *key*, an index into the diagram's list of denominators, so
//! the diagram knows nothing of the family. Nodes are added children first. A [`Search`] works in
//! steps, so that two methods can take turns at one question.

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

/// The index of the first node that is not a terminal.
pub(super) const FIRST_CHOICE: usize = 2;

/// A set of solutions. Each is a path from a root to [`ONE_TERMINAL`], plus the required terms.
#[derive(Debug)]
pub(crate) struct Diagram {
    /// The denominator of each key. They ascend once [`restrict`](Self::restrict) has been called.
    pub denominators: Vec<BigUint>,
    pub nodes: Vec<Node>,
    pub roots: Roots,
    /// The terms that every solution has besides those of its path.
    pub(super) required: Taken,
    reservation: Reservation,
}

/// A choice between taking one more copy of the denominator `key` and skipping it for good. `take`
/// always leads to at least one solution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub key: u32,
    pub take: Link,
    pub skip: Link,
}

/// Where the paths of a diagram start.
#[derive(Clone, Debug)]
pub(crate) enum Roots {
    /// Each n that has a solution, ascending, with the root of the solutions with n terms.
    ByN(Vec<(u32, Link)>),
    /// One root for the solutions of every n. It is [`ZERO_TERMINAL`] if there are none.
    AnyN(Link),
}

impl Roots {
    /// Returns the roots that lead to a solution.
    pub fn links(&self) -> Vec<Link> {
        match self {
            Self::ByN(roots) => roots.iter().map(|&(_, root)| root).collect(),
            Self::AnyN(root) => Vec::from_iter((*root != ZERO_TERMINAL).then_some(*root)),
        }
    }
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

    /// Adds a node and returns its link, or just returns `skip` if `take` leads to no solution.
    #[inline]
    pub fn push(&mut self, key: u32, take: Link, skip: Link) -> Advised<Link> {
        if take == ZERO_TERMINAL {
            return Ok(skip);
        }
        // Grow by a quarter, to waste little. The memory budget ends long before a `Link` does.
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

    /// Records the `required` denominators and copies, and renumbers keys by ascending denominator.
    pub(super) fn sort_keys(&mut self, required: &[(BigUint, u32)]) {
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

    /// Whether the roots are [`Roots::ByN`], as after the ascending search or a split by n.
    pub fn has_root_for_each_n(&self) -> bool {
        matches!(self.roots, Roots::ByN(_))
    }

    pub(super) fn required_count(&self) -> u64 {
        self.required.0.iter().map(|&(_, copies)| u64::from(copies)).sum()
    }

    /// Returns each node but the terminals, with its index, after the nodes that it links to.
    pub(super) fn choices(&self) -> impl DoubleEndedIterator<Item = (usize, &Node)> {
        self.nodes.iter().enumerate().skip(FIRST_CHOICE)
    }
}

/// The result of a [`Search`].
pub(crate) enum Found {
    /// A diagram that has still to go through [`Diagram::restrict`].
    Diagram(Diagram),
    /// Where only counts were wanted: each n that has a solution, ascending, with its count.
    Counts(Vec<(u32, u128)>),
}

impl Found {
    /// Returns the diagram. Panics if the search was asked only for counts, and kept none.
    pub fn diagram(self) -> Diagram {
        match self {
            Self::Diagram(diagram) => diagram,
            Self::Counts(_) => unreachable!("a search drops its diagram only when it is told to"),
        }
    }
}

/// A resumable search for the ways to make up the target less the required terms.
pub(crate) trait Search {
    /// Returns the work that will have been done after the next step. In a search that keeps its
    /// diagram this depends on the question alone, so a question is always listed by one method.
    fn cost(&self) -> Steps;

    /// Does some more of the work. The last step returns the result, and the others `None`.
    fn step(&mut self, watch: &Watch) -> Advised<Option<Found>>;

    /// Whether the search has listed all the denominators. Some list them only as they need them.
    fn has_all_denominators(&self) -> bool {
        true
    }
}

impl dyn Search {
    /// Takes one [`step`](Search::step), and charges its cost to `watch`. The outcome is
    /// `OutOfSteps` for every step but the last.
    pub fn advance(&mut self, watch: &Watch) -> Advised<Outcome<Found>> {
        Outcome::attempt(|| {
            let before = self.cost();
            let found = self.step(watch)?;
            watch.spend(self.cost() - before)?;
            Ok(found.map_or(Outcome::OutOfSteps, Outcome::Found))
        })
    }

    /// Searches on while the whole cost stays within `allowance`. A larger one can resume it.
    pub fn finish_within(&mut self, allowance: Steps, watch: &Watch) -> Advised<Outcome<Found>> {
        while self.cost() <= allowance {
            match self.advance(watch)? {
                Outcome::OutOfSteps => {}
                ended => return Ok(ended),
            }
        }
        Ok(Outcome::OutOfSteps)
    }

    pub fn finish(&mut self, watch: &Watch) -> Advised<Found> {
        self.finish_within(Steps::INFINITY, watch)?.or_refuse()
    }
}
