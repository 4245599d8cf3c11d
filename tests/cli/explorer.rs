use std::io::{Read, Write};
use std::net::TcpStream;

use crate::harness::{DB, Sandbox, Server, encoded};

fn links(html: &str) -> Vec<String> {
    html.split("href=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap().replace("&amp;", "&"))
        .collect()
}

fn sql(statement: &str) -> String {
    format!("/sql?sql={}", encoded(statement))
}

/// Sends a request and reads nothing of the answer.
fn start_request(server: &Server, path: &str) -> TcpStream {
    let host = server.url.strip_prefix("http://").unwrap();
    let mut stream = TcpStream::connect(host).unwrap();
    write!(stream, "GET {path} HTTP/1.1\r\nHost: {host}\r\n\r\n").unwrap();
    stream
}

#[test]
fn every_link_of_every_kind_of_page_leads_somewhere() {
    for options in ["-k 3,6 -n 5", "-k 3,9 --distinct --under 100"] {
        let sandbox = Sandbox::built(options);
        let server = sandbox.serve("");
        for page in [
            "/",
            "/?kind=nontrivial",
            "/search",
            "/solution/3/2,3,6",
            "/tree",
            "/tree/3/2,2",
            "/sql",
        ] {
            let reply = server.get(page);
            assert_eq!(reply.status, 200, "{page}");
            for link in links(&reply.body).iter().filter(|link| !link.starts_with('#')) {
                assert!(link.starts_with('/'), "{link}");
                assert_eq!(server.get(link).status, 200, "{link} on {page}");
            }
        }
    }
}

#[test]
fn a_search_wider_than_the_file_offers_the_narrowed_one() {
    let sandbox = Sandbox::built("-k 3 --distinct --under 1e4");
    let server = sandbox.serve("");
    let refused = server.get("/search?k=3&max_denominator=99");
    assert_eq!(refused.status, 404);
    let narrowed = links(&refused.body).pop().unwrap();
    assert!(server.get(&narrowed).body.contains("16 solutions"), "{narrowed}");
}

#[test]
fn a_search_on_a_locked_file_keeps_what_was_typed() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    let server = sandbox.serve("");
    let writer = sandbox.db();
    writer.execute_batch("BEGIN EXCLUSIVE").unwrap();
    let reply = server.get("/search?under=4321");
    assert_eq!(reply.status, 503);
    assert!(reply.body.contains("a build is running") && reply.body.contains("value=\"4321\""));
}

#[test]
fn paging_gives_each_match_once_in_the_order_of_list() {
    let sandbox = Sandbox::built("-k 3,5 -n 9");
    let server = sandbox.serve("");
    for (query, flags) in [
        ("n=6,7", "-n 6,7"),
        ("distinct=on", "--distinct"),
        ("under=20", "--under 20"),
        ("below=4&n=1..8", "--below 4 -n 1..8"),
    ] {
        let expected = sandbox.listed(&format!("list {flags}"));
        let (mut found, mut next) = (Vec::<Vec<u128>>::new(), Some(format!("/search?{query}")));
        while let Some(url) = next {
            let page = server.get(&url).body;
            assert!(page.contains(&format!(">{} solutions<", expected.len())), "{url}");
            let links = links(&page);
            let names = links
                .iter()
                .filter(|link| link.starts_with("/solution/"))
                .map(|link| link.rsplit('/').next().unwrap());
            found.extend(names.map(|name| name.split(',').map(|x| x.parse().unwrap()).collect()));
            next = links
                .into_iter()
                .find(|link| link.starts_with("/search") && link.contains("after="));
        }
        assert!(found.len() > 100 && found == expected, "{query}");
    }
}

#[test]
fn downloads_are_whole_and_equal_the_command_lines() {
    let sandbox = Sandbox::built("-k 3 -n 9");
    let server = sandbox.serve("");
    for format in ["text", "csv", "json", "jsonl", "latex", "gp", "sage"] {
        let reply = server.get(&format!("/download?k=3&n=9&format={format}"));
        assert_eq!(reply.body, sandbox.ok(&format!("list -k 3 -n 9 --format {format}")));
    }
    assert_eq!(server.get("/download?k=3&n=10").status, 404);

    sandbox.edit(
        "UPDATE solutions SET multiplicities = '[' WHERE id = (SELECT max(id) FROM solutions)",
    );
    let download =
        crate::harness::agent().get(format!("{}/download?format=jsonl", server.url)).call();
    assert!(download.and_then(|mut response| response.body_mut().read_to_string()).is_err());
}

#[test]
fn a_solutions_address_works_on_any_file_and_keeps_every_digit() {
    let sandbox = Sandbox::built("-k 3 -n 3");
    let server = sandbox.serve("");
    let typed = server.get(&format!("/find?solution={}", encoded("½ + ⅓ + ⅙"))).body;
    assert_eq!(typed, server.get("/solution/3/2,3,6").body);
    assert!(typed.contains("(3, 2, 1)") && typed.contains("<mark>"));

    let long = sandbox.ok("list --compute -k 5 -n 60 --distinct");
    let page = server.get(&format!("/find?solution={}", encoded(&long))).body;
    assert!(
        page.contains("not in this file") && page.contains(long.trim().rsplit('/').next().unwrap())
    );
}

