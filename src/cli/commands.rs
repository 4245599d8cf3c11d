//! The entry point of the command line: parses the arguments, runs the command with a [`Console`],
//! and turns its outcome into an exit code. Before anything is printed, it checks that the shell
//! has not redirected the output into the catalogue.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::console::{Console, PathSource, refuses_output_into};
use super::status::Status;
use super::{
    ancestry, build, check, completions, console, count, exists, find, index, info, interrupt,
    list, query, sample, serve, show, sql, table, tree, verify,
};
use crate::family::Advised;
use crate::parse::parse_memory;
use crate::render::{DEFAULT_PATH, PATH_VARIABLE, db_flag};
use crate::runtime::{self, Watch};

/// Runs the `unitfrac` command line on this process's arguments.
pub fn run() -> ExitCode {
    run_with(std::env::args_os().collect()).into()
}

/// Runs the command line on `arguments`, which start with the program name. Returns the exit code.
pub(crate) fn run_with(arguments: Vec<OsString>) -> u8 {
    interrupt::survive_file_size_limit();
    runtime::limit_global_pool();
    let parsed = Cli::command()
        .try_get_matches_from(&arguments)
        .and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches.value_source("db"))));
    let catalogues = match &parsed {
        Ok((cli, _)) => vec![cli.catalogue()],
        Err(_) => possible_catalogues(&arguments),
    };
    if catalogues.iter().any(|path| refuses_output_into(path)) {
        return Status::Refused as u8;
    }
    let status = match parsed {
        Ok((cli, source)) => {
            let is_flag = source == Some(ValueSource::CommandLine);
            let path_source = if is_flag { PathSource::Argument } else { PathSource::Environment };
            let db = cli.db.filter(|path| !path.is_empty()).map(|path| (path.into(), path_source));
            let watch = cli.memory.map_or_else(Watch::default, |b| Watch::default().memory(b));
            let mut console = Console::new(db, cli.quiet, watch);
            let outcome = cli.command.run(&mut console);
            if let Ok(status) = outcome {
                console.status_so_far = status;
            }
            let flushed = console.out.flush();
            let outcome = outcome.and_then(|status| Ok(flushed.map(|()| status)?));
            outcome.unwrap_or_else(|refusal| console.fail(refusal))
        }
        // Clap's own printing would pass on control characters from the arguments.
        Err(error) if error.use_stderr() => {
            console::say(error.render().to_string().trim_end());
            if let Some(ContextValue::String(name)) = error.get(ContextKind::InvalidArg)
                && Path::new(name).is_file()
            {
                console::say(format!("To name a catalogue, write {}", db_flag(name.as_ref())));
            }
            Status::Refused
        }
        Err(help) => help.print().map_or_else(
            |error| Console::new(None, false, Watch::default()).fail(error.into()),
            |()| Status::Done,
        ),
    };
    interrupt::reraise_signal();
    status as u8
}

/// A catalogue of the solutions of 1/x_1 + ... + 1/x_n = 1 with each x_i = 2^a k^b, a <= 2,
/// and a tool for any other denominators and any other sum
#[derive(Parser)]
#[command(
    name = "unitfrac",
    bin_name = "unitfrac",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  unitfrac build
  unitfrac table --nontrivial
  unitfrac list -k 3 --distinct --under 100
  unitfrac show 2 3 6
  unitfrac count --compute --primes 3,5,7 --distinct -n 11
  unitfrac count --compute --family all -n 7
  unitfrac find --target 4/13 --distinct --least terms

Exit codes: 0 done, 1 a \"no\" or a failure, 2 bad arguments or a limit passed,
3 the catalogue does not cover the question."
)]
pub(super) struct Cli {
    /// The catalogue [default: catalogue.sqlite]
    #[arg(long, global = true, env = PATH_VARIABLE, value_name = "FILE", display_order = 100)]
    db: Option<OsString>,

    /// Print no progress and no hints; the note that an answer is partial stays
    #[arg(short, long, global = true, display_order = 101)]
    quiet: bool,

    /// Keep within this much memory, such as 500M or 16G [default: 2G, or what the system allows]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_memory, display_order = 102)]
    memory: Option<u64>,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Args),
    Info(info::Args),
    Count(count::Args),
    Table(table::Args),
    List(list::Args),
    Show(show::Args),
    Ancestry(ancestry::Args),
    Tree(tree::Args),
    Check(check::Args),
    Sql(sql::Args),
    Query(query::Args),
    Exists(exists::Args),
    Find(find::Args),
    Sample(sample::Args),
    Index(index::Args),
    Verify(verify::Args),
    Serve(serve::Args),
    Completions(completions::Args),
}

impl Cli {
    /// Returns the catalogue's path: the command's positional file, else `--db`, else the default.
    fn catalogue(&self) -> PathBuf {
        let positional = match &self.command {
            Command::Info(info::Args { file, .. })
            | Command::Index(index::Args { file, .. })
            | Command::Verify(verify::Args { file })
            | Command::Serve(serve::Args { file, .. }) => file.file.clone(),
            _ => None,
        };
        let named = self.db.clone().filter(|path| !path.is_empty());
        positional.or(named.map(PathBuf::from)).unwrap_or(DEFAULT_PATH.into())
    }
}

/// Returns every non-empty file that could be the catalogue, when the arguments do not parse.
fn possible_catalogues(arguments: &[OsString]) -> Vec<PathBuf> {
    let inline = arguments.iter().filter_map(|word| word.to_str()?.strip_prefix("--db="));
    let names = arguments.iter().cloned().chain(std::env::var_os(PATH_VARIABLE));
    let paths = names.map(PathBuf::from).chain(inline.chain([DEFAULT_PATH]).map(PathBuf::from));
    paths.filter(|path| path.metadata().is_ok_and(|file| file.len() > 0)).collect()
}

impl Command {
    /// Runs the command. The first six choose their own exit code, and the others succeed or fail.
    fn run(self, console: &mut Console) -> Advised<Status> {
        match self {
            Self::Check(args) => return args.run(console),
            Self::Exists(args) => return args.run(console),
            Self::Find(args) => return args.run(console),
            Self::Verify(args) => return args.run(console),
            Self::Build(args) => return args.run(console),
            Self::Index(args) => return args.run(console),
            Self::Info(args) => args.run(console),
            Self::Count(args) => args.run(console),
            Self::Table(args) => args.run(console),
            Self::List(args) => args.run(console),
            Self::Show(args) => args.run(console),
            Self::Ancestry(args) => args.run(console),
            Self::Tree(args) => args.run(console),
            Self::Sql(args) => args.run(console),
            Self::Query(args) => args.run(console),
            Self::Sample(args) => args.run(console),
            Self::Serve(args) => args.run(console),
            Self::Completions(args) => args.run(Cli::command(), console),
        }
        .map(|()| Status::Done)
    }
}
