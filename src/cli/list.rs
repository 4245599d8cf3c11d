//! `unitfrac list`: streams the matches through a [`RecordWriter`], from the catalogue or computed
//! as they are written. Counting them can cost more than listing them, so it is done only where the
//! format needs a total, or where it is cheap and serves a progress bar.

use std::io::{self, IsTerminal};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::console::{Console, check_stdout_accepts};
use super::options::{FilterOptions, one_of};
use crate::family::{Advised, Shard};
use crate::parse::parse_u64;
use crate::render::parquet::ListBounds;
use crate::render::records::{RecordFormat, RecordWriter};
use crate::render::{COMPUTED, ListProvenance, UserCommand, command_line, filter_flags};
use crate::runtime::{Steps, Watch};
use crate::solve::{Computed, Filter, Solutions};
use crate::tree::Records;

/// The most work, in steps of about a nanosecond, to spend on a count just for the progress bar.
const PROGRESS_COUNT_STEPS: Steps = 200e6;

/// Stream the solutions that match: from a catalogue by k, n, largest denominator and id; with --compute in the method's own fixed order
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac list -k 3 --distinct --under 100
  unitfrac list -k 3 -n 6 --contains 18 --limit 5 --format csv
  unitfrac list --compute -k 5 -n 1..12 --ids --shard 1/4 --format jsonl
  unitfrac list --compute --target 4/13 -n 3")]
pub(super) struct Args {
    #[command(flatten)]
    options: FilterOptions,

    #[command(flatten)]
    listing: Listing,
}

#[derive(Clone, Copy, clap::Args)]
struct Listing {
    /// Stop after L solutions
    #[arg(long, value_name = "L", value_parser = parse_u64, allow_negative_numbers = true)]
    limit: Option<u64>,

    /// With --compute, only part I of M disjoint parts
    #[arg(long, value_name = "I/M", requires = "compute")]
    shard: Option<Shard>,

    /// With --compute, give the ids of a new catalogue with this family, target, k, scope and greatest n
    #[arg(long)]
    ids: bool,

    /// Write repeats in full, as 1/4 + 1/4, in text and LaTeX
    #[arg(long)]
    expand: bool,

    /// The output format
    #[arg(long, value_parser = one_of::<RecordFormat>(), default_value = "text")]
    format: RecordFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let Self { options, listing } = self;
        let Listing { limit, format, .. } = listing;
        check_stdout_accepts(format)?;
        let (filter, is_computed) = options.filter(console)?;
        let asked = UserCommand::new("list", &filter).with("--limit", limit);
        let asked = asked.with_choice("--format", format).with_switch("--ids", listing.ids);
        console.asked = Some(asked.with_switch("--expand", listing.expand));
        let is_truncated = match is_computed {
            true => listing.compute(&filter, console)?,
            false => listing.read(&filter, console)?,
        };
        if let Some(limit) = limit.filter(|_| is_truncated) {
            console
                .note(format!("note: the list stops at --limit {limit}; more solutions match"))?;
        }
        Ok(())
    }
}

/// Whether to draw a progress bar. Rows that scroll by on the terminal would tear it apart.
fn shows_progress() -> bool {
    io::stderr().is_terminal() && !io::stdout().is_terminal()
}

impl Listing {
    /// Lists from the catalogue, and says whether the limit cut the list short.
    fn read(self, filter: &Filter, console: &mut Console) -> Advised<bool> {
        let answer = console.ask(filter)?;
        let watch = console.watch();
        let mut writer =
            RecordWriter::for_answer(&mut console.out, &answer, self.format, self.limit)?;
        if shows_progress() {
            // A count may read far more rows than a list with a limit does.
            let is_worth_counting = filter.is_by_levels() && self.limit.is_none();
            let matches =
                if is_worth_counting { Some(answer.count()?) } else { answer.known_count()? };
            writer = writer.reporting(watch, self.expected_rows(matches));
        }
        let is_truncated = writer.expanding(self.expand).write_answer(&answer)?;
        console.report_coverage(answer.coverage(), answer.snapshot())?;
        Ok(is_truncated)
    }

    /// Lists with no catalogue, and says whether the limit cut the list short.
    fn compute(self, filter: &Filter, console: &mut Console) -> Advised<bool> {
        let watch = console.watch();
        let computed = Computed::new(filter, &watch)?;
        let solutions = self.shard.map_or_else(|| computed.solutions(), |s| computed.shard(s))?;
        let heading = self.heading(filter, &solutions);
        let known_total = solutions.total();
        let mut records = Records::new(&computed, solutions, self.ids)?;
        let count_rows = |watch: &Watch| {
            let count = || Computed { watch: watch.clone(), ..computed.clone() }.count();
            known_total.clone().map_or_else(count, Ok).map(|total| self.rows_in_shard(&total))
        };
        let family = computed.filter.asked_family();
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let extent = || {
            let largest_denominator = records.solutions.denominator_bound(&watch)?;
            Ok(ListBounds { family, shard, largest_denominator })
        };
        let count = || Ok(count_rows(&watch)?);
        let Self { format, expand, .. } = self;
        let writer = RecordWriter::new(&mut console.out, format, heading, count, extent, &watch)?;
        let mut writer = writer.expanding(expand);
        // A list that is still searching reports its own progress. Any other needs a total.
        if shows_progress() && !records.solutions.reports_to(&watch) {
            let trial = watch.trial(PROGRESS_COUNT_STEPS, count_rows);
            let rows = trial.ok().and_then(|rows| rows.ok()?.to_u64());
            writer = writer.reporting(watch, self.expected_rows(rows));
        }
        let is_truncated = writer.write_computed(&mut records)?;
        match is_truncated {
            true => writer.finish_at_limit(known_total.map(|total| self.rows_in_shard(&total)))?,
            false => writer.finish()?,
        }
        Ok(is_truncated)
    }

    /// Returns how many of a list's `total` rows fall in `--shard`, or all if there is no shard.
    fn rows_in_shard(self, total: &BigUint) -> BigUint {
        let part = self.shard.unwrap_or(Shard::WHOLE).positions(total);
        part.end - part.start
    }

    /// Returns the progress bar's total: the lesser of `rows` and `--limit`, or 0 with neither.
    fn expected_rows(self, rows: Option<u64>) -> u64 {
        rows.into_iter().chain(self.limit).min().unwrap_or(0)
    }

    /// Describes a computed list: the command that gives it, and whether it is complete.
    fn heading(self, filter: &Filter, solutions: &Solutions) -> ListProvenance {
        let mut flags = filter_flags(filter);
        flags.extend(self.ids.then(|| "--ids".into()));
        flags.extend(self.shard.map(|shard| format!("--shard {shard}")));
        let verdict = match self.shard {
            None => COMPUTED.into(),
            Some(shard) => {
                let total = solutions.total().expect("a shard is cut from a counted list");
                format!("partial: shard {shard} of {total} solutions")
            }
        };
        let query = command_line("list --compute", &flags, None);
        ListProvenance { query, verdict, limit: self.limit, is_plain: filter.is_plain() }
    }
}
