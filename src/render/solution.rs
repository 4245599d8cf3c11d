//! One solution in full, with its parent and children.

use std::io::Write;

use serde::Serialize;
use serde_json::value::RawValue;

use super::records::{record_json, record_text};
use super::{Provenance, json_text, latex, raw_json};
use crate::catalogue::Relatives;
use crate::limits::MAX_TERMS;
use crate::text::{grouped, joined};
use crate::{Record, Result, Solution};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum SolutionFormat {
    #[default]
    Text,
    Json,
    Latex,
}

pub(crate) fn write_solution(
    out: &mut dyn Write,
    relatives: &Relatives,
    format: SolutionFormat,
    provenance: &Provenance,
) -> Result<()> {
    match format {
        SolutionFormat::Text => write_text(out, relatives),
        SolutionFormat::Json => write_json(out, relatives),
        SolutionFormat::Latex => write_latex(out, relatives, provenance),
    }
}

/// `distinct, nontrivial`.
pub(crate) fn kind(solution: &Solution) -> String {
    let distinct = if solution.is_distinct() { "distinct" } else { "not distinct" };
    format!("{distinct}, {}", if solution.is_trivial() { "trivial" } else { "nontrivial" })
}

/// A sentence for a solution some of whose children are too long to make.
pub(crate) fn omitted_children(solution: &Solution) -> Option<String> {
    let limit = grouped(MAX_TERMS);
    solution
        .has_children_past_limit()
        .then(|| format!("children with more than {limit} terms are left out"))
}

fn write_text(
    out: &mut dyn Write,
    Relatives { record, parent, children, .. }: &Relatives,
) -> Result<()> {
    let solution = &record.solution;
    writeln!(out, "{solution} = 1\n")?;
    write_array(out, solution)?;
    let id = record.id.map(|id| format!(", id {id}")).unwrap_or_default();
    writeln!(out, "\nk = {}, n = {}, depth {}{id}", solution.k(), solution.n(), record.depth)?;
    writeln!(out, "{}, largest denominator {}", kind(solution), solution.max_denominator())?;

    match parent.as_ref().zip(record.move_id) {
        Some((parent, by)) => writeln!(
            out,
            "\nparent, which move {by} expands to it:\n  {}",
            record_text(parent, false)
        )?,
        None => writeln!(out, "\nparent: none, this is the root")?,
    }
    writeln!(out, "children:")?;
    for line in
        children.iter().map(|child| record_text(child, true)).chain(omitted_children(solution))
    {
        writeln!(out, "  {line}")?;
    }
    let structure = solution.arithmetical_structure();
    writeln!(out, "\narithmetical structure on K_{}:", solution.n())?;
    Ok(writeln!(
        out,
        "  r = ({})\n  d = ({})",
        joined(structure.r, ", "),
        joined(structure.d, ", ")
    )?)
}

/// As the paper draws it: row 0 at the bottom.
fn write_array(out: &mut dyn Write, solution: &Solution) -> Result<()> {
    let rows = solution.multiplicities();
    let width = rows.as_flattened().iter().max().map_or(1, |most| most.to_string().len());
    let margin = format!("b={}", rows.len() - 1).len();
    let rule = |[left, middle, right]: [char; 3]| {
        format!(
            "{:margin$} {left}{}{right}",
            "",
            joined(vec!["─".repeat(width + 2); 3], &middle.to_string())
        )
    };
    for (b, row) in rows.iter().enumerate().rev() {
        writeln!(
            out,
            "{}",
            rule(if b + 1 == rows.len() { ['┌', '┬', '┐'] } else { ['├', '┼', '┤'] })
        )?;
        writeln!(
            out,
            "{:>margin$} │ {} │",
            format!("b={b}"),
            joined(row.map(|count| format!("{count:width$}")), " │ ")
        )?;
    }
    writeln!(out, "{}", rule(['└', '┴', '┘']))?;
    let labels = ["a=0", "a=1", "a=2"].map(|label| format!("{label:>0$}", width + 2));
    Ok(writeln!(out, "{:margin$}  {}", "", labels.join(" "))?)
}

/// What `show --format json` adds to the record.
#[derive(Serialize)]
struct Additions {
    equation: String,
    parent: Option<Box<RawValue>>,
    children: Vec<Box<RawValue>>,
    children_complete: bool,
    arithmetical_structure: Structure,
}

#[derive(Serialize)]
struct Structure {
    r: Box<RawValue>,
    d: Box<RawValue>,
}

fn write_json(
    out: &mut dyn Write,
    Relatives { record, parent, children, .. }: &Relatives,
) -> Result<()> {
    let raw_record = |record: &Record| -> Result<_> { Ok(raw_json(record_json(record)?)?) };
    let raw_list = |numbers| raw_json(format!("[{}]", joined(numbers, ",")));
    let structure = record.solution.arithmetical_structure();
    let additions = json_text(&Additions {
        equation: record.solution.to_string(),
        parent: parent.as_ref().map(raw_record).transpose()?,
        children: children.iter().map(raw_record).collect::<Result<_, _>>()?,
        children_complete: !record.solution.has_children_past_limit(),
        arithmetical_structure: Structure { r: raw_list(structure.r)?, d: raw_list(structure.d)? },
    })?;
    Ok(writeln!(out, "{},{}", record_json(record)?.trim_end_matches('}'), &additions[1..])?)
}

fn write_latex(out: &mut dyn Write, relatives: &Relatives, provenance: &Provenance) -> Result<()> {
    let Relatives { record, parent, children, .. } = relatives;
    let solution = &record.solution;
    latex::begin(out, provenance, latex::PORTRAIT)?;
    writeln!(out, "{}\n{}\\par", latex::BEGIN_LINES, latex::inline_equation(solution))?;
    writeln!(out, "${}$\\par", latex::array(solution))?;
    writeln!(out, r"$k = {}$, $n = {}$, {}.\par", solution.k(), solution.n(), kind(solution))?;
    let parent = parent.iter().map(|parent| ("Parent", record.move_id, parent));
    for (role, by, relative) in
        parent.chain(children.iter().map(|child| ("Child", child.move_id, child)))
    {
        writeln!(
            out,
            r"{role}, by Move {}: {}\par",
            joined(by, ""),
            latex::inline_equation(&relative.solution)
        )?;
    }
    let structure = solution.arithmetical_structure();
    let list = |numbers| joined(numbers, ",\\allowbreak\n");
    writeln!(
        out,
        r"On $K_{{{}}}$: $r = ({})$, $d = ({})$.\par",
        solution.n(),
        list(structure.r),
        list(structure.d)
    )?;
    Ok(writeln!(out, "{}\n{}", latex::END_LINES, latex::END)?)
}
