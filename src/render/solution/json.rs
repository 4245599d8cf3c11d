//! Writes one solution as a JSON object: the fields that its record has in a list, followed by
//! [`ExtraFields`]. Big integers are raw JSON, so that they keep all their digits.

use std::io::Write;

use serde::Serialize;
use serde_json::value::RawValue;

use super::wording::{children_note, product_family, sum};
use crate::catalogue::Relatives;
use crate::render::drawn_array::MAX_CELLS;
use crate::render::json::{json_text, raw_json};
use crate::render::records::record_json;
use crate::runtime::{Result, joined};
use crate::solution::Record;

#[derive(Serialize)]
struct ExtraFields {
    family: String,
    equation: String,
    lcm: Box<RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    /// A family of products of powers that also has this solution, if its own is a set of numbers.
    product_family: Option<String>,
    /// Null if the solution has no tree, or if its array is too large to draw.
    array: Option<Array>,
    parent: Option<Box<RawValue>>,
    moves_to_parent: Option<u32>,
    children: Vec<Box<RawValue>>,
    children_complete: bool,
    arithmetical_structure: Option<Structure>,
}

#[derive(Serialize)]
struct Array {
    cofactors: Box<RawValue>,
    rows: Vec<Vec<u32>>,
}

/// The arithmetical structure of a sum to 1: lcm / x in `r`, and x − 1 in `d`, for each term 1/x.
#[derive(Serialize)]
struct Structure {
    r: Box<RawValue>,
    d: Box<RawValue>,
}

pub(super) fn write(out: &mut dyn Write, relatives: &Relatives, expands: bool) -> Result<()> {
    let Relatives { record, parent, children, .. } = relatives;
    let solution = &record.solution;
    let raw_record = |record: &Record| -> Result<_> { Ok(raw_json(record_json(record)?)?) };
    let raw_list = |numbers| raw_json(format!("[{}]", joined(numbers, ",")));
    let has_tree = solution.plain().is_none();
    let is_drawable = has_tree && solution.drawn_columns().len() * solution.height() <= MAX_CELLS;
    let array = is_drawable.then(|| {
        let grid = solution.grid();
        raw_list(grid.cofactors).map(|cofactors| Array { cofactors, rows: grid.rows })
    });
    let structure = solution.arithmetical_structure();
    let structure = Structure { r: raw_list(structure.r)?, d: raw_list(structure.d)? };
    let extra_fields = json_text(&ExtraFields {
        family: solution.family().to_string(),
        equation: sum(solution, expands),
        lcm: raw_json(solution.lcm().to_string())?,
        product_family: product_family(solution).map(|family| family.to_string()),
        array: array.transpose()?,
        parent: parent.as_ref().map(raw_record).transpose()?,
        moves_to_parent: has_tree.then_some(relatives.moves_to_parent),
        children: children.iter().map(raw_record).collect::<Result<_, _>>()?,
        children_complete: children_note(relatives).is_none(),
        arithmetical_structure: solution.target().is_one().then_some(structure),
    })?;
    // Merge the two objects, by dropping the braces between them.
    Ok(writeln!(out, "{},{}", record_json(record)?.trim_end_matches('}'), &extra_fields[1..])?)
}
