//! Ctrl-C while a file is being written.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::console::say;
use super::status::Status;
use crate::runtime::Watch;

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// How long the command has to undo its half-done work. After that, the next command does it.
const GRACE: Duration = Duration::from_millis(700);

/// The signal that was caught, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

fn caught() -> Option<i32> {
    Some(CAUGHT.load(Ordering::Relaxed) as i32).filter(|&signal| signal != 0)
}

/// Has Ctrl-C stop the watch. If the process is still running shortly after that, it says
/// `farewell` and ends.
pub(super) fn stopping(watch: Watch, farewell: String) -> io::Result<Watch> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
    }
    // A copy that reported would keep its bar on the screen.
    let stopper = watch.silent();
    thread::Builder::new().spawn(move || {
        while caught().is_none() {
            thread::sleep(POLL_INTERVAL);
        }
        stopper.stop();
        thread::sleep(GRACE);
        say(format!("\n{farewell}"));
        pass_on_signal();
        std::process::exit(Status::Interrupted as i32);
    })?;
    Ok(watch)
}

/// On a terminal, dies of any signal that was caught: a shell leaves its loop only for that.
pub(super) fn pass_on_signal() {
    let is_on_terminal =
        io::stdin().is_terminal() || io::stdout().is_terminal() || io::stderr().is_terminal();
    if let Some(signal) = caught().filter(|_| is_on_terminal) {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}

/// A file-size limit then fails the write, with a message, instead of killing the process.
pub(super) fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
