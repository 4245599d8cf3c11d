//! Groups of flags that several commands flatten into their own, and their conversion to a
//! [`Filter`] or a solution. The groups nest: `ScopeOptions` is in `KindOptions`, which with
//! `FamilyOptions` and `TermOptions` is in `QuestionOptions`, which is in `FilterOptions`.
//!
//! The subtle part is the *equation*, a family of denominators with a target sum. What the flags
//! leave out of it may come from the catalogue, and it must be known before a term or `-k` (the
//! last base) is read. The default is the family of Louwsma's paper: 2^a k^b with a ≤ 2.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::console::{Console, PathSource};
use crate::catalogue::Snapshot;
use crate::family::{Advised, Bound, Equation, Family, K, Move, Scope, Target};
use crate::parse::{
    Choice, KList, TypedDenominators, parse_denominators, parse_id, parse_k_candidate, parse_move,
    parse_n_list, parse_primes, read_solution,
};
use crate::render::{UserCommand, quoted};
use crate::runtime::{Error, FileProblem, Result};
use crate::solution::{Record, Solution};
use crate::solve::{Filter, TypedFilter};

/// Returns a clap parser for the words of a [`Choice`], which `--help` and completions then offer.
pub(super) fn one_of<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let possible = |value: T| PossibleValue::new(value.word()).aliases(&value.words()[1..]);
    PossibleValuesParser::new(T::all().map(possible))
        .map(|word| T::of_word(&word).expect("it is one of them"))
}

/// For a command whose one subject is a catalogue.
#[derive(clap::Args)]
pub(super) struct FileArgument {
    /// The catalogue, in place of --db
    pub file: Option<PathBuf>,
}

impl FileArgument {
    /// Makes this file, if given, the console's catalogue. Fails if `--db` names another.
    pub fn select_in(self, console: &mut Console) -> Result<()> {
        let Some(path) = self.file else { return Ok(()) };
        if console.path_source == PathSource::Argument && console.path != path {
            return Err(Error::Invalid("two catalogues are named; drop --db".into()));
        }
        (console.path, console.path_source) = (path, PathSource::Argument);
        Ok(())
    }
}

#[derive(clap::Args)]
pub(super) struct FamilyOptions {
    /// The denominators: a product such as '3^a 5^b 7^c' or '2^a k^b, a<=5', or a set such as all, odd, 'squares 4..6400' or 2,3,4,6,12 [default: that of the catalogue that is read or that --db names; else the paper's, and in `find` all]
    #[arg(long, value_name = "TEXT", conflicts_with = "primes")]
    family: Option<Family>,

    /// Short for the family of all products of these primes, such as 3,5,7
    #[arg(long, value_name = "LIST", value_parser = parse_primes)]
    primes: Option<Family>,

    /// The sum, such as 2 or 4/13; with no family and no k, the denominators are then all integers [default: the catalogue's, or 1]
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    target: Option<Target>,
}

impl FamilyOptions {
    pub fn named(&self) -> Option<Family> {
        self.family.or(self.primes)
    }

    /// Returns `filter` with its family and target set to those of the flags, or to `None`.
    pub fn applied_to(&self, filter: Filter) -> Filter {
        Filter { family: self.named(), target: self.target, ..filter }
    }

    /// Returns the equation that the command means. What the flags leave out is the catalogue's if
    /// the command `uses_file`. `names_k` is whether `-k` was given.
    pub fn equation(
        &mut self,
        console: &mut Console,
        uses_file: bool,
        names_k: bool,
    ) -> Result<Equation> {
        match uses_file {
            true => Ok(self.equation_or(console.catalogue_equation(), names_k)),
            false => self.equation_without_file(console, names_k),
        }
    }

    /// Returns the equation for a command that reads no solutions from a catalogue.
    ///
    /// If no family is typed, that of a file named by `--db` is stored in `self` as if it had been.
    /// A catalogue that is found in another way is ignored, with a note if that changes the result.
    pub fn equation_without_file(
        &mut self,
        console: &mut Console,
        names_k: bool,
    ) -> Result<Equation> {
        let of_flags = self.equation_or(Equation::default(), names_k);
        if self.named().is_some() {
            return Ok(of_flags);
        }
        let is_named = console.path_source == PathSource::Argument;
        let stored = match console.snapshot().map(|snapshot| snapshot.contents.equation()) {
            Ok(stored) => stored,
            Err(Error::File { problem: FileProblem::Missing, .. }) => return Ok(of_flags),
            Err(error) => return if is_named { Err(error) } else { Ok(of_flags) },
        };
        let of_file = self.equation_or(stored, names_k);
        if is_named {
            (self.family, self.target) = (Some(of_file.family), Some(of_file.target));
            return Ok(of_file);
        }
        if of_file != of_flags {
            let path = console.path.display();
            let why = "which this command takes only from --db or --family";
            console.note(format!("note: {path} holds the family {stored}, {why}"))?;
        }
        Ok(of_flags)
    }

