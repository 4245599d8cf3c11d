//! The formats of a table with a row for each number of terms, n, and a column for each base k.
//! [`write_table`] picks the writer. Those for CSV and JSON are here.

use std::io::Write;

use super::entries::Entry;
use super::{bfile, latex, text};
use crate::family::{Advised, K};
use crate::parse::Choice;
use crate::render::json::JsonArray;
use crate::render::provenance::Provenance;
use crate::runtime::{Result, joined};
use crate::solve::{CountTable, Filter, Statistic};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TableFormat {
    #[default]
    Text,
    Csv,
    Json,
    Latex,
    Bfile,
}

impl Choice for TableFormat {
    const WORDS: &[(Self, &[&str])] = &[
        (Self::Text, &["text"]),
        (Self::Csv, &["csv"]),
        (Self::Json, &["json"]),
        (Self::Latex, &["latex", "tex"]),
        (Self::Bfile, &["bfile"]),
    ];
}

/// Writes a table. Its caption describes `filter`, which must be the filter that was answered.
pub(crate) fn write_table(
    out: &mut dyn Write,
    table: &CountTable,
    filter: &Filter,
    format: TableFormat,
    provenance: &Provenance,
) -> Advised<()> {
    match format {
        TableFormat::Text => text::write(out, table, filter)?,
        TableFormat::Csv => write_csv(out, table)?,
        TableFormat::Json => write_json(out, table)?,
        TableFormat::Latex => latex::write(out, table, filter, provenance)?,
        TableFormat::Bfile => bfile::write(out, table)?,
    }
    Ok(())
}

fn write_csv(out: &mut dyn Write, table: &CountTable) -> Result<()> {
    let heading = |k: &K| k.unless_none().map_or(table.statistic.word().into(), |k| k.to_string());
    writeln!(out, "n{}", joined(table.ks().iter().map(|k| format!(",{}", heading(k))), ""))?;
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
            let k = k.unless_none().map_or("null".into(), |k| k.to_string());
            out.write_all(array.before_item())?;
            write!(out, r#"{{"k":{k},"n":{n},{fields}}}"#)?;
        }
    }
    Ok(out.write_all(array.end())?)
}

impl Choice for Statistic {
    const WORDS: &[(Self, &[&str])] = &[
        (Self::Count, &["count"]),
        (Self::Least, &["least", "smallest"]),
        (Self::Largest, &["largest"]),
    ];
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_bigint::BigUint;

    /// Writes a table for k = 3 and n from 1 to `last_n`, which is unknown past the values given.
    fn written(
        statistic: Statistic,
        values: Vec<BigUint>,
        last_n: u32,
        format: TableFormat,
    ) -> Result<String> {
        let ns = (1..=last_n).collect();
        let mut table = CountTable::new(Default::default(), statistic, vec![K::new(3)?], ns);
        table.push_column(values, false);
        let [query, count, verdict] = ["", "9", ""].map(String::from);
        let (provenance, mut out) = (Provenance { query, count, verdict }, Vec::new());
        write_table(&mut out, &table, &Filter::new(), format, &provenance)?;
        Ok(String::from_utf8(out).unwrap())
    }

    #[test]
    fn no_match_is_neither_a_value_nor_unknown() {
        let least = |format| written(Statistic::Least, vec![0u32.into(), 6u32.into()], 3, format);
        assert!(least(TableFormat::Text).unwrap().ends_with("\nn  k=3\n1    -\n2    6\n3    ?\n"));
        assert_eq!(least(TableFormat::Csv).unwrap(), "n,3\n1,none\n2,6\n3,\n");
        assert_eq!(least(TableFormat::Bfile).unwrap(), "2 6\n");
        assert!(least(TableFormat::Latex).unwrap().contains("1 & -- \\\\\n2 & 6 \\\\\n3 & ? \\\\"));
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&least(TableFormat::Json).unwrap()).unwrap(),
            serde_json::json!([
                {"k": 3, "n": 1, "least": null, "has_match": false},
                {"k": 3, "n": 2, "least": 6, "has_match": true},
                {"k": 3, "n": 3, "least": null, "has_match": null},
            ])
        );
    }

    #[test]
    fn a_total_with_an_unknown_part_is_unknown() {
        let text = written(Statistic::Count, vec![1u32.into()], 2, TableFormat::Text);
        assert!(text.unwrap().ends_with("total    ?\n"));
    }
}
