//! `unitfrac query`: lists, prints or runs the documented SQL queries, which are compiled in from
//! `queries/`. After a run it says which parameters took their defaults, and warns if the catalogue
//! covers only part of what the query asks.

use std::io::Write;

use super::console::Console;
use super::options::one_of;
use crate::catalogue::user_sql::{Caveat, NamedQuery, Parameter, QUERIES};
use crate::family::Advised;
use crate::render::UserCommand;
use crate::render::sql_results::{RowFormat, row_writer};
use crate::runtime::{Error, Result};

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
    #[arg(long, value_parser = one_of::<RowFormat>(), default_value = "text")]
    format: RowFormat,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let Some(name) = self.name else { return Ok(list_queries(&mut console.out)?) };
        let query = NamedQuery::find(&name)?;
        if self.show_sql {
            return Ok(console.out.write_all(query.sql.as_bytes())?);
        }
        if query.is_for_the_shell() {
            return Err(Error::Invalid(format!(
                "the query {0} attaches a second file, so it runs only in the sqlite3 shell: `unitfrac \
                 query {0} --show-sql | sqlite3 -cmd '.param set :other SECOND_FILE' FIRST_FILE`",
                query.name
            )).into());
        }
        let name = query.name;
        let query = query.with_arguments(&self.param)?;
        let snapshot = console.snapshot()?;
        console.asked = UserCommand::of_query(name, query.filter(&snapshot)?);
        let caveat = query.caveat(&snapshot)?;
        let mut writer = row_writer(&mut console.out, self.format);
        query.run(&snapshot, None, &mut *writer)?;
        writer.finish()?;
        drop(writer);
        if let Some(defaults) = query.defaults_note(&snapshot)? {
            console.hint(format!("note: {defaults}; --param NAME=VALUE sets another"))?;
        }
        Ok(match caveat {
            Caveat::None => Ok(()),
            Caveat::Partial(verdict) => console.note(verdict),
            Caveat::Coverage(coverage) => console.report_coverage(&coverage, &snapshot),
        }?)
    }
}

fn list_queries(out: &mut dyn Write) -> Result<()> {
    for query in QUERIES {
        let place = if query.is_for_the_shell() { " (sqlite3 shell only)" } else { "" };
        writeln!(out, "{:<21}{}{place}", query.name, query.title())?;
        for Parameter { name, meaning, default, .. } in query.parameters() {
            writeln!(out, "{:<23}{name}: {meaning} (default {default})", "")?;
        }
    }
    Ok(())
}
