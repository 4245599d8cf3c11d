//! Signal handling for the commands that write a catalogue, `build` and `index`. The handler only
//! sets a flag. A thread polls it and stops the command's [`Watch`], so that the work returns
//! `Error::Interrupted` and can roll back.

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

/// Makes SIGINT and SIGTERM stop `watch`, and returns it. If the process is still running [`GRACE`]
/// after the signal, it prints `farewell` and exits.
pub(super) fn stop_on_signal(watch: Watch, farewell: String) -> io::Result<Watch> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
    }
    // The thread outlives the work, so its copy must not keep the progress bar on the screen.
    let stopper = watch.silent();
    thread::Builder::new().spawn(move || {
        while caught().is_none() {
            thread::sleep(POLL_INTERVAL);
        }
        stopper.stop();
        thread::sleep(GRACE);
        say(format!("\n{farewell}"));
        reraise_signal();
        std::process::exit(Status::Interrupted as i32);
    })?;
    Ok(watch)
}

/// Kills the process with the signal that was caught, if there was one and it is on a terminal. A
/// shell breaks out of a loop only if the command died of the signal.
pub(super) fn reraise_signal() {
    let is_on_terminal =
        io::stdin().is_terminal() || io::stdout().is_terminal() || io::stderr().is_terminal();
    if let Some(signal) = caught().filter(|_| is_on_terminal) {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}

/// Catches SIGXFSZ, so that a write past `ulimit -f` fails with a message and is not fatal.
pub(super) fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
