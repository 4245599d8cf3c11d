//! About how many bytes a row takes, its indexes included.

use num_traits::{ToPrimitive, Zero};

use crate::family::Advised;
use crate::methods::constraints::Region;
use crate::runtime::Watch;
use crate::solution::Solution;
use crate::solution::array_json::SolutionCodec;
use crate::solve::{Question, Sampler};
use crate::tree::kind::Tree;
use crate::tree::levels::{ByLevel, LevelSize};

/// All of a row but its array. A plain one has no parent, and no entry in their index.
const FIXED_BYTES: f64 = 70.0;
const FIXED_PLAIN_BYTES: f64 = 54.0;

/// Levels are tried while they have this many rows in all, which are quick to put in order.
const MOST_TRIED_ROWS: f64 = 50_000.0;

/// Finitely many denominators make a diagram, which is quick to sample however many its rows are.
const MOST_DIAGRAM_ROWS: f64 = 1e10;

const SAMPLES: u64 = 64;

impl Tree {
    /// Each of its [levels](Self::level_sizes), with the bytes of a row.
    pub fn weighed_levels(
        self,
        all: &Question,
        max_n: u32,
        watch: &Watch,
    ) -> Advised<ByLevel<(LevelSize, f64)>> {
        let sizes = self.level_sizes(all, max_n, watch)?;
        if self == Self::ByMoves {
            let region = all.region();
            return Ok(Box::new(
                sizes.map(move |size| (size.clone(), fitted_bytes(region, size.n))),
            ));
        }
        let sizes = Vec::from_iter(sizes);
        let measured = match self {
            Self::Plain => Measured::objects(all, &sizes, watch)?,
            _ => Measured::arrays(all, &sizes, watch)?,
        };
        Ok(Box::new(
            sizes.into_iter().map(move |size| (size.clone(), measured.bytes_per_row(size.n))),
        ))
    }
}

/// In the paper's family: a fixed part with the indexes, and 8 bytes for each row of the array.
/// Fitted to built files, within about a tenth.
pub(super) fn fitted_bytes(region: Region, n: u32) -> f64 {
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

/// Stored solutions, measured in one level and scaled to the others.
struct Measured {
    fixed_bytes: f64,
    n: u32,
    bytes: f64,
    /// The power of n with which they grow.
    growth: f64,
}

/// The fullest of the first levels that have at most so many rows in all.
fn fullest(sizes: &[LevelSize], most_rows: f64) -> Option<&LevelSize> {
    let mut rows = 0.0;
    let tried = sizes.iter().take_while(|size| {
        rows += size.rows.to_f64().unwrap_or(f64::INFINITY);
        rows <= most_rows
    });
    tried.max_by_key(|size| &size.rows)
}

impl Measured {
    /// Each `growth` is fitted to built files.
    fn objects(all: &Question, sizes: &[LevelSize], watch: &Watch) -> Advised<Self> {
        let (most_rows, growth) =
            if all.is_finite() { (MOST_DIAGRAM_ROWS, 0.8) } else { (MOST_TRIED_ROWS, 1.5) };
        let has_rows = |size: &&LevelSize| !size.rows.is_zero();
        let Some(&LevelSize { n, .. }) =
            fullest(sizes, most_rows).filter(has_rows).or(sizes.iter().find(has_rows))
        else {
            return Ok(Self { fixed_bytes: FIXED_PLAIN_BYTES, n: 1, bytes: 0.0, growth });
        };
        let (mut arrays, mut text) = (SolutionCodec::default(), Vec::new());
        let mut samples =
            Sampler::of(&[all.with_ns(&[n]).in_any_order()], 0, watch)?.take(SAMPLES as usize);
        samples.try_for_each(|solution| arrays.push(&mut text, &solution))?;
        Ok(Self {
            fixed_bytes: FIXED_PLAIN_BYTES,
            n,
            bytes: text.len() as f64 / SAMPLES as f64,
            growth,
        })
    }

    fn arrays(all: &Question, sizes: &[LevelSize], watch: &Watch) -> Advised<Self> {
        let n = fullest(sizes, MOST_TRIED_ROWS).map_or(1, |size| size.n);
        let (bases, levels) = (all.bases(), all.lexicographic(n, watch)?);
        let (mut arrays, mut text) = (SolutionCodec::default(), Vec::new());
        for sample in 0..SAMPLES {
            if let Some(terms) = levels.stream_from(n, levels.count(n) * sample / SAMPLES).advance()
            {
                arrays.push(&mut text, &Solution::of_terms(*bases, terms.to_vec()))?;
            }
        }
        // Fitted to built files. A third base widens the arrays quickly, and a bound stops that.
        let growth = match all.scope.max_denominator.is_some() || bases.is_finite() {
            true => 0.5,
            false if bases.values().len() <= 2 => 1.0,
            false => 3.0,
        };
        Ok(Self { fixed_bytes: FIXED_BYTES, n, bytes: text.len() as f64 / SAMPLES as f64, growth })
    }

    fn bytes_per_row(&self, n: u32) -> f64 {
        self.fixed_bytes + self.bytes * (f64::from(n) / f64::from(self.n)).powf(self.growth)
    }
}
