//! Bars that show only on a terminal. They have no colour, and clear themselves.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::Progress;

/// Work that is done sooner than this shows nothing.
const QUIET_START: Duration = Duration::from_millis(400);

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar())
}

fn bar(is_quiet: bool) -> ProgressBar {
    let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
    bar.with_finish(ProgressFinish::AndClear)
}

pub(super) fn rows_bar(is_quiet: bool) -> impl Fn(Progress) + Send + Sync {
    let bar =
        bar(is_quiet).with_style(style("{wide_bar} {human_pos} of {human_len} rows, {eta} left"));
    move |progress| {
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    }
}

/// For work in units of its own, whose total may be unknown.
pub(super) fn work_bar(is_quiet: bool) -> impl Fn(Progress) + Send + Sync {
    let (bar, started) = (bar(is_quiet), Instant::now());
    move |Progress { done, total }| {
        if started.elapsed() < QUIET_START {
            return;
        }
        if done >= total && total > 0 {
            return bar.finish_and_clear();
        }
        if bar.is_finished() {
            bar.reset();
        }
        if bar.length() != Some(total) {
            bar.set_style(style(match total {
                0 => "{spinner} working: {human_pos} steps in {elapsed}",
                _ => "{wide_bar} {percent}% in {elapsed}",
            }));
            bar.set_length(total);
        }
        bar.set_position(done);
    }
}
