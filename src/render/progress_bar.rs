//! Progress bars on standard error, for the command line and the Python module. They show only on a
//! terminal, have no colour, and clear themselves. A `Watch`, which follows the work, feeds them.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::runtime::{Progress, Watch};

/// Work that is done sooner than this shows nothing.
const QUIET_START: Duration = Duration::from_millis(400);

/// A search starts to print its milestones once it has run for this long.
const LONG_SEARCH: Duration = Duration::from_secs(2);

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar())
}

fn bar(is_quiet: bool) -> ProgressBar {
    let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
    bar.with_finish(ProgressFinish::AndClear)
}

/// Returns a callback for [`Watch::reporting`] that shows how many rows are done.
pub(crate) fn rows_bar(is_quiet: bool) -> impl Fn(Progress) + Send + Sync {
    let template = "{wide_bar} {human_pos} of {human_len} rows, {eta} left";
    let bar = bar(is_quiet).with_style(style(template));
    move |progress| {
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    }
}

/// Returns `watch` with a bar for work in any unit, or a spinner while the total is unknown. The
/// milestones of a long search (what it has ruled out) are lines that stay, even with no terminal.
pub(crate) fn with_work_bar(watch: &Watch, is_quiet: bool) -> Watch {
    let (bar, started) = (bar(is_quiet), Instant::now());
    let milestone_bar = bar.clone();
    let watch = watch.noting(move |milestone| {
        if !is_quiet && started.elapsed() >= LONG_SEARCH {
            milestone_bar.suspend(|| writeln!(io::stderr(), "so far: {milestone}").ok());
        }
    });
    watch.reporting(move |Progress { done, total }| {
        if started.elapsed() < QUIET_START {
            return;
        }
        if done >= total && total > 0 {
            return bar.finish_and_clear();
        }
        if bar.is_finished() {
            bar.reset();
        }
        // A total of 0 is unknown. Restyle at first, and whenever it becomes known or unknown.
        if bar.length().is_none_or(|known| (known == 0) != (total == 0)) {
            bar.set_style(style(match total {
                0 => "{spinner} working: {human_pos} steps in {elapsed}",
                _ => "{wide_bar} {percent}% in {elapsed}, about {eta} left",
            }));
        }
        bar.set_length(total);
        bar.set_position(done);
    })
}
