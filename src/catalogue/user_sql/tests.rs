//! Tests of the guards on slow SQL functions, and of the hint that the optional index would help.

use super::read_only::{Datum, Request, RowSink};
use crate::catalogue::build::Build;
use crate::catalogue::file::Snapshot;
use crate::catalogue::handle::Catalogue;
use crate::runtime::{Error, Result, Watch};

/// A sink that keeps the last row, as debug text.
struct LastRow(String);

impl RowSink for LastRow {
    fn start(&mut self, _: &[String]) -> Result<()> {
        Ok(())
    }

    fn row(&mut self, values: &[Datum]) -> Result<bool> {
        self.0 = format!("{values:?}");
        Ok(true)
    }
}

fn catalogue() -> (tempfile::TempDir, Catalogue) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("small.sqlite");
    Build::new().max_n(3).run(&path).unwrap();
    (folder, Catalogue::open(path).unwrap())
}

fn answer(snapshot: &Snapshot, sql: &str, limit: Option<i32>) -> Result<String> {
    let mut last = LastRow(String::new());
    snapshot.run_sql(Request { sql, parameters: &[] }, limit, &mut last).map(|_| last.0)
}

#[test]
fn a_limited_call_gives_sqlites_answer_up_to_the_limit_and_is_refused_past_it() {
    let (_folder, catalogue) = catalogue();
    let mut snapshot = catalogue.snapshot().unwrap();
    let sql = r#"SELECT ltrim('xxa', 'x'), 'a%' LIKE 'A!%' ESCAPE '!', 'ab' GLOB 'a*', instr(NULL, 1),
                     replace(121, 2, 'é'), unhex('0-a', '-'), json_array(json_patch('{}', '{"a":1}'))"#;
    let guarded = answer(&snapshot, sql, Some(1 << 20)).unwrap();
    assert_eq!(guarded, answer(&snapshot, sql, None).unwrap());

    let call = |name, bytes| {
        format!("SELECT {name}(printf('%.*c', {bytes}, 'a'), printf('%.*c', 10000, 'a'))")
    };
    for name in ["ltrim", "rtrim", "trim", "instr", "like", "glob", "unhex"] {
        answer(&snapshot, &call(name, 10_000), Some(1 << 20)).unwrap();
        let refused = answer(&snapshot, &call(name, 10_001), Some(1 << 20));
        assert!(matches!(refused, Err(Error::Limit(why)) if why.contains(name)));
        answer(&snapshot, &call(name, 10_001), None).unwrap();
    }

    let watch = Watch::default();
    snapshot.set_watch(watch.clone()).unwrap();
    watch.stop();
    let stopped = answer(&snapshot, "SELECT instr('ab', 'b')", Some(1 << 20));
    assert!(matches!(stopped, Err(Error::Interrupted)), "{stopped:?}");
}

#[test]
fn only_sql_that_unpacks_arrays_would_gain_from_the_index() {
    let (_folder, catalogue) = catalogue();
    let gains = |sql| catalogue.snapshot().unwrap().would_gain_from_index(sql);
    for sql in [
        "SELECT count(*) FROM Terms",
        "SELECT id FROM equations WHERE equation = '1/1'",
        "SELECT log(t.denominator) FROM solutions LEFT JOIN terms AS t ON solution_id = id",
    ] {
        assert!(gains(sql), "{sql}");
    }
    for sql in ["SELECT 'terms' FROM solutions", "SELECT depth FROM equations", "nonsense"] {
        assert!(!gains(sql), "{sql}");
    }
    catalogue.add_index().unwrap();
    assert!(!gains("SELECT count(*) FROM terms"));
}