    /// Returns the equation that the flags name, completed from `fallback`. Only whether `-k` was
    /// given matters, so any k stands in for it.
    pub fn equation_or(&self, fallback: Equation, names_k: bool) -> Equation {
        self.applied_to(Filter::new().k(names_k.then_some(K::LEAST))).equation_or(fallback)
    }
}

/// Returns the k of a command that takes just one: the typed value, checked against the family, or
/// else the k that the family fixes, if any.
pub(super) fn one_k(family: &Family, typed: Option<u32>) -> Result<Option<K>> {
    typed.map_or(Ok(family.fixed_k()), |k| family.k(k).map(Some))
}

#[derive(clap::Args)]
pub(super) struct ScopeOptions {
    /// No denominator repeats
    #[arg(long)]
    distinct: bool,

    /// Every denominator is less than X, such as 1000, 1e6 or 4*5^27
    #[arg(
        long,
        value_name = "X",
        allow_negative_numbers = true,
        conflicts_with = "max_denominator"
    )]
    under: Option<Bound>,

    /// Every denominator is at most X
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    max_denominator: Option<Bound>,
}

impl ScopeOptions {
    pub fn filter(self) -> Filter {
        let max_denominator = self.max_denominator.or(self.under.map(Bound::predecessor));
        Filter::within(Scope { distinct: self.distinct, max_denominator })
    }
}

#[derive(clap::Args)]
pub(super) struct KindOptions {
    #[command(flatten)]
    scope: ScopeOptions,

    /// Some term uses k
    #[arg(long, conflicts_with = "trivial")]
    nontrivial: bool,

    /// No term uses k: in the paper's family, every denominator is 1, 2 or 4
    #[arg(long)]
    trivial: bool,
}

impl KindOptions {
    pub fn filter(self) -> Filter {
        let trivial = (self.trivial || self.nontrivial).then_some(self.trivial);
        Filter { trivial, ..self.scope.filter() }
    }
}

/// Denominators to have or to lack.
#[derive(clap::Args)]
pub(super) struct TermOptions {
    /// Has these denominators, such as 18, 2,3 or 3/12 for 1/12 at least three times
    #[arg(long, value_name = "D", value_parser = parse_denominators, allow_negative_numbers = true)]
    contains: Vec<TypedDenominators>,

    /// Has none of these denominators; 3/12 allows 1/12 twice at most
    #[arg(long, value_name = "D", value_parser = parse_denominators, allow_negative_numbers = true)]
    without: Vec<TypedDenominators>,
}

impl TermOptions {
    /// Adds `--contains` and `--without` to `filter`, with a note on any term that could be read in
    /// two ways. `ks` are the values of k that the question is about, or empty if any may be meant.
    pub fn narrow(
        self,
        filter: Filter,
        family: &Family,
        ks: &[K],
        console: &mut Console,
    ) -> Result<Filter> {
        let named = [self.contains, self.without].map(TypedDenominators::from_iter);
        let typed = TypedFilter::with_denominators(filter, named, family, ks);
        typed.notes.iter().try_for_each(|note| console.note(format!("note: {note}")))?;
        Ok(typed.filter)
    }
}

/// What can be asked with no catalogue.
#[derive(clap::Args)]
pub(super) struct QuestionOptions {
    #[command(flatten)]
    family: FamilyOptions,

    /// The values of k, such as 3, 3,5,7 or 3..19
    #[arg(short, value_name = "LIST", value_parser = KList::parse, allow_negative_numbers = true)]
    k: Vec<KList>,

    /// The numbers of terms, such as 5, 1..14 or ..5
    #[arg(short, value_name = "LIST", value_parser = parse_n_list, allow_negative_numbers = true)]
    n: Vec<BTreeSet<u32>>,

    #[command(flatten)]
    kind: KindOptions,

    #[command(flatten)]
    terms: TermOptions,
}

/// How a command means to answer, which decides the family if the flags name none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// From the catalogue, whose family is the default.
    Read,
    /// With `--compute`, where the paper's family is the default.
    Compute,
    /// By `find`, where the default is all integers unless a k is named.
    Find,
}

impl QuestionOptions {
    pub fn filter(mut self, console: &mut Console, mode: Mode) -> Result<Filter> {
        let uses_file = mode == Mode::Read;
        let equation = self.family.equation(console, uses_file, !self.k.is_empty())?;
        let ks = KList::from_iter(self.k).in_family(&equation.family)?;
        let filter = self.kind.filter().k(ks).n(self.n.into_iter().flatten());
        let filter = self.family.applied_to(filter);
        let filter = if mode == Mode::Find { filter.for_finding() } else { filter };
        let ks = match filter.ks.is_empty() && uses_file {
            true => console.catalogue_ks(),
            false => Vec::from_iter(filter.ks.iter().copied()),
        };
        let family = filter.family.unwrap_or(equation.family);
        self.terms.narrow(filter, &family, &ks, console)
    }
}

