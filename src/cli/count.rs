//! `unitfrac count`: prints the number of matches, read from the catalogue or computed. With
//! `--shard` it does one part of the computation, and its JSON is then a file that `verify` can add
//! up with the other parts.

use std::io::Write;

use super::console::Console;
use super::options::{FilterOptions, TextOrJson};
use super::shards::CountResult;
use crate::family::{Advised, Shard};
use crate::render::{COMPUTED, UserCommand, command_line, filter_flags, json_text};
use crate::runtime::Result;
use crate::solve::{Computed, Filter};

/// Count the solutions that match
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac count -k 3 -n 8 --nontrivial
  unitfrac count -k 3 --distinct --under 100
  unitfrac count --compute -k 3 -n 100
  unitfrac count --compute --family all -n 7
  unitfrac count --compute --family all -n 7 --shard 2/8 --format json
  unitfrac count --compute --family 1..184 --distinct --target 5")]
pub(super) struct Args {
    #[command(flatten)]
    options: FilterOptions,

    /// With --compute, do only part I of the work; the M results add up to the count
    #[arg(long, value_name = "I/M", requires = "compute")]
    shard: Option<Shard>,

    /// The output format; `verify` adds up a folder of parts in JSON
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let Self { options, shard, format } = self;
        let (filter, is_computed) = options.filter(console)?;
        console.asked = Some(UserCommand::new("count", &filter));
        if is_computed {
            return compute(&filter, shard, format, console);
        }
        let answer = console.ask(&filter)?;
        let query = command_line("count", &filter_flags(answer.filter()), None);
        let verdict = answer.coverage().to_string();
        let count = answer.count()?.into();
        let result = CountResult::new(&count, query, Shard::WHOLE, verdict)?;
        write_count(&result, format, console)?;
        Ok(console.report_coverage(answer.coverage(), answer.snapshot())?)
    }
}

/// Counts with no catalogue, and prints the result.
fn compute(
    filter: &Filter,
    named_shard: Option<Shard>,
    format: TextOrJson,
    console: &mut Console,
) -> Advised<()> {
    let shard = named_shard.unwrap_or(Shard::WHOLE);
    let (count, is_split) = Computed::new(filter, &console.watch())?.count_of_shard(shard)?;
    let mut flags = filter_flags(filter);
    flags.extend(named_shard.map(|shard| format!("--shard {shard}")));
    let verdict = match shard {
        Shard::WHOLE => COMPUTED.into(),
        _ => CountResult::verdict_of(shard),
    };
    let query = command_line("count --compute", &flags, None);
    write_count(&CountResult::new(&count, query, shard, verdict)?, format, console)?;
    if !is_split {
        console.hint("note: the method for this count cannot be split, so one part does all of it, for each k; the parts still add up")?;
    }
    Ok(())
}

/// Prints the bare count, or as JSON also its command, its shard and whether it is complete.
fn write_count(result: &CountResult, format: TextOrJson, console: &mut Console) -> Result<()> {
    let line = match format {
        TextOrJson::Text => result.count.to_string(),
        TextOrJson::Json => json_text(result)?,
    };
    Ok(writeln!(console.out, "{line}")?)
}
