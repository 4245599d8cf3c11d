//! Ranges of ids. A level is one, and in the paper's family so is each level of a subtree.

use std::collections::BTreeSet;

use rusqlite::{Connection, OptionalExtension, named_params};

use crate::catalogue::file::Level;
use crate::catalogue::sqlite::Attempt;
use crate::paper::Moves;
use crate::solution::Record;

/// The ids `first` to `last` of one level. Never empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub level: Level,
    pub first: i64,
    pub last: i64,
}

impl Span {
    pub fn whole(&level: &Level) -> Option<Self> {
        (level.row_count > 0).then(|| Self {
            level,
            first: level.first_id,
            last: level.end_id() - 1,
        })
    }

    pub fn rows(&self) -> i64 {
        self.last - self.first + 1
    }

    pub fn is_whole(&self) -> bool {
        self.rows() == self.level.row_count
    }

    /// Consecutive parts of at most `rows` rows.
    pub fn pieces(self, rows: i64) -> impl Iterator<Item = Self> {
        let firsts = (self.first..=self.last).step_by(rows as usize);
        firsts.map(move |first| Self { first, last: self.last.min(first + rows - 1), ..self })
    }
}

/// The proper descendants of a row of the paper's family, among the first `levels` of its k.
///
/// The walk meets a subtree in one go, and children in the order of their parents. So the ends
/// of each range are children of rows near the ends of an earlier one.
pub(super) fn subtree(
    connection: &Connection,
    levels: &[Level],
    top: &Record,
) -> Attempt<Vec<Span>> {
    let growths: BTreeSet<u32> = Moves::new(top.solution.k())
        .expansions()
        .iter()
        .map(|expansion| expansion.growth)
        .collect();
    let mut ends = connection.prepare_cached(internal_sql!("span_of_children"))?;
    let top_n = top.solution.n();
    // By n, from that of the top.
    let mut ranges = vec![top.id.map(|id| (id, id))];
    let mut spans = Vec::new();
    for &level in levels.iter().skip(top_n as usize) {
        let mut range: Option<(i64, i64)> = None;
        let earlier = |growth: &u32| ranges[ranges.len().checked_sub(*growth as usize)?];
        for (first_parent, last_parent) in growths.iter().filter_map(earlier) {
            let parameters = named_params! {
                ":first_parent": first_parent, ":last_parent": last_parent,
                ":first": level.first_id, ":last": level.end_id() - 1,
            };
            let found = ends.query_row(parameters, |row| <(i64, i64)>::try_from(row)).optional()?;
            range = range.into_iter().chain(found).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        }
        ranges.push(range);
        spans.extend(range.filter(|(first, last)| first <= last).map(|(first, last)| Span {
            level,
            first,
            last,
        }));
    }
    Ok(spans)
}
