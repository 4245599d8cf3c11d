//! The five moves of Louwsma's paper, which turn one solution into another. A solution is an array
//! whose row b counts the denominators k^b, 2k^b and 4k^b. Its *tip* is its top two rows.
//!
//! A move is an identity between many terms and fewer, such as 1/3 + 1/6 = 1/2 (Move 4 for k = 3).
//! Replacing the many *reduces* a solution, and the reverse *expands* it. The *priority reduction*
//! applies the first identity that fits the top row, and gives the parent in the tree. A *priority
//! expansion* is one that the priority reduction undoes, and gives a child.

use super::array::{EMPTY_ROW, Row, Tip, term_count};
use crate::family::{K, Move};

/// An identity: the terms `many` sum to the terms `few`, which lie one row lower except in Move 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub id: Move,
    pub many: Row,
    pub few: Row,
}

impl Rule {
    pub fn stays_in_row(self) -> bool {
        self.id == Move::of(1)
    }

    /// The number of terms that expanding by this rule adds.
    fn growth(self) -> u32 {
        // At most k − 1, so it fits.
        (term_count(self.many) - term_count(self.few)) as u32
    }
}

/// The identities that hold for `k`, in priority order.
pub(crate) fn rules(k: K) -> Vec<Rule> {
    let k = k.get();
    // Each entry is (move, many, few). Written in q, where k = 4q + r, none can overflow.
    let q = k / 4;
    let by_residue: &[(u8, Row, Row)] = match k % 4 {
        0 => &[(2, [q, 0, 0], [0, 0, 1])],
        1 => &[
            (2, [k, 0, 0], [1, 0, 0]),
            (3, [q, 0, 1], [0, 0, 1]),
            (4, [2 * q, 1, 0], [0, 1, 0]),
            (5, [3 * q, 1, 1], [0, 1, 1]),
        ],
        2 => &[(2, [2 * q + 1, 0, 0], [0, 1, 0]), (4, [q, 1, 0], [0, 0, 1])],
        _ => &[
            (2, [k, 0, 0], [1, 0, 0]),
            (3, [3 * q + 2, 0, 1], [0, 1, 1]),
            (4, [2 * q + 1, 1, 0], [0, 1, 0]),
            (5, [q, 1, 1], [0, 0, 1]),
        ],
    };
    [(1, [0, 0, 2], [0, 1, 0]), (1, [0, 2, 0], [1, 0, 0])]
        .iter()
        .chain(by_residue)
        .map(|&(id, many, few)| Rule { id: Move::of(id), many, few })
        .collect()
}

/// Where an expansion takes its few terms from and puts its many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    WithinTop,
    TopToNewRow,
    BelowToTop,
}

/// One way for a solution to have a child: a rule, applied backwards at one place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expansion {
    rule: Rule,
    place: Place,
    /// The number of terms that the expansion adds.
    pub growth: u32,
}

impl Expansion {
    pub fn id(self) -> Move {
        self.rule.id
    }
}

/// A priority reduction that has been applied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub id: Move,
    /// The number of terms that the reduction removed.
    pub shrinkage: u32,
    /// The index in [`Moves::expansions`] of the expansion that undoes the reduction.
    pub position: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Moves {
    rules: Vec<Rule>,
    expansions: Vec<Expansion>,
}

impl Moves {
    pub fn new(k: K) -> Self {
        let rules = rules(k);
        let mut expansions = Vec::new();
        for &rule in &rules {
            let places: &[Place] = if rule.stays_in_row() {
                &[Place::WithinTop]
            } else if first_fitting(&rules, rule.many) == Some(rule) {
                &[Place::TopToNewRow, Place::BelowToTop]
            } else {
                // An earlier rule fits wherever this one does: Move 5 for k ≡ 1 (mod 4).
                &[]
            };
            let growth = rule.growth();
            expansions.extend(places.iter().map(|&place| Expansion { rule, place, growth }));
        }
        expansions.sort_by_key(|expansion| expansion.growth);
        expansions.reverse();
        Self { rules, expansions }
    }

    /// The expansions that can be priority expansions, in the order of the walk.
    ///
    /// The order fixes the ids in a catalogue, so it is part of the file format. Larger growth
    /// comes first, so that a walk meets the nodes of a level in the order of their parents.
    /// Among equals, lower priority comes first.
    pub fn expansions(&self) -> &[Expansion] {
        &self.expansions
    }

