use super::console::Console;
use super::options::{FilterOptions, parse_u64};
use crate::catalogue::command_line;
use crate::render::records::{RecordFormat, RecordWriter, write_answer};
use crate::render::{COMPUTED, Provenance};
use crate::{Filter, Result, Shard, Solutions};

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

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: RecordFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<()> {
        let Self { options, limit, shard, format } = self;
        let is_cut = if options.compute {
            list_computed(&options.filter(), limit, shard, format, console)?
        } else {
            let answer = console.ask(&options.filter())?;
            let is_cut = write_answer(&mut console.out, &answer, format, limit)?;
            console.report(answer.coverage(), "list")?;
            is_cut
        };
        match limit.filter(|_| is_cut) {
            Some(limit) => console
                .note(format!("note: the list stops at --limit {limit}; more solutions match")),
            None => Ok(()),
        }
    }
}

/// Says whether `limit` cut the list short.
fn list_computed(
    filter: &Filter,
    limit: Option<u64>,
    shard: Option<Shard>,
    format: RecordFormat,
    console: &mut Console,
) -> Result<bool> {
    let mut solutions =
        shard.map_or_else(|| Solutions::new(filter), |shard| Solutions::shard(filter, shard))?;
    let mut writer = RecordWriter::new(&mut console.out, format, || {
        let query = command_line("list --compute", &filter.flags(), None);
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
    })?;
    writer.write_walk(&mut solutions, limit.unwrap_or(u64::MAX))?;
    writer.finish()?;
    Ok(solutions.advance().is_some())
}
