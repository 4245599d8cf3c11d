//! Asks the file system about a catalogue's path: where its links lead, how much room its disk has,
//! and, by a [`Stamp`], whether the file has been changed or replaced.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The most symbolic links to follow in a row, which is Linux's limit.
const MAX_LINKS: usize = 40;

/// Follows symbolic links, even to a file that does not exist yet.
pub(crate) fn target(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(next) = path.read_link() else { break };
        path = path.parent().unwrap_or(Path::new("")).join(next);
    }
    path
}

/// Returns the path of a side file such as `-journal`, which SQLite keeps beside a link's target.
pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = target(path).into_os_string();
    name.push(suffix);
    name.into()
}

/// Returns the free space on the disk that holds, or would hold, the file.
pub(crate) fn free_bytes(path: &Path) -> crate::runtime::Result<u64> {
    let target = target(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    fs4::available_space(folder).map_err(|error| {
        let why = format!("cannot use the folder {}: {error}", folder.display());
        crate::runtime::FileProblem::Other(why).at(path)
    })
}

/// A file's identity, size and times, which change whenever it is written or replaced. SQLite's own
/// test is a counter of commits, which two different catalogues often share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    /// The device and the inode, where the system has them.
    file: (u64, u64),
    bytes: u64,
    modified: Option<SystemTime>,
    /// When the inode last changed, in seconds and nanoseconds. No copy can set this back.
    ctime: (i64, i64),
}

impl Stamp {
    pub fn of(path: &Path) -> io::Result<Self> {
        let metadata = path.metadata()?;
        #[cfg(unix)]
        let (file, ctime) = {
            use std::os::unix::fs::MetadataExt;
            ((metadata.dev(), metadata.ino()), (metadata.ctime(), metadata.ctime_nsec()))
        };
        #[cfg(not(unix))]
        let (file, ctime) = Default::default();
        Ok(Self { file, bytes: metadata.len(), modified: metadata.modified().ok(), ctime })
    }

    pub fn bytes(self) -> u64 {
        self.bytes
    }

    pub fn is_same_file(self, other: Self) -> bool {
        self.file == other.file
    }

    /// Whether the stamps are equal but for `ctime`, which also changes with, say, permissions.
    pub fn has_same_contents(self, other: Self) -> bool {
        Self { ctime: other.ctime, ..self } == other
    }
}
