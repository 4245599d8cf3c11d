//! `unitfrac check`: prints a line for each solution in a file or on stdin, then a summary.
//! `crate::check` detects the format and checks the solutions. This file reports each [`Entry`]
//! that it finds, and decides the exit code.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use super::console::Console;
use super::options::{FamilyOptions, one_k};
use super::status::Status;
use crate::check::{Entry, Lines, read_file};
use crate::family::{Advised, Refusal, Remedy};
use crate::parse::{Reading, parse_k_candidate};
use crate::render::solution::kind;
use crate::runtime::{Error, Result, grouped, joined, printable_line};

/// Check the solutions in a file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo '1/2 + 1/3 + 1/6' | unitfrac check
  unitfrac list -k 3 -n 4 --format csv | unitfrac check -k 3")]
pub(super) struct Args {
    /// A solution a line, a table, JSON, a list from an algebra system, or one of our exports [default: stdin]
    file: Option<PathBuf>,

    #[command(flatten)]
    family: FamilyOptions,

    /// The value of k [default: each solution's own]
    #[arg(short, value_parser = parse_k_candidate, allow_negative_numbers = true)]
    k: Option<u32>,

    /// For scripts: pass over nothing but blank lines, # comments and one header, and fail if there is no solution
    #[arg(long)]
    strict: bool,
}

impl Args {
    pub fn run(mut self, console: &mut Console) -> Advised<Status> {
        let lines = self.open()?;
        let equation = self.family.equation_without_file(console, self.k.is_some())?;
        let shows_k = equation.family.has_letter_k();
        let mut findings = Findings { shows_k, ..Findings::default() };
        read_file(lines, equation, one_k(&equation.family, self.k)?, self.strict, &mut |entry| {
            findings.add(entry, console)
        })?;
        findings.finish(self.strict, console)
    }

    /// Opens the named file, or stdin if there is none or it is `-`.
    fn open(&self) -> io::Result<Lines<'static>> {
        let Some(path) = self.file.as_ref().filter(|path| path.as_os_str() != "-") else {
            return Lines::new(io::stdin().lock());
        };
        let with_path = |error: io::Error| {
            let cause = format!("cannot read the file {}: {error}", path.display());
            let why = format!("{cause}; for one typed solution, use `unitfrac show`");
            io::Error::new(error.kind(), why)
        };
        File::open(path).and_then(Lines::new).map_err(with_path)
    }
}

/// Running totals of the entries read so far.
#[derive(Default)]
struct Findings {
    /// Whether to print each solution's last base, k, which is so if the family leaves it open.
    shows_k: bool,
    ok: u64,
    refused: u64,
    /// Titles, headers and comments.
    passed_over: u64,
    /// Text that was skipped though it may hold a solution, or under `--strict`.
    not_checked: u64,
    has_title: bool,
    has_skipped_a_number: bool,
    /// Whether a table or a list was recognised, even an empty one.
    has_collection: bool,
    /// Whether a refused solution came with the advice to use another family.
    has_other_family: bool,
}

impl Findings {
    /// Counts and prints one entry, and raises the exit code if it is a failure.
    fn add(&mut self, entry: Entry, console: &mut Console) -> Result<()> {
        match entry {
            Entry::Solution { line, reading: Ok(reading) } => {
                self.ok += 1;
                writeln!(console.out, "line {line}: ok: {}", describe(&reading, self.shows_k))?;
            }
            Entry::Solution { line, reading: Err(Refusal { error, remedies }) } => {
                self.refused += 1;
                self.has_other_family |= matches!(remedies[..], [Remedy::UseFamily(_), ..]);
                let status =
                    if matches!(error, Error::Limit(_)) { Status::Refused } else { Status::No };
                console.status_so_far = console.status_so_far.max(status);
                let why = error.to_string();
                writeln!(console.out, "line {line}: refused: {}", printable_line(&why))?;
            }
            Entry::NotChecked { line, why } => {
                self.not_checked += 1;
                console.status_so_far = console.status_so_far.max(Status::No);
                writeln!(console.out, "line {line}: not checked: {}", printable_line(&why))?;
            }
            Entry::PassedOver { note, has_number } => {
                self.passed_over += 1;
                self.has_title |= note.is_some();
                self.has_skipped_a_number |= has_number;
                note.map_or(Ok(()), |note| self.add(Entry::Note(note), console))?;
            }
            Entry::Collection => self.has_collection = true,
            Entry::Note(note) => console.note(format!("note: {}", printable_line(&note)))?,
        }
        Ok(())
    }

    /// Prints the summary and returns the exit code. Input with no solution may be an error.
    fn finish(self, is_strict: bool, console: &mut Console) -> Advised<Status> {
        let read = self.ok + self.refused;
        if read == 0 {
            console.note("note: the input holds no solution to check")?;
        }
        if self.has_other_family {
            console.hint("note: to check in another family, name it with --family or --primes")?;
        }
        let [read_text, ok, refused, passed_over] =
            [read, self.ok, self.refused, self.passed_over].map(grouped);
        let mut summary =
            format!("{read_text} read, {ok} ok, {refused} refused, {passed_over} passed over");
        if self.not_checked > 0 {
            summary += &format!(", {} not checked", grouped(self.not_checked));
        }
        console.hint(summary)?;
        // An empty table is fine. A skipped number, or a title over nothing, suggests a misreading.
        let seems_misread = self.has_skipped_a_number || (self.has_title && !self.has_collection);
        if read == 0 && (is_strict || seems_misread) {
            let why = "no line reads as a solution; write one as in 2 3 6";
            return Err(Error::NotASolution(why.into()).into());
        }
        Ok(console.status_so_far)
    }
}

/// Formats an accepted solution with the values of k that fit it, its n and its kind.
fn describe(Reading { solution, ks }: &Reading, shows_k: bool) -> String {
    let ks = match ks[..] {
        _ if !shows_k => String::new(),
        [] => "any k, ".into(),
        _ => format!("k = {}, ", joined(ks, " or ")),
    };
    format!("{solution} ({ks}n = {}, {})", solution.n(), kind(solution))
}
