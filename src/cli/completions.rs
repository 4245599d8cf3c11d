//! `unitfrac completions`: prints a shell's completion script, generated from clap's definitions.

use std::io::Write;

use clap_complete::Shell;

use super::console::Console;
use crate::family::Advised;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac completions bash
  unitfrac completions zsh")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub fn run(self, mut commands: clap::Command, console: &mut Console) -> Advised<()> {
        // clap_complete panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut commands, "unitfrac", &mut script);
        Ok(console.out.write_all(&script)?)
    }
}
