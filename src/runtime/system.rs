//! The memory and the threads that the system lets this process have, and pools of threads that keep
//! within those limits.
//!
//! No answer depends on the number of threads, so a small pool is only slower.

use std::io;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::{LazyLock, mpsc};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

/// glibc reserves this much address space for each thread that allocates, with its stack.
const ADDRESS_SPACE_A_THREAD: u64 = 70_000_000;

/// A thread's stack counts as data, and so does what its allocator keeps.
const DATA_A_THREAD: u64 = 3_000_000;

/// A pool of threads takes at most one in this many of the bytes or processes that a limit leaves.
const PARTS_FOR_A_POOL: u64 = 4;

/// Tables are sized by estimates, and the allocator leaves gaps, so a quarter stays unused.
const USABLE_SHARE: f64 = 0.75;

/// What `ulimit` leaves this process of one resource.
#[derive(Clone, Copy)]
struct Allowance {
    left: u64,
    /// What each further thread takes of it.
    a_thread: u64,
}

impl Allowance {
    fn most_threads(self) -> u64 {
        (self.left / PARTS_FOR_A_POOL / self.a_thread).max(1)
    }
}

/// The least of the process's resource limits, its cgroup's limit and the machine's memory, less a
/// margin. `None` if the system does not say.
pub(super) fn usable_bytes() -> Option<u64> {
    static BYTES: LazyLock<Option<u64>> = LazyLock::new(|| {
        let beside_threads = |allowance: Allowance| {
            let threads = usual_thread_count() as u64 + 1;
            allowance.left.saturating_sub(threads * allowance.a_thread).max(allowance.left / 4)
        };
        let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let shared = [cgroup_limit(&groups, "/sys/fs/cgroup".as_ref()), machine_bytes()];
        let own = memory_allowances().map(beside_threads);
        let least = own.chain(shared.into_iter().flatten()).min()?;
        Some((least as f64 * USABLE_SHARE) as u64)
    });
    *BYTES
}

/// The most threads that a new pool may have, if `ulimit` sets any limit on them.
pub(super) fn most_threads() -> Option<usize> {
    let processes = resource_limits().processes.map(|left| Allowance { left, a_thread: 1 });
    let most = memory_allowances().chain(processes).map(Allowance::most_threads).min()?;
    usize::try_from(most).ok()
}

/// What is left just now under `ulimit -v` and `ulimit -d`, where they are set.
fn memory_allowances() -> impl Iterator<Item = Allowance> {
    let ResourceLimits { address_space, data, .. } = resource_limits();
    let allowance = |limit: u64, field, a_thread| Allowance {
        left: limit.saturating_sub(bytes_in_use(field).unwrap_or(0)),
        a_thread,
    };
    let address_space =
        address_space.map(|limit| allowance(limit, "VmSize:", ADDRESS_SPACE_A_THREAD));
    address_space.into_iter().chain(data.map(|limit| allowance(limit, "VmData:", DATA_A_THREAD)))
}

/// A size from Linux's account of this process. An interpreter around this library may be large.
fn bytes_in_use(field: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(field)?.strip_suffix("kB"))?;
    Some(kibibytes.trim().parse::<u64>().ok()? * 1024)
}

/// The limits of `ulimit -v`, `-d` and `-u`.
#[derive(Default)]
struct ResourceLimits {
    address_space: Option<u64>,
    data: Option<u64>,
    processes: Option<u64>,
}

fn resource_limits() -> ResourceLimits {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    return {
        use rustix::process::{Resource, getrlimit};
        let [address_space, data, processes] =
            [Resource::As, Resource::Data, Resource::Nproc].map(|limit| getrlimit(limit).current);
        ResourceLimits { address_space, data, processes }
    };
    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    return ResourceLimits::default();
}

fn machine_bytes() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return {
        let machine = rustix::system::sysinfo();
        Some((machine.totalram as f64 * f64::from(machine.mem_unit)) as u64)
    };
    #[cfg(not(target_os = "linux"))]
    return None;
}

