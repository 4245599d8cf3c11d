//! Ctrl-C during a build.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::console::say;
use super::status::Status;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// How long the build has to undo its half level. After that, the next command does it.
const GRACE: Duration = Duration::from_millis(700);

/// Gives a flag that Ctrl-C sets. If the process is still running shortly after, it says
/// `farewell` and exits.
pub(super) fn watch(farewell: String) -> io::Result<Arc<AtomicBool>> {
    let is_interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&is_interrupted))?;
    }
    // A file-size limit then fails the write, as it does elsewhere, instead of killing us.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;

    let watched = Arc::clone(&is_interrupted);
    thread::Builder::new().spawn(move || {
        while !watched.load(Ordering::Relaxed) {
            thread::sleep(POLL_INTERVAL);
        }
        thread::sleep(GRACE);
        say(format!("\n{farewell}"));
        std::process::exit(Status::Interrupted as i32);
    })?;
    Ok(is_interrupted)
}
