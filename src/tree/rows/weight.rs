//! Estimates the bytes that a row takes in a catalogue, indexes included, so that a build can tell
//! the size of a file before it starts.
//!
//! The family 2^a k^b has a fitted formula. In any other, a sample of one *level* (the solutions
//! with n terms) is encoded and measured, and is scaled to the other levels by a fitted power of n.

use num_traits::{ToPrimitive, Zero};

use crate::family::Advised;
use crate::methods::constraints::Region;
use crate::runtime::Watch;
use crate::solution::Solution;
use crate::solution::array_json::SolutionCodec;
use crate::solve::{Question, Sampler};
use crate::tree::kind::Tree;
use crate::tree::levels::{ByLevel, LevelSize};

/// The bytes of a row besides its JSON. A plain row (one with no tree) has no parent to index.
const FIXED_BYTES: f64 = 70.0;
const FIXED_PLAIN_BYTES: f64 = 54.0;

/// The most rows up to and including the sampled level. So few are quick to put in order.
const MOST_SAMPLED_ROWS: f64 = 50_000.0;

/// Replaces [`MOST_SAMPLED_ROWS`] for plain solutions with finitely many denominators. Those make a
/// decision diagram, which is quick to sample however many solutions it has.
const MOST_DIAGRAM_ROWS: f64 = 1e10;

const SAMPLES: u64 = 64;

impl Tree {
    /// The [sizes of the levels](Self::level_sizes), each with the estimated bytes of one row.
    pub fn weighed_levels(
        self,
        question: &Question,
        max_n: u32,
        watch: &Watch,
    ) -> Advised<ByLevel<(LevelSize, f64)>> {
        let sizes = self.level_sizes(question, max_n, watch)?;
        if self == Self::ByMoves {
            let region = question.region();
            let weigh = move |size: LevelSize| (size.clone(), fitted_bytes(region, size.n));
            return Ok(Box::new(sizes.map(weigh)));
        }
        let sizes = Vec::from_iter(sizes);
        let model = match self {
            Self::Plain => SizeModel::of_plain(question, &sizes, watch)?,
            _ => SizeModel::of_arrays(question, &sizes, watch)?,
        };
        Ok(Box::new(sizes.into_iter().map(move |size| (size.clone(), model.bytes_per_row(size.n)))))
    }
}

/// The bytes of a row with `n` terms in the family 2^a k^b: a fixed part with the indexes, and 8
/// for each row of its array of multiplicities. Fitted to built files, within about a tenth.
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

/// The size of a row as a function of n, from a sample of one level.
struct SizeModel {
    fixed_bytes: f64,
    /// The sampled level, whose JSON has `bytes` bytes on average.
    n: u32,
    bytes: f64,
    /// The power of n with which the JSON grows. Each value is fitted to built files.
    growth: f64,
}

impl SizeModel {
    /// Measures a random sample of plain solutions, which are stored as JSON objects.
    fn of_plain(question: &Question, sizes: &[LevelSize], watch: &Watch) -> Advised<Self> {
        let (most_rows, growth) =
            if question.is_finite() { (MOST_DIAGRAM_ROWS, 0.8) } else { (MOST_SAMPLED_ROWS, 1.5) };
        let has_rows = |size: &&LevelSize| !size.rows.is_zero();
        let Some(&LevelSize { n, .. }) =
            fullest_level(sizes, most_rows).filter(has_rows).or(sizes.iter().find(has_rows))
        else {
            return Ok(Self { fixed_bytes: FIXED_PLAIN_BYTES, n: 1, bytes: 0.0, growth });
        };
        let (mut codec, mut text) = (SolutionCodec::default(), Vec::new());
        let mut samples =
            Sampler::of(&[question.with_ns(&[n]).in_any_order()], 0, watch)?.take(SAMPLES as usize);
        samples.try_for_each(|solution| codec.push(&mut text, &solution))?;
        let bytes = text.len() as f64 / SAMPLES as f64;
        Ok(Self { fixed_bytes: FIXED_PLAIN_BYTES, n, bytes, growth })
    }

    /// Measures evenly spaced solutions of a tree by reduction, which are stored as arrays.
    fn of_arrays(question: &Question, sizes: &[LevelSize], watch: &Watch) -> Advised<Self> {
        let n = fullest_level(sizes, MOST_SAMPLED_ROWS).map_or(1, |size| size.n);
        let (bases, levels) = (question.bases(), question.lexicographic(n, watch)?);
        let (mut codec, mut text) = (SolutionCodec::default(), Vec::new());
        for sample in 0..SAMPLES {
            let rank = levels.count(n) * sample / SAMPLES;
            if let Some(terms) = levels.stream_from(n, rank).advance() {
                codec.push(&mut text, &Solution::of_terms(*bases, terms.to_vec()))?;
            }
        }
        // A third base widens the arrays quickly, and a bound stops that.
        let growth = match question.scope.max_denominator.is_some() || bases.is_finite() {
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

/// The level with most rows, among the first levels that together have at most `most_rows`.
fn fullest_level(sizes: &[LevelSize], most_rows: f64) -> Option<&LevelSize> {
    let mut rows = 0.0;
    let first_levels = sizes.iter().take_while(|size| {
        rows += size.rows.to_f64().unwrap_or(f64::INFINITY);
        rows <= most_rows
    });
    first_levels.max_by_key(|size| &size.rows)
}
