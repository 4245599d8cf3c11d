//! Works out from their names what the columns of a table, or the members of a JSON record, are
//! for, and reads a row by that. The terms are in a *run* of columns such as x1, x2, x3 (whose
//! *stem* is x), or else in a column such as `denominators`, or else in all those of unknown name.

use std::collections::{BTreeMap, BTreeSet};

use crate::check::cells::{is_digits, is_padding, joined_terms, without_padding};
use crate::check::prose::has_several_terms;
use crate::check::reader::{Reader, within};
use crate::check::safety_net::{has_number, naming_dates};
use crate::family::Advised;
use crate::parse::{Claims, Reading, stem_and_index};
use crate::runtime::{Error, excerpt, joined};
use crate::solution::FIELD_NAMES;

/// The names of columns that hold a whole solution. The first that a row has is the one read.
pub(crate) const SOLUTION_NAMES: [&str; 4] =
    ["denominators", "multiplicities", "equation", "solution"];

/// The names of *labels*: columns that number or describe a row, and are not read. In the singular.
#[rustfmt::skip]
const LABEL_NAMES: &[&str] = &[
    "remark", "note", "comment", "source", "name", "label", "#", "№", "no", "nr", "num", "number", "index", "idx",
    "i", "row", "line", "rank", "sum", "total", "count", "date", "year", "author", "family", "move",
    "title", "description", "reference", "array", "arithmetical_structure",
];

/// The stems that mark a run of columns as the terms, where there are several runs.
const TERM_STEMS: [&str; 4] = ["x", "term", "den", "denominator"];

/// The stems of an arithmetical structure, two lists of numbers derived from a solution. Beside a
/// run of terms they are expected, and so are left out of `other_runs`.
const STRUCTURE_STEMS: [&str; 2] = ["r", "d"];

/// The role of each column. Every `usize` here is an index into `names`.
pub(crate) struct Columns {
    pub names: Vec<String>,
    /// The columns of terms, in their order.
    pub(super) terms: Vec<usize>,
    /// The columns that hold a whole solution, in the order of [`SOLUTION_NAMES`].
    pub(super) solutions: Vec<usize>,
    /// The columns that state k (as in 2^a k^b), n (the number of terms) or the target.
    claims: Vec<usize>,
    /// The columns outside `terms` whose name is unknown or missing. They may hide a solution.
    pub others: Vec<usize>,
    /// The numbered runs among `others`, such as y1, y2, y3 beside x1, x2, x3.
    pub(super) other_runs: Vec<Vec<usize>>,
    /// Whether the terms are in a run such as x1, x2, x3 or x, y, z.
    pub(super) has_run: bool,
    /// The first column of a second run with as good a right to be the terms, as with a1, a2 and
    /// b1, b2. Every row is then refused.
    rival: Option<String>,
}

/// Whether a name in lower case has a known meaning other than a single term.
pub(super) fn is_known(name: &str) -> bool {
    FIELD_NAMES.contains(&name)
        || SOLUTION_NAMES.contains(&name)
        || is_label(name)
        || name.starts_with("unnamed")
}

/// Whether a name in lower case is one of [`LABEL_NAMES`], perhaps as in `notes` or `no.`.
pub(crate) fn is_label(name: &str) -> bool {
    LABEL_NAMES.contains(&name.trim_end_matches(['s', '.']))
}

/// Whether a name is empty, or is what pandas puts for an empty one, such as `unnamed: 0`.
fn is_unnamed(name: &str) -> bool {
    name.is_empty() || name.starts_with("unnamed")
}

