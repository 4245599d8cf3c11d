use crate::harness::{DB, Sandbox};

#[track_caller]
fn assert_caught(sound: &Sandbox, damage: &str, named: &str) {
    let outcome = sound.edited_copy(damage).run("verify");
    let said = format!("{}{}", outcome.out, outcome.err);
    assert!(outcome.code == Some(1) && said.contains(named), "{damage}: {outcome:?}");
}

#[test]
fn damage_to_any_column_of_a_solution_is_named_by_id() {
    let paper = ["", "--distinct", "--under 100"].map(|scope| format!("-k 3,5 -n 7 {scope}"));
    for build in paper.into_iter().chain(["--primes 2,3 -n 6 --distinct".into()]) {
        let sound = Sandbox::built(&build);
        sound.ok("verify");
        for (column, value) in [
            ("k", "5"),
            ("n", "n + 1"),
            ("parent_id", "parent_id - 1"),
            ("parent_id", "NULL"),
            ("parent_id", "id"),
            ("move_id", "move_id % 5 + 1"),
            ("is_distinct", "1 - is_distinct"),
            ("is_distinct", "2"),
            ("is_trivial", "1 - is_trivial"),
            ("max_denominator", "max_denominator + 1"),
            ("depth", "depth + 1"),
            ("depth", "'deep'"),
            ("multiplicities", "'[[0,1,0],[1,1,1]]'"),
            ("multiplicities", "'[[0,1,0],[1,1,0]]'"),
            ("multiplicities", "replace(multiplicities, ',', ', ')"),
            ("multiplicities", "replace(multiplicities, ']]', '],[0,0,0]]')"),
            ("multiplicities", "CAST(multiplicities AS BLOB)"),
        ] {
            assert_caught(
                &sound,
                &format!("UPDATE solutions SET {column} = {value} WHERE id = 40"),
                &format!("id 40: {column}: expected"),
            );
        }
        assert_caught(
            &sound,
            "UPDATE solutions SET id = 99999 WHERE id = 40",
            "id 99999: extra row",
        );
        assert_caught(
            &sound,
            "UPDATE solutions SET move_id = 1 WHERE id = 1",
            "id 1: move_id: expected NULL, found 1",
        );
    }
}

#[test]
fn a_deleted_row_and_a_copied_neighbour_are_caught() {
    let columns =
        "k, n, parent_id, move_id, is_distinct, is_trivial, max_denominator, depth, multiplicities";
    let copy = |to: u32, from: u32| {
        format!(
            "UPDATE solutions SET ({columns}) = (SELECT {columns} FROM solutions WHERE id = {from}) WHERE id = {to}"
        )
    };
    let sound = Sandbox::built("-k 3 -n 7");
    assert_caught(&sound, "DELETE FROM solutions WHERE id = 200", "id 200: missing row");
    assert_caught(&sound, "DELETE FROM solutions WHERE id = 285", "id 285: missing row");
    assert_caught(&sound, &copy(200, 199), "follows id 199 in the order of ids, found a repeat");
    assert_caught(&sound, &copy(200, 201), "found a repeat");
    assert_caught(&sound, &copy(200, 120), "id 200");
    // The level for n = 13 starts at id 70,438, and is checked in stretches of 50,000 rows.
    assert_caught(&Sandbox::built("-k 3 -n 13"), &copy(120_438, 120_437), "found a repeat");
}

#[test]
fn a_deletion_that_the_levels_hide_is_caught_by_the_counter() {
    for scope in ["-k 3", "-k 3 --distinct", "--primes 2,3 --distinct"] {
        let hidden =
            "UPDATE levels SET row_count = row_count - 1, distinct_count = distinct_count -
                (SELECT is_distinct FROM solutions ORDER BY id DESC) WHERE n = 7;
            DELETE FROM solutions WHERE id = (SELECT max(id) FROM solutions)";
        assert_caught(
            &Sandbox::built(&format!("-n 7 {scope}")),
            hidden,
            "(k = 3, n = 7): row_count: expected",
        );
    }
}

#[test]
fn damage_to_the_other_tables_and_the_views_is_caught() {
    for family in ["-k 3", "--family '3^a k^b, a<=2' -k 2"] {
        assert_tables_are_checked(&Sandbox::built(&format!("{family} -n 7")));
    }
}

