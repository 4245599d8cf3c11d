//! Notices a shell that has sent stdout or stderr into the catalogue, as `list --db f >> f` does.

use std::io::{self, Write};
use std::path::Path;

use same_file::Handle;

use super::console::say;
use crate::runtime::printable_line;

/// Whether stdout or stderr is the file at `path`. If so it says why the command is refused, on
/// whichever of the two is not that file.
///
/// It opens the file, and closing it would drop SQLite's locks. So it must come before any of them.
pub(super) fn refuses_output_into(path: &Path) -> bool {
    let Some(file) = path.is_file().then(|| Handle::from_path(path).ok()).flatten() else {
        return false;
    };
    let is_the_file = |stream: io::Result<Handle>| stream.is_ok_and(|stream| stream == file);
    let error = |stream: &str| {
        let path = path.to_string_lossy();
        format!(
            "error: {stream} goes into the catalogue {}, which that would damage; send it to another file",
            printable_line(&path)
        )
    };
    match (is_the_file(Handle::stdout()), is_the_file(Handle::stderr())) {
        (false, false) => return false,
        (true, false) => say(error("the output")),
        (false, true) => drop(writeln!(io::stdout(), "{}", error("stderr"))),
        (true, true) => {}
    }
    true
}
