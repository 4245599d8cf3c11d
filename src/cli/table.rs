use super::advice::Asked;
use super::console::Console;
use super::options::FilterOptions;
use crate::advice::Advised;
use crate::question::counts::table_watched;
use crate::render::command_line::{command_line, filter_flags};
use crate::render::counts::{TableFormat, write_table};
use crate::render::{COMPUTED, Provenance};

/// Tabulate counts by n (rows) and k (columns)
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac table --nontrivial
  unitfrac table -k 3..9 --distinct --nontrivial --format latex
  unitfrac table --compute -k 3 -n 1..50 --format bfile")]
pub(super) struct Args {
    #[command(flatten)]
    options: FilterOptions,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let is_computed = self.options.compute;
        let filter = self.options.filter(console)?;
        console.asked = Some(Asked::new("table", &filter).choosing("--format", self.format));
        let answer = (!is_computed).then(|| console.ask(&filter)).transpose()?;
        let (command, table, verdict) = match &answer {
            Some(answer) => ("table", answer.table()?, answer.coverage().to_string()),
            None => ("table --compute", table_watched(&filter, &console.watch())?, COMPUTED.into()),
        };
        let query = command_line(command, &filter_flags(&filter), None);
        let provenance = Provenance { query, count: table.total().to_string(), verdict };
        write_table(&mut console.out, &table, self.format, &provenance)?;
        Ok(answer.map_or(Ok(()), |answer| console.report(answer.coverage()))?)
    }
}
