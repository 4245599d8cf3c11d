//! `unitfrac show`: describes one solution, typed or named by id, with its parent and children. A
//! catalogue is optional, and supplies the ids. Outside the default family, 2^a k^b with a ≤ 2, it
//! also supplies the children, so without it a `tree --compute` command is suggested instead.

use super::console::Console;
use super::options::{SolutionOptions, one_of};
use super::tree::DEFAULT_EXTRA_TERMS;
use crate::catalogue::Relatives;
use crate::family::Advised;
use crate::render::solution::{SolutionFormat, write_solution};
use crate::render::{command_line, filter_flags, solution_flags};
use crate::runtime::{MAX_TERMS, Watch};
use crate::solution::Record;
use crate::solve::{Filter, VERDICT_STEPS};
use crate::tree::{ComputedTree, Tree};

/// Show one solution: its array, lcm, parent, children and arithmetical structure
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac show 2 3 6
  unitfrac show '1/2 + 1/4 + 1/6 + 1/12' -k 6 --format latex
  unitfrac show --primes 2,3 2 3 12 24 48 48 --expand
  unitfrac show --target 4/13 4 18 468
  unitfrac show --id 4 --format json")]
pub(super) struct Args {
    #[command(flatten)]
    solution: SolutionOptions,

    /// Write repeats in full, as 1/4 + 1/4
    #[arg(long)]
    expand: bool,

    /// The output format
    #[arg(long, value_parser = one_of::<SolutionFormat>(), default_value = "text")]
    format: SolutionFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let asked = self.solution.asked("show").with_choice("--format", self.format);
        console.asked = Some(asked.with_switch("--expand", self.expand));
        let (record, snapshot) = self.solution.locate(console)?;
        let relatives = Relatives::of(record, snapshot.as_ref(), &console.watch())?;
        write_solution(&mut console.out, &relatives, self.format, self.expand)?;
        let Record { id, solution, .. } = &relatives.record;
        let lacks_children = id.is_none() && solution.equation().tree() == Tree::ByReduction;
        if lacks_children
            && self.format == SolutionFormat::Text
            && let Some(tree) = tree_command(&relatives.record, &console.watch())?
        {
            console.hint(format!("note: `{tree}` searches for its children"))?;
        }
        Ok(())
    }
}

/// Returns a `tree --compute` command for the descendants of `start` a few terms down: all of them,
/// or failing that the distinct ones. `None` if a short trial finds both past the limits.
fn tree_command(start: &Record, watch: &Watch) -> Advised<Option<String>> {
    let all = Filter::new().n([(start.solution.n() + DEFAULT_EXTRA_TERMS).min(MAX_TERMS)]);
    let distinct = start.solution.is_distinct().then(|| all.clone().distinct());
    for filter in [all].into_iter().chain(distinct) {
        if watch.trial(VERDICT_STEPS, |trial| ComputedTree::new(&filter, start, trial).is_ok())? {
            let flags = [filter_flags(&filter), solution_flags(&start.solution)].concat();
            return Ok(Some(command_line("tree --compute", &flags, None)));
        }
    }
    Ok(None)
}
