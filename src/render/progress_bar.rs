//! Bars that show only on a terminal. They have no colour, and clear themselves.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::runtime::{Progress, Watch};

/// Work that is done sooner than this shows nothing.
const QUIET_START: Duration = Duration::from_millis(400);

const LONG_SEARCH: Duration = Duration::from_secs(2);

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar())
}

fn bar(is_quiet: bool) -> ProgressBar {
    let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
    bar.with_finish(ProgressFinish::AndClear)
}

pub(crate) fn rows_bar(is_quiet: bool) -> impl Fn(Progress) + Send + Sync {
    let bar =
        bar(is_quiet).with_style(style("{wide_bar} {human_pos} of {human_len} rows, {eta} left"));
    move |progress| {
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    }
}

/// For work in units of its own, whose total may be unknown. What a long search has ruled out is
/// written in lines that stay, and also where there is no terminal.
pub(crate) fn with_work_bar(watch: &Watch, is_quiet: bool) -> Watch {
    let (bar, started) = (bar(is_quiet), Instant::now());
    let beside = bar.clone();
    let watch = watch.noting(move |milestone| {
        if !is_quiet && started.elapsed() >= LONG_SEARCH {
            beside.suspend(|| writeln!(io::stderr(), "so far: {milestone}").ok());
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