    /// Caps `below`, a tip's lower row, at what expansions that add `spare_terms` terms can take.
    pub fn usable_part(&self, below: Row, spare_terms: u32) -> Row {
        // Move 2 can add to the top row again and again. Any other can do it once at most.
        let repeatable = self.rules.iter().find(|rule| rule.id == Move::of(2));
        let times = |column: usize| {
            repeatable.map_or(0, |rule| rule.few[column] * spare_terms / rule.growth())
        };
        [0, 1, 2].map(|column| below[column].min(times(column).max(1)))
    }

    /// The top two rows after `expansion`. `None` unless it is a priority expansion of `tip`.
    #[inline]
    pub fn expand(&self, tip: Tip, expansion: &Expansion) -> Option<Tip> {
        let Rule { many, few, .. } = expansion.rule;
        let child = match expansion.place {
            Place::WithinTop => Tip { top: plus(minus(tip.top, few)?, many), ..tip },
            Place::BelowToTop => {
                Tip { below: minus(tip.below, few)?, top: plus(tip.top, many), ..tip }
            }
            Place::TopToNewRow => {
                return Some(Tip { row: tip.row + 1, below: minus(tip.top, few)?, top: many });
            }
        };
        (first_fitting(&self.rules, child.top) == Some(expansion.rule)).then_some(child)
    }

    /// Turns `rows` into its priority reduction. The root, 1/1, gives `None` and stays as it is.
    pub fn reduce(&self, rows: &mut Vec<Row>) -> Option<Reduction> {
        let rule = first_fitting(&self.rules, *rows.last()?)?;
        let place = match rows.as_mut_slice() {
            [.., top] if rule.stays_in_row() => {
                *top = plus(minus(*top, rule.many)?, rule.few);
                Place::WithinTop
            }
            [.., below, top] => {
                *top = minus(*top, rule.many)?;
                *below = plus(*below, rule.few);
                if *top == EMPTY_ROW { Place::TopToNewRow } else { Place::BelowToTop }
            }
            _ => return None,
        };
        if place == Place::TopToNewRow {
            rows.pop();
        }
        let position = self.expansions.iter().position(|e| e.place == place && e.rule == rule)?;
        Some(Reduction { id: rule.id, shrinkage: rule.growth(), position })
    }
}

/// The rule of highest priority whose many terms all occur in the row `top`.
#[inline]
fn first_fitting(rules: &[Rule], top: Row) -> Option<Rule> {
    rules.iter().copied().find(|rule| minus(top, rule.many).is_some())
}

#[inline]
fn minus(row: Row, part: Row) -> Option<Row> {
    Some([row[0].checked_sub(part[0])?, row[1].checked_sub(part[1])?, row[2].checked_sub(part[2])?])
}

/// Adds two rows. Nothing overflows: no cell exceeds n, which callers check before they expand.
#[inline]
fn plus(row: Row, part: Row) -> Row {
    [row[0] + part[0], row[1] + part[1], row[2] + part[2]]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::array::units;

    #[test]
    fn every_rule_is_an_identity_that_adds_terms() {
        for k in (3..200).chain(u32::MAX - 4..=u32::MAX).filter_map(|k| K::new(k).ok()) {
            for rule in rules(k) {
                let scale = if rule.stays_in_row() { 1 } else { u64::from(k.get()) };
                assert_eq!(units(rule.many), scale * units(rule.few), "k = {k}: {rule:?}");
                assert!(rule.growth() >= 1);
            }
        }
    }

    #[test]
    fn each_residue_expands_by_the_moves_of_algorithm_1() {
        let used = |k| {
            let moves = Moves::new(K::new(k).unwrap());
            let mut used: Vec<_> =
                moves.expansions.iter().map(|e| (e.id().id(), e.growth)).collect();
            used.sort();
            used.dedup();
            used
        };
        assert_eq!(used(20), [(1, 1), (2, 4)]);
        assert_eq!(used(21), [(1, 1), (2, 20), (3, 5), (4, 10)]);
        assert_eq!(used(22), [(1, 1), (2, 10), (4, 5)]);
        assert_eq!(used(23), [(1, 1), (2, 22), (3, 16), (4, 11), (5, 6)]);
    }
}
