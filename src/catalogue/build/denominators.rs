//! Keeps the `denominators` table in step with the levels that are written.

use std::collections::HashSet;

use rusqlite::{Connection, params};

use crate::catalogue::sqlite::Attempt;
use crate::family::{Bases, Bound, Cofactors, Family, K, Sums};
use crate::runtime::{Error, MAX_BOUND_EXPONENT, excerpt};
use crate::solution::UsedCells;
use crate::tree::rows::Numeric;

/// The rows of one k.
pub(super) struct Denominators {
    cofactors: Cofactors,
    held: HashSet<(usize, usize)>,
    /// The bits of each rounded value.
    rounded: HashSet<u64>,
}

impl Denominators {
    pub fn read(connection: &Connection, bases: Bases) -> Attempt<Self> {
        let mut table = Self {
            cofactors: Cofactors::new(bases),
            held: HashSet::new(),
            rounded: HashSet::new(),
        };
        let mut statement =
            connection.prepare_cached("SELECT b, a, value FROM denominators WHERE k = ?")?;
        let mut rows = statement.query([bases.k().get()])?;
        while let Some(row) = rows.next()? {
            table.held.insert((row.get::<_, u32>(0)? as usize, row.get::<_, u32>(1)? as usize));
            table.rounded.extend(row.get_ref(2)?.as_f64().ok().map(f64::to_bits));
        }
        Ok(table)
    }

    pub fn k(&self) -> K {
        self.cofactors.bases().k()
    }

    pub fn add(&mut self, connection: &Connection, n: u32, cells: &UsedCells) -> Attempt<()> {
        let mut insert = connection.prepare_cached(
            "INSERT INTO denominators (k, b, a, value, digits) VALUES (?, ?, ?, ?, ?)",
        )?;
        let bases = *self.cofactors.bases();
        let refuse = |why: String| Error::Limit(format!("for k = {}, n = {n} {why}", bases.k()));
        for (row, column) in cells.iter().filter(|&cell| self.held.insert(cell)) {
            let denominator =
                self.cofactors.term_at(row, column).map(|term| bases.denominator(&term));
            // Rows of fixed columns have cells that no term uses, and the plan has checked the others.
            let denominator = denominator.filter(|x| {
                Sums::from(Family::of(bases)).tree().has_fixed_columns()
                    || x <= Bound::largest().value()
            });
            let denominator = denominator.ok_or_else(|| {
                refuse(format!(
                    "has a denominator past the limit of 10^{MAX_BOUND_EXPONENT} in a catalogue"
                ))
            })?;
            let value = Numeric::of(&denominator);
            if matches!(value, Numeric::Nearest(nearest) if !self.rounded.insert(nearest.to_bits()))
            {
                let x = excerpt(denominator);
                return Err(refuse(format!(
                    "has the denominator {x}, which SQLite cannot tell from another"
                ))
                .into());
            }
            insert.execute(params![
                bases.k().get(),
                row as i64,
                column as i64,
                value,
                denominator.to_string()
            ])?;
        }
        Ok(())
    }
}
