use crate::harness::Sandbox;
use crate::sorted;
use crate::support::rows;

fn without_ids(text: &str) -> String {
    text.split(' ').filter(|word| !word.starts_with("id=")).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_stored_and_the_computed_tree_are_the_same() {
    let sandbox = Sandbox::built("-k 3,5 -n 7");
    let scoped = Sandbox::built("-k 3 -n 7 --distinct");
    for options in [
        "-k 3 -n 7",
        "-k 5 -n 6",
        "-n 6 2 3 6",
        "-k 3 -n 7 --under 30",
        "-k 3 -n 6 --trivial",
        "-k 3 -n 7 --distinct",
    ] {
        let computed = sandbox.ok(&format!("tree --compute {options}"));
        let stored = sandbox.ok(&format!("tree {options}"));
        assert!(stored.contains("id="));
        assert_eq!(without_ids(&stored), computed, "{options}");
    }
    assert_eq!(
        without_ids(&scoped.ok("tree -k 3 --distinct")),
        sandbox.ok("tree --compute -k 3 -n 7 --distinct")
    );
}

#[test]
fn the_dot_tree_has_the_edges_of_the_papers_figures() {
    let dot = |options| Sandbox::new().ok(&format!("tree --compute {options} --format dot"));
    let mut edges = Vec::new();
    for (k, text) in [("3", dot("-k 3 -n 4")), ("5", dot("-k 5 -n 5"))] {
        let array = |node: &str| {
            let line = text.lines().find(|line| line.starts_with(&format!("  {node} ["))).unwrap();
            let rows = line
                .split("<tr><td>")
                .skip(1)
                .map(|row| row.split("</td></tr>").next().unwrap().replace("</td><td>", ","));
            format!(
                "[[{}]]",
                rows.collect::<Vec<_>>().into_iter().rev().collect::<Vec<_>>().join("],[")
            )
        };
        for words in text
            .lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>())
            .filter(|words| words.get(1) == Some(&"->"))
        {
            edges.push(
                [k, &array(words[2]), &array(words[0]), words[3].split('"').nth(1).unwrap()]
                    .join(" "),
            );
        }
    }
    let expected =
        rows(include_str!("../data/trees.tsv"), '\t').iter().map(|row| row.join(" ")).collect();
    assert_eq!(sorted(edges), sorted(expected));
}

#[test]
fn no_array_of_a_drawing_touches_another_or_an_edge() {
    for (options, nodes) in [("-k 3 -n 5", 34), ("-k 5 -n 6", 27), ("-k 14 -n 12", 65)] {
        let svg = Sandbox::new().ok(&format!("tree --compute {options} --format svg"));
        let numbers = |tag: &str| -> Vec<Vec<f64>> {
            let attributes = svg.split(tag).skip(1).map(|rest| rest.split("fill").next().unwrap());
            attributes
                .map(|text| {
                    text.split(|c: char| !c.is_ascii_digit())
                        .filter_map(|n| n.parse().ok())
                        .collect()
                })
                .collect()
        };
        let boxes = numbers("<rect x=");
        assert_eq!((boxes.len(), svg.matches("color=\"red\"").count()), (nodes, 4));
        let is_inside = |x: f64, y: f64| {
            boxes.iter().any(|b| b[0] < x && x < b[0] + b[2] && b[1] < y && y < b[1] + b[3])
        };
        for (index, a) in boxes.iter().enumerate() {
            let is_apart = |b: &Vec<f64>| {
                (0..2)
                    .any(|axis| a[axis] + a[axis + 2] < b[axis] || b[axis] + b[axis + 2] < a[axis])
            };
            assert!(boxes[..index].iter().all(is_apart));
        }
        for line in
            numbers("<polyline points=").iter().flat_map(|points| [&points[..4], &points[2..]])
        {
            let along = |axis: usize, step: i32| {
                line[axis] + (line[axis + 2] - line[axis]) * f64::from(step) / 100.0
            };
            assert!((1..100).all(|step| !is_inside(along(0, step), along(1, step))));
        }
    }
}

#[test]
fn a_typed_tree_needs_no_catalogue_and_says_where_it_stops() {
    let outcome = Sandbox::new().run("tree 2 3 6 --quiet");
    assert!(
        outcome.out.contains("n=5") && outcome.err.starts_with("partial: the tree stops at n = 5")
    );
    Sandbox::new().run("tree -k 3 -n 4").fails(1, "no such file");
}
