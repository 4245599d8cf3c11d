//! Ctrl-C while a file is being written.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::console::say;
use super::status::Status;
use crate::Progress;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// How long the command has to undo its half-done work. After that, the next command does it.
const GRACE: Duration = Duration::from_millis(700);

/// The signal that was caught, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

fn caught() -> Option<i32> {
    Some(CAUGHT.load(Ordering::Relaxed) as i32).filter(|&signal| signal != 0)
}

/// Makes `show_progress` break after Ctrl-C. If the process is still running shortly after that,
/// it says `farewell` and ends.
pub(super) fn watch(
    farewell: String,
    show_progress: impl Fn(Progress),
) -> io::Result<impl FnMut(Progress) -> ControlFlow<()>> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
    }
    thread::Builder::new().spawn(move || {
        while caught().is_none() {
            thread::sleep(POLL_INTERVAL);
        }
        thread::sleep(GRACE);
        say(format!("\n{farewell}"));
        pass_on_signal();
        std::process::exit(Status::Interrupted as i32);
    })?;
    Ok(move |progress| {
        show_progress(progress);
        if caught().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })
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