/// The least limit on the groups that `/proc/self/cgroup` lists and on those above them. Slurm
/// limits a job, and runs its tasks in groups further down.
fn cgroup_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        // Past memory.high a process is not killed, but is slowed almost to a stop.
        let (mount, files): (_, &[&str]) = match controllers {
            "" => (mount.to_owned(), &["memory.max", "memory.high"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), &["memory.limit_in_bytes"])
            }
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        let paths = groups.flat_map(|group| files.iter().map(|file| group.join(file)));
        let limits = paths.filter_map(|path| std::fs::read_to_string(mount.join(path)).ok());
        limits.filter_map(|text| text.trim().parse::<u64>().ok()).min()
    };
    groups.lines().filter_map(limit_of).min()
}

/// The threads of a pool for which no number is named: those of `RAYON_NUM_THREADS`, or one for each
/// core, as far as the limits allow.
pub(super) fn usual_thread_count() -> usize {
    wanted_count().min(most_threads().unwrap_or(usize::MAX))
}

fn wanted_count() -> usize {
    let named = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    named.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// A new pool with at most `wanted` threads, or by default with at most the usual number.
pub(crate) fn thread_pool(wanted: Option<usize>) -> io::Result<ThreadPool> {
    let wanted = wanted.unwrap_or_else(wanted_count);
    let (count, start) = start_threads(wanted.min(most_threads().unwrap_or(usize::MAX)))?;
    let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(start).build();
    pool.map_err(io::Error::other)
}

/// Sizes rayon's global pool where a limit is too low for its default, or nearly so. Otherwise
/// that pool is left to start when it is first used, as many commands never use it.
pub(crate) fn limit_global_pool() {
    if most_threads().is_some_and(|most| most < 4 * wanted_count())
        && let Ok((count, start)) = start_threads(usual_thread_count())
    {
        // It fails only if the pool is in use already.
        let _ = ThreadPoolBuilder::new().num_threads(count).spawn_handler(start).build_global();
    }
}

/// Starts up to `wanted` threads, and gives their number and a function that sets one to work.
///
/// rayon gives a pool up if the system refuses one of its threads, so they are started first.
fn start_threads(
    wanted: usize,
) -> io::Result<(usize, impl FnMut(ThreadBuilder) -> io::Result<()>)> {
    let mut waiting = Vec::new();
    while waiting.len() < wanted {
        let (sender, work) = mpsc::channel::<ThreadBuilder>();
        match std::thread::Builder::new().spawn(move || work.recv().map(ThreadBuilder::run)) {
            Ok(_) => waiting.push(sender),
            Err(error) if waiting.is_empty() => {
                let why = format!("the system lets this process start no more threads: {error}");
                return Err(io::Error::new(error.kind(), why));
            }
            Err(_) => {
                // The rest of the process needs some of whatever ran out.
                waiting.truncate(waiting.len().div_ceil(2));
                break;
            }
        }
    }
    let count = waiting.len();
    Ok((count, move |work| {
        let sent = waiting.pop().and_then(|thread| thread.send(work).ok());
        sent.ok_or_else(|| io::Error::other("a thread ended before its work began"))
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_above_a_group_holds_in_either_version_of_cgroups() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("slurm/memory.max", "900000000"),
            ("slurm/job/memory.max", "524288000"),
            ("slurm/job/task/memory.max", "max"),
            ("slurm/slowed/memory.high", "400000000"),
            ("memory/old/memory.limit_in_bytes", "300000000"),
        ] {
            let path = mount.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{limit}\n")).unwrap();
        }
        let limit = |groups| cgroup_limit(groups, mount.path());
        assert_eq!(limit("0::/slurm/job/task\n"), Some(524_288_000));
        assert_eq!(limit("5:cpu:/slurm\n4:memory:/old/task\n"), Some(300_000_000));
        assert_eq!(limit("0::/slurm/slowed/task\n"), Some(400_000_000));
        assert_eq!(limit("0::/\n"), None);
    }
}
