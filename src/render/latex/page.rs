//! The room on a page, in points of 10-point type. What is cut to it also fits the text block of
//! the standard `article`, at 10, 11 or 12 points.

use std::ops::Range;

pub(crate) const LINE_WIDTH: usize = 325;

/// The rows of a table or an array, besides the one with its labels.
pub(crate) const ROWS: usize = 35;

pub(crate) const DIGIT_WIDTH: usize = 5;

/// Cuts items of these sizes into runs that fit in `room`. A larger item is a run by itself.
pub(crate) fn runs_that_fit(sizes: &[usize], room: usize) -> Vec<Range<usize>> {
    let (mut runs, mut used) = (Vec::<Range<usize>>::new(), 0);
    for (index, &size) in sizes.iter().enumerate() {
        used += size;
        match runs.last_mut() {
            Some(run) if used <= room => run.end += 1,
            _ => {
                runs.push(index..index + 1);
                used = size;
            }
        }
    }
    runs
}
