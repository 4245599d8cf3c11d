//! Tests, by `EXPLAIN QUERY PLAN`, that SQLite answers the statements of `select.rs` and
//! `queries/internal` from the intended indexes, with no full scan or sort.

use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use super::select::{Route, Select};
use super::statement::Statement;
use crate::catalogue::build::Build;
use crate::family::{Bound, K, Scope};
use crate::runtime::joined;
use crate::solution::{Record, Solution};
use crate::solve::Filter;

/// Runs `check` with a function that gives the plan of a statement on a small real file.
fn with_plans(check: impl FnOnce(&dyn Fn(Statement) -> String)) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plans.sqlite");
    Build::new().max_n(11).run(&path).unwrap();
    let connection = Connection::open(path).unwrap();
    check(&|statement| {
        let mut explain =
            connection.prepare(&format!("EXPLAIN QUERY PLAN {}", statement.sql)).unwrap();
        // A fixed statement comes with no values, so its parameters get an arbitrary one.
        let values = statement.parameters.iter().chain(std::iter::repeat(&Value::Integer(4)));
        let values = params_from_iter(values.take(explain.parameter_count()));
        let steps = explain.query_map(values, |row| row.get::<_, String>(3)).unwrap();
        joined(steps.map(Result::unwrap), "\n")
    });
}

#[test]
fn lists_and_counts_use_an_index_and_sort_nothing() {
    with_plans(|plan| {
        let (k, named, file_scope) = ([K::LEAST], &[], &Scope::default());
        let after = Record { id: Some(1), ..Solution::root(K::LEAST).into() };
        let any = Filter::new;
        let levels = [any(), any().k(k), any().n([9]), any().k(k).n([9, 11])];
        // SQLite gets the first bound as an integer, and the second as digits.
        let bounds = ["1000", "1e30"].map(|text| text.parse::<Bound>().unwrap());
        let with_bounds = |level: &Filter| bounds.clone().map(|bound| (level.clone(), bound));
        for (level, bound) in levels.iter().flat_map(with_bounds) {
            for filter in [level.clone(), level.clone().distinct()] {
                let counts =
                    plan(Select { filter: &filter, named, file_scope }.counts_by_levels().unwrap());
                assert!(!counts.contains("solutions") && counts.lines().count() == 1, "{counts}");
            }
            let bounded = level.clone().nontrivial().under(bound.clone());
            for (filter, index) in [
                (level.clone(), "solutions_by_level (k=? AND n=?"),
                (bounded, "solutions_by_level (k=? AND n=? AND max_denominator"),
                (level.clone().distinct(), "distinct_solutions (k=?"),
                (level.distinct().under(bound), "distinct_solutions (k=? AND max_denominator"),
            ] {
                for after in [None, Some(&after)] {
                    let select = Select { filter: &filter, named, file_scope };
                    let list = plan(select.records(Route::Everything, after, Some(20)));
                    let sorts = list.contains("TEMP B-TREE");
                    assert!(list.contains(index) && !sorts, "{filter:?}\n{list}");
                }
            }
        }
    });
}

#[test]
fn walking_up_and_down_the_tree_scans_no_solutions() {
    with_plans(|plan| {
        let fixed = |sql: &str| plan(Statement { sql: sql.into(), parameters: Vec::new() });
        let filter = &Filter::new().n([9]).below(4);
        let below = Select { filter, named: &[], file_scope: &Scope::default() };
        let view = "SELECT * FROM equations WHERE k = 3 AND is_distinct AND max_denominator < 100";
        let table = "SELECT * FROM solutions WHERE k = 3 AND is_distinct = 1";
        for (plan, index) in [
            (fixed(internal_sql!("child")), "solutions_by_parent"),
            (fixed(internal_sql!("span_of_children")), "COVERING INDEX solutions_by_parent"),
            (fixed(internal_sql!("children")), "solutions_by_parent"),
            (fixed(internal_sql!("subtree")), "solutions_by_parent"),
            (fixed(internal_sql!("chain")), "INTEGER PRIMARY KEY"),
            (plan(below.records(Route::Everything, None, None)), "solutions_by_parent"),
            (fixed(view), "distinct_solutions"),
            (fixed(table), "distinct_solutions"),
        ] {
            let scans =
                |table| plan.lines().any(|line| line.split(' ').take(2).eq(["SCAN", table]));
            let scans_solutions = ["solutions", "s", "c", "p"].into_iter().any(scans);
            assert!(plan.contains(index) && !scans_solutions, "{plan}");
        }
    });
}
