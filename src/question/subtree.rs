//! The tree of a filter: its matches, and the ancestors that join them.

use super::method::{check_computable, last_n};
use crate::walk::pruned_walk::Walk;
use crate::{Filter, Record, Result};

/// Takes the nodes of a subtree depth first, and passes on the matches and their ancestors.
pub(crate) struct Thinning<'a, V> {
    filter: &'a Filter,
    /// The ancestors of the next node that have not been passed on.
    held_back: Vec<Record>,
    visit: V,
}

impl<'a, V: FnMut(&Record) -> Result<()>> Thinning<'a, V> {
    pub fn new(filter: &'a Filter, visit: V) -> Self {
        Self { filter, held_back: Vec::new(), visit }
    }

    /// The node must be within the filter's bound and its largest n.
    pub fn take(&mut self, record: &Record) -> Result<()> {
        while self.held_back.pop_if(|last| last.depth >= record.depth).is_some() {}
        if !self.filter.admits_kind(&record.solution) {
            self.held_back.push(record.clone());
            return Ok(());
        }
        self.held_back.drain(..).try_for_each(|ancestor| (self.visit)(&ancestor))?;
        (self.visit)(record)
    }
}

/// Visits the tree of `filter` from `start`, depth first, with no catalogue.
pub(crate) fn compute_tree(
    filter: &Filter,
    start: &Record,
    visit: impl FnMut(&Record) -> Result<()>,
) -> Result<()> {
    check_computable(filter)?;
    let k = start.solution.k();
    let mut walk = Walk::from(start.clone(), filter.region(k), last_n(filter, k)?);
    let mut thinning = Thinning::new(filter, visit);
    while walk.advance().is_some() {
        thinning.take(walk.record())?;
    }
    Ok(())
}
