//! Tests single records against a filter, for callers that get them from a catalogue or a walk. The
//! denominators must be products of powers, such as 2^a k^b.

use super::filter::Filter;
use crate::family::{Bases, Term};
use crate::methods::constraints::{Ceiling, Copies};
use crate::paper::{Cell, Tip};
use crate::solution::{Form, Record, Solution};

/// A filter prepared for the records of one k. The caller must see to the conditions on k, on an
/// ancestor (`below`) and on what a catalogue holds.
#[derive(Clone, Debug)]
pub(crate) struct Matcher {
    filter: Filter,
    /// The bound on denominators, in the form that tests a solution stored as an array of counts.
    ceiling: Ceiling,
    /// The denominators that the filter requires or forbids, each with its allowed copies. `None`
    /// stands for one that the family does not have.
    named: Vec<(Option<Term>, Copies)>,
}

impl Matcher {
    pub fn new(filter: &Filter, bases: &Bases) -> Self {
        let named = filter.copies.iter().map(|(x, &copies)| (bases.factor(x.value()), copies));
        let bound = filter.scope.max_denominator.as_ref().filter(|_| bases.is_paper());
        let ceiling = Ceiling::new(bases.k(), bound);
        Self { filter: filter.clone().k([]), ceiling, named: named.collect() }
    }

    #[inline]
    pub fn admits(&self, record: &Record) -> bool {
        let Self { filter, named, .. } = self;
        let solution = &record.solution;
        filter.admits_n(solution.n())
            && filter.trivial.is_none_or(|trivial| trivial == solution.is_trivial())
            && filter.move_id.is_none_or(|by| record.move_id == Some(by))
            && self.is_in_scope(solution)
            && named.iter().all(|(term, copies)| {
                copies.admits(term.map_or(0, |term| multiplicity(solution, &term)))
            })
    }

    /// Whether a solution is within the bound, and distinct if it has to be.
    fn is_in_scope(&self, solution: &Solution) -> bool {
        match solution.form() {
            Form::Array(k, rows) => {
                self.ceiling.admits(Tip::of(rows).largest_cell(*k))
                    && (!self.filter.scope.distinct || solution.is_distinct())
            }
            Form::Terms(..) | Form::Plain(_) => solution.lies_in(&self.filter.scope),
        }
    }
}

fn multiplicity(solution: &Solution, term: &Term) -> u32 {
    let is_same = |other: &&Term| other.exponents() == term.exponents();
    match solution.form() {
        Form::Array(..) => solution.multiplicity(Cell::of_term(term)),
        _ => solution.listed_terms().iter().find(is_same).map_or(0, |other| other.count),
    }
}
