use super::console::Console;
use super::options::{KindOptions, SolutionOptions, solution_flags};
use crate::catalogue::command_line;
use crate::limits::MAX_TERMS;
use crate::notation::parse_n;
use crate::question::method::last_n;
use crate::question::subtree::compute_tree;
use crate::render::COMPUTED;
use crate::render::tree::layout::check_drawable;
use crate::render::tree::{TreeFormat, write_tree};
use crate::{Answer, Error, Filter, Record, Result, Solution};

/// How many terms past a typed solution its tree goes, where nothing else ends it.
const DEFAULT_EXTRA_TERMS: u32 = 2;

/// Draw the tree, or the subtree at a solution
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac tree -k 3 -n 4
  unitfrac tree -k 5 -n 6 --format svg
  unitfrac tree --compute -n 6 --distinct 2 3 6 --format tikz")]
pub(super) struct Args {
    #[command(flatten)]
    solution: SolutionOptions,

    /// Go down to N terms [default: as far as the catalogue]
    #[arg(short = 'n', long, value_name = "N", value_parser = parse_n, allow_negative_numbers = true)]
    max_n: Option<u32>,

    #[command(flatten)]
    kind: KindOptions,

    /// Answer from the mathematics, with no catalogue
    #[arg(long, conflicts_with = "id")]
    compute: bool,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: TreeFormat,
}

/// A tree to write, from a catalogue or not.
struct Request {
    start: Record,
    filter: Filter,
    format: TreeFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<()> {
        let Self { solution, max_n, kind, compute, format } = self;
        let (start, snapshot) = match (solution.is_given(), solution.k) {
            (true, _) if compute => (solution.read_typed()?.into(), None),
            (true, _) => solution.locate(console)?,
            (false, Some(k)) => {
                (Solution::root(k).into(), (!compute).then(|| console.snapshot()).transpose()?)
            }
            (false, None) => {
                return Err(Error::Invalid(
                    "name a tree with -k, as in -k 3, or give a solution".into(),
                ));
            }
        };
        let (k, n) = (start.solution.k(), start.solution.n());
        if let Some(max_n) = max_n.filter(|&max_n| max_n < n) {
            return Err(Error::Invalid(format!(
                "-n {max_n} is less than the solution's own {n} terms"
            )));
        }
        let filter = kind.filter().k([k]).n(1..=max_n.unwrap_or(0));
        let request = Request { start, filter, format };
        // A typed solution needs no catalogue, so one that falls short is passed over.
        let is_typed = solution.is_given() && solution.id.is_none();
        let Some(snapshot) = snapshot.filter(|_| !is_typed || request.start.id.is_some()) else {
            return request.write_computed(is_typed, console);
        };
        match Answer::new(snapshot, &Filter { below: request.start.id, ..request.filter.clone() }) {
            Err(Error::NotCovered(_)) if is_typed => request.write_computed(is_typed, console),
            answer => request.write_stored(&answer?, console),
        }
    }
}

impl Request {
    fn query(&self, command: &str) -> String {
        let max_n = self.filter.ns.last().copied();
        let mut flags = self.filter.clone().n(max_n).flags();
        if self.start.depth > 0 {
            flags.extend(solution_flags(&self.start.solution).pop());
        }
        command_line(command, &flags, None)
    }

    fn write_stored(self, answer: &Answer, console: &mut Console) -> Result<()> {
        let k = self.start.solution.k();
        if self.format.is_drawn() && self.start.id.is_none() {
            check_drawable(answer.count()?)?;
        }
        let verdict = answer.coverage().note("tree");
        write_tree(
            &mut console.out,
            &|visit| answer.tree(k, visit),
            self.format,
            self.query("tree"),
            verdict,
        )?;
        console.report(answer.coverage(), "tree")
    }

    fn write_computed(mut self, is_typed: bool, console: &mut Console) -> Result<()> {
        let is_cut = is_typed
            && matches!(last_n(&self.filter, self.start.solution.k()), Err(Error::Invalid(_)));
        let mut verdict = COMPUTED.to_owned();
        if is_cut {
            let max_n = (self.start.solution.n() + DEFAULT_EXTRA_TERMS).min(MAX_TERMS);
            self.filter = self.filter.n(1..=max_n);
            verdict = format!("partial: the tree stops at n = {max_n}; -n goes further");
        }
        last_n(&self.filter, self.start.solution.k())?;
        let query = self.query("tree --compute");
        let nodes = |visit: &mut dyn FnMut(&Record) -> Result<()>| {
            compute_tree(&self.filter, &self.start, visit)
        };
        write_tree(&mut console.out, &nodes, self.format, query, verdict.clone())?;
        if is_cut { console.note(verdict) } else { Ok(()) }
    }
}
