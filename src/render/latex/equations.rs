//! A solution as a sum of fractions, and its family.

use crate::family::Family;
use crate::render::numeral::fractions;
use crate::runtime::joined;
use crate::solution::Solution;

/// `\frac{1}{2} + \frac{1}{3} + \frac{1}{6} = 1`.
pub(crate) fn equation(solution: &Solution) -> String {
    equation_with(solution, false, " + ")
}

/// The same with its repeats written in full.
pub(crate) fn expanded_equation(solution: &Solution) -> String {
    equation_with(solution, true, " + ")
}

/// The equation as inline mathematics, in source lines short enough for TeX to read. Its repeats
/// are written in full if it `expands`.
pub(crate) fn inline_math(solution: &Solution, expands: bool) -> String {
    let plus = if solution.n() > 100 { " +\n" } else { " + " };
    format!(r"$\displaystyle {}$", equation_with(solution, expands, plus))
}

/// For running text. A set is spelled in letters, digits, commas and dots, which TeX takes as they are.
pub(crate) fn family(family: &Family) -> String {
    match family.set() {
        Some(set) => format!(r"\emph{{{}}}", set.to_string().replace(',', ",\n")),
        None => format!("${}$", family.to_string().replace("<=", r"\le ").replace(", ", "$, $")),
    }
}

fn equation_with(solution: &Solution, expands: bool, plus: &str) -> String {
    let fractions = fractions(solution, expands);
    let sum =
        joined(fractions.map(|(count, x)| format!(r"\frac{{{count}}}{{{}}}", x.latex())), plus);
    match solution.target().0 {
        (whole, 1) => format!("{sum} = {whole}"),
        (over, under) => format!(r"{sum} = \frac{{{over}}}{{{under}}}"),
    }
}
