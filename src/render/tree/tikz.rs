//! Draws a laid-out tree as a TikZ picture, in a file that compiles alone or can be `\input`. TeX
//! limits lengths and memory, so a large picture is shrunk, or refused if that would not help.

use std::io::Write;

use super::label::{CELL_HEIGHT, FOOT_HEIGHT, Label};
use super::layout::{Drawing, DrawnNode, Point};
use super::style::{Length, MaxSize, POINTS_PER_UNIT, PrintedSize};
use crate::render::latex;
use crate::render::numeral::Numeral;
use crate::render::provenance::Provenance;
use crate::runtime::{Error, Result, joined};

/// The longest side of a picture. TeX's lengths end at 16,383 pt, and PDF readers' pages at 14,400.
const LONGEST_SIDE: Length = Length(14_000.0);

/// The greatest height of a picture. LaTeX finds any page overfull that is taller than 8,192 pt.
const TALLEST_PAGE: Length = Length(8_000.0);

/// The thickness of lines at full size, in points.
const LINE_POINTS: f64 = 0.4;

/// The margin round the picture when it is a page by itself, in points.
const PAGE_MARGIN: f64 = 9.0;

/// The most words of TeX's memory that a picture may take. It is one box in pdfLaTeX's main memory
/// of 5 million words. LaTeX and TikZ take 1.85 million, and some must be left for a document's own
/// packages. The costs below are from pdfLaTeX's log.
const MEMORY_WORDS: usize = 2_500_000;
const WORDS_PER_NODE: usize = 760;
const WORDS_PER_HEADING: usize = 350;
const WORDS_PER_CELL: usize = 64;
const WORDS_PER_FRACTION: usize = 180;
const WORDS_PER_DIGIT: usize = 10;

/// Writes the picture, shrunk to fit `room`, and returns its size on paper.
pub(super) fn write(
    out: &mut dyn Write,
    layout: &Drawing,
    room: MaxSize,
    provenance: &Provenance,
) -> Result<PrintedSize> {
    check_tex_limits(layout)?;
    let size = layout.printed_size(room.within(LONGEST_SIDE, TALLEST_PAGE));
    let scale = size.scale;
    let unit = scale * POINTS_PER_UNIT;
    let at = |x: f64, y: f64| format!("({:.2}pt,-{:.2}pt)", x * unit, y * unit);
    let point = |(x, y): Point| at(x as f64, y as f64);

    // However flat the picture, the page needs room for a line of text (12 pt), and 1 pt to spare.
    let sides = [size.width.0, size.height.0.max(12.0)];
    let [width, height] = sides.map(|side| side + 2.0 * PAGE_MARGIN + 1.0);
    let page = format!(
        r"\usepackage[paperwidth={width:.2}pt,paperheight={height:.2}pt,margin={PAGE_MARGIN}pt]{{geometry}}\usepackage{{tikz}}"
    );
    latex::begin(out, provenance, &page)?;
    let nodes = format!("every node/.style={{inner sep=0pt,scale={scale:.5}}}");
    let line_width = LINE_POINTS * scale;
    writeln!(out, r"\noindent\begin{{tikzpicture}}[line width={line_width:.3}pt,{nodes}]")?;
    writeln!(out, r"\useasboundingbox (0,0) rectangle {};", point((layout.width, layout.height)))?;
    writeln!(out, "{}", macros())?;
    for (n, left) in layout.headings() {
        writeln!(out, r"\node[anchor=west] at {} {{$n = {n}$}};", point(left))?;
    }
    for edge in layout.edges() {
        let line = joined(edge.points.into_iter().map(point), " -- ");
        let (place, text) = (point(edge.label), edge.derivation.label());
        let look = if edge.is_by_fractions { r"\itshape\color{blue}" } else { "" };
        writeln!(out, r"\draw {line} {place} node {{\m{{{look}{text}}}}};")?;
    }
    for node in &layout.nodes {
        let ((left, top), (width, height)) = (layout.corner(node), node.label.size());
        let centre = at(left as f64 + width as f64 / 2.0, top as f64 + height as f64 / 2.0);
        writeln!(out, r"\node{} at {centre} {{{}}};", colour(node), label(&node.label))?;
    }
    writeln!(out, "\\end{{tikzpicture}}\n{}", latex::END)?;
    Ok(size)
}

