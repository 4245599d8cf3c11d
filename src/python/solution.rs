//! A solution as a Python sequence.

use std::ffi::CString;

use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyIterator, PyTuple};

use super::errors::{PartialWarning, exception};
use super::integers::{Natural, magnitude};
use super::worker;
use crate::family::{Advised, Equation, Move, Remedy};
use crate::render::latex;
use crate::runtime::{Error, MAX_TERMS, Watch, grouped};
use crate::solution::{Descent, Record, Solution};

/// Unit fractions with their sum: a sequence of ints, which are its denominators, ascending.
///
/// It compares and hashes as the tuple of those does. `unitfrac.read` makes one.
#[pyclass(name = "Solution", module = "unitfrac", frozen, sequence)]
pub(super) struct PySolution {
    pub solution: Solution,
    /// Its id in the catalogue that it came from, or None.
    #[pyo3(get)]
    id: Option<i64>,
    denominators: PyOnceLock<Py<PyTuple>>,
}

impl From<Record> for PySolution {
    fn from(Record { solution, id, .. }: Record) -> Self {
        Self { id, ..solution.into() }
    }
}

impl From<Solution> for PySolution {
    fn from(solution: Solution) -> Self {
        Self { solution, id: None, denominators: PyOnceLock::new() }
    }
}

impl PySolution {
    fn tuple<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyTuple>> {
        let make = || {
            let mut terms = Vec::with_capacity(self.__len__());
            for (count, x) in self.solution.fractions() {
                terms.extend(std::iter::repeat_n(Natural(x).into_pyobject(py)?, count as usize));
            }
            PyTuple::new(py, terms)
        };
        Ok(self.denominators.get_or_try_init(py, || make().map(Bound::unbind))?.bind(py))
    }

    /// For what may take long. A long solution has millions of digits, and a carry is a search.
    fn work_out<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Solution, &Watch) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        let (solution, watch) = (self.solution.clone(), Watch::default());
        worker::run(py, &watch.clone(), move || work(&solution, &watch))
    }

    fn check_has_tree(&self, what: &str) -> PyResult<()> {
        self.solution.equation().check_has_tree(what).map_err(exception)
    }
}

#[pymethods]
impl PySolution {
    fn __len__(&self) -> usize {
        self.solution.n() as usize
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.tuple(index.py())?.as_any().get_item(index)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.tuple(py)?.try_iter()
    }

    fn __contains__(&self, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.tuple(value.py())?.contains(value)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.tuple(py)?.hash()
    }

