use std::io::Write;

use super::console::Console;
use super::status::Status;
use crate::Catalogue;
use crate::advice::Advised;
use crate::text::{counted, printable_line};

/// Prove a catalogue right and complete, or say what is wrong
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac verify")]
pub(super) struct Args {}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<Status> {
        let catalogue = Catalogue::open(&console.path)?;
        let snapshot = catalogue.snapshot()?;
        let report = catalogue.verify_with(console.progress_bar())?;
        let (path, rows) = (console.path.to_string_lossy(), counted(report.rows, "row"));
        let path = printable_line(&path);
        if report.is_sound() {
            writeln!(
                console.out,
                "ok: {path} is right and complete: {} ({rows} checked)",
                snapshot.contents.summary()
            )?;
            return Ok(Status::Done);
        }
        for fault in &report.faults {
            writeln!(console.out, "{}", printable_line(&fault.to_string()))?;
        }
        let named = if report.fault_count > report.faults.len() as u64 {
            "; the first are above"
        } else {
            ""
        };
        writeln!(
            console.out,
            "failed: {path} has {}{named} ({rows} checked)",
            counted(report.fault_count, "fault")
        )?;
        Ok(Status::No)
    }
}
