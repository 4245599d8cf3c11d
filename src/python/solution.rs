//! `unitfrac.Solution`: a [`Solution`] as an immutable Python sequence of its denominators. The
//! sequence methods delegate to a tuple, which is built on first use. Doc comments on the class and
//! in `#[pymethods]` are the docstrings that Python's users read.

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

/// Unit fractions with a given sum, as the sequence of their denominators in ascending order.
///
/// A solution compares and hashes like the tuple of those ints. `unitfrac.read` makes one. It has a
/// place in a tree, with a parent and children, unless its family is a set or its sum is not 1.
#[pyclass(name = "Solution", module = "unitfrac", frozen, sequence)]
pub(super) struct PySolution {
    pub solution: Solution,
    /// The solution's id in the catalogue that it came from, or None.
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
    /// Returns the denominators, with repeats, as a tuple that is built once and cached.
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

    /// Runs `work` on a worker thread, so that Ctrl-C is heard. A long solution has millions of
    /// digits, and finding a parent can take a search.
    fn run_on_worker<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Solution, &Watch) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        let solution = self.solution.clone();
        let watch = Watch::default();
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

    /// Compares as a tuple. If `other` is a solution too, Python then tries its reflected method.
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
        py.detach(|| latex::equation(&self.solution, false))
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

    /// The last base of the solution's family, or None if the family is a set.
    #[getter]
    fn k(&self) -> Option<u32> {
        self.solution.k().unless_none().map(|k| k.get())
    }

    /// The solution's family as text, with its own k as the last base.
    #[getter]
    fn family(&self) -> String {
        self.solution.family().to_string()
    }

    /// The sum of the unit fractions, as a Fraction.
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
        self.run_on_worker(py, |solution, _| Ok(Natural(solution.lcm())))
    }

    /// The solution as a table of counts, or None where there is no tree.
    ///
    /// `array[b][a]` is how often the denominator c * k^b occurs, where c is the a-th cofactor: a
    /// denominator without its power of k. In the paper's family those are 1, 2 and 4.
    #[getter]
    fn array(&self, py: Python<'_>) -> PyResult<Option<Vec<Vec<u32>>>> {
        self.run_on_worker(py, |solution, _| {
            Ok(solution.plain().is_none().then(|| solution.array()).transpose()?)
        })
    }

    /// The number of the move from the solution's parent. None at the root, or with no tree.
    #[getter]
    fn r#move(&self, py: Python<'_>) -> PyResult<Option<u8>> {
        self.run_on_worker(py, |solution, watch| {
            Ok(Descent::new(solution, watch).step()?.map(Move::id))
        })
    }

    /// The solution one move nearer to the root 1/1, or None for the root itself.
    fn parent(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        self.check_has_tree("a parent")?;
        self.run_on_worker(py, |solution, watch| {
            let mut descent = Descent::new(solution, watch);
            Ok(descent.step()?.map(|_| descent.current().clone().into()))
        })
    }

    /// The solutions one move below this one. Outside the paper's family, ask a Catalogue.
    fn children(&self, py: Python<'_>) -> PyResult<Vec<Self>> {
        self.check_has_tree("a child")?;
        if !self.solution.equation().tree().can_be_grown() {
            let why = "outside the paper's family, only a catalogue knows a solution's children";
            return Err(exception(Error::Invalid(why.into()).advising([Remedy::UseCatalogue])));
        }
        if self.solution.has_children_past_limit() {
            let limit = grouped(MAX_TERMS);
            let note = format!("partial: children with over {limit} terms are left out");
            PyErr::warn(py, &py.get_type::<PartialWarning>(), &CString::new(note)?, 1)?;
        }
        Ok(self.solution.children().into_iter().map(|(_, child)| child.into()).collect())
    }

    /// The chain from 1/1 to this solution, both included.
    fn ancestry(&self, py: Python<'_>) -> PyResult<Vec<Self>> {
        self.check_has_tree("an ancestry")?;
        self.run_on_worker(py, |solution, watch| {
            Descent::new(solution, watch).ancestry()?.map(|step| Ok(step?.into())).collect()
        })
    }
}

/// Unpickles a solution from its `(denominator, copies)` pairs, and checks it. Existing pickles
/// call this, so its name and arguments must not change.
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
        Solution::from_counts(Equation { family: family.parse()?, target: target.parse()? }, &terms)
    };
    Ok(PySolution { id, ..check().map_err(exception)?.into() })
}