    /// Between two solutions, the tuple passes the question on to the other one.
    fn __richcmp__<'py>(
        &self,
        other: &Bound<'py, PyAny>,
        how: CompareOp,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.tuple(other.py())?.rich_compare(other, how)
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        py.detach(|| self.solution.to_string())
    }

    fn _latex_(&self, py: Python<'_>) -> String {
        py.detach(|| latex::equation(&self.solution))
    }

    fn _repr_latex_(&self, py: Python<'_>) -> String {
        format!(r"$\displaystyle {}$", self._latex_(py))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let terms = Vec::from_iter(self.solution.fractions().map(|(count, x)| (Natural(x), count)));
        let arguments = (self.family(), self.solution.target().to_string(), terms, self.id);
        (py.import("unitfrac._native")?.getattr("restore")?, arguments).into_pyobject(py)
    }

    /// How often a denominator occurs.
    #[pyo3(signature = (value, /))]
    fn count<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.tuple(value.py())?.call_method1("count", (value,))
    }

    /// Where a denominator first occurs.
    #[pyo3(signature = (value, start = 0, stop = isize::MAX, /))]
    fn index<'py>(
        &self,
        value: &Bound<'py, PyAny>,
        start: isize,
        stop: isize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.tuple(value.py())?.call_method1("index", (value, start, stop))
    }

    /// The number of terms.
    #[getter]
    fn n(&self) -> u32 {
        self.solution.n()
    }

    /// The last base of its family, or None in a set.
    #[getter]
    fn k(&self) -> Option<u32> {
        self.solution.k().unless_none().map(|k| k.get())
    }

    /// Its family as text, with its own k as the last base.
    #[getter]
    fn family(&self) -> String {
        self.solution.family().to_string()
    }

    /// Its sum, as a Fraction.
    #[getter]
    fn target<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("fractions")?.call_method1("Fraction", self.solution.target().0)
    }

    /// Whether no denominator repeats.
    #[getter]
    fn is_distinct(&self) -> bool {
        self.solution.is_distinct()
    }

    /// Whether no term uses k, or None where there is no tree.
    #[getter]
    fn is_trivial(&self) -> Option<bool> {
        self.solution.plain().is_none().then(|| self.solution.is_trivial())
    }

    /// The least common multiple of the denominators.
    #[getter]
    fn lcm(&self, py: Python<'_>) -> PyResult<Natural> {
        self.work_out(py, |solution, _| Ok(Natural(solution.lcm())))
    }

    /// `array[b][a]` is how often the a-th cofactor times k^b occurs. None where there is no tree.
    #[getter]
    fn array(&self, py: Python<'_>) -> PyResult<Option<Vec<Vec<u32>>>> {
        self.work_out(py, |solution, _| {
            Ok(solution.plain().is_none().then(|| solution.array()).transpose()?)
        })
    }

    /// The move that makes it from its parent. None at the root, and where there is no tree.
    #[getter]
    fn r#move(&self, py: Python<'_>) -> PyResult<Option<u8>> {
        self.work_out(py, |solution, watch| Ok(Descent::new(solution, watch).step()?.map(Move::id)))
    }

    /// The solution one move nearer to 1/1, or None at that root.
    fn parent(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        self.check_has_tree("a parent")?;
        self.work_out(py, |solution, watch| {
            let mut descent = Descent::new(solution, watch);
            Ok(descent.step()?.map(|_| descent.current().clone().into()))
        })
    }

    /// The solutions that one move makes from it. Outside the paper's family, ask a Catalogue.
    fn children(&self, py: Python<'_>) -> PyResult<Vec<Self>> {
        self.check_has_tree("a child")?;
        if !self.solution.equation().tree().can_be_grown() {
            let why = "outside the paper's family, only a catalogue knows a solution's children";
            return Err(exception(Error::Invalid(why.into()).advising([Remedy::UseCatalogue])));
        }
        if self.solution.has_children_past_limit() {
            let note =
                format!("partial: children with over {} terms are left out", grouped(MAX_TERMS));
            PyErr::warn(py, &py.get_type::<PartialWarning>(), &CString::new(note)?, 1)?;
        }
        Ok(self.solution.children().into_iter().map(|(_, child)| child.into()).collect())
    }

    /// The chain from 1/1 to this solution, both included.
    fn ancestry(&self, py: Python<'_>) -> PyResult<Vec<Self>> {
        self.check_has_tree("an ancestry")?;
        self.work_out(py, |solution, watch| {
            Descent::new(solution, watch).ancestry()?.map(|step| Ok(step?.into())).collect()
        })
    }
}

/// Unpickles a solution, and checks it. Old pickles call this, so it must stay as it is.
#[pyfunction]
pub(super) fn restore(
    family: &str,
    target: &str,
    terms: Vec<(Bound<'_, PyInt>, u32)>,
    id: Option<i64>,
) -> PyResult<PySolution> {
    let terms = terms.iter().map(|(x, count)| Ok((magnitude(x)?, *count)));
    let terms = terms.collect::<PyResult<Vec<_>>>()?;
    let check = || {
        if terms.iter().any(|(x, count)| *count == 0 || x.bits() == 0) {
            return Err(Error::Invalid("a pickled solution has a term that is 0".into()));
        }
        Solution::of_copies(Equation { family: family.parse()?, target: target.parse()? }, &terms)
    };
    Ok(PySolution { id, ..check().map_err(exception)?.into() })
}
