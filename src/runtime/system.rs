//! Finds how much memory and how many threads the system lets this process have, and makes thread
//! pools that keep within those limits. `budget.rs` lowers its budget to [`usable_bytes`].
//!
//! No answer depends on the number of threads, so a small pool is only slower.

use std::io;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::{LazyLock, mpsc};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

/// glibc reserves this much address space for each thread that allocates, with its stack.
const ADDRESS_SPACE_PER_THREAD: u64 = 70_000_000;

/// A thread's stack counts as data, and so does what its allocator keeps.
const DATA_PER_THREAD: u64 = 3_000_000;

/// The threads of one pool may take this fraction (1/4) of what `ulimit` leaves of a resource.
const POOL_SHARE_DIVISOR: u64 = 4;

/// However much is set aside for threads, this fraction of what `ulimit` leaves is kept for work.
const LEAST_WORK_SHARE_DIVISOR: u64 = 4;

/// The share of the tightest memory limit that [`usable_bytes`] reports. The rest is a margin, as
/// the sizes of data structures are only estimated, and the allocator leaves gaps.
const USABLE_SHARE: f64 = 0.75;

/// A limit on threads counts as tight if it is under this many times the default number of them.
const TIGHT_LIMIT_FACTOR: usize = 4;

/// The memory that this process can use: the least of its resource limits, its cgroup's limit and
/// the machine's memory, less a margin. It is read once. `None` if the system does not say.
pub(super) fn usable_bytes() -> Option<u64> {
    static BYTES: LazyLock<Option<u64>> = LazyLock::new(|| {
        let after_threads = |Headroom { available, per_thread }| {
            // Set aside room for the pool and one more thread.
            let threads = allowed_thread_count() as u64 + 1;
            available.saturating_sub(threads * per_thread).max(available / LEAST_WORK_SHARE_DIVISOR)
        };
        let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let shared = [cgroup_limit(&groups, "/sys/fs/cgroup".as_ref()), machine_bytes()];
        let per_process = memory_headrooms().map(after_threads);
        let least = per_process.chain(shared.into_iter().flatten()).min()?;
        Some((least as f64 * USABLE_SHARE) as u64)
    });
    *BYTES
}

/// A new pool of `wanted` threads, or of the default number. It has fewer if the system demands it.
pub(crate) fn thread_pool(wanted: Option<usize>) -> io::Result<ThreadPool> {
    let wanted = wanted.unwrap_or_else(default_thread_count);
    let (count, start) = start_threads(wanted.min(most_threads().unwrap_or(usize::MAX)))?;
    let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(start).build();
    pool.map_err(io::Error::other)
}

/// Starts rayon's global pool now, at a size that fits, if `ulimit` is tight for threads. Otherwise
/// that pool is left to start when it is first used, as many commands never use it.
pub(crate) fn limit_global_pool() {
    if most_threads().is_some_and(|most| most < TIGHT_LIMIT_FACTOR * default_thread_count())
        && let Ok((count, start)) = start_threads(allowed_thread_count())
    {
        // It fails only if the pool is in use already.
        let _ = ThreadPoolBuilder::new().num_threads(count).spawn_handler(start).build_global();
    }
}

/// The most threads that a new pool may have, if `ulimit` sets any limit on them.
fn most_threads() -> Option<usize> {
    let processes =
        resource_limits().processes.map(|available| Headroom { available, per_thread: 1 });
    let most = memory_headrooms().chain(processes).map(Headroom::most_threads).min()?;
    usize::try_from(most).ok()
}

/// What `ulimit` leaves this process of one resource.
#[derive(Clone, Copy)]
struct Headroom {
    available: u64,
    /// How much of the resource each further thread takes.
    per_thread: u64,
}

impl Headroom {
    fn most_threads(self) -> u64 {
        (self.available / POOL_SHARE_DIVISOR / self.per_thread).max(1)
    }
}

/// The bytes available at present under `ulimit -v` and `ulimit -d`, for each that is set.
fn memory_headrooms() -> impl Iterator<Item = Headroom> {
    let ResourceLimits { address_space, data, .. } = resource_limits();
    let headroom = |limit: u64, field, per_thread| Headroom {
        available: limit.saturating_sub(bytes_in_use(field).unwrap_or(0)),
        per_thread,
    };
    let address_space =
        address_space.map(|limit| headroom(limit, "VmSize:", ADDRESS_SPACE_PER_THREAD));
    address_space.into_iter().chain(data.map(|limit| headroom(limit, "VmData:", DATA_PER_THREAD)))
}

/// Reads a size, such as `VmSize:`, from `/proc/self/status`. What is in use already matters, as
/// this library may be loaded into a large interpreter.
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
        // A line is as in "4:memory:/job", or in version 2 of cgroups "0::/job".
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

/// The default number of threads, lowered to what the limits allow.
fn allowed_thread_count() -> usize {
    default_thread_count().min(most_threads().unwrap_or(usize::MAX))
}

/// The value of `RAYON_NUM_THREADS`, or else the number of cores.
fn default_thread_count() -> usize {
    let named = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    named.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// Starts up to `wanted` idle threads, and returns their number and a spawn handler for rayon that
/// sets one to work. They are started first because rayon gives up a whole pool if the system
/// refuses one of its threads.
fn start_threads(
    wanted: usize,
) -> io::Result<(usize, impl FnMut(ThreadBuilder) -> io::Result<()>)> {
    let mut idle = Vec::new();
    while idle.len() < wanted {
        let (sender, work) = mpsc::channel::<ThreadBuilder>();
        match std::thread::Builder::new().spawn(move || work.recv().map(ThreadBuilder::run)) {
            Ok(_) => idle.push(sender),
            Err(error) if idle.is_empty() => {
                let why = format!("the system lets this process start no more threads: {error}");
                return Err(io::Error::new(error.kind(), why));
            }
            Err(_) => {
                // The rest of the process needs some of whatever ran out.
                idle.truncate(idle.len().div_ceil(2));
                break;
            }
        }
    }
    let count = idle.len();
    Ok((count, move |work| {
        let sent = idle.pop().and_then(|thread| thread.send(work).ok());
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
