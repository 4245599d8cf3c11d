use std::io::Write;

use super::console::Console;
use super::options::FilterOptions;
use crate::Result;

/// Count the solutions that match
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac count -k 3 -n 8 --nontrivial
  unitfrac count -k 3 --distinct --under 100
  unitfrac count --compute -k 3 -n 100")]
pub(super) struct Args {
    #[command(flatten)]
    options: FilterOptions,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<()> {
        if self.options.compute {
            return Ok(writeln!(console.out, "{}", crate::count(&self.options.filter())?)?);
        }
        let answer = console.ask(&self.options.filter())?;
        writeln!(console.out, "{}", answer.count()?)?;
        console.report(answer.coverage(), "count")
    }
}
