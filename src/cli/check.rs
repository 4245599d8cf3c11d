use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use super::console::Console;
use super::options::{FamilyOptions, one_k};
use super::status::Status;
use crate::Error;
use crate::advice::Advised;
use crate::input::{Entry, Interpreter, Lines};
use crate::notation::Reading;
use crate::notation::parse_k_candidate;
use crate::render::solution::kind;
use crate::text::{counted, excerpt, grouped, joined, printable_line};

/// Check typed solutions, one a line
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo '1/2 + 1/3 + 1/6' | unitfrac check
  unitfrac list -k 3 -n 4 --format csv | unitfrac check -k 3")]
pub(super) struct Args {
    /// A text file, a CSV file or one of our exports [default: stdin]
    file: Option<PathBuf>,

    #[command(flatten)]
    family: FamilyOptions,

    /// The value of k [default: each line's own]
    #[arg(short, value_parser = parse_k_candidate, allow_negative_numbers = true)]
    k: Option<u32>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<Status> {
        let mut lines = self.open()?;
        let family = self.family.meant(console, false);
        let mut interpreter = Interpreter::new(family, one_k(&family, self.k)?);
        let (mut checked, mut failed, mut skipped) = (0u64, 0u64, 0u64);
        let (mut status, mut has_told_encoding) = (Status::Done, false);
        while let Some(line) = lines.read()? {
            let number = line.number;
            if line.is_legacy && !std::mem::replace(&mut has_told_encoding, true) {
                console.note(format!(
                    "note: line {number} is not UTF-8, so it is read as Windows-1252"
                ))?;
            }
            let reading = match interpreter.read(&line.text) {
                Entry::Nothing => continue,
                Entry::Heading => {
                    skipped += 1;
                    console.note(format!(
                        "note: line {number} is skipped as a title or header: {}",
                        excerpt(line.text.trim())
                    ))?;
                    continue;
                }
                Entry::Solution(reading) => reading,
            };
            checked += 1;
            match reading {
                Ok(reading) => writeln!(console.out, "line {number}: ok: {}", describe(&reading))?,
                Err(error) => {
                    failed += 1;
                    status = status.max(if matches!(error, Error::Limit(_)) {
                        Status::Refused
                    } else {
                        Status::No
                    });
                    writeln!(
                        console.out,
                        "line {number}: refused: {}",
                        printable_line(&error.to_string())
                    )?;
                }
            }
        }
        match checked {
            0 => console.note("note: the input holds no solution to check")?,
            _ => console.hint(format!(
                "{} checked, {} refused",
                counted(checked, "line"),
                grouped(failed)
            ))?,
        }
        if checked == 0 && skipped > 0 && !interpreter.has_header() {
            return Err(Error::NotASolution(
                "no line reads as a solution; write one as in 2 3 6".into(),
            )
            .into());
        }
        Ok(status)
    }

    fn open(&self) -> io::Result<Lines<'static>> {
        let Some(path) = self.file.as_ref().filter(|path| path.as_os_str() != "-") else {
            return Lines::new(io::stdin().lock());
        };
        let name = |error: io::Error| {
            io::Error::new(
                error.kind(),
                format!(
                    "cannot read the file {}: {error}; for one typed solution, use `unitfrac show`",
                    path.display()
                ),
            )
        };
        File::open(path).and_then(Lines::new).map_err(name)
    }
}

fn describe(Reading { solution, ks }: &Reading) -> String {
    let ks = if ks.is_empty() { "any k".to_owned() } else { format!("k = {}", joined(ks, " or ")) };
    format!("{solution} ({ks}, n = {}, {})", solution.n(), kind(solution))
}
