//! Spells the commands that the command line and the explorer suggest when they cannot answer in
//! full: the user's own question asked in another way, or a `build` that would let a file answer.

use std::path::{Path, PathBuf};

use super::command_line::{command_line, filter_flags};
use crate::family::{Computation, Equation, K, SuggestedBuild};
use crate::parse::Choice;
use crate::runtime::{MAX_LIST_VALUES, byte_size, grouped, joined};
use crate::solve::Filter;

/// What the user asked, so that a suggestion can ask it again in another way.
#[derive(Clone, Debug)]
pub(crate) struct UserCommand {
    /// The subcommand, such as `list`.
    pub command: &'static str,
    pub filter: Filter,
    /// The arguments that name the solution that the question is about, if there is one.
    pub subject: Option<String>,
    /// The flags that shape the output, such as the format.
    pub options: Vec<String>,
    /// Whether the question is answered with no file, by `--compute`.
    pub is_computed: bool,
}

impl UserCommand {
    pub fn new(command: &'static str, filter: &Filter) -> Self {
        let filter = filter.clone();
        Self { command, filter, subject: None, options: Vec::new(), is_computed: false }
    }

    /// Returns the command that asks the same as the documented SQL query `name`, if there is one.
    pub fn of_query(name: &str, filter: Filter) -> Option<Self> {
        match name {
            "table1" | "table2" => Some(Self::new("table", &filter)),
            "distinct_under" => Some(Self::new("list", &filter)),
            _ => None,
        }
    }

    /// Adds `flag`, which takes no value, if `is_on`.
    pub fn with_switch(mut self, flag: &str, is_on: bool) -> Self {
        self.options.extend(is_on.then(|| flag.into()));
        self
    }

    /// Adds `flag` with the word for `value`, unless that is the default.
    pub fn with_choice<T: Choice + Default>(self, flag: &str, value: T) -> Self {
        self.with(flag, (value != T::default()).then(|| value.word()))
    }

    /// Adds `flag` with its value, or nothing if `value` is `None`.
    pub fn with(mut self, flag: &str, value: Option<impl std::fmt::Display>) -> Self {
        self.options.extend(value.map(|value| format!("{flag} {value}")));
        self
    }

    /// Spells the command with another `filter`. Unless it is computed, it reads the file `path`.
    pub fn spelled(&self, filter: &Filter, path: Option<&Path>) -> String {
        let mut flags = Vec::from_iter(self.is_computed.then(|| "--compute".into()));
        flags.extend(filter_flags(filter).into_iter().chain(self.subject.clone()));
        flags.extend(self.options.clone());
        command_line(self.command, &flags, path.filter(|_| !self.is_computed))
    }

    /// Returns the [spelled](Self::spelled) command in backticks, for use in a message.
    pub fn in_backticks(&self, filter: &Filter, path: Option<&Path>) -> String {
        format!("`{}`", self.spelled(filter, path))
    }
}

/// Words the advice to use `--compute`: a command, and how many matches it gets with no file.
/// Returns `None` if no command is known, or if it cannot give what `computation` promises.
pub(crate) fn compute_clause(
    asked: Option<&UserCommand>,
    computation: &Computation,
) -> Option<String> {
    let asked = asked.filter(|asked| {
        (asked.command == "count" || !computation.is_count_only)
            && (asked.command == "tree" || !computation.is_tree_only)
    })?;
    let Computation { equation, ks, scope, ns, total, .. } = computation;
    let promised = Filter { scope: scope.clone(), keeps_to_file: false, ..asked.filter.clone() };
    let promised = match asked.command {
        "tree" => promised.n(ns.last().copied()),
        _ => promised.n(ns.iter().copied()),
    };
    let computed = UserCommand { is_computed: true, ..asked.clone() };
    let commands = commands_for_ks(ks, *equation, |Filter { ks, .. }| {
        computed.in_backticks(&Filter { ks, ..promised.clone() }.with_equation(*equation), None)
    });
    let has_limit = asked.options.iter().any(|flag| flag.starts_with("--limit "));
    let how_many = match total {
        _ if has_limit => "as many as the limit allows".into(),
        Some(total) => format!("all {}", grouped(total)),
        None => "them all".into(),
    };
    Some(match &commands[..] {
        [command] => format!("{command} gets {how_many} with no file"),
        _ => format!("{} between them get {how_many} with no file", joined(commands, " and ")),
    })
}

/// Words the advice to run `build`, which extends the catalogue at `path` or makes one beside it.
pub(crate) fn build_clause(
    asked: Option<&UserCommand>,
    path: &Path,
    build: &SuggestedBuild,
) -> String {
    let path = if build.is_new_file { unused_path(path) } else { path.to_owned() };
    let commands = commands_for_ks(&build.ks, build.equation, |filter| {
        let flags = filter_flags(&Filter { scope: build.scope.clone(), ..filter }.n(build.max_n));
        format!("`{}`", command_line("build", &flags, Some(&path)))
    });
    let commands = joined(commands, " and ");
    match build.bytes.map(byte_size) {
        Some(size) if build.is_new_file => {
            let again = asked.map(|asked| asked.in_backticks(&asked.filter, Some(&path)));
            let again = again.as_deref().unwrap_or("it");
            format!("{commands} makes a file of about {size} for {again}")
        }
        Some(size) if build.is_guessed => {
            format!("{commands} would add something like {size}, to judge by the file's growth")
        }
        Some(size) => format!("{commands} would add about {size}"),
        None if build.is_enough => format!("run {commands}"),
        None => format!("{commands} takes the file further"),
    }
}

/// Spells a command for each batch of the bases `ks`, as `-k` takes at most [`MAX_LIST_VALUES`]. If
/// `ks` is empty, there is one command, with no `-k`.
fn commands_for_ks(
    ks: &[K],
    equation: Equation,
    command: impl Fn(Filter) -> String,
) -> Vec<String> {
    let lists = ks.chunks(MAX_LIST_VALUES).chain(ks.is_empty().then_some(ks));
    lists.map(|ks| command(Filter::new().with_equation(equation).k(ks.iter().copied()))).collect()
}

/// Returns a path beside `path` that no file has, such as `catalogue-2.sqlite`.
pub(crate) fn unused_path(path: &Path) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut numbered = (2..u32::MAX).map(|i| path.with_file_name(format!("{stem}-{i}.sqlite")));
    numbered.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}
