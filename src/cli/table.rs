//! `unitfrac table`: prints a count, or an extreme of the largest denominator, for each number of
//! terms, n, and base, k. The values are read from the catalogue or computed. `render::counts` lays
//! them out with their provenance: the command that gives them, and whether they are complete.

use super::console::Console;
use super::options::{FilterOptions, one_of};
use crate::catalogue::Answer;
use crate::family::Advised;
use crate::render::counts::{TableFormat, bfile_objection, separate_caption, write_table};
use crate::render::{COMPUTED, Provenance, UserCommand, command_line, filter_flags};
use crate::solve::{Computed, Statistic};

/// Tabulate counts by n (rows) and k (columns)
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac table --nontrivial
  unitfrac table -k 3..9 --distinct --nontrivial --format latex
  unitfrac table --compute -k 3 -n 1..50 --format bfile
  unitfrac table --compute --primes 3,5,7 --distinct -n ..15 --of least")]
pub(super) struct Args {
    #[command(flatten)]
    options: FilterOptions,

    /// For each k and n: the number of matches, or the least or the greatest value of their largest denominator
    #[arg(long, value_parser = one_of::<Statistic>(), default_value = "count")]
    of: Statistic,

    /// The output format
    #[arg(long, value_parser = one_of::<TableFormat>(), default_value = "text")]
    format: TableFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let (filter, is_computed) = self.options.filter(console)?;
        let asked = UserCommand::new("table", &filter).with_choice("--of", self.of);
        let flags = [filter_flags(&filter), asked.options.clone()].concat();
        console.asked = Some(asked.with_choice("--format", self.format));
        let answer = (!is_computed).then(|| console.ask(&filter)).transpose()?;
        let (command, table, verdict) = match &answer {
            Some(answer) => ("table", answer.table_of(self.of)?, answer.coverage().to_string()),
            None => {
                let table = Computed::new(&filter, &console.watch())?.table(self.of)?;
                ("table --compute", table, COMPUTED.into())
            }
        };
        let query = command_line(command, &flags, None);
        let provenance = Provenance { query, count: table.total().to_string(), verdict };
        let answered_filter = answer.as_ref().map_or(&filter, Answer::filter);
        if let Some(caption) = separate_caption(&table, answered_filter)
            && self.format == TableFormat::Text
        {
            console.hint(caption)?;
        }
        write_table(&mut console.out, &table, answered_filter, self.format, &provenance)?;
        let objection = (self.format == TableFormat::Bfile).then(|| bfile_objection(&table));
        if let Some(why) = objection.flatten() {
            console.note(format!("note: {why}"))?;
        }
        let Some(answer) = answer else { return Ok(()) };
        Ok(console.report_coverage(answer.coverage(), answer.snapshot())?)
    }
}
