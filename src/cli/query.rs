use std::io::Write;

use super::console::Console;
use crate::Result;
use crate::catalogue::own_sql::documented::{Caveat, NamedQuery, QUERIES};
use crate::render::sql_results::{RowFormat, row_writer};

/// Run one of the documented queries, or list them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac query
  unitfrac query distinct_under --param k=3 --param x=100
  unitfrac query ancestry --show-sql")]
pub(super) struct Args {
    /// The query; with none, they are listed
    name: Option<String>,

    /// A value for one of its parameters; may be repeated
    #[arg(long, value_name = "NAME=VALUE", requires = "name")]
    param: Vec<String>,

    /// Print its SQL instead of running it
    #[arg(long, requires = "name")]
    show_sql: bool,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: RowFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<()> {
        let Some(name) = self.name else { return list_queries(&mut console.out) };
        let query = NamedQuery::find(&name)?;
        if self.show_sql {
            return Ok(console.out.write_all(query.sql.as_bytes())?);
        }
        let query = query.with_arguments(&self.param)?;
        let mut snapshot = console.snapshot()?;
        let caveat = query.caveat(&snapshot)?;
        let mut writer = row_writer(&mut console.out, self.format);
        query.run(&mut snapshot, &mut *writer)?;
        writer.finish()?;
        drop(writer);
        match caveat {
            Caveat::None => Ok(()),
            Caveat::Scope(scope) => console.note(format!("partial: the file holds only {scope}")),
            Caveat::Levels(coverage) => console.report(&coverage, "list"),
        }
    }
}

fn list_queries(out: &mut dyn Write) -> Result<()> {
    for query in QUERIES {
        let place = if query.is_for_the_shell() { " (sqlite3 shell only)" } else { "" };
        writeln!(out, "{:<21}{}{place}", query.name, query.title())?;
        for parameter in query.parameters() {
            writeln!(
                out,
                "{:<23}{}={}  {}",
                "", parameter.name, parameter.default, parameter.meaning
            )?;
        }
    }
    Ok(())
}
