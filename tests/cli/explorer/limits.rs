//! Each limit of `docs/explorer.md`, just below and just above.

use std::io::Read;
use std::net::TcpStream;
use std::time::{Duration, Instant};

use super::client::{between, linked_solutions, links, page, sql, start_request};
use crate::harness::{Sandbox, Server, agent, encoded};

const ENDLESS_SQL: &str =
    "with recursive r (x) as (select 1 union all select x from r) select max(a) from r, terms";

/// Move 1 always repeats a term, so this walks on and finds nothing.
const ENDLESS_TREE: &str = "/tree/3/1?n=99&distinct=on&move=1";

fn small_site() -> (Sandbox, Server) {
    let sandbox = Sandbox::built("-k 3 -n 6");
    let server = sandbox.serve("");
    (sandbox, server)
}

fn soon<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    // Sooner than any time limit would end the work.
    let deadline = Instant::now() + Duration::from_millis(4_500);
    loop {
        match attempt() {
            Some(outcome) => return outcome,
            None => assert!(Instant::now() < deadline),
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_page_has_50_solutions() {
    let (sandbox, server) = small_site();
    let all = sandbox.json("list");
    let all = all.as_array().unwrap();
    for remaining in [50, 51] {
        let page =
            page(&server, &format!("/search?after={}", all[all.len() - remaining - 1]["id"]));
        assert_eq!(
            (linked_solutions(&page, "/solution/").len(), page.contains("rel=\"next\"")),
            (50, remaining > 50)
        );
    }
}

#[test]
fn a_table_has_28_k_and_its_download_has_all() {
    for (last_k, count) in [(34, 28), (35, 29)] {
        let sandbox = Sandbox::built(&format!("-k 3..{last_k} -n 2"));
        let server = sandbox.serve("");
        let first = page(&server, "/");
        assert_eq!(links(between(&first, "<thead>", "</thead>")[0]).len(), 28);
        assert_eq!(first.contains("from_k=35"), count > 28);
        assert_eq!(
            page(&server, "/?format=csv").lines().next().unwrap().matches(',').count(),
            count
        );
    }
}

#[test]
fn a_solution_of_10_000_terms_has_an_address_that_opens() {
    let (_sandbox, server) = small_site();
    // 1/2 + 1/4 + 1/4, then each last 1/(4·3^b) becomes 1/(2·3^(b+1)) + 1/(4·3^(b+1)).
    let array = |n: usize| format!("[[0,1,1],{}[0,1,1]]", "[0,1,0],".repeat(n - 4));
    let post = |n| {
        let request = agent().post(format!("{}/find", server.url));
        let mut response = request.send(format!("k=3&solution={}", encoded(&array(n)))).unwrap();
        (response.status().as_u16(), response.body_mut().read_to_string().unwrap())
    };
    let (status, refusal) = post(10_001);
    assert!(status == 400 && refusal.contains("limit of 10,000 terms"));
    let (status, shown) = post(10_000);
    assert!(status == 200 && shown.contains("<dd>10000</dd>"));
    let parent = &links(between(&shown, "id=\"parent\"", ">")[0])[0];
    assert!(page(&server, parent).contains("<dd>9999</dd>"));
    page(&server, links(&shown).iter().find(|link| link.starts_with("/tree/")).unwrap());
    // The form of long addresses that earlier versions gave out.
    assert_eq!(
        page(&server, "/solution/3/2**1:1,3**1:1,2**1*3**1:1"),
        page(&server, "/solution/3/2,3,6")
    );
}

#[test]
fn the_sql_page_keeps_to_its_rows_and_bytes() {
    let (_sandbox, server) = small_site();
    let rows = |count| {
        format!(
            "with recursive r (x) as (select 1 union all select x + 1 from r limit {count}) select x from r"
        )
    };
    let filler = |bytes| format!("printf('%.*c', {bytes}, 'x')");
    let result = |extra: usize| {
        format!(
            "select {} from solutions limit 8",
            filler(format!("{} + {extra} * (id = 1)", 1 << 19))
        )
    };
    let value = |bytes: usize| format!("select length(zeroblob({bytes}))");
    let call = |bytes| {
        format!("select length(ltrim({}, {}))", filler(format!("{bytes}")), filler("1000".into()))
    };
    let memory = |megabytes| {
        format!(
            "select {} from solutions",
            vec!["zeroblob(1048500 + id) || ''"; megabytes].join(",")
        )
    };
    for (within, past, said) in [
        (rows(1_000), rows(1_001), "only its first 1,000 rows"),
        (result(0), result(1), "only its first 7 rows"),
        (value(1 << 20), value((1 << 20) + 1), "limit on memory"),
        (call(100_000), call(100_001), "limit on one call"),
        (memory(248), memory(256), "limit on memory"),
    ] {
        assert!(!page(&server, &sql(&within)).contains(said), "{within:.80}");
        assert!(server.get(&sql(&past)).body.contains(said), "{past:.80}");
    }
    assert_eq!(page(&server, &(sql(&rows(1_001)) + "&format=csv")).lines().count(), 1_002);
}

/// Asserts that a request is still being worked on at the limit, and is then refused.
fn runs_until(server: &Server, path: &str, seconds: u64) -> String {
    let started = Instant::now();
    let reply = server.get(path);
    assert!(
        (seconds..2 * seconds).contains(&started.elapsed().as_secs()),
        "{path}: {:?}",
        started.elapsed()
    );
    assert!(
        reply.status == 400 && reply.body.contains(&format!("limit of {seconds} seconds")),
        "{path}"
    );
    reply.body
}

#[test]
fn sql_is_stopped_after_5_seconds() {
    let (_sandbox, server) = small_site();
    std::thread::scope(|threads| {
        threads.spawn(|| runs_until(&server, &(sql(ENDLESS_SQL) + "&format=csv"), 5));
        assert!(runs_until(&server, &sql(ENDLESS_SQL), 5).contains("<code>unitfrac index</code>"));
    });
}

#[test]
fn slow_work_has_its_places_starves_no_page_and_stops_when_its_client_leaves() {
    let (_sandbox, server) = small_site();
    let silent_download = format!("{ENDLESS_TREE}&format=text");
    for (endless, places, quick) in [
        (sql(ENDLESS_SQL), 4, "/sql?sql=select+1"),
        (ENDLESS_TREE.into(), 4, "/search?contains=18"),
        (silent_download, 10, "/download"),
    ] {
        let mut waiting = Vec::from_iter((0..=places).map(|_| start_request(&server, &endless)));
        waiting.iter().for_each(|stream| stream.set_nonblocking(true).unwrap());
        let is_answered = |stream: &TcpStream| stream.peek(&mut [0]).is_ok();
        let turned_away = soon(|| waiting.iter().position(is_answered));
        let mut status = [0; 12];
        waiting.remove(turned_away).read_exact(&mut status).unwrap();
        assert_eq!(&status, b"HTTP/1.1 503");
        page(&server, "/solution/3/2,3,6");
        assert!(!waiting.iter().any(is_answered), "{endless}");
        drop(waiting);
        soon(|| (server.get(quick).status == 200).then_some(()));
    }
}

#[test]
#[ignore = "waits for half a minute"]
fn a_page_is_stopped_after_30_seconds() {
    let (_sandbox, server) = small_site();
    assert!(runs_until(&server, ENDLESS_TREE, 30).contains("<code>unitfrac tree"));
}

#[test]
#[ignore = "waits for half a minute"]
fn a_download_is_dropped_when_it_is_not_read_for_20_seconds() {
    let sandbox = Sandbox::built("-k 3 -n 12");
    let server = sandbox.serve("");
    std::thread::scope(|threads| {
        for (pause, is_whole) in [(19, true), (23, false)] {
            let mut stream = start_request(&server, "/download?format=json");
            threads.spawn(move || {
                std::thread::sleep(Duration::from_secs(pause));
                let mut bytes = Vec::new();
                let _ = stream.read_to_end(&mut bytes);
                assert_eq!(bytes.ends_with(b"\r\n0\r\n\r\n"), is_whole, "{pause} s");
            });
        }
    });
}