#[test]
fn bad_input_names_its_cause_and_is_kept_as_text() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    sandbox.edit("CREATE TABLE notes (\"<b>\"); INSERT INTO notes VALUES ('<script>x</script>')");
    let server = sandbox.serve("");
    let hostile = encoded("\"><script>x</script></textarea>");
    for (path, status) in [
        (format!("/search?k={hostile}"), 400),
        (format!("/search?under={hostile}"), 400),
        (format!("/find?solution={hostile}"), 400),
        (format!("/solution/3/{hostile}"), 400),
        (format!("/tree/3/1?n={hostile}"), 400),
        (format!("/sql?sql={hostile}"), 400),
        (format!("/download?format={hostile}"), 400),
        (sql("select * from notes"), 200),
    ] {
        let reply = server.get(&path);
        assert_eq!(reply.status, status, "{path}");
        assert!(reply.body.contains("&lt;script&gt;") && !reply.body.contains("<script"), "{path}");
    }
    let refused = server.get("/search?k=8&n=3").body;
    assert!(refused.contains("power of 2") && refused.contains("name=\"k\" value=\"8\""));
    assert!(server.get("/find?solution=2+3+9").body.contains("17/18"));
    assert!(server.get("/tree/3/1?n=30").body.contains("2,000 nodes"));
    assert_eq!(server.get("/nowhere").status, 404);
    for (query, cause) in [
        ("max-denominator=6", "no field"),
        ("contains=2&contains=3", "twice"),
        ("contains=0", "no denominator"),
    ] {
        assert!(server.get(&format!("/search?{query}")).body.contains(cause), "{query}");
    }
    assert!(server.get("/search?n=4&contains=2,3").body.contains(">2 solutions<"));
}

#[test]
fn other_sites_are_kept_out() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    let server = sandbox.serve("");
    assert!(server.url.starts_with("http://127.0.0.1:"));
    for (host, status) in [
        ("evil.example", 403),
        ("127.0.0.1.evil.example", 403),
        ("localhost:1@evil.example", 403),
        ("localhost:9000", 200),
    ] {
        let reply = server.get_with("/", &[("Host", host)]);
        assert_eq!(reply.status, status, "{host}");
        assert!(
            reply.headers["content-security-policy"]
                .to_str()
                .unwrap()
                .starts_with("default-src 'none'")
        );
    }
    let query = sql("select 6 * 7777");
    let lookalike = format!("{}0/", server.url);
    for header in [
        ("Sec-Fetch-Site", "cross-site"),
        ("Sec-Fetch-Site", "same-site"),
        ("Origin", "null"),
        ("Referer", &lookalike),
    ] {
        let reply = server.get_with(&query, &[header]);
        assert!(reply.status == 403 && !reply.body.contains("46662"), "{header:?}");
    }
    assert!(
        server
            .get_with(&query, &[("Sec-Fetch-Site", "same-origin"), ("Origin", &server.url)])
            .body
            .contains("46662")
    );
}

#[test]
fn the_sql_page_is_read_only_and_says_what_it_cut() {
    let sandbox = Sandbox::built("-k 3 -n 9");
    let (bytes, server) = (sandbox.read(DB), sandbox.serve(""));
    for (statement, said) in [
        ("select id from solutions", "only its first 1,000 rows"),
        ("select printf('%.*c', 900000, 'x') from solutions", "only its first 4 rows"),
        ("select zeroblob(900000000)", "limit on memory"),
        ("delete from solutions", "read-only"),
        ("attach 'x' as x", "read-only"),
    ] {
        assert!(server.get(&sql(statement)).body.contains(said), "{statement}");
    }
    assert!(sandbox.read(DB) == bytes && sandbox.files() == [DB]);
}

#[test]
fn slow_queries_and_abandoned_downloads_starve_no_page() {
    let sandbox = Sandbox::built("-k 3 -n 13");
    let server = sandbox.serve("");
    let endless =
        sql("with recursive r (x) as (select 1 union all select x from r) select count(*) from r");
    let mut waiting: Vec<_> = (0..30)
        .flat_map(|_| [&endless, "/download?format=json"])
        .map(|path| start_request(&server, path))
        .collect();
    for page in ["/", "/search?k=3&n=9", "/solution/3/2,3,6"] {
        assert_eq!(server.get(page).status, 200);
    }
    let statuses = waiting.iter_mut().step_by(2).map(|stream| {
        let mut start = [0; 12];
        stream.read_exact(&mut start).unwrap();
        String::from_utf8_lossy(&start[9..]).into_owned()
    });
    // A few ran into the time limit, and the rest were turned away.
    assert_eq!(
        statuses.collect::<std::collections::BTreeSet<_>>(),
        ["400".to_owned(), "503".to_owned()].into()
    );
}
