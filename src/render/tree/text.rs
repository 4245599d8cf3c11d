//! Streams the tree as an indented list, with a line for each solution. A node that does not match
//! the filter, and is there only as an ancestor of matches, is marked "only links".

use std::io::Write;

use super::nodes::{Ancestors, Nodes};
use crate::render::digits::Digits;
use crate::render::records::push_line;
use crate::runtime::Result;
use crate::tree::TreeNode;

/// Writes the tree. Remarks follow a `#`, so that each line can still be read as a solution.
pub(super) fn write(out: &mut dyn Write, nodes: Nodes, expands: bool) -> Result<()> {
    let mut digits = Digits::default().expanding(expands);
    let (mut ancestors, mut line) = (Ancestors::default(), Vec::new());
    nodes(&mut |TreeNode { record, level, is_match }| {
        line.clear();
        line.resize(2 * level, b' ');
        push_line(&mut line, record, digits.prepare(&record.solution), true);
        let mut before_remark = "  # ";
        if let (_, Some(derivation)) = ancestors.enter(level, record)
            && derivation.moves > 1
        {
            write!(line, "{before_remark}{} moves", derivation.moves)?;
            before_remark = ", ";
        }
        if !is_match {
            write!(line, "{before_remark}only links")?;
        }
        line.push(b'\n');
        Ok(out.write_all(&line)?)
    })
}