fn check_tex_limits(layout: &Drawing) -> Result<()> {
    let is_too_long = |label: &Label| {
        let (width, height) = label.size();
        Length(width.max(height) as f64 * POINTS_PER_UNIT) > LONGEST_SIDE
    };
    let labels = || layout.nodes.iter().map(|node| &node.label);
    let headings = WORDS_PER_HEADING * layout.headings().count();
    let cause = if labels().any(is_too_long) {
        "a solution in the tree is longer than TeX can measure"
    } else if labels().map(memory_words).sum::<usize>() + headings > MEMORY_WORDS {
        "the tree is past the limit of TeX's memory"
    } else {
        return Ok(());
    };
    Err(Error::Limit(format!("{cause}; lower n, or choose the format svg")))
}

/// Estimates the words of TeX's memory that a node with this label takes.
fn memory_words(label: &Label) -> usize {
    let digits = |numeral: &Numeral| WORDS_PER_DIGIT * numeral.width();
    let contents: usize = match label {
        Label::Array { array, .. } => {
            WORDS_PER_CELL * label.numbers() + array.cofactors.iter().map(digits).sum::<usize>()
        }
        Label::Sum(sum) => sum.iter().map(|(_, x)| WORDS_PER_FRACTION + digits(x)).sum(),
    };
    WORDS_PER_NODE + contents
}

/// Returns the one-letter macros that labels use. They are bare boxes and rules, which take far
/// less memory than LaTeX's `array`, and have exactly the layout's sizes in any size of type.
///
/// `\m` is a move and `\f` a fraction. `\a{cell width}{rows}` is an array, in which `\r` is a row
/// of cells `\c`, and `\b` is the foot: a line with the cofactor `\l` that names each column.
fn macros() -> String {
    let [row, foot] = [CELL_HEIGHT, FOOT_HEIGHT].map(|units| units as f64 * POINTS_PER_UNIT);
    // A row is its rule's height, 4.2 pt of depth and a 0.4 pt `\hrule`. A foot is 2 pt deep.
    let (rule, foot) = (format!(r"\vrule height{:.1}pt depth4.2pt", row - 4.6), foot - 2.0);
    [
        r"\fontsize{10}{12}\selectfont\nulldelimiterspace=0.2pt\medmuskip=1.5mu",
        r"% A move, a fraction, an array with cells so wide, its rows, cells and cofactors.",
        r"\def\m#1{\fontsize{9}{11}\selectfont#1}\def\f#1#2{{\displaystyle\frac{#1}{#2}}}",
        r"\def\a#1#2{\vbox{\offinterlineskip\def\w{#1pt}\hrule#2}}",
        &format!(r"\def\r#1{{\hbox{{{rule}#1}}\hrule}}"),
        &format!(r"\def\c#1{{\hbox to\w{{\hss#1\hss{rule}}}}}"),
        &format!(r"\def\b#1{{\hbox{{\vrule width0pt height{foot:.1}pt depth2pt#1}}}}"),
        r"\def\l#1{\hbox to\w{\hss\fontsize{8}{9}\selectfont$#1$\hss}}",
    ]
    .join("\n")
}

fn colour(node: &DrawnNode) -> &'static str {
    match (node.is_red, node.is_match) {
        (false, true) => "",
        (false, false) => "[black!45]",
        (true, true) => "[red]",
        (true, false) => "[red!45]",
    }
}

fn label(label: &Label) -> String {
    match label {
        Label::Array { array, cell_width } => {
            let rows = array.rows.iter().map(|r| format!(r"\r{{\c{{{}}}}}", joined(r, r"}\c{")));
            let cofactors = array.cofactors.iter().map(|x| format!(r"\l{{{}}}", x.latex()));
            let foot = Some(joined(cofactors, "")).filter(|foot| !foot.is_empty());
            // A long array has a line of source for each row, as TeX limits the length of a line.
            let between = if label.numbers() > 100 { "\n" } else { "" };
            let lines = joined(rows.chain(foot.map(|foot| format!(r"\b{{{foot}}}"))), between);
            format!(r"\a{{{}}}{{{lines}}}", *cell_width as f64 * POINTS_PER_UNIT)
        }
        Label::Sum(sum) => {
            let fractions = sum.iter().map(|(count, x)| format!(r"\f{{{count}}}{{{}}}", x.latex()));
            format!("${}$", joined(fractions, "+"))
        }
    }
}
