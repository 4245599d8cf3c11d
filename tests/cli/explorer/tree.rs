use super::client::{between, linked_solutions, page};
use crate::harness::{Sandbox, Server};
use crate::{searched, sorted};

/// The solutions that a picture draws in full strength, and the number of faint ones.
fn drawn(server: &Server, path: &str) -> (Vec<Vec<u128>>, usize) {
    let page = page(server, path);
    let nodes = between(&page, "\n<a ", "</a>").into_iter();
    let (faint, matches): (Vec<_>, Vec<_>) = nodes.partition(|node| node.contains("linking"));
    (sorted(linked_solutions(&matches.concat(), "/")), faint.len())
}

#[test]
fn the_tree_takes_the_filters_fields() {
    let sandbox = Sandbox::built("-k 3,5 -n 5");
    let server = sandbox.serve("");
    let only = |k, n, holds: fn(&Vec<u128>) -> bool| {
        Vec::from_iter(searched(k, n).into_iter().filter(holds))
    };
    let is_distinct = |xs: &Vec<u128>| xs.is_sorted_by(|a, b| a < b);
    for (path, expected, has_links) in [
        ("/tree/3/1?n=1..4", searched(3, 4), false),
        ("/tree/3/1?n=7&distinct=on", only(3, 7, is_distinct), true),
        ("/tree?k=5&n=6&distinct=on", only(5, 6, is_distinct), true),
        ("/tree/3/1?n=6&under=10", only(3, 6, |xs| xs.iter().all(|&x| x < 10)), false),
        (
            "/tree/3/1?n=5&contains=18&without=2",
            only(3, 5, |xs| xs.contains(&18) && xs[0] != 2),
            true,
        ),
        ("/tree/3/1?k=5&n=9&held=on", searched(5, 5), false),
    ] {
        let (matches, faint) = drawn(&server, path);
        assert!(matches == expected && (faint > 0) == has_links, "{path}");
    }
    let id = &sandbox.json("show 2 3 6")["id"];
    assert_eq!(page(&server, &format!("/tree?below={id}&n=5")), page(&server, "/tree/3/2,3,6?n=5"));
}

#[test]
fn another_familys_tree_comes_from_the_file() {
    let sandbox = Sandbox::built("--primes 3,5,7 --distinct -n 11");
    let expected = sorted(sandbox.listed("list --distinct"));
    assert_eq!(drawn(&sandbox.serve(""), "/tree"), (expected, 0));
}
