use super::client::{page, sql};
use crate::harness::{DB, Sandbox, agent, encoded};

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
        (format!("/?of={hostile}"), 400),
        (format!("/moves?k={hostile}"), 400),
        (format!("/tree/3/1?width={hostile}"), 400),
        (format!("/solution/3/~{hostile}"), 400),
        (format!("/sql?query=leaves&k={hostile}"), 400),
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
fn no_page_ignores_a_field() {
    let sandbox = Sandbox::built("-k 3,5 -n 6");
    let server = sandbox.serve("");
    for path in [
        "/?",
        "/search?",
        "/download?",
        "/find?id=4&",
        "/solution/3/2,2?",
        "/tree?",
        "/tree/3/1?",
        "/moves?",
        "/sql?",
        "/sql?query=leaves&",
        "/sql?sql=select+1&",
    ] {
        let reply = server.get(&format!("{path}colour=red"));
        assert!(reply.status == 400 && reply.body.contains("colour"), "{path}");
    }
    for path in [
        "/search?distinct=perhaps",
        "/download?after=3",
        "/sql?query=table1&k=5",
        "/sql?query=table1&sql=select+1",
        "/find?id=4&solution=2+2",
        "/find?id=4&k=5",
        "/tree?below=4&k=5",
        "/tree/3/1?expand=on&labels=arrays",
    ] {
        assert_eq!(server.get(path).status, 400, "{path}");
    }
    assert!(page(&server, "/sql?sql=select+1&k=5").contains("k has no effect"));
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
    let posted =
        agent().post(format!("{}/find", server.url)).header("Sec-Fetch-Site", "cross-site");
    assert_eq!(posted.send("solution=2+3+6").unwrap().status(), 403);
}

#[test]
fn the_sql_page_is_read_only() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    let (bytes, server) = (sandbox.read(DB), sandbox.serve(""));
    for statement in ["delete from solutions", "attach 'x' as x"] {
        for format in ["", "&format=csv"] {
            let reply = server.get(&(sql(statement) + format));
            assert!(
                reply.status == 400 && reply.body.contains("this SQL is read-only"),
                "{statement}"
            );
        }
    }
    assert!(sandbox.read(DB) == bytes && sandbox.files() == [DB]);
}
