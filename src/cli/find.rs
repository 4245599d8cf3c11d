//! `unitfrac find`: searches for one match, or with `--least` for a proved optimum, and writes it
//! as a list of one record. It never answers from a catalogue. With no match it exits with 1.

use super::console::{Console, check_stdout_accepts};
use super::options::{Mode, QuestionOptions, one_of};
use super::status::Status;
use crate::family::{Advised, Shard};
use crate::parse::Choice;
use crate::render::parquet::ListBounds;
use crate::render::records::{RecordFormat, RecordWriter};
use crate::render::{ListProvenance, UserCommand, command_line, filter_flags};
use crate::runtime::{counted, joined};
use crate::solution::Record;
use crate::solve::{Computed, Least};

/// Find one solution that matches, or the best one, by default among all integers
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac find --target 4/13 --distinct -n 3
  unitfrac find --target 732/733 --distinct --least terms
  unitfrac find --family 'odd 3..' --distinct --least largest
  unitfrac find -k 19 --nontrivial --least terms --format json")]
pub(super) struct Args {
    #[command(flatten)]
    question: QuestionOptions,

    /// Prove that no match has fewer terms, or a lower largest denominator
    #[arg(long, alias = "smallest", value_parser = one_of::<Least>())]
    least: Option<Least>,

    /// The output format
    #[arg(long, value_parser = one_of::<RecordFormat>(), default_value = "text")]
    format: RecordFormat,

    /// Write repeats in full, as 1/4 + 1/4, in text and LaTeX
    #[arg(long)]
    expand: bool,

    /// It always computes, but the flag comes along when `count` is changed to `find`.
    #[arg(long, hide = true)]
    compute: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<Status> {
        let Self { question, least, format, expand, .. } = self;
        check_stdout_accepts(format)?;
        let filter = question.filter(console, Mode::Find)?;
        let asked = UserCommand::new("find", &filter).with("--least", least.map(Least::word));
        let flags = [filter_flags(&filter), asked.options.clone()].concat();
        let query = command_line("find", &flags, None);
        console.asked = Some(asked);

        let computed = Computed::new(&filter, &console.watch())?;
        let Some(solution) = computed.find(least)? else {
            let why = if let [only] = &computed.questions[..] { only.obstacle() } else { None };
            drop(computed);
            console.note(joined(["no solution matches".into()].into_iter().chain(why), ": "))?;
            return Ok(Status::No);
        };
        let family = computed.filter.asked_family();
        let largest_denominator = solution.max_denominator();
        drop(computed); // Clears its progress bar.
        let proof = least.map(|least| match least {
            Least::Terms => format!("no match has fewer than {}", counted(solution.n(), "term")),
            Least::Largest => {
                format!("no match has all its denominators under {largest_denominator}")
            }
        });
        let verdict =
            joined(["partial: one of the matches".into()].into_iter().chain(proof.clone()), "; ");
        let watch = console.watch();
        let record = Record::with_move_and_depth(solution, &watch)?;
        let heading = ListProvenance { query, verdict, limit: None, is_plain: filter.is_plain() };
        let extent = || Ok(ListBounds { family, shard: Shard::WHOLE, largest_denominator });
        let count = || Ok(1u32.into());
        let writer = RecordWriter::new(&mut console.out, format, heading, count, extent, &watch)?;
        let mut writer = writer.expanding(expand);
        writer.write(&record)?;
        writer.finish()?;
        proof.map_or(Ok(()), |proof| console.hint(format!("proved: {proof}")))?;
        Ok(Status::Done)
    }
}
