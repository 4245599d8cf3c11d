use std::fs::read_to_string;

use crate::harness::{Outcome, Sandbox, project_file};

/// Runs an example: `unitfrac …`, perhaps fed by `echo` or by another.
fn run_example(sandbox: &Sandbox, line: &str) -> Outcome {
    let (input, command) = match line.split_once(" | ") {
        Some((echo, command)) if echo.starts_with("echo ") => {
            (shlex::split(echo).unwrap().remove(1), command)
        }
        Some((first, command)) => (run_example(sandbox, first).ok(), command),
        None => (String::new(), line),
    };
    sandbox.run_with_input(command.strip_prefix("unitfrac ").unwrap(), input.as_bytes())
}

fn without_times(text: &str) -> Vec<&str> {
    text.lines().map(|line| line.split(" levels in ").next().unwrap()).collect()
}

#[test]
fn the_readme_shows_real_output() {
    let (readme, sandbox) = (read_to_string(project_file("README.md")).unwrap(), Sandbox::new());
    let blocks = readme.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(examples.len() >= 10);
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap();
        let Outcome { out, err, .. } = run_example(&sandbox, command);
        // A table's caption comes before it, and every other note after its result.
        let screen = if err.starts_with("The number of") { err + &out } else { out + &err };
        assert_eq!(without_times(&screen), without_times(shown), "{command}");
    }
    let picture = read_to_string(project_file("docs/images/tree.svg")).unwrap();
    assert_eq!(sandbox.ok("tree -k 3 -n 4 --format svg"), picture);
}

#[test]
fn every_command_has_examples_that_run_and_a_line_in_the_manual() {
    let sandbox = Sandbox::new();
    let manual = read_to_string(project_file("docs/commands.md")).unwrap();
    let help = sandbox.ok("--help");
    let listing = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let commands = listing.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    for command in
        [""].into_iter().chain(commands.filter(|&name| !name.is_empty() && name != "help"))
    {
        assert!(manual.contains(&format!("| `{command}")), "{command}");
        let help = sandbox.ok(&format!("{command} --help"));
        let examples = help.split("Examples:\n").nth(1).unwrap().split("\n\n").next().unwrap();
        for example in examples.lines().map(str::trim) {
            match example.strip_prefix("unitfrac serve") {
                Some(_) => assert_eq!(sandbox.serve("").get("/").status, 200),
                None => assert!(!run_example(&sandbox, example).ok().is_empty(), "{example}"),
            }
        }
    }
}

#[test]
fn the_known_counts_are_right() {
    let (page, sandbox) = (read_to_string(project_file("docs/sets.md")).unwrap(), Sandbox::new());
    let rows: Vec<_> = page
        .split("## Known counts")
        .nth(1)
        .unwrap()
        .lines()
        .filter_map(|line| line.strip_prefix("| `--")?.split_once("` | "))
        .collect();
    assert!(rows.len() >= 5);
    for (question, rest) in rows {
        let count = rest.split(' ').next().unwrap().replace(',', "");
        assert_eq!(sandbox.count(&format!("--compute --{question}")).to_string(), count);
    }
}
