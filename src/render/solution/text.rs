//! Writes one solution as text for people: its sum, its array in a box, its parent and children,
//! and its arithmetical structure. A *plain* solution has no tree, and so no array or relatives.

use std::io::{self, Write};

use super::wording::{children_note, kind, moves_between, product_family, sizes, sum};
use crate::catalogue::Relatives;
use crate::render::digits::Digits;
use crate::render::drawn_array::DrawnArray;
use crate::render::numeral::superscript;
use crate::render::records::push_line;
use crate::runtime::joined;
use crate::solution::{Record, Solution};

pub(super) fn write(out: &mut dyn Write, relatives: &Relatives, expands: bool) -> io::Result<()> {
    let (record, solution) = (&relatives.record, &relatives.record.solution);
    let has_tree = solution.plain().is_none();
    writeln!(out, "{} = {}\n", sum(solution, expands), solution.target())?;
    if has_tree {
        write_array(out, solution)?;
        writeln!(out)?;
    }
    if let Some(family) = solution.family().unless_default() {
        writeln!(out, "family {family}")?;
    }
    let depth = has_tree.then(|| format!(", depth {}", record.depth));
    let id = record.id.map(|id| format!(", id {id}"));
    writeln!(out, "{}{}", sizes(solution), joined(depth.into_iter().chain(id), ""))?;
    let (largest, lcm) = (solution.max_denominator(), solution.lcm());
    writeln!(out, "{}, largest denominator {largest}, lcm {lcm}", kind(solution))?;
    if has_tree {
        write_relatives(out, relatives, expands)?;
    } else if let Some(family) = product_family(solution) {
        writeln!(out, "it also lies in the family {family}")?;
    }
    if !solution.target().is_one() {
        return Ok(());
    }
    let structure = solution.arithmetical_structure();
    writeln!(out, "\narithmetical structure on K_{}:", solution.n())?;
    writeln!(out, "  r = ({})\n  d = ({})", joined(structure.r, ", "), joined(structure.d, ", "))
}

fn write_relatives(out: &mut dyn Write, relatives: &Relatives, expands: bool) -> io::Result<()> {
    let Relatives { record, parent, children, .. } = relatives;
    writeln!(out)?;
    let mut digits = Digits::default().expanding(expands);
    let mut line = |relative: &Record, shows_move| {
        let mut line = b"  ".to_vec();
        push_line(&mut line, relative, digits.prepare(&relative.solution), shows_move);
        String::from_utf8_lossy(&line).into_owned()
    };
    match parent.as_ref().zip(record.move_id) {
        Some((parent, by)) => {
            let heading = match relatives.moves_to_parent {
                1 => format!("parent, which move {by} expands to it"),
                moves => format!("parent, {moves} moves up, the last of them move {by}"),
            };
            writeln!(out, "{heading}:\n{}", line(parent, false))?;
        }
        None => writeln!(out, "parent: none, this is the root")?,
    }
    writeln!(out, "children:")?;
    for child in children {
        match moves_between(record, child) {
            1 => writeln!(out, "{}", line(child, true))?,
            moves => writeln!(out, "{}  # {moves} moves", line(child, true))?,
        }
    }
    children_note(relatives).map_or(Ok(()), |note| writeln!(out, "  {note}"))
}

/// Draws the copies of each denominator, with a row for each power of the last base, k, from k⁰ at
/// the bottom. Labels are the exponents for 2^a k^b with a ≤ 2, and else a cell's two factors.
fn write_array(out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
    let Some(array) = DrawnArray::of(solution) else {
        return writeln!(out, "the array is too large to draw");
    };
    let by_exponents = solution.equation().tree().has_fixed_columns();
    let row_label = |power: usize| match by_exponents {
        true => format!("b={power}"),
        false => format!("{}{}", solution.k(), superscript(power)),
    };
    let column_labels = match by_exponents {
        true => Vec::from_iter((0..3).map(|power| format!("a={power}"))),
        false => Vec::from_iter(array.cofactors.iter().map(|cofactor| format!("×{cofactor}"))),
    };
    // A cell has a space on each side, so it is 2 wider than `width`. Its label may use both.
    let widths = Vec::from_iter((0..array.column_count()).map(|column| {
        let label = column_labels.get(column).map_or(0, |label| label.chars().count());
        label.saturating_sub(2).max(array.cell_digits())
    }));
    let margin = row_label(array.rows.len() - 1).chars().count();
    let rule = |[left, middle, right]: [&str; 3]| {
        let lines = joined(widths.iter().map(|width| "─".repeat(width + 2)), middle);
        format!("{:margin$} {left}{lines}{right}", "")
    };
    let mut above = ["┌", "┬", "┐"];
    for (power, row) in array.numbered_rows() {
        let cells = row.iter().zip(&widths).map(|(count, width)| format!("{count:width$}"));
        writeln!(out, "{}", rule(above))?;
        writeln!(out, "{:>margin$} │ {} │", row_label(power), joined(cells, " │ "))?;
        above = ["├", "┼", "┤"];
    }
    writeln!(out, "{}", rule(["└", "┴", "┘"]))?;
    if column_labels.is_empty() {
        return Ok(());
    }
    let labels = column_labels.iter().zip(&widths).map(|(label, width)| match by_exponents {
        true => format!("{label:>0$}", width + 2),
        false => format!("{:1$}", format!("{label:>0$}", width + 1), width + 2),
    });
    writeln!(out, "{:margin$}  {}", "", joined(labels, " ").trim_end())
}
