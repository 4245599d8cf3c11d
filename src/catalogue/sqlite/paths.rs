//! Where a file really is, and which file a path names just now.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Where symbolic links lead, even to a file that does not exist yet.
pub(crate) fn target(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(next) = path.read_link() else { break };
        path = path.parent().unwrap_or(Path::new("")).join(next);
    }
    path
}

/// A file such as `-journal`, which SQLite keeps beside the target of a link.
pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = target(path).into_os_string();
    name.push(suffix);
    name.into()
}

/// The free space on the disk that holds, or would hold, the file.
pub(crate) fn free_bytes(path: &Path) -> crate::runtime::Result<u64> {
    let target = target(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    fs4::available_space(folder).map_err(|error| {
        let why = format!("cannot use the folder {}: {error}", folder.display());
        crate::runtime::FileProblem::Other(why).at(path)
    })
}

/// Changes whenever the file is written or replaced.
///
/// SQLite's own test is a counter of commits, which two different catalogues often share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    /// The device and the inode, where the system has them.
    file: (u64, u64),
    bytes: u64,
    modified: Option<SystemTime>,
    /// When the inode last changed, which no copy can set back.
    touched: (i64, i64),
}

impl Stamp {
    pub fn of(path: &Path) -> io::Result<Self> {
        let metadata = path.metadata()?;
        #[cfg(unix)]
        let (file, touched) = {
            use std::os::unix::fs::MetadataExt;
            ((metadata.dev(), metadata.ino()), (metadata.ctime(), metadata.ctime_nsec()))
        };
        #[cfg(not(unix))]
        let (file, touched) = Default::default();
        Ok(Self { file, bytes: metadata.len(), modified: metadata.modified().ok(), touched })
    }

    pub fn bytes(self) -> u64 {
        self.bytes
    }

    pub fn is_same_file(self, other: Self) -> bool {
        self.file == other.file
    }

    pub fn has_same_contents(self, other: Self) -> bool {
        Self { touched: other.touched, ..self } == other
    }
}
