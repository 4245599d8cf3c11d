//! `unitfrac info`: describes a catalogue as text or JSON: its family, its scope (whether it keeps
//! only distinct or bounded solutions), its size, and for each base k how many terms it goes up
//! to. The counts are stored in the file, so no solution is read.

use std::io::Write;

use serde::Serialize;
use serde_json::value::RawValue;

use super::console::Console;
use super::options::{FileArgument, TextOrJson};
use crate::catalogue::file::Contents;
use crate::family::{Advised, K, Scope};
use crate::render::columns::Columns;
use crate::render::{json_text, raw_json};
use crate::runtime::{Result, byte_size, grouped, joined, printable_line};

/// Say what a catalogue covers, with its counts, format and size
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac info catalogue.sqlite
  unitfrac info --format json")]
pub(super) struct Args {
    #[command(flatten)]
    pub file: FileArgument,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
}

/// The report. Its field names are the keys of the JSON, which scripts rely on.
#[derive(Serialize)]
struct Info {
    path: String,
    format: i64,
    family: String,
    /// The sum, given only if the solutions have no tree, as for the family `odd` or the sum 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<String>,
    generator: String,
    size_bytes: u64,
    indexed: bool,
    distinct_only: bool,
    max_denominator: Option<Box<RawValue>>,
    solutions: i64,
    distinct_solutions: i64,
    /// The solutions, plus the out-of-scope ancestors that link them to the root.
    rows: i64,
    coverage: Vec<CoverageOfK>,
}

/// What the file holds for one k, which is `None` in a family with no bases, such as `odd`.
#[derive(Serialize)]
struct CoverageOfK {
    k: Option<K>,
    max_n: u32,
    solutions: i64,
    distinct_solutions: i64,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        self.file.select_in(console)?;
        let snapshot = console.snapshot()?;
        let contents = &snapshot.contents;
        let coverage = Vec::from_iter(contents.levels.iter().map(|(&k, levels)| CoverageOfK {
            k: k.unless_none(),
            max_n: contents.stored_n(k),
            solutions: levels.iter().map(|level| contents.solutions_in(level)).sum(),
            distinct_solutions: levels.iter().map(|level| level.distinct_count).sum(),
        }));
        let info = Info {
            path: console.path.to_string_lossy().into_owned(),
            format: contents.format,
            family: contents.family.to_string(),
            target: contents.equation().is_plain().then(|| contents.target.to_string()),
            generator: contents.generator.clone(),
            size_bytes: snapshot.file_size()?,
            indexed: contents.is_indexed,
            distinct_only: contents.scope.distinct,
            max_denominator: contents.scope.max_denominator.as_ref().map(raw_json).transpose()?,
            solutions: contents.solutions(),
            distinct_solutions: coverage.iter().map(|of_k| of_k.distinct_solutions).sum(),
            rows: contents.rows,
            coverage,
        };
        match self.format {
            TextOrJson::Json => Ok(writeln!(console.out, "{}", json_text(&info)?)?),
            TextOrJson::Text => {
                write_text(&mut console.out, &info, contents)?;
                Ok(suggest_held(console, contents)?)
            }
        }
    }
}

/// Suggests `--held` if the file has a scope, as it then refuses a wider question such as `list`.
fn suggest_held(console: &mut Console, contents: &Contents) -> Result<()> {
    if contents.scope == Scope::default() {
        return Ok(());
    }
    let list = console.command("list", &["--held".into()]);
    Ok(writeln!(console.out, "\n--held keeps a question to what this file holds: `{list}`")?)
}

fn write_text(out: &mut dyn Write, info: &Info, contents: &Contents) -> Result<()> {
    let size = byte_size(info.size_bytes as f64);
    writeln!(out, "file       {}, {size}", printable_line(&info.path))?;
    writeln!(out, "format     {}, made by {}", info.format, printable_line(&info.generator))?;
    writeln!(out, "family     {}", info.family)?;
    if let Some(target) = &info.target {
        writeln!(out, "target     {target}")?;
    }
    let index = if info.indexed { "yes: terms and equations are stored" } else { "no" };
    writeln!(out, "indexed    {index}")?;
    writeln!(out, "holds      {}", contents.summary())?;
    let [solutions, distinct, rows] =
        [info.solutions, info.distinct_solutions, info.rows].map(grouped);
    writeln!(out, "solutions  {solutions}, of which {distinct} distinct")?;
    if contents.linking_ancestors() > 0 {
        writeln!(out, "rows       {rows}, with the ancestors that link the solutions")?;
    }
    if !contents.names_k() {
        return Ok(());
    }
    let mut lines = vec![["k", "up to n", "solutions", "distinct"].map(String::from).to_vec()];
    lines.extend(info.coverage.iter().map(|of_k| {
        let [solutions, distinct] = [of_k.solutions, of_k.distinct_solutions].map(grouped);
        vec![joined(of_k.k, ""), of_k.max_n.to_string(), solutions, distinct]
    }));
    writeln!(out)?;
    let columns = Columns::fit(&lines);
    Ok(lines.iter().try_for_each(|line| columns.write_line(out, line))?)
}
