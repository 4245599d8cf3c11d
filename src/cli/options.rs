//! Options that several commands share.

use std::collections::BTreeSet;

use super::console::Console;
use crate::catalogue::Snapshot;
use crate::notation::{parse_k_list, parse_n_list, parse_number};
use crate::solution::array_json;
use crate::text::excerpt;
use crate::{Bound, Error, Filter, K, Move, Record, Result, Scope, Solution};

pub(super) fn parse_u64(text: &str) -> Result<u64> {
    u64::try_from(parse_number(text)?)
        .map_err(|_| Error::Limit(format!("{} is past the limit of 2^64 - 1", excerpt(text))))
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

    /// Some denominator is a multiple of k
    #[arg(long, conflicts_with = "trivial")]
    nontrivial: bool,

    /// Every denominator is 1, 2 or 4
    #[arg(long)]
    trivial: bool,
}

impl KindOptions {
    pub fn filter(self) -> Filter {
        Filter {
            trivial: (self.trivial || self.nontrivial).then_some(self.trivial),
            ..self.scope.filter()
        }
    }
}

#[derive(clap::Args)]
pub(super) struct FilterOptions {
    /// The bases, such as 3, 3,5,7 or 3..19
    #[arg(short, value_name = "LIST", value_parser = parse_k_list, allow_negative_numbers = true)]
    k: Vec<BTreeSet<K>>,

    /// The numbers of terms, such as 5 or 1..14
    #[arg(short, value_name = "LIST", value_parser = parse_n_list, allow_negative_numbers = true)]
    n: Vec<BTreeSet<u32>>,

    #[command(flatten)]
    kind: KindOptions,

    /// D is one of the denominators; may be repeated
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    contains: Vec<Bound>,

    /// Made from its parent by move M
    #[arg(long = "move", value_name = "M", allow_negative_numbers = true)]
    move_id: Option<Move>,

    /// A proper descendant of the solution with this id
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    below: Option<i64>,

    /// Answer from the mathematics, with no catalogue; needs -k, and -n or a bound
    #[arg(long)]
    pub compute: bool,
}

impl FilterOptions {
    pub fn filter(self) -> Filter {
        let filter =
            self.kind.filter().k(self.k.into_iter().flatten()).n(self.n.into_iter().flatten());
        Filter {
            contains: self.contains.into_iter().collect(),
            move_id: self.move_id,
            below: self.below,
            ..filter
        }
    }
}

#[derive(clap::Args)]
pub(super) struct SolutionOptions {
    #[arg(help = "A solution, such as 2 3 6, '1/2 + 1/3 + 1/6' or '[[0,1,0],[1,1,0]]'")]
    #[arg(value_name = "SOLUTION", conflicts_with = "id", allow_negative_numbers = true)]
    typed: Vec<String>,

    /// The solution with this id in the catalogue
    #[arg(long, allow_negative_numbers = true)]
    pub id: Option<i64>,

    /// The base; needed only where several fit
    #[arg(short, allow_negative_numbers = true)]
    pub k: Option<K>,
}

impl SolutionOptions {
    pub fn is_given(&self) -> bool {
        self.id.is_some() || !self.typed.is_empty()
    }

    pub fn read_typed(&self) -> Result<Solution> {
        if self.typed.is_empty() {
            return Err(Error::Invalid(
                "give a solution, as in 2 3 6, or its id, as in --id 4".into(),
            ));
        }
        Solution::parse(&self.typed.join(" "), self.k)
    }

    /// The solution, with its ids if there is a catalogue that holds it.
    pub fn locate(&self, console: &mut Console) -> Result<(Record, Option<Snapshot>)> {
        let Some(id) = self.id else {
            let solution = self.read_typed()?;
            return Ok(match console.snapshot_if_any()? {
                Some(snapshot) => (snapshot.place(solution)?, Some(snapshot)),
                None => (solution.into(), None),
            });
        };
        let snapshot = console.snapshot()?;
        let record = snapshot.get(id)?;
        let own_k = record.solution.k();
        match self.k.filter(|&k| k != own_k) {
            Some(k) => Err(Error::Invalid(format!("id {id} has k = {own_k}, not {k}; drop -k"))),
            None => Ok((record, Some(snapshot))),
        }
    }
}

/// The arguments that name a solution in any file, or in none.
pub(super) fn solution_flags(solution: &Solution) -> Vec<String> {
    let array = array_json::to_string(solution.multiplicities());
    vec![format!("-k {}", solution.k()), format!("'{array}'")]
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum TextOrJson {
    #[default]
    Text,
    Json,
}
