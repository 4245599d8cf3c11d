use super::console::Console;
use super::options::SolutionOptions;
use crate::advice::Advised;
use crate::catalogue::Relatives;
use crate::render::command_line::{command_line, solution_flags};
use crate::render::solution::{SolutionFormat, write_solution};
use crate::render::{COMPUTED, Provenance};

/// Show one solution: its array, parent, children and arithmetical structure
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac show 2 3 6
  unitfrac show '1/2 + 1/4 + 1/6 + 1/12' -k 6 --format latex
  unitfrac show --id 4 --format json")]
pub(super) struct Args {
    #[command(flatten)]
    solution: SolutionOptions,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: SolutionFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        console.asked = Some(self.solution.asked("show").choosing("--format", self.format));
        let (record, snapshot) = self.solution.locate(console)?;
        let query = command_line("show", &solution_flags(&record.solution), None);
        let provenance = Provenance { query, count: "1".into(), verdict: COMPUTED.into() };
        let relatives = Relatives::of(record, snapshot.as_ref())?;
        Ok(write_solution(&mut console.out, &relatives, self.format, &provenance)?)
    }
}
