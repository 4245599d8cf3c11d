//! `unitfrac build`: turns the flags into a [`Build`] and runs it, with a progress bar and a clean
//! stop on Ctrl-C, or with `--dry-run` only estimates it. A build adds whole levels (the solutions
//! with one base k and one number of terms n), so running the same command again resumes it.

use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::console::Console;
use super::interrupt;
use super::options::{FamilyOptions, ScopeOptions};
use super::status::Status;
use crate::catalogue::{Build, BuildSummary, Wanted, estimate_build, run_build};
use crate::family::{Advised, Refusal};
use crate::parse::{KList, parse_max_n, parse_threads};
use crate::render::{UserCommand, command_line, filter_flags};
use crate::runtime::{Error, Result, byte_size, counted, grouped, printable_line};
use crate::solve::Filter;

/// Create, extend or resume a catalogue
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac build
  unitfrac build -k 3 -n 17 --dry-run
  unitfrac build -k 3 --distinct --under 1e6 --db distinct.sqlite
  unitfrac build --family all -n 6 --db all.sqlite")]
pub(super) struct Args {
    #[command(flatten)]
    family: FamilyOptions,

    /// The values of k, such as 3, 3,5,7 or 3..19 [default: 3..19]
    #[arg(short, value_name = "LIST", value_parser = KList::parse, allow_negative_numbers = true)]
    k: Vec<KList>,

    /// Build every level up to N terms [default: 14, or with a bound the last n with a match]
    #[arg(short = 'n', long, value_name = "N", value_parser = parse_max_n, allow_negative_numbers = true)]
    max_n: Option<u32>,

    #[command(flatten)]
    scope: ScopeOptions,

    /// The threads that generate rows [default: one for each core]
    #[arg(long, value_name = "T", value_parser = parse_threads)]
    threads: Option<NonZeroUsize>,

    /// Print the rows and size that the build would add, and write nothing
    #[arg(long)]
    dry_run: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<Status> {
        let names_k = !self.k.is_empty();
        let fallback = Wanted::unnamed_equation(console.catalogue_equation(), names_k);
        let equation = self.family.equation_or(fallback, names_k);
        console.close();
        let ks = KList::from_iter(self.k).in_family(&equation.family)?;
        let filter = self.family.applied_to(self.scope.filter()).k(ks);
        // With the equation spelled out, a suggested command means the same for another file.
        let asked = filter.clone().with_equation(equation).n(self.max_n);
        console.asked = Some(UserCommand::new("build", &asked));
        let build = Build { wanted: Wanted { filter, max_n: self.max_n }, threads: self.threads };
        if self.dry_run {
            return print_estimate(&build, console).map(|()| Status::Done);
        }
        let resume = command_line("build", &filter_flags(&asked), Some(&console.path));
        let farewell = format!("interrupted: finished levels are kept; to resume, run `{resume}`");
        let watch = interrupt::stop_on_signal(console.watch(), farewell.clone())?;
        let bar = watch.reporting(console.rows_bar());
        let started = Instant::now();
        let outcome = run_build(&build, &console.path, &watch, |done| {
            bar.relay(done, |_| ControlFlow::Continue(()))
        });
        drop((watch, bar)); // Clears the progress bars before anything is printed.
        if let Err(Refusal { error: Error::Interrupted, .. }) = outcome {
            return Ok(console.note(farewell).map(|()| Status::Interrupted)?);
        }
        print_summary(outcome?, started.elapsed(), &build, console)?;
        Ok(Status::Done)
    }
}

/// Prints what the build would add. A linking ancestor is a row that was not asked for, but is
/// stored because it connects a solution to the root.
fn print_estimate(build: &Build, console: &mut Console) -> Advised<()> {
    let estimate = estimate_build(build, &console.path, &console.watch())?;
    let linking = &estimate.rows - &estimate.solutions;
    let mut rows = counted(&estimate.rows, "row");
    if linking != BigUint::ZERO {
        let solutions = counted(&estimate.solutions, "solution");
        rows += &format!(" ({solutions} and {})", counted(linking, "linking ancestor"));
    }
    let levels = counted(estimate.levels, "level");
    let (size, free) = (byte_size(estimate.bytes), byte_size(estimate.free_bytes as f64));
    writeln!(console.out, "would add {rows} in {levels}, about {size}; {free} is free")?;
    if let Err(refusal) = estimate.check_fits() {
        console.note(format!("note: the build would be refused: {}", console.explain(&refusal)))?;
    }
    Ok(())
}

/// Prints what the build added, what the file now holds, and two commands to try next.
fn print_summary(
    summary: BuildSummary,
    time: Duration,
    build: &Build,
    console: &mut Console,
) -> Result<()> {
    let snapshot = console.snapshot()?;
    let contents = &snapshot.contents;
    match summary.levels_added {
        0 => writeln!(console.out, "nothing to add")?,
        levels => {
            let (rows, levels) = (counted(summary.rows_added, "row"), counted(levels, "level"));
            writeln!(console.out, "added {rows} in {levels} in {:.1} s", time.as_secs_f64())?;
        }
    }
    let path = printable_line(&console.path.to_string_lossy()).into_owned();
    let (size, total) = (byte_size(snapshot.file_size()? as f64), grouped(contents.solutions()));
    writeln!(console.out, "{path} ({size}) holds {}: {total} in all", contents.summary())?;
    let scoped = Filter::within(contents.scope.clone()).k(build.wanted.filter.ks.clone());
    let scoped = if contents.equation().is_plain() { scoped } else { scoped.nontrivial() };
    let table = console.command("table", &filter_flags(&scoped));
    let serve = console.command("serve", &[]);
    console.hint(format!("try next:\n  {table}\n  {serve}"))
}
