use std::io::Write;

use serde::Serialize;
use serde_json::value::RawValue;

use super::console::Console;
use super::options::{TextOrJson, parse_u64};
use super::status::Status;
use crate::advice::Advised;
use crate::limits::{MAX_TERMS, check_n};
use crate::render::records::record_json;
use crate::render::{json_text, raw_json};
use crate::text::grouped;
use crate::{K, least_nontrivial_n, witness};

/// Say whether k has a nontrivial solution with n terms, by the paper's theorem
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac exists -k 19 -n 8
  unitfrac exists -k 1001 -n 300 --format json")]
pub(super) struct Args {
    /// The base
    #[arg(short, allow_negative_numbers = true)]
    k: K,

    /// The number of terms, below 2^64
    #[arg(short, value_parser = parse_u64, allow_negative_numbers = true)]
    n: u64,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
}

#[derive(Serialize)]
struct Verdict {
    exists: bool,
    least_n: u64,
    witness: Option<Box<RawValue>>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<Status> {
        let Self { k, n, format } = self;
        check_n(n.min(1))?;
        let (least_n, witness) = (least_nontrivial_n(k), witness(k, n));
        let exists = n >= least_n;
        let out = &mut console.out;
        match (format, witness) {
            (TextOrJson::Json, witness) => {
                let witness = witness.map(|solution| record_json(&solution.into())).transpose()?;
                let witness = witness.map(raw_json).transpose()?;
                writeln!(out, "{}", json_text(&Verdict { exists, least_n, witness })?)?;
            }
            (_, Some(witness)) => writeln!(out, "yes: {witness} = 1")?,
            _ if exists => writeln!(
                out,
                "yes: k = {k} has one for every n from {least_n}; none is written out past {} terms",
                grouped(MAX_TERMS)
            )?,
            _ => writeln!(
                out,
                "no: the least n with a nontrivial solution for k = {k} is {least_n}"
            )?,
        }
        Ok(if exists { Status::Done } else { Status::No })
    }
}
