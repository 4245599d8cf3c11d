//! Writes one solution as a LaTeX document: its sum, array, parent and children, and for the target
//! 1 its arithmetical structure, the lists r and d. Long numbers are written as products of powers,
//! except in a *plain* solution, which has no tree and holds its denominators only as numbers.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::iter::repeat_n;

use super::wording::{children_note, kind, moves_between, product_family, sizes};
use crate::catalogue::Relatives;
use crate::family::{Bases, Term, factors};
use crate::render::command_line::{command_line, solution_flags};
use crate::render::latex;
use crate::render::numeral::{Numeral, fractions};
use crate::render::provenance::{COMPUTED, Provenance};
use crate::runtime::joined;
use crate::solution::{Record, Solution};

pub(super) fn write(out: &mut dyn Write, relatives: &Relatives, expands: bool) -> io::Result<()> {
    let Relatives { record, parent, children, .. } = relatives;
    let solution = &record.solution;
    let query = command_line("show", &solution_flags(solution), None);
    let provenance = Provenance { query, count: "1".into(), verdict: COMPUTED.into() };
    latex::begin(out, &provenance, latex::PORTRAIT)?;
    writeln!(out, "{}\n{}\\par", latex::BEGIN_LINES, latex::inline_math(solution, expands))?;
    if solution.plain().is_none() {
        writeln!(out, "{}", latex::array_in_blocks(solution))?;
    }
    if let Some(family) = solution.family().unless_default() {
        writeln!(out, r"Denominators {}.\par", latex::family(&family))?;
    }
    let sizes = sizes(solution).replace(", ", "$, $");
    writeln!(out, r"${sizes}$, {}, lcm ${}$.\par", kind(solution), lcm_label(solution))?;
    if let Some(family) = product_family(solution) {
        writeln!(out, r"It also lies in the family {}.\par", latex::family(&family))?;
    }

    let mut write_relative = |role: &str, relative: &Record, from: &Record, to: &Record| {
        let move_id = joined(to.move_id, "");
        let how = match moves_between(from, to) {
            1 => format!("Move {move_id}"),
            moves => format!("{moves} moves, the last of them Move {move_id}"),
        };
        writeln!(out, r"{role}, by {how}: {}\par", latex::inline_math(&relative.solution, expands))
    };
    parent.iter().try_for_each(|parent| write_relative("Parent", parent, parent, record))?;
    children.iter().try_for_each(|child| write_relative("Child", child, record, child))?;
    children_note(relatives).map_or(Ok(()), |note| writeln!(out, r"Note: {note}.\par"))?;

    let list = |numbers| joined(numbers, ",\\allowbreak\n");
    // TeX holds a whole paragraph in memory, so two long lists get one each.
    let gap = if solution.n() > 100 { "\\par\n" } else { " " };
    if solution.target().is_one() {
        let (n, r, d) = (solution.n(), list(r_labels(solution)), list(d_labels(solution)));
        writeln!(out, r"On $K_{{{n}}}$: $r = ({r})$,{gap}$d = ({d})$.\par")?;
    }
    writeln!(out, "{}\n{}", latex::END_LINES, latex::END)
}

/// Returns the list d of the arithmetical structure: each denominator minus 1.
fn d_labels(solution: &Solution) -> Vec<String> {
    let label = |(_, denominator)| match denominator {
        Numeral::InFull(number) => (number - 1u32).to_string(),
        powers => format!("{}-1", powers.latex()),
    };
    fractions(solution, true).map(label).collect()
}

fn lcm_label(solution: &Solution) -> String {
    if solution.plain().is_some() {
        return solution.lcm().to_string();
    }
    let primes = BasePrimes::of(&solution.bases());
    Numeral::product(primes.0.keys().copied().zip(primes.in_lcm(&solution.terms()))).latex()
}

/// Returns the list r of the arithmetical structure: the least common multiple divided by each
/// denominator. It is worked out prime by prime, as two bases may share a prime.
fn r_labels(solution: &Solution) -> Vec<String> {
    if solution.plain().is_some() {
        return solution.arithmetical_structure().r.iter().map(ToString::to_string).collect();
    }
    let (primes, terms) = (BasePrimes::of(&solution.bases()), solution.terms());
    let multiple = primes.in_lcm(&terms);
    let labels = terms.iter().flat_map(|term| {
        let primes_in_lcm = primes.0.iter().zip(&multiple);
        let powers = primes_in_lcm.map(|((&p, bases), most)| (p, most - exponent(bases, term)));
        repeat_n(Numeral::product(powers).latex(), term.count as usize)
    });
    labels.collect()
}

/// Maps each prime that divides a family's bases to its exponent in every base.
struct BasePrimes(BTreeMap<u32, Vec<u32>>);

impl BasePrimes {
    fn of(bases: &Bases) -> Self {
        let mut primes = BTreeMap::new();
        for (index, &base) in bases.values().iter().enumerate() {
            for (prime, exponent) in factors(base.into()) {
                let zeros = || vec![0; bases.values().len()];
                primes.entry(prime as u32).or_insert_with(zeros)[index] = exponent;
            }
        }
        Self(primes)
    }

    /// Returns the exponent of each prime, in order, in the least common multiple of `terms`.
    fn in_lcm(&self, terms: &[Term]) -> Vec<u32> {
        let highest = |prime: &Vec<_>| terms.iter().map(|x| exponent(prime, x)).fold(0, u32::max);
        self.0.values().map(highest).collect()
    }
}

/// Returns a prime's exponent in the denominator of `term`, given its exponent in each base.
fn exponent(in_bases: &[u32], term: &Term) -> u32 {
    in_bases.iter().zip(term.exponents()).map(|(each, &copies)| each * u32::from(copies)).sum()
}
