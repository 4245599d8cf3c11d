//! Whether a folder has each part of one job once, and nothing else that looks like a part.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use num_bigint::BigUint;

use super::shard_file::{Job, ShardFile};
use crate::runtime::{FileProblem, Result, Watch, excerpt, joined};

pub(crate) struct Folder {
    /// The one that most parts belong to.
    pub job: Option<Job>,
    /// Of the parts that it has, each taken once.
    pub total: BigUint,
    pub faults: Vec<String>,
    /// The tasks of the Slurm job that make the missing parts, as `--array` takes them.
    pub missing_tasks: Option<String>,
}

impl Folder {
    pub fn read(path: &Path, watch: &Watch) -> Result<Self> {
        let unreadable = |error: std::io::Error| FileProblem::Other(error.to_string()).at(path);
        let names = fs::read_dir(path).map_err(unreadable)?.map(|entry| Ok(entry?.file_name()));
        let mut names = names.collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
        let tasks = names.iter().find_map(|name| tasks_of_job(name.to_str()?));
        // Readers of Parquet pass over the same names.
        names.retain(|name| {
            !matches!(name.as_encoded_bytes(), [b'.' | b'_', ..])
                && ShardFile::is_named_like_one(name.as_ref())
        });
        names.sort();
        let (mut jobs, mut faults) = (BTreeMap::<Job, Vec<_>>::new(), Vec::new());
        for (done, name) in names.iter().enumerate() {
            watch.report_at(done, names.len())?;
            match (ShardFile::read(&path.join(name)), name.to_string_lossy()) {
                (Ok(ShardFile { job, shard, count }), name) => {
                    jobs.entry(job).or_default().push((name, shard.index(), count));
                }
                (Err(why), name) => faults.push(format!("{name} is no whole part: {why}")),
            }
        }
        let most = jobs.iter().rev().max_by_key(|(_, parts)| parts.len());
        let Some((job, own)) =
            most.map(|(job, _)| job.clone()).and_then(|job| jobs.remove_entry(&job))
        else {
            faults
                .push("there is no part: no Parquet from `list`, and no JSON from `count`".into());
            return Ok(Self { job: None, total: BigUint::ZERO, faults, missing_tasks: None });
        };
        for (other, parts) in jobs {
            let why = other.contrast_to(&job);
            faults.extend(parts.iter().map(|(name, ..)| format!("{name} {why}")));
        }
        let (mut found, mut total) = (BTreeMap::new(), BigUint::ZERO);
        for (name, index, count) in &own {
            match *found.entry(*index).or_insert(name) {
                first if first == name => total += count,
                first => faults.push(format!("{name} is part {index} again, as {first} is")),
            }
        }
        let parts = missing(found.keys().copied(), job.parts);
        faults.extend(parts.map(|parts| format!("missing: {parts}")));
        let missing_tasks = tasks.and_then(|tasks| {
            let tasks = tasks.min(job.parts);
            missing(finished_tasks(found.into_keys(), job.parts, tasks), tasks)
        });
        Ok(Self { job: Some(job), total, faults, missing_tasks })
    }
}

impl Job {
    fn contrast_to(&self, usual: &Self) -> String {
        match &self.generator {
            _ if self.query != usual.query => {
                format!("answers another question, `{}`", excerpt(&self.query))
            }
            _ if self.parts != usual.parts => {
                format!("is one of {} parts, not of {}", self.parts, usual.parts)
            }
            Some(version) => {
                format!("comes from {}, which may split the work otherwise", excerpt(version))
            }
            None => "is cut from a list of another length".into(),
        }
    }
}

/// The number of tasks in the name `_job-PARTS-TASKS-QUESTION`, by which `docs/slurm-job.sh` ties a
/// folder to its job.
fn tasks_of_job(name: &str) -> Option<u32> {
    name.strip_prefix("_job-")?.split('-').nth(1)?.parse().ok().filter(|&tasks| tasks > 0)
}

/// The tasks that have made all their parts, ascending. Task i of T makes i, i + T, i + 2T, ….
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

/// The gaps among ascending indexes, as Slurm's `--array` takes them.
fn missing(found: impl Iterator<Item = u32>, parts: u32) -> Option<String> {
    let mut next = 1;
    let gaps = found.map(u64::from).chain([u64::from(parts) + 1]).filter_map(|index| {
        let first = std::mem::replace(&mut next, index + 1);
        match index - first {
            0 => None,
            1 => Some(first.to_string()),
            _ => Some(format!("{first}-{}", index - 1)),
        }
    });
    Some(joined(gaps, ",")).filter(|gaps| !gaps.is_empty())
}
