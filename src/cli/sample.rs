use std::hash::{BuildHasher, RandomState};

use super::console::Console;
use super::options::parse_u64;
use crate::advice::Advised;
use crate::notation::parse_n;
use crate::render::Provenance;
use crate::render::records::{RecordFormat, RecordWriter};
use crate::{K, Sampler};

/// Draw exactly uniform random solutions, with no catalogue
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac sample -k 3 -n 20
  unitfrac sample -k 3 -n 40 --distinct --count 5 --seed 1 --format jsonl")]
pub(super) struct Args {
    /// The base
    #[arg(short, allow_negative_numbers = true)]
    k: K,

    /// The number of terms
    #[arg(short, value_parser = parse_n, allow_negative_numbers = true)]
    n: u32,

    /// No denominator repeats
    #[arg(long)]
    distinct: bool,

    /// How many independent draws to make
    #[arg(long, value_name = "C", default_value = "1", value_parser = parse_u64, allow_negative_numbers = true)]
    count: u64,

    /// The same seed gives the same draws [default: a random one, which is printed]
    #[arg(long, value_name = "S", value_parser = parse_u64, allow_negative_numbers = true)]
    seed: Option<u64>,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: RecordFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let Self { k, n, distinct, count, format, .. } = self;
        // The standard library keys each `RandomState` from the system's randomness.
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        let sampler =
            if distinct { Sampler::distinct(k, n, seed) } else { Sampler::new(k, n, seed) }?;
        let flag = if distinct { " --distinct" } else { "" };
        let provenance = Provenance {
            query: format!("unitfrac sample -k {k} -n {n}{flag} --count {count} --seed {seed}"),
            count: count.to_string(),
            verdict: "partial: a uniform random sample, drawn with replacement".into(),
        };
        let mut writer = RecordWriter::new(&mut console.out, format, || Ok(provenance))?;
        (0..count).zip(sampler).try_for_each(|(_, solution)| writer.write(&solution.into()))?;
        writer.finish()?;
        if self.seed.is_none() {
            console.hint(format!("note: --seed {seed} repeats this sample"))?;
        }
        Ok(())
    }
}
