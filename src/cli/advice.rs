//! Words advice as commands that ask the user's own question.

use std::path::{Path, PathBuf};

use crate::advice::{Computation, Remedy, SuggestedBuild};
use crate::limits::{MAX_BOUND_EXPONENT, MAX_LIST_VALUES};
use crate::render::command_line::{command_line, filter_flags, scope_flags};
use crate::text::{byte_size, grouped, joined};
use crate::{Family, Filter, K};

/// What the user asked, so that a suggestion can ask it again in another way.
#[derive(Clone, Debug)]
pub(super) struct Asked {
    pub command: &'static str,
    pub filter: Filter,
    /// The solution that it is about, as arguments.
    pub subject: Option<String>,
    /// The flags that shape the output, such as the format.
    pub options: Vec<String>,
}

impl Asked {
    pub fn new(command: &'static str, filter: &Filter) -> Self {
        Self { command, filter: filter.clone(), subject: None, options: Vec::new() }
    }

    /// Adds a flag whose value is one of a list, unless that is the default.
    pub fn choosing<T: clap::ValueEnum + Default + PartialEq>(self, flag: &str, value: T) -> Self {
        let name = value.to_possible_value().filter(|_| value != T::default());
        self.with(flag, name.as_ref().map(|name| name.get_name()))
    }

    pub fn with(mut self, flag: &str, value: Option<impl std::fmt::Display>) -> Self {
        self.options.extend(value.map(|value| format!("{flag} {value}")));
        self
    }

    fn again(&self, prefix: Option<&str>, filter: &Filter, path: Option<&Path>) -> String {
        let mut flags = Vec::from_iter(prefix.map(String::from));
        flags.extend(
            filter_flags(filter)
                .into_iter()
                .chain(self.subject.clone())
                .chain(self.options.clone()),
        );
        format!("`{}`", command_line(self.command, &flags, path))
    }
}

pub(super) struct Adviser<'a> {
    pub asked: Option<&'a Asked>,
    pub path: &'a Path,
}

impl Adviser<'_> {
    /// A clause for each remedy that the user's command can take.
    pub fn clauses(&self, remedies: &[Remedy]) -> impl Iterator<Item = String> {
        remedies.iter().filter_map(|remedy| self.clause(remedy))
    }

    fn clause(&self, remedy: &Remedy) -> Option<String> {
        Some(match remedy {
            Remedy::Compute(computation) => self.compute(computation)?,
            Remedy::Build(build) => self.build(build)?,
            Remedy::KeepToFile => {
                let asked = self.asked?;
                let held = asked.again(None, &asked.filter.clone().held(), Some(self.path));
                format!("{held} keeps to what it holds")
            }
            Remedy::UseCatalogue => "drop --compute, or --move, --below and --held".into(),
            Remedy::UseFamily(family) => {
                let asked = self.asked?;
                format!("try {}", asked.again(None, &asked.filter.clone().family(*family).k([]), Some(self.path)))
            }
            Remedy::NameK(k) => format!("name one, as in -k {k}"),
            Remedy::NameN => "add -n".into(),
            Remedy::NameNOrBound => "add -n, --under or --max-denominator".into(),
            Remedy::AskForLess => match self.asked {
                Some(asked) if asked.command == "build" => {
                    "lower -n, add --distinct or --under, or ask with --compute, which needs no file".into()
                }
                _ => "lower -n, name fewer k, or narrow it with --distinct or --under".into(),
            },
            Remedy::BoundToStorable => {
                format!("lower -n, add --max-denominator 1e{MAX_BOUND_EXPONENT}, or ask with --compute")
            }
            Remedy::MatchFile(family, scope) => {
                let asked = self.asked?;
                let elsewhere = asked.again(None, &asked.filter, Some(&unused_path(self.path)));
                let own = Some(joined(scope_flags(scope), " ")).filter(|flags| !flags.is_empty());
                match family.for_any_k() == asked.filter.family.unwrap_or(*family).for_any_k() && *scope != asked.filter.scope {
                    true => format!(
                        "build with {}, or into a new file: {elsewhere}",
                        own.as_deref().unwrap_or("no --distinct and no bound")
                    ),
                    false => format!("{elsewhere} builds a new file"),
                }
            }
            Remedy::LookUpId(id) => {
                let asked = Asked { subject: Some(format!("--id {id}")), ..self.asked?.clone() };
                format!("for the solution with that id, use {}", asked.again(None, &asked.filter, Some(self.path)))
            }
        })
    }

    fn compute(&self, computation: &Computation) -> Option<String> {
        let asked = self.asked.filter(|asked| {
            (asked.command == "count" || !computation.is_count_only)
                && (asked.command == "tree" || !computation.is_tree_only)
        })?;
        let commands = in_lists(&computation.ks, computation.family, |ks| {
            asked.again(
                Some("--compute"),
                &Filter { family: ks.family, ks: ks.ks, ..asked.filter.clone() },
                None,
            )
        });
        let all = computation
            .total
            .as_ref()
            .map_or("them all".into(), |total| format!("all {}", grouped(total)));
        Some(match &commands[..] {
            [command] => format!("{command} gets {all} with no file"),
            _ => format!("{} between them get {all} with no file", joined(commands, " and ")),
        })
    }

    fn build(&self, build: &SuggestedBuild) -> Option<String> {
        let path = if build.is_new_file { unused_path(self.path) } else { self.path.to_owned() };
        let commands = in_lists(&build.ks, build.family, |filter| {
            let flags =
                filter_flags(&Filter { scope: build.scope.clone(), ..filter }.n(build.max_n));
            format!("`{}`", command_line("build", &flags, Some(&path)))
        });
        let commands = joined(commands, " and ");
        Some(match build.bytes.map(byte_size) {
            Some(size) if build.is_new_file => {
                let again = self.asked.map(|asked| asked.again(None, &asked.filter, Some(&path)));
                format!(
                    "{commands} makes a file of about {size} for {}",
                    again.as_deref().unwrap_or("it")
                )
            }
            Some(size) => format!("{commands} would add about {size}"),
            None if build.is_enough => format!("run {commands}"),
            None => format!("{commands} takes the file further"),
        })
    }
}

/// One command can name only so many k, so more take several.
fn in_lists(ks: &[K], family: Family, command: impl Fn(Filter) -> String) -> Vec<String> {
    let lists = ks.chunks(MAX_LIST_VALUES).chain(ks.is_empty().then_some(ks));
    lists.map(|ks| command(Filter::new().family(family).k(ks.iter().copied()))).collect()
}

/// A name beside `path` that no file has: `catalogue-2.sqlite`.
fn unused_path(path: &Path) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut numbered =
        (2..u32::MAX).map(|number| path.with_file_name(format!("{stem}-{number}.sqlite")));
    numbered.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}
