//! About how many bytes a row takes, its indexes included.

use num_traits::ToPrimitive;

use super::level_sizes::LevelSize;
use crate::advice::Advised;
use crate::progress::Watch;
use crate::question::computed::levels::Levels;
use crate::scope::region::Region;
use crate::solution::array_json::RaggedArrays;
use crate::{Family, K, Scope};

/// All of a row but its array.
const FIXED_BYTES: f64 = 70.0;

/// Levels are tried while they have this many rows in all, which are quick to put in order.
const MOST_TRIED_ROWS: f64 = 50_000.0;

const SAMPLES: u64 = 64;

/// In the paper's family: a fixed part with the indexes, and 8 bytes for each row of the array. Fitted to built files,
/// within about a tenth.
pub(super) fn bytes_per_row(region: Region, n: u32) -> f64 {
    let rows_per_term = match (region.distinct, region.k.get()) {
        (true, 3) => 0.62,
        (true, 5) => 1.0,
        (true, _) => 0.5,
        (false, k) => 1.75 / (f64::from(k) + 1.0),
    };
    let most_rows = region.ceiling.row_count().map_or(f64::INFINITY, |rows| rows as f64);
    // A larger k has longer numbers in its cells.
    let fixed = match region.k.get() {
        _ if region.distinct => 62.0,
        ..10 => 60.0,
        _ => 73.0,
    };
    fixed + 8.0 * most_rows.min(1.0 + rows_per_term * f64::from(n))
}

/// Another family's arrays, measured in a small level and scaled up to the later ones.
pub(super) struct MeasuredArrays {
    n: u32,
    bytes: f64,
    /// The power of n with which they grow.
    growth: f64,
}

impl MeasuredArrays {
    pub fn new(
        family: Family,
        scope: &Scope,
        k: K,
        sizes: &[LevelSize],
        watch: &Watch,
    ) -> Advised<Self> {
        let mut rows = 0.0;
        let tried = sizes.iter().take_while(|size| {
            rows += size.rows.to_f64().unwrap_or(f64::INFINITY);
            rows <= MOST_TRIED_ROWS
        });
        let n = tried.max_by_key(|size| &size.rows).map_or(1, |size| size.n);
        let (bases, levels) = (family.bases(k)?, Levels::new(family, scope, k, n, watch)?);
        let (mut arrays, mut text) = (RaggedArrays::new(bases), Vec::new());
        for sample in 0..SAMPLES {
            if let Some(terms) = levels.cursor(n, levels.count(n) * sample / SAMPLES).advance() {
                arrays.push(&mut text, terms)?;
            }
        }
        // Fitted to built files. A third base widens the arrays quickly, and a bound stops that.
        let growth = match scope.max_denominator.is_some() || bases.is_finite() {
            true => 0.5,
            false if bases.values().len() <= 2 => 1.0,
            false => 3.0,
        };
        Ok(Self { n, bytes: text.len() as f64 / SAMPLES as f64, growth })
    }

    pub fn bytes_per_row(&self, n: u32) -> f64 {
        FIXED_BYTES + self.bytes * (f64::from(n) / f64::from(self.n)).powf(self.growth)
    }
}
