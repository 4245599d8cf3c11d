//! `unitfrac exists`: says whether some solution with n terms is nontrivial, which means that it
//! has a term that uses the last base, k, and gives one as a witness. A theorem of Louwsma's
//! answers where it applies, even for a huge n, and a search does otherwise. "No" exits with 1.

use std::io::Write;

use serde::Serialize;
use serde_json::value::RawValue;

use super::console::Console;
use super::options::{FamilyOptions, ScopeOptions, TermOptions, TextOrJson, one_k};
use super::status::Status;
use crate::family::{Advised, K};
use crate::parse::{parse_k_candidate, parse_u64};
use crate::render::records::record_json;
use crate::render::{UserCommand, command_line, filter_flags, json_text, raw_json};
use crate::runtime::{Error, MAX_TERMS, check_n, grouped};
use crate::solution::Record;
use crate::solve::{Computed, Existence, Filter, LeastN, VERDICT_STEPS};

/// Say whether a solution with n terms uses k, the last base, and give one; `find` asks for any
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac exists -k 19 -n 8
  unitfrac exists -k 1001 -n 300 --format json
  unitfrac exists --primes 3,5,7 --distinct -n 21")]
pub(super) struct Args {
    #[command(flatten)]
    family: FamilyOptions,

    /// The value of k, unless the family fixes it
    #[arg(short, value_parser = parse_k_candidate, allow_negative_numbers = true)]
    k: Option<u32>,

    /// The number of terms; below 2^64 where the paper's theorem answers
    #[arg(short, value_parser = parse_u64, allow_negative_numbers = true)]
    n: u64,

    #[command(flatten)]
    scope: ScopeOptions,

    #[command(flatten)]
    terms: TermOptions,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
}

#[derive(Serialize)]
struct JsonAnswer {
    exists: bool,
    least_n: Option<u64>,
    witness: Option<Box<RawValue>>,
}

impl Args {
    pub fn run(mut self, console: &mut Console) -> Advised<Status> {
        let Self { n, format, .. } = self;
        // Only n = 0 is refused here, as the theorem answers past the usual limit on terms.
        check_n(n.min(1))?;
        let equation = self.family.equation_without_file(console, self.k.is_some())?;
        let suggest_find =
            |why| Error::Invalid(format!("{why}; `unitfrac find` takes any question"));
        let subject = "`exists`, which asks for a term that uses k,";
        equation.check_has_tree(subject).map_err(suggest_find)?;
        let family = equation.family;
        let k = one_k(&family, self.k)?;
        let filter = self.scope.filter().nontrivial().family(family).k(k);
        let filter = self.terms.narrow(filter, &family, k.as_slice(), console)?;
        console.asked = Some(UserCommand::new("exists", &filter.clone().n(u32::try_from(n))));
        let computed = Computed::new(&filter, &console.watch())?;
        // Beside a witness, only JSON has room for the least n.
        let Existence { exists, witness, least_n } =
            computed.existence(n, format == TextOrJson::Json)?;
        let answer = match (format, witness) {
            (TextOrJson::Json, witness) => {
                let json = |x| record_json(&Record::with_move_and_depth(x, &computed.watch)?);
                let witness = witness.map(json).transpose()?.map(raw_json).transpose()?;
                let least_n = match least_n {
                    LeastN::ByTheorem(n) => Some(n),
                    LeastN::Found(n) => Some(n.into()),
                    LeastN::NoneSoFar | LeastN::Unknown => None,
                };
                json_text(&JsonAnswer { exists, least_n, witness })?
            }
            (TextOrJson::Text, Some(witness)) => format!("yes: {witness} = 1"),
            (TextOrJson::Text, None) => without_witness(computed.questions[0].k(), n, least_n),
        };
        let note = (!exists).then(|| trivial_solutions_note(&computed, n)).transpose()?.flatten();
        drop(computed); // Clears its progress bar.
        writeln!(console.out, "{answer}")?;
        note.map_or(Ok(()), |note| console.note(note))?;
        Ok(if exists { Status::Done } else { Status::No })
    }
}

/// Returns the note that follows a "no" and points to the solutions that do not use k. It is `None`
/// if a short search proves that there are none, or if n is past the limit on terms.
fn trivial_solutions_note(computed: &Computed, n: u64) -> Advised<Option<String>> {
    let Ok(n) = check_n(n) else { return Ok(None) };
    let any = Filter { trivial: None, ..computed.filter.clone() }.n([n]);
    let k = computed.questions[0].k();
    let find = command_line("find", &filter_flags(&any), None);
    let search = |trial: &_| Computed::new(&any.clone().trivial(), trial)?.find(None);
    let (are, gives) = match computed.watch.trial(VERDICT_STEPS, search)? {
        Ok(None) => return Ok(None),
        Ok(Some(_)) => ("are", "gives one"),
        Err(_) => ("may be", "looks for any"),
    };
    Ok(Some(format!("note: there {are} solutions that do not use {k}; `{find}` {gives}")))
}

/// Words a "no", or a "yes" whose witness has too many terms to write out.
fn without_witness(k: K, n: u64, least_n: LeastN) -> String {
    let no = format!("no: n = {n} has no such nontrivial solution, one that uses {k}");
    match least_n {
        LeastN::ByTheorem(least) if n >= least => format!(
            "yes: k = {k} has one for every n from {least}; none is written out past {} terms",
            grouped(MAX_TERMS)
        ),
        LeastN::ByTheorem(least) => {
            format!("no: the least n with a nontrivial solution for k = {k} is {least}")
        }
        LeastN::Found(least) => format!("{no}; the least n with one is {least}"),
        LeastN::NoneSoFar => format!("{no}; nor has any smaller n"),
        LeastN::Unknown => format!("{no}; the least n with one is too hard to find"),
    }
}
