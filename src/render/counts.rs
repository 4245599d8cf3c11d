//! Tables of counts.

use std::io::Write;

use num_bigint::BigUint;
use serde::Serialize;
use serde_json::value::RawValue;

use super::columns::write_aligned;
use super::{JsonArray, Provenance, json_text, latex, raw_json};
use crate::advice::{Advised, Remedy};
use crate::text::{grouped, joined};
use crate::{CountTable, Error, K, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TableFormat {
    #[default]
    Text,
    Csv,
    Json,
    Latex,
    Bfile,
}

#[derive(Serialize)]
struct Entry {
    k: K,
    n: u32,
    count: Option<Box<RawValue>>,
}

pub(crate) fn write_table(
    out: &mut dyn Write,
    table: &CountTable,
    format: TableFormat,
    provenance: &Provenance,
) -> Advised<()> {
    match format {
        TableFormat::Text => {
            let mut lines: Vec<_> =
                lines(table, |count| count.map_or("?".into(), grouped)).collect();
            lines[0][1..].iter_mut().for_each(|k| k.insert_str(0, "k="));
            write_aligned(out, &lines)?;
        }
        TableFormat::Csv => write_plain(out, lines(table, digits), ",")?,
        TableFormat::Bfile if table.ks().len() == 1 => {
            write_plain(out, lines(table, digits).skip(1), " ")?
        }
        TableFormat::Bfile => {
            let why = format!("a b-file holds one k, not {}", table.ks().len());
            return Err(
                Error::Invalid(why).advising(table.ks().first().copied().map(Remedy::NameK))
            );
        }
        TableFormat::Json => write_json(out, table)?,
        TableFormat::Latex => write_latex(out, table, provenance)?,
    }
    Ok(())
}

fn digits(count: Option<&BigUint>) -> String {
    count.map(BigUint::to_string).unwrap_or_default()
}

/// The header, then a line for each n.
fn lines(
    table: &CountTable,
    write: fn(Option<&BigUint>) -> String,
) -> impl Iterator<Item = Vec<String>> {
    let header = std::iter::once("n".to_owned()).chain(table.ks().iter().map(K::to_string));
    let body = table.ns().iter().map(move |&n| {
        std::iter::once(n.to_string())
            .chain(table.ks().iter().map(|&k| write(table.get(k, n))))
            .collect()
    });
    std::iter::once(header.collect()).chain(body)
}

fn write_plain(
    out: &mut dyn Write,
    mut lines: impl Iterator<Item = Vec<String>>,
    separator: &str,
) -> Result<()> {
    Ok(lines.try_for_each(|line| writeln!(out, "{}", line.join(separator)))?)
}

fn write_json(out: &mut dyn Write, table: &CountTable) -> Result<()> {
    let mut array = JsonArray::default();
    for &k in table.ks() {
        for &n in table.ns() {
            let count = table.get(k, n).map(raw_json).transpose()?;
            out.write_all(array.before_item())?;
            out.write_all(json_text(&Entry { k, n, count })?.as_bytes())?;
        }
    }
    Ok(out.write_all(array.end())?)
}

/// A long or wide table is cut into blocks that each fit a page.
fn write_latex(out: &mut dyn Write, table: &CountTable, provenance: &Provenance) -> Result<()> {
    const BLOCK_ROWS: usize = 35;
    const BLOCK_COLUMNS: usize = 14;
    latex::begin(out, provenance, r"\usepackage[landscape,margin=2cm]{geometry}")?;
    for ks in table.ks().chunks(BLOCK_COLUMNS) {
        for ns in table.ns().chunks(BLOCK_ROWS) {
            writeln!(out, r"\begin{{center}}\begin{{tabular}}{{r|{}}}", "r".repeat(ks.len()))?;
            writeln!(out, r"\hline $n$ & $k = {}$ \\ \hline", joined(ks, "$ & $"))?;
            for &n in ns {
                let counts = ks.iter().map(|&k| table.get(k, n).map_or("?".into(), grouped));
                writeln!(out, r"{n} & {} \\", joined(counts, " & "))?;
            }
            writeln!(out, r"\hline \end{{tabular}}\end{{center}}")?;
        }
    }
    Ok(writeln!(out, "{}", latex::END)?)
}
