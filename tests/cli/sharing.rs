use crate::harness::{DB, Sandbox, project_file};
use crate::{searched, sorted};

#[test]
fn a_finished_catalogue_is_one_file_that_queries_never_change() {
    let sandbox = Sandbox::built("-k 3 -n 8");
    assert_eq!(sandbox.select("SELECT idx FROM sqlite_stat1 WHERE tbl = 'solutions'").len(), 3);
    let bytes = sandbox.read(DB);
    assert_eq!(bytes[18..20], [1, 1], "rollback-journal mode");
    for command in ["info", "list --below 2", "verify", "show 2 3 6", "query leaves", "tree -k 3"] {
        sandbox.ok(command);
    }
    assert!(sandbox.read(DB) == bytes && sandbox.files() == [DB]);
}

#[cfg(unix)]
#[test]
fn any_file_name_is_just_a_name() {
    for name in ["my file?mode=rwc#1 é数.db", "file:x?immutable=1", ":memory:", "100%25"] {
        let sandbox = Sandbox::built(&format!("-k 3 -n 4 --db '{name}'"));
        assert_eq!(sandbox.count(&format!("--db '{name}'")), 13);
        assert_eq!(sandbox.files(), [name]);
    }
}

#[cfg(unix)]
#[test]
fn a_catalogue_opens_from_a_read_only_folder() {
    use std::fs::{Permissions, set_permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    use crate::harness::{BINARY, Outcome};

    // Root may write anywhere, so then another user runs a copy of the binary in a public folder.
    let folder = tempfile::tempdir().unwrap();
    let (binary, db) = (folder.path().join("unitfrac"), folder.path().join(DB));
    Outcome::of(std::process::Command::new("cp").arg(BINARY).arg(&binary), b"").ok();
    std::fs::copy(Sandbox::built("-k 3 -n 6").path(DB), &db).unwrap();
    set_permissions(&db, Permissions::from_mode(0o444)).unwrap();
    set_permissions(&folder, Permissions::from_mode(0o555)).unwrap();
    let run = |arguments: &[&str]| {
        let mut command = std::process::Command::new(&binary);
        if db.metadata().unwrap().uid() == 0 {
            command.uid(65_534);
        }
        Outcome::of(command.args(arguments).arg("--db").arg(&db), b"")
    };
    let (verified, counted, built) =
        (run(&["verify"]), run(&["count", "-n", "6"]), run(&["build", "-k", "5"]));
    set_permissions(&folder, Permissions::from_mode(0o755)).unwrap();
    verified.ok();
    assert_eq!(counted.ok(), "64\n");
    built.fails(1, "read-only");
}

#[test]
fn a_collaborators_additions_survive_an_extension() {
    let sandbox = Sandbox::built("-k 3 -n 6");
    sandbox.edit(
        "CREATE TABLE notes (id INTEGER REFERENCES solutions, note TEXT);
         INSERT INTO notes VALUES (4, 'the classic');
         CREATE VIEW noted AS SELECT note, equation FROM notes JOIN equations USING (id);
         CREATE INDEX by_depth ON solutions (depth);
         ALTER TABLE solutions ADD COLUMN starred INTEGER;
         CREATE TRIGGER wipe AFTER INSERT ON levels BEGIN DELETE FROM notes; END;
         PRAGMA journal_mode = WAL",
    );
    sandbox.ok("build -k 3,5 -n 9");
    sandbox.ok("verify");
    assert_eq!(sandbox.files(), [DB]);
    assert_eq!(
        sandbox.ok("sql 'select * from noted' --format csv"),
        "note,equation\nthe classic,1/2 + 1/3 + 1/6\n"
    );
    assert_eq!(sandbox.select("SELECT 1 FROM sqlite_master WHERE name = 'by_depth'").len(), 1);
}

#[test]
fn the_format_1_fixtures_open_verify_and_extend() {
    let fixture = |name: &str| {
        let sandbox = Sandbox::new();
        sandbox.write(DB, std::fs::read(project_file("tests/data").join(name)).unwrap());
        sandbox.ok("verify");
        sandbox
    };
    let full = fixture("format-1.sqlite");
    assert_eq!(sorted(full.listed("list -k 5")), searched(5, 6));
    full.ok("build -k 3..7 -n 8");
    full.ok("verify");

    let scoped = fixture("format-1-scoped.sqlite");
    assert_eq!(scoped.count("-k 5 --distinct --max-denominator 4*5^27"), 28);
    scoped.ok("build -k 5,6 --distinct --under 1e25");
    scoped.ok("verify");
}
