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

/// The whole numbers that follow each `tag` of an SVG picture, up to its colour.
fn numbers_after(svg: &str, tag: &str) -> Vec<Vec<f64>> {
    let numbers = |text: &str| {
        text.split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse().ok()).collect()
    };
    svg.split(tag).skip(1).map(|rest| numbers(rest.split("fill").next().unwrap())).collect()
}

#[test]
fn no_label_of_a_drawing_touches_another_or_an_edge_or_leaves_the_picture() {
    let trees =
        [("-k 3 -n 5", 34), ("-k 5 -n 6", 27), ("-k 14 -n 12", 65), ("--primes 2,3 -n 5", 59)];
    let styles = ["", "--sideways", "--labels equations", "--sideways --expand"];
    for ((options, nodes), style) in trees.into_iter().flat_map(|t| styles.map(|style| (t, style)))
    {
        let svg = Sandbox::new().ok(&format!("tree --compute {options} {style} --format svg"));
        let (boxes, view) = (numbers_after(&svg, "<rect x="), &numbers_after(&svg, "viewBox=")[0]);
        assert_eq!(boxes.len(), nodes, "{options}");
        for (index, a) in boxes.iter().enumerate() {
            let is_apart = |b: &Vec<f64>| {
                (0..2)
                    .any(|axis| a[axis] + a[axis + 2] < b[axis] || b[axis] + b[axis + 2] < a[axis])
            };
            assert!(boxes[..index].iter().all(is_apart), "{options} {style}");
            assert!(a[0] + a[2] < view[2] && a[1] + a[3] < view[3], "{options} {style}");
        }
        let is_inside = |x: f64, y: f64| {
            boxes.iter().any(|b| b[0] < x && x < b[0] + b[2] && b[1] < y && y < b[1] + b[3])
        };
        let edges = numbers_after(&svg, "<polyline points=");
        assert_eq!(edges.len(), nodes - 1);
        for line in edges.iter().flat_map(|points| points.windows(4).step_by(2)) {
            let along = |axis: usize, step: i32| {
                line[axis] + (line[axis + 2] - line[axis]) * f64::from(step) / 100.0
            };
            assert!((1..100).all(|step| !is_inside(along(0, step), along(1, step))));
        }
    }
}

/// Up to n = 4 the distinct solutions are 1; 2 3 6; 2 3 9 18 and 2 4 6 12. They are joined by the
/// trivial 2 2 and 2 4 4.
#[test]
fn ancestors_that_only_link_are_faint_and_trivial_solutions_red() {
    let sandbox = Sandbox::new();
    for (format, mark, count) in [
        ("text", "# only links", 2),
        ("svg", "opacity=", 2),
        ("svg", "color=\"red\"", 3),
        ("tikz", "[red!45]", 2),
        ("tikz", "[red]", 1),
        ("dot", "[color=lightcoral", 2),
        ("dot", "[color=black", 3),
    ] {
        let tree = sandbox.ok(&format!("tree --compute -k 3 -n 4 --distinct --format {format}"));
        assert_eq!(tree.matches(mark).count(), count, "{mark}");
    }
    let text = sandbox.ok("tree --compute -k 3 -n 4 --distinct --expand");
    assert_eq!(sandbox.run_with_input("check", text.as_bytes()).code, Some(0));
}

#[test]
fn a_drawing_shrinks_to_its_room_and_says_when_the_type_is_too_small() {
    let sandbox = Sandbox::new();
    let tree = |options: &str| sandbox.run(&format!("tree --compute -k 5 -n 7 {options}"));
    for width in ["12.7cm", "127mm", "5in", "'12,7 CM'", "361.35pt", "480px"] {
        assert!(tree(&format!("--format svg --width {width}")).out.contains(" width=\"12.7cm\""));
    }
    assert!(tree("--format svg --height 2cm --width 99cm").out.contains(" height=\"2cm\""));
    assert!(tree("--format dot --width 5in --sideways").out.contains("LR;\n  size=\"5.00,"));
    assert!(tree("--format tikz --width 99cm").out.contains("scale=1.0"));

    let unfitted = tree("--format tikz");
    assert!(unfitted.err.contains("--width 345pt shrinks it"), "{}", unfitted.err);
    let small = tree("--format tikz --width 16cm --quiet").err;
    assert!(small.contains("too small to read in print; try --sideways --labels equations"));
    assert_eq!(tree("--format tikz --width 345pt --sideways --labels equations").err, "");

    tree("--format svg --width 1cm").ok();
    tree("--format svg --width 9mm").fails(2, "less than 1cm");
    for length in ["12", r"'\textwidth'", "infcm", "nancm", "''"] {
        tree(&format!("--format svg --width {length}")).fails(2, "as in 12cm");
    }
    tree("--sideways").fails(2, "for drawings");
    tree("--format svg --expand --labels arrays").fails(2, "for equations");
}

