//! `unitfrac show`: describes one solution, typed or named by id, with its parent and children. A
//! catalogue is optional, and supplies the ids. In the default family, 2^a k^b with a ≤ 2, the
//! children are computed. In any other product of powers (`Tree::ByReduction`) that takes a search,
//! so they are read from the catalogue. If it lacks the solution, `tree --compute` is suggested.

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
        // Record the user's command, so that an error can suggest a variant of it.
        let asked = self.solution.asked("show").with_choice("--format", self.format);
        console.asked = Some(asked.with_switch("--expand", self.expand));
        let (record, snapshot) = self.solution.locate(console)?;
        let relatives = Relatives::of(record, snapshot.as_ref(), &console.watch())?;
        write_solution(&mut console.out, &relatives, self.format, self.expand)?;
        let Record { id, solution, .. } = &relatives.record;
        let children_need_search = id.is_none() && solution.equation().tree() == Tree::ByReduction;
        if children_need_search
            && self.format == SolutionFormat::Text
            && let Some(command) = tree_command(&relatives.record, &console.watch())?
        {
            console.hint(format!("note: `{command}` searches for its children"))?;
        }
        Ok(())
    }
}

/// Returns a `tree --compute` command for the descendants of `start` with a few more terms: all of
/// them, or failing that the distinct ones. Each tree is first set up in a *trial*, which gives up
/// after `VERDICT_STEPS` steps (a fraction of a second). `None` if each is refused or too slow.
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
