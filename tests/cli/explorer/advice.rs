use super::client::{between, links, page, sql, text};
use crate::harness::Sandbox;

/// The links and the commands that a page suggests.
fn suggestions(html: &str) -> (Vec<String>, Vec<String>) {
    let remedies = between(html, "<p class=\"remedy\">", "</p>").concat();
    (
        links(&remedies),
        between(&remedies, "<code>unitfrac ", "</code>").into_iter().map(text).collect(),
    )
}

#[test]
fn each_suggested_link_answers_and_each_command_runs() {
    let (full, scoped, other) = ("-k 3,5 -n 5", "-k 3 --distinct --under 1e4", "--primes 2,3 -n 4");
    for (options, path, status, link_count, command_count) in [
        (full, "/search?k=21&n=9", 404, 1, 2),
        (full, "/search?k=3&n=4..7", 404, 1, 2),
        (full, "/download?k=3&n=7&format=csv", 404, 1, 2),
        (full, "/?k=3,7&n=1..6", 404, 1, 2),
        (full, "/?format=bfile", 400, 1, 0),
        (full, "/search?k=3&distinct=on&under=100", 200, 0, 2),
        (full, "/find?solution=2+4+4", 400, 1, 0),
        (full, "/find?solution=12", 400, 1, 0),
        (full, "/find?solution=2+4+8+8", 400, 0, 1),
        (full, "/solution/3/2,4,8,8", 400, 0, 1),
        (full, "/search?k=21&n=9&held=on", 404, 1, 2),
        (full, "/tree?k=7&held=on", 404, 0, 2),
        (full, "/tree/3/1?n=30", 400, 1, 0),
        (scoped, "/search?k=3&max_denominator=99", 404, 1, 1),
        (scoped, "/search?k=5&n=4", 404, 1, 1),
        (scoped, "/sql?query=table1", 200, 0, 1),
        (other, "/tree/3/1?n=5", 404, 1, 2),
        (other, "/tree/3/2,4,8,16,16?n=6", 404, 0, 1),
    ] {
        let sandbox = Sandbox::built(options);
        let server = sandbox.serve("");
        let reply = server.get(path);
        let (links, commands) = suggestions(&reply.body);
        assert_eq!(
            (reply.status, links.len(), commands.len()),
            (status, link_count, command_count),
            "{path}: {links:?} {commands:?}"
        );
        let outside_commands =
            between(&format!("</code>{}", reply.body), "</code>", "<code>").concat();
        let is_flag = |word: &str| word.starts_with("--") && word != "--";
        assert!(!text(&outside_commands).split_whitespace().any(is_flag), "{path}");
        links.iter().for_each(|link| drop(page(&server, link)));
        commands.iter().for_each(|command| drop(sandbox.ok(command)));
        if status == 404 && commands.iter().any(|command| command.starts_with("build")) {
            page(&server, path);
        }
    }
}

#[test]
fn the_narrowed_search_keeps_the_rest_of_the_question() {
    let sandbox = Sandbox::built("-k 3 --distinct --under 1e4");
    let server = sandbox.serve("");
    let (links, _) = suggestions(&server.get("/search?k=3&max_denominator=99").body);
    assert!(page(&server, &links[0]).contains(">16 solutions<"));
}

#[test]
fn sql_on_a_scoped_file_says_what_it_is_about() {
    let sandbox = Sandbox::built("-k 3 --distinct --under 100");
    let server = sandbox.serve("");
    assert!(page(&server, "/sql?sql=select+count(*)+from+solutions").contains("ancestors"));
    assert!(page(&server, "/sql?query=table1").contains("partial: "));
    assert_eq!(server.get("/sql?query=leaves&k=5").status, 404);
}

#[test]
fn a_cut_result_comes_with_the_command_for_all_of_it() {
    let sandbox = Sandbox::built("-k 3 -n 9");
    let server = sandbox.serve("");
    let statement = "-- it's long\nselect id from solutions where n >= :n";
    for path in [format!("{}&n=8", sql(statement)), "/sql?query=descendants&id=1&max_n=9".into()] {
        let shown = page(&server, &path);
        assert!(shown.contains("it breaks off after 5 seconds"), "{path}");
        let command = text(between(&shown, "<pre class=\"command\">unitfrac ", "</pre>")[0]);
        let rows = sandbox.ok(&command);
        assert!(
            rows.lines().count() > 1_001 && rows == page(&server, &format!("{path}&format=csv"))
        );
    }
}
