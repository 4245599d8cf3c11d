//! `unitfrac verify`: checks whatever the path names, and prints "ok" or "failed" with the faults.
//! A catalogue is checked by [`verify`], row by row. A folder of parts (the outputs of
//! `--shard`), or one such part, is checked by `shards/` from its metadata alone.

use std::io::Write;
use std::path::Path;

use super::console::Console;
use super::options::FileArgument;
use super::shards::{Folder, ShardFile};
use super::status::Status;
use crate::catalogue::verify;
use crate::family::Advised;
use crate::runtime::{Error, FileProblem, Result, counted, printable_line};

/// Prove a catalogue right and complete, or check that a folder has all the parts of a list or a count
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac verify

A folder of parts, from `list --shard --format parquet` or `count --shard --format json`, is named
in the same way, and so is one part.")]
pub(super) struct Args {
    #[command(flatten)]
    pub file: FileArgument,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<Status> {
        self.file.select_in(console)?;
        let path = console.path.clone();
        if path.is_dir() {
            return Ok(verify_folder(&path, console)?);
        }
        let snapshot = match console.snapshot() {
            Err(Error::File { problem: FileProblem::NotSqlite | FileProblem::Empty, .. })
                if ShardFile::has_shard_extension(&path) =>
            {
                return Ok(verify_part(&path, console)?);
            }
            snapshot => snapshot?,
        };
        let report = verify(&snapshot, &console.rows_bar())?;
        let path = snapshot.path().to_string_lossy();
        let rows = counted(report.rows, "row");
        for table in &report.unchecked {
            let table = printable_line(table);
            console.note(format!("note: SQLite's integrity check left out the table {table}"))?;
        }
        let mut lines = Vec::from_iter(report.faults.iter().map(ToString::to_string));
        lines.push(if report.is_sound() {
            let summary = snapshot.contents.summary();
            format!("ok: {path} is right and complete: {summary} ({rows} checked)")
        } else {
            let is_truncated = report.fault_count > report.faults.len() as u64;
            let remark = if is_truncated { "; the first are above" } else { "" };
            let faults = counted(report.fault_count, "fault");
            format!("failed: {path} has {faults}{remark} ({rows} checked)")
        });
        Ok(print_result(&lines, report.is_sound(), console)?)
    }
}

/// Checks that a folder has each part of one job exactly once, and prints their total.
fn verify_folder(path: &Path, console: &mut Console) -> Result<Status> {
    let Folder { job, total, faults, missing_tasks } = Folder::read(path, &console.watch())?;
    let path = path.display();
    let lines = match &job {
        Some(job) if faults.is_empty() => {
            let proof = if job.rows.is_some() { ", as counted" } else { "" };
            vec![
                format!("ok: {path} has each part of `{}` once, by what the parts say", job.query),
                format!("{total} solutions in {}{proof}", counted(job.parts, "part")),
            ]
        }
        Some(job) => {
            let parts = counted(job.parts, "part");
            let query = &job.query;
            let last = format!("failed: {path} does not hold exactly the {parts} of `{query}`");
            [&faults[..], &[last]].concat()
        }
        None => [&faults[..], &[format!("failed: {path} holds no job")]].concat(),
    };
    let status = print_result(&lines, faults.is_empty(), console)?;
    if let Some(tasks) = missing_tasks {
        let note =
            format!("note: for the missing parts, submit the job again with --array={tasks}");
        console.hint(note)?;
    }
    Ok(status)
}

fn verify_part(path: &Path, console: &mut Console) -> Result<Status> {
    let part = ShardFile::read(path);
    let line = match &part {
        Ok(ShardFile { job, shard, count }) => {
            format!("ok: part {shard} of `{}`, with {count} solutions", job.query)
        }
        Err(why) => format!("failed: {} is no whole part: {why}", path.display()),
    };
    print_result(&[line], part.is_ok(), console)
}

/// Prints `lines` and returns the exit code, which is set first so that a broken pipe keeps it.
fn print_result(lines: &[String], is_sound: bool, console: &mut Console) -> Result<Status> {
    console.status_so_far = if is_sound { Status::Done } else { Status::No };
    for line in lines {
        writeln!(console.out, "{}", printable_line(line))?;
    }
    Ok(console.status_so_far)
}