impl Columns {
    /// Assigns roles to columns from their names, which must be in lower case.
    ///
    /// The terms are in the first of these that exists:
    /// 1. a numbered run, where one of [`TERM_STEMS`] wins over any other stem;
    /// 2. the columns of [`SOLUTION_NAMES`], which leave `terms` empty;
    /// 3. a run of single letters;
    /// 4. all columns of unknown name, except for nameless ones at the start, which number rows.
    pub fn new(names: Vec<String>) -> Self {
        let all = &names;
        let named = |wanted| (0..all.len()).filter(move |&at| all[at] == wanted);
        let solutions: Vec<_> = SOLUTION_NAMES.into_iter().flat_map(named).collect();
        let mut runs = numbered_runs(&names);
        let has_term_stem = TERM_STEMS.iter().any(|stem| runs.contains_key(stem));
        let outranked = runs.extract_if(.., |stem, _| has_term_stem && !TERM_STEMS.contains(stem));
        let other_runs = outranked.filter(|(stem, _)| !STRUCTURE_STEMS.contains(stem));
        let other_runs = other_runs.map(|(_, run)| run).collect();
        // The runs that are left rank equally, so a second one is a rival.
        let run = runs.pop_first().map(|(_, run)| run);
        let run = run.or_else(|| solutions.is_empty().then(|| lettered_run(&names))?);
        let rival = runs.pop_first().map(|(_, run)| names[run[0]].clone());
        let has_run = run.is_some();
        let is_term = |&at: &usize| solutions.is_empty() && !is_known(&names[at]);
        let terms = run.unwrap_or_else(|| {
            (0..names.len()).skip_while(|&at| names[at].is_empty()).filter(is_term).collect()
        });
        let taken = BTreeSet::from_iter(&terms);
        // In the run l, m, n the column n is a term, and states nothing.
        let claims = ["k", "n", "target"].into_iter().flat_map(named);
        let claims = claims.filter(|at| !taken.contains(at)).collect();
        let is_other =
            |at: &usize| !taken.contains(at) && (!is_known(&names[*at]) || is_unnamed(&names[*at]));
        let others = (0..names.len()).filter(is_other).collect();
        Self { names, terms, solutions, claims, others, other_runs, has_run, rival }
    }

    /// Whether the names alone say where a solution is.
    pub fn locates_a_solution(&self) -> bool {
        self.has_run || !self.solutions.is_empty()
    }

    /// Whether the last column holds whole solutions, which may have the delimiter in them.
    pub(super) fn ends_in_a_solution(&self) -> bool {
        let last = self.names.len() - 1;
        self.solutions.contains(&last) || (!self.has_run && self.terms == [last])
    }

    /// Reads and checks the solution in a row. All columns that give it, or its k, n or target,
    /// must agree with each other and with `stated`, which is what the text around the row claims.
    pub fn read(&self, reader: &Reader, cells: &[&str], mut stated: Claims) -> Advised<Reading> {
        let cell = |at: usize| cells.get(at).copied().unwrap_or_default();
        let column = |at: usize| format!("column {}", excerpt(&self.names[at]));
        if let Some(rival) = &self.rival {
            let [first, rival] = [&self.names[self.terms[0]], rival].map(excerpt);
            let why = format!("the terms could be the columns from {first} or those from {rival}");
            return Err(Error::Invalid(format!("{why}; name them x1, x2, x3")).into());
        }
        // A number in an unnamed column is a stray term, but before the terms it numbers the row.
        let is_stray = |&&at: &&usize| {
            is_unnamed(&self.names[at])
                && self.terms.first().is_some_and(|&first| first < at)
                && has_number(cell(at))
        };
        let is_misnamed = |&&at: &&usize| self.is_named_like_a_term(at) && has_number(cell(at));
        if let Some(&at) = self.others.iter().find(is_stray) {
            let why =
                format!("{} stands in column {}, which has no name", excerpt(cell(at)), at + 1);
            return Err(Error::Invalid(why).into());
        }
        if let Some(&at) = self.others.iter().find(is_misnamed) {
            let why = format!("{} may hold a term too; number it like the others", column(at));
            return Err(Error::Invalid(why).into());
        }
        for &at in self.claims.iter().filter(|&&at| !is_padding(cell(at))) {
            let value = Claims::by(&self.names[at], cell(at));
            stated = stated.and(value.map_err(|error| within(&column(at), error))?)?;
        }
        // Beside a run, a column named "solution" may only number the rows.
        let holds_solution = |&&at: &&usize| {
            !is_padding(cell(at))
                && (!self.has_run || has_several_terms(cell(at)) || cell(at).contains('/'))
        };
        let mut solution_columns = self.solutions.iter().filter(holds_solution).copied();
        let read = |at: usize| {
            reader.read(&without_padding(cell(at)), stated).map_err(|refusal| match refusal.error {
                Error::Invalid(_) => within(&column(at), refusal),
                _ => refusal,
            })
        };
        // Read the terms, or failing those the first whole solution. The rest must agree with it.
        let (name, reading) = match self.terms.is_empty().then(|| solution_columns.next()).flatten()
        {
            Some(at) => (self.names[at].as_str(), read(at)?),
            None => {
                let reading =
                    self.joined_terms(cells).and_then(|terms| reader.read(&terms, stated));
                let terms = || Vec::from_iter(self.terms.iter().map(|&at| cell(at)));
                ("terms", reading.map_err(|refusal| naming_dates(refusal, &terms()))?)
            }
        };
        for at in solution_columns {
            if !reading.agrees_with(&read(at)?) {
                let why = format!("its {name} and its {} are different solutions", self.names[at]);
                return Err(Error::NotASolution(why).into());
            }
        }
        Ok(reading)
    }

