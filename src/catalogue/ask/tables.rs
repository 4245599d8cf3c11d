//! An answer as numbers: its count, and its tables by k and n.

use num_bigint::BigUint;
use rusqlite::params_from_iter;

use super::answer::{Answer, sorted_route};
use super::scan;
use super::scan::ByLevel;
use super::statement::Statement;
use crate::catalogue::sqlite::damaged;
use crate::family::K;
use crate::runtime::Result;
use crate::solve::{CountTable, Statistic};

impl Answer {
    /// The number of matches in the file.
    pub fn count(&self) -> Result<u64> {
        Ok(self.counts()?.values().sum())
    }

    /// The number of matches for each k and n. Where the file's k end at different n, a count
    /// is missing unless it is known to be 0.
    pub fn table(&self) -> Result<CountTable> {
        self.table_of(Statistic::Count)
    }

    /// Like [`table`](Self::table), for any statistic of the matches.
    pub fn table_of(&self, statistic: Statistic) -> Result<CountTable> {
        let mut found = match statistic {
            Statistic::Count => {
                self.counts()?.into_iter().map(|(level, count)| (level, count.into())).collect()
            }
            Statistic::Least | Statistic::Largest => {
                self.extremes(statistic == Statistic::Largest)?
            }
        };
        let (contents, ks) = (&self.snapshot().contents, Vec::from_iter(self.coverage().ks()));
        let held_n = ks.iter().map(|&k| contents.held_n(k)).max().unwrap_or(0);
        let is_whole = ks.iter().all(|&k| contents.is_whole_for(k));
        let last_n = self.filter().ns.last().filter(|_| is_whole).map_or(held_n, |&n| n);
        let ns: Vec<u32> = (1..=last_n).filter(|&n| self.filter().admits_n(n)).collect();
        let short_ks: Vec<K> = self.coverage().short_ks().collect();
        let mut table = CountTable::new(contents.sums(), statistic, ks.clone(), ns);
        for k in ks {
            let held = table.ns().iter().take_while(|&&n| n <= contents.held_n(k));
            let column = held.map(|&n| found.remove(&(k, n)).unwrap_or_default()).collect();
            table.push_column(column, short_ks.binary_search(&k).is_err());
        }
        Ok(table)
    }

    /// The largest denominator among the matches, or 1 if there is none.
    pub(super) fn largest_denominator(&self) -> Result<BigUint> {
        Ok(self.extremes(true)?.into_values().max().unwrap_or(1u32.into()))
    }

    fn counts(&self) -> Result<ByLevel<u64>> {
        let select = self.select();
        let statement = match select.counts_by_levels() {
            Some(statement) => statement,
            None => match self.spans()? {
                Some(spans) => return scan::count(self.snapshot(), select, &spans),
                None => select.by_level("count(*)"),
            },
        };
        Ok(self
            .by_level(&statement)?
            .into_iter()
            .map(|(level, count)| (level, count.unsigned_abs()))
            .collect())
    }

    /// The least or the greatest of the largest denominators, exactly: `max_denominator` may be
    /// rounded, so each comes from the array of a row that has it.
    fn extremes(&self, is_greatest: bool) -> Result<ByLevel<BigUint>> {
        let select = self.select();
        let ids = match self.spans()? {
            Some(spans) => self.snapshot().with(|connection| {
                let mut ids = ByLevel::new();
                for span in spans {
                    let id =
                        select.extreme(sorted_route(span), is_greatest).value::<i64>(connection)?;
                    ids.extend(id.map(|id| ((span.level.k, span.level.n), id)));
                }
                Ok(ids)
            })?,
            // Beside a min or a max, SQLite gives a plain column from the row that has it.
            None => self.by_level(&select.by_level(match is_greatest {
                true => "s.id, max(s.max_denominator)",
                false => "s.id, min(s.max_denominator)",
            }))?,
        };
        let mut reader = self.snapshot().record_reader();
        let largest = |(level, id)| {
            Ok((level, self.snapshot().get_with(&mut reader, id)?.solution.max_denominator()))
        };
        ids.into_iter().map(largest).collect()
    }

    /// Reads rows of k, n and a number.
    fn by_level(&self, select: &Statement) -> Result<ByLevel<i64>> {
        let family = self.snapshot().contents.family;
        self.snapshot().with(|connection| {
            let mut statement = connection.prepare(&select.sql)?;
            let (mut rows, mut found) =
                (statement.query(params_from_iter(&select.parameters))?, ByLevel::new());
            while let Some(row) = rows.next()? {
                let k = family
                    .accepted_k(row.get(0)?)
                    .ok_or_else(|| damaged("a row has a k of no level"))?;
                found.insert((k, row.get(1)?), row.get(2)?);
            }
            Ok(found)
        })
    }
}
