//! `unitfrac index`: adds or drops a catalogue's optional index, which stores the contents of the
//! SQL views `terms` and `equations`. The work is done by [`Catalogue`]. This file reports the
//! sizes, and lets Ctrl-C stop either change cleanly.

use std::io::Write;
use std::time::Instant;

use super::console::Console;
use super::interrupt;
use super::options::FileArgument;
use super::status::Status;
use crate::catalogue::Catalogue;
use crate::family::Advised;
use crate::runtime::{Error, Result, byte_size, printable_line};

/// Make SQL on the views terms and equations quick, and the file larger
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac index --dry-run
  unitfrac index
  unitfrac index --drop")]
pub(super) struct Args {
    #[command(flatten)]
    pub file: FileArgument,

    /// Remove the index and make the file small again, as for sending it
    #[arg(long)]
    drop: bool,

    /// Print the size that the index would add, and write nothing
    #[arg(long, conflicts_with = "drop")]
    dry_run: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<Status> {
        self.file.select_in(console)?;
        let catalogue = Catalogue::open(&console.path)?;
        let started = Instant::now();
        let seconds = || started.elapsed().as_secs_f64();
        let drop_command = console.command("index", &["--drop".into()]);
        let outcome = if self.drop {
            let farewell = format!("interrupted: nothing is lost; to finish, run `{drop_command}`");
            let watch = interrupt::stop_on_signal(console.watch(), farewell.clone())?;
            match watch.run(|| catalogue.drop_index()) {
                Err(Error::Interrupted) => {
                    return Ok(console.note(farewell).map(|()| Status::Interrupted)?);
                }
                dropped => if dropped? { "dropped the index" } else { "nothing to drop" }.into(),
            }
        } else if catalogue.is_indexed()? {
            "nothing to add: the file has its index".to_owned()
        } else {
            let verb = if self.dry_run { "would add" } else { "adding" };
            let added = byte_size(catalogue.estimate_index()?);
            let size = file_size_text(&catalogue)?;
            writeln!(console.out, "{verb} an index of about {added} to a file of {size}")?;
            console.out.flush()?;
            if self.dry_run {
                return Ok(Status::Done);
            }
            let farewell = "interrupted: no index was added";
            let watch = console.watch().reporting(console.rows_bar());
            match interrupt::stop_on_signal(watch, farewell.into())?.run(|| catalogue.add_index()) {
                Err(Error::Interrupted) => {
                    return Ok(console.note(farewell).map(|()| Status::Interrupted)?);
                }
                added => added.map(|_| format!("indexed in {:.1} s", seconds()))?,
            }
        };
        let (path, size) = (console.path.to_string_lossy(), file_size_text(&catalogue)?);
        writeln!(console.out, "{outcome}; {} is {size}", printable_line(&path))?;
        if !self.drop {
            console.hint(format!("before you send it, `{drop_command}` makes it small again"))?;
        }
        Ok(Status::Done)
    }
}

fn file_size_text(catalogue: &Catalogue) -> Result<String> {
    Ok(byte_size(catalogue.snapshot()?.file_size()? as f64))
}