    /// Whether a column outside the run is named as if in it, as `xn` or `x4?` beside x1, x2, x3.
    fn is_named_like_a_term(&self, at: usize) -> bool {
        let stem = self.terms.first().map(|&first| stem_and_index(&self.names[first]));
        let Some((stem, Some(_))) = stem else { return false };
        let index =
            self.names[at].strip_prefix(stem).map(|rest| rest.trim_start_matches(['_', ' ']));
        index.is_some_and(|index| index == "n" || index.starts_with(char::is_numeric))
    }

    /// Joins a row's cells of terms into one text. A lone column may hold a whole solution.
    fn joined_terms(&self, cells: &[&str]) -> Advised<String> {
        let cell = |at: usize| cells.get(at).copied().unwrap_or_default();
        // A column with neither a name nor a value is only there for spacing.
        let is_used = |&at: &usize| !self.names[at].is_empty() || !cell(at).is_empty();
        let columns: Vec<usize> = self.terms.iter().copied().filter(is_used).collect();
        let terms: Vec<&str> = columns.iter().map(|&at| cell(at)).collect();
        if !self.has_run && columns.len() == 1 && !is_digits(terms[0]) {
            return Ok(terms[0].into());
        }
        joined_terms(&terms, |index| match columns[index] {
            at if self.names[at].is_empty() => (at + 1).to_string(),
            at => excerpt(&self.names[at]),
        })
    }

    /// Names the columns that hold the solution: `x1 to x5`, `a, b, d` or `denominators`.
    pub(super) fn describe(&self) -> String {
        let columns = if self.terms.is_empty() { &self.solutions } else { &self.terms };
        let name = |&at: &usize| self.names[at].as_str();
        match &columns[..] {
            [first, _, .., last] if self.has_run && columns.len() > 4 => {
                format!("{} to {}", name(first), name(last))
            }
            _ => joined(columns.iter().map(name), ", "),
        }
    }
}

/// Finds the runs such as x1, x2, x3, and maps each stem to its columns in the order of indices.
fn numbered_runs(names: &[String]) -> BTreeMap<&str, Vec<usize>> {
    let mut runs = BTreeMap::<&str, Vec<(u32, usize)>>::new();
    for (at, name) in names.iter().enumerate() {
        // A known stem makes no run, as in note1, note2. But i, n and denominators, which mean
        // something else alone, name single terms once they have an index, as in n1, n2, n3.
        if let (stem, Some(index)) = stem_and_index(name)
            && (stem == "i" || stem == "n" || !is_known(stem) || stem == "denominators")
        {
            runs.entry(stem).or_default().push((index, at));
        }
    }
    runs.values_mut().for_each(|run| run.sort_unstable());
    // A run starts at index 0 or 1, and a single column makes one only with a stem such as x.
    runs.retain(|stem, run| run[0].0 <= 1 && (run.len() > 1 || TERM_STEMS.contains(stem)));
    let columns = |run: Vec<(u32, usize)>| run.into_iter().map(|(_, at)| at).collect();
    runs.into_iter().map(|(stem, run)| (stem, columns(run))).collect()
}

/// Finds the columns named by one letter, such as x, y, z, if there are several. The names i, k and
/// n have meanings of their own, so they count only straight after h, j and m, as in l, m, n.
fn lettered_run(names: &[String]) -> Option<Vec<usize>> {
    let letter = |at: usize| match names.get(at)?.as_bytes() {
        &[letter @ b'a'..=b'z'] => Some(letter),
        _ => None,
    };
    let follows =
        |at: usize| letter(at).is_some_and(|this| at > 0 && letter(at - 1) == Some(this - 1));
    let is_term =
        |&at: &usize| letter(at).is_some_and(|this| !b"ikn".contains(&this) || follows(at));
    let run: Vec<_> = (0..names.len()).filter(is_term).collect();
    (run.len() > 1).then_some(run)
}
