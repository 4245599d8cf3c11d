//! The native side of `unitfrac.build` and `unitfrac.Catalogue`. Each call takes the Python
//! keywords as [`Keywords`], and runs on a worker thread.
//!
//! Only the package's child process, `_child_main.py`, calls this. In the user's process, Python's
//! own copy of SQLite could drop this one's file locks, and so corrupt a catalogue.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::computing::{Columns, columns, parse_solution};
use super::errors::with_advice;
use super::keywords::Keywords;
use super::solution::PySolution;
use super::stream::Stream;
use crate::catalogue::{Answer, Build, Catalogue, Relatives, Snapshot, Wanted, run_build, verify};
use crate::family::{Advised, K};
use crate::parse::{Params, parse_id, parse_max_n, parse_threads, parse_u64};
use crate::runtime::Error;
use crate::solution::{Record, Solution};

/// Creates, extends or resumes the catalogue at `path`.
#[pyfunction]
pub(super) fn build(py: Python<'_>, path: PathBuf, question: Keywords) -> PyResult<()> {
    question.run(py, move |question, watch| {
        let fields = &question.fields;
        let existing = Catalogue::open(&path).and_then(|file| file.snapshot());
        let stored = existing.map(|file| file.contents.equation()).unwrap_or_default();
        let fallback = Wanted::unnamed_equation(stored, fields.has("k"));
        // In a build, `n` is the greatest n, and not a condition of the filter.
        let filter = Keywords::from(fields.without(&["n"])).filter(fallback)?;
        let wanted = Wanted { filter, max_n: fields.parse("n", parse_max_n)? };
        let build = Build { wanted, threads: fields.parse("threads", parse_threads)? };
        let go_on = |_| std::ops::ControlFlow::Continue(());
        run_build(&build, &path, watch, |rows| watch.relay(rows, go_on)).map(drop)
    })
}

/// An open catalogue.
#[pyclass(module = "unitfrac._native", frozen)]
pub(super) struct File(Catalogue);

impl File {
    /// Runs `work` on a worker thread, with a fresh read-only view of the file.
    fn with_snapshot<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: Keywords,
        work: impl FnOnce(Snapshot, &Keywords) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        let catalogue = self.0.clone();
        question.run(py, move |question, _| work(catalogue.snapshot()?, question))
    }

    /// Runs `work` on the matches of the question, and warns if the file may not have them all.
    fn with_answer<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: Keywords,
        work: impl FnOnce(Answer, &Params) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        self.with_snapshot(py, question, |snapshot, question| {
            let filter = question.filter(snapshot.contents.equation())?;
            let answer = Answer::new(snapshot, &filter)?;
            let coverage = answer.coverage();
            if !coverage.is_complete() {
                let remedies = coverage.remedies(answer.snapshot());
                question.warn_of_partial_answer(with_advice(coverage.to_string(), &remedies));
            }
            work(answer, &question.fields)
        })
    }

    /// Runs `work` on the row that [`find_row`] gives for the solution.
    fn with_row<T: Send + 'static>(
        &self,
        py: Python<'_>,
        solution: Option<PyRef<'_, PySolution>>,
        question: Keywords,
        work: impl FnOnce(&Snapshot, Option<Record>, &Keywords) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        let solution = solution.map(|given| given.solution.clone());
        self.with_snapshot(py, question, |snapshot, question| {
            let record = find_row(&snapshot, solution, question)?;
            work(&snapshot, record, question)
        })
    }
}

/// Returns the row named by the keyword `id`, or else that of `given`, or else that of the keyword
/// `solution`. `None` means that the file does not hold the solution.
fn find_row(
    snapshot: &Snapshot,
    given: Option<Solution>,
    question: &Keywords,
) -> Advised<Option<Record>> {
    let equation = snapshot.contents.equation();
    let fields = &question.fields;
    if let Some(id) = fields.parse("id", parse_id)? {
        return Ok(Some(snapshot.get(id)?));
    }
    let solution = match given {
        Some(given) if snapshot.contents.has_equation(given.equation(), &[].into()) => given,
        // A solution of another family is read again, as its denominators may fit the file's too.
        Some(other) => match parse_solution(&other.to_string(), question, equation) {
            Err(refusal) if matches!(refusal.error, Error::NotASolution(_)) => return Ok(None),
            read => read?,
        },
        None => parse_solution(fields.get("solution"), question, equation)?,
    };
    Ok(snapshot.find(&solution)?)
}

