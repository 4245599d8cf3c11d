//! The formats of a table, and the two that are for programs.

use std::io::Write;

use super::entry::Entry;
use super::{bfile, latex, text};
use crate::advice::Advised;
use crate::render::json::JsonArray;
use crate::render::provenance::Provenance;
use crate::text::joined;
use crate::{CountTable, Result, Statistic};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TableFormat {
    #[default]
    Text,
    Csv,
    Json,
    Latex,
    Bfile,
}

pub(crate) fn write_table(
    out: &mut dyn Write,
    table: &CountTable,
    format: TableFormat,
    provenance: &Provenance,
) -> Advised<()> {
    match format {
        TableFormat::Text => text::write(out, table)?,
        TableFormat::Csv => write_csv(out, table)?,
        TableFormat::Json => write_json(out, table)?,
        TableFormat::Latex => latex::write(out, table, provenance)?,
        TableFormat::Bfile => bfile::write(out, table)?,
    }
    Ok(())
}

fn write_csv(out: &mut dyn Write, table: &CountTable) -> Result<()> {
    writeln!(out, "n{}", joined(table.ks().iter().map(|k| format!(",{k}")), ""))?;
    for &n in table.ns() {
        write!(out, "{n}")?;
        for &k in table.ks() {
            match Entry::at(table, k, n) {
                Entry::Value(value) => write!(out, ",{value}")?,
                Entry::NoMatch => write!(out, ",none")?,
                Entry::Unknown => write!(out, ",")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

fn write_json(out: &mut dyn Write, table: &CountTable) -> Result<()> {
    let mut array = JsonArray::default();
    for &k in table.ks() {
        for &n in table.ns() {
            let (value, has_match) = match Entry::at(table, k, n) {
                Entry::Value(value) => (value.to_string(), "true"),
                Entry::NoMatch => ("null".into(), "false"),
                Entry::Unknown => ("null".into(), "null"),
            };
            let fields = match table.statistic {
                Statistic::Count => format!(r#""count":{value}"#),
                Statistic::Least => format!(r#""least":{value},"has_match":{has_match}"#),
                Statistic::Largest => format!(r#""largest":{value},"has_match":{has_match}"#),
            };
            out.write_all(array.before_item())?;
            write!(out, r#"{{"k":{k},"n":{n},{fields}}}"#)?;
        }
    }
    Ok(out.write_all(array.end())?)
}
