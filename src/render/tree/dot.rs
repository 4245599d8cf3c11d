//! The tree for Graphviz, streamed.

use std::io::Write;

use super::{Nodes, Path};
use crate::Result;
use crate::question::subtree::TreeNode;
use crate::text::joined;

pub(super) fn write(out: &mut dyn Write, nodes: Nodes) -> Result<()> {
    writeln!(out, "digraph solutions {{\n  node [shape=plain];\n  edge [arrowhead=none];")?;
    let (mut path, mut number) = (Path::default(), 0u64);
    nodes(&mut |TreeNode { record, level, .. }| {
        number += 1;
        let solution = &record.solution;
        let colour = if solution.is_trivial() { "red" } else { "black" };
        let rows = solution.multiplicities().iter().rev();
        let rows =
            joined(rows.map(|row| format!("<tr><td>{}</td></tr>", joined(row, "</td><td>"))), "");
        writeln!(
            out,
            "  s{number} [color={colour}, fontcolor={colour}, tooltip=\"{solution}\", label=<<table \
             border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"4\">{rows}</table>>];"
        )?;
        if let Some(((parent, parent_n), by)) =
            path.enter(level, (number, solution.n())).zip(record.move_id)
        {
            // An edge as long as its growth puts each n on a rank of its own.
            let growth = solution.n().saturating_sub(parent_n);
            writeln!(out, "  s{parent} -> s{number} [label=\"{by}\", minlen={growth}];")?;
        }
        Ok(())
    })?;
    Ok(writeln!(out, "}}")?)
}