/// Returns `record`, or refuses the question if the file has no row for the solution.
fn require_row(snapshot: &Snapshot, record: Option<Record>) -> Advised<Record> {
    let why = || format!("{} does not hold this solution", snapshot.path().display());
    Ok(record.ok_or_else(|| Error::NotCovered(why()))?)
}

/// A catalogue's family, its target as a fraction, each base k with its most terms, and a summary.
type Contents = (String, (u64, u64), Vec<(Option<u32>, u32)>, String);

#[pymethods]
impl File {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Keywords::default().run(py, move |_, _| Ok(Self(Catalogue::open(path)?)))
    }

    fn contents(&self, py: Python<'_>) -> PyResult<Contents> {
        self.with_snapshot(py, Keywords::default(), |snapshot, _| {
            let contents = &snapshot.contents;
            let level = |&k: &K| (k.unless_none().map(|k| k.get()), contents.stored_n(k));
            let levels = contents.levels.keys().map(level).collect();
            Ok((contents.family.to_string(), contents.target.0, levels, contents.summary()))
        })
    }

    fn count(&self, py: Python<'_>, question: Keywords) -> PyResult<u64> {
        self.with_answer(py, question, |answer, _| Ok(answer.count()?))
    }

    fn table(&self, py: Python<'_>, question: Keywords) -> PyResult<Columns> {
        self.with_answer(py, question, |answer, fields| {
            let table = answer.table_of(fields.choice("of")?.unwrap_or_default())?;
            Ok(columns(&table, answer.snapshot().contents.family))
        })
    }

    fn solutions(&self, py: Python<'_>, question: Keywords) -> PyResult<Stream> {
        self.with_answer(py, question, |answer, fields| {
            let watch = answer.snapshot().watch.clone();
            Ok(Stream::new(answer.into_iter(), fields.parse("limit", parse_u64)?, &watch))
        })
    }

    fn lookup(
        &self,
        py: Python<'_>,
        solution: Option<PyRef<'_, PySolution>>,
        question: Keywords,
    ) -> PyResult<Option<PySolution>> {
        self.with_row(py, solution, question, |_, record, _| Ok(record.map(PySolution::from)))
    }

    fn ancestry(
        &self,
        py: Python<'_>,
        solution: Option<PyRef<'_, PySolution>>,
        question: Keywords,
    ) -> PyResult<Vec<PySolution>> {
        self.with_row(py, solution, question, |snapshot, record, _| {
            let id = require_row(snapshot, record)?.id.expect("a row has an id");
            Ok(snapshot.ancestry(id)?.into_iter().map(PySolution::from).collect())
        })
    }

    fn children(
        &self,
        py: Python<'_>,
        solution: Option<PyRef<'_, PySolution>>,
        question: Keywords,
    ) -> PyResult<Vec<PySolution>> {
        self.with_row(py, solution, question, |snapshot, record, question| {
            snapshot.contents.equation().check_has_tree("a child")?;
            let record = require_row(snapshot, record)?;
            let relatives = Relatives::of(record, Some(snapshot), &snapshot.watch)?;
            if let Some(note) = crate::render::solution::children_note(&relatives) {
                question.warn_of_partial_answer(format!("partial: {note}"));
            }
            Ok(relatives.children.into_iter().map(PySolution::from).collect())
        })
    }

    /// Checks the whole file. Returns the number of rows checked, the number of faults, messages
    /// for the first faults, and the tables that SQLite's integrity check left out.
    fn verify(
        &self,
        py: Python<'_>,
        question: Keywords,
    ) -> PyResult<(u64, u64, Vec<String>, Vec<String>)> {
        self.with_snapshot(py, question, |snapshot, _| {
            let watch = snapshot.watch.clone();
            let report = verify(&snapshot, &|rows| drop(watch.report(rows.done, rows.total)))?;
            let faults = report.faults.iter().map(ToString::to_string).collect();
            Ok((report.rows, report.fault_count, faults, report.unchecked))
        })
    }
}
