use super::client::{page, sql};
use crate::harness::{Sandbox, agent};

#[test]
fn every_download_equals_the_command_lines() {
    let sandbox = Sandbox::built("-k 3,5 -n 8");
    let server = sandbox.serve("");
    let levels = sql("select * from levels");
    for (path, command, formats) in [
        ("/download?k=3&n=8", "list -k 3 -n 8", "text csv json jsonl latex gp sage"),
        ("/download?n=4&expand=on", "list -n 4 --expand", "text latex"),
        ("/?kind=nontrivial", "table --nontrivial", "text csv json latex"),
        ("/?k=3&of=largest&without=2", "table -k 3 --of largest --without 2", "text csv json"),
        ("/?k=5", "table -k 5", "bfile"),
        ("/solution/3/2,3,6?", "show 2 3 6", "text json latex"),
        ("/tree/3/1?n=5&distinct=on", "tree --compute -k 3 -n 5 --distinct", "text dot svg tikz"),
        (
            "/tree/3/2,3,6?n=5&sideways=on&labels=equations&width=9cm",
            "tree --compute 2 3 6 -n 5 --sideways --labels equations --width 9cm",
            "dot svg tikz",
        ),
        (&levels, "sql 'select * from levels'", "text csv json jsonl"),
        ("/sql?query=leaves&k=5", "query leaves --param k=5", "csv"),
    ] {
        for format in formats.split(' ') {
            let expected = sandbox.ok(&format!("{command} --format {format}"));
            assert_eq!(
                page(&server, &format!("{path}&format={format}")),
                expected,
                "{path} {format}"
            );
        }
    }
}

#[test]
fn a_parquet_download_is_the_command_lines_file() {
    let sandbox = Sandbox::built("-k 3 -n 8");
    let server = sandbox.serve("");
    assert!(page(&server, "/search?n=8").contains("format=parquet"));
    let mut download =
        agent().get(format!("{}/download?n=8&format=parquet", server.url)).call().unwrap();
    let bytes = download.body_mut().read_to_vec().unwrap();
    assert!(bytes.starts_with(b"PAR1") && bytes.ends_with(b"PAR1"));
    assert!(bytes == sandbox.command("list -n 8 --format parquet").output().unwrap().stdout);
}

#[test]
fn a_download_that_fails_never_passes_for_a_shorter_file() {
    let sandbox = Sandbox::built("-k 3 -n 9");
    let server = sandbox.serve("");
    for (path, status) in [("/download?k=3&n=10", 404), ("/tree/3/1?n=9&format=svg", 400)] {
        let reply = server.get(path);
        assert!(
            reply.status == status && !reply.headers.contains_key("content-disposition"),
            "{path}"
        );
    }
    sandbox.edit(
        "UPDATE solutions SET multiplicities = '[' WHERE id = (SELECT max(id) FROM solutions)",
    );
    let download = agent().get(format!("{}/download?format=jsonl", server.url)).call();
    assert!(download.and_then(|mut response| response.body_mut().read_to_string()).is_err());
}
