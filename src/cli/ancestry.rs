//! `unitfrac ancestry`: lists the solutions on the path from the root of the tree to a given one.
//! If the catalogue has the solution, the chain is read from it, with ids. Otherwise it is computed
//! and streamed, by undoing moves: the replacements of terms that lead from parent to child.

use num_bigint::BigUint;

use super::console::{Console, check_stdout_accepts};
use super::options::{SolutionOptions, one_of};
use crate::family::{Advised, Shard};
use crate::render::parquet::ListBounds;
use crate::render::records::{RecordFormat, RecordWriter};
use crate::render::{ListProvenance, command_line, solution_flags};
use crate::runtime::Result;
use crate::solution::{Descent, Record};

/// List the chain of moves from the root to a solution
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac ancestry 2 3 9 18
  unitfrac ancestry --id 12 --format jsonl")]
pub(super) struct Args {
    #[command(flatten)]
    solution: SolutionOptions,

    /// Write repeats in full, as 1/4 + 1/4, in text and LaTeX
    #[arg(long)]
    expand: bool,

    /// The output format
    #[arg(long, value_parser = one_of::<RecordFormat>(), default_value = "text")]
    format: RecordFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let SolutionOptions { family, k, .. } = &self.solution;
        family
            .equation_or(console.catalogue_equation(), k.is_some())
            .check_has_tree("`ancestry`")?;
        check_stdout_accepts(self.format)?;
        let asked = self.solution.asked("ancestry").with_choice("--format", self.format);
        console.asked = Some(asked.with_switch("--expand", self.expand));
        let (record, snapshot) = self.solution.locate(console)?;
        let stored = snapshot.zip(record.id).map(|(file, id)| file.ancestry(id)).transpose()?;
        let query = command_line("ancestry", &solution_flags(&record.solution), None);
        let verdict = "complete: the whole chain from the root".into();
        let heading = ListProvenance { query, verdict, limit: None, is_plain: false };
        let family = record.solution.family();
        let watch = console.watch();
        let computed_chain = || Descent::new(&record.solution, &watch).ancestry();
        // The writer calls `count` and `extent` only for the formats that need them.
        let count = || Ok(stored.as_ref().map_or(record.depth as usize + 1, Vec::len).into());
        let extent = || {
            let larger = |most: BigUint, step: Result<Record>| {
                step.map(|step| most.max(step.solution.max_denominator()))
            };
            let largest_denominator = computed_chain()?.try_fold(BigUint::ZERO, larger)?;
            Ok(ListBounds { family, shard: Shard::WHOLE, largest_denominator })
        };
        let writer =
            RecordWriter::new(&mut console.out, self.format, heading, count, extent, &watch)?;
        let mut writer = writer.showing_moves().expanding(self.expand);
        match stored {
            Some(chain) => chain.iter().try_for_each(|step| writer.write(step))?,
            None => computed_chain()?.try_for_each(|step| writer.write(&step?))?,
        }
        Ok(writer.finish()?)
    }
}
