//! `unitfrac sample`: draws matches uniformly at random, with replacement, and writes them like a
//! list. The sampler comes from [`Computed`], so no catalogue is needed. The seed is recorded in
//! the list's heading, so that a sample can be repeated.

use std::hash::{BuildHasher, RandomState};

use super::console::{Console, check_stdout_accepts};
use super::options::{FamilyOptions, KindOptions, TermOptions, one_k, one_of};
use crate::family::{Advised, Shard};
use crate::parse::{parse_k_candidate, parse_n, parse_u64};
use crate::render::parquet::ListBounds;
use crate::render::records::{RecordFormat, RecordWriter};
use crate::render::{ListProvenance, UserCommand, command_line, filter_flags};
use crate::solution::Record;
use crate::solve::Computed;

/// Draw exactly uniform random solutions, with no catalogue
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac sample -k 3 -n 20
  unitfrac sample -k 3 -n 40 --distinct --count 5 --seed 1 --format jsonl
  unitfrac sample --primes 3,5,7 --distinct -n 15 --contains 105
  unitfrac sample --family all -n 7 --count 3")]
pub(super) struct Args {
    #[command(flatten)]
    family: FamilyOptions,

    /// The value of k, unless the family fixes it
    #[arg(short, value_parser = parse_k_candidate, allow_negative_numbers = true)]
    k: Option<u32>,

    /// The number of terms [default: any, within a bound]
    #[arg(short, value_parser = parse_n, allow_negative_numbers = true)]
    n: Option<u32>,

    #[command(flatten)]
    kind: KindOptions,

    #[command(flatten)]
    terms: TermOptions,

    /// How many independent draws to make
    #[arg(long, value_name = "C", default_value = "1", value_parser = parse_u64, allow_negative_numbers = true)]
    count: u64,

    /// The same seed gives the same draws [default: a random one, which is printed]
    #[arg(long, value_name = "S", value_parser = parse_u64, allow_negative_numbers = true)]
    seed: Option<u64>,

    /// The output format
    #[arg(long, value_parser = one_of::<RecordFormat>(), default_value = "text")]
    format: RecordFormat,

    /// Write repeats in full, as 1/4 + 1/4, in text and LaTeX
    #[arg(long)]
    expand: bool,
}

impl Args {
    pub fn run(mut self, console: &mut Console) -> Advised<()> {
        let Self { count, format, .. } = self;
        check_stdout_accepts(format)?;
        let equation = self.family.equation_without_file(console, self.k.is_some())?;
        let family = equation.family;
        let k = one_k(&family, self.k)?;
        let filter = self.kind.filter().with_equation(equation).k(k).n(self.n);
        let filter = self.terms.narrow(filter, &family, k.as_slice(), console)?;
        console.asked = Some(UserCommand::new("sample", &filter));
        // The standard library keys each `RandomState` from the system's randomness.
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        let watch = console.watch();
        let sampler = Computed::new(&filter, &watch)?.sampler(seed)?;
        let mut flags = filter_flags(&filter);
        flags.push(format!("--count {count} --seed {seed}"));
        let query = command_line("sample", &flags, None);
        let verdict = "partial: a uniform random sample, drawn with replacement".into();
        let heading = ListProvenance { query, verdict, limit: None, is_plain: filter.is_plain() };
        let extent = || {
            let largest_denominator = sampler.denominator_bound(&watch)?;
            Ok(ListBounds { family, shard: Shard::WHOLE, largest_denominator })
        };
        let total = || Ok(count.into());
        let writer = RecordWriter::new(&mut console.out, format, heading, total, extent, &watch)?;
        let mut writer = writer.expanding(self.expand);
        (0..count).zip(sampler).try_for_each(|(_, solution)| {
            writer.write(&Record::with_move_and_depth(solution, &watch)?)
        })?;
        writer.finish()?;
        if self.seed.is_none() {
            console.hint(format!("note: --seed {seed} repeats this sample"))?;
        }
        Ok(())
    }
}
