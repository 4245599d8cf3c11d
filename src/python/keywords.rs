//! The keyword arguments of a Python call, which `_keywords.py` passes as a dict of strings in the
//! command line's syntax. A native function calls [`Keywords::run`] to do its work on a worker
//! thread, reads its filter and options there, and leaves warnings to be raised afterwards.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::CString;

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;

use super::errors::{PartialWarning, exception};
use super::worker;
use crate::family::{Advised, Equation, K};
use crate::parse::{Params, parse_memory, parse_primes};
use crate::render::progress_bar::with_work_bar;
use crate::runtime::{Result, Watch};
use crate::solve::{Filter, TypedFilter};

/// The `stacklevel` that points a warning at the user's code, past the package's own function.
const CALLERS_STACK_LEVEL: i32 = 2;

/// One call's keywords as text, and the warnings that have come up in answering it.
#[derive(Default)]
pub(super) struct Keywords {
    pub fields: Params,
    /// Kept until the work is done, as a worker's thread does not have the GIL.
    warnings: RefCell<Vec<Warning>>,
}

enum Warning {
    /// Says how ambiguous text was read.
    Reading(String),
    /// More matches may lie outside the catalogue.
    Partial(String),
}

impl FromPyObject<'_, '_> for Keywords {
    type Error = PyErr;

    fn extract(fields: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Params::from_iter(fields.extract::<BTreeMap<String, String>>()?).into())
    }
}

impl From<Params> for Keywords {
    fn from(fields: Params) -> Self {
        Self { fields, warnings: RefCell::default() }
    }
}

impl Keywords {
    /// Returns a filter with only the family and the target, each `None` if it is not named.
    fn family_and_target(&self) -> Result<Filter> {
        let fields = &self.fields;
        let family = fields.parse("family", str::parse)?.or(fields.parse("primes", parse_primes)?);
        Ok(Filter { family, target: fields.parse("target", str::parse)?, ..Filter::new() })
    }

    /// Returns the family and target that are meant. `fallback` supplies what is not named.
    pub fn equation(&self, fallback: Equation) -> Result<Equation> {
        // Only whether the base `k` is named matters here, so any value stands in for it.
        let any_k = self.fields.has("k").then_some(K::LEAST);
        Ok(self.family_and_target()?.k(any_k).equation_or(fallback))
    }

    /// Returns the whole filter, read in the family that [`equation`](Self::equation) gives.
    pub fn filter(&self, fallback: Equation) -> Result<Filter> {
        let Filter { family, target, .. } = self.family_and_target()?;
        let typed = TypedFilter::read(&self.fields, &self.equation(fallback)?.family, &[])?;
        // Only terms given as text can be ambiguous. A loop over integers must not warn each time.
        if self.fields.is_on("names_terms_in_text") {
            self.warnings.borrow_mut().extend(typed.notes.into_iter().map(Warning::Reading));
        }
        Ok(Filter { family, target, ..typed.filter })
    }

    pub fn warn_of_partial_answer(&self, verdict: String) {
        self.warnings.borrow_mut().push(Warning::Partial(verdict));
    }

    /// Returns a watch with the call's limit on memory and, unless `quiet`, a progress bar.
    fn watch(&self) -> Result<Watch> {
        let memory = self.fields.parse("memory", parse_memory)?;
        let watch = memory.map_or_else(Watch::default, |bytes| Watch::default().memory(bytes));
        Ok(if self.fields.switch("quiet")? { watch } else { with_work_bar(&watch, false) })
    }

    /// Runs `work` on a worker thread, within the call's limit on memory, then raises its warnings.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&Self, &Watch) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        let watch = self.watch().map_err(exception)?;
        let (answer, warnings) = worker::run(py, &watch.clone(), move || {
            Ok((work(&self, &watch)?, self.warnings.take()))
        })?;
        for warning in warnings {
            let (category, message) = match warning {
                Warning::Reading(note) => (py.get_type::<PyUserWarning>(), note),
                Warning::Partial(verdict) => (py.get_type::<PartialWarning>(), verdict),
            };
            PyErr::warn(py, &category, &CString::new(message)?, CALLERS_STACK_LEVEL)?;
        }
        Ok(answer)
    }
}