#[derive(clap::Args)]
pub(super) struct FilterOptions {
    #[command(flatten)]
    question: QuestionOptions,

    /// Made by move M
    #[arg(long = "move", value_name = "M", value_parser = parse_move, allow_negative_numbers = true)]
    move_id: Option<Move>,

    /// A proper descendant of the solution with this id, which `show` prints
    #[arg(long, value_name = "ID", value_parser = parse_id, allow_negative_numbers = true)]
    below: Option<i64>,

    /// Narrow the question to the scope, k and n that the catalogue holds
    #[arg(long, conflicts_with = "compute")]
    held: bool,

    /// Answer from the mathematics, with no catalogue; the question must be finite, as with -n or a bound
    #[arg(long)]
    compute: bool,
}

impl FilterOptions {
    /// Returns the filter, and whether its answer is to be computed instead of read from a file.
    pub fn filter(self, console: &mut Console) -> Result<(Filter, bool)> {
        let mode = if self.compute { Mode::Compute } else { Mode::Read };
        let filter = self.question.filter(console, mode)?;
        let filter =
            Filter { move_id: self.move_id, below: self.below, keeps_to_file: self.held, ..filter };
        console.should_compute(&filter, self.compute).map(|is_computed| (filter, is_computed))
    }
}

#[derive(clap::Args)]
pub(super) struct SolutionOptions {
    #[arg(help = "A solution, such as 2 3 6, '1/2 + 1/3 + 1/6' or '[[0,1,0],[1,1,0]]'")]
    #[arg(value_name = "SOLUTION", conflicts_with = "id", allow_negative_numbers = true)]
    typed: Vec<String>,

    /// The solution with this id in the catalogue
    #[arg(long, value_parser = parse_id, allow_negative_numbers = true)]
    pub id: Option<i64>,

    #[command(flatten)]
    pub family: FamilyOptions,

    /// The value of k; needed only where several fit
    #[arg(short, value_parser = parse_k_candidate, allow_negative_numbers = true)]
    pub k: Option<u32>,
}

impl SolutionOptions {
    pub fn is_given(&self) -> bool {
        self.id.is_some() || !self.typed.is_empty()
    }

    /// Returns the command with the solution as it was typed, for an error to suggest a variant.
    pub fn asked(&self, command: &'static str) -> UserCommand {
        let filter = self.family.applied_to(Filter::new());
        let typed = self.typed.iter().map(|word| quoted(word)).reduce(|a, b| format!("{a} {b}"));
        UserCommand { subject: typed, ..UserCommand::new(command, &filter) }
    }

    /// Parses and checks the typed solution. Fails if none was typed.
    pub fn read_typed(&self, equation: Equation) -> Advised<Solution> {
        if self.typed.is_empty() {
            let why = "give a solution, as in 2 3 6, or its id, as in --id 4";
            return Err(Error::Invalid(why.into()).into());
        }
        read_solution(&self.typed.join(" "), equation, one_k(&equation.family, self.k)?)?
            .into_unique()
    }

    /// Returns the solution that was typed or named by `--id`, and the catalogue if there is one
    /// for its equation. The record has ids only if the catalogue holds the solution.
    pub fn locate(&self, console: &mut Console) -> Advised<(Record, Option<Snapshot>)> {
        let Some(id) = self.id else {
            let equation = self.family.equation_or(console.catalogue_equation(), self.k.is_some());
            let solution = self.read_typed(equation)?;
            let suits =
                |file: &Snapshot| file.contents.has_equation(solution.equation(), &[].into());
            return Ok(match console.snapshot_if_any()?.filter(suits) {
                Some(snapshot) => (snapshot.place(solution)?, Some(snapshot)),
                None => (Record::with_move_and_depth(solution, &console.watch())?, None),
            });
        };
        let snapshot = console.snapshot()?;
        let record = snapshot.get(id)?;
        // A family, target or k given beside the id must agree with the row.
        let (stored_k, stored) = (record.solution.k(), record.solution.equation());
        let meant = self.family.equation_or(snapshot.contents.equation(), false);
        if (meant.family.for_k(stored_k).ok(), meant.target) != (Some(stored.family), stored.target)
        {
            let [stored, meant] = [stored.in_contrast_to(meant), meant.in_contrast_to(stored)];
            let why = format!("id {id} is in the family {stored}, not {meant}");
            return Err(Error::NotCovered(why).into());
        }
        if let Some(k) = self.k.filter(|&k| k != stored_k.get()) {
            let why = format!("id {id} has k = {stored_k}, not {k}; drop -k");
            return Err(Error::Invalid(why).into());
        }
        Ok((record, Some(snapshot)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum TextOrJson {
    #[default]
    Text,
    Json,
}