/// For k = 5 there is one distinct solution for each n from 4 on, with n - 2 rows. With the three
/// ancestors of one row, the tree to n has 3 (n - 1)(n - 2) / 2 + 6 cells.
#[test]
fn a_drawing_past_a_limit_is_refused_with_a_format_that_works() {
    let sandbox = Sandbox::new();
    let tree = |options: &str| sandbox.run(&format!("tree --compute {options}"));
    tree("-k 5 --distinct -n 259 --format svg").ok();
    tree("-k 5 --distinct -n 260 --format svg").fails(2, "100,000 numbers");
    tree("-k 5 --distinct -n 260 --format dot").ok();
    tree("-k 5 --distinct -n 157 --format tikz").ok();
    tree("-k 5 --distinct -n 158 --format tikz").fails(2, "choose the format svg");
    tree("-k 3 -n 9 --format svg").fails(2, "2,000 nodes");
    let expanded = |n| format!("-k {n} {n}/{n} -n {n} --expand --format tikz");
    tree(&expanded(549)).ok();
    tree(&expanded(550)).fails(2, "longer than TeX can measure");
}

#[test]
fn a_refused_tree_is_suggested_again_with_its_style() {
    let sandbox = Sandbox::built("-k 3 -n 3");
    let style = "--format svg --sideways --labels equations --width 12cm";
    let outcome = sandbox.run(&format!("tree -k 3 -n 5 {style}"));
    assert!(outcome.suggestions().iter().any(|command| command.ends_with(style)), "{outcome:?}");
}

#[test]
fn a_typed_tree_needs_no_catalogue_and_says_where_it_stops() {
    let outcome = Sandbox::new().run("tree 2 3 6 --quiet");
    assert!(
        outcome.out.contains("n=5") && outcome.err.starts_with("partial: the tree stops at n = 5")
    );
    Sandbox::new().run("tree -k 3 -n 4 --db named.sqlite").fails(1, "no such file");
}

/// 1/9 + 1/72 is carried down to 1/12 + 1/24, which leaves five terms; then the two 1/24 merge.
#[test]
fn another_family_has_cofactors_under_its_arrays_and_edges_of_several_moves() {
    let sandbox = Sandbox::built("--primes 2,3 -n 5");
    let tree = |format| sandbox.ok(&format!("tree -n 5 2 3 12 12 --format {format}"));
    assert!(tree("text").contains("move=6  1/2 + 1/3 + 1/9 + 1/24 + 1/72  # 2 moves\n"));
    for format in ["dot", "svg", "tikz"] {
        assert!(tree(format).contains("6 (2 moves)"), "{format}");
    }
    let array = r"\r{\c{1}\c{0}\c{0}\c{1}}\r{\c{1}\c{0}\c{0}\c{1}}\r{\c{0}\c{1}\c{0}\c{0}}";
    assert!(tree("tikz").contains(&format!(r"{array}\b{{\l{{1}}\l{{2}}\l{{4}}\l{{8}}}}")));
    assert_eq!(without_ids(&sandbox.ok("tree")), sandbox.ok("tree --compute --primes 2,3 -n 5"));

    let shown = sandbox.ok("show 2 3 12 12");
    assert!(shown.contains("1/24 + 1/72  # 2 moves\n") && shown.contains("the catalogue holds"));
}

#[test]
fn a_narrowed_tree_has_the_matches_that_a_list_has() {
    for family in ["-k 3", "--primes 2,3"] {
        let sandbox = Sandbox::built(&format!("{family} -n 6"));
        for filter in
            ["--move 1", "--contains 2/6", "--without 2 --nontrivial", "--contains 9 --move 1"]
        {
            let stored = sandbox.ok(&format!("tree {family} -n 6 {filter}"));
            let matches = stored.lines().filter(|line| !line.ends_with("only links"));
            assert_eq!(matches.count(), sandbox.count(&format!("-n 1..6 {filter}")), "{filter}");
            assert_eq!(
                without_ids(&stored),
                sandbox.ok(&format!("tree --compute {family} -n 6 {filter}"))
            );
        }
    }
}

/// The whole tree to this depth could never be walked.
#[test]
fn a_tree_skips_the_subtrees_that_have_no_match() {
    let sandbox = Sandbox::new();
    let tree = sandbox.ok("tree --compute -k 3 -n 60 --contains 2/2");
    assert_eq!(tree, "k=3 n=1  1/1  # only links\n  k=3 n=2 move=1  2/2\n");
    assert!(!sandbox.ok("tree --compute -k 3 -n 60 --contains 5").contains('+'));
}
