//! Building a catalogue, and asking it. Only the package's child process calls anything here.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::computing::{Columns, columns, typed};
use super::errors::with_advice;
use super::keywords::Keywords;
use super::solution::PySolution;
use super::stream::Stream;
use crate::catalogue::{Answer, Build, Catalogue, Relatives, Snapshot, Wanted, run_build, verify};
use crate::family::Advised;
use crate::parse::{Params, parse_id, parse_max_n, parse_threads, parse_u64};
use crate::runtime::Error;
use crate::solution::{Record, Solution};

#[pyfunction]
pub(super) fn build(py: Python<'_>, path: PathBuf, question: Keywords) -> PyResult<()> {
    question.answer(py, move |question, watch| {
        let (fields, held) =
            (&question.fields, Catalogue::open(&path).and_then(|file| file.snapshot()));
        let held = held.map(|file| file.contents.equation()).unwrap_or_default();
        let held = Wanted::unnamed_equation(held, fields.has("k"));
        let filter = Keywords::from(fields.without(&["n"])).filter(held)?;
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
    /// Does `work` on a snapshot of the file.
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: Keywords,
        work: impl FnOnce(Snapshot, &Keywords) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        let catalogue = self.0.clone();
        question.answer(py, move |question, _| work(catalogue.snapshot()?, question))
    }

    /// Does `work` with the matches of the question, and warns if they may not be all.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: Keywords,
        work: impl FnOnce(Answer, &Params) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        self.with(py, question, |snapshot, question| {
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

    /// Does `work` with the row of a solution, if the file has it.
    fn about<T: Send + 'static>(
        &self,
        (py, solution, question): (Python<'_>, Option<PyRef<'_, PySolution>>, Keywords),
        work: impl FnOnce(&Snapshot, Option<Record>, &Keywords) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        let solution = solution.map(|own| own.solution.clone());
        self.with(py, question, |snapshot, question| {
            let record = row_of(&snapshot, solution, question)?;
            work(&snapshot, record, question)
        })
    }
}

/// The row that a question is about: that of `given`, or else of the field `id` or `solution`.
fn row_of(
    snapshot: &Snapshot,
    given: Option<Solution>,
    question: &Keywords,
) -> Advised<Option<Record>> {
    let (held, fields) = (snapshot.contents.equation(), &question.fields);
    if let Some(id) = fields.parse("id", parse_id)? {
        return Ok(Some(snapshot.get(id)?));
    }
    let solution = match given {
        Some(own) if snapshot.contents.is_about(own.equation(), &[].into()) => own,
        // Its denominators may lie in the file's family too.
        Some(other) => match typed(&other.to_string(), question, held) {
            Err(refusal) if matches!(refusal.error, Error::NotASolution(_)) => return Ok(None),
            read => read?,
        },
        None => typed(fields.get("solution"), question, held)?,
    };
    Ok(snapshot.find(&solution)?)
}

/// Refuses a question about a solution that has no row.
fn held(snapshot: &Snapshot, record: Option<Record>) -> Advised<Record> {
    let why = || format!("{} does not hold this solution", snapshot.path().display());
    Ok(record.ok_or_else(|| Error::NotCovered(why()))?)
}

/// The family, the target, each k with its greatest n, and all that in words.
type Contents = (String, (u64, u64), Vec<(Option<u32>, u32)>, String);

#[pymethods]
impl File {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Keywords::default().answer(py, move |_, _| Ok(Self(Catalogue::open(path)?)))
    }

    fn contents(&self, py: Python<'_>) -> PyResult<Contents> {
        self.with(py, Keywords::default(), |snapshot, _| {
            let contents = &snapshot.contents;
            let level =
                |&k: &crate::family::K| (k.unless_none().map(|k| k.get()), contents.held_n(k));
            let levels = contents.levels.keys().map(level).collect();
            Ok((contents.family.to_string(), contents.target.0, levels, contents.summary()))
        })
    }

    fn count(&self, py: Python<'_>, question: Keywords) -> PyResult<u64> {
        self.ask(py, question, |answer, _| Ok(answer.count()?))
    }

    fn table(&self, py: Python<'_>, question: Keywords) -> PyResult<Columns> {
        self.ask(py, question, |answer, fields| {
            let table = answer.table_of(fields.choice("of")?.unwrap_or_default())?;
            Ok(columns(&table, answer.snapshot().contents.family))
        })
    }

    fn solutions(&self, py: Python<'_>, question: Keywords) -> PyResult<Stream> {
        self.ask(py, question, |answer, fields| {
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
        self.about((py, solution, question), |_, record, _| Ok(record.map(PySolution::from)))
    }

    fn ancestry(
        &self,
        py: Python<'_>,
        solution: Option<PyRef<'_, PySolution>>,
        question: Keywords,
    ) -> PyResult<Vec<PySolution>> {
        self.about((py, solution, question), |snapshot, record, _| {
            let id = held(snapshot, record)?.id.expect("a row has an id");
            Ok(snapshot.ancestry(id)?.into_iter().map(PySolution::from).collect())
        })
    }

    fn children(
        &self,
        py: Python<'_>,
        solution: Option<PyRef<'_, PySolution>>,
        question: Keywords,
    ) -> PyResult<Vec<PySolution>> {
        self.about((py, solution, question), |snapshot, record, question| {
            snapshot.contents.equation().check_has_tree("a child")?;
            let relatives =
                Relatives::of(held(snapshot, record)?, Some(snapshot), &snapshot.watch)?;
            if let Some(note) = crate::render::solution::children_note(&relatives) {
                question.warn_of_partial_answer(format!("partial: {note}"));
            }
            Ok(relatives.children.into_iter().map(PySolution::from).collect())
        })
    }

    /// The rows checked, the number of faults, the first of them, and the tables left out.
    fn verify(
        &self,
        py: Python<'_>,
        question: Keywords,
    ) -> PyResult<(u64, u64, Vec<String>, Vec<String>)> {
        self.with(py, question, |snapshot, _| {
            let watch = snapshot.watch.clone();
            let report = verify(&snapshot, &|rows| drop(watch.report(rows.done, rows.total)))?;
            let faults = report.faults.iter().map(ToString::to_string).collect();
            Ok((report.rows, report.fault_count, faults, report.unchecked))
        })
    }
}
