//! What a front end needs of the library: progress, stopping, and a catalogue's contents.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use tempfile::TempDir;
use unitfrac::{Build, Catalogue, Error, Family, Filter, Result, Sampler, Solutions, Watch};

use crate::support::search;
use crate::{denominators, for_k, k};

fn built(build: Build) -> (TempDir, Catalogue) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("catalogue.sqlite");
    build.run(&path).unwrap();
    (folder, Catalogue::open(path).unwrap())
}

fn odd(n: u32) -> Filter {
    Filter::new().family(Family::primes([3, 5, 7]).unwrap()).distinct().n([n])
}

/// Stops the call at its first report.
fn is_stopped_midway<T>(call: impl FnOnce() -> Result<T>) -> bool {
    let watch = Watch::default();
    let stopper = watch.clone();
    matches!(watch.reporting(move |_| stopper.stop()).run(call), Err(Error::Interrupted))
}

#[test]
fn every_long_computation_reports_and_can_be_stopped() {
    assert!(is_stopped_midway(|| unitfrac::count(&for_k(3).n([3000]))));
    assert!(is_stopped_midway(|| unitfrac::count(&odd(19))));
    assert!(is_stopped_midway(|| unitfrac::table(&for_k(3).k([k(5), k(7)]).n(1..=3000))));
    assert!(is_stopped_midway(|| unitfrac::exists(&odd(51))));
    assert!(is_stopped_midway(|| Solutions::new(&odd(17))));
    assert!(is_stopped_midway(|| Sampler::matching(&odd(17), 1)));
    assert!(is_stopped_midway(|| Sampler::new(k(3), 500, 1)));
}

#[test]
fn stopped_work_on_a_file_loses_nothing_and_can_be_done_again() {
    let (folder, catalogue) = built(Build::new().k([k(3)]).max_n(8));
    let (path, deeper) = (folder.path().join("catalogue.sqlite"), Build::new().max_n(12));
    assert!(is_stopped_midway(|| deeper.run(&path)));
    assert!(catalogue.verify().unwrap().is_sound());
    deeper.run(&path).unwrap();

    assert!(is_stopped_midway(|| catalogue.verify()));
    assert!(is_stopped_midway(|| catalogue.add_index()));
    assert!(!catalogue.is_indexed().unwrap());
    assert!(catalogue.add_index().unwrap());
    assert!(catalogue.verify().unwrap().is_sound());
}

#[test]
fn an_answer_keeps_the_watch_that_it_was_asked_under() {
    let (_folder, catalogue) = built(Build::new().k([k(3)]).max_n(12));
    let watch = Watch::default();
    let answer = watch.run(|| catalogue.ask(&for_k(3).n([12]).contains(6))).unwrap();
    watch.stop();
    assert!(matches!(answer.count(), Err(Error::Interrupted)));
    assert!(matches!(answer.into_iter().last(), Some(Err(Error::Interrupted))));
    // The next question on the same connection is free of it.
    let count = catalogue.ask(&for_k(3).n([6])).unwrap().count().unwrap();
    assert_eq!(count, search(3, 6).len() as u64);
}

#[test]
fn a_build_reports_all_its_rows_and_a_watch_ends_with_its_run() {
    let done = Arc::new(AtomicU64::new(0));
    let latest = done.clone();
    let watch = Watch::default().reporting(move |progress| latest.store(progress.done, Relaxed));
    watch.run(|| built(Build::new().k([k(3)]).max_n(7)));
    assert_eq!(done.load(Relaxed), (1..=7).map(|n| search(3, n).len() as u64).sum::<u64>());
    watch.stop();
    assert_eq!(unitfrac::count(&odd(11)).unwrap(), 17u32.into());
}

#[test]
fn a_watch_limits_memory() {
    let sampler = |bytes| Watch::default().memory(bytes).run(|| Sampler::new(k(3), 500, 1));
    assert!(matches!(sampler(17_000_000), Err(Error::Limit(_))));
    assert!(sampler(1_000_000_000).is_ok());
}

#[test]
fn a_catalogue_gives_its_family_and_levels() {
    let (folder, paper) = built(Build::new().k([k(3), k(5)]).max_n(4));
    Build::new().k([k(5)]).max_n(7).run(folder.path().join("catalogue.sqlite")).unwrap();
    assert_eq!(paper.family().unwrap(), Family::default());
    assert_eq!(paper.levels().unwrap(), BTreeMap::from([(k(3), 4), (k(5), 7)]));

    let family = Family::primes([2, 3]).unwrap();
    let (_folder, other) = built(Build::new().family(family).max_n(5));
    assert_eq!(other.family().unwrap(), family);
    assert_eq!(other.levels().unwrap(), BTreeMap::from([(k(3), 5)]));
}

#[test]
fn an_answer_iterates_over_what_it_visits() {
    let (_folder, catalogue) = built(Build::new().k([k(3), k(5)]).max_n(11));
    let level = catalogue.ask(&for_k(3).n([7])).unwrap().into_iter();
    let mut level = Vec::from_iter(level.map(|record| denominators(&record.unwrap().solution)));
    level.sort();
    assert_eq!(level, search(3, 7));

    let halves = catalogue.ask(&for_k(3).n([2])).unwrap().into_iter().next().unwrap().unwrap();
    let up_to_11 = Filter::new().n(1..=11);
    for filter in
        [up_to_11.clone(), up_to_11.clone().under(500), up_to_11.below(halves.id.unwrap())]
    {
        let (answer, mut visited) = (catalogue.ask(&filter).unwrap(), Vec::new());
        let visit = |record: &unitfrac::Record| {
            visited.push(record.id);
            Ok(())
        };
        answer.for_each(None, visit).unwrap();
        assert!(visited.len() > 5000, "{filter:?}");
        assert_eq!(Vec::from_iter((&answer).into_iter().map(|r| r.unwrap().id)), visited);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn dropped_catalogues_leave_no_threads() {
    let (folder, _) = built(Build::new().k([k(3)]).max_n(4));
    for _ in 0..300 {
        let catalogue = Catalogue::open(folder.path().join("catalogue.sqlite")).unwrap();
        assert_eq!(catalogue.ask(&for_k(3).n([4])).unwrap().count().unwrap(), 8);
    }
    // Other tests have threads of their own, so only r2d2's are counted.
    let threads = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let names =
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("comm")).ok());
    assert_eq!(names.filter(|name| name.starts_with("r2d2")).count(), 1);
}
