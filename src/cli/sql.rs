//! `unitfrac sql`: runs the user's own read-only statement on the catalogue, and prints its rows.
//! It then warns of three traps: unbound parameters, rows that are stored only to link the distinct
//! solutions to the root ("linking ancestors"), and slow views that `index` would speed up.

use super::console::Console;
use super::options::one_of;
use crate::catalogue::user_sql::Request;
use crate::check::Lines;
use crate::family::Advised;
use crate::render::sql_results::{RowFormat, row_writer};
use crate::runtime::{Result, counted};

/// Run one read-only SQL statement
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac sql 'select id, equation from equations where k = 3 and n = 4'
  echo 'select * from levels' | unitfrac sql - --format csv")]
pub(super) struct Args {
    /// The statement, or - to read it from stdin
    #[arg(allow_hyphen_values = true)]
    statement: String,

    /// The output format
    #[arg(long, value_parser = one_of::<RowFormat>(), default_value = "text")]
    format: RowFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let sql = if self.statement == "-" { read_stdin()? } else { self.statement };
        let snapshot = console.snapshot()?;
        let mut writer = row_writer(&mut console.out, self.format);
        let request = Request { sql: &sql, parameters: &[] };
        let outcome = snapshot.run_sql(request, None, &mut *writer)?;
        writer.finish()?;
        drop(writer);
        if outcome.parameters > 0 {
            console.note("note: the statement's parameters have no values, so they are NULL")?;
        }
        let linking = snapshot.contents.linking_ancestors();
        if linking > 0 && !sql.to_lowercase().contains("is_distinct") {
            let rows = counted(linking, "linking ancestor");
            let note = format!("note: besides its distinct solutions this file has {rows}");
            console.hint(format!("{note}; `where is_distinct` leaves them out"))?;
        }
        if outcome.was_slow && snapshot.would_gain_from_index(&sql) {
            let index = console.command("index", &[]);
            let effect = "makes SQL on terms and equations quick, and the file larger";
            console.hint(format!("note: `{index}` {effect}"))?;
        }
        Ok(())
    }
}

fn read_stdin() -> Result<String> {
    let mut lines = Lines::new(std::io::stdin().lock())?;
    let mut sql = String::new();
    while let Some(line) = lines.read()? {
        sql += &line.text;
        sql.push('\n');
    }
    Ok(sql)
}
