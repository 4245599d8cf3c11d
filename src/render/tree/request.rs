//! A request to show the subtree under one solution. The command line and the explorer each fill in
//! a [`TreeRequest`], choose its [`Origin`], and have it written in a [`TreeFormat`].

use std::io::Write;

use super::layout::Drawing;
use super::nodes::Nodes;
use super::style::{PrintedSize, Style};
use super::{dot, svg, text, tikz};
use crate::catalogue::Answer;
use crate::family::Advised;
use crate::parse::Choice;
use crate::render::command_line::solution_word;
use crate::render::provenance::{COMPUTED, Provenance};
use crate::render::suggestion::UserCommand;
use crate::runtime::{Error, Result, Watch};
use crate::solution::Record;
use crate::solve::Filter;
use crate::tree::{ComputedTree, TreeNode};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TreeFormat {
    #[default]
    Text,
    Dot,
    Svg,
    Tikz,
}

impl Choice for TreeFormat {
    const WORDS: &[(Self, &[&str])] = &[
        (Self::Text, &["text"]),
        (Self::Dot, &["dot"]),
        (Self::Svg, &["svg"]),
        (Self::Tikz, &["tikz", "latex", "tex"]),
    ];
}

impl TreeFormat {
    /// Whether the whole tree is laid out at once, which limits its size.
    pub fn is_drawn(self) -> bool {
        matches!(self, Self::Svg | Self::Tikz)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TreeRequest {
    /// The solution at the top of the subtree.
    pub start: Record,
    /// The solutions to show, in the start's family. It allows any number of terms, or 1 to some n.
    pub filter: Filter,
    pub style: Style,
}

/// Where the nodes of a request come from.
pub(crate) enum Origin {
    Computed(Box<ComputedTree>),
    File(Box<Answer>),
}

impl TreeRequest {
    /// Makes a request for the subtree at `start`, narrowed by `filter`.
    pub fn new(start: Record, filter: Filter, style: Style) -> Self {
        // Solutions that do not use k are red, as in 2^a k^b. A family such as 3^a 5^b has no k.
        let style = Style { is_all_black: !filter.asked_family().has_letter_k(), ..style };
        Self { filter: filter.k([start.solution.k()]), start, style }
    }

    /// Returns this request limited to `max_n` terms. Fails if the start already has more.
    pub fn down_to(&self, max_n: u32) -> Result<Self> {
        let start_n = self.start.solution.n();
        if max_n < start_n {
            let why = format!("n = {max_n} is less than the solution's own {start_n} terms");
            return Err(Error::Invalid(why));
        }
        Ok(Self { filter: self.filter.clone().n(1..=max_n), ..self.clone() })
    }

    /// Returns the request as a command. It names `format` only if the style needs a drawing.
    pub fn asked(&self, format: TreeFormat) -> UserCommand {
        let asked = UserCommand {
            // Depth 0 is the root, 1/1, which the command need not name.
            subject: (self.start.depth > 0).then(|| solution_word(&self.start.solution)),
            options: self.style.flags(),
            ..UserCommand::new("tree", &self.filter.clone().n(self.filter.ns.last().copied()))
        };
        if self.style.needs_a_drawing() { asked.with_choice("--format", format) } else { asked }
    }

    /// Returns an origin that computes the nodes, with no file.
    pub fn computed(&self, watch: &Watch) -> Advised<Origin> {
        Ok(Origin::Computed(Box::new(ComputedTree::new(&self.filter, &self.start, watch)?)))
    }

    /// Returns the filter that selects the subtree from a catalogue that holds the start.
    pub fn filter_for_file(&self) -> Filter {
        Filter { below: self.start.id.filter(|_| self.start.depth > 0), ..self.filter.clone() }
    }

    /// Calls `visit` on each node, depth first.
    pub fn visit(
        &self,
        origin: &Origin,
        visit: &mut dyn FnMut(TreeNode) -> Result<()>,
    ) -> Result<()> {
        match origin {
            Origin::Computed(tree) => tree.visit(visit),
            Origin::File(answer) => answer.tree(self.start.solution.k(), visit),
        }
    }

    pub fn layout(&self, origin: &Origin) -> Result<Drawing> {
        Drawing::new(&|visit| self.visit(origin, visit), &self.style)
    }

    /// Writes the tree, and returns its size on paper for SVG and TikZ. A `caveat` replaces the
    /// origin's verdict, the line of a TikZ export that says whether the tree is complete.
    pub fn write(
        &self,
        out: &mut dyn Write,
        origin: &Origin,
        format: TreeFormat,
        caveat: Option<String>,
    ) -> Result<Option<PrintedSize>> {
        let (is_computed, verdict) = match origin {
            Origin::Computed(_) => (true, COMPUTED.into()),
            Origin::File(answer) => (false, answer.coverage().to_string()),
        };
        let asked = UserCommand { is_computed, ..self.asked(format) };
        // The export cites `query`, the command that repeats it. Its flags all come from `asked`,
        // except that `--held` (`keeps_to_file`) cannot go with `--compute`.
        let keeps_to_file = asked.filter.keeps_to_file && !is_computed;
        let query = asked.spelled(&Filter { keeps_to_file, ..asked.filter.clone() }, None);
        let nodes: Nodes = &|visit| self.visit(origin, visit);
        let style = &self.style;
        match format {
            TreeFormat::Text => text::write(out, nodes, style.expands).map(|()| None),
            TreeFormat::Dot => dot::write(out, nodes, style).map(|()| None),
            TreeFormat::Svg => svg::write(out, &self.layout(origin)?, style.room, &query).map(Some),
            TreeFormat::Tikz => {
                let layout = self.layout(origin)?;
                let count = format!("{} nodes", layout.nodes.len());
                let provenance = Provenance { query, count, verdict: caveat.unwrap_or(verdict) };
                tikz::write(out, &layout, style.room, &provenance).map(Some)
            }
        }
    }
}
