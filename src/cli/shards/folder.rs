//! Checks, for `verify`, that a folder has each part of one job exactly once. A job is a list or a
//! count split with `--shard`, and a part is the file of one shard. The parts are grouped by the
//! job that they claim, the largest group is taken as the one meant, and any other part is a fault.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use num_bigint::BigUint;

use super::shard_file::{Job, ShardFile};
use crate::runtime::{FileProblem, Result, Watch, excerpt, joined};

pub(crate) struct Folder {
    /// The job that most parts belong to, or `None` if there is no valid part.
    pub job: Option<Job>,
    /// The number of solutions in the job's parts, with a repeated part counted once.
    pub total: BigUint,
    /// A message for each problem. The folder is complete if there are none.
    pub faults: Vec<String>,
    /// The tasks of the Slurm job that make the missing parts, as `--array` takes them.
    pub missing_tasks: Option<String>,
}

/// One valid file of a job.
struct Part {
    name: String,
    /// The I of `--shard I/M`, from 1.
    index: u32,
    count: BigUint,
}

impl Folder {
    pub fn read(path: &Path, watch: &Watch) -> Result<Self> {
        let unreadable = |error: std::io::Error| FileProblem::Other(error.to_string()).at(path);
        let names = fs::read_dir(path).map_err(unreadable)?.map(|entry| Ok(entry?.file_name()));
        let mut names = names.collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
        let tasks = names.iter().find_map(|name| tasks_of_job(name.to_str()?));
        // Parquet readers also skip names that start with a dot or an underscore.
        names.retain(|name| {
            !matches!(name.as_encoded_bytes(), [b'.' | b'_', ..])
                && ShardFile::has_shard_extension(name.as_ref())
        });
        names.sort();
        let mut jobs = BTreeMap::<Job, Vec<Part>>::new();
        let mut faults = Vec::new();
        for (done, name) in names.iter().enumerate() {
            watch.report_at(done, names.len())?;
            let file = ShardFile::read(&path.join(name));
            let name = name.to_string_lossy().into_owned();
            match file {
                Ok(ShardFile { job, shard, count }) => {
                    jobs.entry(job).or_default().push(Part { name, index: shard.index(), count });
                }
                Err(why) => faults.push(format!("{name} is no whole part: {why}")),
            }
        }
        // Reversed, so that the first of equally large groups wins.
        let largest = jobs.iter().rev().max_by_key(|(_, parts)| parts.len()).map(|(job, _)| job);
        let Some((job, job_parts)) = largest.cloned().and_then(|job| jobs.remove_entry(&job))
        else {
            let why = "there is no part: no Parquet from `list`, and no JSON from `count`";
            faults.push(why.into());
            return Ok(Self { job: None, total: BigUint::ZERO, faults, missing_tasks: None });
        };
        for (other, parts) in jobs {
            let why = other.difference_from(&job);
            faults.extend(parts.iter().map(|part| format!("{} {why}", part.name)));
        }
        let mut name_by_index = BTreeMap::new();
        let mut total = BigUint::ZERO;
        for Part { name, index, count } in &job_parts {
            match *name_by_index.entry(*index).or_insert(name) {
                first if first == name => total += count,
                first => faults.push(format!("{name} is part {index} again, as {first} is")),
            }
        }
        let missing = missing_ranges(name_by_index.keys().copied(), job.parts);
        faults.extend(missing.map(|parts| format!("missing: {parts}")));
        let missing_tasks = tasks.and_then(|tasks| {
            let tasks = tasks.min(job.parts);
            missing_ranges(finished_tasks(name_by_index.into_keys(), job.parts, tasks), tasks)
        });
        Ok(Self { job: Some(job), total, faults, missing_tasks })
    }
}

impl Job {
    /// Says how this job differs from `expected`, as a phrase to follow a file's name.
    fn difference_from(&self, expected: &Self) -> String {
        match &self.generator {
            _ if self.query != expected.query => {
                format!("answers another question, `{}`", excerpt(&self.query))
            }
            _ if self.parts != expected.parts => {
                format!("is one of {} parts, not of {}", self.parts, expected.parts)
            }
            Some(version) => {
                format!("comes from {}, which may split the work otherwise", excerpt(version))
            }
            None => "is cut from a list of another length".into(),
        }
    }
}

/// Reads the number of Slurm tasks from a name of the form `_job-PARTS-TASKS-QUESTION`, which
/// `docs/slurm-job.sh` leaves in a folder to tie it to its job. `None` for any other name.
fn tasks_of_job(name: &str) -> Option<u32> {
    name.strip_prefix("_job-")?.split('-').nth(1)?.parse().ok().filter(|&tasks| tasks > 0)
}

/// Returns the tasks whose parts were all `found`, ascending. Of T tasks, task i makes every T-th
/// part, starting with part i.
fn finished_tasks(
    found: impl Iterator<Item = u32>,
    parts: u32,
    tasks: u32,
) -> impl Iterator<Item = u32> {
    let mut made = BTreeMap::<u32, u32>::new();
    found.for_each(|part| *made.entry((part - 1) % tasks + 1).or_default() += 1);
    let is_finished = move |&(task, made): &(u32, u32)| made == (parts - task) / tasks + 1;
    made.into_iter().filter(is_finished).map(|(task, _)| task)
}

/// Spells the numbers in `1..=last` that the ascending `found` lacks, as in `2,5-7`, which is what
/// Slurm's `--array` takes. `None` if it lacks none.
fn missing_ranges(found: impl Iterator<Item = u32>, last: u32) -> Option<String> {
    let mut next = 1;
    let gaps = found.map(u64::from).chain([u64::from(last) + 1]).filter_map(|index| {
        let first = std::mem::replace(&mut next, index + 1);
        match index - first {
            0 => None,
            1 => Some(first.to_string()),
            _ => Some(format!("{first}-{}", index - 1)),
        }
    });
    Some(joined(gaps, ",")).filter(|gaps| !gaps.is_empty())
}
