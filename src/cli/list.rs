use super::advice::Asked;
use super::console::Console;
use super::options::{FilterOptions, parse_u64};
use crate::advice::Advised;
use crate::render::command_line::{command_line, filter_flags};
use crate::render::records::{RecordFormat, RecordWriter};
use crate::render::{COMPUTED, Provenance};
use crate::{Filter, Shard, Solutions};

/// Stream the solutions that match, by k, n, largest denominator and id
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac list -k 3 --distinct --under 100
  unitfrac list -k 3 -n 6 --contains 18 --limit 5 --format csv
  unitfrac list --compute -k 5 -n 12 --shard 1/4 --format jsonl")]
pub(super) struct Args {
    #[command(flatten)]
    options: FilterOptions,

    /// Stop after L solutions
    #[arg(long, value_name = "L", value_parser = parse_u64, allow_negative_numbers = true)]
    limit: Option<u64>,

    /// With --compute, only part I of M disjoint parts
    #[arg(long, value_name = "I/M", requires = "compute")]
    shard: Option<Shard>,

    /// Write repeats in full, as 1/4 + 1/4, in text and LaTeX
    #[arg(long)]
    expand: bool,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: RecordFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let Self { options, limit, shard, expand, format } = self;
        let is_computed = options.compute;
        let filter = options.filter(console)?;
        console.asked =
            Some(Asked::new("list", &filter).with("--limit", limit).choosing("--format", format));
        let is_cut = if is_computed {
            list_computed(&filter, limit, shard, format, expand, console)?
        } else {
            let answer = console.ask(&filter)?;
            let is_cut = RecordWriter::for_answer(&mut console.out, &answer, format, limit)?
                .expanding(expand)
                .write_answer(&answer, limit)?;
            console.report(answer.coverage())?;
            is_cut
        };
        if let Some(limit) = limit.filter(|_| is_cut) {
            console
                .note(format!("note: the list stops at --limit {limit}; more solutions match"))?;
        }
        Ok(())
    }
}

/// Says whether `limit` cut the list short.
fn list_computed(
    filter: &Filter,
    limit: Option<u64>,
    shard: Option<Shard>,
    format: RecordFormat,
    expand: bool,
    console: &mut Console,
) -> Advised<bool> {
    let mut solutions = match shard {
        Some(shard) => Solutions::shard_watched(filter, shard, &console.watch())?,
        None => Solutions::watched(filter, &console.watch())?,
    };
    let mut writer = RecordWriter::new(&mut console.out, format, || {
        let query = command_line("list --compute", &filter_flags(filter), None);
        let total = crate::count(filter)?;
        Ok(match shard {
            None => Provenance::of_list(query, total, limit, COMPUTED.into()),
            Some(shard) => {
                let (part, verdict) = (
                    shard.positions(&total),
                    format!("partial: shard {shard} of {total} solutions"),
                );
                Provenance::of_list(
                    format!("{query} --shard {shard}"),
                    part.end - part.start,
                    limit,
                    verdict,
                )
            }
        })
    })?
    .expanding(expand);
    writer.write_walk(&mut solutions, limit.unwrap_or(u64::MAX))?;
    writer.finish()?;
    Ok(solutions.advance().is_some())
}