fn assert_tables_are_checked(sound: &Sandbox) {
    for column in ["k", "n", "first_id", "row_count", "distinct_count", "trivial_count"] {
        assert_caught(
            sound,
            &format!("UPDATE levels SET {column} = {column} + 2 WHERE n = 7"),
            "levels (k =",
        );
    }
    for column in ["k", "b", "a", "value", "digits"] {
        assert_caught(
            sound,
            &format!("UPDATE denominators SET {column} = {column} + 20 WHERE digits = '18'"),
            "denominators (k =",
        );
    }
    for (damage, named) in [
        ("DELETE FROM levels WHERE n = 7", "extra row"),
        ("DELETE FROM levels WHERE n = 3", "expected n = 3, found 4"),
        ("INSERT INTO denominators VALUES (7, 0, 0, 1, '1')", "denominators"),
        ("UPDATE catalogue SET distinct_only = 1", "scope"),
        ("UPDATE catalogue SET max_denominator = '50'", "scope"),
        ("UPDATE catalogue SET family = '5^a k^b, a<=1'", "expected"),
        ("DELETE FROM catalogue", "exactly one row"),
        ("DELETE FROM moves WHERE id = 3", "moves: ids"),
        ("UPDATE moves SET description = 'x' WHERE id = 3", "description"),
        ("DROP VIEW terms", "view terms"),
        (
            "DROP VIEW equations; CREATE VIEW equations AS SELECT *, '1/1' AS equation FROM solutions",
            "view equations",
        ),
        (
            "PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, '(parent_id)', '(depth)') WHERE type = 'index'",
            "integrity",
        ),
    ] {
        assert_caught(sound, damage, named);
    }
}

#[test]
fn damage_to_the_index_is_caught() {
    let sound = Sandbox::built("-k 3,5 -n 7");
    sound.ok("index");
    sound.ok("verify");
    for column in ["b", "a", "k", "n", "denominator", "digits", "multiplicity"] {
        let damage =
            format!("UPDATE unitfrac_terms SET {column} = {column} + 9 WHERE solution_id = 40");
        assert_caught(&sound, &damage, "id 40: index of terms");
    }
    for column in ["equation", "depth", "parent_id", "multiplicities"] {
        let damage = format!("UPDATE unitfrac_equations SET {column} = 1 WHERE id = 40");
        assert_caught(&sound, &damage, "id 40: index of equations");
    }
    for (damage, named) in [
        ("DELETE FROM unitfrac_terms WHERE solution_id = 40 AND b = 1", "id 40: index of terms"),
        ("DELETE FROM unitfrac_equations WHERE id = 342", "id 342: index of equations"),
        ("INSERT INTO unitfrac_terms VALUES (-5, 0, 0, 3, 1, 1, '1', 1)", "id -5: index of terms"),
        ("INSERT INTO unitfrac_terms VALUES (900, 0, 0, 3, 1, 1, '1', 1)", "expected no row"),
        ("DROP TABLE unitfrac_equations", "table unitfrac_equations"),
        (
            "DROP VIEW terms; CREATE VIEW terms AS SELECT * FROM unitfrac_terms LIMIT 5",
            "view terms",
        ),
    ] {
        assert_caught(&sound, damage, named);
    }
    let broken = sound.edited_copy("DROP TABLE unitfrac_equations");
    let refused = broken.run("build -k 3 -n 8");
    refused.fails(1, "drop the index");
    broken.ok("index --drop");
    broken.ok("verify");
}

#[test]
fn a_wrecked_page_fails_without_a_panic() {
    let sandbox = Sandbox::built("-k 3 -n 10");
    let sound = sandbox.read(DB);
    for page in (1..sound.len() / 16_384).step_by(3) {
        let mut bytes = sound.clone();
        bytes[page * 16_384..][..4096].fill(0xa5);
        sandbox.write(DB, bytes);
        assert_eq!(sandbox.run("verify").code, Some(1), "page {page}");
    }
}

#[test]
fn bytes_after_the_last_page_are_a_fault() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    let whole = sandbox.read("catalogue.sqlite");
    for extra in [10, 65_536] {
        sandbox.write("catalogue.sqlite", [whole.clone(), vec![b'x'; extra]].concat());
        let outcome = sandbox.run("verify");
        assert!(outcome.code == Some(1) && outcome.out.contains("its last page"), "{outcome:?}");
    }
}
